//! Runs that fail get a warning, and the remedy that it names helps.

use crate::study::Study;

const SMALL: &str = "
runs: 2
plot: []
game: {kind: quadratic, players: 4}";

/// Runs the experiment, which must warn with these `words` and not with the `wrong` ones. After the
/// `remedy`, every run must reach the target without a warning.
fn check(yaml: &str, words: &str, wrong: &str, remedy: &str) {
    let study = Study::new(yaml);
    let said = study.ok("run e.yaml").err;
    let advice: String = said
        .lines()
        .filter(|line| line.starts_with("warning: e: "))
        .collect();
    assert!(
        advice.contains(words) && !advice.contains(wrong),
        "{yaml}: {said}"
    );
    let said = study.ok(&format!("run e.yaml {remedy}")).err;
    assert_eq!(study.column("runs.csv", "status"), ["reached"; 2], "{yaml}");
    assert!(
        !said.contains("stalled") && !said.contains("diverged"),
        "{said}"
    );
}

#[test]
fn a_long_step_is_blamed_with_or_without_loss() {
    for rest in [
        "algorithm: {step: 5}",
        "algorithm: {kind: weighted, step: 5, robust: true}\ntiming: {loss: 0.01}",
    ] {
        check(
            &format!("{SMALL}\n{rest}"),
            "lower `algorithm.step`",
            "lost",
            "--set algorithm.step=0.01",
        );
    }
    let study = Study::new(
        "{runs: 2, plot: [], algorithm: {kind: weighted, step: 5}, timing: {loss: 0.01}}",
    );
    study.ok("run e.yaml").expect(
        0,
        "2 of 2 runs diverged. The moves overshoot: lower `algorithm.step`",
    );
}

#[test]
fn a_swing_between_the_bounds_is_no_rest() {
    let game = "{kind: formula, players: 2, cost: (x - 5)^2 + 0 * S, upper: 8, start: 0}";
    let yaml = format!(
        "
runs: 2
plot: []
game: {game}
timing: rounds
stop: {{rounds: 400}}
samples: 100
algorithm: {{step: 2}}"
    );
    check(
        &yaml,
        "lower `algorithm.step`",
        "hardly move",
        "--set algorithm.step=0.1",
    );
}

#[test]
fn loss_is_blamed_and_not_the_candidates() {
    let yaml = format!(
        "{SMALL}
algorithm: weighted
timing: {{loss: 0.2}}
tune: {{algorithm.step: [0.001, 0.01, 0.1]}}"
    );
    check(
        &yaml,
        "set `algorithm.robust: true`",
        "widen",
        "--set algorithm.robust=true",
    );
}

#[test]
fn an_estimate_is_blamed_only_if_the_true_total_would_do() {
    let root = "
runs: 2
plot: []
game: {kind: formula, players: 4, cost: x^2 - 5*x + 0.1*x*S - sqrt(x)}
algorithm: {step: 1}";
    check(
        root,
        "where a step took it; lower `algorithm.step`",
        "Estimates",
        "--set algorithm.step=0.01",
    );
}

#[test]
fn a_collapsed_weight_has_a_remedy_that_fits() {
    check(
        "{runs: 2, plot: [], timing: {wake: free}}",
        "`timing.wake: on-message`",
        "step",
        "--set timing.wake=on-message",
    );
    let paused = "
runs: 2
plot: []
game: {kind: quadratic, players: 6}
network: {directed: false}
timing: {pauses: [{player: 1, from: 100, until: 3000}]}
stop: {time: 60 s}";
    check(
        paused,
        "use `algorithm: weighted`",
        "patience",
        "--set algorithm=weighted",
    );
}

#[test]
fn noise_fading_steps_and_rounding_are_told_apart() {
    let noisy = "
runs: 2
plot: []
game: {kind: quadratic, players: 4, noise: {normal: 1}}
target: 2e-3
algorithm: {step: 0.05}
stop: {time: 100 s}";
    check(
        noisy,
        "let it vanish",
        "overshoot",
        "--set algorithm.step={\"initial\":0.01,\"scale\":1000}",
    );
    let fading = format!(
        "{SMALL}
algorithm: {{step: {{initial: 0.003, scale: 100, power: 3}}}}"
    );
    check(
        &fading,
        "`algorithm.step.power`",
        "overshoot",
        "--set algorithm.step.power=0.1",
    );
    let exacting = format!(
        "{SMALL}
algorithm: {{step: 0.02}}
target: 1e-30"
    );
    check(&exacting, "raise `target`", "step", "--set target=1e-10");
}

