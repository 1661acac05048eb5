//! One row of `runs.csv`.

use super::statistics::fit_line;
use crate::plan::{GapKind, Setup};
use crate::simulate::{Outcome, Record};

/// Below this gap, rounding and the solver's own error flatten a curve.
const FIT_FLOOR: f64 = 1e-11;
/// A fit of the logarithm with at least this R² shows a trend.
const STEADY: f64 = 0.9;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    Reached,
    Missed,
    Diverged,
    #[default]
    Panicked,
}

impl Status {
    pub const ALL: [Self; 4] = [Self::Reached, Self::Missed, Self::Diverged, Self::Panicked];

    pub fn name(self) -> &'static str {
        ["reached", "missed", "diverged", "panicked"][self as usize]
    }
}

#[derive(Clone, Debug, Default)]
pub struct RunSummary {
    pub status: Status,
    /// The first sample from which the gap stays at or under the target.
    pub time_to_target: Option<f64>,
    /// The last time at which the gap is known to be above the target.
    pub above_until: f64,
    /// When the run ended.
    pub stopped: Option<f64>,
    /// Whether `stop.gap` or `stop.settled` ended it short of the target, which it might yet have
    /// reached.
    pub cut_short: bool,
    pub final_gap: Option<f64>,
    pub final_violation: Option<f64>,
    /// The last value of each of the setup's probes.
    pub final_probes: Vec<Option<f64>>,
    pub updates: u64,
    pub messages: u64,
    pub bits: u64,
    /// The bits sent by `time_to_target`, and by `above_until`.
    pub bits_to_target: Option<f64>,
    pub bits_above: f64,
    pub min_weight: Option<f64>,
    pub digest: Option<String>,
    /// r in gap ≈ C·exp(−r·t), per second, and the fit's R².
    pub rate: Option<(f64, f64)>,
}

impl RunSummary {
    pub fn of(setup: &Setup, outcome: &Outcome) -> Self {
        let Ok(record @ Record { gaps, .. }) = outcome else {
            return Self {
                above_until: setup.stop.time,
                final_probes: vec![None; setup.probes.len()],
                ..Self::default()
            };
        };
        let (last, stopped) = (gaps[gaps.len() - 1], setup.sample_time(gaps.len() - 1));
        let rate = rate(gaps, setup.stop.time / setup.samples as f64);
        let status = match last {
            _ if last <= setup.target => Status::Reached,
            _ if has_diverged(gaps, rate, setup.reference.gap_kind()) => Status::Diverged,
            _ => Status::Missed,
        };
        let stays_from = gaps
            .iter()
            .rposition(|&gap| gap > setup.target)
            .map_or(0, |above| above + 1);
        Self {
            status,
            time_to_target: (status == Status::Reached).then(|| setup.sample_time(stays_from)),
            // An action that is not finite never comes back.
            above_until: if last.is_finite() {
                setup.sample_time(stays_from.saturating_sub(1))
            } else {
                setup.stop.time
            },
            stopped: Some(stopped),
            cut_short: status != Status::Reached && last.is_finite() && gaps.len() <= setup.samples,
            final_gap: Some(last),
            final_violation: record.violations.last().copied(),
            final_probes: record
                .probes
                .iter()
                .map(|series| series.last().copied())
                .collect(),
            updates: record.updates(),
            messages: record.messages(),
            bits: record.bits_in(gaps.len()),
            bits_to_target: (status == Status::Reached)
                .then(|| record.bits_in(stays_from + 1) as f64),
            // One that has left the numbers counts as if it had gone on sending.
            bits_above: record.bits_in(stays_from.max(1)) as f64
                * if last.is_finite() {
                    1.0
                } else {
                    (setup.samples + 1) as f64 / gaps.len() as f64
                },
            min_weight: record.min_weight,
            digest: Some(record.digest_hex()),
            rate,
        }
    }
}

/// Whether a run ends far above its start, and is not on its way down.
fn has_diverged(gaps: &[f64], rate: Option<(f64, f64)>, kind: GapKind) -> bool {
    // Estimates start out wrong, which throws even a good start off. So a warm one is judged as a
    // cold one is.

    let (halfway, last) = (gaps[gaps.len() / 2], gaps[gaps.len() - 1]);
    let falling =
        last < 0.5 * halfway && rate.is_some_and(|(rate, fit)| rate > 0.0 && fit >= STEADY);
    !last.is_finite()
        || (last > 2.0 * gaps[0] && (kind == GapKind::Absolute || last >= 1.0) && !falling)
}

/// Fits the second half of the samples above the floor, which leaves out the initial transient.
fn rate(gaps: &[f64], spacing_ms: f64) -> Option<(f64, f64)> {
    let end = gaps
        .iter()
        .position(|&gap| gap <= FIT_FLOOR)
        .unwrap_or(gaps.len());
    let logs: Vec<f64> = gaps[end / 2..end]
        .iter()
        .map(|&gap| libm::log(gap))
        .collect();
    if logs.last() == Some(&f64::INFINITY) {
        return Some((f64::NEG_INFINITY, 0.0));
    }
    let (slope, r_squared) = (logs.len() >= 3).then(|| fit_line(&logs))?;
    Some((0.0 - slope * 1e3 / spacing_ms, r_squared))
}
