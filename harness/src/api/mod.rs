//! The library's interface. The command line is its first client.

mod axes;
mod experiment;
mod results;

pub use axes::NumericAxes;
pub(crate) use experiment::Needed;
pub use experiment::{Cell, Experiment};
pub use results::Results;
