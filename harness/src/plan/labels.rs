//! Labels: the names of an axis' values in tables and figures.
//!
//! A label comes from the resolved value, so its spelling does not matter. It must never name
//! something that did not run. So whatever a later layer sets anew is left out of it.

use std::collections::{BTreeSet, HashSet};

use asynag_algorithms::settings::{Json, Node, Problem, parse_number};

use super::Setup;
use crate::spec::layers::{Overlap, overrides, remainder};
use crate::spec::{Assignment, Axis, AxisValue, CASE, is_within, lookup};

/// A cell that runs is a better witness than one that is skipped.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Seen {
    #[default]
    Nowhere,
    SkippedCell,
    RunningCell,
}

/// What the cells have shown of one value of an axis.
#[derive(Clone, Default)]
pub struct Naming {
    /// Each of its paths, with what that resolved to.
    resolved: Vec<(String, Json)>,
    /// The kind of cell in which that was seen.
    seen_in: Seen,
    /// The paths inside it that later layers set.
    covered: BTreeSet<String>,
    /// One of those that takes back something that the value says.
    pub overridden_at: Option<String>,
}

impl Naming {
    /// Notes what the value resolved to in a cell, which `runs` or is skipped.
    pub fn see_cell(&mut self, axis: &Axis, value: &AxisValue, resolved: &Json, runs: bool) {
        let seen_in = if runs {
            Seen::RunningCell
        } else {
            Seen::SkippedCell
        };
        if seen_in <= self.seen_in {
            return;
        }
        self.seen_in = seen_in;
        self.resolved = value
            .settings
            .iter()
            .filter(|setting| setting.path != "tune" || axis.path == "tune")
            .map(|Assignment { path, value }| (path.clone(), resolve(value, path, resolved)))
            .collect();
    }

    /// Notes that a later layer sets something within the value.
    pub fn see_overlap(&mut self, value: &AxisValue, Overlap { under, over }: Overlap) {
        let takes_back = overrides(over.path, over.value, under.path, under.value);
        if takes_back || under.value.text().is_none() {
            self.covered.insert(over.path.into());
        }
        // A value that asks for a path to be tuned means it to be replaced.
        let is_own_tuning = over.axis.is_none()
            && value
                .settings
                .iter()
                .any(|setting| setting.path == "tune" && setting.value.get(over.path).is_some());
        if takes_back && !is_own_tuning {
            self.overridden_at.get_or_insert(over.path.into());
        }
    }

    /// What later layers leave of `json`, which stands at `path`.
    fn left_of(&self, path: &str, json: &Json) -> Json {
        let mut left = json.clone();
        for inner in self.covered.iter().filter(|inner| is_within(inner, path)) {
            left = remainder(&left, path, inner);
        }
        left
    }

    fn label(&self, axis: &Axis, value: &AxisValue) -> Result<String, Problem> {
        if let Some(label) = &value.label
            && self.overridden_at.is_none()
        {
            return Ok(label.clone());
        }
        if axis.path == CASE {
            let left = self
                .resolved
                .iter()
                .map(|(path, json)| (path.clone(), self.left_of(path, json)));
            return Ok(words(&left.filter(|(_, json)| !json.is_null()).collect()));
        }
        let left = match self.resolved.last() {
            Some((path, json)) => self.left_of(path, json),
            None => Json::Null,
        };
        if left.is_null()
            && let Some(path) = &self.overridden_at
        {
            return Err(overridden(
                axis,
                value,
                path,
                "nothing of this value is left",
            ));
        }
        Ok(words(&left))
    }
}

/// The problem with a value of which `path` is overridden. `so` says what follows from that.
pub fn overridden(axis: &Axis, value: &AxisValue, path: &str, so: &str) -> Problem {
    let message =
        format!("{path} is also tuned or set by another axis, so {so}; set it in one place");
    Problem::at(&value.place, message)
        .under(&axis.path)
        .under("grid")
}

