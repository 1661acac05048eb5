//! A point at which no gradient pulls is no equilibrium if a cost that is not convex is lower
//! elsewhere.

use super::{Equilibrium, dual_price};
use crate::Instance;
use crate::numeric::{dot, magnitude};
use crate::random::Stream;
use crate::settings::Problem;

/// About this many deviations are tried in all.
const TRIALS: usize = 20_000;
/// A gain of this share of the costs' terms is no rounding error.
const GAIN: f64 = 1e-9;

/// Refuses a game whose cost is known, if that is undefined at `found` or some player gains by
/// deviating.
pub fn check(instance: &Instance, found: &Equilibrium) -> Result<(), Problem> {
    let (game, mean, mut stream) = (
        instance.game(),
        instance.mean(&found.x),
        Stream::new(0, "deviations", 0),
    );
    let (size, mut price) = (
        Some(magnitude(&found.x))
            .filter(|&size| size > 0.0)
            .unwrap_or(1.0),
        vec![0.0; game.dimension()],
    );
    for (player, x) in found.x.chunks(game.dimension()).enumerate() {
        let Some(own_cost) = game.cost(player, x, &mean) else {
            return Ok(());
        };
        dual_price(instance.shared(), player, &found.multipliers, &mut price);
        let own = instance.contribution(player, x);
        for _ in 0..(TRIALS / game.players()).clamp(2, 500) {
            let reach = size * libm::exp(3.0 * stream.normal() - 1.0);
            let mut other: Vec<f64> = x.iter().map(|x| x + reach * stream.normal()).collect();
            game.project(player, &mut other);
            let moved = instance
                .contribution(player, &other)
                .into_iter()
                .zip(&own)
                .zip(&mean);
            let mean: Vec<f64> = moved
                .map(|((new, old), mean)| mean + (new - old) / game.players() as f64)
                .collect();
            let Some(cost) = game.cost(player, &other, &mean) else {
                continue;
            };
            let (gain, dues) = (own_cost - cost, dot(&price, &other) - dot(&price, x));
            let (mut slope, start) = (
                other.clone(),
                x.iter().map(|x| x + size).collect::<Vec<_>>(),
            );
            game.gradient(player, &start, &mean, &mut slope);
            let terms = own_cost.abs() + cost.abs() + dues.abs() + size * magnitude(&slope);
            if gain - dues > GAIN * terms {
                return Err(Problem::new(format!(
                    "the cost is not convex in the own action: where no gradient pulls, player \
                     {player} would still gain {gain:.3e} by playing {other:.4?} instead of \
                     {x:.4?}. Make it convex, or narrow the bounds"
                )));
            }
        }
    }
    Ok(())
}

/// Why the search may have failed, if the game has a cost that is undefined where it ended.
pub fn undefined(instance: &Instance, x: &[f64]) -> Option<Problem> {
    let (game, mut slope) = (instance.game(), vec![0.0; instance.game().dimension()]);
    let mean = instance.mean(x);
    let (player, _) = x
        .chunks(game.dimension())
        .enumerate()
        .find(|&(player, x)| {
            game.gradient(player, x, &mean, &mut slope);
            game.cost(player, x, &mean)
                .is_some_and(|cost| !(cost + magnitude(&slope)).is_finite())
        })?;
    Some(Problem::new(format!(
        "the cost of player {player} is undefined where the solver got to, at a mean of \
         {mean:.3?}. Keep it defined, as with max(S, 1e-9) or a `lower` bound, and bounded below"
    )))
}
