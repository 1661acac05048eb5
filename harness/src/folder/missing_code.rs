//! The plug-ins that a results folder needs, and how the user can load them.

use std::path::Path;

use asynag_algorithms::Registry;

use super::code::PlugInEntry;
use super::manifest::Manifest;
use super::names::CODE;
use crate::system::shell;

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
