//! Percentiles of what a cell's schedules did.

use hdrhistogram::Histogram;

use crate::error::{Error, Result};
use crate::schedule::Bins;
use crate::simulate::Record;

pub const MEASURES: [&str; 3] = ["message_age_ms", "update_interval_ms", "catch_up_count"];
pub const PERCENTILES: [(&str, f64); 5] = [
    ("p50", 0.5),
    ("p90", 0.9),
    ("p99", 0.99),
    ("p999", 0.999),
    ("max", 1.0),
];

/// For each measure that had events, their number and percentiles.
pub type Asynchrony = [Option<(u64, [f64; 5])>; 3];

pub struct Histograms([Histogram<u64>; 3]);

fn failed(error: impl std::fmt::Display) -> Error {
    Error::Failed(format!("cannot build a histogram: {error}"))
}

impl Histograms {
    pub fn new() -> Result<Self> {
        // Two digits resolve every one of the schedule's bins.
        let empty = Histogram::new(2).map_err(failed)?;
        Ok(Self([empty.clone(), empty.clone(), empty]))
    }

    pub fn add(&mut self, record: &Record) -> Result<()> {
        for (histogram, bins) in
            self.0
                .iter_mut()
                .zip([&record.age, &record.interval, &record.catch_up])
        {
            // From the top, so that the histogram grows once.
            for &(bin, count) in bins.iter().rev() {
                histogram
                    .record_n((Bins::value(bin) / Bins::UNIT) as u64, count)
                    .map_err(failed)?;
            }
        }
        Ok(())
    }

    pub fn percentiles(&self) -> Asynchrony {
        self.0.each_ref().map(|histogram| {
            let at = |(_, share): (&str, f64)| {
                histogram.lowest_equivalent(histogram.value_at_quantile(share)) as f64 * Bins::UNIT
            };
            (!histogram.is_empty()).then(|| (histogram.len(), PERCENTILES.map(at)))
        })
    }
}
