//! The JSON Schema of experiment files, from the same functions that read them.

use std::collections::BTreeMap;

use asynag_algorithms::Registry;
use asynag_algorithms::settings::{Json, KeyDoc, describe, json, same_name, schema_of};

use super::experiment::Header;
use super::{Network, Settings};

/// The schema of a whole experiment, with the variants and games of `registry`.
pub fn schema(registry: &Registry) -> Json {
    let mut schema = schema_of(&[describe(Settings::keys), describe(Header::keys)].concat());
    schema["$schema"] = "https://json-schema.org/draft/2020-12/schema".into();
    schema["title"] = "asynag experiment".into();
    let forms_of_claim = ["order", "reaches", "fails"].map(|key| json!({"required": [key]}));
    schema["properties"]["claims"]["items"]["oneOf"] = forms_of_claim.to_vec().into();
    let variants = registry
        .variants()
        .map(|(about, keys)| (about.name, about.summary, keys));
    schema["properties"]["algorithm"]["anyOf"] = forms(variants);
    schema["properties"]["game"]["anyOf"] = forms(registry.games());
    schema["properties"]["network"]["anyOf"] = forms(Network::kinds());
    schema
}

/// The dotted paths that take only whole numbers, with list positions left out.
pub struct WholeKeys(BTreeMap<String, bool>);

impl WholeKeys {
    pub fn of(registry: &Registry) -> Self {
        let mut keys = Self(BTreeMap::new());
        keys.add("", &schema(registry));
        keys
    }

    /// Notes the numeric paths in `schema`. A path is whole only if it is so in every form that has
    /// it.
    fn add(&mut self, path: &str, schema: &Json) {
        if let Some(kind @ ("integer" | "number")) = schema["type"][0].as_str() {
            *self.0.entry(path.into()).or_insert(true) &= kind == "integer";
        }
        for (key, inner) in schema["properties"].as_object().into_iter().flatten() {
            self.add(&format!("{path}.{key}"), inner);
        }
        let forms = schema["anyOf"].as_array().into_iter().flatten();
        for form in forms.chain(schema.get("items")) {
            self.add(path, form);
        }
    }

    pub fn contains(&self, path: &str) -> bool {
        let path: String = path
            .split('.')
            .filter(|part| part.parse::<usize>().is_err())
            .map(|part| format!(".{part}"))
            .collect();
        self.0
            .iter()
            .any(|(known, &whole)| whole && same_name(known, &path))
    }
}

/// Each kind as a map, and all of them as bare names.
fn forms(kinds: impl Iterator<Item = (&'static str, &'static str, Vec<KeyDoc>)>) -> Json {
    let mut names = Vec::new();
    let mut forms = Vec::new();
    for (name, summary, keys) in kinds {
        let mut form = schema_of(&keys);
        form["title"] = name.into();
        form["description"] = summary.into();
        form["properties"]["kind"] = json!({"const": name});
        if form["properties"]["path"].is_object() && form["properties"]["file"].is_object() {
            form["oneOf"] = json!([{"required": ["path"]}, {"required": ["file"]}]);
        }
        names.push(name);
        forms.push(form);
    }
    forms.push(json!({"enum": names}));
    forms.into()
}
