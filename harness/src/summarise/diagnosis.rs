//! Finds out why a cell's runs diverge or stall.
//!
//! A cause must be observed. So one failing run is played again with a suspect removed, and the
//! suspect is blamed only if the failure goes with it.

use asynag_algorithms::numeric::magnitude;

use super::run::RunSummary;
use super::{CellSummary, Study, Symptom};
use crate::plan::Setup;
use crate::simulate::{Outcome, Undefined, outcome_of, why_undefined};
use crate::spec::{Settled, Wake};

/// A push-sum weight under this has collapsed. Weights start at 1.
const COLLAPSED: f64 = 1e-6;
/// Under this, a gap is as small as rounding and the solver's own error allow.
const ROUNDING: f64 = 1e-11;
/// Players are at rest if their moves are under this share of their distance to the equilibrium.
const RESTING_SHARE: f64 = 1e-3;

pub struct Diagnosis {
    pub symptom: Symptom,
    pub cause: Cause,
    /// The gap at which the run that was examined ended.
    pub final_gap: f64,
}

pub enum Cause {
    Undefined(Undefined),
    /// The run is sound without loss.
    Loss,
    /// A weight fell to `least` before the run failed.
    CollapsedWeight {
        least: f64,
        waiting_helps: bool,
    },
    /// The moves stay large, or grow.
    Overshoot,
    /// The gradients have noise, and the actions keep moving.
    Noise,
    Rounding,
    BrokenAssumption,
    /// The actions hardly move any more, but are not at the equilibrium.
    Rest,
}

/// A failing run, and what it came to.
struct Case {
    setup: Setup,
    run: u64,
    symptom: Symptom,
    summary: RunSummary,
}

/// Examines the cell's first run that diverged, or else its first that stalled.
pub fn diagnose(study: &Study, index: usize) -> Option<Diagnosis> {
    let CellSummary { runs, setup, .. } = study.cells[index].as_ref()?;
    let run = runs
        .first_with(Symptom::Diverged)
        .or(runs.first_with(Symptom::Stalled))? as u64;
    let outcome = (study.outcomes)(index, setup, run).ok()?;
    let case = Case::of(Setup::clone(setup), run, &outcome)?;
    Some(Diagnosis {
        symptom: case.symptom,
        final_gap: case.final_gap(),
        cause: case.cause(),
    })
}

impl Case {
    /// `None` if the run neither diverged nor stalled.
    fn of(setup: Setup, run: u64, outcome: &Outcome) -> Option<Self> {
        let summary = RunSummary::of(&setup, outcome);
        Some(Self {
            symptom: summary.symptom?,
            setup,
            run,
            summary,
        })
    }

    /// The same run after a `change`, if it still fails.
    fn after(&self, change: impl FnOnce(&mut Setup)) -> Option<Self> {
        let mut setup = self.setup.clone();
        change(&mut setup);
        let outcome = outcome_of(&setup, self.run).ok()?;
        Self::of(setup, self.run, &outcome)
    }

    fn final_gap(&self) -> f64 {
        self.summary.final_gap.unwrap_or(f64::INFINITY)
    }

    fn cause(&self) -> Cause {
        if self.final_gap() < ROUNDING {
            return Cause::Rounding;
        }
        if self.setup.timing.loss.rate > 0.0 {
            return match self.after(|setup| setup.timing.loss.rate = 0.0) {
                Some(without_loss) if !without_loss.is_far_better_than(self) => {
                    without_loss.cause()
                }
                _ => Cause::Loss,
            };
        }
        if let Some(cause) = self.collapsed_weight() {
            return cause;
        }
        if self.final_gap().is_infinite()
            && let Some(undefined) = why_undefined(&self.setup, self.run)
        {
            return Cause::Undefined(undefined);
        }
        match self.symptom {
            Symptom::Diverged => Cause::Overshoot,
            Symptom::Stalled if self.setup.broken_assumption.is_some() => Cause::BrokenAssumption,
            Symptom::Stalled if self.comes_to_rest() => Cause::Rest,
            Symptom::Stalled if self.setup.instance.noise().is_some() && self.final_gap() < 1.0 => {
                Cause::Noise
            }
            Symptom::Stalled => Cause::Overshoot,
        }
    }

    /// Whether it stalls at a tenth of the other's gap, or less. It then has a lesser trouble.
    fn is_far_better_than(&self, other: &Self) -> bool {
        self.symptom == Symptom::Stalled && self.final_gap() < 0.1 * other.final_gap().min(1.0)
    }

    fn collapsed_weight(&self) -> Option<Cause> {
        if self.setup.algorithm.about().weight_proof {
            return None;
        }
        let least = self.summary.min_weight.filter(|&least| least < COLLAPSED)?;
        if self.setup.timing.wake == Wake::Free && !self.setup.in_lock_step() {
            return Some(
                match self.after(|setup| setup.timing.wake = Wake::OnMessage) {
                    Some(waiting) => waiting.cause(),
                    None => Cause::CollapsedWeight {
                        least,
                        waiting_helps: true,
                    },
                },
            );
        }
        let patient = self.after(|setup| setup.timing.patience *= 10.0);
        Some(Cause::CollapsedWeight {
            least,
            waiting_helps: patient.is_none(),
        })
    }

    /// Samples cannot tell rest from a swing that always looks the same. The paper's stopping rule
    /// can, as it watches every update.
    fn comes_to_rest(&self) -> bool {
        let mut setup = self.setup.clone();
        let start = setup.start(self.run);
        let size = magnitude(
            &setup
                .reference
                .point(&start, setup.instance.game().dimension()),
        );
        let distance = self.final_gap() * if size > 0.0 { size } else { 1.0 };
        setup.stop.settled = Some(Settled {
            change: RESTING_SHARE * distance,
            updates: 10,
        });
        let record = outcome_of(&setup, self.run).ok().and_then(Result::ok);
        record.is_some_and(|record| record.gaps.len() <= setup.samples)
    }
}
