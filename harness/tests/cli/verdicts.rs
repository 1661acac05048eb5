//! A verdict uses only what the data shows.

use crate::study::Study;

const SMALL_GAME: &str = "game: {players: 5, markets: 2}\nplot: []\n";

#[test]
fn a_run_is_censored_where_it_stopped() {
    let study = Study::new(&format!(
        "\
{SMALL_GAME}runs: 8
stop: {{time: 25 s}}
grid: {{case: [{{label: whole}}, {{label: cut, stop.gap: 0.1}}]}}
claims: [{{order: [whole, cut], by: 2}}, {{reaches: cut}}, {{fails: cut}}]"
    ));
    let output = study
        .ok("run e.yaml")
        .expect(0, "ended 8 of 8 runs short of the target 1e-4")
        .expect(0, "`stop.gap` is 0.1");
    assert_eq!(
        output.out.matches("inconclusive").count(),
        3,
        "{}",
        output.out
    );
    assert!(!output.out.contains(">25"));
    assert_eq!(study.column("summary.csv", "stopped_early"), ["0", "8"]);
    assert!(
        study.column("runs.csv", "stopped_ms")[8..]
            .iter()
            .all(|time| time.parse::<f64>().unwrap() < 5000.0)
    );

    study.ok("run e.yaml --set plot=[{}] --set plot.0.kind=leaderboard");
    assert!(
        study
            .read("results/e/leaderboard.md")
            .contains("(8 stopped)")
    );
}

#[test]
fn tuning_says_when_a_stopping_rule_hid_a_candidate() {
    let yaml = "\
runs: 3
stop: {time: 20 s, settled: {change: 1e-3}}
tune: {algorithm.step: [0.003, 0.02]}";
    let study = Study::new(&format!("{SMALL_GAME}{yaml}"));
    study.ok("run e.yaml").expect(0, "tuning is undecided");
    assert_eq!(study.column("tuning.csv", "stopped_early")[0], "3");
}

#[test]
fn coarse_samples_decide_nothing() {
    let study = Study::new(
        "
runs: 20
game: {kind: quadratic, players: 5}
algorithm: average
target: 1e-2
stop: {time: 2 min, gap: 1e-6}
curves: false
plot: []
grid: {timing.delay: [1, 10]}
claims: [{order: [1, 10], by: 1.5}]",
    );
    study
        .ok("run e.yaml")
        .expect(0, "inconclusive")
        .expect(0, "≤0.300");
    assert!(
        study
            .read("results/e/claims.md")
            .contains("raise `samples`")
    );
    study
        .ok("run e.yaml --set samples=120000")
        .expect(0, "holds");
}

#[test]
fn a_warm_start_diverges_only_if_it_blows_up() {
    let study = Study::new(
        "
runs: 3
game: {kind: oligopoly, start: [36.933, 41.818, 43.707, 42.659, 39.179]}
target: 1e-6
plot: []
grid:
  case:
    - {label: early, algorithm.step: 0.01, stop.time: 50}
    - {label: later, algorithm.step: 0.01, stop.time: 1 s}
    - {label: wild, algorithm.step: 500, stop.time: 1 s}",
    );
    study.ok("run e.yaml");
    assert_eq!(study.column("summary.csv", "diverged"), ["0", "0", "3"]);
}

#[test]
fn a_reference_of_zero_gives_absolute_distances() {
    for yaml in [
        "game: {kind: quadratic, players: 3, linear: 0, lower: -inf}\nalgorithm: {step: 0.01}",
        "\
game: {kind: quadratic, players: 3, lower: -inf, start: [0.1, 0.2, -0.3]}
algorithm: average",
    ] {
        let study = Study::new(&format!("{yaml}\nruns: 3\nstop: {{time: 5 s}}\nplot: []"));
        study.ok("run e.yaml");
        let row = &study.table("summary.csv")[0];
        assert_eq!([&row["gap_kind"], &row["reached"]], ["absolute", "3"]);
    }
}

#[test]
fn advice_fits_the_variant_that_ran() {
    let study = Study::new("{runs: 2, timing: {wake: free}, stop: {time: 2000}, plot: []}");
    study
        .ok("run e.yaml")
        .expect(0, "`timing.wake: on-message`")
        .expect(0, "use `algorithm: weighted`");
    let output = study.ok("run e.yaml --set algorithm.kind=weighted --set algorithm.step=5");
    assert!(
        !output
            .expect(0, "lower `algorithm.step`")
            .err
            .contains("use `algorithm")
    );
}

#[test]
fn equal_resolved_settings_give_equal_runs() {
    let digests = |game: &str| {
        let study = Study::new(&format!(
            "{{runs: 1, game: {game}, algorithm: {{step: 0.1}}, stop: {{time: 300}}, plot: []}}"
        ));
        study.ok("run e.yaml");
        study.column("runs.csv", "digest")
    };
    assert_eq!(
        digests("{kind: oligopoly, shared: null}"),
        digests("oligopoly")
    );
}
