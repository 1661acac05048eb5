//! From the records of runs to their statistics.
//!
//! No run is ever left out of a statistic. A run that misses the target is censored: its time is
//! known only to be later than where the run stopped. So many results here are [`Bounds`] and not
//! single numbers.

mod asynchrony;
mod claims;
mod curves;
mod diagnosis;
mod frame;
mod race;
mod run;
mod runs;
mod statistics;
mod study;
mod symptom;
pub mod tables;
mod times;
mod tuning;

pub use claims::{Doubt, Evidence, Judgement, Part, Ratio, Verdict};
pub use curves::{Band, Curves};
pub use frame::Columns;
pub use race::{Known, Race, Trial};
pub use run::{RunSummary, Status};
pub use runs::{Runs, failure_counts, failures};
pub use statistics::{Bounds, median_interval, quantile, sorted};
pub use study::{CellSummary, Origin, Outcomes, Study};
pub use times::Times;
pub use tuning::{Tuning, choose};

#[cfg(test)]
mod tests;
pub use diagnosis::{Cause, Diagnosis, Onset, diagnose};
pub use symptom::Symptom;
