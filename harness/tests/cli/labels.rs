//! A label names what ran.

use std::collections::BTreeSet;

use proptest::prelude::*;
use serde_json::Value;

use crate::study::Study;

const TINY: &str = "\
runs: 1
game: {players: 3, markets: 1}
stop: {time: 20}
samples: 1
plot: []
curves: false
";

/// Each cell's labels and settings.
fn cells(study: &Study) -> Vec<(Vec<String>, Value)> {
    let manifest: Value = study.read("results/e/manifest.json").parse().unwrap();
    let cell = |cell: &Value| {
        let mut settings = manifest["spec"].clone();
        for (path, value) in cell["differs"].as_object().unwrap() {
            *settings
                .pointer_mut(&format!("/{}", path.replace('.', "/")))
                .unwrap() = value.clone();
        }
        (
            serde_json::from_value(cell["labels"].clone()).unwrap(),
            settings,
        )
    };
    manifest["cells"]
        .as_array()
        .unwrap()
        .iter()
        .map(cell)
        .collect()
}

#[track_caller]
fn labels(yaml: &str, arguments: &str) -> Vec<String> {
    let study = Study::new(&format!("{TINY}{yaml}"));
    study.ok(&format!("run e.yaml {arguments}"));
    cells(&study)
        .iter()
        .map(|(labels, _)| labels.join("|"))
        .collect()
}

#[test]
fn an_overridden_axis_is_dropped_or_relabelled() {
    let cases =
        "grid: {case: [{label: calm}, {label: lossy, timing.loss: 0.3, network: star, runs: 2}]}";
    for (yaml, arguments, expected) in [
        (
            "grid: {algorithm: [aggressive, non-adaptive]}",
            "--set algorithm.kind=response",
            &["response"][..],
        ),
        (
            "grid: {algorithm: [{label: mine, value: weighted}, aggressive]}",
            "--set algorithm.step=0.02",
            &["mine", "aggressive"],
        ),
        (
            "grid: {algorithm: [{label: small, step: 0.001}, {label: large, step: 0.1}]}",
            "--set algorithm.step=0.5",
            &["step=0.5"],
        ),
        (
            "\
grid: {algorithm: [{kind: aggressive, step: 0.001}]}
tune: {algorithm.step: [0.01, 0.03]}",
            "",
            &["aggressive"],
        ),
        (
            "\
grid: {algorithm: [{label: slow, kind: weighted, step: 1}], algorithm.step: [2]}
claims: [{reaches: slow}]",
            "",
            &["weighted|2"],
        ),
        (
            cases,
            "--set timing.loss=0",
            &["calm", "network=star runs=2"],
        ),
        (cases, "--set runs=1", &["calm", "lossy"]),
        (
            "grid: {case: [{label: calm}, {label: lossy, timing.loss: 0.3}]}",
            "--set timing.loss=0.3",
            &[""],
        ),
        (
            "grid: {case: [{label: a}, {label: b, network: star}], algorithm.step: [1, 2]}",
            "--set algorithm.step=3",
            &["a|3", "b|3"],
        ),
    ] {
        assert_eq!(labels(yaml, arguments), expected, "{yaml} {arguments}");
    }
}

#[test]
fn an_axis_that_the_file_itself_erases_is_refused() {
    for yaml in [
        "grid: {algorithm: [aggressive, weighted], algorithm.kind: [pcpa]}",
        "\
grid: {case: [{label: a, algorithm.step: 1}, {label: b, algorithm.step: 2}]}
tune: {algorithm.step: [3, 4]}",
        "grid: {algorithm: [{step: 1}, aggressive], algorithm.step: [3]}",
        "grid: {algorithm.kind: [weighted]}\ntune: {algorithm: [aggressive, pcpa]}",
    ] {
        Study::new(yaml)
            .asynag("check e.yaml")
            .expect(2, "set it in one place");
    }
}

#[test]
fn longer_paths_apply_inside_a_tuned_section() {
    let study = Study::new(&format!(
        "\
{TINY}grid: {{algorithm.step: [0.001, 0.02]}}
tune: {{algorithm: [aggressive, non-adaptive]}}"
    ));
    study.ok("run e.yaml --set algorithm.robust=true");
    let steps: Vec<_> = cells(&study)
        .iter()
        .map(|(_, all)| {
            (
                all["algorithm"]["step"].as_f64(),
                all["algorithm"]["robust"].as_bool(),
            )
        })
        .collect();
    assert_eq!(steps, [(Some(0.001), Some(true)), (Some(0.02), Some(true))]);
}

