//! The most that an experiment may ask for. `docs/experiments.md` lists these.
//!
//! Each limit is far above what a study needs. It is there so that a slip of the pen, or a hostile
//! file, gives an error and does not exhaust the machine.

pub use asynag_algorithms::driver::MAX_PLAYERS as PLAYERS;

pub const EXPERIMENT_BYTES: u64 = 4 << 20;
pub const DATA_BYTES: u64 = 64 << 20;
/// Cells in a table that a sheet or a sparse matrix spans.
pub const TABLE: usize = 20_000_000;
pub const NESTING: usize = 32;
/// Values in an experiment file, counting each use of an anchor.
pub const VALUES: usize = 1_000_000;
/// Keys in one map.
pub const KEYS: usize = 1_000;
pub const LINKS: usize = 50_000_000;
pub const CELLS: usize = 1_000_000;
pub const RUNS_PER_CELL: usize = 1_000_000;
/// Runs in one experiment, tuning included.
pub const RUNS: usize = 10_000_000;
pub const SAMPLES: usize = 1_000_000;
/// Runs × samples in one cell.
pub const SAMPLES_PER_CELL: usize = 500_000_000;
/// Expected updates in one run: days of computing.
pub const UPDATES: f64 = 1e12;
