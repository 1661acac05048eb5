//! Formulas that name other players, loop, and read tables.

use asynag_algorithms::Instance;
use asynag_algorithms::equilibrium::solve;
use asynag_algorithms::settings::{Json, json};
use proptest::prelude::*;

use crate::formulas::{formula, refusal};
use crate::{assert_close, game, seeded, try_game};

/// Three players with two coordinates each.
const ACTIONS: [f64; 6] = [0.3, 1.1, 0.7, 0.2, 1.9, 0.5];

fn with_cost(cost: impl Into<Json>) -> Json {
    formula(json!({
        "dimension": 2,
        "per_player": {"p": [2, 3, 5]},
        "per_coordinate": {"c": [7, 11]},
        "per_entry": {"e": [[1, 2], [3, 4], [5, 6]]},
        "tables": {"T": [[0, 1, 2], [3, 0, 4], [5, 6, 0]], "U": [[[[1, 2]], [[3, 4]]]]},
        "cost": cost.into(),
    }))
}

fn cost_at(instance: &Instance, player: usize, actions: &[f64]) -> f64 {
    let own = &actions[2 * player..][..2];
    let mean = instance.mean(actions);
    instance.game().cost(player, own, &mean).unwrap()
}

/// Compares the cost of each player with `expected`, and its gradient with central differences.
#[track_caller]
fn assert_means(cost: impl Into<Json>, expected: fn(usize, &[f64]) -> f64) {
    let instance = game(with_cost(cost));
    for player in 0..3 {
        let found = cost_at(&instance, player, &ACTIONS);
        assert_close(&[found], &[expected(player, &ACTIONS)], 1e-12);

        let mut gradient = [0.0; 2];
        let own = &ACTIONS[2 * player..][..2];
        let mean = instance.mean(&ACTIONS);
        instance.game().gradient(player, own, &mean, &mut gradient);
        let differences = [0, 1].map(|k| {
            let (mut above, mut below) = (ACTIONS, ACTIONS);
            above[2 * player + k] += 1e-6;
            below[2 * player + k] -= 1e-6;
            (expected(player, &above) - expected(player, &below)) / 2e-6
        });
        assert_close(&gradient, &differences, 1e-6);
    }
}

#[test]
fn an_index_picks_a_player_a_coordinate_or_a_total() {
    assert_means("sum(x * x[(i + 1) % n])", |i, x| {
        let next = (i + 1) % 3;
        x[2 * i] * x[2 * next] + x[2 * i + 1] * x[2 * next + 1]
    });
    // Players 0 and 2 are named, and so each is its own rival in one place.
    assert_means("x[i,0] * x[0,0] * x[2,1] * S[1]", |i, x| {
        x[2 * i] * x[0] * x[5] * (x[1] + x[3] + x[5])
    });
    assert_means("x[i,1] * (p[(i - 1) % n] + c[1] + e[2,0])", |i, x| {
        x[2 * i + 1] * ([5.0, 2.0, 3.0][i] + 11.0 + 5.0)
    });
}

#[test]
fn a_loop_runs_over_its_range_where_its_condition_holds() {
    assert_means("x[i,0] * sum(T[i,j] * x[j,1] for j in others)", |i, x| {
        let row = [[0.0, 1.0, 2.0], [3.0, 0.0, 4.0], [5.0, 6.0, 0.0]][i];
        x[2 * i] * (row[0] * x[1] + row[1] * x[3] + row[2] * x[5])
    });
    assert_means(
        "sum(x[j,k]^2 for j in players for k in coordinates if j <= i)",
        |i, x| x[..2 * i + 2].iter().map(|entry| entry * entry).sum(),
    );
    assert_means(
        "sum(U[0,1,0,k - 1] * x[i,k - 1] for k in range(1, 3))",
        |i, x| 3.0 * x[2 * i] + 4.0 * x[2 * i + 1],
    );
}

#[test]
fn each_function_has_its_value_and_its_slope() {
    use asynag_algorithms::numeric::distance;
    // Identities stand in for the platform's own functions.
    assert_means("sum(x * (sin(x)^2 + cos(x)^2))", |i, x| {
        x[2 * i] + x[2 * i + 1]
    });
    assert_means("sum(x) * sin(pi / 6)", |i, x| {
        (x[2 * i] + x[2 * i + 1]) / 2.0
    });
    assert_means("sum(tanh(log(x)))", |i, x| {
        x[2 * i..][..2]
            .iter()
            .map(|x| (x * x - 1.0) / (x * x + 1.0))
            .sum()
    });
    assert_means("log2(2^x[i,0]) + floor(x[i,1]) + x[i,1] % 1", |i, x| {
        x[2 * i] + x[2 * i + 1]
    });
    assert_means("norm(x - c)", |i, x| {
        let across = distance(&[x[2 * i]], &[7.0]);
        let along = distance(&[x[2 * i + 1]], &[11.0]);
        (across * across + along * along).sqrt()
    });
}

#[test]
fn each_player_can_have_its_own_cost() {
    assert_means(
        json!(["sum(x^2)", "x[1,0] * x[0,1]", "sum(S * x)"]),
        |i, x| {
            let totals = [x[0] + x[2] + x[4], x[1] + x[3] + x[5]];
            [
                x[0] * x[0] + x[1] * x[1],
                x[2] * x[1],
                totals[0] * x[4] + totals[1] * x[5],
            ][i]
        },
    );
}

