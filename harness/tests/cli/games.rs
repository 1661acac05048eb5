//! Typed and general games, through the whole command line.

use crate::study::Study;

const COMMON: &str = "
runs: 2
target: 1e-6
stop: {time: 30 s, gap: 1e-7}
samples: 300";

#[test]
fn push_sum_variants_solve_general_and_weighted_games() {
    let weighted = "{
        kind: formula,
        per_player: {w: [1, 2, 0.5], r: {file: r.csv}},
        contribution: w * x,
        cost: (x - r)^2 + 0.1 * S * x
    }";
    for game in [
        "{kind: affine, players: 3, dimension: 2, upper: 10}",
        weighted,
    ] {
        let study = Study::new(&format!(
            "{COMMON}
game: {game}
grid: {{algorithm: [aggressive, weighted, newton, response]}}"
        ));
        study.write("r.csv", "10\n20\n30\n");
        study.ok("run e.yaml");
        assert_eq!(study.column("summary.csv", "reached"), ["2"; 4], "{game}");
        study.replay_and_audit(0);
        study.ok("verify results/e");
    }
}

#[test]
fn equalities_are_met() {
    let study = Study::new(&format!(
        "{COMMON}
network: complete
game:
  kind: quadratic
  players: 3
  dimension: 2
  curvature: 1
  linear: -10
  shared: [{{equals: [3, 9]}}]
grid:
  algorithm:
    - {{kind: primal-dual, dual_step: 0.03}}
    - newton
    - {{kind: splitting, step: 0.04, dual_step: 0.2, gain: 3}}
plot: [{{kind: multipliers}}, {{kind: actions, name: x}}]"
    ));
    study.ok("run e.yaml");
    assert_eq!(study.column("summary.csv", "reached"), ["2"; 3]);
    assert!(
        study
            .numbers("runs.csv", "final_violation")
            .iter()
            .all(|&violation| violation < 1e-5)
    );
}

#[test]
fn an_undefined_cost_is_explained_and_uniqueness_is_not_claimed() {
    let study = Study::new(
        "
runs: 2
game: {kind: formula, players: 5, cost: x^2 - 9 * x / sqrt(S), lower: 0.01}
algorithm: {step: 2}",
    );
    study.ok("run e.yaml").expect(0, "max(S, ");
    study
        .ok("audit e.yaml --set algorithm.step=0.001 --set stop.time=200")
        .expect(0, "uniqueness is not established");
}

#[test]
fn a_formulas_likely_slips_are_named() {
    let study = Study::new("game: {kind: formula, per_player: {rate: 3}, cost: (x - rate)^2}");
    study
        .ok("check e.yaml --set game.per_player.rat=4")
        .expect(0, "`rat` is in no formula");
    study
        .asynag("check e.yaml --set game.cost=abs(x-rate)+0.01*x*S")
        .expect(2, "on a kink");
    study.ok("check e.yaml --set game.cost=sqrt((x-rate)^2+1e-4)+0.01*x*S");
    Study::new("game: {kind: formula, cost: x^2 - max(S, 1)}")
        .asynag("check e.yaml")
        .expect(2, "in quotes");
}

#[test]
fn asking_for_a_quantity_changes_no_run() {
    let study = Study::new(&format!(
        "{COMMON}
game: quadratic
algorithm: weighted"
    ));
    study.ok("run e.yaml");
    let digests = study.column("runs.csv", "digest");
    study.ok("run e.yaml --set plot.y=[gap,estimate_error,residual]");
    assert_eq!(study.column("runs.csv", "digest"), digests);
    for name in ["estimate_error", "residual"] {
        let curve = study.numbers("curves.csv", name);
        assert!(curve[0] > 0.1 && curve[300] < 1e-4, "{name}");
    }
    study
        .asynag("run e.yaml --set plot.y=residul")
        .expect(2, "did you mean `residual`");
}