#[test]
fn a_variant_outside_its_assumptions_runs_after_a_warning() {
    let game = "{kind: quadratic, players: 4, shared: [{weights: 1, limit: 20}]}";
    let yaml = format!(
        "
runs: 2
plot: []
game: {game}
algorithm: splitting
timing: rounds
stop: {{rounds: 50000}}
target: 1e-6
network: {{kind: complete, up: 0.7, period: 1}}"
    );
    check(
        &yaml,
        "needs a fixed network",
        "overshoot",
        "--set algorithm=primal-dual",
    );
    let study = Study::new(&yaml);
    study
        .ok("check e.yaml")
        .expect(0, "`primal-dual` or `newton`");
    assert_eq!(study.ok("check e.yaml --set game.shared=null").err, "");
    Study::new("{network: star, algorithm: consensus, timing: {loss: 0.1}}")
        .ok("check e.yaml")
        .expect(0, "assumes that no message is lost");
}

#[test]
fn a_run_that_is_only_short_gets_no_advice() {
    let said = Study::new("{runs: 2, plot: [], stop: {time: 2000}}")
        .ok("run e.yaml")
        .err;
    assert!(!said.contains("warning"), "{said}");
}

/// The warnings about the runs of an experiment.
fn advice_on(yaml: &str) -> String {
    Study::new(yaml).ok("run e.yaml").err
}

#[test]
fn a_player_that_is_paused_to_the_end_is_named() {
    let yaml = "
runs: 2
plot: []
game: {kind: quadratic, players: 4}
algorithm: weighted
timing: {pauses: [{player: 2, from: 10, until: 100 s}]}
";
    check(
        yaml,
        "Player 2 is paused from 0.0100 s until the end",
        "overshoot",
        "--set timing.pauses=null",
    );
}

#[test]
fn a_player_too_slow_to_update_is_named() {
    let yaml = "
runs: 2
plot: []
game: {kind: quadratic, players: 4}
algorithm: weighted
timing: {pace: [1, 1, 1, 1e6], jitter: 1}
";
    check(
        yaml,
        "player 3 starts no update after",
        "overshoot",
        "--set timing.pace=1",
    );
}

#[test]
fn a_gap_without_a_value_is_not_blamed_on_the_step() {
    let said = advice_on(
        "
runs: 1
plot: []
game: {kind: formula, players: 3, start: 0, cost: (x - 20)^2}
measures: {g: log(S / 60)}
gap: g
",
    );
    assert!(
        said.contains("`g`, which is the gap, is not finite at the start"),
        "{said}"
    );
    assert!(!said.contains("overshoot"), "{said}");
}

/// Each step multiplies the error of player i by 1 − 2 c_i. That is −3 for player 1, whose error
/// is thus doubled by its first update, and it is 0.5 for the others.
#[test]
fn the_player_that_overshoots_is_named_with_its_round() {
    let said = advice_on(
        "
runs: 1
plot: []
game: {kind: formula, per_player: {c: [0.25, 2, 0.25]}, cost: c * (x - 5)^2, lower: -inf, start: 0}
algorithm: {kind: non-adaptive, step: 1}
timing: rounds
stop: {rounds: 50}
",
    );
    assert!(said.contains("The moves overshoot"), "{said}");
    assert!(
        said.contains("In run 0, player 1 was the first to move far off, at round 0"),
        "{said}"
    );
}

/// Each player wants twice the other's action, so both grow for ever, at any step.
#[test]
fn actions_that_run_away_do_not_overshoot() {
    let said = advice_on(
        "
runs: 1
plot: []
game: {kind: formula, players: 2, cost: '(x[i] - 2 * x[1 - i])^2', start: 1, equilibrium: none}
timing: rounds
stop: {rounds: 2000}
",
    );
    assert!(
        said.contains("1 of 1 runs diverged. No action was seen to swing"),
        "{said}"
    );
}
