//! Evidence that the shared constraints leave no feasible actions.

use super::responses::dual_price;
use crate::Instance;
use crate::numeric::magnitude;
use crate::settings::Problem;

/// An excess of this share of a constraint's terms is beyond doubt.
pub const GROSS: f64 = 1e-3;
/// This one counts once the solver has failed too.
pub const SLIGHT: f64 = 1e-9;

/// Refuses a constraint that cannot be met on its own.
pub fn check_each(instance: &Instance, margin: f64) -> Result<(), Problem> {
    let constraints = instance.shared().len();
    let sides = (0..constraints).flat_map(|index| [(index, 1.0), (index, -1.0)]);
    for (index, sign) in
        sides.filter(|&(index, sign)| sign > 0.0 || instance.shared()[index].equality)
    {
        let alone: Vec<f64> = (0..constraints)
            .map(|k| sign * f64::from(k == index))
            .collect();
        if let Some(excess) = unavoidable_excess(instance, &alone, margin) {
            let why = match instance.shared()[index].equality {
                true => format!(
                    "every weighted total misses it by {excess:.6e} or more; change `equals`"
                ),
                false => format!(
                    "the least weighted total is over the limit by {excess:.6e}; raise `limit`"
                ),
            };
            return Err(Problem::new(format!("no feasible actions meet it: {why}"))
                .under(&format!("shared[{index}]")));
        }
    }
    Ok(())
}

/// If no feasible actions meet this mixture of the shared constraints, by how much the best miss
/// it.
pub fn unavoidable_excess(instance: &Instance, mixture: &[f64], margin: f64) -> Option<f64> {
    let (game, shared) = (instance.game(), instance.shared());
    let mut weights = vec![0.0; game.players() * game.dimension()];
    for (player, row) in weights.chunks_mut(game.dimension()).enumerate() {
        dual_price(shared, player, mixture, row);
    }
    let lightest_within = |reach: f64| {
        let mut actions = weights.clone();
        for (player, x) in actions.chunks_mut(game.dimension()).enumerate() {
            let size = magnitude(x).max(f64::MIN_POSITIVE);
            x.iter_mut().for_each(|x| *x = -reach * (*x / size));
            game.project(player, x);
        }
        actions
    };
    let excess = |actions: &[f64]| -> f64 {
        shared
            .iter()
            .zip(mixture)
            .map(|(constraint, share)| share * constraint.excess(actions))
            .sum()
    };
    let limits: f64 = shared
        .iter()
        .zip(mixture)
        .map(|(constraint, share)| (share * constraint.limit).abs())
        .sum();
    let unit = [
        limits / magnitude(&weights),
        magnitude(&lightest_within(0.0)),
    ];
    let unit = unit
        .into_iter()
        .filter(|unit| unit.is_normal())
        .reduce(f64::max)
        .unwrap_or(1.0);
    // Projecting ever farther points minimises the load; it has converged once reach no longer
    // helps.
    let [near, far] = [1e8, 1e11].map(|reach| lightest_within(reach * unit));
    let terms = limits
        + weights
            .iter()
            .zip(&far)
            .map(|(weight, x)| (weight * x).abs())
            .sum::<f64>();
    let (near, far) = (excess(&near), excess(&far));
    (far > margin * terms && near - far <= 1e-3 * far).then_some(far)
}
