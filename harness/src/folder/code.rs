//! The copies that a results folder keeps of its plug-ins' code. asynag never loads them by itself.

use std::collections::BTreeMap;

use asynag_algorithms::driver::PlugIn;
use serde::{Deserialize, Serialize};

use super::names::CODE;
use crate::plan::Plan;

/// Code that the runs need, and that asynag does not have. Its fields are part of the format.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct PlugInEntry {
    pub section: String,
    pub name: String,
    pub source: String,
    pub digest: String,
    /// The copy to give to `--plugin`. `None` for a class from a notebook.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub load: Option<String>,
    /// The copies of its source, and of the user's modules that this imports.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<String>,
    /// The version of Python, and of each library that those files import.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub packages: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub citation: String,
}

impl PlugInEntry {
    pub fn is_same_kind(&self, section: &str, name: &str) -> bool {
        self.section == section && self.name == name
    }
}

impl std::fmt::Display for PlugInEntry {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "`{}`, from {} with the SHA-256 digest {}",
            self.name, self.source, self.digest
        )
    }
}

/// The code of a plan's plug-ins, as a results folder holds it.
#[derive(Default)]
pub struct Copies<'a> {
    pub entries: Vec<PlugInEntry>,
    /// By their paths in the folder.
    pub files: BTreeMap<String, &'a [u8]>,
}

impl<'a> Copies<'a> {
    pub fn of(plan: &'a Plan) -> Self {
        let mut copies = Self::default();
        for plug_in in plan.plug_ins() {
            copies.add(plug_in);
        }
        copies
    }

    fn add(&mut self, plug_in: &'a PlugIn) {
        let code = &plug_in.code;
        // Two plug-ins from different folders may each have a `helper.py`.
        let clashes = code.files.iter().any(|(name, text)| {
            let other = self.files.get(&format!("{CODE}{name}"));
            other.is_some_and(|other| other != text)
        });
        let folder = if clashes {
            format!("{CODE}{}/", self.entries.len() + 1)
        } else {
            CODE.into()
        };
        let mut files = Vec::new();
        for (name, text) in &code.files {
            files.push(format!("{folder}{name}"));
            self.files.insert(format!("{folder}{name}"), text);
        }
        self.entries.push(PlugInEntry {
            section: plug_in.section.into(),
            name: plug_in.name.into(),
            source: plug_in.source.clone(),
            digest: plug_in.digest.clone(),
            load: code.load.as_ref().map(|name| format!("{folder}{name}")),
            files,
            packages: code.packages.clone(),
            citation: code.citation.clone(),
        });
    }
}
