//! What runs show of the time to target, when some of them never got there.

use super::runs::Crossing;
use super::{median_interval, quantile, sorted};

/// The runs' times, ascending: at best, and at worst. They differ for runs that did not reach the
/// target, which need more time than they were given, and perhaps for ever.
pub struct Times {
    least: Vec<f64>,
    most: Vec<f64>,
    /// Runs that a stopping rule ended short of the target.
    pub cut_short: usize,
}

impl Times {
    pub fn of(runs: &[Crossing]) -> Self {
        Self {
            least: sorted(
                runs.iter()
                    .map(|run| run.between[usize::from(run.between[1].is_finite())]),
            ),
            most: sorted(runs.iter().map(|run| run.between[1])),
            cut_short: runs.iter().filter(|run| run.cut_short).count(),
        }
    }

    /// The least and the most that a quantile can be.
    pub fn bounds(&self, share: f64) -> [f64; 2] {
        [quantile(&self.least, share), quantile(&self.most, share)]
    }

    /// The quantile, if the runs determine it.
    pub fn quantile(&self, share: f64) -> Option<f64> {
        let [least, most] = self.bounds(share);
        (least == most).then_some(most)
    }

    /// The 95% interval of the median, unless it lies wholly beyond the horizon.
    pub fn interval(&self) -> Option<[f64; 2]> {
        let ([low, _], [worst_low, high]) =
            (median_interval(&self.least)?, median_interval(&self.most)?);
        (worst_low.is_finite() || self.cut_short > 0).then_some([low, high])
    }

    /// The mean, which is infinite unless all runs reached the target.
    pub fn mean(&self) -> f64 {
        self.most.iter().sum::<f64>() / self.most.len() as f64
    }
}

/// What the cost of reaching the target is shown in.
#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Seconds,
    Rounds,
    Megabits,
}

impl Unit {
    /// `value` is in bits or in ms, of which a round takes one.
    pub fn of(self, value: f64) -> f64 {
        value / [1e3, 1.0, 1e6][self as usize]
    }

    pub fn plural(self) -> &'static str {
        ["seconds", "rounds", "megabits"][self as usize]
    }

    pub fn symbol(self) -> &'static str {
        ["s", "rounds", "Mbit"][self as usize]
    }

    /// The unit of a rate.
    pub fn inverse(self) -> &'static str {
        ["1/s", "1/round", "1/Mbit"][self as usize]
    }

    /// `per_second` counts a thousand rounds as a second.
    pub fn rate(self, per_second: f64) -> f64 {
        per_second / self.of(1e3)
    }

    /// The key that sets the horizon.
    pub fn horizon(self) -> &'static str {
        if self == Self::Rounds {
            "stop.rounds"
        } else {
            "stop.time"
        }
    }
}
