//! Checks one run against the paper's analysis.
//!
//! Each file is one [`Check`]. A check sees only the run's updates, and shares no update code with
//! the variants. So a variant and its check cannot be wrong in the same way.

mod assumptions;
mod augmented;
mod bounds;
mod conservation;
mod feasibility;
mod inboxes;
mod meetings;
mod steps;

pub use assumptions::{Assumption, Standing, assumptions};

use asynag_algorithms::driver::Played;

use crate::error::Result;
use crate::plan::{Discipline, Setup};
use crate::simulate::{Update, step_through};

/// The largest error that passes. Errors are relative to the size of the numbers involved, where
/// that is above 1. It leaves room for the rounding of millions of updates.
const TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CheckStatus {
    Passed,
    Failed,
    DoesNotApply,
    /// A figure that no single run can pass or fail.
    Measured,
}

impl CheckStatus {
    pub fn mark(self) -> &'static str {
        match self {
            Self::Passed => "ok",
            Self::Failed => "FAIL",
            Self::DoesNotApply => "n/a",
            Self::Measured => "seen",
        }
    }
}

/// What a check has to say.
#[derive(Clone, Debug)]
pub struct Finding {
    pub name: &'static str,
    pub status: CheckStatus,
    pub detail: String,
}

impl Finding {
    fn new(name: &'static str, passed: bool, detail: String) -> Self {
        Self {
            name,
            status: if passed {
                CheckStatus::Passed
            } else {
                CheckStatus::Failed
            },
            detail,
        }
    }

    fn skipped(name: &'static str, why: &str) -> Self {
        Self {
            name,
            status: CheckStatus::DoesNotApply,
            detail: format!("does not apply: {why}"),
        }
    }

    /// Skips all the findings of a check, for one reason.
    fn all_skipped(names: &[&'static str], why: &str) -> Vec<Self> {
        names.iter().map(|name| Self::skipped(name, why)).collect()
    }
}

/// A broadcast's sender and its number.
type Broadcast = (usize, u64);

trait Check {
    /// Sees every player's opening, and then every update.
    fn see(&mut self, update: &Update);
    fn findings(&self) -> Vec<Finding>;
}

/// The largest error so far, and the update that made it. NaN counts as infinite.
#[derive(Clone, Default)]
struct Worst {
    error: f64,
    place: String,
}

impl Worst {
    fn note(&mut self, error: f64, update: &Update) {
        let error = if error.is_nan() { f64::INFINITY } else { error };
        if error > self.error {
            *self = Self {
                error,
                place: format!(
                    "player {}'s update {} at {:.3} ms",
                    update.player, update.number, update.start
                ),
            };
        }
    }

    fn passed(&self) -> bool {
        self.error <= TOLERANCE
    }
}

impl std::fmt::Display for Worst {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.1e}", self.error)?;
        if self.passed() {
            Ok(())
        } else {
            write!(f, " (in {}; the limit is {TOLERANCE:e})", self.place)
        }
    }
}

/// The game that the players met, with its noise drawn again.
fn played(setup: &Setup, run: u64) -> Played {
    Played::new(&setup.instance, setup.seed, run, 0..setup.graph.players())
}

pub fn audit(setup: &Setup, run: u64) -> Result<Vec<Finding>> {
    audit_altered(setup, run, |_| ())
}

/// Tests pass an `alter` that breaks updates on their way to the checks.
fn audit_altered(
    setup: &Setup,
    run: u64,
    mut alter: impl FnMut(&mut Update),
) -> Result<Vec<Finding>> {
    let mut checks: [Box<dyn Check>; 6] = [
        Box::new(augmented::Augmented::new(setup, run)),
        Box::new(conservation::Conservation::new(setup)),
        Box::new(feasibility::Feasibility::new(setup)),
        match setup.discipline {
            Discipline::Pairs => Box::new(meetings::Meetings::new(setup)),
            Discipline::Free | Discipline::Rounds => Box::new(inboxes::Inboxes::new(setup)),
        },
        Box::new(bounds::Bounds::new(setup)),
        Box::new(steps::Steps::new(setup, run)),
    ];
    step_through(setup, run, |mut update| {
        alter(&mut update);
        for check in &mut checks {
            check.see(&update);
        }
        Ok(())
    })?;
    Ok(checks.iter().flat_map(|check| check.findings()).collect())
}

#[cfg(test)]
mod tests;
