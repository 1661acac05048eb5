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
//! 1. `find` searches for a point.
//! 2. `certify` judges whether that point is an equilibrium. It knows nothing of the search.
//! 3. `uniqueness` looks for a second equilibrium.
//!
//! If one of them fails, `diagnosis` says which and why. `follow` keeps up with the equilibrium of
//! a game that moves.

mod branch;
mod certify;
mod conflict;
mod diagnosis;
pub(crate) mod find;
mod follow;
mod uniqueness;

use crate::Instance;
use crate::games::Wanted;
use crate::numeric::{distance, magnitude};
use crate::settings::Problem;
#[doc(hidden)]
pub use branch::Branch;
use certify::Candidate;
use find::aggregate::{self, Effort};
use find::profile::System;
#[doc(hidden)]
pub use follow::{Care, follow};

/// Polishing may move a point that the user gave by this share of its size. A point with two right
/// digits passes.
const POLISH: f64 = 0.01;

/// A certified Nash equilibrium; with shared constraints, the variational one.
///
/// Under `equilibrium: none` there is no such point. `x` and `multipliers` are then empty, and
/// `residual` is NaN.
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

    /// The nearest feasible actions, with multipliers of 0.
    fn unpriced(instance: &Instance, actions: &[f64]) -> Self {
        let x = System {
            shared: &[],
            ..System::of(instance)
        }
        .projected(actions);
        Self::at(instance, x, vec![0.0; instance.shared().len()])
    }

    /// The actions, and then the multipliers.
    fn stacked(&self) -> Vec<f64> {
        [&self.x[..], &self.multipliers].concat()
    }

    /// Whether there is a point, as there is unless the game has `equilibrium: none`.
    pub fn exists(&self) -> bool {
        !self.x.is_empty()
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

/// The natural residual if each player pays its own `multipliers`. Any that are missing are 0.
#[doc(hidden)]
pub fn residual_at_own_multipliers(
    instance: &Instance,
    actions: &[f64],
    multipliers: &[&[f64]],
) -> f64 {
    certify::natural_residual(instance, actions, instance.shared(), |player| {
        multipliers[player]
    })
}

/// Where the first search ends, right or wrong. Results of release 0.1 were measured against this.
#[doc(hidden)]
pub fn uncertified(instance: &Instance) -> Equilibrium {
    aggregate::from_default_start(instance, &Effort::unlimited()).point
}

/// What the solver is working on.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub enum Phase {
    FastSearch,
    /// Starts are counted from 1.
    SureSearch {
        start: usize,
    },
    /// A moving game is solved at this time.
    Following {
        time: f64,
    },
    /// Start 0 is the test of the Jacobian.
    Uniqueness {
        start: usize,
    },
}

/// For the harness.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// Whether to find the very bits that release 0.2 found, however long that takes, and to take
    /// them for unique.
    pub as_released: bool,
    pub report: &'a dyn Fn(Phase),
}

impl Options<'_> {
    const QUIET: Self = Self {
        as_released: false,
        report: &|_| (),
    };
}

/// Finds the equilibrium that the game's key `equilibrium` asks for, or says why none can be
/// certified. By default that must be the only one.
///
/// A game that moves is solved at t = 0. [`Instance::at_time`] gives it at another time.
pub fn solve(instance: &Instance) -> Result<Equilibrium, Problem> {
    solve_with(instance, Options::QUIET)
}

/// The least memory, in bytes, that the Jacobian of a solve is known to take.
#[doc(hidden)]
pub fn bytes_for_jacobian(instance: &Instance) -> f64 {
    // Each number is held with its scaled copy and its factors.
    const BYTES_PER_NUMBER: f64 = 30.0;
    let is_formed = match instance.wanted() {
        Wanted::Unique => uniqueness::tests_jacobian(instance),
        Wanted::Near(_) | Wanted::At(_) => true,
        Wanted::None => false,
    };
    if is_formed {
        BYTES_PER_NUMBER * System::of(instance).storage()
    } else {
        0.0
    }
}

#[doc(hidden)]
pub fn solve_with(instance: &Instance, options: Options) -> Result<Equilibrium, Problem> {
    let instance = &*instance.at_time(0.0);
    conflict::check_each(instance, conflict::GROSS)?;
    match instance.wanted() {
        Wanted::Unique => the_only_one(instance, options),
        Wanted::Near(point) => {
            (options.report)(Phase::SureSearch { start: 1 });
            find::near(instance, point.values()).map_err(|failure| {
                diagnosis::not_found(instance, &failure).under("equilibrium.near")
            })
        }
        Wanted::At(point) => polished(instance, point.values()),
        Wanted::None => Ok(Equilibrium {
            x: Vec::new(),
            multipliers: Vec::new(),
            residual: f64::NAN,
        }),
    }
}

fn the_only_one(instance: &Instance, options: Options) -> Result<Equilibrium, Problem> {
    if instance.game().facts().strictly_monotone == Some(false) && !instance.shared().is_empty() {
        return Err(diagnosis::not_monotone());
    }
    let found =
        find::any(instance, options).map_err(|failure| diagnosis::not_found(instance, &failure))?;
    if !options.as_released
        && let Some(other) = uniqueness::find_another(instance, &found, options)
    {
        return Err(diagnosis::several(instance, &found, &other));
    }
    Ok(found)
}

/// The equilibrium that `actions` stand for, if they are one up to a few digits.
fn polished(instance: &Instance, actions: &[f64]) -> Result<Equilibrium, Problem> {
    match find::near(instance, actions) {
        Ok(found) if distance(&found.x, actions) <= POLISH * magnitude(actions) => Ok(found),
        reached => {
            // The user gives no multipliers, so the point is judged with those of the equilibrium
            // that it leads to.
            let multipliers = match &reached {
                Ok(found) => found.multipliers.clone(),
                Err(_) => vec![0.0; instance.shared().len()],
            };
            Err(diagnosis::not_at(
                &Equilibrium::at(instance, actions.to_vec(), multipliers),
                reached,
            ))
        }
    }
}
