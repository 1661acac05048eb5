//! Picks each cell's best candidate from its tuning runs.

use std::sync::Arc;

use super::{Known, Race, Runs, Status, quantile};
use crate::error::Result;

/// How a candidate did. Less is better, field by field.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Score {
    pub failed: usize,
    pub median_time: f64,
    pub mean_time: f64,
    pub median_gap: f64,
    /// The failures that a stopping rule caused, and the least that the median time could be
    /// without it.
    pub cut_short: usize,
    pub least_median_time: f64,
    /// Of its runs that ended, those that reached the target; and those that a race cut short.
    pub reached: usize,
    pub given_up: usize,
    /// Whether a race dropped it. The other fields then cover only the runs that it had.
    pub dropped: bool,
}

#[derive(Clone, Default)]
pub struct Tuning {
    /// The position of the chosen candidate.
    pub best: usize,
    /// Empty if the cell is not tuned.
    pub scores: Vec<Score>,
}

impl Score {
    pub fn of(runs: &Runs) -> Self {
        let times = runs.times();
        let [least_median_time, median_time] = times.bounds(0.5);
        Self {
            cut_short: times.cut_short,
            least_median_time,
            failed: runs.len() - runs.count(Status::Reached),
            median_time,
            mean_time: times.mean(),
            median_gap: quantile(&runs.final_gaps(), 0.5),
            reached: runs.count(Status::Reached),
            given_up: 0,
            dropped: false,
        }
    }
}

impl Tuning {
    /// A candidate that might have won, had a stopping rule not ended its runs short of the target.
    pub fn undecided(&self) -> Option<usize> {
        let best = self.scores.get(self.best)?;
        let might_win = |(index, score): (usize, &Score)| {
            let at_best = (score.failed - score.cut_short, score.least_median_time);
            index != self.best && score.cut_short > 0 && at_best < (best.failed, best.median_time)
        };
        self.scores.iter().enumerate().position(might_win)
    }
}

/// The choice for each of a plan's `cells`. Those without a race get the default.
pub fn choose(cells: usize, races: &[(usize, Race)]) -> Result<Vec<Tuning>> {
    let candidates = || {
        races.iter().flat_map(|(cell, race)| {
            (0..race.known.len()).map(move |candidate| (*cell, race, candidate))
        })
    };
    let ended = candidates()
        .zip(0..)
        .flat_map(|((_, race, candidate), group)| {
            race.known[candidate].iter().filter_map(move |known| {
                if let Known::Ended(run) = known {
                    Some((group, (**run).clone()))
                } else {
                    None
                }
            })
        });
    let frame = Arc::new(Runs::frame(&ended.collect::<Vec<_>>())?);
    let mut tunings = vec![Tuning::default(); cells];
    for ((cell, race, candidate), runs) in candidates().zip(Runs::groups(&frame)?) {
        let score = Score {
            given_up: race.known[candidate].len() - runs.len(),
            dropped: !race.has_finished(candidate),
            ..Score::of(&runs)
        };
        let tuning = &mut tunings[cell];
        if tuning
            .scores
            .get(tuning.best)
            .is_some_and(|best| (score.dropped, score) < (best.dropped, *best))
        {
            tuning.best = candidate;
        }
        tuning.scores.push(score);
    }
    Ok(tunings)
}
