//! Words for the settings of many cells: what they have in common, and what varies.

use std::collections::HashSet;

use asynag_algorithms::settings::Json;

use crate::input::flow;

/// A setting with more values than these is given by its first and its last.
const VALUES_SHOWN: usize = 40;

/// `a`, `a or b`, `a, b or c`.
pub fn listed(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} {conjunction} {last}", others.join(", ")),
    }
}

/// The items without repeats, in the order in which they first occur.
pub fn distinct(items: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut seen = HashSet::new();
    items
        .into_iter()
        .filter(|item| seen.insert(item.clone()))
        .collect()
}

/// The values that one setting takes: `4, 5 or 6`.
pub fn values<'a>(values: impl IntoIterator<Item = &'a Json>) -> String {
    let in_words = |value: &Json| {
        if value.is_null() {
            "unset".into()
        } else {
            flow(value)
        }
    };
    alternatives(&distinct(values.into_iter().map(in_words)))
}

pub fn alternatives(values: &[String]) -> String {
    match values {
        [first, .., last] if values.len() > VALUES_SHOWN => {
            format!(
                "one of {} values, the first {first} and the last {last}",
                values.len()
            )
        }
        _ => listed(values, "or"),
    }
}

/// The keys that any of these maps has.
pub fn keys_of(maps: &[&Json]) -> Vec<String> {
    let maps = maps.iter().filter_map(|map| map.as_object());
    distinct(maps.flat_map(|map| map.keys().cloned()))
}

/// One section of all cells, kind by kind: `log (directed = true) or star`.
pub fn section(of_cells: &[&Json]) -> String {
    let kind_of = |section: &Json| section["kind"].as_str().unwrap_or_default().to_string();
    let mut kinds = Vec::new();
    for kind in distinct(of_cells.iter().map(|section| kind_of(section))) {
        let of_kind: Vec<&Json> = of_cells
            .iter()
            .copied()
            .filter(|section| kind_of(section) == kind)
            .collect();
        let keys = keys_of(&of_kind).into_iter().filter(|key| key != "kind");
        let settings = assignments(&of_kind, keys);
        kinds.push(if kind.is_empty() || settings.is_empty() {
            kind + &settings
        } else {
            format!("{kind} ({settings})")
        });
    }
    listed(&kinds, "or")
}

/// `players = 4 or 5; markets = 2`, for these keys of some maps.
pub fn assignments(maps: &[&Json], keys: impl Iterator<Item = String>) -> String {
    let mut assignments = Vec::new();
    for key in keys {
        assignments.push(format!(
            "{key} = {}",
            values(maps.iter().map(|map| &map[&key]))
        ));
    }
    assignments.join("; ")
}

/// Adds `path = value` for each setting of one cell that the `others` do not settle. A setting that
/// follows from a section's kind is settled by that kind.
pub fn own(path: &str, cell: &Json, others: &[&Json], found: &mut Vec<String>) {
    if others.iter().all(|other| *other == cell) {
        return;
    }
    let Some(map) = cell
        .as_object()
        .filter(|_| others.iter().all(|other| other.is_object()))
    else {
        return found.push(format!("{path} = {}", values([cell])));
    };
    let dot = if path.is_empty() { "" } else { "." };
    let of_kind: Vec<&Json> = others
        .iter()
        .copied()
        .filter(|other| other["kind"] == cell["kind"])
        .collect();
    if of_kind.len() < others.len() {
        found.push(format!("{path}{dot}kind = {}", values([&cell["kind"]])));
    }
    for (key, value) in map {
        let inner: Vec<&Json> = of_kind.iter().map(|other| &other[key]).collect();
        own(&format!("{path}{dot}{key}"), value, &inner, found);
    }
}
