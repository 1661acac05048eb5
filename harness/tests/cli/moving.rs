//! Games that depend on the time t.

use std::f64::consts::PI;

use crate::study::Study;

/// Two players who each want to be at `wish`, whatever the other does.
fn chasing(wish: &str, rest: &str) -> Study {
    Study::new(&format!(
        "game: {{kind: formula, players: 2, lower: -inf, start: 0, tables: {{price: [4, 9, 2]}},
                 cost: '(x - ({wish}))^2 / 2 + 0 * price[0]'}}\nruns: 1\n{rest}"
    ))
}

fn solved_at(study: &Study, time: f64) -> Vec<f64> {
    let out = study.ok(&format!("solve e.yaml --time {time}")).out;
    let solved: serde_json::Value = out.parse().unwrap();
    let rows = solved["x"].as_array().unwrap();
    rows.iter().map(|row| row[0].as_f64().unwrap()).collect()
}

fn rounded(values: Vec<f64>) -> Vec<f64> {
    values.iter().map(|x| (x * 1e9).round() / 1e9).collect()
}

#[track_caller]
fn assert_near(value: f64, expected: f64, share: f64) {
    assert!(
        (value - expected).abs() <= share * expected.abs(),
        "{value} is not {expected}"
    );
}

/// x ← x − α (x − r) falls behind a ramp r of slope v by e_k = v/α + (e_0 − v/α)(1 − α)^k.
#[test]
fn the_lag_behind_a_ramp_and_its_regret_are_as_in_closed_form() {
    let study = chasing(
        "10 + 0.5 * t",
        "\
timing: rounds
stop: {rounds: 200}
algorithm: {kind: synchronous, step: 0.25}
measures: [regret]",
    );
    study.ok("run e.yaml").expect(0, "tracking error");
    let lag = |k: i32| 2.0 + 8.0 * 0.75_f64.powi(k);
    let gap = |k: i32| lag(k) / (10.0 + 0.5 * f64::from(k));
    for (k, seen) in (0..).zip(study.numbers("curves.csv", "median")) {
        assert_near(seen, gap(k), 1e-10);
    }
    let mean = (101..=200).map(gap).sum::<f64>() / 100.0;
    assert_near(study.numbers("runs.csv", "tracking_error")[0], mean, 1e-10);
    assert_near(
        study.numbers("summary.csv", "tracking_error")[0],
        mean,
        1e-10,
    );
    let regret: f64 = (1..=200).map(|k| lag(k).powi(2) / 2.0).sum();
    assert_near(study.numbers("runs.csv", "final_regret")[0], regret, 1e-10);
    assert_eq!(study.column("runs.csv", "status"), ["missed"]);
}

/// The error of dx/dt = −k (x − sin ωt) has the amplitude ω / √(k² + ω²), and |sin| has the mean
/// 2/π.
#[test]
fn a_sine_is_followed_as_by_a_first_order_filter() {
    let study = chasing(
        "sin(2 * pi * t)",
        "\
timing: {rounds: true, dt: 0.0005}
stop: {time: 8 s}
samples: 800
algorithm: {kind: synchronous, step: 0.005}",
    );
    let output = study.ok("run e.yaml").expect(0, "passes through 0");
    assert!(!output.err.contains("stalled"));
    let amplitude = 2.0 * PI / 10.0_f64.hypot(2.0 * PI);
    assert_near(
        study.numbers("runs.csv", "tracking_error")[0],
        2.0 / PI * amplitude,
        0.01,
    );
    assert_eq!(study.column("summary.csv", "gap_kind"), ["absolute"]);
    study.replay_and_audit(0);
}

#[test]
fn an_update_sees_the_game_at_its_start() {
    let study = chasing(
        "5 + 1000 * t",
        "algorithm: response\nstop: {time: 200}\nplot: {kind: actions}",
    );
    let updates = study.updates(0);
    assert!(updates.len() > 10);
    for update in updates {
        let start_ms = update["start"].as_f64().unwrap();
        assert_near(update["x"][0].as_f64().unwrap(), 5.0 + start_ms, 1e-12);
    }
    study.ok("run e.yaml");
    study.ok("verify results/e");
    study.ok("cite results/e").expect(0, "each sample's time");
    study.ok("audit e.yaml").expect(0, "this one moves with t");
}

