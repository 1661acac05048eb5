//! The natural residual, which is 0 exactly at an equilibrium. Unlike the certificate, it depends
//! on the game's units.

use crate::games::dual_price;
use crate::numeric::{distance, magnitude};
use crate::{Constraint, Instance};

/// The largest ‖x_i − Π[x_i − F_i − A_iᵀλ_i]‖∞, or the largest error in complementarity.
///
/// `multipliers_of` gives a player's λ_i. Any that are missing are 0.
pub fn natural_residual<'a>(
    instance: &Instance,
    actions: &[f64],
    constraints: &[Constraint],
    multipliers_of: impl Fn(usize) -> &'a [f64],
) -> f64 {
    let game = instance.game();
    let mean = instance.mean(actions);
    let slacks: Vec<f64> = constraints
        .iter()
        .map(|constraint| -constraint.excess(actions))
        .collect();
    let mut multipliers = Vec::new();
    let mut next = vec![0.0; game.dimension()];
    let mut price = vec![0.0; game.dimension()];
    let mut residuals = Vec::new();
    for (player, x) in actions.chunks(game.dimension()).enumerate() {
        multipliers_of(player).clone_into(&mut multipliers);
        multipliers.resize(constraints.len(), 0.0);
        dual_price(constraints, player, &multipliers, &mut price);
        game.gradient(player, x, &mean, &mut next);
        for l in 0..x.len() {
            next[l] = x[l] - (next[l] + price[l]);
        }
        game.project(player, &mut next);
        residuals.push(distance(x, &next));

        // Complementarity: of an inequality's multiplier and its slack, the lesser must be 0.
        for (k, constraint) in constraints.iter().enumerate() {
            residuals.push(if constraint.equality {
                slacks[k]
            } else {
                multipliers[k].min(slacks[k])
            });
        }
    }
    magnitude(&residuals)
}
