use asynag_algorithms::equilibrium::{Equilibrium, solve};
use asynag_algorithms::settings::{Json, json};
use proptest::prelude::*;

use crate::{assert_close, game, seeded, try_game};

#[track_caller]
fn solved(json: Json) -> Equilibrium {
    let equilibrium = solve(&game(json)).unwrap();
    assert!(equilibrium.residual <= 1e-11, "{:e}", equilibrium.residual);
    equilibrium
}

#[track_caller]
fn refusal(json: Json) -> String {
    try_game(json, 1)
        .and_then(|instance| solve(&instance))
        .unwrap_err()
        .to_string()
}

#[test]
fn symmetric_firms_sell_the_textbook_amount() {
    for n in [1, 2, 20, 5000] {
        let x = solved(json!({"players": n, "markets": 3, "a": 5, "b": 2, "demand": 95})).x;
        assert_close(&x, &vec![90.0 / (n as f64 + 5.0); 6 * n], 1e-12);
    }
}

#[test]
fn capacities_bind_and_dear_firms_drop_out() {
    assert_close(
        &solved(json!({"players": 3, "markets": 2, "a": 5, "b": 2, "demand": 95, "capacity": 1.5}))
            .x,
        &[1.5; 12],
        1e-12,
    );
    let x = solved(json!({"players": 2, "markets": 1, "a": [10, 90], "b": 1, "demand": 90})).x;
    assert_close(&x, &[20.0, 20.0, 0.0, 0.0], 1e-12);
    assert_close(
        &solved(json!({"players": 2, "markets": 1, "a": 200})).x,
        &[0.0; 4],
        0.0,
    );
}

#[test]
fn many_firms_and_nearly_linear_costs_still_certify() {
    solved(json!({"players": 20_000}));
    solved(json!({"b": 1e-6}));
    solved(json!({"b": 1e-9, "capacity": 5}));
}

#[test]
fn the_five_firm_oligopoly_has_its_published_equilibrium() {
    let published = [36.932511, 41.818142, 43.706579, 42.659240, 39.178953];
    assert_close(&solved(json!("oligopoly")).x, &published, 5e-7);
    let spelt_out =
        json!({"kind": "oligopoly", "cost": [10, 8, 6, 4, 2], "beta": [1.2, 1.1, 1, 0.9, 0.8]});
    assert_close(&solved(spelt_out).x, &published, 5e-7);
}

#[test]
fn the_capped_oligopoly_has_its_published_equilibrium() {
    let Equilibrium { x, multipliers, .. } =
        solved(json!({"kind": "oligopoly", "shared": [{"weights": 1, "limit": 75}]}));
    assert_close(
        &x,
        &[10.403848, 13.035883, 15.407391, 17.381550, 18.771328],
        1e-6,
    );
    assert_close(&multipliers, &[27.928565], 1e-6);
}

#[test]
fn the_river_basin_has_its_published_equilibrium() {
    let shared = json!([
        {"weights": [3.25, 1.25, 4.125], "limit": 100},
        {"weights": [2.2915, 1.5625, 2.8125], "limit": 100},
    ]);
    let Equilibrium { x, multipliers, .. } = solved(json!({
        "kind": "quadratic",
        "curvature": [0.02, 0.1, 0.02],
        "linear": [-2.9, -2.88, -2.85],
        "coupling": 0.01,
        "shared": shared,
    }));
    assert_close(&x, &[21.144796, 16.027853, 2.725963], 5e-7);
    assert_close(&multipliers, &[0.57436, 0.0], 5e-6);
}

#[test]
fn a_coupling_matrix_acts_as_written() {
    // With two like players, (I + 2C + Cᵀ) x = −linear, which is [[4, 2], [1, 4]] x = [8, 9].
    let json = json!({
        "kind": "quadratic",
        "players": 2,
        "dimension": 2,
        "curvature": 1,
        "linear": [-8, -9],
        "coupling": [[1, 1], [0, 1]],
    });
    assert_close(&solved(json).x, &[1.0, 2.0, 1.0, 2.0], 1e-12);
}

#[test]
fn like_vehicles_level_the_marginal_price() {
    let x = solved(
        json!({"kind": "charging", "players": 4, "slots": 3, "base": [9, 2, 3], "energy": 4}),
    )
    .x;
    let marginal = |base: f64, x: f64| {
        0.15 * ((base + x) / 12.0).powf(1.5) * (1.0 + 1.5 * x / (4.0 * (base + x)))
    };
    assert_close(
        &[x[0], x[1] + x[2], marginal(2.0, x[1])],
        &[0.0, 4.0, marginal(3.0, x[2])],
        1e-12,
    );
}

