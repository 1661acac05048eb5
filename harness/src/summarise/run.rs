//! What one run came to: a row of `runs.csv`.

use super::Symptom;
use super::statistics::fit_line;
use crate::plan::{GapKind, Goal, Setup};
use crate::simulate::{Outcome, Record};

/// Below this gap, rounding and the solver's own error flatten a curve.
const FIT_FLOOR: f64 = 1e-11;
/// A fit of the logarithm with at least this R² shows a trend.
const STEADY: f64 = 0.9;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    /// The last gap is at or under the target.
    Reached,
    /// The last gap is above the target, but the run has not diverged.
    Missed,
    /// See [`has_diverged`].
    Diverged,
    #[default]
    Panicked,
}

impl Status {
    pub const ALL: [Self; 4] = [Self::Reached, Self::Missed, Self::Diverged, Self::Panicked];

    pub fn name(self) -> &'static str {
        match self {
            Self::Reached => "reached",
            Self::Missed => "missed",
            Self::Diverged => "diverged",
            Self::Panicked => "panicked",
        }
    }
}

/// The fit of gap ≈ C·exp(−r·t).
#[derive(Clone, Copy, Debug)]
pub struct Rate {
    /// r, which is negative for a gap that grows.
    pub per_second: f64,
    pub r_squared: f64,
}

#[derive(Clone, Debug, Default)]
pub struct RunSummary {
    pub status: Status,
    pub symptom: Option<Symptom>,
    /// The first sample from which the gap stays at or under the target.
    pub time_to_target: Option<f64>,
    /// The same in rounds, if the timing has them.
    pub rounds_to_target: Option<f64>,
    /// The last time at which the gap is known to be above the target.
    pub above_until: f64,
    /// When the run ended.
    pub stopped: Option<f64>,
    /// Whether `stop.gap` or `stop.settled` ended it short of the target, which it might yet have
    /// reached.
    pub cut_short: bool,
    /// Whether `stop.gap` ended it, so that nobody saw what its gap would do next.
    pub stopped_at_gap: bool,
    /// See [`has_left`].
    pub left_target: bool,
    pub final_gap: Option<f64>,
    /// The mean gap over the second half of the horizon.
    pub tracking_error: Option<f64>,
    /// Whether it chases a moving game, so that missing the target is no failure.
    pub is_tracking: bool,
    pub final_violation: Option<f64>,
    /// The last value of each of the setup's probes.
    pub final_probes: Vec<Option<f64>>,
    /// The first sample at which each probe was undefined.
    pub undefined_probes: Vec<Option<u64>>,
    pub updates: u64,
    pub messages: u64,
    pub bits: u64,
    /// The bits sent by `time_to_target`.
    pub bits_to_target: Option<f64>,
    /// The bits sent by `above_until`.
    pub bits_above: f64,
    pub min_weight: Option<f64>,
    pub digest: Option<String>,
    pub rate: Option<Rate>,
}

fn first_undefined(series: &[f64]) -> Option<u64> {
    let sample = series.iter().position(|value| value.is_nan())?;
    Some(sample as u64)
}

impl RunSummary {
    pub fn of(setup: &Setup, outcome: &Outcome) -> Self {
        let Ok(record @ Record { gaps, .. }) = outcome else {
            return Self {
                above_until: setup.sample_ms(setup.samples),
                final_probes: vec![None; setup.probes.len()],
                undefined_probes: vec![None; setup.probes.len()],
                ..Self::default()
            };
        };
        let horizon = setup.sample_ms(setup.samples);
        let last = gaps[gaps.len() - 1];
        let stopped = setup.sample_ms(gaps.len() - 1);
        let rate = rate(gaps, horizon / setup.samples as f64);
        let is_tracking = setup.goal == Goal::Track;
        let status = if last <= setup.target {
            Status::Reached
        } else if has_diverged(gaps, rate, setup) {
            Status::Diverged
        } else {
            Status::Missed
        };
        // The first sample from which the gap stays at or under the target.
        let stays_from = gaps
            .iter()
            .rposition(|&gap| gap > setup.target)
            .map_or(0, |above| above + 1);

        let mut above_until = setup.sample_ms(stays_from.saturating_sub(1));
        let mut bits_above = record.bits_in(stays_from.max(1)) as f64;
        // An action that is not finite never comes back. The run counts as if it had gone on
        // sending to the horizon.
        if !last.is_finite() {
            above_until = horizon;
            bits_above *= (setup.samples + 1) as f64 / gaps.len() as f64;
        }
        Self {
            status,
            symptom: Symptom::of(status, record, setup),
            time_to_target: (status == Status::Reached).then(|| setup.sample_ms(stays_from)),
            rounds_to_target: (status == Status::Reached && setup.timing.time_base.has_rounds())
                .then(|| setup.sample_time(stays_from)),
            above_until,
            stopped: Some(stopped),
            cut_short: status != Status::Reached && last.is_finite() && gaps.len() <= setup.samples,
            stopped_at_gap: gaps.len() <= setup.samples
                && setup.stop.gap.is_some_and(|small| last <= small),
            left_target: has_left(gaps, setup.target),
            final_gap: Some(last),
            tracking_error: Some(tracking_error(gaps, setup.samples)),
            is_tracking,
            final_violation: record.violations.last().copied(),
            final_probes: record
                .probes
                .iter()
                .map(|series| series.last().copied())
                .collect(),
            undefined_probes: record
                .probes
                .iter()
                .map(|series| first_undefined(series))
                .collect(),
            updates: record.updates(),
            messages: record.messages(),
            bits: record.bits_in(gaps.len()),
            bits_to_target: (status == Status::Reached)
                .then(|| record.bits_in(stays_from + 1) as f64),
            bits_above,
            min_weight: record.min_weight,
            digest: Some(record.digest_hex()),
            rate: rate.filter(|_| !is_tracking),
        }
    }
}

