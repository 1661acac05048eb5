//! The key `saved`, which heads the `experiment.yaml` of a results folder.
//!
//! Labels and reports hold the experiment's name and the paths of its data files. So the saved
//! experiment keeps both as they were written, and this key says what they now stand for.

use std::collections::BTreeMap;

use asynag_algorithms::settings::{Json, Keys, ListOf, Section, Text, json};

/// The stem of the experiment file in a results folder.
pub const SAVED_STEM: &str = "experiment";
/// Its stem in a folder where the user has a file of that name.
const SPARE_STEM: &str = "experiment.saved";

#[derive(Clone)]
pub struct Saved {
    /// The name of the results.
    pub name: String,
    /// For each data file as it was written, the path of its copy.
    pub inputs: BTreeMap<String, String>,
}

impl Saved {
    pub const KEY: &str = "saved";

    pub fn keys(keys: &mut Keys) -> Self {
        let name = keys.required("name", Text, "The name of the results.");
        let inputs = keys.optional("inputs", ListOf(Section(path_and_copy)), "The data files.");
        Self {
            name,
            inputs: inputs.into_iter().flatten().collect(),
        }
    }

    /// The `document` with this key at its head.
    pub fn heading(&self, document: &Json) -> Json {
        let mut saved = json!({"name": self.name});
        if !self.inputs.is_empty() {
            let inputs = self.inputs.iter();
            saved["inputs"] = inputs
                .map(|(path, copy)| json!({"path": path, "copy": copy}))
                .collect();
        }
        let mut headed = json!({Self::KEY: saved});
        for (key, value) in document.as_object().into_iter().flatten() {
            headed[key] = value.clone();
        }
        headed
    }

    /// The name of the results of a file with this stem. A copy that was renamed is a new study.
    pub fn name_for<'a>(&'a self, stem: &'a str) -> &'a str {
        if [SAVED_STEM, SPARE_STEM].contains(&stem) {
            &self.name
        } else {
            stem
        }
    }
}

fn path_and_copy(keys: &mut Keys) -> (String, String) {
    let path = keys.required("path", Text, "A data file, as the experiment names it.");
    let copy = keys.required("copy", Text, "The file that is read in its place.");
    (path, copy)
}
