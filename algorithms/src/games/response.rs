//! A player's response to a fixed mean, for games with no closed form.

use super::Game;
use crate::numeric::{distance, magnitude};

const MAX_ITERATIONS: usize = 20_000;

/// Extragradient steps whose size follows the local Lipschitz constant, until `x` stops moving.
pub fn iterate<G: Game + ?Sized>(
    game: &G,
    player: usize,
    x: &mut [f64],
    mean: &[f64],
    dual_price: &[f64],
) {
    let slope_at = |x: &[f64], out: &mut [f64]| {
        game.gradient(player, x, mean, out);
        out.iter_mut()
            .zip(dual_price)
            .for_each(|(slope, dual_price)| *slope += dual_price);
    };
    let descend = |x: &mut [f64], step: f64, slope: &[f64]| {
        x.iter_mut()
            .zip(slope)
            .for_each(|(x, slope)| *x -= step * slope);
        game.project(player, x);
    };
    let length = |a: &[f64], b: &[f64]| {
        a.iter()
            .zip(b)
            .map(|(a, b)| (a - b) * (a - b))
            .sum::<f64>()
            .sqrt()
    };
    let [mut here, mut ahead, mut probe] = [x.to_vec(), x.to_vec(), x.to_vec()];
    // In units that make the gradient tiny, a first step of 1 would be lost in rounding.
    let size = Some(magnitude(x).max(magnitude(mean)))
        .filter(|&size| size > 0.0)
        .unwrap_or(1.0);
    probe.iter_mut().for_each(|x| *x += size);
    slope_at(x, &mut here);
    slope_at(&probe, &mut ahead);
    let natural = 0.5 * size / distance(&here, &ahead).max(magnitude(&here));
    let (mut step, mut calm) = (
        if natural > 1e6 && natural.is_finite() {
            natural
        } else {
            1.0
        },
        0,
    );
    for _ in 0..MAX_ITERATIONS {
        slope_at(x, &mut here);
        if magnitude(&here) == f64::INFINITY {
            // At an infinitely steep edge, as of a square root, step just inside.
            here.iter_mut().for_each(|slope| {
                *slope = if slope.is_infinite() {
                    slope.signum()
                } else {
                    0.0
                }
            });
            descend(x, 1e-9 * size, &here);
            slope_at(x, &mut here);
        }
        probe.copy_from_slice(x);
        descend(&mut probe, step, &here);
        let moved = distance(x, &probe);
        // The last few digits take a few more steps, after which only rounding moves x.
        calm += usize::from(moved <= 1e-14 * magnitude(x));
        if moved == 0.0 || moved.is_nan() || calm > 16 {
            return;
        }
        slope_at(&probe, &mut ahead);
        let safe = 0.7 * length(x, &probe) / length(&here, &ahead);
        if step <= safe {
            descend(x, step, &ahead);
        }
        // A probe may have landed on such an edge, or where the cost is undefined.
        step = if magnitude(&ahead).is_finite() {
            (0.7 * safe).min(2.0 * step)
        } else {
            0.25 * step
        };
    }
}
