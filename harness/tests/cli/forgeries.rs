//! An edited results folder fails `verify`, or the verdict names what it could not confirm.

use std::fs;

use asynag::VerifyOptions;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};

use crate::study::{Study, files};

/// The short step misses the target, so the claim fails.
const STUDY: &str = "
runs: 6
samples: 8
stop: {time: 2 s}
target: 1e-2
game:
  kind: formula
  per_player: {c: {file: costs.csv}}
  cost: c * x - (100 - S) * x
grid:
  algorithm.step: [0.0001, 0.02]
tune:
  runs: 1
  timing.patience: [10, 20]
claims:
  - order: [{algorithm.step: 0.0001}, {algorithm.step: 0.02}]
";

/// Results in the folder `old`, which holds its figures too.
fn saved() -> Study {
    let study = Study::new(STUDY);
    study.write("costs.csv", "10\n20\n30\n");
    study.ok("run e.yaml --figures results/e/figures");
    fs::remove_dir_all(study.path("results/e/.cache")).unwrap();
    fs::rename(study.path("results/e"), study.path("old")).unwrap();
    study
}

fn edit_manifest(study: &Study, edit: impl FnOnce(&mut Value)) {
    // An earlier edit may have spoilt it.
    let text = fs::read(study.path("old/manifest.json")).unwrap_or_default();
    if let Ok(mut manifest) = serde_json::from_slice::<Value>(&text) {
        edit(&mut manifest);
        study.write("old/manifest.json", format!("{manifest:#}\n"));
    }
}

/// The list of the manifest that a file belongs in, and its name there.
fn listed_as(file: &str) -> (&str, &str) {
    match file.strip_prefix("figures/") {
        Some(figure) => ("figures", figure),
        None => ("files", file),
    }
}

fn update_digest(study: &Study, file: &str) {
    let bytes = fs::read(study.path(&format!("old/{file}"))).unwrap_or_default();
    let (list, name) = listed_as(file);
    edit_manifest(study, |manifest| {
        if let Some(digest) = manifest.get_mut(list).and_then(|list| list.get_mut(name)) {
            *digest = blake3::hash(&bytes).to_hex()[..32].into();
        }
    });
}

fn unlist(study: &Study, file: &str) {
    let (list, name) = listed_as(file);
    edit_manifest(study, |manifest| {
        if let Some(list) = manifest[list].as_object_mut() {
            list.shift_remove(name);
        }
    });
}

/// Makes the folder look as much like one of an earlier release as a forger can.
fn pass_off_as(study: &Study, release: &str) {
    let [numerics, statistics, solver] = match release {
        "0.1.0" => [1, 1, 1],
        "0.2.0" => [1, 2, 1],
        _ => [2, 2, 2],
    };
    let _ = fs::remove_file(study.path("old/experiment.yaml"));
    unlist(study, "experiment.yaml");
    edit_manifest(study, |manifest| {
        manifest["version"] = release.into();
        manifest["numerics_version"] = numerics.into();
        manifest["statistics_version"] = statistics.into();
        manifest["solver_version"] = solver.into();
        manifest["citations"] = json!([]);
        for cell in manifest["cells"].as_array_mut().into_iter().flatten() {
            cell["gap"] = Value::Null;
            cell["tuning"] = Value::Null;
        }
    });
}

#[test]
fn an_honest_folder_is_confirmed_in_full() {
    saved()
        .ok("verify --strict old")
        .expect(0, "ok: 12 runs recomputed, and all 16 files match")
        .expect(
            0,
            "no results, so not checked: .gitattributes, provenance.json",
        );
}

#[test]
fn a_version_field_excuses_no_rewritten_status_or_verdict() {
    let study = saved();
    study.edit("old/runs.csv", ",missed,", ",reached,");
    study.edit("old/claims.md", "Verdict: fails", "Verdict: holds");
    unlist(&study, "runs.csv");
    update_digest(&study, "claims.md");

    edit_manifest(&study, |manifest| manifest["solver_version"] = 1.into());
    study
        .asynag("verify old")
        .expect(1, "`solver_version` is 1, but asynag");

    pass_off_as(&study, "0.3.0");
    study
        .asynag("verify old")
        .expect(1, "`files` leaves out runs.csv")
        .expect(1, "status is `reached`, but recomputed `missed`")
        .expect(1, "is `holds`, but recomputed `fails`");
}

