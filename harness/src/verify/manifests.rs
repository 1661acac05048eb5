//! Compares a stored manifest with the recomputed one. Its files and plug-ins are compared elsewhere.

use asynag_algorithms::settings::Json;

use super::{Pair, Verification};
use crate::folder::as_it_ran::mismatch;
use crate::folder::{CellEntry, Extent, MANIFEST};

/// More cells than these that differ are not listed.
const CELLS_SHOWN: usize = 20;

pub fn compare(pair: Pair, found: &mut Verification) {
    let mut differences = differing_fields(pair);
    let entries = pair.stored.manifest.cells.iter();
    let stored = entries.filter(|entry| pair.extent.has_cell(entry.cell));
    let fresh = &pair.fresh.manifest.cells;
    if stored.clone().count() != fresh.len() {
        differences.push("`cells` differs from the recomputed one".into());
    }
    let mut of_cells = Vec::new();
    for (old, new) in stored.zip(fresh) {
        if let Some(what) = difference_of_cells(pair, old, new) {
            of_cells.push(format!(
                "cell {} ({}) differs from the recomputed one in {what}",
                old.cell,
                old.labels.join(", ")
            ));
        }
        if matches!(pair.extent, Extent::Cells(_)) && old.labels != new.labels {
            found.unconfirmed.push(format!(
                "the labels of cell {}, which are ({}) without the plug-in, and not ({})",
                old.cell,
                new.labels.join(", "),
                old.labels.join(", ")
            ));
        }
    }
    differences.extend(of_cells.into_iter().take(CELLS_SHOWN));
    for difference in differences {
        found.differences.push(format!("{MANIFEST}: {difference}"));
    }
}

fn differing_fields(pair: Pair) -> Vec<String> {
    let old = pair.stored.manifest;
    let new = &pair.fresh.manifest;
    let is_whole = *pair.extent == Extent::Whole;
    let is_exact = pair.is_exact();
    let fields = [
        ("inputs", is_whole && old.inputs != new.inputs),
        (
            "experiment",
            is_exact && !is_same(&old.experiment, &new.experiment),
        ),
        ("spec", is_exact && !is_same(&old.spec, &new.spec)),
        ("measures", is_exact && old.measures != new.measures),
        ("citations", is_exact && old.citations != new.citations),
    ];
    let differing = fields.into_iter().filter(|(_, differs)| *differs);
    differing
        .map(|(field, _)| format!("`{field}` differs from the recomputed one"))
        .collect()
}

/// Unlike `==`, this minds the order of keys.
fn is_same(one: &Json, other: &Json) -> bool {
    let [one, other] = [one, other].map(Json::to_string);
    one == other
}

/// What differs between two entries of one cell, if anything does that must not.
fn difference_of_cells(pair: Pair, old: &CellEntry, new: &CellEntry) -> Option<String> {
    let is_rounded = pair.rounding.has_cell(new.cell);
    if old.digest != new.digest && !is_rounded {
        return Some("the digest of its runs".into());
    }
    if old.runs != new.runs {
        return Some("its number of runs".into());
    }
    // Such a plan was made from the stored settings, and has a numbering of its own.
    if let Extent::RunsAsTheyRan(_) = pair.extent {
        return None;
    }
    if let Some(path) = other_setting(pair, old, new) {
        return Some(format!("`{path}`"));
    }
    let is_whole = *pair.extent == Extent::Whole;
    let has_other_labels =
        is_whole && !pair.release.has_old_statistics() && old.labels != new.labels;
    let has_other_entry = pair.is_exact() && old != new;
    let has_other_counts = old.cell != new.cell || old.tuning_runs != new.tuning_runs;
    (has_other_labels || has_other_entry || has_other_counts).then(|| "its description".into())
}

/// The path of a stored setting that the experiment does not give.
fn other_setting(pair: Pair, old: &CellEntry, new: &CellEntry) -> Option<String> {
    let stated = pair.stored.manifest.settings(old);
    let path = mismatch(&stated, &pair.fresh.manifest.settings(new))?;
    // Where rounding decides the tuning, another candidate may have won.
    let candidates = &pair.plan.cells[new.cell].candidates;
    let is_a_candidate = candidates
        .iter()
        .any(|one| mismatch(&stated, &one.setup.resolved()).is_none());
    let may_have_won = pair.rounding.is_sensitive(new.cell) && is_a_candidate;
    (!may_have_won).then(|| path.join("."))
}