/// In the market, a firm that deviates by d from the equilibrium loses d², whatever the others
/// really do.
#[test]
fn regret_holds_the_others_at_the_equilibrium_and_weighs_by_seconds() {
    let study = Study::new(
        "
game:
  kind: formula
  per_player: {c: [10, 20, 30]}
  cost: c * x - (100 + 20 * sin(t) - S) * x
  noise: {normal: 1}
runs: 1
stop: {time: 5 s}
samples: 20
measures:
  first: regrets[0]
  loss: (x[0] - x_star[0])^2
  wanted: x_star[0] - 5 * sin(t)",
    );
    study.ok("run e.yaml");
    let losses = study.numbers("curves.csv", "loss");
    let expected = 0.25 * losses[1..].iter().sum::<f64>();
    assert_near(study.numbers("runs.csv", "final_first")[0], expected, 1e-9);
    for wanted in study.numbers("curves.csv", "wanted") {
        assert_near(wanted, 30.0, 1e-12);
    }
    study.replay_and_audit(0);
}

#[test]
fn a_series_drives_a_game() {
    let study = chasing("price[(floor(t) + i) % 3]", "stop: {time: 5 s}");
    assert_eq!(rounded(solved_at(&study, 0.5)), [4.0, 9.0]);
    assert_eq!(rounded(solved_at(&study, 4.0)), [9.0, 2.0]);
    study.replay_and_audit(0);
}

#[test]
fn a_parameter_named_t_stays_a_parameter() {
    let study =
        Study::new("{runs: 1, game: {kind: formula, per_player: {t: [3, 5]}, cost: (x - t)^2}}");
    assert_eq!(rounded(solved_at(&study, 7.0)), [3.0, 5.0]);
    study.ok("run e.yaml");
    assert!(!study.read("results/e/runs.csv").contains("tracking_error"));
}

/// Each player wants twice the tanh of the other's action, plus a drift. At t = 0, 0 is an
/// equilibrium too.
#[test]
fn a_chosen_equilibrium_is_followed() {
    let study = Study::new(
        "game: {kind: formula, players: 2, lower: -inf, equilibrium: {near: [-2, -2]},
                cost: x^2 / 2 - (2 * tanh(S - x) + 0.01 * t) * x}",
    );
    for time in [0.0, 13.0, 40.0] {
        let x = solved_at(&study, time)[0];
        assert!(x < -1.0);
        assert_near(x, 2.0 * libm::tanh(x) + 0.01 * time, 1e-10);
    }
}

/// Both players want `centre` + 3·tanh(the other's lead over it). So there are three equilibria: at the
/// centre, and 2.985 to either side. The upper one is chosen.
fn three_branches(centre: &str, samples: usize) -> Study {
    Study::new(&format!(
        "
game:
  kind: formula
  players: 2
  lower: -inf
  cost: (x - ({centre}) - 3 * tanh(S - x - ({centre})))^2
  equilibrium: {{near: 103}}
runs: 1
samples: {samples}
stop: {{time: 10 s}}
plot: []
measures: {{lead: 'x_star[0] - ({centre})'}}"
    ))
}

#[test]
fn a_chosen_equilibrium_keeps_its_branch_however_few_the_samples() {
    for centre in [
        "100 + 20 * t",
        "100 + 50 * sin(3 * t)",
        "100 + 30 * abs(t - 3.3) - 99",
    ] {
        for samples in [2, 7, 50] {
            let study = three_branches(centre, samples);
            let said = study.ok("run e.yaml").err;
            assert!(!said.contains("another branch"), "{said}");
            for lead in study.numbers("curves.csv", "lead") {
                assert!(lead > 1.0, "{centre} with {samples} samples");
                assert_near(lead, 3.0 * libm::tanh(lead), 1e-8);
            }
        }
    }
}

