//! The Cournot game has the potential Σ (a g + b g² − d s + ½ s²) + ½ Σ_l S_l², which clarabel minimises.

use asynag_algorithms::equilibrium::solve;
use asynag_algorithms::settings::{Json, json};
use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

use crate::{assert_close, try_game};

fn minimise_potential(game: &Json) -> Vec<f64> {
    let [n, markets] = ["players", "markets"].map(|name| game[name].as_u64().unwrap() as usize);
    let size = 2 * n * markets;
    let (made, sold) = (
        |i: usize, l: usize| 2 * i * markets + l,
        |i: usize, l: usize| (2 * i + 1) * markets + l,
    );
    let row = |entries: &[(usize, f64)]| {
        (0..size)
            .map(|k| {
                entries
                    .iter()
                    .find(|entry| entry.0 == k)
                    .map_or(0.0, |entry| entry.1)
            })
            .collect::<Vec<f64>>()
    };
    let (mut p, mut q) = (vec![vec![0.0; size]; size], vec![0.0; size]);
    let balance = |i: usize| {
        row(&(0..markets)
            .flat_map(|l| [(made(i, l), 1.0), (sold(i, l), -1.0)])
            .collect::<Vec<_>>())
    };
    let mut constraints: Vec<(Vec<f64>, f64)> = (0..n).map(|i| (balance(i), 0.0)).collect();
    for (i, l) in (0..n).flat_map(|i| (0..markets).map(move |l| (i, l))) {
        let [a, b, capacity] =
            ["a", "b", "capacity"].map(|name| game[name][i][l].as_f64().unwrap());
        (q[made(i, l)], q[sold(i, l)]) = (a, -game["demand"][l].as_f64().unwrap());
        p[made(i, l)][made(i, l)] = 2.0 * b;
        (i..n).for_each(|j| p[sold(i, l)][sold(j, l)] = if i == j { 2.0 } else { 1.0 });
        constraints.extend([
            (row(&[(made(i, l), -1.0)]), 0.0),
            (row(&[(sold(i, l), -1.0)]), 0.0),
            (row(&[(made(i, l), 1.0)]), capacity),
        ]);
    }
    for shared in game["shared"].as_array().into_iter().flatten() {
        let weights = shared["weights"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|row| row.as_array().unwrap());
        constraints.push((
            weights.map(|weight| weight.as_f64().unwrap()).collect(),
            shared["limit"].as_f64().unwrap(),
        ));
    }
    let (a, b): (Vec<Vec<f64>>, Vec<f64>) = constraints.into_iter().unzip();
    let cones = [
        SupportedConeT::ZeroConeT(n),
        SupportedConeT::NonnegativeConeT(b.len() - n),
    ];
    let settings = DefaultSettings {
        verbose: false,
        tol_gap_abs: 1e-13,
        tol_gap_rel: 1e-13,
        tol_feas: 1e-12,
        ..Default::default()
    };
    let mut solver = DefaultSolver::new(
        &CscMatrix::from(&p),
        &q,
        &CscMatrix::from(&a),
        &b,
        &cones,
        settings,
    )
    .unwrap();
    solver.solve();
    assert!(matches!(
        solver.solution.status,
        SolverStatus::Solved | SolverStatus::AlmostSolved
    ));
    solver.solution.x
}

#[test]
fn the_solver_agrees_with_clarabel() {
    let cases = [
        json!({"players": 8, "markets": 5}),
        json!({"players": 6, "markets": 4, "capacity": {"uniform": [0.5, 12]}}),
        json!({
            "players": 9,
            "markets": 3,
            "a": {"uniform": [2, 110]},
            "demand": {"uniform": [20, 100]},
        }),
        json!({
            "players": 5,
            "markets": 3,
            "shared": [{"weights": {"uniform": [0, 1]}, "limit": 40}, {"limit": 90}],
        }),
    ];
    for (case, seed) in cases
        .iter()
        .flat_map(|case| (1..=4).map(move |seed| (case, seed)))
    {
        let instance = try_game(case.clone(), seed).unwrap();
        let equilibrium = solve(&instance).unwrap();
        assert!(equilibrium.residual <= 1e-11);
        assert_close(
            &equilibrium.x,
            &minimise_potential(&instance.to_json()),
            1e-6,
        );
    }
}
