//! Small games that defeat a search in the aggregate, or have several equilibria.

use asynag_algorithms::equilibrium::solve;
use asynag_algorithms::settings::{Json, json};

use crate::{assert_close, game, try_game};

/// A formula game for two players, unless `keys` say otherwise.
fn typed(cost: &str, mut keys: Json) -> Json {
    keys["kind"] = "formula".into();
    keys["cost"] = cost.into();
    if keys.get("players").is_none() && keys.get("per_player").is_none() {
        keys["players"] = 2.into();
    }
    keys
}

fn refusal(keys: Json) -> String {
    try_game(keys, 1)
        .and_then(|instance| solve(&instance))
        .unwrap_err()
        .to_string()
}

#[test]
fn games_without_an_easy_response_have_their_closed_forms() {
    for (keys, expected) in [
        // The keenest player brings S to 7, where the others' slopes are positive.
        (
            typed(
                "x - v * log(1 + S)",
                json!({"per_player": {"v": [2, 4, 8]}}),
            ),
            vec![0.0, 0.0, 7.0],
        ),
        // Exponent × prize / 4.
        (
            typed("x - 10 * x^1.5 / S", json!({"contribution": "x^1.5"})),
            vec![3.75; 2],
        ),
        // 2x = 6 / (3x). At 0 the guard makes the slope 0, but that is no equilibrium.
        (
            typed("x^2 - 6 * log(max(S, 1e-9))", json!({"players": 3})),
            vec![1.0; 3],
        ),
        // The cost has a pole beyond the shared limit.
        (
            typed("x / (10 - S) - x", json!({"shared": [{"limit": 6}]})),
            vec![3.0; 2],
        ),
        // S² + 2xS = 100.
        (
            typed("x - x * (101 - S^2)", json!({"players": 20})),
            vec![10.0 / 440_f64.sqrt(); 20],
        ),
        // In each market, 1.5 D / √S = 20.
        (
            typed(
                "sum(c * x - x * D / max(S, 1e-9)^0.5)",
                json!({
                    "dimension": 2,
                    "per_player": {"c": [8, 12]},
                    "per_coordinate": {"D": [100, 40]},
                }),
            ),
            vec![45.0, 7.2, 11.25, 1.8],
        ),
        // Player 0 splits so that 1 / (1 + t) = 1.2 / (3 − t).
        (
            typed(
                "sum(-v * log(1 + S))",
                json!({"dimension": 2, "budget": 1, "per_entry": {"v": [[1, 1.2], [1, 3]]}}),
            ),
            vec![9.0 / 11.0, 2.0 / 11.0, 0.0, 1.0],
        ),
        // The root of the linear system lies inside the box.
        (
            json!({
                "kind": "affine",
                "matrix": [[1, 10], [-10, 1]],
                "offset": [-5, 3],
                "lower": 0,
                "upper": 1,
            }),
            vec![35.0 / 101.0, 47.0 / 101.0],
        ),
    ] {
        assert_close(&solve(&game(keys)).unwrap().x, &expected, 1e-9);
    }
}

#[test]
fn each_coordinate_is_right_in_its_own_unit() {
    // In its unit, each market has 2 (y − 10) + 3y = 0.
    let units = [1e-4, 1.0, 1e4];
    let keys = typed(
        "sum((x / u - 10)^2 + x * S / u^2)",
        json!({"dimension": 3, "per_coordinate": {"u": units}}),
    );
    let found = solve(&game(keys)).unwrap().x;
    let in_units: Vec<f64> = (0..6).map(|k| found[k] / units[k % 3]).collect();
    assert_close(&in_units, &[4.0; 6], 1e-9);
}

/// The best response to y is max(0, a − 2y). That gives (3, 0), (0, 4) and (5/3, 2/3).
fn three_equilibria(equilibrium: Json) -> Json {
    typed(
        "x^2 / 2 - a * x + 2 * x * (S - x)",
        json!({"per_player": {"a": [3, 4]}, "equilibrium": equilibrium}),
    )
}

