//! Games typed as their cost.

use asynag_algorithms::Instance;
use asynag_algorithms::equilibrium::solve;
use asynag_algorithms::settings::{Json, json};
use proptest::prelude::*;

use crate::{assert_close, game, seeded, try_game};

pub fn formula(mut keys: Json) -> Json {
    keys["kind"] = "formula".into();
    keys
}

pub fn refusal(keys: Json) -> String {
    try_game(formula(keys), 1)
        .and_then(|instance| solve(&instance))
        .err()
        .unwrap()
        .to_string()
}

#[test]
fn the_energy_game_has_its_closed_form() {
    let instance = game(formula(
        json!({"per_player": {"r": [10, 20, 30, 40]}, "cost": "(x - r)^2 + (0.04 * S + 5) * x"}),
    ));
    // 2.04 x = 2r − 5 − 0.04 S, summed over the players, gives S.
    let total = (200.0 - 20.0) / 2.2;
    assert_close(
        &solve(&instance).unwrap().x,
        &[10.0, 20.0, 30.0, 40.0].map(|r| (2.0 * r - 5.0 - 0.04 * total) / 2.04),
        1e-10,
    );
}

#[test]
fn built_in_games_typed_as_formulas_have_the_same_equilibria() {
    let (curvature, linear) = (
        json!([[4, 5], [6, 3], [5, 5]]),
        json!([[-90, -80], [-20, -95], [-70, -10]]),
    );
    let pairs = [
        (
            json!("oligopoly"),
            json!({
                "per_player": {"c": [10, 8, 6, 4, 2], "beta": [1.2, 1.1, 1, 0.9, 0.8]},
                "cost": "c*x + beta/(beta + 1) * 0.2^(1/beta) * x^(1 + 1/beta) - x * (5000 / max(S, 1))^(1/1.1)",
            }),
        ),
        (
            json!({
                "kind": "quadratic",
                "players": 3,
                "dimension": 2,
                "curvature": curvature,
                "linear": linear,
                "upper": 12,
                "budget": 15,
            }),
            json!({
                "players": 3,
                "dimension": 2,
                "per_entry": {"q": curvature, "c": linear},
                "cost": "sum(q/2 * x^2 + c*x + x*S)",
                "upper": 12,
                "budget": 15,
            }),
        ),
    ];
    for (built_in, typed) in pairs {
        assert_close(
            &solve(&game(formula(typed))).unwrap().x,
            &solve(&game(built_in)).unwrap().x,
            1e-8,
        );
    }
}

/// The cost when player 0 plays `x`, and the others contribute `others` in all.
fn cost(instance: &Instance, x: &[f64], others: &[f64]) -> (f64, Vec<f64>) {
    let mean: Vec<f64> = instance
        .contribution(0, x)
        .iter()
        .zip(others)
        .map(|(own, others)| (own + others) / 3.0)
        .collect();
    (instance.game().cost(0, x, &mean).unwrap(), mean)
}

#[test]
fn gradients_agree_with_differences_and_count_the_own_effect() {
    let costs = [
        "sum(exp(x / 3) * log(S) - sqrt(x * mean))",
        "sum(x)^2 * a + sum(abs(x - 1) / S) + sum(x^a + a^x) / n",
        "sum(max(x, 1, S / 9)^2 - min(x * w, 1)) * sum(mean * x)",
        "-sum(x)^-1.5 + sum(w * (sum(x) + S))",
    ];
    for (text, contribution) in costs
        .into_iter()
        .flat_map(|text| ["x", "w * x", "sum(w * x^2)"].map(|own| (text, own)))
    {
        let instance = game(formula(json!({
            "players": 3,
            "dimension": 2,
            "per_player": {"a": 1.3},
            "per_coordinate": {"w": [0.5, 2]},
            "cost": text,
            "contribution": contribution,
        })));
        let (x, others, mut gradient) = ([0.7, 1.9], [4.0, 3.0], [0.0; 2]);
        instance
            .game()
            .gradient(0, &x, &cost(&instance, &x, &others).1, &mut gradient);
        let nudged = |l: usize, by: f64| {
            cost(
                &instance,
                &[0, 1].map(|k| x[k] + by * f64::from(k == l)),
                &others,
            )
            .0
        };
        assert_close(
            &gradient,
            &[0, 1].map(|l| (nudged(l, 1e-6) - nudged(l, -1e-6)) / 2e-6),
            1e-6,
        );
    }
}

