use std::fs;

use crate::study::{Study, files};

/// Results that were moved away from their experiment, its data and its cache.
fn moved() -> Study {
    let study = Study::new(
        "\
runs: 2
game: {kind: oligopoly, cost: {file: data/c.csv}}
network: {kind: file, path: data/n.txt}
stop: {time: 500}
samples: 5
grid: {timing.wake: [on-message, free]}
tune: {algorithm.step: [0.01, 0.02]}",
    );
    study.write("data/c.csv", "3\n4\n5\n");
    study.write("data/n.txt", "0 1\n1 2\n2 0\n");
    study.ok("run e.yaml --set seed=5");
    fs::rename(study.path("results/e"), study.path("moved")).unwrap();
    ["data", "figures", "moved/.cache"]
        .iter()
        .for_each(|folder| fs::remove_dir_all(study.path(folder)).unwrap());
    ["e.yaml", "moved/provenance.json", "moved/curves.parquet"]
        .iter()
        .for_each(|file| fs::remove_file(study.path(file)).unwrap());
    study
}

#[test]
fn a_moved_folder_verifies_from_its_own_files_and_is_not_touched() {
    let study = moved();
    let before = files(&study.path(""));
    study.ok("verify moved").expect(0, "4 runs recomputed");
    assert_eq!(files(&study.path("")), before);
}

#[test]
fn a_changed_run_is_named_even_if_the_manifest_was_changed_to_match() {
    let study = moved();
    let digest = |study: &Study| {
        blake3::hash(study.read("moved/runs.csv").as_bytes()).to_hex()[..32].to_string()
    };
    let before = digest(&study);
    study.edit("moved/runs.csv", "\nfree,1,missed", "\nfree,1,reached");
    study.edit("moved/manifest.json", &before, &digest(&study));
    study.asynag("verify moved").expect(
        1,
        "runs.csv: line 5, timing.wake free, run 1: status is `reached`, but recomputed `missed`",
    );
}

#[test]
fn changed_inputs_settings_pages_and_missing_files_are_named() {
    let study = moved();
    let input = files(&study.path("moved/inputs"))
        .into_iter()
        .find(|path| path.extension().unwrap() == "csv")
        .unwrap();
    fs::write(input, "3\n4\n6\n").unwrap();
    study
        .asynag("verify moved")
        .expect(1, "the input data/c.csv");

    let study = moved();
    study.edit(
        "moved/manifest.json",
        "\"patience\": 20",
        "\"patience\": 21",
    );
    study.edit("moved/summary.md", "missed", "lost");
    fs::remove_file(study.path("moved/curves.csv")).unwrap();
    study
        .asynag("verify moved")
        .expect(1, "`spec` differs")
        .expect(1, "summary.md: line 3")
        .expect(1, "curves.csv cannot be read");
}

#[test]
fn a_corrected_statistic_is_told_apart_from_a_changed_run() {
    let study = Study::with_released("format-1-statistics");
    study
        .ok("verify old")
        .expect(0, "no run changed")
        .expect(0, "no longer counts as diverged")
        .expect(0, "was `holds`, and is now `inconclusive`");
    let digest = |study: &Study| {
        blake3::hash(study.read("old/runs.csv").as_bytes()).to_hex()[..32].to_string()
    };
    let before = digest(&study);
    study.edit("old/runs.csv", "\nwarm,1,diverged", "\nwarm,1,reached");
    study.edit("old/manifest.json", &before, &digest(&study));
    study
        .asynag("verify old")
        .expect(1, "run 1: status is `reached`");
}

#[test]
fn cells_that_a_file_no_longer_gives_are_recomputed_as_they_ran() {
    Study::with_released("format-1-overridden")
        .ok("verify old")
        .expect(0, "corrected: cell 0 ran with algorithm.step = 0.003");
    let study = Study::with_released("format-1-layering");
    study
        .ok("verify old")
        .expect(0, "corrected: cell 1 ran with seed = 1020");
    study.edit("old/manifest.json", "\"seed\": 1020", "\"seed\": 1021");
    study
        .asynag("verify old")
        .expect(1, "cell 1 (1020) differs");
}

