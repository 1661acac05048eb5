//! The copies that a results folder keeps of its plug-ins' code. asynag never loads them by itself.

use std::collections::BTreeMap;
use std::path::Path;

use asynag_algorithms::Registry;
use asynag_algorithms::driver::PlugIn;
use serde::{Deserialize, Serialize};

use super::manifest::{CODE, Manifest};
use crate::plan::Plan;
use crate::system::shell;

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

/// The plug-ins that a folder needs, and that the user has not loaded.
pub fn missing<'a>(manifest: &'a Manifest, registry: &Registry) -> Vec<&'a PlugInEntry> {
    let is_loaded = |needed: &PlugInEntry| {
        let mut loaded = registry.plug_ins.iter();
        loaded.any(|one| needed.is_same_kind(one.section, one.name))
    };
    let needed = manifest.plugins.iter();
    needed.filter(|needed| !is_loaded(needed)).collect()
}

/// Says which plug-ins a folder needs, and how to load them. `command` is the one to repeat.
pub fn how_to_load(
    folder: &Path,
    manifest: &Manifest,
    missing: &[&PlugInEntry],
    command: &str,
) -> String {
    let names: Vec<String> = missing.iter().map(ToString::to_string).collect();
    let need = format!("needs the plug-in {}", names.join("; and "));
    let copies: Option<Vec<&String>> = manifest
        .plugins
        .iter()
        .map(|one| one.load.as_ref())
        .collect();
    let Some(mut copies) = copies else {
        return format!(
            "{need}. The folder holds no file to load. If you trust that code, give it to the \
             Python package with --plugin, or as `plugins`"
        );
    };
    copies.sort();
    copies.dedup();
    let quoted = |path: &Path| shell::quote(&path.to_string_lossy());
    let mut command = format!("asynag {command} {}", quoted(folder));
    for copy in copies {
        command += &format!(" --plugin {}", quoted(&folder.join(copy)));
    }
    format!(
        "{need}. Read the code in {}. If you trust it, load it with the Python package:\n    {command}",
        folder.join(CODE).display()
    )
}
