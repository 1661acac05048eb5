//! Who can talk to whom: the `graph`, the `changes` of its links over time, and the `weights` by
//! which a variant mixes.

pub mod changes;
pub mod graph;
pub mod weights;