/// The labels of an axis's values, and warnings about those that are not the ones written.
pub fn of_axis(
    axis: &Axis,
    namings: &[Naming],
    warnings: &mut Vec<String>,
) -> Result<Vec<String>, Problem> {
    let mut labels = Vec::new();
    let mut seen = HashSet::new();
    for (value, naming) in axis.values.iter().zip(namings) {
        let label = naming.label(axis, value)?;
        if !seen.insert(label.clone()) {
            let twice = format!("`{label}` occurs twice");
            return Err(
                match namings
                    .iter()
                    .find_map(|naming| naming.overridden_at.as_ref())
                {
                    Some(path) => overridden(axis, value, path, &twice),
                    None => Problem::at(
                        &value.place,
                        format!("{twice}; remove one, or give them different labels"),
                    )
                    .under(&axis.path)
                    .under("grid"),
                },
            );
        }
        if let Some(written) = &value.label
            && let Some(path) = &naming.overridden_at
            && *written != label
        {
            warnings.push(format!(
                "{}: `{written}` is labelled `{label}`, as its {path} is overridden; leave that \
                 out to keep the label",
                value.place
            ));
        }
        labels.push(label);
    }
    Ok(labels)
}

/// The label of a tuning candidate.
pub fn of(written: &Node, path: &str, resolved: &Json) -> String {
    words(&resolve(written, path, resolved))
}

/// What was `written` at `path`, as it was understood. Maps show only the keys that were written.
fn resolve(written: &Node, path: &str, resolved: &Json) -> Json {
    lookup(resolved, path).map_or_else(
        || written.to_json(),
        |resolved| as_written(written, resolved),
    )
}

fn as_written(written: &Node, resolved: &Json) -> Json {
    match resolved.as_object() {
        Some(map) if written.text().is_some() && map.contains_key("kind") => map["kind"].clone(),
        Some(_) if written.text().is_some() => written.to_json(),
        Some(map) if written.entries().is_some() => map
            .iter()
            .filter_map(|(key, value)| Some((key.as_str(), as_written(written.get(key)?, value))))
            .collect(),
        _ => resolved.clone(),
    }
}

/// A value in words, such as `weighted step=0.01`. It has no commas or braces, so that it passes
/// through any CSV reader.
fn words(json: &Json) -> String {
    match json {
        Json::String(text) => text.clone(),
        Json::Array(items) => format!(
            "[{}]",
            items.iter().map(words).collect::<Vec<_>>().join(" ")
        ),
        Json::Object(map) if map.is_empty() => "default".into(),
        Json::Object(map) => {
            let entries: Vec<String> = map
                .iter()
                .map(|(key, value)| entry_words(key, value))
                .collect();
            entries.join(" ")
        }
        Json::Null => "none".into(),
        _ => json.to_string(),
    }
}

fn entry_words(key: &str, value: &Json) -> String {
    let is_nested = value
        .as_object()
        .is_some_and(|map| map.len() > 1 || !map.contains_key("kind"));
    if key == "kind" {
        words(value)
    } else if is_nested {
        format!("{key}({})", words(value))
    } else {
        format!("{key}={}", words(value))
    }
}

/// A bare number or flag gets its key: `players = 20`.
pub fn in_prose(axis: &Axis, value: usize, labels: &[String]) -> String {
    let label = &labels[value];
    let bare = parse_number(label).is_some() || matches!(&**label, "true" | "false");
    if !bare || axis.values[value].label.is_some() {
        return label.clone();
    }
    // The section goes without saying.
    let key = axis
        .path
        .split_once('.')
        .map_or(&*axis.path, |(_, key)| key);
    format!("{} = {label}", key.replace('.', " "))
}

/// The variants that these setups run: `aggressive`, or `aggressive / weighted`.
pub fn variant_names<'a>(setups: impl Iterator<Item = &'a Setup>) -> String {
    let names: BTreeSet<&str> = setups.map(|setup| setup.algorithm.about().name).collect();
    Vec::from_iter(names).join(" / ")
}
