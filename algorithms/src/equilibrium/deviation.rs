//! Checks on the costs themselves, for games that know them.
//!
//! The certificate looks only at gradients. If a cost is not convex, a point at which no gradient
//! pulls may still be no equilibrium, because the cost is lower somewhere else. So each player
//! tries random deviations, while the others stay where they are.

use super::Equilibrium;
use crate::Instance;
use crate::games::dual_price;
use crate::numeric::{dot, magnitude, positive_or_one, shifted};
use crate::random::Stream;
use crate::settings::Problem;

/// About this many deviations are tried in all, and from 2 to 500 for each player.
const TRIALS: usize = 20_000;
/// A gain of this share of the costs' terms is no rounding error.
const GAIN: f64 = 1e-9;

/// Refuses the game if some player gains by deviating from `found`.
pub fn check_no_gain(instance: &Instance, found: &Equilibrium) -> Result<(), Problem> {
    let game = instance.game();
    let mean = instance.mean(&found.x);
    let size = positive_or_one(magnitude(&found.x));
    let mut stream = Stream::new(0, "deviations", 0);
    let mut price = vec![0.0; game.dimension()];
    for (player, x) in found.x.chunks(game.dimension()).enumerate() {
        let Some(cost) = game.cost(player, x, &mean) else {
            return Ok(());
        };
        dual_price(instance.shared(), player, &found.multipliers, &mut price);
        let position = Position {
            instance,
            player,
            x,
            contribution: instance.contribution(player, x),
            mean: &mean,
            price: &price,
            cost,
            size,
        };
        for _ in 0..(TRIALS / game.players()).clamp(2, 500) {
            let other = position.random_deviation(&mut stream);
            if let Some(gain) = position.gain_from(&other) {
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

/// Where one player stands at the supposed equilibrium.
struct Position<'a> {
    instance: &'a Instance,
    player: usize,
    x: &'a [f64],
    contribution: Vec<f64>,
    mean: &'a [f64],
    /// A_iᵀλ, which the player pays for its share of the shared constraints.
    price: &'a [f64],
    cost: f64,
    /// The size of all players' actions.
    size: f64,
}

impl Position<'_> {
    /// A feasible action. Its distance is log-normal, so that both tiny and huge deviations are
    /// tried.
    fn random_deviation(&self, stream: &mut Stream) -> Vec<f64> {
        let reach = self.size * libm::exp(3.0 * stream.normal() - 1.0);
        let mut other: Vec<f64> = self.x.iter().map(|x| x + reach * stream.normal()).collect();
        self.instance.game().project(self.player, &mut other);
        other
    }

    /// How much playing `other` lowers the cost, if that outweighs the price and rounding.
    fn gain_from(&self, other: &[f64]) -> Option<f64> {
        let game = self.instance.game();
        let contribution = self.instance.contribution(self.player, other);
        let mut mean = self.mean.to_vec();
        for l in 0..mean.len() {
            mean[l] += (contribution[l] - self.contribution[l]) / game.players() as f64;
        }
        let cost = game.cost(self.player, other, &mean)?;
        let gain = self.cost - cost;
        let dues = dot(self.price, other) - dot(self.price, self.x);

        // A cost near 0 can be the difference of large terms. A slope nearby shows their size.
        let mut slope = other.to_vec();
        game.gradient(self.player, &shifted(self.x, self.size), &mean, &mut slope);
        let terms = self.cost.abs() + cost.abs() + dues.abs() + self.size * magnitude(&slope);
        (gain - dues > GAIN * terms).then_some(gain)
    }
}

/// Refuses `actions` if some player's cost or gradient is not finite there.
pub fn check_defined(instance: &Instance, actions: &[f64]) -> Result<(), Problem> {
    let game = instance.game();
    let mean = instance.mean(actions);
    let mut slope = vec![0.0; game.dimension()];
    for (player, x) in actions.chunks(game.dimension()).enumerate() {
        game.gradient(player, x, &mean, &mut slope);
        let Some(cost) = game.cost(player, x, &mean) else {
            continue;
        };
        if !(cost + magnitude(&slope)).is_finite() {
            return Err(Problem::new(format!(
                "the cost of player {player} is undefined where the solver got to, at a mean of \
                 {mean:.3?}. Keep it defined, as with max(S, 1e-9) or a `lower` bound, and \
                 bounded below"
            )));
        }
    }
    Ok(())
}