#[test]
fn a_parameter_keeps_a_name_that_the_language_also_has() {
    for name in [
        "i", "pi", "sin", "norm", "floor", "others", "players", "in", "range",
    ] {
        let keys = json!({"per_player": {name: [4, 9]}, "cost": format!("(x - {name})^2")});
        assert_close(&solve(&game(formula(keys))).unwrap().x, &[4.0, 9.0], 1e-10);
    }
}

#[test]
fn only_a_cost_that_names_another_player_makes_the_mean_longer() {
    let mean_len = |cost: &str| game(with_cost(cost)).mean(&ACTIONS).len();
    assert_eq!(
        mean_len("x[i,0] * S[1] + sum(p[j] * x[i,1]^2 for j in others)"),
        2
    );
    assert_eq!(mean_len("x[i,0] * x[0,1]"), 6);
}

#[test]
fn a_mistake_is_refused_with_its_place() {
    for (cost, words) in [
        ("sum(x * x[i + 1])", "column 11"),
        ("sum(x * x[i - 1])", "column 11"),
        ("sum(x) * x[0,2]", "column 14"),
        ("sum(x) * p[0.5]", "column 12"),
        ("sum(x) * p[x[0,0]]", "column 12"),
        ("sum(x) * p[j]", "column 12"),
    ] {
        let said = refusal(with_cost(cost));
        assert!(said.contains(words), "{cost}: {said}");
    }
    let endless = "sum(x[i,0] * a * b for a in range(100000) for b in range(100000))";
    let said = refusal(with_cost(endless));
    assert!(
        said.contains("20000000") || said.contains("20,000,000"),
        "{said}"
    );
}

/// Up to 16 pieces of formulas, in any order.
const ANY_TEXT: &str = concat!(
    r"(x|S|i|j|n|p|T|e|0|1|-1|1e99|[-+*/%^(),\[\] ]|x\[|T\[i,|sum\(|max\(|norm\(|floor\(",
    r"| for j in others| for j in range\(| if |<=|==| and ){0,16}"
);

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn no_text_makes_an_index_or_a_loop_panic(
        text in ANY_TEXT,
    ) {
        if let Ok(instance) = try_game(with_cost(format!("sum(x * ({text}))")), 1) {
            cost_at(&instance, 1, &ACTIONS);
        }
        for key in ["constraints", "shared"] {
            let mut keys = with_cost("sum(x^2)");
            keys[key] = json!([format!("x[0,0] + {text} <= 1")]);
            let _ = try_game(keys, 1);
        }
    }
}

#[test]
fn an_empty_loop_has_the_shape_of_its_body() {
    // For player 0 the loop is empty. 1 is still added to each of two entries.
    assert_means(
        "x[i,0] * sum(1 + sum(x[j] for j in players if j < i))",
        |i, x| x[2 * i] * (2.0 + x[..2 * i].iter().sum::<f64>()),
    );
    for (body, entries) in [
        ("S", 2.0),
        ("S[j]", 1.0),
        ("c * j", 2.0),
        ("p", 1.0),
        ("e[j]", 2.0),
        ("U[0,j,0]", 2.0),
        ("-exp(x)", 2.0),
        ("norm(x)", 1.0),
        ("sum(c for c in players)", 1.0),
        ("max(x[k] for k in others)", 2.0),
    ] {
        let cost = format!("x[i,0] * sum(1 + sum({body} for j in range(0, 0)))");
        let found = cost_at(&game(with_cost(cost)), 0, &ACTIONS);
        assert_eq!(found, entries * ACTIONS[0], "{body}");
    }
}

/// Player 0 gains `payoffs[k][l]` from player 1 if they play k and l. Their actions are mixed strategies.
fn zero_sum_game(payoffs: Json) -> Instance {
    let gain = "sum(x[0,k] * M[k,l] * x[1,l] for k in coordinates for l in coordinates)";
    game(formula(json!({
        "dimension": payoffs.as_array().unwrap().len(),
        "budget": 1,
        "tables": {"M": payoffs},
        "cost": [format!("-{gain}"), gain],
    })))
}

#[test]
fn fair_zero_sum_games_are_solved_though_every_cost_is_zero() {
    let pennies = zero_sum_game(json!([[1, -1], [-1, 1]]));
    assert_close(&solve(&pennies).unwrap().x, &[0.5; 4], 1e-9);

    let rock_paper_scissors =
        zero_sum_game(json!([[0, -1e6, 1e6], [1e6, 0, -1e6], [-1e6, 1e6, 0]]));
    assert_close(
        &solve(&rock_paper_scissors).unwrap().x,
        &[1.0 / 3.0; 6],
        1e-9,
    );

    // M·(3, 2, 1) is 0, so neither player can gain against that mix.
    let weighted = zero_sum_game(json!([[0, 1, -2], [-1, 0, 3], [2, -3, 0]]));
    let mix = [3.0 / 6.0, 2.0 / 6.0, 1.0 / 6.0];
    assert_close(&solve(&weighted).unwrap().x, &[mix, mix].concat(), 1e-9);
}
