//! Finds out why a cell's runs diverge or stall.
//!
//! A cause must be observed. So one failing run is played again with a suspect removed, and the
//! suspect is blamed only if the failure goes with it.

use std::cell::OnceCell;

use asynag_algorithms::numeric::magnitude;

use super::run::RunSummary;
use super::{CellSummary, Study, Symptom, quantile, sorted};
use crate::plan::{Discipline, Setup};
use crate::simulate::{
    BLOWN_UP, COLLAPSED, Moment, Outcome, Seen, Undefined, outcome_of, watch, why_undefined,
};
use crate::spec::{Pause, Settled, Wake};

/// Under this, a gap is as small as rounding and the solver's own error allow.
const ROUNDING: f64 = 1e-11;
/// Players are at rest if their moves are under this share of their distance to the equilibrium.
const RESTING_SHARE: f64 = 1e-3;
/// Watching a run plays it again on one core, so one with more messages than this is not watched.
const MOST_MESSAGES: u64 = 100_000_000;

pub struct Diagnosis {
    pub symptom: Symptom,
    pub cause: Cause,
    /// The run that was examined.
    pub run: u64,
    /// The gap at which it ended.
    pub final_gap: f64,
    pub onset: Option<Onset>,
}

/// Where a run's trouble began.
pub enum Onset {
    /// A player's weight collapsed.
    Collapse(Moment),
    /// A player was the first to move far off.
    Straying(Moment),
    /// The gap fell no further from then on, and this player ended worst.
    Standstill(Moment),
}

pub enum Cause {
    Undefined(Undefined),
    /// The gap has no value at this time in ticks, though all actions have.
    UndefinedGap {
        time: f64,
    },
    /// The run is sound without its pauses. This is the one that ends last.
    Pause(Pause),
    /// A player makes its last update early in the run.
    Idle(Moment),
    /// The run is sound without loss.
    Loss,
    /// A weight fell to `least` before the run failed.
    CollapsedWeight {
        least: f64,
        waiting_helps: bool,
    },
    /// An action was seen to swing back and forth, widely and to the end.
    Overshoot,
    /// None of the other causes was seen.
    Unknown,
    /// The run is too large to be watched, and has no cause that shows without that.
    NotWatched,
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
    /// When its trouble began and when it ended, in ticks.
    since: f64,
    until: f64,
    seen: OnceCell<Option<Seen>>,
}

/// Examines the cell's first run that diverged, or else its first that stalled.
pub fn diagnose(study: &Study, index: usize) -> Option<Diagnosis> {
    let CellSummary { runs, setup, .. } = study.cells[index].as_ref()?;
    let run = runs
        .first_with(Symptom::Diverged)
        .or(runs.first_with(Symptom::Stalled))? as u64;
    let outcome = (study.outcomes)(index, setup, run).ok()?;
    let case = Case::of(Setup::clone(setup), run, &outcome)?;
    let cause = case.cause();
    Some(Diagnosis {
        symptom: case.symptom,
        run,
        final_gap: case.final_gap(),
        onset: case.onset(&cause),
        cause,
    })
}

/// The sample from which a failing run made no more progress. If its gap has grown since its least
/// value, that is the sample of the least. Else it is the first that is near the level of its end.
fn end_of_progress(gaps: &[f64], symptom: Symptom) -> usize {
    let level = quantile(&sorted(gaps[gaps.len() * 3 / 4..].iter().copied()), 0.5);
    let least = gaps.iter().copied().fold(f64::INFINITY, f64::min);
    let has_grown = symptom == Symptom::Diverged || least < 0.1 * level;
    let low = if has_grown { least } else { 2.0 * level };
    gaps.iter().position(|&gap| gap <= low).unwrap_or(0)
}

impl Case {
    /// `None` if the run neither diverged nor stalled.
    fn of(setup: Setup, run: u64, outcome: &Outcome) -> Option<Self> {
        let summary = RunSummary::of(&setup, outcome);
        let symptom = summary.symptom?;
        let gaps = &outcome.as_ref().ok()?.gaps;
        Some(Self {
            since: setup.sample_time(end_of_progress(gaps, symptom)),
            until: setup.sample_time(gaps.len() - 1),
            seen: OnceCell::new(),
            symptom,
            setup,
            run,
            summary,
        })
    }

