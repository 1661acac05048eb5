//! `show`: an experiment with its defaults written out.
//!
//! Resolved settings also hold digests of what was read from files. Those cannot be typed in, so
//! there the file's name stays as it was written.

use asynag_algorithms::Registry;
use asynag_algorithms::settings::{Json, Problem, same_name};
use serde_json::Map;

use super::{Plan, Setup};
use crate::input::{flow, to_yaml};
use crate::spec::{Experiment, lookup};

/// More cells than this do not have their own defaults listed.
const CELLS_LISTED: usize = 200;

/// The key under which resolved settings hold the digest of a file's numbers.
const NUMBERS_DIGEST: &str = "numbers";
/// The same for the links of a listed network.
const LINKS_DIGEST: &str = "links";

/// What two cells' settings have in common. Null if nothing.
fn common(a: &Json, b: &Json) -> Json {
    let (Some(a), Some(b)) = (a.as_object(), b.as_object()) else {
        return if a == b { a.clone() } else { Json::Null };
    };
    let mut shared = Map::new();
    for (key, value) in a {
        let both = b.get(key).map_or(Json::Null, |other| common(value, other));
        if !both.is_null() {
            shared.insert(key.clone(), both);
        }
    }
    if shared.is_empty() {
        Json::Null
    } else {
        shared.into()
    }
}

/// What the settings of all `setups` have in common, if there are any.
fn common_to<'a>(setups: impl Iterator<Item = &'a Setup>) -> Option<Json> {
    setups.map(Setup::resolved).reduce(|a, b| common(&a, &b))
}

/// `written`, with what `resolved` adds to it.
fn filled(written: &Json, resolved: &Json) -> Json {
    let Json::Object(map) = resolved else {
        let names_a_file = resolved
            .to_string()
            .contains(&format!("\"{NUMBERS_DIGEST}\":"));
        return if resolved.is_null() || names_a_file {
            written.clone()
        } else {
            resolved.clone()
        };
    };
    // A word such as `log` or `rounds` is short for a map.
    let is_short_form =
        written.is_string() && (map.contains_key("kind") || map.contains_key("rounds"));
    let can_be_filled = written.is_object() || written.is_null() || is_short_form;
    if !can_be_filled || map.contains_key(NUMBERS_DIGEST) {
        return written.clone();
    }

    let mut all = Map::new();
    for (key, value) in map.iter().filter(|(key, _)| *key != LINKS_DIGEST) {
        let own = written
            .get(key)
            .or_else(|| lookup(written, key))
            .unwrap_or(&Json::Null);
        all.insert(key.clone(), filled(own, value));
    }
    for (key, value) in written.as_object().into_iter().flatten() {
        if !map.keys().any(|other| same_name(key, other)) {
            all.insert(key.clone(), value.clone());
        }
    }
    all.retain(|_, value| !value.is_null());
    all.into()
}

/// `path = value` for each of `settings` that `shown` does not have. Each key of `path` follows a
/// dot.
fn missing(path: &str, settings: &Json, shown: &Json) -> Vec<String> {
    match settings.as_object() {
        Some(map) if map.contains_key(NUMBERS_DIGEST) => Vec::new(),
        Some(map) => map
            .iter()
            .filter(|(key, _)| *key != LINKS_DIGEST)
            .flat_map(|(key, value)| missing(&format!("{path}.{key}"), value, &shown[key]))
            .collect(),
        None if settings == shown => Vec::new(),
        None => vec![format!("{} = {}", &path[1..], flow(settings))],
    }
}

impl Plan {
    fn run_keys(&self) -> Vec<Vec<[u8; 32]>> {
        self.cells
            .iter()
            .map(|cell| {
                cell.candidates
                    .iter()
                    .map(|one| one.setup.keys.run)
                    .collect()
            })
            .collect()
    }

    /// Data files get their whole paths, so that the output runs from any folder.
    fn with_whole_paths(&self, json: &mut Json) {
        match json {
            Json::Object(map) => map
                .values_mut()
                .for_each(|inner| self.with_whole_paths(inner)),
            Json::Array(items) => items
                .iter_mut()
                .for_each(|inner| self.with_whole_paths(inner)),
            Json::String(text) => {
                if let Some(path) = self.files.whole_path(text) {
                    *text = path;
                }
            }
            _ => {}
        }
    }

    /// YAML that gives the same runs. Defaults that differ between cells follow as comments.
    pub fn to_yaml(&self, registry: &Registry) -> Result<String, Problem> {
        let mut shared = common_to(self.setups()).unwrap_or_default();
        // An axis that replaces a whole section would drop its defaults again.
        for section in self.axes().filter(|path| !path.contains('.')) {
            shared[section] = Json::Null;
        }
        let written = filled(
            &self.experiment.document.to_json(),
            &self.experiment.defaults,
        );
        let mut shown = filled(&written, &shared);
        // Spelling out one key of a game can change what another defaults to, as `dimension` does
        // for `players`.
        if !self.has_the_runs_of(&shown, registry) {
            shared["game"] = Json::Null;
            shown = filled(&written, &shared);
            if !self.has_the_runs_of(&shown, registry) {
                return Err(Problem::new("its defaults cannot be written out"));
            }
        }
        self.with_whole_paths(&mut shown);

        let mut yaml = to_yaml(&shown);
        for (index, cell) in self.cells.iter().enumerate().take(CELLS_LISTED) {
            let Some(settings) = common_to(cell.candidates.iter().map(|one| &*one.setup)) else {
                continue;
            };
            let own = missing("", &settings, &shared);
            if !own.is_empty() {
                yaml += &format!("# cell {index}: {}\n", own.join(", "));
            }
        }
        Ok(yaml)
    }

    fn has_the_runs_of(&self, document: &Json, registry: &Registry) -> bool {
        Experiment::from_json(&self.experiment.name, document, "show", registry)
            .and_then(|experiment| Self::new(experiment, self.files.clone(), registry))
            .is_ok_and(|plan| plan.run_keys() == self.run_keys())
    }
}
