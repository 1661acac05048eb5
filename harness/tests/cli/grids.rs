use serde_json::{Value, json};

use crate::study::{SMALL, Study};

/// Each cell's labels and the paths at which it differs from the first, and the first's settings.
fn cells(study: &Study, arguments: &str) -> (Vec<Value>, Value) {
    study.ok(&format!("run e.yaml {arguments}"));
    let manifest: Value = study.read("results/e/manifest.json").parse().unwrap();
    (
        manifest["cells"]
            .as_array()
            .unwrap()
            .iter()
            .map(|cell| json!([cell["labels"], cell["differs"]]))
            .collect(),
        manifest["spec"].clone(),
    )
}

#[test]
fn axes_take_ranges_maps_labels_and_cases() {
    let grid = "\
grid:
  algorithm.step: {from: 0.001, to: 0.1, count: 3}
  algorithm: [{kind: weighted, robust: true}]
  case: [{label: slow, timing.pace.half-normal.sd: 9}]";
    let (cells, spec) = cells(&Study::new(&format!("{SMALL}{grid}")), "");
    assert_eq!(
        cells[1],
        json!([["0.01", "weighted robust=true", "slow"], {"algorithm.step": 0.01}])
    );
    assert_eq!(
        spec["timing"]["pace"],
        json!({"half-normal": {"offset": 1, "sd": 9}})
    );
}

#[test]
fn set_wins_over_the_grid_and_over_tuning() {
    let grid = "\
grid:
  network.kind: [log, star]
  algorithm:
    - aggressive
    - {kind: weighted, step: 1, tune: {algorithm.step: [1, 2]}, label: w}
claims: [{reaches: log}]";
    let study = Study::new(&format!("{SMALL}{grid}"));
    let (cells, spec) = cells(&study, "--set network.kind=star --set algorithm.step=0.002");
    assert_eq!(
        cells,
        [
            json!([["star", "aggressive"], {}]),
            json!([["star", "w"], {"algorithm.kind": "weighted"}])
        ]
    );
    assert_eq!(spec["algorithm"]["step"], 0.002);
}

#[test]
fn tuning_avoids_failures_uses_other_runs_and_warns_at_the_edge() {
    let study = Study::new(
        "
runs: 4
game: {players: 4}
algorithm: synchronous
stop: {time: 30 s}
tune: {algorithm.step: [0.02, 0.1, 5]}",
    );
    let output = study
        .ok("run e.yaml")
        .expect(0, "16 runs simulated, 0 from the store");
    assert!(!output.err.contains("edge"));
    assert_eq!(
        (
            study.column("tuning.csv", "chosen"),
            study.column("tuning.csv", "failed")[2].as_str()
        ),
        (["false", "true", "false"].map(String::from).into(), "4")
    );
    let tuned = study.column("runs.csv", "digest");
    study
        .ok("run e.yaml --set algorithm.step=0.1")
        .expect(0, "0 runs simulated");
    assert_eq!(study.column("runs.csv", "digest"), tuned);
    assert!(!study.path("results/e/tuning.csv").exists());
    study
        .ok("run e.yaml --set tune.algorithm.step=[0.02,0.1]")
        .expect(0, "the best algorithm.step is 0.1, at the edge");
    study
        .ok("trace e.yaml")
        .expect(0, "tuning chose algorithm.step = 0.1");
}

#[test]
fn a_values_own_tuning_replaces_the_cases() {
    let grid = "
grid:
  case: [{label: c, tune: {algorithm.step: [0.01, 0.02]}}]
  algorithm: [weighted, {kind: average, tune: {}}]";
    Study::new(&format!("{SMALL}{grid}"))
        .ok("check e.yaml")
        .expect(0, "6 runs and 6 for tuning");
}

#[test]
fn inapplicable_cells_can_be_skipped_and_shown() {
    let study = Study::new(&format!(
        "\
{SMALL}inapplicable: skip
grid: {{network: [cycle, star], algorithm: [consensus, weighted]}}
plot: {{kind: leaderboard, lines: algorithm}}"
    ));
    study.ok("run e.yaml");
    assert_eq!(study.table("runs.csv").len(), 9);
    assert!(
        study
            .read("results/e/leaderboard.md")
            .contains("| cycle | n/a |")
    );
}
