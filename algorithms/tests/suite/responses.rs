//! A formula's responses, against closed forms and against the extragradient iteration.

use asynag_algorithms::Instance;
use asynag_algorithms::driver::iterate_response;
use asynag_algorithms::numeric::{distance, magnitude};
use asynag_algorithms::random::Stream;
use asynag_algorithms::settings::{Json, json};

use crate::{assert_close, game};

fn formula(cost: &str, mut keys: Json) -> Instance {
    keys["kind"] = "formula".into();
    keys["players"] = 3.into();
    keys["cost"] = cost.into();
    game(keys)
}

/// Player 0's response to a mean of 1 in every entry, with no price.
fn response(instance: &Instance, guess: &[f64]) -> Vec<f64> {
    let mut x = guess.to_vec();
    let mean = vec![1.0; instance.aggregate_size()];
    instance
        .game()
        .respond(0, &mut x, &mean, &vec![0.0; guess.len()]);
    x
}

#[test]
fn a_quadratic_has_one_response_from_any_guess() {
    // F = 2x − 12 + S + x, with S = 3.
    let instance = formula("(x - 6)^2 + x * S", json!({}));
    for guess in [0.0, 2.0, 1e40] {
        assert_close(&response(&instance, &[guess]), &[3.0], 1e-15);
    }
    // F = 2 Σx + 2x − (10, 14, 1). The last coordinate stays at 0, where F = 7.
    let keys = json!({"dimension": 3, "per_coordinate": {"p": [10, 14, 1]}});
    let instance = formula("sum(x)^2 + sum(x^2 - p * x)", keys);
    for guess in [0.0, 2.0, 1e40] {
        assert_close(&response(&instance, &[guess; 3]), &[1.0, 3.0, 0.0], 1e-15);
    }
}

#[test]
fn a_nearly_linear_cost_keeps_its_budget() {
    let keys =
        json!({"dimension": 3, "budget": 1, "upper": 0.7, "per_coordinate": {"p": [5, 3, 4]}});
    let instance = formula("sum(p * x + 1e-12 * x^2)", keys);
    assert_close(
        &response(&instance, &[0.4, 0.3, 0.3]),
        &[0.0, 0.7, 0.3],
        1e-14,
    );
}

#[test]
fn tiny_steps_beside_a_pole_are_not_taken_for_the_end() {
    // F = 1 / (5 − x) − 1 is 0 at 4. From 0, Newton's first step ends on the bound.
    let instance = formula("-log(5 - x) - x", json!({"upper": 5.0 - 1e-11}));
    assert_close(&response(&instance, &[0.0]), &[4.0], 1e-12);
    // F = √x − 2 is infinitely steep at 0.
    let instance = formula("sum(x^1.5 / 1.5 - 2 * x)", json!({"dimension": 2}));
    assert_close(&response(&instance, &[0.0, 4.0]), &[4.0, 4.0], 1e-12);
    assert_close(&response(&instance, &[1e-40, 4.0]), &[4.0, 4.0], 1e-12);
}

#[test]
fn a_maximum_is_no_response() {
    let instance = formula("-(x - 2)^2", json!({"upper": 5}));
    assert_eq!(response(&instance, &[3.0]), [5.0]);
    let instance = formula(
        "-sum(x)^2 + 0.1 * sum((x - 1)^2)",
        json!({"dimension": 2, "upper": 5}),
    );
    assert_eq!(response(&instance, &[3.0, 3.0]), [5.0, 5.0]);
}