#[test]
fn a_release_that_is_unknown_fails() {
    let study = saved();
    edit_manifest(&study, |manifest| manifest["version"] = "0.2.7".into());
    study
        .asynag("verify old")
        .expect(1, "it names asynag 0.2.7");
}

#[test]
fn measurements_are_never_confirmed() {
    let study = saved();
    edit_manifest(&study, |manifest| manifest["clock"] = "wall-clock".into());
    study
        .asynag("verify old")
        .expect(1, "`seeded` contradicts `clock`");
    edit_manifest(&study, |manifest| manifest["seeded"] = false.into());
    study
        .ok("verify old")
        .expect(0, "not confirmed: every run and every file");
    study
        .asynag("verify --strict old")
        .expect(1, "NOT CONFIRMED");
}

#[test]
fn single_runs_curves_are_checked_if_they_are_there() {
    let study = saved();
    study.ok("run e.yaml --set seed=2");
    fs::copy(
        study.path("results/e/curves.parquet"),
        study.path("old/curves.parquet"),
    )
    .unwrap();
    study
        .asynag("verify old")
        .expect(1, "curves.parquet: run 0 of cell 0 differs");
    study.write("old/curves.parquet", "x");
    study
        .asynag("verify old")
        .expect(1, "curves.parquet: cannot read");
    fs::remove_file(study.path("old/curves.parquet")).unwrap();
    study
        .ok("verify --strict old")
        .expect(0, "not there to check: curves.parquet");
}

#[test]
fn figures_elsewhere_are_checked_on_request() {
    let study = saved();
    fs::rename(study.path("old/figures"), study.path("paper")).unwrap();
    study
        .ok("verify --strict old")
        .expect(0, "not there to check: e.pdf, e.png, e.svg");
    study
        .ok("verify --strict old --figures paper")
        .expect(0, "all 16 files match");

    fs::remove_file(study.path("paper/e.png")).unwrap();
    study
        .asynag("verify --strict old --figures paper")
        .expect(1, "e.png, which is not in paper");
    study.edit("paper/e.svg", "step", "pace");
    study
        .asynag("verify old --figures paper")
        .expect(1, "paper/e.svg was changed");
    study
        .asynag("verify old --figures nowhere")
        .expect(2, "nowhere is no folder");
}

#[test]
fn a_status_that_no_recomputation_gives_fails_even_in_a_chaotic_cell() {
    let study = Study::with_released("format-1-chaotic");
    // The forger takes care that the tables agree with each other.
    let mut rows = Vec::new();
    for row in study.read("old/runs.csv").lines() {
        let mut fields: Vec<&str> = row.split(',').collect();
        if fields[0] == "cycle" {
            fields[2..5].copy_from_slice(&["reached", "100.0", "1e-9"]);
        }
        rows.push(fields.join(",") + "\n");
    }
    study.write("old/runs.csv", rows.concat());
    study.edit("old/summary.csv", "cycle,2,0,2,", "cycle,2,2,0,");
    update_digest(&study, "runs.csv");
    update_digest(&study, "summary.csv");

    let verdict = study
        .asynag("verify old")
        .expect(1, "has the status `reached`, but none of 100");
    assert!(!verdict.out.contains("contradicts"), "{}", verdict.out);
}

#[test]
fn an_earlier_release_is_never_confirmed_in_full() {
    for name in ["format-1", "format-1-formulas", "format-1-0.3"] {
        let study = Study::with_released(name);
        study.ok("verify old").expect(0, "report.html, ");
        study
            .asynag("verify --strict old")
            .expect(1, "NOT CONFIRMED");
    }
}

#[derive(Clone, Debug)]
enum Edit {
    /// Changes a digit or a letter into another.
    Character(Index),
    DropLine(Index),
    RepeatLine(Index),
    Delete,
    /// Adds a second file beside it.
    Copy,
}

#[derive(Clone, Copy, Debug)]
enum Digests {
    Untouched,
    Updated,
    Unlisted,
}

