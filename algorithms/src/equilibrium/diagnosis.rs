//! Why a game is refused, in terms that the user can act on. Each refusal says which of the
//! solver's jobs failed.

use super::certify::{Fault, undefined_cost};
use super::find::Failure;
use super::{Equilibrium, conflict};
use crate::Instance;
use crate::numeric::{distance, magnitude};
use crate::settings::Problem;

/// A message shows this many numbers of a point.
const SHOWN: usize = 12;
const CHOOSE: &str =
    "choose one with `equilibrium: {near: …}`, or measure without one by `equilibrium: none`";

/// The most specific cause for which there is evidence.
pub fn not_found(instance: &Instance, failure: &Failure) -> Problem {
    if let Err(problem) = conflict::check_each(instance, conflict::SLIGHT) {
        return problem;
    }
    if constraints_conflict(instance, failure) {
        return Problem::new("no feasible actions meet all these constraints at once; relax one")
            .under("shared");
    }
    if let Some(fault) = &failure.false_rest {
        return Problem::new(format!(
            "the certificate failed, so the solver cannot certify an equilibrium: {}",
            in_words(fault)
        ));
    }
    let best = &failure.best;
    // A search that ran away overflows any cost.
    let undefined = undefined_cost(instance, &best.x).filter(|_| magnitude(&best.x) < 1e50);
    let why = match undefined {
        Some(fault) => in_words(&fault),
        None => format!(
            "its best point has a natural residual of {:.1e}, which rounding does not explain. \
             The game may be infeasible, unbounded or not monotone; check its parameters{}",
            best.residual,
            advice_on_kinks(instance, best)
        ),
    };
    Problem::new(format!(
        "the search failed, so the solver cannot certify an equilibrium: {why}"
    ))
}

fn in_words(fault: &Fault) -> String {
    match fault {
        Fault::NotAtRest => "a gradient still pulls there".into(),
        Fault::Guarded => "it ends where the game's gradient is only a guard against wild \
                           estimates. Relax the shared constraints, or lower the guard (`floor`)"
            .into(),
        Fault::Undefined { player, mean } => format!(
            "the cost of player {player} is undefined where the solver got to, at a mean of {}. \
             Keep it defined, as with max(S, 1e-9) or a `lower` bound, and bounded below",
            listed(mean)
        ),
        Fault::Gain(gain) => format!(
            "the cost is not convex in the own action: where no gradient pulls, player {} would \
             still gain {:.3e} by playing {} instead of {}. Make it convex, or narrow the bounds",
            gain.player,
            gain.amount,
            listed(&gain.to),
            listed(&gain.from)
        ),
    }
}

/// Only a cost that a user has written can have kinks.
fn advice_on_kinks(instance: &Instance, point: &Equilibrium) -> &'static str {
    let game = instance.game();
    match game.cost(0, &point.x[..game.dimension()], &instance.mean(&point.x)) {
        Some(_) if game.has_untested_cost() => {
            ". If the equilibrium lies on a kink, smooth that, as with sqrt(u^2 + 1e-4) for abs(u)"
        }
        _ => "",
    }
}

/// The user's own point is no equilibrium. `reached` is what the search made of it.
pub fn not_at(given: &Equilibrium, reached: Result<Equilibrium, Box<Failure>>) -> Problem {
    let more = match reached {
        Ok(found) => format!(
            "The solver gets from there to {}; write `near` in place of `at` to accept that",
            listed(&found.x)
        ),
        Err(failure) => match &failure.false_rest {
            Some(fault) => format!("Near it, {}", in_words(fault)),
            None => {
                "The solver finds no equilibrium from there; check the point and the game".into()
            }
        },
    };
    Problem::new(format!(
        "the certificate failed: this point is no equilibrium, and has a natural residual of \
         {:.1e}. {more}",
        given.residual
    ))
    .under("equilibrium.at")
}

pub fn several(instance: &Instance, one: &Equilibrium, other: &Equilibrium) -> Problem {
    let farthest = distance(&one.x, &other.x);
    let k = (0..one.x.len())
        .find(|&k| (one.x[k] - other.x[k]).abs() == farthest)
        .unwrap_or(0);
    let player = k / instance.game().dimension();
    Problem::new(format!(
        "the test of uniqueness failed: the game has several equilibria, such as x = {} and x = \
         {}. Player {player} plays {} in one and {} in the other. Change the costs or the bounds \
         so that one is left, or {CHOOSE}",
        listed(&one.x),
        listed(&other.x),
        rounded(one.x[k]),
        rounded(other.x[k])
    ))
}

pub fn not_monotone() -> Problem {
    Problem::new(format!(
        "the test of uniqueness failed: the game is not strictly monotone, so with shared \
         constraints it may have several equilibria. Remove them, make each cost more convex in \
         the own action, or {CHOOSE}"
    ))
    .under("shared")
}

/// A number to seven digits.
fn rounded(value: f64) -> String {
    let short: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    if short == 0.0 || (1e-4..1e7).contains(&short.abs()) {
        (short + 0.0).to_string()
    } else {
        format!("{short:e}")
    }
}

fn listed(values: &[f64]) -> String {
    let mut words: Vec<String> = values.iter().take(SHOWN).copied().map(rounded).collect();
    if values.len() > SHOWN {
        words.push("…".into());
    }
    format!("[{}]", words.join(", "))
}

/// Whether some mixture of the shared constraints cannot be met.
///
/// Against constraints that conflict, the multipliers run off in the direction of such a mixture.
/// The excesses at the best point and equal shares are two more guesses.
fn constraints_conflict(instance: &Instance, failure: &Failure) -> bool {
    let shared = instance.shared();
    let excesses: Vec<f64> = shared
        .iter()
        .map(|constraint| constraint.admissible(constraint.excess(&failure.best.x)))
        .collect();
    let equal_shares = vec![1.0; shared.len()];
    failure
        .multipliers
        .iter()
        .chain([&excesses, &equal_shares])
        .any(|mixture| cannot_be_met(instance, mixture))
}

fn cannot_be_met(instance: &Instance, mixture: &[f64]) -> bool {
    let largest = magnitude(mixture);
    let shares: Vec<f64> = mixture.iter().map(|share| share / largest).collect();
    largest > 0.0 && conflict::unavoidable_excess(instance, &shares, conflict::SLIGHT).is_some()
}