#[test]
fn converted_line_ends_are_named_and_guarded_against() {
    let study = moved();
    assert!(study.read("moved/.gitattributes").contains("* -text"));
    for file in files(&study.path("moved")) {
        fs::write(
            &file,
            fs::read_to_string(&file).unwrap().replace('\n', "\r\n"),
        )
        .unwrap();
    }
    let output = study
        .asynag("verify moved")
        .expect(1, "only the line ends")
        .expect(1, "core.autocrlf");
    assert!(!output.out.contains("line 1 differs"), "{}", output.out);
}

#[test]
fn results_of_every_released_format_still_verify_and_cite() {
    let (study, released) = (
        Study::new(""),
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/format-1"),
    );
    for (command, words) in [
        ("verify", "ok: 8 runs recomputed"),
        ("cite", "format version 1"),
    ] {
        crate::study::Output::from(study.command(command).arg(released).output().unwrap())
            .expect(0, words);
    }
}

/// Scales a field in the first run of a case, in the folder `old`, and changes the manifest to match.
fn forge(study: &Study, case: &str, column: usize, factor: f64) -> f64 {
    let runs = study.read("old/runs.csv");
    let row = runs.lines().find(|row| row.starts_with(case)).unwrap();
    let mut fields: Vec<String> = row.split(',').map(String::from).collect();
    let wrong = fields[column].parse::<f64>().unwrap() * factor;
    fields[column] = wrong.to_string();
    study.edit("old/runs.csv", row, &fields.join(","));
    let [before, after] = [runs.clone(), study.read("old/runs.csv")]
        .map(|text| blake3::hash(text.as_bytes()).to_hex());
    study.edit("old/manifest.json", &before[..32], &after[..32]);
    wrong
}

#[test]
fn formulas_of_release_0_2_agree_up_to_rounding_and_are_listed_apart() {
    let verdict = Study::with_released("format-1-formulas").ok("verify old");
    let verdict = verdict
        .expect(0, "ok: 8 runs recomputed")
        .expect(0, "within 1e-5 of their size, plus 1e-10")
        .expect(0, "cell 1 (typed) agrees up to rounding")
        .expect(0, "cell 3 (newton) agrees up to rounding");
    assert!(
        !verdict.out.contains("built in") && verdict.err.is_empty(),
        "{}",
        verdict.err
    );
}

#[test]
fn the_tolerance_hides_no_wrong_number() {
    const FINAL_GAP: usize = 4;
    const UPDATES: usize = 5;
    for (case, column, factor) in [
        ("typed", FINAL_GAP, 1.0001),
        ("built in", FINAL_GAP, 1.0 + 1e-12),
        ("newton", UPDATES, 2.0),
    ] {
        let study = Study::with_released("format-1-formulas");
        let wrong = forge(&study, case, column, factor);
        study
            .asynag("verify old")
            .expect(1, &format!("is `{wrong}`, but recomputed"));
    }
}

#[test]
fn runs_that_magnify_rounding_are_said_to_be_unconfirmed() {
    Study::with_released("format-1-chaotic")
        .ok("verify old")
        .expect(0, "ok in part")
        .expect(0, "cell 0 (log) agrees up to rounding")
        .expect(0, "cell 1 (cycle) is NOT CONFIRMED in");
}

#[test]
fn a_formulas_trace_of_release_0_2_replays_within_a_tolerance() {
    let study = Study::new("");
    let trace = include_str!("../released/formula-trace.jsonl");
    study.write("old.jsonl", trace);
    study
        .ok("replay old.jsonl")
        .expect(0, "match to within 1e-6");
    study.write("old.jsonl", trace.replacen("5000", "5001", 1));
    study.asynag("replay old.jsonl").expect(1, "update 1 ");
}
