//! What runs show of the time to target, when some of them never got there.

use super::runs::Crossing;
use super::{Bounds, median_interval, quantile, sorted};

/// The runs' times to the target, ascending.
///
/// A run that reached the target counts with the sample at which it did. Any other run counts in
/// two ways: at best it needed no more time than it had, and at worst it never arrives.
pub struct Times {
    least: Vec<f64>,
    most: Vec<f64>,
    /// Runs that a stopping rule ended short of the target.
    pub cut_short: usize,
}

impl Times {
    pub fn of(runs: &[Crossing]) -> Self {
        Self {
            least: sorted(runs.iter().map(|run| {
                if run.has_reached() {
                    run.between.most
                } else {
                    run.between.least
                }
            })),
            most: sorted(runs.iter().map(|run| run.between.most)),
            cut_short: runs.iter().filter(|run| run.cut_short).count(),
        }
    }

    /// The least and the most that a quantile can be.
    pub fn bounds(&self, share: f64) -> Bounds {
        Bounds {
            least: quantile(&self.least, share),
            most: quantile(&self.most, share),
        }
    }

    /// The quantile, if the runs determine it.
    pub fn quantile(&self, share: f64) -> Option<f64> {
        let Bounds { least, most } = self.bounds(share);
        (least == most).then_some(most)
    }

    /// The 95% interval of the median, unless it lies wholly beyond the horizon.
    pub fn interval(&self) -> Option<Bounds> {
        let at_best = median_interval(&self.least)?;
        let at_worst = median_interval(&self.most)?;
        let begins_within_horizon = at_worst.least.is_finite() || self.cut_short > 0;
        begins_within_horizon.then_some(Bounds {
            least: at_best.least,
            most: at_worst.most,
        })
    }

    /// The mean, which is infinite unless all runs reached the target.
    pub fn mean(&self) -> f64 {
        self.most.iter().sum::<f64>() / self.most.len() as f64
    }
}