#[test]
fn mistakes_are_shown_at_their_column() {
    for (text, words) in [
        ("x^2 + s*x", "column 7: unknown name `s`"),
        ("x^2 + 2x", "column 8: an operator is missing"),
        ("(x - 1^2", "column 1: this bracket is never closed"),
        ("ln(x)", "did you mean `log`?"),
        ("x^2^3", "ambiguous"),
        ("n + 1", "does not depend on the player's action"),
        (&format!("{}x", "(".repeat(100)), "nested deeper"),
    ] {
        let message = refusal(json!({"cost": text}));
        assert!(message.contains(words), "{message}");
    }
    assert!(refusal(json!({"dimension": 2, "cost": "x^2"})).contains("sum("));
}

#[test]
fn a_game_without_one_true_equilibrium_is_refused() {
    for (keys, words) in [
        (
            json!({"players": 3, "cost": "(x - mean)^2", "upper": 10}),
            "several equilibria",
        ),
        (
            // One player wants to be where the other is, and the other wants to be far away.
            json!({"per_player": {"s": [1, -1]}, "cost": "s * (2 * x - S)^2", "upper": 1}),
            "not convex",
        ),
        (
            json!({"players": 2, "cost": "x^2 - x * log(S - 1000)", "upper": 1}),
            "max(S, ",
        ),
    ] {
        let message = refusal(keys);
        assert!(message.contains(words), "{message}");
    }
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn no_text_makes_the_parser_panic(
        text in r"(x|S|n|w|2|0|\.5|1e|[-+*/^(), ]|\*\*|sum\(|max\(|log\(|sqrt\(|abs\(|²|é){0,14}",
    ) {
        if let Ok(instance) = try_game(
            formula(json!({
                "players": 2,
                "dimension": 2,
                "per_coordinate": {"w": [1, 2]},
                "cost": format!("sum(x * ({text}))"),
            })),
            1,
        ) {
            instance
                .game()
                .gradient(0, &[1.0, 2.0], &[0.5, 0.0], &mut [0.0; 2]);
        }
    }
}

#[test]
fn a_parameter_of_zero_under_a_root_drops_its_term_however_that_is_written() {
    // x = √y / (2√x) gives x = 1 for y = 4.
    for root in [
        "sqrt(y * x)",
        "sqrt(y[i] * x)",
        "(x * y)^0.5",
        "(y * x^2)^0.25 * y^0.25",
    ] {
        let instance = game(formula(
            json!({"per_player": {"y": [0, 4, 4]}, "cost": format!("x^2 / 2 - {root}")}),
        ));
        assert_close(&solve(&instance).unwrap().x, &[0.0, 1.0, 1.0], 1e-9);
    }
}

#[test]
fn so_it_does_in_single_entries_and_under_a_norm() {
    let gradient = |cost: &str, player: usize| {
        let instance = game(formula(json!({
            "players": 2,
            "dimension": 2,
            "per_entry": {"w": [[0, 0], [0, 4]]},
            "tables": {"series": [0, 1]},
            "cost": format!("sum(x) + {cost}"),
        })));
        let mut slopes = [f64::NAN; 2];
        instance
            .game()
            .gradient(player, &[4.0, 4.0], &[1.0, 1.0], &mut slopes);
        slopes
    };
    for w in ["w", "w[i]"] {
        assert_close(
            &gradient(&format!("sum(sqrt({w} * x))"), 1),
            &[1.0, 1.5],
            1e-12,
        );
        assert_close(&gradient(&format!("norm({w} * x)"), 0), &[1.0, 1.0], 1e-12);
        assert_close(
            &gradient(&format!("norm({w} * (x - S))"), 0),
            &[1.0, 1.0],
            1e-12,
        );
    }
    assert_close(
        &gradient("norm(series[floor(t) % 2] * x)", 0),
        &[1.0, 1.0],
        1e-12,
    );
}
