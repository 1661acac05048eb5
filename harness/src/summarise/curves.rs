//! A cell's runs, summarised at each sample. A run that stopped early keeps its last value.

use std::ops::Range;

use super::{quantile, sorted};
use crate::error::Result;
use crate::plan::Setup;
use crate::simulate::Outcome;

/// The values of one series that are held at a time. A larger cell is read again for each window of
/// samples.
const WINDOW: usize = 40_000_000;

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
    /// The mean number so far, among the runs.
    pub updates: Vec<f64>,
    pub messages: Vec<f64>,
    pub bits: Vec<f64>,
}

/// What all runs of a cell show in a window of samples.
pub(super) struct Window {
    samples: Range<usize>,
    gaps: Vec<Vec<f64>>,
    weights: Vec<Vec<f32>>,
    violations: Vec<Vec<f64>>,
    probes: Vec<Vec<Vec<f64>>>,
    /// For each sample, the updates, messages and bits since the one before, and the runs that got
    /// that far.
    counts: Vec<[u64; 4]>,
}

/// The part of a series in a window, or its last value if it ended before.
fn within<T: Copy>(series: &[T], window: &Range<usize>) -> Option<Vec<T>> {
    Some(
        series[window.start.min(series.len().checked_sub(1)?)..window.end.min(series.len())]
            .to_vec(),
    )
}

impl Window {
    pub fn first(setup: &Setup) -> Self {
        Self::new(0..(WINDOW / setup.runs).min(setup.samples + 1))
    }

    pub fn new(samples: Range<usize>) -> Self {
        Self {
            counts: vec![[0; 4]; samples.len()],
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
        for (sums, [updates, messages, bits]) in self
            .counts
            .iter_mut()
            .zip(record.counts.iter().skip(self.samples.start))
        {
            *sums = [
                sums[0] + updates,
                sums[1] + messages,
                sums[2].saturating_add(*bits),
                sums[3] + 1,
            ];
        }
        self.gaps.extend(within(&record.gaps, &self.samples));
        self.weights.extend(within(&record.weights, &self.samples));
        self.violations
            .extend(within(&record.violations, &self.samples));
        self.probes.resize(record.probes.len(), Vec::new());
        self.probes
            .iter_mut()
            .zip(&record.probes)
            .for_each(|(all, own)| all.extend(within(own, &self.samples)));
    }

    /// The whole curves, given that this first window has seen every run.
    pub fn into_curves(
        mut self,
        setup: &Setup,
        outcome: impl Fn(u64) -> Result<Outcome>,
    ) -> Result<Curves> {
        let mut curves = Curves {
            time: (0..=setup.samples)
                .map(|sample| setup.sample_time(sample))
                .collect(),
            ..Curves::default()
        };
        loop {
            let (length, end) = (self.samples.len(), self.samples.end);
            curves.gap.extend(bands(&self.gaps, length));
            curves.weight.extend(bands(&self.weights, length));
            curves.violation.extend(bands(&self.violations, length));
            curves.probes.resize(setup.probes.len(), Vec::new());
            curves
                .probes
                .iter_mut()
                .zip(&self.probes)
                .for_each(|(all, runs)| all.extend(bands(runs, length)));
            // Each interval adds the mean over the runs still going, so that early stops do not
            // bend the axis.
            for (field, totals) in [&mut curves.updates, &mut curves.messages, &mut curves.bits]
                .into_iter()
                .enumerate()
            {
                for sums in &self.counts {
                    totals.push(
                        totals.last().unwrap_or(&0.0) + sums[field] as f64 / sums[3].max(1) as f64,
                    );
                }
            }
            if end > setup.samples {
                return Ok(curves);
            }
            self = Self::new(end..(end + length).min(setup.samples + 1));
            (0..setup.runs as u64)
                .try_for_each(|run| outcome(run).map(|outcome| self.add(&outcome)))?;
        }
    }
}

fn bands<T: Copy + Into<f64>>(runs: &[Vec<T>], length: usize) -> impl Iterator<Item = Band> {
    (0..if runs.is_empty() { 0 } else { length }).map(|sample| {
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
