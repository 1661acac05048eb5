//! The ratios that `docs/performance.md` reports. The contestants take turns, so that drift in the
//! machine's speed hits all alike, and each figure is the median of its rounds.

#[path = "../tests/plain/mod.rs"]
mod plain;

use std::hint::black_box;
use std::time::Instant;

use asynag::algorithms::numeric::simd;
use asynag::algorithms::random::{Distributions, Stream};
use asynag::algorithms::settings::{Kind, Node, Number, Place, json};
use asynag::bench::{Bench, Measured};

/// A name, and work that takes a run's number and returns how many units it did.
type Contestant<'a> = (&'a str, &'a dyn Fn(u64) -> u64);

/// Prints and returns the nanoseconds that each takes for a unit.
fn race<const N: usize>(unit: &str, rounds: usize, contestants: [Contestant; N]) -> [f64; N] {
    let mut times = [(); N].map(|()| Vec::new());
    for round in 0..rounds {
        for ((_, work), times) in contestants.iter().zip(&mut times) {
            let start = Instant::now();
            let units = work(round as u64 % 8);
            times.push(start.elapsed().as_secs_f64() * 1e9 / units as f64);
        }
    }
    std::array::from_fn(|k| {
        times[k].sort_by(f64::total_cmp);
        let median = times[k][rounds / 2];

        println!(
            "{:<44} {median:>8.1} ns per {unit} {:>8.2} million/s",
            contestants[k].0,
            1e3 / median
        );
        median
    })
}

fn updates(cells: Vec<Measured>) -> u64 {
    cells.iter().map(|measured| measured.updates).sum()
}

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
            ("weighted", &|run| updates(weighted.simulate(run))),
            ("response", &|run| updates(response.simulate(run))),
            ("newton", &|run| updates(newton.simulate(run))),
        ],
    );

    let oligopoly = "cost: 'c*x + beta/(beta + 1) * 0.2^(1/beta) * x^(1 + 1/beta) - x * (5000 / max(S, 1))^(1/1.1)', \
                     per_player: {c: [10, 8, 6, 4, 2], beta: [1.2, 1.1, 1, 0.9, 0.8]}";
    let quadratic = "cost: 'q/2 * x^2 + c*x + x*S', per_player: {q: {uniform: [4, 6]}, c: {uniform: [-100, -80]}}";
    for (name, keys) in [("oligopoly", oligopoly), ("quadratic", quadratic)] {
        let [built_in, typed] = [name, &format!("formula, {keys}")]
            .map(|kind| Bench::new(&format!("game: {{kind: {kind}}}")));
        race(
            "update",
            41,
            [
                (name, &|run| updates(built_in.simulate(run))),
                ("typed as a formula", &|run| updates(typed.simulate(run))),
            ],
        );
    }
}
