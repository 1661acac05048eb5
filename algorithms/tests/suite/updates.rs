//! Single updates, worked out on paper.
//!
//! Three players on a star (0 is the hub) start at 3, 6 and 9, with F(x, z) = 2x − 10 + 3z. The hub
//! holds (v, y) = (1, ⅓) after its opening, and reads (3, ½) from player 1: so y = ⅚ and z = 4.8.

use std::sync::Arc;

use asynag_algorithms::driver::{Population, Reads, Turn, World};
use asynag_algorithms::settings::{Json, json};
use asynag_algorithms::{Graph, Registry};

use crate::{assert_close, game, node};

fn population(algorithm: Json, shared: Json) -> Box<dyn Population> {
    let instance = game(json!({
        "kind": "quadratic",
        "players": 3,
        "curvature": 1,
        "linear": -10,
        "lower": "-inf",
        "shared": shared,
    }));
    let graph = Graph::new(3, vec![(0, 1), (0, 2), (1, 0), (2, 0)]);
    let world = World::new(Arc::new(instance), Arc::new(graph), 1, 0);
    Registry::default()
        .read_algorithm(&node(&algorithm))
        .unwrap()
        .0
        .start(&world, vec![3.0, 6.0, 9.0], 0..3)
}

/// Returns the step and the new action.
fn update(
    population: &mut dyn Population,
    player: u32,
    number: u64,
    reads: &[u32],
    slot: u32,
) -> [f64; 2] {
    let mut reports = Vec::new();
    population.play(
        &[Turn {
            player,
            slot,
            reads: Reads {
                first: 0,
                end: reads.len() as u32,
            },
            number,
            start: 0.0,
            end: 1.0,
        }],
        reads,
        &mut reports,
    );
    [reports[0].moved.step, population.actions()[player as usize]]
}

#[test]
fn each_variant_takes_the_step_that_its_rule_gives() {
    let gradient = 2.0 * 3.0 - 10.0 + 3.0 * 4.8;
    let y = 5.0 / 6.0;
    for (algorithm, expected) in [
        (
            json!({"kind": "aggressive", "step": 0.1}),
            [0.1, 3.0 - 0.1 * gradient],
        ),
        (
            json!({"kind": "non-adaptive", "step": 0.1}),
            [0.1, 3.0 - 0.1 * gradient],
        ),
        (
            json!({"kind": "synchronous", "step": 0.1}),
            [0.1, 3.0 - 0.1 * gradient],
        ),
        (
            json!({"kind": "weighted", "step": 0.1}),
            [0.1 * y, 3.0 - 0.1 * y * gradient],
        ),
        (
            json!({"kind": "pcpa", "step": 0.1}),
            [0.1, 3.0 - 0.1 * (6.0 - 10.0 + 18.0)],
        ),
        (json!("average"), [0.0, 4.8]),
        // S = 3 · 4.8 / (1 + 3 · 0.5), and 2x − 10 + S = 0.
        (
            json!({"kind": "response", "k": 0.5}),
            [y, (10.0 - 5.76) / 2.0],
        ),
        // W₀₁ = ⅓, so the estimate is 3 + (6 − 3) / 3.
        (
            json!({"kind": "consensus", "step": 0.1}),
            [0.1, 3.0 - 0.1 * (6.0 - 10.0 + 12.0)],
        ),
    ] {
        assert_close(
            &update(&mut *population(algorithm, json!([])), 0, 1, &[1], 3),
            &expected,
            1e-14,
        );
    }
}

#[test]
fn newton_solves_a_linear_game_in_one_update() {
    // Every response is x = 5 − 1.5 z, so any mixture of the models has the root z = 2.
    assert_close(
        &update(&mut *population(json!("newton"), json!([])), 0, 1, &[1], 3),
        &[1.0, 2.0],
        1e-8,
    );
}

#[test]
fn response_derives_k_from_the_slope() {
    // The slope is 1 / 2, so this is k = 0.5 again.
    assert_close(
        &update(
            &mut *population(json!({"kind": "response", "damping": 1}), json!([])),
            0,
            1,
            &[1],
            3,
        )[1..],
        &[2.12],
        1e-9,
    );
}

#[test]
fn primal_dual_prices_the_estimated_excess() {
    let mut population = population(
        json!({"kind": "primal-dual", "step": 0.1, "dual_step": 0.3}),
        json!([{"weights": 2, "limit": 20}]),
    );
    let y = 5.0 / 6.0;
    let lambda = 0.3 * y * (3.0 * 9.6 - 20.0);
    assert_close(
        &update(&mut *population, 0, 1, &[1], 3),
        &[0.1 * y, 3.0 - 0.1 * y * (10.4 + 2.0 * lambda)],
        1e-14,
    );
    assert_close(
        &population.message(3).fields[2..4],
        &[lambda * y / 3.0, y / 3.0],
        1e-14,
    );
}

#[test]
fn a_slow_player_catches_up_on_a_vanishing_step() {
    let step = json!({"initial": 0.1, "scale": 1, "power": 1});
    for (kind, expected) in [
        ("aggressive", 0.1 + 0.1 / 2.0 + 0.1 / 3.0),
        ("pcpa", 0.1 + 0.1 / 2.0 + 0.1 / 3.0),
        ("non-adaptive", 0.1),
    ] {
        let mut population = population(json!({"kind": kind, "step": step}), json!([]));
        update(&mut *population, 1, 1, &[], 3);
        assert_close(&update(&mut *population, 1, 2, &[], 4)[..1], &[0.05], 1e-16);
        assert_close(
            &update(&mut *population, 0, 1, &[4], 5)[..1],
            &[expected],
            1e-16,
        );
    }
}

#[test]
fn running_sums_make_up_for_lost_and_overtaken_messages() {
    let weight = |robust: bool, reads: &[u32]| {
        let mut population = population(json!({"kind": "average", "robust": robust}), json!([]));
        update(&mut *population, 1, 1, &[], 3);
        population.weight_after(0, reads).unwrap()
    };
    let all = 1.0 / 3.0 + 0.5 + 0.25;
    assert_close(
        &[
            weight(true, &[3]),
            weight(true, &[3, 1]),
            weight(true, &[1, 3]),
            weight(false, &[3]),
        ],
        &[all, all, all, all - 0.5],
        1e-15,
    );
}

#[test]
fn the_weight_floor_holds_mass_back() {
    let mut population = population(json!({"kind": "average", "weight_floor": 0.25}), json!([]));
    update(&mut *population, 1, 1, &[], 3);
    assert_eq!(
        (
            population.push_sum(1).unwrap().held(),
            &population.message(3).fields[..2]
        ),
        (&[3.0, 0.5][..], &[0.0, 0.0][..])
    );
}

#[test]
fn the_perturbation_is_bounded_and_decays() {
    let mut population = population(
        json!({"kind": "pcpa", "step": 1e-6, "perturbation": 4}),
        json!([]),
    );
    let mut error = |number: u64| {
        let (x, total) = (
            population.actions()[0],
            population.actions().iter().sum::<f64>(),
        );
        ((x - update(&mut *population, 0, number, &[], 3)[1]) / 1e-6 - (2.0 * x - 10.0 + total))
            * number as f64
    };
    let largest = (1..200)
        .map(|number| error(number).abs())
        .fold(0.0, f64::max);
    assert!((3.5..=4.0 + 1e-6).contains(&largest), "{largest}");
}
