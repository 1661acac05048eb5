//! Names for the values of an axis. They come from resolved values, so spelling does not matter.

use std::collections::{BTreeSet, HashSet};

use asynag_algorithms::settings::{Json, Node, Problem, parse_number};

use super::Setup;
use crate::spec::layers::{Layer, overrides, remainder};
use crate::spec::{Axis, AxisValue, CASE, is_within, lookup};

/// What the cells have shown of one value of an axis.
#[derive(Clone, Default)]
pub struct Naming {
    /// Each of its paths with what it resolved to, and whether in a cell that runs.
    resolved: Option<(Vec<(String, Json)>, bool)>,
    /// The paths inside it that later layers set.
    covered: BTreeSet<String>,
    /// One of those that takes back something that the value says.
    pub overridden_at: Option<String>,
}

impl Naming {
    pub fn see_cell(&mut self, axis: &Axis, value: &AxisValue, resolved: &Json, runs: bool) {
        if self.resolved.as_ref().is_none_or(|(_, ran)| runs && !ran) {
            let settings = value
                .settings
                .iter()
                .filter(|(path, _)| path != "tune" || axis.path == "tune");
            self.resolved = Some((
                settings
                    .map(|(path, node)| (path.clone(), resolve(node, path, resolved)))
                    .collect(),
                runs,
            ));
        }
    }

    pub fn see_overlap(&mut self, value: &AxisValue, under: Layer, over: Layer) {
        let tunes_it =
            |(path, tune): &(String, Node)| path == "tune" && tune.get(over.path).is_some();
        let own_tuning = over.axis.is_none() && value.settings.iter().any(tunes_it);
        let takes_back = overrides((over.path, over.value), (under.path, under.value));
        if takes_back || under.value.text().is_none() {
            self.covered.insert(over.path.into());
        }
        if takes_back && !own_tuning {
            self.overridden_at.get_or_insert(over.path.into());
        }
    }

    fn label(&self, axis: &Axis, value: &AxisValue) -> Result<String, Problem> {
        if let (Some(label), None) = (&value.label, &self.overridden_at) {
            return Ok(label.clone());
        }
        let left = |(path, json): &(String, Json)| {
            let inside = self.covered.iter().filter(|inner| is_within(inner, path));
            (
                path.clone(),
                inside.fold(json.clone(), |json, inner| remainder(&json, path, inner)),
            )
        };
        let mut settings = self
            .resolved
            .iter()
            .flat_map(|(settings, _)| settings)
            .map(left);
        if axis.path == CASE {
            return Ok(words(
                &settings.filter(|(_, json)| !json.is_null()).collect(),
            ));
        }
        match (
            settings.next_back().unwrap_or_default().1,
            &self.overridden_at,
        ) {
            (Json::Null, Some(path)) => Err(overridden(
                axis,
                value,
                path,
                "nothing of this value is left",
            )),
            (json, _) => Ok(words(&json)),
        }
    }
}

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
    let (mut labels, mut seen) = (Vec::new(), HashSet::new());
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
        if let (Some(written), Some(path)) = (
            value.label.as_ref().filter(|written| **written != label),
            &naming.overridden_at,
        ) {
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

/// No commas or braces, so that labels pass through any CSV reader.
fn words(json: &Json) -> String {
    match json {
        Json::String(text) => text.clone(),
        Json::Array(items) => format!(
            "[{}]",
            items.iter().map(words).collect::<Vec<_>>().join(" ")
        ),
        Json::Object(map) if map.is_empty() => "default".into(),
        Json::Object(map) => {
            let entry = |(key, value): (&String, &Json)| match value {
                _ if key == "kind" => words(value),
                Json::Object(map) if map.len() > 1 || !map.contains_key("kind") => {
                    format!("{key}({})", words(value))
                }
                _ => format!("{key}={}", words(value)),
            };
            map.iter().map(entry).collect::<Vec<_>>().join(" ")
        }
        Json::Null => "none".into(),
        _ => json.to_string(),
    }
}

/// A bare number or flag gets its key: `players = 20`.
pub fn in_prose(axis: &Axis, value: usize, labels: &[String]) -> String {
    let label = &labels[value];
    let bare = parse_number(label).is_some() || matches!(&**label, "true" | "false");
    if !bare || axis.values[value].label.is_some() {
        return label.clone();
    }
    let parts: Vec<&str> = axis.path.split('.').collect();
    format!(
        "{} = {label}",
        parts[usize::from(parts.len() > 1)..].join(" ")
    )
}

/// The variants that these setups run: `aggressive`, or `aggressive / weighted`.
pub fn variant_names<'a>(setups: impl Iterator<Item = &'a Setup>) -> String {
    let names: BTreeSet<&str> = setups.map(|setup| setup.algorithm.about().name).collect();
    Vec::from_iter(names).join(" / ")
}
