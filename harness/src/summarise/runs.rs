//! The frame with a row for each run, and the statistics of one of its groups.

use std::ops::Range;
use std::sync::Arc;

use polars::prelude::{DataFrame, PolarsResult};

use super::run::RunSummary;
use super::{Bounds, Columns, Status, Symptom, Times, quantile, sorted};

use crate::spec::Metric;

const MISSING: &str = "`Runs::frame` makes every column that is asked for";

/// The runs of one cell, or of one candidate in its tuning.
#[derive(Clone)]
pub struct Runs {
    frame: Arc<DataFrame>,
    rows: Range<usize>,
    /// What crossings and times are counted in.
    measure: Metric,
}

/// What a claim needs to know of a run.
#[derive(Clone, Copy)]
pub struct Crossing {
    /// When the gap crossed the target for good. `most` is infinite if the run was not seen to.
    pub between: Bounds,
    /// Whether a stopping rule ended the run short of the target.
    pub cut_short: bool,
}

impl Crossing {
    /// A tracking error needs no bounds. That of a run that panicked is infinite.
    fn exactly(value: Option<f64>) -> Self {
        let value = value.unwrap_or(f64::INFINITY);
        Self {
            between: Bounds {
                least: value,
                most: value,
            },
            cut_short: false,
        }
    }

    pub fn has_reached(&self) -> bool {
        self.between.most.is_finite()
    }
}

impl Runs {
    /// Each run comes with the number of its group, and a group's runs come together.
    pub fn frame(runs: &[(u64, RunSummary)]) -> PolarsResult<DataFrame> {
        let probes = runs.first().map_or(0, |(_, run)| run.final_probes.len());
        let mut columns = Columns::new(runs);
        for k in 0..probes {
            columns = columns.with(&Self::probe(k), |(_, run)| run.final_probes[k]);
            columns = columns.with(&Self::undefined_probe(k), |(_, run)| {
                run.undefined_probes[k]
            });
        }
        columns
            .with("group", |(group, _)| *group)
            .with("status", |(_, run)| run.status.name())
            .with("stalled", |(_, run)| {
                u64::from(run.symptom == Some(Symptom::Stalled))
            })
            .with("time_to_target_ms", |(_, run)| run.time_to_target)
            .with("rounds_to_target", |(_, run)| run.rounds_to_target)
            .with("above_until_ms", |(_, run)| run.above_until)
            .with("stopped_ms", |(_, run)| run.stopped)
            .with("cut_short", |(_, run)| u64::from(run.cut_short))
            .with("stopped_at_gap", |(_, run)| u64::from(run.stopped_at_gap))
            .with("is_unsteady", |(_, run)| {
                u64::from(run.left_target || run.symptom.is_some())
            })
            .with("final_gap", |(_, run)| run.final_gap)
            .with("tracking_error", |(_, run)| run.tracking_error)
            .with("is_tracking", |(_, run)| u64::from(run.is_tracking))
            .with("final_violation", |(_, run)| run.final_violation)
            .with("updates", |(_, run)| run.updates)
            .with("messages", |(_, run)| run.messages)
            .with("bits", |(_, run)| run.bits)
            .with("bits_to_target", |(_, run)| run.bits_to_target)
            .with("bits_above", |(_, run)| run.bits_above)
            .with("min_weight", |(_, run)| run.min_weight)
            .with("digest", |(_, run)| run.digest.as_deref())
            .with("rate_per_s", |(_, run)| {
                run.rate.map(|rate| rate.per_second)
            })
            .with("rate_r2", |(_, run)| run.rate.map(|rate| rate.r_squared))
            .frame()
    }

    /// The column with the last value of a probe.
    pub fn probe(index: usize) -> String {
        format!("probe {index}")
    }

    /// The column with the first sample at which a probe was undefined. Most runs have none.
    pub fn undefined_probe(index: usize) -> String {
        format!("probe {index} undefined")
    }

    /// The groups in order of appearance. Polars' lazy engine would give an order that varies with
    /// the threads.
    pub fn groups(frame: &Arc<DataFrame>) -> PolarsResult<Vec<Self>> {
        if frame.height() == 0 {
            return Ok(Vec::new());
        }
        let groups = frame.group_by_stable(["group"])?.into_groups();
        let rows = groups
            .iter()
            .map(|group| group.first() as usize..group.first() as usize + group.len());
        Ok(rows
            .map(|rows| Self {
                frame: frame.clone(),
                rows,
                measure: Metric::Time,
            })
            .collect())
    }

