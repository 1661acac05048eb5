//! Games that are not aggregative, and shared equalities.

use asynag_algorithms::equilibrium::solve;
use asynag_algorithms::settings::json;
use proptest::prelude::*;

use crate::{assert_close, game, seeded, try_game};

#[test]
fn an_affine_game_without_bounds_solves_its_linear_system() {
    let instance = game(json!({"kind": "affine", "matrix": [[2, 1], [-1, 3]], "offset": [0, 7]}));
    assert_close(&solve(&instance).unwrap().x, &[1.0, -2.0], 1e-12);
    assert!(try_game(json!({"kind": "affine", "matrix": [[1, 2], [2, 1]]}), 1).is_err());
}

#[test]
fn an_equality_may_have_a_negative_multiplier() {
    // F = 2x − 10 + S in each coordinate, so a total of T needs x = T/3 and λ = 10 − 5T/3.
    let shared = |key: &str| {
        game(json!({
            "kind": "quadratic",
            "players": 3,
            "dimension": 2,
            "curvature": 1,
            "linear": -10,
            "shared": [{key: [3, 9]}],
        }))
    };
    for (key, x, multipliers) in [
        ("equals", [1.0, 3.0], [5.0, -5.0]),
        ("limit", [1.0, 2.0], [5.0, 0.0]),
    ] {
        let found = solve(&shared(key)).unwrap();
        assert_close(&found.x, &x.repeat(3), 1e-10);
        assert_close(&found.multipliers, &multipliers, 1e-9);
    }
    let unreachable = game(json!({"kind": "quadratic", "upper": 1, "shared": [{"equals": 50}]}));
    assert!(
        solve(&unreachable)
            .unwrap_err()
            .to_string()
            .contains("no feasible actions")
    );
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn affine_games_on_boxes_meet_their_conditions(
        seed in 0..10_000_u64,
        players in 1..6_usize,
        dimension in 1..4_usize,
    ) {
        let keys = json!({
            "kind": "affine",
            "players": players,
            "dimension": dimension,
            "offset": {"uniform": [-9, 9]},
            "lower": -0.5,
            "upper": 0.5,
        });
        let instance = try_game(keys, seed).unwrap();
        let (x, drawn) = (solve(&instance).unwrap().x, instance.to_json());
        for (k, own) in x.iter().enumerate() {
            let slope = drawn["offset"][k].as_f64().unwrap()
                + (0..x.len())
                    .map(|l| drawn["matrix"][k][l].as_f64().unwrap() * x[l])
                    .sum::<f64>();
            prop_assert!((own - (own - slope).clamp(-0.5, 0.5)).abs() < 1e-9);
        }
    }
}
