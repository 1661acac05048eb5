//! The sets that `constraints` and `radius` give a player.

use asynag_algorithms::equilibrium::solve;
use asynag_algorithms::settings::{Json, json};
use proptest::prelude::*;

use crate::formulas::{formula, refusal};
use crate::{assert_close, game, seeded};

/// Two players who both want to be at (3, 4).
fn drawn_to_a_point(mut keys: Json) -> Json {
    keys["players"] = 2.into();
    keys["dimension"] = 2.into();
    keys["per_coordinate"] = json!({"home": [3, 4]});
    keys["cost"] = "sum((x - home)^2)".into();
    formula(keys)
}

#[test]
fn a_player_comes_as_near_as_its_set_allows() {
    for (keys, expected) in [
        (json!({"radius": 2.5}), [1.5, 2.0, 1.5, 2.0]),
        (
            json!({"constraints": ["x[i,0] + 2 * x[i,1] <= 6"]}),
            [2.0, 2.0, 2.0, 2.0],
        ),
        (
            json!({"constraints": ["x[i,0] + 2 * x[i,1] <= 0.5"]}),
            [0.5, 0.0, 0.5, 0.0],
        ),
        (
            json!({"constraints": [["x[0,0] == x[0,1]"], ["5 <= x <= 6"]]}),
            [3.5, 3.5, 5.0, 5.0],
        ),
        (
            json!({"shared": ["x[0,0] + 2 * x[1,1] <= 6"]}),
            [2.0, 4.0, 3.0, 2.0],
        ),
    ] {
        assert_close(
            &solve(&game(drawn_to_a_point(keys))).unwrap().x,
            &expected,
            1e-9,
        );
    }
}

#[test]
fn a_set_that_is_not_a_players_own_polyhedron_is_refused() {
    for (keys, words) in [
        (json!({"constraints": ["x[i,0] * x[i,1] <= 1"]}), "linear"),
        (json!({"shared": ["x[0,0]^2 <= 1"]}), "linear"),
        (
            json!({"constraints": ["x[i,0] + x[1 - i,0] <= 1"]}),
            "shared",
        ),
        (json!({"constraints": ["sum(x) <= -1"]}), "no "),
    ] {
        let said = refusal(drawn_to_a_point(keys));
        assert!(said.contains(words), "{said}");
    }
}

/// weights · x ≤ limit.
type Cut = ([f64; 3], f64);

/// Dykstra's alternating projections, onto the cuts and then onto x ≥ 0.
fn dykstra(mut x: [f64; 3], cuts: &[Cut]) -> [f64; 3] {
    let dot = |a: &[f64; 3], b: &[f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    let mut all = cuts.to_vec();
    all.extend([
        ([-1.0, 0.0, 0.0], 0.0),
        ([0.0, -1.0, 0.0], 0.0),
        ([0.0, 0.0, -1.0], 0.0),
    ]);
    let mut multipliers = vec![0.0; all.len()];
    for _ in 0..50_000 {
        for ((weights, limit), multiplier) in all.iter().zip(&mut multipliers) {
            let change = ((dot(weights, &x) - limit) / dot(weights, weights)).max(-*multiplier);
            *multiplier += change;
            x = [0, 1, 2].map(|k| x[k] - change * weights[k]);
        }
    }
    x
}

/// Small whole numbers make parallel cuts and degenerate corners likely. 0 meets every cut.
fn cut() -> impl Strategy<Value = Cut> {
    let weights = prop::array::uniform3((-2..3).prop_map(f64::from));
    (
        weights.prop_filter("a cut needs a direction", |weights| *weights != [0.0; 3]),
        (0..4).prop_map(f64::from),
    )
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_projection_agrees_with_dykstras(
        cuts in prop::collection::vec(cut(), 1..7),
        point in prop::array::uniform3(-9.0..9.0),
    ) {
        let texts: Vec<String> = cuts
            .iter()
            .map(|([a, b, c], limit)| {
                format!("{a} * x[i,0] + {b} * x[i,1] + {c} * x[i,2] <= {limit}")
            })
            .collect();
        let instance = game(formula(
            json!({"players": 2, "dimension": 3, "cost": "sum(x^2)", "constraints": texts}),
        ));
        let mut projected = point;
        instance.game().project(0, &mut projected);
        assert_close(&projected, &dykstra(point, &cuts), 1e-9);
    }
}