    /// The same runs, with their cost to the target counted in `measure`.
    pub fn by(&self, measure: Metric) -> Self {
        Self {
            measure,
            ..self.clone()
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Each run's entry in a column of the frame.
    pub fn floats(&self, name: &str) -> impl Iterator<Item = Option<f64>> + Clone {
        let column = self
            .frame
            .column(name)
            .and_then(|column| column.f64())
            .expect(MISSING);
        self.rows.clone().map(|row| column.get(row))
    }

    pub fn integers(&self, name: &str) -> impl Iterator<Item = u64> + Clone {
        let column = self
            .frame
            .column(name)
            .and_then(|column| column.u64())
            .expect(MISSING);
        self.rows.clone().filter_map(|row| column.get(row))
    }

    pub fn texts(&self, name: &str) -> impl Iterator<Item = Option<&str>> {
        let column = self
            .frame
            .column(name)
            .and_then(|column| column.str())
            .expect(MISSING);
        self.rows.clone().map(|row| column.get(row))
    }

    /// For each run, whether it has this status.
    fn have(&self, status: Status) -> impl Iterator<Item = bool> {
        self.texts("status")
            .map(move |name| name == Some(status.name()))
    }

    pub fn count(&self, status: Status) -> usize {
        self.have(status).filter(|&has| has).count()
    }

    pub fn crossings(&self) -> Vec<Crossing> {
        let [above, reached] = match self.measure {
            Metric::Time => ["above_until_ms", "time_to_target_ms"],
            Metric::Bits => ["bits_above", "bits_to_target"],
            Metric::TrackingError => {
                return self
                    .floats("tracking_error")
                    .map(Crossing::exactly)
                    .collect();
            }
        };
        let bounds =
            self.floats(above)
                .flatten()
                .zip(self.floats(reached))
                .map(|(above, reached)| Bounds {
                    least: above,
                    most: reached.unwrap_or(f64::INFINITY),
                });
        bounds
            .zip(self.integers("cut_short"))
            .map(|(between, cut)| Crossing {
                between,
                cut_short: cut > 0,
            })
            .collect()
    }

    /// The runs that missed the target because a stopping rule ended them.
    fn stopped_early(&self) -> usize {
        self.have(Status::Missed)
            .zip(self.integers("cut_short"))
            .filter(|&(missed, cut)| missed && cut > 0)
            .count()
    }

    /// The runs that count against a cell or a candidate. For a tracking error, no run needs to
    /// reach the target.
    pub fn failed(&self) -> usize {
        match self.measure {
            Metric::Time | Metric::Bits => self.len() - self.count(Status::Reached),
            Metric::TrackingError => self.count(Status::Diverged) + self.count(Status::Panicked),
        }
    }

    /// Whether the runs chase a moving game.
    pub fn is_tracking(&self) -> bool {
        self.integers("is_tracking").any(|flag| flag > 0)
    }

    pub fn times(&self) -> Times {
        Times::of(&self.crossings())
    }

    /// The final gaps, ascending.
    pub fn final_gaps(&self) -> Vec<f64> {
        sorted(
            self.floats("final_gap")
                .map(|gap| gap.unwrap_or(f64::INFINITY)),
        )
    }

    /// The values of the runs that have one, ascending.
    pub fn values(&self, name: &str) -> Vec<f64> {
        sorted(self.floats(name).flatten())
    }

    /// The median over the runs that have a value, if it is finite.
    pub fn median(&self, name: &str) -> Option<f64> {
        Some(quantile(&self.values(name), 0.5)).filter(|median| median.is_finite())
    }

    pub fn mean(&self, name: &str) -> f64 {
        self.integers(name).map(u128::from).sum::<u128>() as f64 / self.len() as f64
    }

    pub fn failures(&self) -> Option<String> {
        failures([self])
    }

    /// For each run, whether it has this symptom.
    fn show(&self, symptom: Symptom) -> Vec<bool> {
        match symptom {
            Symptom::Diverged => self.have(Status::Diverged).collect(),
            Symptom::Stalled => self.integers("stalled").map(|flag| flag > 0).collect(),
        }
    }

    pub fn count_with(&self, symptom: Symptom) -> usize {
        self.show(symptom)
            .into_iter()
            .filter(|&shows| shows)
            .count()
    }

    /// The runs that `stop.gap` ended.
    pub fn stopped_at_gap(&self) -> u64 {
        self.integers("stopped_at_gap").sum()
    }

    /// The runs that diverged, stalled, or left the target again.
    pub fn unsteady(&self) -> u64 {
        self.integers("is_unsteady").sum()
    }

    pub fn has_symptoms(&self) -> bool {
        self.count_with(Symptom::Diverged) + self.count_with(Symptom::Stalled) > 0
    }

    pub fn first_with(&self, symptom: Symptom) -> Option<usize> {
        self.show(symptom).into_iter().position(|shows| shows)
    }
}

/// The runs that failed in one way.
pub struct FailureCount {
    pub count: usize,
    pub word: &'static str,
    /// The word where there is little room.
    pub brief: &'static str,
}

/// Counts each way in which some run failed. A run that only tracks cannot fail by missing the
/// target.
pub fn failure_counts<'a>(groups: impl IntoIterator<Item = &'a Runs>) -> Vec<FailureCount> {
    let mut diverged = 0;
    let mut missed = 0;
    let mut early = 0;
    let mut panicked = 0;
    for runs in groups {
        diverged += runs.count(Status::Diverged);
        if !runs.is_tracking() && runs.measure != Metric::TrackingError {
            missed += runs.count(Status::Missed);
            early += runs.stopped_early();
        }
        panicked += runs.count(Status::Panicked);
    }
    [
        (diverged, "diverged", "div."),
        (missed - early, "missed", "missed"),
        (early, "stopped early", "stopped"),
        (panicked, "panicked", "panicked"),
    ]
    .into_iter()
    .map(|(count, word, brief)| FailureCount { count, word, brief })
    .filter(|failure| failure.count > 0)
    .collect()
}

/// The runs that did not reach the target, in words: `3 of 50 diverged, 2 missed`.
pub fn failures<'a>(groups: impl IntoIterator<Item = &'a Runs> + Clone) -> Option<String> {
    let all: usize = groups.clone().into_iter().map(Runs::len).sum();
    let mut parts = Vec::new();
    for FailureCount { count, word, .. } in failure_counts(groups) {
        parts.push(if parts.is_empty() {
            format!("{count} of {all} {word}")
        } else {
            format!("{count} {word}")
        });
    }
    (!parts.is_empty()).then(|| parts.join(", "))
}
