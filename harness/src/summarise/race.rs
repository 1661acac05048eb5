//! Which tuning runs a cell needs next. It follows from the runs so far alone, so threads and
//! shards have no say.
//!
//! The fewest failures win, and then the lowest median time. Runs so far bound both from below. A
//! candidate is dropped once that bound is worse than the score of one that has finished, so a race
//! chooses what full tuning would.

use super::run::RunSummary;
use super::{quantile, sorted};
use crate::plan::Setup;
use crate::simulate::Outcome;

/// A tuning run, counted from 0. With `give_up` it ends once it is above the target after that
/// time.
#[derive(Clone, Copy)]
pub struct Trial {
    pub candidate: usize,
    pub run: usize,
    pub give_up: Option<f64>,
}

#[derive(Clone)]
pub enum Known {
    Ended(Box<RunSummary>),
    /// It was still above the target at this time.
    Cut(f64),
}

impl Known {
    /// `outcome` may be of the whole run, or of one that gave up.
    pub fn of(setup: &Setup, outcome: &Outcome, give_up: Option<f64>) -> Self {
        let gaps = outcome.as_ref().map_or(&[][..], |record| &record.gaps);
        let mut late = gaps
            .iter()
            .enumerate()
            .filter(|&(_, &gap)| give_up.is_some() && gap > setup.target)
            .map(|(k, _)| setup.sample_time(k));
        late.find(|&time| Some(time) > give_up).map_or_else(
            || Self::Ended(Box::new(RunSummary::of(setup, outcome))),
            Self::Cut,
        )
    }

    /// Infinite for a failure.
    fn least_time(&self) -> f64 {
        match self {
            Self::Ended(run) => run.time_to_target.unwrap_or(f64::INFINITY),
            Self::Cut(time) => *time,
        }
    }
}

pub struct Race {
    runs: usize,
    racing: bool,
    /// Each candidate's first runs.
    pub known: Vec<Vec<Known>>,
}

impl Race {
    /// Unless it is `racing`, every candidate gets all its runs.
    pub fn new(candidates: usize, runs: usize, racing: bool) -> Self {
        Self {
            runs,
            racing,
            known: vec![Vec::new(); candidates],
        }
    }

    /// A candidate's new runs must come in order.
    pub fn learn(&mut self, trial: Trial, known: Known) {
        match self.known[trial.candidate].get_mut(trial.run) {
            Some(old) => *old = known,
            None => self.known[trial.candidate].push(known),
        }
    }

    fn times(&self, candidate: usize) -> impl Iterator<Item = f64> {
        self.known[candidate].iter().map(Known::least_time)
    }

    fn cut(&self, candidate: usize) -> impl Iterator<Item = usize> {
        (0..self.known[candidate].len())
            .filter(move |&run| matches!(self.known[candidate][run], Known::Cut(_)))
    }

    pub fn has_finished(&self, candidate: usize) -> bool {
        self.known[candidate].len() == self.runs && self.cut(candidate).next().is_none()
    }

    /// The least that its failures and its median time can be.
    fn bound(&self, candidate: usize) -> (usize, f64) {
        let all = self
            .times(candidate)
            .chain(std::iter::repeat(0.0))
            .take(self.runs);
        (
            self.times(candidate)
                .filter(|time| time.is_infinite())
                .count(),
            quantile(&sorted(all), 0.5),
        )
    }

    /// A guess at its median, which decides only the order of the work.
    fn promise(&self, candidate: usize) -> f64 {
        quantile(&sorted(self.times(candidate)), 0.5)
    }

    /// Up to `count` new runs or, if there are none, of those that were cut.
    fn further(&self, candidate: usize, count: usize, give_up: Option<f64>) -> Vec<Trial> {
        match self.known[candidate].len() {
            tried if tried < self.runs => (tried..self.runs)
                .take(count)
                .map(|run| Trial {
                    candidate,
                    run,
                    give_up,
                })
                .collect(),
            _ => self
                .cut(candidate)
                .take(count)
                .map(|run| Trial {
                    candidate,
                    run,
                    give_up: None,
                })
                .collect(),
        }
    }

    /// Nothing once the race is decided.
    pub fn next(&self) -> Vec<Trial> {
        let all = 0..self.known.len();
        if self.known.iter().all(Vec::is_empty) {
            return all
                .flat_map(|candidate| {
                    self.further(candidate, if self.racing { 1 } else { self.runs }, None)
                })
                .collect();
        }
        let finished = all
            .clone()
            .filter(|&candidate| self.has_finished(candidate))
            .map(|candidate| self.bound(candidate));
        let best = finished.reduce(|a, b| if b < a { b } else { a });
        let mut open: Vec<usize> = all
            .filter(|&candidate| {
                !self.has_finished(candidate)
                    && best.is_none_or(|best| self.bound(candidate) <= best)
            })
            .collect();
        let Some(fewest) = open.iter().map(|&candidate| self.bound(candidate).0).min() else {
            return Vec::new();
        };
        open.retain(|&candidate| self.bound(candidate).0 == fewest);
        open.sort_by(|&a, &b| self.promise(a).total_cmp(&self.promise(b)));

        // Runs come in growing waves, so that a failure is seen before much is spent.
        let wave = |candidate: usize| self.known[candidate].len().max(2);
        let to_beat = best.filter(|&(failures, median)| {
            failures == fewest && self.promise(open[0]) >= median && median.is_finite()
        });
        let Some((_, median)) = to_beat else {
            // One with no failure may make the work on all others needless.
            let favourites = if fewest == 0 { &open[..1] } else { &open };
            return favourites
                .iter()
                .flat_map(|&candidate| self.further(candidate, wave(candidate), None))
                .collect();
        };
        let challenge = |&candidate: &usize| {
            let to_lose = (self.runs / 2 + 1)
                .saturating_sub(self.times(candidate).filter(|&time| time > median).count());
            self.further(candidate, wave(candidate).min(to_lose.max(2)), Some(median))
        };
        open.iter().flat_map(challenge).collect()
    }
}