#[test]
fn a_game_with_several_equilibria_is_refused_with_two_of_them() {
    for keys in [
        three_equilibria(json!("unique")),
        typed("(S - 6)^2", json!({})),
        // The best response to y is 3 / (1 + exp(9 − 6y)). That leaves about 0.0004, 1.5 and 3 in
        // place.
        typed(
            "x^2 / 2 - 3 * x / (1 + exp(9 - 6 * (S - x)))",
            json!({"upper": 5}),
        ),
        typed("max(0, 4 - x)^2 + max(0, x - 6)^2", json!({})),
    ] {
        let message = refusal(keys);
        assert!(
            message.contains("the test of uniqueness failed"),
            "{message}"
        );
        assert_eq!(message.matches("x = [").count(), 2, "{message}");
    }
    // A singular Jacobian alone is no second equilibrium.
    assert_close(
        &solve(&game(typed("(x - 1)^4", json!({})))).unwrap().x,
        &[1.0; 2],
        1e-6,
    );
}

#[test]
fn a_line_of_equilibria_is_found_in_a_large_game_too() {
    // The gradient is S, so two players can swap loads and nothing changes.
    let keys = json!({"players": 3000, "dimension": 8, "budget": 1, "lower": 0});
    let message = refusal(typed("sum(x * S - x^2 / 2)", keys));
    assert!(
        message.contains("the test of uniqueness failed"),
        "{message}"
    );
}

#[test]
fn near_and_at_choose_an_equilibrium() {
    for (choice, expected) in [
        (json!({"near": [2.8, 0.1]}), [3.0, 0.0]),
        (json!({"near": [0, 5]}), [0.0, 4.0]),
        (json!({"near": [1.5, 0.8]}), [5.0 / 3.0, 2.0 / 3.0]),
        (json!({"at": [1.667, 0.667]}), [5.0 / 3.0, 2.0 / 3.0]),
    ] {
        assert_close(
            &solve(&game(three_equilibria(choice))).unwrap().x,
            &expected,
            1e-12,
        );
    }
    // At (1, 1) the slopes are 0 and −1.
    let message = refusal(three_equilibria(json!({"at": [1, 1]})));
    assert!(
        message.contains("the certificate failed") && message.contains("residual of 1.0e0"),
        "{message}"
    );
    assert!(
        !solve(&game(three_equilibria(json!("none"))))
            .unwrap()
            .exists()
    );
    assert!(refusal(three_equilibria(json!({"at": 1, "near": 1}))).contains("exactly one"));
}

#[test]
fn a_game_without_an_equilibrium_is_a_failure_of_the_search() {
    let message = refusal(typed("-x + 0 * S", json!({})));
    assert!(message.contains("the search failed"), "{message}");
}

#[test]
fn matching_pennies_is_solved_from_a_corner() {
    let matrix = [[0, 0, 1, -1], [0, 0, -1, 1], [-1, 1, 0, 0], [1, -1, 0, 0]];
    let keys = json!({
        "kind": "affine",
        "dimension": 2,
        "matrix": matrix,
        "offset": 0,
        "lower": 0,
        "budget": 1,
        "equilibrium": {"near": [[1, 0], [1, 0]]},
    });
    assert_close(&solve(&game(keys)).unwrap().x, &[0.5; 4], 1e-12);
}

#[test]
fn a_line_of_equilibria_is_found_under_a_budget() {
    // Each gradient is b + S, so any trade between two players leaves them at rest.
    let keys = json!({
        "players": 30,
        "dimension": 4,
        "budget": {"uniform": [1, 3]},
        "per_coordinate": {"b": [1, 1.5, 2, 300]},
    });
    let message = refusal(typed("sum((b + S - x / 2) * x)", keys));
    assert!(message.contains("several equilibria"), "{message}");
}