#[test]
fn what_cannot_be_certified_is_refused_with_its_cause() {
    for (json, cause) in [
        (
            json!({"kind": "quadratic", "coupling": -1}),
            "not strictly monotone",
        ),
        (
            json!({"kind": "quadratic", "dimension": 2, "coupling": [[0, 3], [3, 0]]}),
            "not strictly monotone",
        ),
        (
            json!({"kind": "quadratic", "lower": 2, "upper": 1}),
            "no feasible action",
        ),
        (
            json!({"kind": "quadratic", "dimension": 2, "upper": 1, "budget": 3}),
            "no feasible action",
        ),
        (
            json!({"kind": "charging", "arrival": 22, "rate": 1}),
            "can draw only 2",
        ),
        (json!({"kind": "oligopoly", "gamma": 0.2}), "no equilibrium"),
        (json!({"kind": "oligopoly", "floor": 300}), "only a guard"),
        (
            json!({"kind": "oligopoly", "shared": [{"limit": 0.01}]}),
            "only a guard",
        ),
        (json!({"shared": [{"limit": -1}]}), "over the limit by 1.0"),
        (
            json!({
                "kind": "quadratic",
                "curvature": 1,
                "linear": [-15, -121],
                "coupling": [0, 10],
                "shared": [{"weights": [1, 5], "limit": 10}],
            }),
            "may have several equilibria",
        ),
        (
            json!({"shared": [{"limit": 100}, {"weights": -1, "limit": -200}]}),
            "all these constraints at once",
        ),
    ] {
        let message = refusal(json.clone());
        assert!(message.contains(cause), "{json}: {message}");
    }
}

#[test]
fn an_equilibrium_that_is_zero_up_to_rounding_is_zero() {
    for json in [
        json!({"kind": "quadratic", "players": 3, "linear": 0, "lower": "-inf"}),
        json!({
            "kind": "quadratic",
            "players": 3,
            "dimension": 2,
            "linear": 0,
            "lower": -1,
            "coupling": [[1, 0.3], [0, 1]],
        }),
        json!({
            "kind": "quadratic",
            "players": 3,
            "dimension": 3,
            "linear": 0.7,
            "lower": "-inf",
            "budget": 0,
        }),
        json!({
            "kind": "quadratic",
            "players": 3,
            "linear": -0.7,
            "lower": "-inf",
            "shared": [{"limit": 0}],
        }),
        json!({"players": 3, "markets": 2, "a": 0.3, "demand": 0.1 + 0.2}),
    ] {
        assert!(solved(json.clone()).x.iter().all(|&x| x == 0.0), "{json}");
    }
    // Small is not zero, even beside a huge slope.
    let json = json!({
        "kind": "quadratic",
        "players": 1,
        "dimension": 2,
        "curvature": 1,
        "coupling": 0,
        "linear": [-1e-30, 1e20],
    });
    assert_close(&solved(json).x, &[1e-30, 0.0], 1e-44);
}

#[test]
fn nearly_parallel_constraints_are_solved() {
    for angle in [1e-3, 1e-6, 1e-9] {
        let shared =
            json!([{"weights": [1, 0], "limit": 0}, {"weights": [-1, -angle], "limit": -1}]);
        let json = json!({
            "kind": "quadratic",
            "players": 2,
            "curvature": 1,
            "coupling": 0,
            "linear": 0,
            "lower": "-inf",
            "shared": shared,
        });
        assert_close(
            &solve(&game(json)).unwrap().x,
            &[0.0, 1.0 / angle],
            1e-9 / angle,
        );
    }
}

