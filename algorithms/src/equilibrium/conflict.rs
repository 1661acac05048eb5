//! Evidence that the shared constraints leave no feasible actions.
//!
//! A mixture is a sum of the constraints Σ_i A_i x_i ≤ limit, each times a share, which is not
//! negative for an inequality. Actions that meet all constraints meet every mixture. So a mixture
//! that even the lightest actions exceed proves a conflict. Each player can find its lightest
//! action alone.

use crate::Instance;
use crate::games::dual_price;
use crate::numeric::magnitude;
use crate::settings::Problem;

/// An excess of this share of a constraint's terms is beyond doubt.
pub const GROSS: f64 = 1e-3;
/// An excess of this share counts once the solver has failed too.
pub const SLIGHT: f64 = 1e-9;

/// Refuses a constraint that cannot be met on its own.
pub fn check_each(instance: &Instance, margin: f64) -> Result<(), Problem> {
    let shared = instance.shared();
    for (index, constraint) in shared.iter().enumerate() {
        // An equality can be missed on either side.
        let signs: &[f64] = if constraint.equality {
            &[1.0, -1.0]
        } else {
            &[1.0]
        };
        for sign in signs {
            let alone: Vec<f64> = (0..shared.len())
                .map(|k| sign * f64::from(k == index))
                .collect();
            let Some(excess) = unavoidable_excess(instance, &alone, margin) else {
                continue;
            };
            let why = if constraint.equality {
                format!("every weighted total misses it by {excess:.6e} or more; change `equals`")
            } else {
                format!("the least weighted total is over the limit by {excess:.6e}; raise `limit`")
            };
            let problem = Problem::new(format!("no feasible actions meet it: {why}"));
            return Err(problem.under(&format!("shared[{index}]")));
        }
    }
    Ok(())
}

/// If no feasible actions meet this mixture of the shared constraints, by how much the best miss
/// it.
pub fn unavoidable_excess(instance: &Instance, mixture: &[f64], margin: f64) -> Option<f64> {
    let game = instance.game();
    let shared = instance.shared();
    let mut weights = vec![0.0; game.players() * game.dimension()];
    for (player, row) in weights.chunks_mut(game.dimension()).enumerate() {
        dual_price(shared, player, mixture, row);
    }
    let limits: f64 = shared
        .iter()
        .zip(mixture)
        .map(|(constraint, share)| (share * constraint.limit).abs())
        .sum();

    // The scale of the actions is set by the limits, or by the action sets' distance from 0.
    let scales = [
        limits / magnitude(&weights),
        magnitude(&lightest_actions(instance, &weights, 0.0)),
    ];
    let unit = scales
        .into_iter()
        .filter(|scale| scale.is_normal())
        .reduce(f64::max)
        .unwrap_or(1.0);

    // The load is at its least once a thousand times more reach no longer lowers it.
    let near = lightest_actions(instance, &weights, 1e8 * unit);
    let far = lightest_actions(instance, &weights, 1e11 * unit);
    let excess = excess_of(instance, mixture, &far);
    let has_converged = excess_of(instance, mixture, &near) - excess <= 1e-3 * excess;

    let loads: f64 = weights
        .iter()
        .zip(&far)
        .map(|(weight, x)| (weight * x).abs())
        .sum();
    let is_significant = excess > margin * (limits + loads);
    (is_significant && has_converged).then_some(excess)
}

/// Each player's projection of the point that lies `reach` away from 0, against its weights.
/// As the reach grows, these tend to the actions that minimise the load weights · x.
fn lightest_actions(instance: &Instance, weights: &[f64], reach: f64) -> Vec<f64> {
    let game = instance.game();
    let mut actions = weights.to_vec();
    for (player, x) in actions.chunks_mut(game.dimension()).enumerate() {
        let size = magnitude(x).max(f64::MIN_POSITIVE);
        for entry in x.iter_mut() {
            *entry = -reach * (*entry / size);
        }
        game.project(player, x);
    }
    actions
}

fn excess_of(instance: &Instance, mixture: &[f64], actions: &[f64]) -> f64 {
    instance
        .shared()
        .iter()
        .zip(mixture)
        .map(|(constraint, share)| share * constraint.excess(actions))
        .sum()
}
