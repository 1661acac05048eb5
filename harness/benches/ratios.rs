//! The simulator's ratios that `docs/performance.md` reports.

#[path = "../tests/plain/mod.rs"]
mod plain;
mod race;

use std::hint::black_box;

use asynag::algorithms::numeric::simd;
use asynag::algorithms::random::{Distributions, Stream};
use asynag::algorithms::settings::{Kind, Node, Number, Place, json};
use asynag::bench::Bench;
use race::{race, updates};

/// One jitter and five delays for each update.
fn draws(_: u64) -> u64 {
    let (exponential, _) = Distributions(Number::Time)
        .read(&Node::from_json(
            &json!({"exponential": 5}),
            &Place::default(),
        ))
        .unwrap();
    let (mut stream, mut buffer) = (Stream::new(1, "bench", 0), [0.0; 6 * 40]);
    (0..2_500).for_each(|_| exponential.fill(&mut stream, black_box(&mut buffer)));
    100_000
}

/// The gradient step and the projection, at the equilibrium.
fn arithmetic(bench: &Bench) -> u64 {
    let (instance, _, equilibrium) = bench.problem();
    let (mean, mut x, mut scratch) = (instance.mean(equilibrium), equilibrium.to_vec(), [0.0; 20]);
    for _ in 0..5_000 {
        x.chunks_mut(20)
            .enumerate()
            .for_each(|(i, x)| instance.game().descend(i, x, 0.003, &mean, &mut scratch));
    }
    100_000
}

fn main() {
    let default = Bench::new("{}");
    let plain = plain::Plain::new(&default);
    let sweep = Bench::new("grid: {algorithm.step: {from: 0.001, to: 0.003, count: 8}}");
    let scalar = |run: u64| {
        simd::allow(false);
        let count = updates(default.simulate(run));
        simd::allow(true);
        count
    };
    let [one, baseline, swept, ..] = race(
        "update",
        101,
        [
            ("asynag, the default experiment", &|run| {
                updates(default.simulate(run))
            }),
            ("the plain simulator", &|run| {
                updates(vec![plain.run(run, 20_000.0, 400)])
            }),
            ("a sweep of 8 steps", &|run| updates(sweep.simulate(run))),
            ("without vector instructions", &scalar),
            ("the schedule alone", &|run| {
                updates(vec![default.schedule(run)])
            }),
            ("the random draws alone", &draws),
            ("the gradient and projection alone", &|_| {
                arithmetic(&default)
            }),
        ],
    );
    println!(
        "against the plain simulator: {:.2}×; a sweep against one cell: {:.2}×\n",
        baseline / one,
        one / swept
    );

    let large = Bench::new("{game: {players: 10000}, stop: {time: 1 s}, samples: 20}");
    let [small, large] = race(
        "message",
        5,
        [
            ("20 players", &|_| {
                (0..40).map(|run| default.simulate(run)[0].messages).sum()
            }),
            ("10,000 players", &|_| large.simulate(0)[0].messages),
        ],
    );
    println!("10,000 players against 20: {:.2}×\n", large / small);

    let [weighted, response, newton] =
        ["weighted", "response", "newton"].map(|name| Bench::new(&format!("algorithm: {name}")));
    race(
        "update",
        41,
        [
            ("aggressive", &|run| updates(default.simulate(run))),
            ("weighted", &|run| updates(weighted.simulate(run))),
            ("response", &|run| updates(response.simulate(run))),
            ("newton", &|run| updates(newton.simulate(run))),
        ],
    );
}
