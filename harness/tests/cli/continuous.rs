//! Rounds that stand for a time, and rules in continuous time.

use crate::study::Study;

/// Example 6 of Tang, Javed, Chen, Krstić and Poveda, without the deception.
const THREE_QUADRATICS: &str = "
game:
  kind: formula
  players: 3
  tables:
    Q:
      - [[0.7, 0.25, -0.1], [0.25, 0.6, 0.05], [-0.1, 0.05, 0.9]]
      - [[0.7, -0.15, 0.05], [-0.15, 0.8, -0.1], [0.05, -0.1, 0.2]]
      - [[-0.15, 0, 0.125], [0, 0.1, 0.05], [0.125, 0.05, 0.35]]
    b: [[2, 2, -3], [-1, -3, 3], [2, 7, -3]]
  cost: sum(x[j] * (b[i,j] + 0.5 * sum(Q[i,j,k] * x[k] for k in players)) for j in players)
  lower: -inf
  start: 0
algorithm: {kind: leader-following, step: 0.2}
timing: {rounds: true, dt: 0.01}
runs: 1
";

/// The expected actions come from an independent implementation of the Euler steps.
#[test]
fn leader_following_takes_the_euler_steps_of_its_equations() {
    let study = Study::new(&format!(
        "{THREE_QUADRATICS}stop: {{rounds: 1000}}
grid:
  network: [{{kind: cycle, directed: false}}, {{kind: edges, edges: [[0, 1], [1, 2]], directed: false}}]"
    ));
    for (cell, round, expected) in [
        (0, 1, [-0.004, 0.006, 0.006]),
        (0, 100, [-0.399737088466, 0.596096636115, 0.598742144727]),
        (0, 1000, [-2.83350328810, 3.49274430477, 4.86786129544]),
        (1, 100, [-0.401947537449, 0.596094420711, 0.598662257049]),
        (1, 1000, [-3.31107812687, 3.46983925451, 5.11268984623]),
    ] {
        let updates = study.updates(cell);
        for (update, expected) in updates[3 * (round - 1)..].iter().zip(expected) {
            let x = update["x"][0].as_f64().unwrap();
            assert!((x - expected).abs() < 1e-10, "{cell} {round}: {x}");
        }
    }
    study.replay_and_audit(1);
}

#[test]
fn halving_dt_halves_the_error_and_keeps_the_seconds() {
    let study = Study::new(&format!(
        "{THREE_QUADRATICS}stop: {{time: 10 s}}
network: complete
measures: {{first: 'x[0]'}}
samples: 10
grid: {{timing.dt: [0.02, 0.01, 0.005]}}"
    ));
    study.ok("run e.yaml").expect(0, "time (s)");
    assert_eq!(study.numbers("runs.csv", "updates"), [1500., 3000., 6000.]);
    assert_eq!(study.numbers("runs.csv", "stopped_ms"), [10_000.0; 3]);
    assert_eq!(study.numbers("curves.csv", "time_ms")[12], 1000.0);
    assert_eq!(study.numbers("curves.csv", "round")[12], 100.0);
    let x = study.numbers("runs.csv", "final_first");
    let ratio = (x[0] - x[1]) / (x[1] - x[2]);
    assert!((ratio - 2.0).abs() < 0.02, "{ratio}");
    study.ok("verify results/e");
    study.write("shown.yaml", study.ok("show e.yaml").out);
    study.ok("check shown.yaml");
}

#[test]
fn dt_changes_only_the_units_of_a_variant_that_does_not_read_it() {
    let run = |timing: &str, period: &str| {
        let study = Study::new(&format!(
            "
runs: 2
timing: {timing}
stop: {{rounds: 900}}
game: {{players: 4, markets: 2}}
network: {{kind: complete, up: 0.5, period: {period}}}
target: 0.01
tune: {{race: true, algorithm.step: [0.003, 0.01, 0.03]}}"
        ));
        study.ok("run e.yaml");
        study
    };
    let plain = run("rounds", "3");
    let timed = run("{rounds: true, dt: 0.1}", "0.3 s");
    for name in ["digest", "rounds_to_target"] {
        assert_eq!(
            plain.column("runs.csv", name),
            timed.column("runs.csv", name)
        );
    }
    for (table, name, factor) in [
        ("runs.csv", "time_to_target_ms", 100.0),
        ("summary.csv", "median_rounds_to_target", 1.0),
        ("summary.csv", "rate_per_s", 0.01),
    ] {
        let ratio = timed.numbers(table, name)[0] / plain.numbers(table, name)[0];
        assert!((ratio / factor - 1.0).abs() < 1e-12, "{name}: {ratio}");
    }
}

#[test]
fn what_does_not_fit_rounds_of_a_length_is_refused() {
    let timed = "timing: {rounds: true, dt: 0.01}";
    for (yaml, words) in [
        ("timing: {dt: 0.01}".into(), "add `rounds: true`"),
        (
            "{algorithm: leader-following, network: star}".into(),
            "dt: 0.01",
        ),
        (format!("{timed}\nstop: {{time: 5}}"), "as in `5 s`"),
        (
            format!("{timed}\nstop: {{time: 5 s, rounds: 9}}"),
            "keep one",
        ),
        (
            format!("{timed}\nnetwork: {{up: 0.5, period: 3}}"),
            "whole number of rounds",
        ),
        (
            "grid: {timing: [rounds, {rounds: true, dt: 1}]}".into(),
            "split the experiment",
        ),
    ] {
        Study::new(&yaml).asynag("check e.yaml").expect(2, words);
    }
}
