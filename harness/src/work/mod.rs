//! Divides runs among threads and machines, and simulates those that the store lacks.

mod batches;
mod compute;
mod doubts;
mod elsewhere;
mod footprint;
mod job;
mod plug_ins;
mod progress;
mod queue;
mod rehearsal;
mod shard;
mod witness;

pub use compute::{RunCounts, Workers};
pub use elsewhere::Worker;
pub use footprint::Footprint;
pub use job::Job;
pub use plug_ins::{rehearse, why_unstorable};
pub use progress::{Terminal, Watcher};
pub use shard::{Shard, Stage};
