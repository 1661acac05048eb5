//! Tests against mathematics, published numbers and independent implementations.

mod baselines;
mod costs;
mod equilibrium;
mod formulas;
mod general;
mod generated;
mod generator;
mod indices;
mod oracle;
mod projections;
mod random;
mod responses;
mod sets;
mod slopes;
mod solver;
mod time;
mod updates;

use asynag_algorithms::settings::{Json, Node, Place, Problem};
use asynag_algorithms::{Instance, Registry};

fn node(json: &Json) -> Node {
    Node::from_json(json, &Place::new("test", 0))
}

fn try_game(json: Json, seed: u64) -> Result<Instance, Problem> {
    Registry::default()
        .read_game(&node(&json), seed, None)
        .map(|(instance, _)| instance)
}

fn game(json: Json) -> Instance {
    try_game(json, 1).unwrap()
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    let distance = asynag_algorithms::numeric::distance(found, expected);
    assert!(
        distance <= tolerance,
        "{found:?} is {distance:e} from {expected:?}"
    );
}

/// The same cases on every machine and in every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
