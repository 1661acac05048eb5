//! The key `equilibrium`, through the command line.

use crate::study::Study;

/// Every split of 6 is an equilibrium.
const SPLIT: &str = "kind: formula, players: 2, cost: (S - 6)^2";

#[test]
fn without_an_equilibrium_the_gap_is_the_natural_residual() {
    let study = Study::new(&format!(
        "
game: {{{SPLIT}, start: [10, 20], equilibrium: none}}
algorithm: {{kind: weighted, step: 0.05}}
runs: 2
target: 1e-6
plot: [{{kind: curves}}, {{name: paths, kind: actions}}]"
    ));
    let output = study.ok("run e.yaml");
    assert!(output.out.contains("final residual"), "{}", output.out);
    assert_eq!(study.column("summary.csv", "gap_kind"), ["residual"]);
    assert_eq!(study.column("summary.csv", "reached"), ["2"]);
    // Both slopes are 2 (30 − 6), so a step takes both actions to 0.
    assert_eq!(study.numbers("curves.csv", "median")[0], 20.0);
    assert!(
        study
            .ok("cite results/e")
            .out
            .contains("The gap was the natural residual")
    );
    assert!(study.ok("solve e.yaml").out.contains("\"x\":null"));
    study.ok("verify results/e");

    study
        .asynag("run e.yaml --set game.equilibrium=unique")
        .expect(2, "several equilibria");
}

#[test]
fn the_residual_counts_the_players_own_multipliers() {
    // The cap binds, so the residual could not fall with multipliers of 0.
    let study = Study::new(
        "
game: {kind: oligopoly, shared: [{limit: 75}]}
algorithm: newton
runs: 2
target: 1e-6
plot: [{kind: curves}, {name: paths, kind: multipliers}]
grid: {game.equilibrium: [unique, none]}",
    );
    study.ok("run e.yaml");
    assert_eq!(
        study.column("summary.csv", "gap_kind"),
        ["relative", "residual"]
    );
    assert_eq!(study.column("summary.csv", "reached"), ["2", "2"]);
    study.replay_and_audit(1);
}

#[test]
fn runs_are_measured_against_the_chosen_equilibrium() {
    // The players start at the equilibrium (3, 3), and stay there. That is 3 from (6, 0).
    let study = Study::new(&format!(
        "
game: {{{SPLIT}, start: 3}}
algorithm: {{kind: weighted, step: 0.05}}
runs: 1
plot: []
grid: {{game.equilibrium: [{{at: 3}}, {{at: [6, 0]}}]}}"
    ));
    study.ok("run e.yaml");
    assert_eq!(study.numbers("runs.csv", "final_gap"), [0.0, 0.5]);
}

/// x = 2 tanh x has the roots 0 and ±1.915.
#[test]
fn an_equilibrium_at_zero_does_not_hide_the_chosen_one() {
    for (choice, expected) in [
        ("near: 2", 1.915),
        ("at: -1.91", -1.915),
        ("near: 0.01", 0.0),
    ] {
        let study = Study::new(&format!(
            "game: {{kind: formula, players: 2, lower: -inf, equilibrium: {{{choice}}},
                     cost: x^2 / 2 - 2 * x * tanh(S - x)}}"
        ));
        assert!((study.equilibrium()[0] - expected).abs() < 1e-3, "{choice}");
    }
}
