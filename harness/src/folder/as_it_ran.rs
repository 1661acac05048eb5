//! An earlier release's experiment, rebuilt from each cell's stored settings.
//!
//! That release let some settings override others unseen, rounded ranges badly and accepted some
//! wrong x*. Such a file now means other cells, or is refused. Its results are still those of the
//! settings that the manifest lists.

use std::collections::HashSet;
use std::sync::Arc;

use asynag_algorithms::equilibrium::uncertified;
use asynag_algorithms::settings::{Json, Node, Place, Value, json};

use super::Manifest;
use crate::input::{Files, flow};
use crate::plan::{Cell, GapKind, Plan, Reference};
use crate::spec::is_within;

/// The keys that lead to the first place where `now` does not have what `stored` has. Settings that
/// were added since do not count.
pub fn mismatch(stored: &Json, now: &Json) -> Option<Vec<String>> {
    let Some(entries) = stored.as_object().filter(|_| now.is_object()) else {
        return (stored != now).then(Vec::new);
    };
    for (key, value) in entries {
        if let Some(mut path) = mismatch(value, &now[key]) {
            path.insert(0, key.clone());
            return Some(path);
        }
    }
    None
}

/// The dotted path of a mismatch, unless one of the cell's candidates has exactly the stored
/// settings.
fn mismatch_in(settings: &Json, cell: &Cell) -> Option<String> {
    let mismatches: Option<Vec<Vec<String>>> = cell
        .candidates
        .iter()
        .map(|one| mismatch(settings, &one.setup.resolved()))
        .collect();
    Some(mismatches?.first()?.join("."))
}

/// How a setting that the grid or the tuning varies now comes out differently, if one does.
pub fn reinterpretation(stored: &Manifest, plan: &Plan) -> Option<String> {
    let first_candidates = plan.cells.iter().flat_map(|cell| cell.candidates.first());
    let tuned = first_candidates
        .flat_map(|first| &first.values)
        .map(|value| &*value.path);
    let varied: Vec<&str> = plan.axes().chain(tuned).collect();
    stored.cells.iter().find_map(|cell| {
        let settings = stored.settings(cell);
        let path = mismatch_in(&settings, plan.cells.get(cell.cell)?)?;
        let value = flow(settings.pointer(&format!("/{}", path.replace('.', "/")))?);
        let cause = format!(
            "cell {} ran with {path} = {value}, which the experiment no longer gives",
            cell.cell
        );
        varied
            .iter()
            .any(|outer| is_within(&path, outer))
            .then_some(cause)
    })
}

/// Whether gaps are now measured to another point than that release found.
pub fn other_reference(plan: &Plan) -> Option<String> {
    let mut solved = HashSet::new();
    let moved = plan.setups().find(|setup| match &setup.reference {
        Reference::Equilibrium(now) => {
            let is_new_game = solved.insert(Arc::as_ptr(&setup.instance));
            is_new_game && uncertified(&setup.instance).x != now.x
        }
        Reference::MeanOfStart | Reference::Moving(_) | Reference::NoPoint => false,
        Reference::ZeroMean => true,
    })?;
    let now = match moved.reference.gap_kind() {
        GapKind::Absolute => ", where it is 0",
        GapKind::Relative | GapKind::Undivided | GapKind::Residual | GapKind::Measure(_) => "",
    };
    Some(format!(
        "the stored gaps are relative to an x* that rounding had spoilt{now}"
    ))
}

/// Every `{file: …}` in a document.
fn file_references(json: &Json) -> Vec<&Json> {
    let mut found = Vec::new();
    if json.get("file").is_some() {
        found.push(json);
    }
    match json {
        Json::Object(map) => found.extend(map.values().flat_map(file_references)),
        Json::Array(items) => found.extend(items.iter().flat_map(file_references)),
        _ => {}
    }
    found
}

/// Whether a `{file: …}` gives the numbers with this digest.
fn gives(reference: &Json, digest: &str, files: &mut Files) -> bool {
    let loaded = files.load_tables(&Node::from_json(reference, &Place::default()), 1);
    loaded.is_ok_and(|node| matches!(node.value, Value::File(file) if file.digest == digest))
}

/// Settings name a file's numbers by their digest. This puts back the reference that gives those.
fn restore_references(settings: &mut Json, references: &[&Json], files: &mut Files) {
    if let Some(digest) = settings.get("numbers").and_then(Json::as_str)
        && let Some(&reference) = references
            .iter()
            .find(|reference| gives(reference, digest, files))
    {
        *settings = reference.clone();
    }
    match settings {
        Json::Object(map) => map
            .values_mut()
            .for_each(|inner| restore_references(inner, references, files)),
        Json::Array(items) => items
            .iter_mut()
            .for_each(|inner| restore_references(inner, references, files)),
        _ => {}
    }
}

/// An experiment with a case for each stored cell.
pub fn experiment(stored: &Manifest, files: &mut Files) -> Json {
    let references = file_references(&stored.experiment);
    let mut cases = Vec::new();
    for cell in &stored.cells {
        let mut settings = stored.settings(cell);
        restore_references(&mut settings, &references, files);
        // `links` is a digest that the manifest adds, and no key of an experiment.
        if let Some(network) = settings["network"].as_object_mut() {
            network.remove("links");
        }
        settings["label"] = cell.cell.into();
        cases.push(settings);
    }
    json!({"grid": {"case": cases}, "plot": [], "curves": false})
}
