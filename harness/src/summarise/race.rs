//! A race: tuning that stops trying a candidate once it can no longer win.
//!
//! The candidate with the fewest failed runs wins, and among those the lowest median time. The runs
//! so far bound both numbers from below. A candidate is dropped once its bound is worse than the
//! score of a candidate that has had all its runs. So a race chooses what full tuning would.
//!
//! Which runs come next follows from the runs so far alone. Threads and shards have no say in it.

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

/// What a trial has shown.
#[derive(Clone)]
pub enum Known {
    Ended(Box<RunSummary>),
    /// It was still above the target at this time.
    Cut(f64),
}

impl Known {
    /// `outcome` may be of the whole run, or of one that gave up.
    pub fn of(setup: &Setup, outcome: &Outcome, give_up: Option<f64>) -> Self {
        if let Some(late) = give_up
            && let Ok(record) = outcome
        {
            for (sample, &gap) in record.gaps.iter().enumerate() {
                let time = setup.sample_ms(sample);
                if gap > setup.target && time > late {
                    return Self::Cut(time);
                }
            }
        }
        Self::Ended(Box::new(RunSummary::of(setup, outcome)))
    }

    /// The least that the time to the target can be. It is infinite for a failure.
    fn least_time(&self) -> f64 {
        match self {
            Self::Ended(run) => run.time_to_target.unwrap_or(f64::INFINITY),
            Self::Cut(time) => *time,
        }
    }
}

/// How a candidate ranks. Less is better, field by field.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Standing {
    failures: usize,
    median_time: f64,
}

pub struct Race {
    /// The number of runs that a candidate needs in order to finish.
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

    /// The candidate's runs that gave up.
    fn cut(&self, candidate: usize) -> impl Iterator<Item = usize> {
        (0..self.known[candidate].len())
            .filter(move |&run| matches!(self.known[candidate][run], Known::Cut(_)))
    }

    pub fn has_finished(&self, candidate: usize) -> bool {
        self.known[candidate].len() == self.runs && self.cut(candidate).next().is_none()
    }

    /// The best that a candidate can still do. A run that it has not had counts as a success at
    /// time 0.
    fn bound(&self, candidate: usize) -> Standing {
        let all = self
            .times(candidate)
            .chain(std::iter::repeat(0.0))
            .take(self.runs);
        Standing {
            failures: self
                .times(candidate)
                .filter(|time| time.is_infinite())
                .count(),
            median_time: quantile(&sorted(all), 0.5),
        }
    }

    /// A guess at its median, which decides only the order of the work.
    fn promise(&self, candidate: usize) -> f64 {
        quantile(&sorted(self.times(candidate)), 0.5)
    }

    /// Up to `count` new runs. If the candidate has had them all, then up to `count` of those that
    /// gave up, in full.
    fn further(&self, candidate: usize, count: usize, give_up: Option<f64>) -> Vec<Trial> {
        let tried = self.known[candidate].len();
        if tried < self.runs {
            (tried..self.runs)
                .take(count)
                .map(|run| Trial {
                    candidate,
                    run,
                    give_up,
                })
                .collect()
        } else {
            self.cut(candidate)
                .take(count)
                .map(|run| Trial {
                    candidate,
                    run,
                    give_up: None,
                })
                .collect()
        }
    }

    /// The number of runs that a candidate gets next. It doubles, so that a failure is seen before
    /// much is spent.
    fn wave(&self, candidate: usize) -> usize {
        self.known[candidate].len().max(2)
    }

    /// The standing of the best candidate that has finished.
    fn best(&self) -> Option<Standing> {
        (0..self.known.len())
            .filter(|&candidate| self.has_finished(candidate))
            .map(|candidate| self.bound(candidate))
            .reduce(|best, other| if other < best { other } else { best })
    }

    /// Of the unfinished candidates that may yet beat `best`, those with the fewest failures. The
    /// most promising is first.
    fn contenders(&self, best: Option<Standing>) -> Vec<usize> {
        let mut open: Vec<usize> = (0..self.known.len())
            .filter(|&candidate| !self.has_finished(candidate))
            .filter(|&candidate| best.is_none_or(|best| self.bound(candidate) <= best))
            .collect();
        let fewest = open
            .iter()
            .map(|&candidate| self.bound(candidate).failures)
            .min();
        open.retain(|&candidate| Some(self.bound(candidate).failures) == fewest);
        open.sort_by(|&a, &b| self.promise(a).total_cmp(&self.promise(b)));
        open
    }

    /// Runs that give up at the time `to_beat`. A candidate has lost once more than half of its
    /// runs are later than that.
    fn challenge(&self, candidate: usize, to_beat: f64) -> Vec<Trial> {
        let later = self.times(candidate).filter(|&time| time > to_beat).count();
        let to_lose = (self.runs / 2 + 1).saturating_sub(later);
        let count = self.wave(candidate).min(to_lose.max(2));
        self.further(candidate, count, Some(to_beat))
    }

    /// The trials to do next. There are none once the race is decided.
    pub fn next(&self) -> Vec<Trial> {
        if self.known.iter().all(Vec::is_empty) {
            let count = if self.racing { 1 } else { self.runs };
            return (0..self.known.len())
                .flat_map(|candidate| self.further(candidate, count, None))
                .collect();
        }
        let best = self.best();
        let contenders = self.contenders(best);
        let Some(&favourite) = contenders.first() else {
            return Vec::new();
        };
        let failures = self.bound(favourite).failures;

        // If even the favourite looks slower than the best, all contenders will likely lose. Short
        // runs can show that.
        if let Some(best) = best
            && best.failures == failures
            && best.median_time.is_finite()
            && self.promise(favourite) >= best.median_time
        {
            return contenders
                .iter()
                .flat_map(|&candidate| self.challenge(candidate, best.median_time))
                .collect();
        }
        // A favourite with no failure may make the work on all others needless.
        let chosen = if failures == 0 {
            &contenders[..1]
        } else {
            &contenders
        };
        chosen
            .iter()
            .flat_map(|&candidate| self.further(candidate, self.wave(candidate), None))
            .collect()
    }
}
