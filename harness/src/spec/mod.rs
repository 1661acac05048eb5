//! What an experiment file says, as typed values.
//!
//! The file's own settings are the base. Each axis of the `grid` varies some of them, and a cell is
//! one combination of the axes' values. This stage reads each section apart. The next one, `plan`,
//! multiplies the grid out and checks each cell as a whole.

mod bandwidth;
mod claims;
mod columns;
mod experiment;
mod grid;
pub mod layers;
mod measures;
mod metric;
mod network;
mod overrides;
mod paths;
mod plot;
mod saved;
mod schema;
mod settings;
mod time_base;
mod timing;
mod tune;
mod values;
mod weights;

pub use claims::{Claim, Expectation, Selector, WantedLabel};
pub use columns::Holds;
pub use experiment::{Experiment, Inapplicable, Solver};
pub use grid::{Assignment, Axis, AxisValue, CASE};
pub use measures::Measures;
pub use metric::Metric;
pub use network::{Network, Source, Topology};
pub use paths::{is_within, lookup, same_path};
pub use plot::{AxisStyle, Line, Plot, PlotKind, Quantity, Size};
pub use saved::{SAVED_STEM, Saved};
pub use schema::{WholeKeys, schema};
pub use settings::{Settings, Settled, Stop};
pub use time_base::{TimeBase, Unit};
pub use timing::{Loss, Pace, Pause, Timing, Wake};
pub use tune::{Tune, TunedPath};
pub use weights::WeightRule;
