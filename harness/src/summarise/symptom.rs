//! How a run fails, as far as its gaps show it.

use super::{Status, quantile, sorted};
use crate::plan::Setup;
use crate::simulate::Record;

/// With fewer updates for each player than these, a run is too short to say that it has stalled.
const FEWEST_UPDATES: u64 = 100;
const FEWEST_SAMPLES: usize = 16;
/// A run has stalled if its last quarter gains less than this share of what an average quarter did.
const STALLED_SHARE: f64 = 0.02;
/// Noise may hide the trend. A gain under this many times the scatter is then none.
const SCATTERS: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symptom {
    Diverged,
    /// The gap is above the target, and has stopped falling.
    Stalled,
}

impl Symptom {
    /// `None` if the run reached the target, or is still on its way.
    pub fn of(status: Status, record: &Record, setup: &Setup) -> Option<Self> {
        let players = setup.graph.players();
        match status {
            Status::Diverged => Some(Self::Diverged),
            _ if !setup.gap_should_vanish() => None,
            Status::Missed
                if record.updates() >= FEWEST_UPDATES * players as u64
                    && has_stalled(&record.gaps) =>
            {
                Some(Self::Stalled)
            }
            _ => None,
        }
    }
}

/// Gains are falls of ln gap. The median of a quarter stands for it.
fn has_stalled(gaps: &[f64]) -> bool {
    if gaps.len() < FEWEST_SAMPLES {
        return false;
    }
    let quarter = gaps.len() / 4;
    let logs = |gaps: &[f64]| sorted(gaps.iter().map(|&gap| libm::log(gap)));
    let last = logs(&gaps[gaps.len() - quarter..]);
    let before = logs(&gaps[gaps.len() - 2 * quarter..][..quarter]);
    let late_gain = quantile(&before, 0.5) - quantile(&last, 0.5);
    let whole_gain = libm::log(gaps[0]) - quantile(&last, 0.5);
    let scatter = quantile(&last, 0.9) - quantile(&last, 0.1);
    late_gain <= (STALLED_SHARE * whole_gain / 4.0).max(SCATTERS * scatter)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_floor_is_a_stall_but_slow_progress_is_not() {
        let stalls = |gap: fn(f64) -> f64| {
            has_stalled(&(0..400).map(|k| gap(f64::from(k))).collect::<Vec<_>>())
        };
        assert!(stalls(|t| 1e-3 + libm::exp(-0.1 * t)));
        assert!(stalls(|t| 1e-3 * (2.0 + libm::sin(t)) + libm::exp(-0.1 * t)));
        assert!(stalls(|_| 1.0));
        assert!(!stalls(|t| libm::exp(-1e-6 * t)));
        assert!(!stalls(|t| 1.0 / (1.0 + t)));
        assert!(!stalls(|t| libm::exp(-0.02 * t) * (2.0 + libm::sin(t))));
    }
}
