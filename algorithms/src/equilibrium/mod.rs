//! The centralised solver. It shares no state with a run.
//!
//! Given the mean z and the shared constraints' multipliers λ, each player's response is its own
//! small problem. So the solver looks for the z that the responses reproduce, and around that for
//! the λ, at a cost linear in the number of players. The answer counts only if a projected gradient
//! step, computed from the game's gradient and projection alone, leaves it where it is.

mod active_set;
mod certificate;
mod conflict;
mod deviation;
mod newton;
mod responses;

use crate::Instance;
use crate::numeric::{distance, magnitude};
use crate::random::Stream;
use crate::settings::Problem;
use certificate::Candidate;
use responses::Responses;
pub(crate) use responses::dual_price;

/// Two certified points that differ by more than this share of their size are two equilibria.
const DISTINCT: f64 = 1e-6;

/// A certified Nash equilibrium; with shared constraints, the variational one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Equilibrium {
    /// The actions, player after player.
    pub x: Vec<f64>,
    /// One multiplier for each shared constraint.
    pub multipliers: Vec<f64>,
    /// The natural residual ‖x − Π[x − F(x) − Aᵀλ]‖∞.
    pub residual: f64,
}

impl Equilibrium {
    fn at(instance: &Instance, x: Vec<f64>, multipliers: Vec<f64>) -> Self {
        let mut point = Self {
            x,
            multipliers,
            residual: 0.0,
        };
        point.residual = point.candidate(instance).natural_residual();
        point
    }

    fn candidate<'a>(&'a self, instance: &'a Instance) -> Candidate<'a> {
        Candidate {
            instance,
            actions: &self.x,
            constraints: instance.shared(),
            multipliers: &self.multipliers,
        }
    }

    /// This point if it is an equilibrium, or 0 if it is that up to rounding.
    fn certified(&self, instance: &Instance) -> Option<Self> {
        let (size, zero) = (magnitude(&self.x), vec![0.0; self.x.len()]);
        if (Candidate {
            actions: &zero,
            ..self.candidate(instance)
        })
        .is_equilibrium(size)
        {
            return Some(Self::at(instance, zero, self.multipliers.clone()));
        }
        self.candidate(instance)
            .is_equilibrium(size)
            .then(|| self.clone())
    }
}

/// Where the search from a start ends, and the last multipliers that it tried.
fn search(
    instance: &Instance,
    actions: Option<Vec<f64>>,
    mut multipliers: Vec<f64>,
) -> (Equilibrium, Vec<f64>) {
    let (mut responses, mut last_tried) = (
        Responses::new(instance, instance.shared(), actions),
        Vec::new(),
    );
    if !multipliers.is_empty() {
        let floors = responses.floors();
        let slacks = |multipliers: &[f64]| {
            multipliers.clone_into(&mut last_tried);
            responses.slacks(multipliers)
        };
        multipliers = newton::find_root(slacks, multipliers, &floors).point;
    }
    (
        Equilibrium::at(
            instance,
            responses.settle(&multipliers).to_vec(),
            multipliers,
        ),
        last_tried,
    )
}

fn search_in_natural_units(instance: &Instance) -> Equilibrium {
    let mut responses = Responses::new(instance, instance.shared(), None);
    let multipliers = responses.multipliers_in_natural_units();
    Equilibrium::at(
        instance,
        responses.settle(&multipliers).to_vec(),
        multipliers,
    )
}

/// ‖x − Π[x − F(x) − Aᵀλ]‖∞ at any actions, or the largest error in complementarity.
pub fn natural_residual(instance: &Instance, actions: &[f64], multipliers: &[f64]) -> f64 {
    Candidate {
        instance,
        actions,
        constraints: instance.shared(),
        multipliers,
    }
    .natural_residual()
}

/// Where the first search ends, right or wrong. Results of release 0.1 were measured against this.
#[doc(hidden)]
pub fn uncertified(instance: &Instance) -> Equilibrium {
    search(instance, None, vec![0.0; instance.shared().len()]).0
}

