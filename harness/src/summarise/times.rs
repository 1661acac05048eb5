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
