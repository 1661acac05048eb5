//! How asynchronous a cell's runs were: percentiles of message ages, update intervals and catch-up
//! counts.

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

/// The events of one measure in all of a cell's runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Events {
    pub count: u64,
    /// The value at each of [`PERCENTILES`].
    pub percentiles: [f64; 5],
}

/// An entry for each of [`MEASURES`]. It is `None` if the measure had no events.
pub type Asynchrony = [Option<Events>; 3];

/// A histogram for each of [`MEASURES`]. They count whole numbers, so values are in units of
/// [`Bins::UNIT`].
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

    /// The histograms of times count ticks, each of which lasts `tick_ms`.
    pub fn percentiles(&self, tick_ms: f64) -> Asynchrony {
        let [age, interval, catch_up] = &self.0;
        [
            events_in(age, tick_ms),
            events_in(interval, tick_ms),
            events_in(catch_up, 1.0),
        ]
    }
}

fn events_in(histogram: &Histogram<u64>, scale: f64) -> Option<Events> {
    if histogram.is_empty() {
        return None;
    }
    let percentiles = PERCENTILES.map(|(_, share)| {
        let units = histogram.lowest_equivalent(histogram.value_at_quantile(share));
        units as f64 * Bins::UNIT * scale
    });
    Some(Events {
        count: histogram.len(),
        percentiles,
    })
}