    fn is_too_large_to_watch(&self) -> bool {
        self.summary.messages > MOST_MESSAGES
    }

    /// What its updates show. They are watched once, when this is first asked.
    fn seen(&self) -> Option<&Seen> {
        if self.is_too_large_to_watch() {
            return None;
        }
        let watched = || watch(&self.setup, self.run, self.since, self.until);
        self.seen.get_or_init(watched).as_ref()
    }

    /// `None` if the cause itself says who and when.
    fn onset(&self, cause: &Cause) -> Option<Onset> {
        if matches!(
            cause,
            Cause::Undefined(_) | Cause::UndefinedGap { .. } | Cause::Pause(_) | Cause::Idle(_)
        ) {
            return None;
        }
        let seen = self.seen()?;
        let standstill = Onset::Standstill(Moment {
            player: seen.worst_player,
            time: self.since,
        });
        match cause {
            Cause::CollapsedWeight { .. } if seen.collapse.is_some() => {
                seen.collapse.map(Onset::Collapse)
            }
            Cause::Noise | Cause::Rounding => Some(standstill),
            _ => Some(seen.first_to_stray.map_or(standstill, Onset::Straying)),
        }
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
        if self.has_undefined_gap() {
            return Cause::UndefinedGap { time: self.until };
        }
        if self.setup.timing.loss.rate > 0.0 {
            return match self.after(|setup| setup.timing.loss.rate = 0.0) {
                Some(without_loss) if !without_loss.is_far_better_than(self) => {
                    without_loss.cause()
                }
                _ => Cause::Loss,
            };
        }
        // A weight that collapses during a pause is to blame only if the run has time to recover.
        let is_paused_to_the_end = self
            .pause()
            .is_some_and(|pause| pause.until >= self.setup.stop.time);
        if !is_paused_to_the_end && let Some(cause) = self.collapsed_weight() {
            return cause;
        }
        if let Some(pause) = self.pause() {
            return match self.after(|setup| setup.timing.pauses.clear()) {
                Some(unpaused) if !unpaused.is_far_better_than(self) => unpaused.cause(),
                _ => Cause::Pause(pause.clone()),
            };
        }
        if self.final_gap().is_infinite()
            && let Some(undefined) = why_undefined(&self.setup, self.run)
        {
            return Cause::Undefined(undefined);
        }
        if self.symptom == Symptom::Stalled
            && let Some(cause) = self.cause_of_stall()
        {
            return cause;
        }
        match self.seen() {
            Some(seen) if seen.overshoots => Cause::Overshoot,
            Some(Seen {
                idle: Some(last), ..
            }) => Cause::Idle(*last),
            None if self.is_too_large_to_watch() => Cause::NotWatched,
            _ => Cause::Unknown,
        }
    }

    /// The causes that can keep a run from arriving, but not make it diverge.
    fn cause_of_stall(&self) -> Option<Cause> {
        if let Some(last) = self.seen().and_then(|seen| seen.idle) {
            Some(Cause::Idle(last))
        } else if self.setup.broken_assumption.is_some() {
            Some(Cause::BrokenAssumption)
        } else if self.comes_to_rest() {
            Some(Cause::Rest)
        } else if self.setup.instance.noise().is_some() && self.final_gap() < 1.0 {
            Some(Cause::Noise)
        } else {
            None
        }
    }

    fn has_undefined_gap(&self) -> bool {
        self.final_gap().is_infinite()
            && self
                .seen()
                .is_some_and(|seen| seen.largest_action < BLOWN_UP)
    }

    /// Of the pauses that begin during the run, the one that ends last.
    fn pause(&self) -> Option<&Pause> {
        let begun = self
            .setup
            .timing
            .pauses
            .iter()
            .filter(|pause| pause.from < self.until);
        begun.max_by(|a, b| a.until.total_cmp(&b.until))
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
        if self.setup.timing.wake == Wake::Free && self.setup.discipline != Discipline::Rounds {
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
