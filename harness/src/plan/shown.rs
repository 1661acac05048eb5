//! An experiment with its defaults written out.

use asynag_algorithms::Registry;
use asynag_algorithms::settings::{Json, Problem, same_name};

use super::Plan;
use crate::input::{flow, to_yaml};
use crate::spec::{Experiment, lookup};

/// More cells than this do not have their own defaults listed.
const CELLS_LISTED: usize = 200;

/// What two cells' settings have in common.
fn common(a: &Json, b: &Json) -> Json {
    match a.as_object().zip(b.as_object()) {
        Some((a, b)) => {
            let shared = a
                .iter()
                .filter_map(|(key, value)| Some((key.clone(), common(value, b.get(key)?))));
            Some(shared.filter(|(_, value)| !value.is_null()).collect())
                .filter(|map: &serde_json::Map<_, _>| !map.is_empty())
                .into()
        }
        None => (a == b).then(|| a.clone()).into(),
    }
}

/// `written`, with what `resolved` adds to it. The digests that stand for files are no settings.
fn filled(written: &Json, resolved: &Json) -> Json {
    let spelt_out = if written.is_string() && resolved.is_object() {
        &Json::Null
    } else {
        written
    };
    match resolved {
        Json::Null => written.clone(),
        Json::Object(map)
            if !map.contains_key("numbers") && (spelt_out.is_object() || spelt_out.is_null()) =>
        {
            let named = written
                .as_str()
                .filter(|_| !map.contains_key("kind") && !map.contains_key("rounds"));
            if named.is_some() {
                return written.clone();
            }
            let own = |key: &str| lookup(spelt_out, key).unwrap_or(&Json::Null);
            let known = map
                .iter()
                .filter(|(key, _)| *key != "links")
                .map(|(key, value)| (key.clone(), filled(own(key), value)));
            let rest = spelt_out
                .as_object()
                .into_iter()
                .flatten()
                .filter(|(key, _)| !map.keys().any(|other| same_name(key, other)));
            known
                .chain(rest.map(|(key, value)| (key.clone(), value.clone())))
                .filter(|(_, value)| !value.is_null())
                .collect()
        }
        _ if resolved.is_object() || resolved.to_string().contains("\"numbers\":") => {
            written.clone()
        }
        _ => resolved.clone(),
    }
}

/// The paths and values of `settings` that `shown` does not have.
fn missing(path: &str, settings: &Json, shown: &Json) -> Vec<String> {
    match settings
        .as_object()
        .filter(|map| !map.contains_key("numbers"))
    {
        Some(map) => (map.iter().filter(|(key, _)| *key != "links"))
            .flat_map(|(key, value)| missing(&format!("{path}.{key}"), value, &shown[key]))
            .collect(),
        None => (settings != shown && !settings.is_object())
            .then(|| format!("{} = {}", &path[1..], flow(settings)))
            .into_iter()
            .collect(),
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
            Json::String(text) => self
                .files
                .whole_path(text)
                .into_iter()
                .for_each(|path| *text = path),
            _ => {}
        }
    }

    /// YAML that gives the same runs. Defaults that differ between cells follow as comments.
    pub fn to_yaml(&self, registry: &Registry) -> Result<String, Problem> {
        let settings = self
            .cells
            .iter()
            .flat_map(|cell| &cell.candidates)
            .map(|one| one.setup.resolved());
        let mut shared = settings.reduce(|a, b| common(&a, &b)).unwrap_or_default();
        self.axes()
            .filter(|path| !path.contains('.'))
            .for_each(|section| shared[section] = Json::Null);
        let written = filled(
            &self.experiment.document.to_json(),
            &self.experiment.defaults,
        );
        let gives_same_runs = |shown: &Json| {
            let experiment = Experiment::from_json(&self.experiment.name, shown, "show", registry);
            experiment
                .and_then(|experiment| Self::new(experiment, self.files.clone(), registry))
                .is_ok_and(|plan| plan.run_keys() == self.run_keys())
        };
        // Spelling out one key of a game can change what another defaults to, as `dimension` does
        // for `players`.
        let mut shown = filled(&written, &shared);
        if !gives_same_runs(&shown) {
            shared["game"] = Json::Null;
            shown = Some(filled(&written, &shared))
                .filter(gives_same_runs)
                .ok_or_else(|| Problem::new("its defaults cannot be written out"))?;
        }
        self.with_whole_paths(&mut shown);
        let own = self
            .cells
            .iter()
            .enumerate()
            .take(CELLS_LISTED)
            .filter_map(|(index, cell)| {
                let settings = cell
                    .candidates
                    .iter()
                    .map(|one| one.setup.resolved())
                    .reduce(|a, b| common(&a, &b))?;
                let own = missing("", &settings, &shared);
                (!own.is_empty()).then(|| format!("# cell {index}: {}\n", own.join(", ")))
            });
        Ok(to_yaml(&shown) + &own.collect::<String>())
    }
}
