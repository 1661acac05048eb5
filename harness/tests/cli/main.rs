//! The real binary, used as a researcher would use it.

mod advice;
mod bad_input;
mod bandwidth;
mod changing;
mod cite;
mod commands;
mod compression;
mod continuous;
mod documents;
mod equilibria;
mod figures;
mod folders;
mod forgeries;
mod gallery;
mod games;
#[allow(dead_code, reason = "the tests of the solver use the rest")]
#[path = "../../../algorithms/tests/suite/generator.rs"]
mod generator;
mod gossip;
mod grids;
mod labels;
mod measures;
mod messages;
mod moving;
#[cfg(feature = "mpi")]
mod mpi;
mod names;
mod networks;
mod newton;
mod nodes;
mod noise;
mod numbers;
#[path = "../plain/mod.rs"]
mod plain;
mod race;
mod repeatable;
mod rounds;
mod scopes;
mod shards;
mod stop_gap;
mod study;
#[cfg(unix)]
mod survival;
mod table_labels;
mod tables;
mod verdicts;
mod verify;
mod weights;

/// The same cases on every machine and in every run. `FUZZ_CASES` asks for more.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let cases = std::env::var("FUZZ_CASES").map_or(cases, |cases| cases.parse().unwrap());
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