#[derive(Clone, Copy, Debug)]
enum Versions {
    Untouched,
    Lowered(&'static str),
    Of(&'static str),
}

fn edits() -> impl Strategy<Value = Edit> {
    prop_oneof![
        5 => any::<Index>().prop_map(Edit::Character),
        1 => any::<Index>().prop_map(Edit::DropLine),
        1 => any::<Index>().prop_map(Edit::RepeatLine),
        1 => Just(Edit::Delete),
        1 => Just(Edit::Copy),
    ]
}

fn versions() -> impl Strategy<Value = Versions> {
    let fields = vec!["numerics_version", "statistics_version", "solver_version"];
    prop_oneof![
        3 => Just(Versions::Untouched),
        1 => select(fields).prop_map(Versions::Lowered),
        3 => select(vec!["0.1.0", "0.2.0", "0.3.0"]).prop_map(Versions::Of),
    ]
}

/// Returns the name of the file that is now not as it was.
fn apply(edit: &Edit, study: &Study, file: &str) -> String {
    let path = study.path(&format!("old/{file}"));
    let mut bytes = fs::read(&path).unwrap();
    let mut lines: Vec<&[u8]> = bytes.split_inclusive(|&byte| byte == b'\n').collect();
    match edit {
        Edit::Character(index) => {
            let places: Vec<usize> = (0..bytes.len())
                .filter(|&k| bytes[k].is_ascii_alphanumeric())
                .collect();
            let old = &mut bytes[*index.get(&places)];
            *old = if *old == b'7' { b'3' } else { b'7' };
        }
        Edit::DropLine(index) => {
            lines.remove(index.index(lines.len()));
            bytes = lines.concat();
        }
        Edit::RepeatLine(index) => {
            let line = index.index(lines.len());
            lines.insert(line, lines[line]);
            bytes = lines.concat();
        }
        Edit::Delete => {
            fs::remove_file(path).unwrap();
            return file.into();
        }
        Edit::Copy => {
            study.write(&format!("old/{file}.2"), bytes);
            return format!("{file}.2");
        }
    }
    fs::write(path, bytes).unwrap();
    file.into()
}

#[test]
fn no_single_edit_passes_unnamed() {
    let honest = saved();
    let folder = honest.path("old");
    let mut names: Vec<String> = files(&folder)
        .iter()
        .map(|path| path.strip_prefix(&folder).unwrap().display().to_string())
        .collect();
    names.sort();
    let digests = select(vec![
        Digests::Untouched,
        Digests::Updated,
        Digests::Updated,
        Digests::Unlisted,
    ]);

    let cases = (select(names), edits(), digests, versions());
    let check = |(file, edit, digests, versions): (String, Edit, Digests, Versions)| {
        let study = Study::new("");
        study.copy(&folder, "old");
        match versions {
            Versions::Untouched => {}
            Versions::Lowered(field) => {
                edit_manifest(&study, |manifest| manifest[field] = 1.into())
            }
            Versions::Of(_) if file == "experiment.yaml" => return Ok(()),
            Versions::Of(release) => pass_off_as(&study, release),
        }
        let edited = apply(&edit, &study, &file);
        match digests {
            Digests::Updated if file != "manifest.json" => update_digest(&study, &edited),
            Digests::Unlisted if file != "manifest.json" => unlist(&study, &edited),
            _ => {}
        }

        let mut options = VerifyOptions::default();
        options.strict = true;
        // An error is no pass.
        let Ok(verdict) = asynag::verify_with(study.path("old"), &options, &Default::default())
        else {
            return Ok(());
        };
        let is_result = !edited.starts_with('.') && edited != "provenance.json";
        let is_gone = matches!(edit, Edit::Delete);
        let (_, name) = listed_as(&edited);
        let is_named = verdict.to_string().contains(name);
        prop_assert!(
            !verdict.differences.is_empty() || is_named || (is_gone && !is_result),
            "{verdict}"
        );
        prop_assert!(!verdict.passes() || is_gone || !is_result, "{verdict}");
        Ok(())
    };
    TestRunner::new(crate::seeded(150))
        .run(&cases, check)
        .unwrap();
}
