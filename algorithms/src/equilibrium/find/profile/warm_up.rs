//! Extragradient steps, which bring a search near the solution where Newton steps are dear.
//!
//! ```text
//! probe = Π[w − α T⁻¹ H(w)]        w ← Π[w − α T⁻¹ H(probe)]
//! ```
//!
//! They converge for a monotone H if α is under 1 / L, for its Lipschitz constant L in the units T.
//! We estimate L from each probe. A step costs two values of H, and no elimination.

use super::{System, Units};
use crate::numeric::magnitude;

const MOST_STEPS: usize = 400;
/// A step is taken only if α is at most this share of 1 / L.
const SAFETY: f64 = 0.9;
/// A probe that moves the point by less than this share ends the warm-up.
const NEAR_ENOUGH: f64 = 1e-6;

pub fn warm_up(system: System, units: &Units, start: &[f64]) -> Vec<f64> {
    let mut point = start.to_vec();
    let mut step = 1.0;
    for _ in 0..MOST_STEPS {
        let value = system.map(&point);
        let probe = descend(system, units, &point, step, &value);
        if units.relative_distance(&probe, &point) <= NEAR_ENOUGH {
            break;
        }
        let ahead = system.map(&probe);
        if !magnitude(&ahead).is_finite() {
            step *= 0.25;
            continue;
        }
        let mut moved = 0.0;
        let mut changed = 0.0;
        for (k, unit) in units.normal.iter().enumerate() {
            moved += unit * (probe[k] - point[k]) * (probe[k] - point[k]);
            changed += (ahead[k] - value[k]) * (ahead[k] - value[k]) / unit;
        }
        let safe_step = SAFETY * (moved / changed).sqrt();
        if step <= safe_step {
            point = descend(system, units, &point, step, &ahead);
        }
        step = (SAFETY * safe_step).min(1.2 * step);
    }
    point
}

/// Π[point − step · T⁻¹ value].
fn descend(system: System, units: &Units, point: &[f64], step: f64, value: &[f64]) -> Vec<f64> {
    let moved: Vec<f64> = (0..point.len())
        .map(|k| point[k] - step * value[k] / units.normal[k])
        .collect();
    system.projected(&moved)
}