/// Finds the equilibrium, or says why none can be certified as the only one.
pub fn solve(instance: &Instance) -> Result<Equilibrium, Problem> {
    let (game, constraints) = (instance.game(), instance.shared().len());
    if constraints > 0 && game.facts().strictly_monotone == Some(false) {
        let why = "the game is not strictly monotone, so with shared constraints it may have \
                   several equilibria";
        return Err(Problem::new(format!(
            "{why}; remove them, or make each cost more convex in the own action"
        ))
        .under("shared"));
    }
    conflict::check_each(instance, conflict::GROSS)?;
    let (first, last_tried) = search(instance, None, vec![0.0; constraints]);
    let priced = || {
        (0..constraints)
            .filter(|&k| first.multipliers[k] != 0.0)
            .collect()
    };
    let found = first
        .certified(instance)
        .or_else(|| search_in_natural_units(instance).certified(instance))
        .or_else(|| active_set::solve(instance, priced()))
        .or_else(|| active_set::solve(instance, Vec::new()));
    let end = &found.as_ref().unwrap_or(&first).x;
    if !game.is_exact_at(&instance.mean(end)) && magnitude(end).is_finite() {
        let why = "the solver cannot certify an equilibrium: it ends where the game's gradient is \
                   only a guard against wild estimates";
        return Err(Problem::new(format!(
            "{why}. Relax the shared constraints, or lower the guard (`floor`)"
        )));
    }
    let found = found
        .or_else(|| others(instance, &first).next())
        .ok_or_else(|| diagnose(instance, &first, last_tried))?;
    if let Some(problem) = deviation::undefined(instance, &found.x) {
        return Err(problem);
    }
    deviation::check(instance, &found)?;
    let is_distinct = |other: &Equilibrium| {
        distance(&other.x, &found.x) > DISTINCT * magnitude(&found.x).max(magnitude(&other.x))
    };
    match game
        .facts()
        .strictly_monotone
        .map_or_else(|| others(instance, &found).find(is_distinct), |_| None)
    {
        None => Ok(found),
        Some(other) => {
            let apart =
                |&k: &usize| (found.x[k] - other.x[k]).abs() == distance(&found.x, &other.x);
            let k = (0..found.x.len()).find(apart).unwrap_or(0);
            Err(Problem::new(format!(
                "the game has several equilibria, so a gap to one means nothing: player {} plays \
                 {:.6e} in one and {:.6e} in another. Change the costs or the bounds so that one \
                 is left",
                k / game.dimension(),
                found.x[k],
                other.x[k]
            )))
        }
    }
}

/// The equilibria that searches from other starts find. Finding no second one proves nothing.
fn others<'a>(
    instance: &'a Instance,
    found: &'a Equilibrium,
) -> impl Iterator<Item = Equilibrium> + 'a {
    let or_one = |size: f64| {
        if size.is_normal() && size < 1e50 {
            size
        } else {
            1.0
        }
    };
    let (size, price) = (
        or_one(magnitude(&found.x)),
        or_one(magnitude(&found.multipliers)),
    );
    let starts = if found.x.len() > 10_000 { 1 } else { 8 };
    (0..starts).filter_map(move |start| {
        let mut stream = Stream::new(0, "solver", start);
        let centre = [10.0_f64, -10.0, 0.1, -0.1, 1e3, -1e3, 0.0, 0.0][start as usize];
        let actions = found
            .x
            .iter()
            .map(|_| size * (centre + centre.abs().max(1.0) * 0.5 * stream.normal()))
            .collect();
        let multipliers = found
            .multipliers
            .iter()
            .map(|_| price * libm::exp(2.0 * stream.normal()))
            .collect();
        let end = search(instance, Some(actions), multipliers).0;
        // That 0 is an equilibrium must not hide another.
        let own_size = magnitude(&end.x);
        let stands = own_size > DISTINCT * size && end.candidate(instance).is_equilibrium(own_size);
        let other = if stands {
            end
        } else {
            end.certified(instance)?
        };
        (instance.game().is_exact_at(&instance.mean(&other.x))
            && deviation::check(instance, &other).is_ok())
        .then_some(other)
    })
}

fn diagnose(instance: &Instance, end: &Equilibrium, last_tried: Vec<f64>) -> Problem {
    if let Err(problem) = conflict::check_each(instance, conflict::SLIGHT) {
        return problem;
    }
    // Against constraints that conflict, the multipliers run off in the direction that proves it.
    let excesses = instance
        .shared()
        .iter()
        .map(|constraint| constraint.admissible(constraint.excess(&end.x)))
        .collect();
    let proves_conflict = |mixture: Vec<f64>| {
        let shares: Vec<f64> = mixture
            .iter()
            .map(|share| share / magnitude(&mixture))
            .collect();
        magnitude(&mixture) > 0.0
            && conflict::unavoidable_excess(instance, &shares, conflict::SLIGHT).is_some()
    };
    if [last_tried, excesses, vec![1.0; end.multipliers.len()]]
        .into_iter()
        .any(proves_conflict)
    {
        return Problem::new("no feasible actions meet all these constraints at once; relax one")
            .under("shared");
    }
    if let Some(problem) = deviation::undefined(instance, &end.x) {
        return problem;
    }
    let is_typed = instance
        .game()
        .cost(
            0,
            &end.x[..instance.game().dimension()],
            &instance.mean(&end.x),
        )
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
        end.residual
    ))
}
