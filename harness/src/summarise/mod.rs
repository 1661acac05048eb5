//! From records to frames of statistics. No run is ever left out of one: a run that misses the
//! target is censored where it stopped.

mod asynchrony;
mod claims;
mod curves;
mod frame;
mod race;
mod run;
mod runs;
mod statistics;
mod study;
pub mod tables;
mod times;
mod tuning;

pub use claims::{Doubt, Evidence, Judgement, Verdict};
pub use curves::{Band, Curves};
pub use frame::Columns;
pub use race::{Known, Race, Trial};
pub use run::Status;
pub use runs::{Runs, failure_counts, failures};
pub use statistics::{median_interval, quantile, sorted};
pub use study::{CellSummary, Origin, Outcomes, Study};
pub use times::Times;
pub use tuning::{Tuning, choose};

#[cfg(test)]
mod tests;