#[test]
fn newtons_method_and_the_iteration_agree_on_every_kind_of_cost_and_set() {
    let costs = [
        "sum(q * x^2 - p * x + x * S)",
        "sum((x - p)^2) + 0.1 * sum(x * S)",
        "sum(q * x^2.5 - p * x * (9 / max(S, 1))^0.9)",
        "sum(exp(x / q) - p * log(1 + x) + tanh(x / 9))",
        "sum(q * max(0, x - 1)^2 + 0.3 * x^2 - p * x + abs(x))",
        "sum(x)^2 + sum(q * x^2 - p * x + x * S)",
        "log(sum(exp(x))) + norm(x + 1) + sum(q * x^2 - p * x)",
        "sum(q * x^2 - p * x) - 3 * log2(1 + x[i,0] + 2 * x[i,2])",
        "sum(q * x^2 - p * x) + x[i,0] * x[i,1] + x[i,2]^3 * S[1]^2",
        "sum(q * x^2 - p * x) + sum(sum((x - x[j])^4) for j in others) / 50",
    ];
    let sets = [
        json!({}),
        json!({"upper": [1, 9, 0]}),
        json!({"budget": 4, "upper": 2}),
        json!({"lower": 0, "radius": 2}),
        json!({"constraints": ["x[i,0] + 2 * x[i,1] <= 3"]}),
    ];
    let mut stream = Stream::new(1, "responses", 0);
    for cost in costs {
        for set in &sets {
            let mut keys = set.clone();
            keys["dimension"] = 3.into();
            keys["per_entry"] = json!({"q": {"uniform": [1, 4]}, "p": {"uniform": [0, 12]}});
            let instance = formula(cost, keys);
            let game = instance.game();
            for trial in 0..30 {
                let player = trial % 3;
                let mean: Vec<f64> = (0..instance.aggregate_size())
                    .map(|_| stream.uniform())
                    .collect();
                let price = [(); 3].map(|()| 3.0 * stream.normal());
                let mut quick = [(); 3].map(|()| 3.0 * stream.normal());
                game.project(player, &mut quick);
                let mut slow = quick;
                game.respond(player, &mut quick, &mean, &price);
                iterate_response(game, 0.0, player, &mut slow, &mean, &price);
                assert!(
                    distance(&quick, &slow) <= 1e-11 * (1.0 + magnitude(&slow)),
                    "{cost} on {set}: {quick:?}, but {slow:?}"
                );
            }
        }
    }
}

/// A small, bounded part of a cost, of any operations on a vector x.
fn random_part(depth: usize, stream: &mut Stream) -> String {
    const LEAVES: [&str; 6] = ["x", "x[i,1]", "mean", "S[0]", "w", "0.7"];
    const FORMS: [&str; 16] = [
        "(A + B)",
        "(A - B)",
        "(A * B)",
        "(A / (2 + B^2))",
        "sum(A)",
        "sin(A)",
        "cos(A)",
        "tanh(A)",
        "exp(-A^2)",
        "log(1 + A^2)",
        "((1 + A^2)^0.7)",
        "((2 + cos(A))^sin(B))",
        "max(A, B)",
        "abs(A)",
        "floor(A)",
        "(A % 2)",
    ];
    if depth == 0 {
        return LEAVES[stream.below(LEAVES.len())].into();
    }
    FORMS[stream.below(FORMS.len())]
        .replace('A', &random_part(depth - 1, stream))
        .replace('B', &random_part(depth - 1, stream))
}

#[test]
fn a_response_to_any_formula_is_at_rest_wherever_the_iterations_is() {
    let mut stream = Stream::new(1, "formulas", 0);
    let mut compared = 0;
    for trial in 0..600 {
        let part = random_part(1 + trial % 3, &mut stream);
        // Without the quadratic, some Jacobians are 0.
        let quadratic = if trial % 10 == 0 {
            ""
        } else {
            "+ sum(9 * (x - w)^2)"
        };
        let cost = format!("sum(x * {part}) {quadratic}");
        let instance = formula(
            &cost,
            json!({"dimension": 2, "upper": 1, "per_coordinate": {"w": [0.3, 0.6]}}),
        );
        let game = instance.game();
        let mean = [0.4, 0.2];
        let residual = |x: [f64; 2]| {
            let mut next = x;
            game.descend(0, &mut next, 0.01, &mean, &mut [0.0; 2]);
            distance(&next, &x)
        };
        let [mut quick, mut slow] = [[0.5; 2]; 2];
        game.respond(0, &mut quick, &mean, &[0.0; 2]);
        iterate_response(game, 0.0, 0, &mut slow, &mean, &[0.0; 2]);
        if residual(slow) < 1e-13 {
            assert!(residual(quick) < 1e-13, "{cost}: {quick:?}, but {slow:?}");
            compared += 1;
        }
    }
    assert!(compared > 500, "{compared}");
    // Its gradient jumps with Σx, but has no slope.
    let stairs = formula("sum(x) * (1 + floor(sum(x)))", json!({"dimension": 2}));
    assert_eq!(response(&stairs, &[0.2, 0.3]), [0.0, 0.0]);
}
