//! Lock-step baselines against their matrix forms, on a path of three players with F_i = 2x_i − r_i
//! + S and x ≥ 0.

use std::array::from_fn;
use std::sync::Arc;

use asynag_algorithms::driver::{Reads, Turn, World};
use asynag_algorithms::settings::{Json, json};
use asynag_algorithms::{Graph, Registry};

use crate::{assert_close, game, node};

type Vector = [f64; 3];
type Matrix = [Vector; 3];

const PATH: [(u32, u32); 4] = [(0, 1), (1, 0), (1, 2), (2, 1)];
const LAPLACIAN: Matrix = [[1.0, -1.0, 0.0], [-1.0, 2.0, -1.0], [0.0, -1.0, 1.0]];
const R: Vector = [10.0, 30.0, 2.0];
const START: Vector = [3.0, 6.0, 1.0];

fn times(a: &Matrix, b: &Vector) -> Vector {
    a.map(|row| (0..3).map(|k| row[k] * b[k]).sum())
}

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    a.map(|row| from_fn(|l| (0..3).map(|k| row[k] * b[k][l]).sum()))
}

fn slope(i: usize, profile: &Vector) -> f64 {
    2.0 * profile[i] - R[i] + profile.iter().sum::<f64>()
}

fn own_blocks() -> Matrix {
    from_fn(|i| from_fn(|l| if i == l { START[i] } else { 0.0 }))
}

/// The actions after this many rounds.
fn play(algorithm: Json, shared: Json, links: &[(u32, u32)], rounds: u32) -> Vec<f64> {
    let instance = game(json!({
        "kind": "quadratic",
        "players": 3,
        "curvature": 1,
        "linear": R.map(|r| -r),
        "shared": shared,
    }));
    let world = World::new(
        Arc::new(instance),
        Arc::new(Graph::new(3, links.to_vec())),
        1,
        0,
    );
    let mut population = Registry::default()
        .read_algorithm(&node(&algorithm))
        .unwrap()
        .0
        .start(&world, START.into(), 0..3);
    for (round, player) in (0..rounds).flat_map(|round| (0..3).map(move |player| (round, player))) {
        let reads: Vec<u32> = world
            .graph
            .senders(player as usize)
            .iter()
            .map(|sender| 3 * round + sender)
            .collect();
        let turn = Turn {
            player,
            slot: 3 * round + 3 + player,
            reads: Reads {
                first: 0,
                end: reads.len() as u32,
            },
            number: u64::from(round) + 1,
            start: 0.0,
            end: 1.0,
        };
        population.play(&[turn], &reads, &mut Vec::new());
    }
    population.actions().to_vec()
}

#[test]
fn consensus_with_an_edge_weight() {
    let (mut x, mut v) = (START, START);
    for _ in 0..30 {
        let mixed: Vector = from_fn(|i| v[i] - 0.2 * times(&LAPLACIAN, &v)[i]);
        let next: Vector =
            from_fn(|i| (x[i] - 0.05 * (2.0 * x[i] - R[i] + 3.0 * mixed[i])).max(0.0));
        (v, x) = (from_fn(|i| mixed[i] + next[i] - x[i]), next);
    }
    assert_close(
        &play(
            json!({"kind": "consensus", "step": 0.05, "edge_weight": 0.2}),
            json!([]),
            &PATH,
            30,
        ),
        &x,
        1e-12,
    );
}

#[test]
fn gradient_play_on_a_directed_network() {
    let (mixing, mut all) = (
        [[0.5, 0.0, 0.5], [0.5, 0.5, 0.0], [1.0 / 3.0; 3]],
        own_blocks(),
    );
    for _ in 0..30 {
        all = product(&mixing, &all);
        (0..3).for_each(|i| all[i][i] = (all[i][i] - 0.05 * slope(i, &all[i])).max(0.0));
    }
    let found = play(
        json!({"kind": "gradient-play", "step": 0.05}),
        json!([]),
        &[(0, 1), (1, 2), (2, 0), (0, 2)],
        30,
    );
    assert_close(&found, &[0, 1, 2].map(|i| all[i][i]), 1e-12);
}

#[test]
fn splitting_takes_two_rounds_for_an_iteration() {
    let (tau, gain, sigma, weights) = (0.04, 3.0, 0.1, [1.0, 2.0, 0.5]);
    let (mut all, mut z, mut lambda) = (own_blocks(), [0.0; 3], [0.0; 3]);
    for _ in 0..30 {
        let (pull, spread) = (product(&LAPLACIAN, &all), times(&LAPLACIAN, &lambda));
        let mut next: Matrix = from_fn(|i| from_fn(|l| all[i][l] - tau * gain * pull[i][l]));
        (0..3).for_each(|i| {
            next[i][i] = (next[i][i] - tau * (slope(i, &all[i]) + weights[i] * lambda[i])).max(0.0)
        });
        let next_z: Vector = from_fn(|i| z[i] + sigma * spread[i]);
        let reflected = times(&LAPLACIAN, &from_fn(|i| 2.0 * next_z[i] - z[i]));
        lambda = from_fn(|i| {
            (lambda[i]
                + sigma
                    * (weights[i] * (2.0 * next[i][i] - all[i][i])
                        - 3.0
                        - reflected[i]
                        - spread[i]))
                .max(0.0)
        });
        (all, z) = (next, next_z);
    }
    assert!(lambda.iter().all(|&lambda| lambda > 0.0));
    let found = play(
        json!({"kind": "splitting", "step": tau, "gain": gain, "dual_step": sigma}),
        json!([{"weights": weights, "limit": 9}]),
        &PATH,
        60,
    );
    assert_close(&found, &[0, 1, 2].map(|i| all[i][i]), 1e-12);
}
