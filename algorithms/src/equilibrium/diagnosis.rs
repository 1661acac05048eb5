//! Why no equilibrium was found, in terms that the user can act on.

use super::search::End;
use super::{conflict, deviation};
use crate::Instance;
use crate::numeric::magnitude;
use crate::settings::Problem;

/// The most specific cause for which there is evidence.
pub fn explain(instance: &Instance, end: &End) -> Problem {
    let x = &end.point.x;
    if let Err(problem) = conflict::check_each(instance, conflict::SLIGHT) {
        return problem;
    }
    if constraints_conflict(instance, end) {
        return Problem::new("no feasible actions meet all these constraints at once; relax one")
            .under("shared");
    }
    if let Err(problem) = deviation::check_defined(instance, x) {
        return problem;
    }
    // Only a game that was typed as a formula knows its costs, and can have kinks.
    let game = instance.game();
    let is_typed = game
        .cost(0, &x[..game.dimension()], &instance.mean(x))
        .is_some();
    let kink = if is_typed {
        ". If the equilibrium lies on a kink, smooth that, as with sqrt(u^2 + 1e-4) for abs(u)"
    } else {
        ""
    };
    Problem::new(format!(
        "the solver cannot certify an equilibrium: its best point has a natural residual of \
         {:.1e}, which rounding does not explain. The game may be infeasible, unbounded or not \
         monotone; check its parameters{kink}",
        end.point.residual
    ))
}

/// Whether some mixture of the shared constraints cannot be met.
///
/// Against constraints that conflict, the multipliers run off in the direction of such a mixture.
/// The excesses at the search's end and equal shares are two more guesses.
fn constraints_conflict(instance: &Instance, end: &End) -> bool {
    let shared = instance.shared();
    let excesses: Vec<f64> = shared
        .iter()
        .map(|constraint| constraint.admissible(constraint.excess(&end.point.x)))
        .collect();
    let equal_shares = vec![1.0; shared.len()];
    [&end.last_tried, &excesses, &equal_shares]
        .into_iter()
        .any(|mixture| cannot_be_met(instance, mixture))
}

fn cannot_be_met(instance: &Instance, mixture: &[f64]) -> bool {
    let largest = magnitude(mixture);
    let shares: Vec<f64> = mixture.iter().map(|share| share / largest).collect();
    largest > 0.0 && conflict::unavoidable_excess(instance, &shares, conflict::SLIGHT).is_some()
}