/// A game of each family, with its costs and its actions in other units.
fn rescaled(family: usize, cost: f64, action: f64) -> Json {
    let between = |low: f64, high: f64, unit: f64| json!({"uniform": [low * unit, high * unit]});
    let (slope, curve) = (cost / action, cost / (action * action));
    let shared = json!([
        {"weights": between(0.5, 2.0, 1.0), "limit": 20.0 * action},
        {"weights": between(-0.5, 2.0, 1.0), "limit": 15.0 * action},
    ]);
    let mut json = match family / 2 {
        0..3 => json!({
            "kind": "quadratic",
            "players": 5,
            "dimension": 2,
            "curvature": between(4.0, 6.0, curve),
            "coupling": curve,
            "linear": between(-100.0, 10.0, slope),
            "upper": between(3.0, 12.0, action),
        }),
        3 => {
            json!({
                "players": 5,
                "markets": 3,
                "a": between(2.0, 80.0, action),
                "demand": between(90.0, 100.0, action),
                "capacity": between(1.0, 20.0, action),
            })
        }
        4 => {
            json!({
                "kind": "oligopoly",
                "gamma": 1,
                "beta": 1,
                "cost": between(2.0, 10.0, slope),
                "scale": 0.2 * curve,
                "demand": 5000.0 * cost,
            })
        }
        _ => json!({
            "kind": "charging",
            "players": 4,
            "slots": 3,
            "base": between(5.0, 9.0, action),
            "capacity": 12.0 * action,
            "delta": 0.015 / action,
            "rate": 2.0 * action,
            "energy": between(0.5, 1.5, action),
        }),
    };
    match family / 2 {
        1 => json["budget"] = between(0.1, 1.0, action),
        2 => json["coupling"] = json!([[curve, 0.5 * curve], [0, curve]]),
        _ => {}
    }
    if family % 2 == 1 {
        json["shared"] = shared;
    }
    json
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn rescaling_costs_or_actions_rescales_the_answer(
        seed: u64,
        family in 0..12_usize,
        costs in -1..2_i32,
        actions in -1..2_i32,
    ) {
        let (cost, action) = (1e9_f64.powi(costs), 1e9_f64.powi(actions));
        let x = |cost, action| {
            solve(&try_game(rescaled(family, cost, action), seed).unwrap())
                .unwrap()
                .x
        };
        assert_close(
            &x(cost, action)
                .iter()
                .map(|x| x / action)
                .collect::<Vec<_>>(),
            &x(1.0, 1.0),
            1e-9,
        );
    }

    /// Checks the first-order conditions as the model states them, not through the game's own gradient.
    #[test]
    fn stiff_oligopolies_are_solved(
        seed: u64,
        players in 2..40_usize,
        gamma in 0.55..6.0_f64,
        demand in 0.0..8.0_f64,
        spread in 0.0..1.2_f64,
    ) {
        let demand = 10_f64.powf(demand);
        let instance = try_game(
            json!({
                "kind": "oligopoly",
                "players": players,
                "gamma": gamma,
                "demand": demand,
                "cost": {"uniform": [0, 50]},
                "scale": {"log-normal": {"median": 1, "sigma": 3}},
                "beta": {"log-normal": {"median": 1, "sigma": spread}, "min": 0.03, "max": 4},
            }),
            seed,
        )
        .unwrap();
        let (x, drawn) = (solve(&instance).unwrap().x, instance.to_json());
        let total: f64 = x.iter().sum();
        let price = (demand / total).powf(1.0 / gamma);
        for (i, &x) in x.iter().enumerate() {
            let [cost, scale, beta] =
                ["cost", "scale", "beta"].map(|name| drawn[name][i].as_f64().unwrap());
            let slope = cost + (scale * x).powf(1.0 / beta) - price * (1.0 - x / (gamma * total));
            prop_assert!(
                slope.min(x).abs() <= 1e-9 * price.max(1.0),
                "firm {i} makes {x} at slope {slope}"
            );
        }
    }

    #[test]
    fn charging_games_are_solved(
        seed: u64,
        players in 1..60_usize,
        delta in -5.0..0.0_f64,
        rate in 2.0..8.0_f64,
    ) {
        let json = json!({
            "kind": "charging",
            "players": players,
            "delta": 10_f64.powf(delta),
            "rate": rate,
            "base": {"uniform": [0, 10]},
            "arrival": {"uniform": [0, 8]},
            "departure": {"uniform": [17, 24]},
        });
        prop_assert!(solve(&try_game(json, seed).unwrap()).unwrap().residual <= 1e-11);
    }

    #[test]
    fn shared_constraints_are_solved(
        seed: u64,
        players in 1..12_usize,
        dimension in 1..4_usize,
        limits in prop::collection::vec(0.1..40.0_f64, 1..6),
    ) {
        let shared: Vec<Json> = limits
            .iter()
            .map(|limit| json!({"weights": {"uniform": [-0.5, 2]}, "limit": limit}))
            .collect();
        let json = json!({
            "kind": "quadratic",
            "players": players,
            "dimension": dimension,
            "upper": {"uniform": [1, 20]},
            "shared": shared,
        });
        prop_assert!(solve(&try_game(json, seed).unwrap()).unwrap().residual <= 1e-11);
    }
}
