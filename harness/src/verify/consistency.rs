//! Checks that a folder agrees with itself. This holds even for runs that cannot be recomputed.

use std::fs;

use super::Verification;
use super::rows::{self, StatedRun};
use crate::folder::{
    CellEntry, MANIFEST, Manifest, Release, Stored, damaged_files, digest_of_runs,
};
use crate::summarise::{Origin, Status};

/// Every release writes these for every experiment.
const ALWAYS_WRITTEN: [&str; 7] = [
    "runs.csv",
    "summary.csv",
    "summary.md",
    "summary.tex",
    "asynchrony.csv",
    "claims.md",
    "report.html",
];

/// Returns the release that wrote the folder, if one can have.
pub fn check(stored: Stored, found: &mut Verification) -> Option<Release> {
    found.differences.extend(damage(stored));
    let release = Release::of(stored.manifest);
    let contradictions = match &release {
        Ok(release) => contradictions(stored, *release),
        Err(why) => vec![why.clone()],
    };
    for contradiction in contradictions {
        found
            .differences
            .push(format!("{MANIFEST}: {contradiction}"));
    }
    found.differences.extend(fault_of_tables(stored));
    release.ok()
}

/// The files that are not as the manifest lists them.
fn damage(stored: Stored) -> Vec<String> {
    let mut faults = Vec::new();
    let mut converted = Vec::new();
    for file in damaged_files(stored.folder, stored.manifest, |_| true) {
        match file.fault {
            Some(fault) => faults.push(fault),
            None => converted.push(file.name),
        }
    }
    if !converted.is_empty() {
        faults.push(format!(
            "only the line ends of {} were changed (CRLF and LF), as git does with \
             core.autocrlf=true. Put `* -text` in a .gitattributes in this folder, or clone with \
             `git clone -c core.autocrlf=false`",
            converted.join(", ")
        ));
    }
    faults
}

/// What `release` cannot have written into a manifest.
fn contradictions(Stored { folder, manifest }: Stored, release: Release) -> Vec<String> {
    let mut found = Vec::new();
    if manifest.seeded != (manifest.clock == Origin::Simulated) {
        found.push("`seeded` contradicts `clock`".into());
    }
    if manifest.cells.is_empty() {
        found.push("it lists no cell".into());
    }
    for name in must_list(manifest, release) {
        if !manifest.files.contains_key(name) {
            found.push(format!("`files` leaves out {name}"));
        }
    }
    let version = release.version;
    for name in manifest
        .files
        .keys()
        .filter(|name| release.never_writes(name))
    {
        found.push(format!(
            "it lists {name}, which asynag {version} did not write"
        ));
    }
    if !release.saves_whole_study() && describes_whole_study(manifest) {
        found.push(format!("it has fields that asynag {version} did not write"));
    }
    // Reading overlooks a field that is unknown, and the way in which the others are spelt.
    let text = fs::read(folder.join(MANIFEST)).unwrap_or_default();
    if release.is_current() && text != manifest.to_text().as_bytes() {
        found.push("it has other fields, spaces or line ends than asynag writes".into());
    }
    found
}

fn must_list(manifest: &Manifest, release: Release) -> impl Iterator<Item = &str> {
    let experiment = release
        .saves_whole_study()
        .then(|| manifest.experiment_file());
    let code = manifest
        .plugins
        .iter()
        .flat_map(|one| one.files.iter().chain(&one.load));
    let copies = manifest.inputs.values().chain(code).map(String::as_str);
    ALWAYS_WRITTEN.into_iter().chain(experiment).chain(copies)
}

fn describes_whole_study(manifest: &Manifest) -> bool {
    let of_cells = |cell: &CellEntry| cell.gap.is_some() || cell.tuning.is_some();
    manifest.cells.iter().any(of_cells)
        || !manifest.measures.is_empty()
        || !manifest.citations.is_empty()
}

/// The first way in which `runs.csv`, `summary.csv` and the manifest contradict each other.
fn fault_of_tables(Stored { folder, manifest }: Stored) -> Option<String> {
    let Some(runs) = rows::runs_in(folder, manifest.axes()) else {
        return Some("runs.csv lacks a column that every release writes".into());
    };
    let Some(cells) = rows::by_cell(&runs, manifest.cells.iter().map(|cell| cell.runs)) else {
        return Some(format!(
            "runs.csv has {} runs, which is not the manifest's number",
            runs.len()
        ));
    };
    let [reached, missed, diverged, panicked] = Status::ALL.map(Status::name);
    let names = ["cell", reached, missed, diverged, panicked];
    let summary = rows::columns(&folder.join("summary.csv"), manifest.axes(), names);
    let summary = summary.unwrap_or_default();

    for (entry, runs) in manifest.cells.iter().zip(cells) {
        let cell = entry.cell;
        if entry.digest != digest_of(runs) {
            return Some(format!(
                "{MANIFEST}: the digest of cell {cell} is not that of its runs in runs.csv"
            ));
        }
        let target = manifest.settings(entry)["target"].as_f64();
        if let Some(run) = runs.iter().position(|run| !fits_its_status(run, target)) {
            return Some(format!(
                "runs.csv: the status of run {run} in cell {cell} contradicts its final gap or its time"
            ));
        }
        // `summary.csv` has a row for every cell, also for one that was skipped.
        let counts = Status::ALL.map(|status| count(runs, status).to_string());
        if summary
            .get(cell)
            .is_none_or(|row| row[0] != cell.to_string() || row[1..] != counts)
        {
            return Some(format!(
                "summary.csv: the counts of cell {cell} are not those of runs.csv"
            ));
        }
    }
    (manifest.digest != digest_of(&runs))
        .then(|| format!("{MANIFEST}: `digest` is not that of the runs in runs.csv"))
}

fn digest_of(runs: &[StatedRun]) -> String {
    digest_of_runs(runs.iter().map(|run| run.digest.as_deref()))
}

fn count(runs: &[StatedRun], status: Status) -> usize {
    runs.iter()
        .filter(|run| run.status == status.name())
        .count()
}

/// A run has reached the target, and has a time, exactly if its final gap is at most the target.
fn fits_its_status(run: &StatedRun, target: Option<f64>) -> bool {
    let says_reached = run.status == Status::Reached.name();
    let is_at_target = run
        .final_gap
        .zip(target)
        .is_some_and(|(gap, target)| gap <= target);
    says_reached == is_at_target && says_reached == run.has_time
}
