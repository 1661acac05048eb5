//! Seeded experiments on distributed Nash-equilibrium seeking in networked aggregative games.
//!
//! Load an [`Experiment`], and run it to [`Results`], whose tables are polars frames:
//!
//! ```
//! use asynag::{Experiment, Results};
//!
//! let yaml = "{runs: 6, game: {players: 5}, grid: {algorithm: [aggressive, response]}}";
//! let experiment = Experiment::from_yaml("study", yaml, &["target=1e-3"], &Default::default())?;
//! let results = experiment.run()?;
//! let times = results.summary().column("median_time_to_target_ms")?.f64()?;
//! assert!(times.get(1) < times.get(0));
//!
//! let folder = tempfile::tempdir()?;
//! results.save(folder.path().join("results"), folder.path().join("figures"))?;
//! assert_eq!(Results::open(folder.path().join("results/study"))?.runs().height(), 12);
//!
//! let equilibrium = experiment.cell(0)?.equilibrium().x.clone();
//! let mut last = Vec::new();
//! experiment.cell(1)?.step_through(0, |update| {
//!     if update.player == 0 {
//!         last = update.x;
//!     }
//!     Ok(())
//! })?;
//! assert!((last[0] - equilibrium[0]).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A program of your own gets the whole command line from [`main`], with whatever it registers.

mod api;
mod audit;
#[doc(hidden)]
pub mod bench;
mod cite;
mod cli;
mod cluster;
pub mod conformance;
mod error;
mod figure;
mod folder;
#[doc(hidden)]
pub mod host;
mod input;
mod limits;
mod panics;
mod pipeline;
mod plan;
mod report;
mod schedule;
mod simulate;
mod spec;
mod store;
mod summarise;
mod system;
mod verify;
mod work;

pub use crate::system::memory::Allocator;
pub use api::{Cell, Experiment, Results};
pub use asynag_algorithms as algorithms;
pub use asynag_algorithms::prelude;
pub use cite::cite;
pub use cli::main;
pub use error::{Error, Result};
pub use polars;
pub use simulate::Update;
pub use verify::{Verification, VerifyOptions, verify, verify_with};

/// The same cases on every machine and in every run. `FUZZ_CASES` asks for more.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let cases = std::env::var("FUZZ_CASES")
        .ok()
        .and_then(|cases| cases.parse().ok())
        .unwrap_or(cases);
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}

/// The first setup of an experiment.
#[cfg(test)]
fn setup(yaml: &str) -> std::sync::Arc<plan::Setup> {
    plan::Plan::from_yaml(yaml, &Default::default())
        .unwrap()
        .cells[0]
        .candidates[0]
        .setup
        .clone()
}
