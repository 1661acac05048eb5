//! Picks each cell's best candidate from its tuning runs.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Known, Race, Runs, Status, quantile};
use crate::error::Result;
use crate::plan::Cell;
use crate::spec::Metric;

/// How a candidate did. Less is better, field by field.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Score {
    /// `None` if the cell is tuned for time.
    pub by_other_metric: Option<Merit>,
    pub failed: usize,
    pub median_time: f64,
    pub mean_time: f64,
    pub median_gap: f64,
    /// The failures that a stopping rule caused.
    pub cut_short: usize,
    /// The least that the median time could be without that rule.
    pub least_median_time: f64,
    pub reached: usize,
    /// The runs that a race ended early. They count neither as reached nor as failed.
    pub given_up: usize,
    /// Whether a race dropped it. The other fields then cover only the runs that it had.
    pub dropped: bool,
}

/// How a candidate did in bits, or in tracking.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Merit {
    pub failed: usize,
    pub median: f64,
    pub mean: f64,
}

impl Merit {
    fn of(runs: &Runs) -> Self {
        let values = runs.times();
        Self {
            failed: runs.failed(),
            median: values.bounds(0.5).most,
            mean: values.mean(),
        }
    }
}

#[derive(Clone, Default)]
pub struct Tuning {
    /// The position of the chosen candidate.
    pub best: usize,
    /// Empty if the cell is not tuned.
    pub scores: Vec<Score>,
}

impl Score {
    pub fn of(runs: &Runs, metric: Metric) -> Self {
        let times = runs.times();
        let median = times.bounds(0.5);
        Self {
            by_other_metric: (metric != Metric::Time).then(|| Merit::of(&runs.by(metric))),
            cut_short: times.cut_short,
            least_median_time: median.least,
            failed: runs.failed(),
            median_time: median.most,
            mean_time: times.mean(),
            median_gap: quantile(&runs.final_gaps(), 0.5),
            reached: runs.count(Status::Reached),
            given_up: 0,
            dropped: false,
        }
    }

    /// A candidate that finished beats one that was dropped. In a tie, neither beats the other.
    fn beats(&self, other: &Self) -> bool {
        (self.dropped, self) < (other.dropped, other)
    }

    /// Whether it could beat `best`, if all its runs that were cut short had reached the target at
    /// once.
    fn might_beat(&self, best: &Self) -> bool {
        let at_best = (self.failed - self.cut_short, self.least_median_time);
        self.by_other_metric.is_none()
            && self.cut_short > 0
            && at_best < (best.failed, best.median_time)
    }
}

impl Tuning {
    /// A candidate that might have won, had a stopping rule not ended its runs short of the target.
    pub fn undecided(&self) -> Option<usize> {
        let best = self.scores.get(self.best)?;
        (0..self.scores.len())
            .find(|&other| other != self.best && self.scores[other].might_beat(best))
    }
}

/// The choice for each of a plan's `cells`. A cell that is not among the `races` gets the default.
pub fn choose(cells: &[Cell], races: &BTreeMap<usize, Race>) -> Result<Vec<Tuning>> {
    // One frame holds the runs that ended, with a group for each candidate of each race.
    let mut rows = Vec::new();
    for (group, trials) in (0..).zip(races.values().flat_map(|race| &race.known)) {
        for known in trials {
            if let Known::Ended(run) = known {
                rows.push((group, (**run).clone()));
            }
        }
    }
    let frame = Arc::new(Runs::frame(&rows)?);
    let mut groups = Runs::groups(&frame)?.into_iter();

    let mut tunings = vec![Tuning::default(); cells.len()];
    for (&cell, race) in races {
        let tuning = &mut tunings[cell];
        for (candidate, runs) in (0..race.known.len()).zip(&mut groups) {
            let score = Score {
                given_up: race.known[candidate].len() - runs.len(),
                dropped: !race.has_finished(candidate),
                ..Score::of(&runs, cells[cell].tuned_for)
            };
            if tuning
                .scores
                .get(tuning.best)
                .is_some_and(|best| score.beats(best))
            {
                tuning.best = candidate;
            }
            tuning.scores.push(score);
        }
    }
    Ok(tunings)
}