#[test]
fn ranges_hit_whole_numbers() {
    assert_eq!(
        labels("grid: {seed: {from: 2, to: 2048, count: 11}}", "")[9],
        "1024"
    );
    assert_eq!(
        labels("grid: {game.players: {from: 2, to: 20, count: 4}}", ""),
        ["2", "4", "9", "20"]
    );
    assert_eq!(
        labels("grid: {game.markets: {from: 1, to: 3, count: 9}}", ""),
        ["1", "2", "3"]
    );
    assert_eq!(
        labels(
            "grid: {game.a: {from: -0.1, to: 0.3, count: 5, scale: linear}}",
            ""
        ),
        ["-0.1", "0", "0.1", "0.2", "0.3"]
    );
    assert_eq!(
        labels("grid: {game.a: {from: 1e-20, to: 1e-18, count: 3}}", ""),
        ["1e-20", "1e-19", "1e-18"]
    );
    assert_eq!(labels("timing: {loss: {rate: 0.9, burst: 9}}", ""), [""]);
}

#[test]
fn a_key_that_one_variant_lacks_can_be_skipped_but_a_typo_cannot() {
    let grid = "grid: {algorithm.kind: [response, aggressive], algorithm.step: [1e-3, 0.003]}\n";
    assert_eq!(
        labels(&format!("{grid}inapplicable: skip"), ""),
        ["aggressive|0.001", "aggressive|0.003"]
    );
    Study::new(grid)
        .asynag("check e.yaml")
        .expect(2, "`response` has no `step`")
        .expect(2, "inapplicable: skip");
    Study::new(&format!(
        "{grid}inapplicable: skip\nalgorithm: {{robsut: true}}"
    ))
    .asynag("check e.yaml")
    .expect(2, "did you mean `robust`");
}

/// Ways to vary the kind and the step. Every written label spells out what it stands for.
const AXES: [&str; 7] = [
    "algorithm: [aggressive, weighted]",
    "algorithm: [{kind: aggressive, step: 0.001}, {kind: weighted, step: 0.002}]",
    "algorithm: [{label: aggressive 0.001, kind: aggressive, step: 0.001}, {label: weighted, value: weighted}]",
    "algorithm.kind: [non-adaptive, weighted]",
    "algorithm.step: [{label: at 0.004, value: 0.004}, 0.005]",
    "case: [{label: pcpa, algorithm: pcpa}, {label: at 0.006, algorithm.step: 0.006}]",
    "case: [{label: star weighted, network: star, algorithm.kind: weighted}, {label: cycle, network: cycle}]",
];
const TUNES: [&str; 4] = [
    "",
    "",
    "tune: {algorithm.step: [0.007, 0.008]}",
    "tune: {algorithm: [synchronous, weighted]}",
];
const SETS: [&str; 5] = [
    "algorithm=synchronous",
    "algorithm.kind=pcpa",
    "algorithm.step=0.009",
    "network=complete",
    "network.kind=complete",
];

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn every_label_agrees_with_its_cells_settings(
        axes in prop::sample::subsequence(&AXES[..], 1..=3).prop_shuffle(),
        tune in prop::sample::select(&TUNES[..]),
        sets in prop::sample::subsequence(&SETS[..], 0..=2),
    ) {
        let paths: BTreeSet<_> = axes.iter().map(|axis| axis.split(':').next()).collect();
        prop_assume!(paths.len() == axes.len());
        let study = Study::new(&format!("{TINY}grid: {{{}}}\n{tune}", axes.join(", ")));
        let output = study.asynag(&format!(
            "run e.yaml {}",
            sets.iter()
                .map(|set| format!("--set {set} "))
                .collect::<String>()
        ));
        if output.code != 0 {
            prop_assert!(
                output.code == 2
                    && ["in one place", "to one", "keep one"]
                        .iter()
                        .any(|words| output.err.contains(words)),
                "{}",
                output.err
            );
            return Ok(());
        }
        let cells = cells(&study);
        for (labels, settings) in &cells {
            let facts = [
                &settings["algorithm"]["kind"],
                &settings["algorithm"]["step"],
                &settings["network"]["kind"],
            ];
            let facts = facts.map(|fact| fact.to_string().replace('"', ""));
            let last = sets.iter().rev().take(1).map(|set| set.to_string());
            for word in labels
                .iter()
                .cloned()
                .chain(last)
                .collect::<Vec<_>>()
                .join(" ")
                .split([' ', '(', ')'])
            {
                let value = word.rsplit('=').next().unwrap();
                prop_assert!(
                    facts.contains(&value.into())
                        || ["", "at", "default", "algorithm"].contains(&value),
                    "{labels:?} ran {facts:?}"
                );
            }
        }
        let distinct: BTreeSet<String> = cells
            .iter()
            .map(|(_, settings)| settings.to_string())
            .collect();
        prop_assert!(
            distinct.len() == cells.len()
                || !tune.is_empty()
                || output.err.contains("are the same runs")
        );
    }
}

#[test]
fn a_label_cannot_steer_the_terminal() {
    let study = Study::new(
        r#"
runs: 1
plot: []
stop: {time: 100}
grid:
  algorithm: [aggressive, {kind: weighted, label: "\e[31mred\u202e"}]
"#,
    );
    for command in ["check e.yaml", "run e.yaml", "cite results/e"] {
        let output = study.ok(command).expect(0, r"[31mred\u202e");
        let printed = output.out + &output.err;
        assert!(!printed.contains(['\u{1b}', '\u{202e}']), "{printed:?}");
    }
}
