//! What an experiment file says.

mod claims;
mod experiment;
mod grid;
pub mod layers;
mod measure;
mod network;
mod overrides;
mod paths;
mod plot;
mod schema;
mod settings;
mod time_base;
mod timing;
mod tune;
mod values;

pub use claims::{Claim, Expectation, Selector};
pub use experiment::{Experiment, Inapplicable};
pub use grid::{Axis, AxisValue, CASE};
pub use measure::Measure;
pub use network::{Network, Source, Topology};
pub use paths::{is_within, lookup, same_path};
pub use plot::{Line, Plot, PlotKind, Quantity, Size};
pub use schema::{WholeKeys, schema};
pub use settings::{Settings, Settled, Stop};
pub use time_base::{TimeBase, Unit};
pub use timing::{Loss, Pace, Timing, Wake};
pub use tune::Tune;