#[test]
fn a_chosen_equilibrium_that_jumps_gets_a_warning() {
    let study = three_branches("100 + 20 * floor(t / 3)", 7);
    study
        .ok("check e.yaml")
        .expect(0, "too fast to be traced at t = 3.0000");
    study
        .ok("solve e.yaml --time 4")
        .expect(0, "another branch");
}

#[test]
fn tuning_and_claims_go_by_the_tracking_error() {
    let study = chasing(
        "10 + sin(t)",
        "stop: {time: 4 s}
samples: 100
timing: {delay: 1}
grid:
  algorithm:
    - {kind: synchronous, tune: {race: true, algorithm.step: [0.01, 0.8, 2.5]}}
    - {kind: synchronous, step: 0.03, label: slow}
    - {kind: synchronous, step: 2.1, label: wild}
claims:
  - {order: [synchronous, slow, wild], measure: tracking_error}
  - {order: [slow, synchronous], measure: tracking_error}
plot: {kind: leaderboard, measure: tracking_error}",
    );
    study.ok("run e.yaml --set runs=6");
    assert_eq!(study.column("summary.csv", "algorithm.step")[0], "0.8");
    assert_eq!(study.column("summary.csv", "diverged"), ["0", "0", "6"]);
    assert_eq!(study.numbers("tuning.csv", "tracking_error").len(), 3);
    let claims = study.read("results/e/claims.md");
    assert!(claims.find("Verdict: holds").unwrap() < claims.find("Verdict: fails").unwrap());
    study.ok("verify results/e");
}

/// The limit and the dearest firms switch on and off in every period.
#[test]
fn newton_tracks_as_well_late_in_a_run_as_early() {
    let study = Study::new(
        "game:
  kind: formula
  players: 4
  per_player: {a: {spread: [2, 60]}}
  cost: a * x + x^2 - (95 + 60 * sin(2 * pi * t) - S) * x
  shared: [{weights: 1, limit: 45}]
algorithm: newton
timing: {rounds: true, dt: 0.01}
runs: 1
stop: {time: 40 s}
samples: 1000",
    );
    study.ok("run e.yaml");
    let gaps = study.numbers("curves.csv", "median");
    let sum_of_period = |number: usize| gaps[25 * number..][..25].iter().sum::<f64>();
    assert_near(sum_of_period(39), sum_of_period(3), 0.05);
}

#[test]
fn what_cannot_move_is_refused() {
    for (wish, rest, words) in [
        (
            "price[floor(t)]",
            "",
            "is 3 at t = 3, but must be from 0 to 2",
        ),
        ("price[t % 3]", "stop: {time: 9 s}\nsamples: 9", "use floor"),
        ("0.1 * x[floor(t) % 2]", "", "cannot depend on `t`"),
        (
            "sum(1 for j in players if j < t)",
            "",
            "cannot depend on `t`",
        ),
        ("t", "stop: {gap: 1e-6}", "never done"),
        ("1", "measures: {late: 'price[floor(t)]'}", "measures.late"),
        ("t", "plot: {y: tracking_error}", "kind: summary"),
        ("1 / (1 - t)", "stop: {time: 2 s}", "at t = 1"),
    ] {
        chasing(wish, rest).asynag("check e.yaml").expect(2, words);
    }
    for key in [
        "contribution: t * x",
        "constraints: [x <= t]",
        "shared: [S <= t]",
    ] {
        let study = Study::new(&format!("game: {{kind: formula, {key}}}"));
        study
            .asynag("check e.yaml")
            .expect(2, "only a cost or a measure");
    }
    chasing("t", "")
        .asynag("solve e.yaml --time -1")
        .expect(2, "0 or more");
    // It has one equilibrium at first, and three from t = 1 on.
    Study::new(
        "game: {kind: formula, players: 2, lower: -inf, cost: x^2 / 2 - t * tanh(S - x) * x}",
    )
    .asynag("check e.yaml")
    .expect(2, "that is at t =");
}
