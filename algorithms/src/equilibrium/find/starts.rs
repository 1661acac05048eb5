//! The points from which searches start. A start lists all actions, and then the multipliers.

use super::profile::System;
use crate::equilibrium::Equilibrium;
use crate::numeric::magnitude;
use crate::random::Stream;

/// Nothing is known of a game's scale, so starts of these sizes are tried in turn.
const SCALES: [f64; 11] = [1.0, 1e-2, 1e2, 1e-4, 1e4, 1e-6, 1e6, 1e-1, 1e1, 1e-9, 1e9];

/// The centre of each start around a known point, as a multiple of that point's size. They lie on
/// both sides of 0, and both near and far.
pub const CENTRES: [f64; 8] = [10.0, -10.0, 0.1, -0.1, 1e3, -1e3, 0.0, 0.0];

/// Starts on every scale, at which the game is defined. Those that meet the shared limits come
/// first, as a cost may have a pole beyond them.
pub fn on_every_scale(system: System) -> Vec<Vec<f64>> {
    let mut starts: Vec<Vec<f64>> = Vec::new();
    for scale in SCALES {
        let start = inside(system, scale);
        if magnitude(&system.map(&start)).is_finite() && !starts.contains(&start) {
            starts.push(start);
        }
    }
    starts.sort_by_key(|start| {
        let mut limits = system
            .shared
            .iter()
            .filter(|constraint| !constraint.equality);
        limits.any(|limit| limit.excess(&start[..system.actions()]) > 0.0)
    });
    starts
}

/// A point of about this size that is off the bounds, where slopes may be infinite.
fn inside(system: System, scale: f64) -> Vec<f64> {
    let [high, low] = [scale, -scale].map(|entry| uniform(system, entry));
    high.iter()
        .zip(low)
        .map(|(high, low)| 0.75 * high + 0.25 * low)
        .collect()
}

/// Random start `number`, on the scale of a `known` point.
pub fn around(known: &Equilibrium, number: usize) -> Vec<f64> {
    let size = scale_of(&known.x);
    let price = scale_of(&known.multipliers);
    let centre = CENTRES[number % CENTRES.len()];
    let spread = centre.abs().max(1.0) * 0.5;
    let mut stream = Stream::new(0, "solver", number as u64);
    let mut start: Vec<f64> = known
        .x
        .iter()
        .map(|_| size * (centre + spread * stream.normal()))
        .collect();
    start.extend(
        known
            .multipliers
            .iter()
            .map(|_| price * libm::exp(2.0 * stream.normal())),
    );
    start
}

/// Random start `number`, in which each coordinate is within a factor of about 10 of its `known`
/// value. That keeps to each coordinate's own unit.
pub fn rescaled(known: &Equilibrium, number: usize) -> Vec<f64> {
    let mut stream = Stream::new(0, "rescaled starts", number as u64);
    let common = 1.5 * stream.normal();
    let size = scale_of(&known.x);
    let mut start = Vec::new();
    for &x in &known.x {
        let own = if x == 0.0 { size * stream.normal() } else { x };
        start.push(own * libm::exp(common + 0.7 * stream.normal()));
    }
    start.extend(&known.multipliers);
    start
}

/// Random start `number`, on no known scale: anywhere between a coordinate's bounds, or else of a
/// size from 1e-3 to 1e3. Another equilibrium may be far larger than a known one.
pub fn anywhere(system: System, number: usize) -> Vec<f64> {
    const FAR: f64 = 1e9;
    let [high, low] = [FAR, -FAR].map(|entry| uniform(system, entry));
    let mut stream = Stream::new(0, "starts anywhere", number as u64);
    let size = libm::exp10(6.0 * stream.uniform() - 3.0);
    // All coordinates lean to the same side, as equilibria of coordination do.
    let common = stream.uniform();
    let mut start = Vec::new();
    for (high, low) in high.iter().zip(low) {
        let share = 0.8 * common + 0.2 * stream.uniform();
        let top = if *high < FAR {
            *high
        } else {
            low.max(0.0) + size
        };
        let bottom = if low > -FAR {
            low
        } else {
            high.min(0.0) - size
        };
        start.push(bottom + share * (top - bottom));
    }
    start
}

/// The nearest feasible point to one with `entry` in every coordinate. Its multipliers are 0.
fn uniform(system: System, entry: f64) -> Vec<f64> {
    let mut point = vec![entry; system.actions()];
    point.resize(point.len() + system.shared.len(), 0.0);
    system.projected(&point)
}

/// The size of `values`, or 1 if they are all 0 or come from a search that ran away.
pub fn scale_of(values: &[f64]) -> f64 {
    let size = magnitude(values);
    if size.is_normal() && size < 1e50 {
        size
    } else {
        1.0
    }
}
