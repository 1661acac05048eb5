//! The methods paragraph says what decided the runs.

use serde_json::Value;

use crate::study::Study;

fn cited(yaml: &str) -> String {
    let study = Study::new(yaml);
    study.ok("run e.yaml --set plot=[] --set runs=1 --set stop.time=200");
    study.ok("cite results/e").out
}

#[track_caller]
fn assert_says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "no `{phrase}` in: {text}");
    }
}

#[test]
fn tuning_is_described_by_its_own_measure_and_candidates() {
    let text = cited(
        "
grid:
  case:
    - label: moving
      game: {kind: formula, players: 2, cost: (x - 5 - sin(t))^2}
      tune: {algorithm.step: [0.01, 0.02]}
    - label: frugal
      tune: {measure: bits, runs: 2, algorithm.step: [0.001, 0.002]}
    - label: raced
      tune: {race: true, runs: 3, algorithm.step: [0.003, 0.004]}
",
    );
    assert_says(
        &text,
        &[
            "with moving, tuning chose algorithm.step from [0.01, 0.02] on 1 separate run each, by \
             fewest diverged runs and then by median tracking error",
            "from [0.001, 0.002] on 2 separate runs each, by fewest runs short of the target and \
             then by median bits",
            "in a race of up to 3 separate runs each, by fewest runs short of the target and then \
             by median time",
        ],
    );
}

#[test]
fn a_large_grid_gives_the_settings_of_every_variant() {
    let text = cited(
        "
game: {markets: 2}
grid:
  algorithm.kind: [aggressive, weighted, response]
  network.kind: [log, star, complete]
  game.players: [4, 5, 6, 7, 8]
",
    );
    assert_says(
        &text,
        &[
            "aggressive (step = 0.003",
            "weighted (step = ",
            "response (",
            "theta = ",
            "players = 4, 5, 6, 7 or 8; markets = 2",
            "The 45 cells came from a grid of algorithm.kind (aggressive, weighted or response)",
        ],
    );
}

#[test]
fn each_cell_has_its_own_gap_target_and_seed() {
    let text = cited(
        "
game: {kind: quadratic, players: 3}
measures: {worst: 'max(abs(x[j] - x_star[j]) for j in players)'}
grid:
  case:
    - {label: plain}
    - {label: averaging, algorithm: average, seed: 2}
    - {label: measured, gap: worst, target: 0.5}
",
    );
    assert_says(
        &text,
        &[
            "with plain, the gap was ‖x − x*‖∞ / ‖x*‖∞",
            "with averaging, the gap was ‖x − m‖∞ / ‖m‖∞",
            "with measured, the gap was the size of the measure worst",
            "worst = max(abs(x[j] - x_star[j]) for j in players)",
            "The target was 0.0001 or 0.5",
            "from seed 1 or 2",
        ],
    );
}

#[test]
fn a_setting_that_cite_does_not_know_is_still_given() {
    let study = Study::new("{runs: 1, stop: {time: 100}, plot: []}");
    study.ok("run e.yaml");
    let mut manifest: Value = study.read("results/e/manifest.json").parse().unwrap();
    manifest["spec"]["novel"] = 7.into();
    manifest["spec"]["timing"]["unheard_of"] = 8.into();
    study.write("results/e/manifest.json", manifest.to_string());
    assert_says(
        &study.ok("cite results/e").out,
        &["novel = 7", "unheard_of = 8"],
    );
}

#[test]
fn a_folder_of_an_earlier_release_is_described_rightly_too() {
    let text = Study::with_released("format-1-0.3").ok("cite old").out;
    assert_says(
        &text,
        &["asynag 0.3.0", "by median bits to the target", "1605.00267"],
    );
}
