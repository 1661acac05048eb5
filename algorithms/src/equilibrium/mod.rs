//! The centralised solver, which finds the equilibrium x* that runs are measured against. It shares
//! no state with a run.
//!
//! Player i plays x_i in its action set, and Π projects onto that set. F_i is the gradient of its
//! cost in its own action. The shared constraints are Σ_i A_i x_i ≤ limit, and have the multipliers
//! λ. A point is an equilibrium if a projected gradient step leaves it where it is:
//!
//! ```text
//! x_i = Π[x_i − F_i(x_i, z) − A_iᵀλ]        for every i, with z the mean of all actions
//! ```
//!
//! Besides, the constraints must hold, and λ must be 0 for each one that does not bind.
//!
//! Solving has three jobs:
//!
//! 1. `search` and `active_set` find a point, at a cost linear in the number of players.
//! 2. `certificate` and `deviation` judge whether that point is an equilibrium. They use the game's
//!    gradient, projection and cost, and nothing of the search.
//! 3. `uniqueness` looks for a second equilibrium.
//!
//! If no point can be certified, `diagnosis` says why.

mod active_set;
mod certificate;
mod conflict;
mod deviation;
mod diagnosis;
mod newton;
mod responses;
mod search;
mod uniqueness;

use crate::Instance;
use crate::numeric::magnitude;
use crate::settings::Problem;
use certificate::Candidate;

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
    /// A point with its residual. It is not certified yet.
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
        let size = magnitude(&self.x);
        let zero = vec![0.0; self.x.len()];
        let at_zero = Candidate {
            actions: &zero,
            ..self.candidate(instance)
        };
        if at_zero.is_equilibrium(size) {
            return Some(Self::at(instance, zero, self.multipliers.clone()));
        }
        self.candidate(instance)
            .is_equilibrium(size)
            .then(|| self.clone())
    }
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
    search::from_default_start(instance).point
}

/// Finds the equilibrium, or says why none can be certified as the only one.
pub fn solve(instance: &Instance) -> Result<Equilibrium, Problem> {
    uniqueness::check_before_solving(instance)?;
    conflict::check_each(instance, conflict::GROSS)?;

    let found = find(instance)?;
    deviation::check_defined(instance, &found.x)?;
    deviation::check_no_gain(instance, &found)?;
    uniqueness::check(instance, &found)?;
    Ok(found)
}

/// A point that passes the certificate. The methods are tried from the cheapest on.
fn find(instance: &Instance) -> Result<Equilibrium, Problem> {
    let first = search::from_default_start(instance);
    if let Some(found) = certify_or_repair(instance, &first.point) {
        check_unguarded(instance, &found.x)?;
        return Ok(found);
    }
    check_unguarded(instance, &first.point.x)?;
    match uniqueness::from_other_starts(instance, &first.point).next() {
        Some(found) => Ok(found),
        None => Err(diagnosis::explain(instance, &first)),
    }
}

/// The end of the first search if it passes, or else what the methods for ill-conditioned games
/// find.
fn certify_or_repair(instance: &Instance, first: &Equilibrium) -> Option<Equilibrium> {
    if let Some(found) = first.certified(instance) {
        return Some(found);
    }
    // The costs or the constraints may be badly scaled.
    if let Some(found) = search::in_natural_units(instance).certified(instance) {
        return Some(found);
    }
    // The constraints may be nearly parallel. Those that were priced are likely to bind.
    let priced = (0..first.multipliers.len()).filter(|&k| first.multipliers[k] != 0.0);
    active_set::solve(instance, priced.collect())
        .or_else(|| active_set::solve(instance, Vec::new()))
}

/// Refuses a point at which the game's gradient is not its true one; see
/// [`Game::is_exact_at`](crate::Game::is_exact_at).
fn check_unguarded(instance: &Instance, x: &[f64]) -> Result<(), Problem> {
    let is_exact = instance.game().is_exact_at(&instance.mean(x));
    if is_exact || !magnitude(x).is_finite() {
        return Ok(());
    }
    Err(Problem::new(
        "the solver cannot certify an equilibrium: it ends where the game's gradient is only a \
         guard against wild estimates. Relax the shared constraints, or lower the guard (`floor`)",
    ))
}