/// Whether a run was at the target, and later far above it or above it at the end. A sound run often
/// ripples across the target on its way down, and that does not count.
fn has_left(gaps: &[f64], target: f64) -> bool {
    const RIPPLE: f64 = 2.0;
    let Some(first) = gaps.iter().position(|&gap| gap <= target) else {
        return false;
    };
    gaps[gaps.len() - 1] > target || gaps[first..].iter().any(|&gap| gap > RIPPLE * target)
}

/// The mean of the samples after the middle one. A run that stopped early keeps its last gap.
fn tracking_error(gaps: &[f64], samples: usize) -> f64 {
    let second_half = samples / 2 + 1..samples + 1;
    let count = second_half.len() as f64;
    second_half
        .map(|sample| gaps[sample.min(gaps.len() - 1)])
        .sum::<f64>()
        / count
}

/// How far the gap can rise in a sound run: by the game's own motion, or because it is a measure that
/// does not vanish.
fn allowance_for_rise(setup: &Setup, first_gap: f64) -> f64 {
    /// Where the gap is no distance, only a growth by this factor shows that a run has blown up.
    const BEYOND_DOUBT: f64 = 1e6;
    match setup.reference.moving() {
        _ if setup.gap_should_vanish() => 0.0,
        Some(moving) if setup.gap.is_none() => moving.sweep,
        _ => BEYOND_DOUBT * first_gap.max(1.0),
    }
}

/// Whether a run ends far above its start, and is not on its way down.
fn has_diverged(gaps: &[f64], rate: Option<Rate>, setup: &Setup) -> bool {
    let halfway = gaps[gaps.len() / 2];
    let last = gaps[gaps.len() - 1];
    // The first estimates are wrong, so a run that starts near x* moves away at first. A gap that
    // has doubled is therefore not enough. A relative gap must also be at least 1.
    let has_doubled = last > 2.0 * (gaps[0] + allowance_for_rise(setup, gaps[0]));
    let is_large = setup.gap_kind() != GapKind::Relative || last >= 1.0;
    let has_falling_trend =
        rate.is_some_and(|rate| rate.per_second > 0.0 && rate.r_squared >= STEADY);
    let is_falling = last < 0.5 * halfway && has_falling_trend;
    !last.is_finite() || (has_doubled && is_large && !is_falling)
}

/// Fits a line to ln gap. Only the second half of the samples above the floor count, which leaves
/// out the initial transient.
fn rate(gaps: &[f64], spacing_ms: f64) -> Option<Rate> {
    let end = gaps
        .iter()
        .position(|&gap| gap <= FIT_FLOOR)
        .unwrap_or(gaps.len());
    let logs: Vec<f64> = gaps[end / 2..end]
        .iter()
        .map(|&gap| libm::log(gap))
        .collect();
    if logs.last() == Some(&f64::INFINITY) {
        return Some(Rate {
            per_second: f64::NEG_INFINITY,
            r_squared: 0.0,
        });
    }
    // Any two points lie on a line.
    if logs.len() < 3 {
        return None;
    }
    let fit = fit_line(&logs);
    // Subtracting from 0 gives a flat curve the rate 0, where negating would give −0.
    Some(Rate {
        per_second: 0.0 - fit.slope * 1e3 / spacing_ms,
        r_squared: fit.r_squared,
    })
}
