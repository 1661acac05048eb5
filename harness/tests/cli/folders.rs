//! A results folder is the whole study.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use crate::study::{Output, Study, files};

/// Its labels hold the paths of its files, and its title is its name.
const STUDY: &str = "
runs: 2
samples: 5
stop: {time: 500}
game: {kind: oligopoly, cost: {file: data/coûts.csv}}
grid:
  network: [{file: data/ring.txt}, {file: data/other/ring.txt}]
tune: {algorithm.step: [1.0e-2, 0.02]}
";

/// Results in the folder `moved`. Their experiment and its data are gone.
fn moved() -> Study {
    let study = Study::new(STUDY);
    study.write("data/coûts.csv", "3\n4\n5\n");
    study.write("data/ring.txt", "0 1\n1 2\n2 0\n");
    study.write("data/other/ring.txt", "0 2\n2 1\n1 0\n");
    study.ok("run e.yaml --set seed=5");
    fs::rename(study.path("results/e"), study.path("moved")).unwrap();
    fs::remove_dir_all(study.path("data")).unwrap();
    fs::remove_file(study.path("e.yaml")).unwrap();
    study
}

/// Each file of a results folder that must not vary.
fn contents(study: &Study, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
    let folder = study.path(folder);
    let mut contents = BTreeMap::new();
    for path in files(&folder) {
        let name = path.strip_prefix(&folder).unwrap();
        if !name.starts_with(".cache") && !name.ends_with("provenance.json") {
            contents.insert(name.into(), fs::read(&path).unwrap());
        }
    }
    contents
}

#[test]
fn the_saved_experiment_gives_the_same_bytes_from_its_inputs_alone() {
    let study = moved();
    study.copy(&study.path("moved/inputs"), "bare/inputs");
    study.write("bare/experiment.yaml", study.read("moved/experiment.yaml"));

    let mut run = study.command("run experiment.yaml");
    Output::from(run.current_dir(study.path("bare")).output().unwrap())
        .expect(0, "wrote results/e");
    assert!(contents(&study, "bare/results/e") == contents(&study, "moved"));
    assert!(contents(&study, "bare/figures") == contents(&study, "figures"));
}

#[test]
fn a_renamed_copy_is_a_new_study() {
    let study = moved();
    study.write("moved/longer.yaml", study.read("moved/experiment.yaml"));
    study
        .ok("run moved/longer.yaml --set runs=3")
        .expect(0, "wrote results/longer");
    study.ok("verify --strict results/longer");
}

#[test]
fn every_command_takes_a_folder_for_an_experiment() {
    let study = moved();
    study.ok("run moved");
    assert!(contents(&study, "results/e") == contents(&study, "moved"));

    study.ok("check moved").expect(0, "2 cells, 4 runs");
    study.ok("solve moved").expect(0, "\"x\":");
    study.ok("audit moved --cell 1");
    study
        .ok("submit moved --dry-run --tasks 2")
        .expect(0, "moved");
    study.write("trace.jsonl", study.ok("trace moved --set seed=6").out);
    study.ok("replay trace.jsonl");
    study.write("elsewhere/shown.yaml", study.ok("show moved").out);
    study.ok("check elsewhere/shown.yaml");
    study
        .asynag("check elsewhere")
        .expect(2, "is a folder with no manifest.json");
}

#[test]
fn a_folder_of_any_release_runs_again() {
    let digests = |table: String| -> Vec<String> {
        let fields = table.split([',', '\n']).filter(|field| field.len() == 32);
        fields.map(String::from).collect()
    };
    // The experiments of the last two now mean other cells, or are refused.
    for name in [
        "format-1",
        "format-1-0.3",
        "format-1-layering",
        "format-1-overridden",
    ] {
        let study = Study::with_released(name);
        study.ok("run old --out new");
        let new = fs::read_dir(study.path("new"))
            .unwrap()
            .next()
            .unwrap()
            .unwrap()
            .path();
        let stored = digests(study.read("old/runs.csv"));
        assert!(!stored.is_empty());
        assert_eq!(
            digests(fs::read_to_string(new.join("runs.csv")).unwrap()),
            stored,
            "{name}"
        );
        study.ok("verify --strict new");
    }
}

#[test]
fn a_folder_whose_experiment_was_edited_is_not_run_as_if_it_were_not() {
    let study = moved();
    study.edit("moved/experiment.yaml", "runs: 2", "runs: 3");
    study
        .asynag("run moved")
        .expect(2, "experiment.yaml was changed");
}

#[test]
fn a_folder_is_not_replaced_by_a_changed_version_of_itself() {
    let study = Study::new("{runs: 1, stop: {time: 100}, plot: []}");
    study.ok("run e.yaml");
    for source in ["results/e", "results/e/experiment.yaml"] {
        study
            .asynag(&format!("run {source} --set runs=2"))
            .expect(2, "choose another --out");
        study.ok(&format!("run {source}"));
    }
    study.ok("run e.yaml --set runs=2");
}

#[test]
fn a_users_own_experiment_yaml_stays() {
    let study = Study::new("{runs: 1, stop: {time: 100}, plot: []}");
    study.write("results/e/experiment.yaml", "mine");
    study.ok("run e.yaml");
    assert_eq!(study.read("results/e/experiment.yaml"), "mine");
    study
        .ok("verify results/e")
        .expect(0, "experiment.yaml: the experiment does not give");
    study
        .ok("run results/e/experiment.saved.yaml --out again")
        .expect(0, "wrote again/e");
}

#[test]
fn a_name_whose_accents_were_split_is_the_same_name() {
    let study = moved();
    for path in files(&study.path("moved/inputs")) {
        fs::rename(&path, path.to_str().unwrap().replace('û', "u\u{302}")).unwrap();
    }
    study.ok("verify --strict moved");
    study.ok("check moved");
}
