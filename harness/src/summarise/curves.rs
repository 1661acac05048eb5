//! A cell's runs, summarised at each sample. A run that stopped early keeps its last value.

use std::ops::Range;

use super::{quantile, sorted};
use crate::error::Result;
use crate::plan::Setup;
use crate::simulate::{Outcome, Traffic};

/// The most values of one series that are held at a time, which is 320 MB. A larger cell is read
/// again for each window of samples.
const WINDOW: usize = 40_000_000;

/// The statistics of a cell's runs at one sample.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    pub median: f64,
    pub mean: f64,
    pub p10: f64,
    pub p90: f64,
}

#[derive(Default)]
pub struct Curves {
    pub time: Vec<f64>,
    pub gap: Vec<Band>,
    /// Empty without push-sum.
    pub weight: Vec<Band>,
    /// Empty without shared constraints.
    pub violation: Vec<Band>,
    /// One for each of the setup's probes.
    pub probes: Vec<Vec<Band>>,
    /// The mean number of updates so far. Messages and bits are counted likewise.
    pub updates: Vec<f64>,
    pub messages: Vec<f64>,
    pub bits: Vec<f64>,
}

/// What all runs of a cell show in a window of samples. Each series is listed by run, and then by
/// sample.
pub(super) struct Window {
    samples: Range<usize>,
    gaps: Vec<Vec<f64>>,
    weights: Vec<Vec<f32>>,
    violations: Vec<Vec<f64>>,
    probes: Vec<Vec<Vec<f64>>>,
    /// One for each sample.
    intervals: Vec<Interval>,
}

/// The time from one sample to the next.
#[derive(Clone, Copy, Default)]
struct Interval {
    /// The number of runs that got this far.
    runs: u64,
    /// Summed over those runs.
    traffic: Traffic,
}

/// The part of a series in a window, or its last value if it ended before.
fn within<T: Copy>(series: &[T], window: &Range<usize>) -> Option<Vec<T>> {
    let last = series.len().checked_sub(1)?;
    Some(series[window.start.min(last)..window.end.min(series.len())].to_vec())
}

impl Window {
    pub fn first(setup: &Setup) -> Self {
        Self::new(0..(WINDOW / setup.runs).min(setup.samples + 1))
    }

    pub fn new(samples: Range<usize>) -> Self {
        Self {
            intervals: vec![Interval::default(); samples.len()],
            samples,
            gaps: Vec::new(),
            weights: Vec::new(),
            violations: Vec::new(),
            probes: Vec::new(),
        }
    }

    pub fn add(&mut self, outcome: &Outcome) {
        // A run that panicked has an infinite gap throughout.
        let Ok(record) = outcome else {
            return self.gaps.push(vec![f64::INFINITY]);
        };
        let traffic = record.traffic.iter().skip(self.samples.start);
        for (interval, &own) in self.intervals.iter_mut().zip(traffic) {
            interval.runs += 1;
            interval.traffic.add(own);
        }
        self.gaps.extend(within(&record.gaps, &self.samples));
        self.weights.extend(within(&record.weights, &self.samples));
        self.violations
            .extend(within(&record.violations, &self.samples));
        self.probes.resize(record.probes.len(), Vec::new());
        for (all, own) in self.probes.iter_mut().zip(&record.probes) {
            all.extend(within(own, &self.samples));
        }
    }

    /// The whole curves, given that this first window has seen every run.
    pub fn into_curves(
        mut self,
        setup: &Setup,
        outcome: impl Fn(u64) -> Result<Outcome>,
    ) -> Result<Curves> {
        let mut curves = Curves {
            time: (0..=setup.samples)
                .map(|sample| setup.sample_ms(sample))
                .collect(),
            probes: vec![Vec::new(); setup.probes.len()],
            ..Curves::default()
        };
        loop {
            self.append_to(&mut curves);
            let next = self.samples.end;
            if next > setup.samples {
                return Ok(curves);
            }
            let end = (next + self.samples.len()).min(setup.samples + 1);
            self = Self::new(next..end);
            for run in 0..setup.runs as u64 {
                self.add(&outcome(run)?);
            }
        }
    }

    fn append_to(&self, curves: &mut Curves) {
        let length = self.samples.len();
        curves.gap.extend(bands(&self.gaps, length));
        curves.weight.extend(bands(&self.weights, length));
        curves.violation.extend(bands(&self.violations, length));
        for (all, runs) in curves.probes.iter_mut().zip(&self.probes) {
            all.extend(bands(runs, length));
        }
        // Each interval adds the mean over the runs still going, so that early stops do not bend
        // the axis.
        for Interval { runs, traffic } in &self.intervals {
            let runs = (*runs).max(1) as f64;
            accumulate(&mut curves.updates, traffic.updates as f64 / runs);
            accumulate(&mut curves.messages, traffic.messages as f64 / runs);
            accumulate(&mut curves.bits, traffic.bits as f64 / runs);
        }
    }
}

/// Appends the next entry of a running sum.
fn accumulate(sums: &mut Vec<f64>, more: f64) {
    sums.push(sums.last().unwrap_or(&0.0) + more);
}

/// A band for each of `length` samples, or none if no run has this series.
fn bands<T: Copy + Into<f64>>(runs: &[Vec<T>], length: usize) -> impl Iterator<Item = Band> {
    let length = if runs.is_empty() { 0 } else { length };
    (0..length).map(|sample| {
        let values = sorted(runs.iter().map(|run| run[sample.min(run.len() - 1)].into()));
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        Band {
            median: quantile(&values, 0.5),
            mean,
            p10: quantile(&values, 0.1),
            p90: quantile(&values, 0.9),
        }
    })
}
