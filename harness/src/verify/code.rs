//! Compares the plug-ins that the user has loaded with those that the folder names and holds.
//!
//! Changed code is no difference by itself, as it may give the same runs. But the folder's copy is
//! then not the code that was checked.

use super::{Pair, Verification};
use crate::folder::code::PlugInEntry;
use crate::folder::{CODE, Extent, MANIFEST};

pub fn compare(pair: Pair, found: &mut Verification) {
    let stored = pair.stored.manifest;
    let fresh = &pair.fresh.manifest;
    let is_whole = *pair.extent == Extent::Whole;
    let kinds = |entries: &[PlugInEntry]| -> Vec<String> {
        entries
            .iter()
            .map(|one| format!("{} {}", one.section, one.name))
            .collect()
    };
    if is_whole && kinds(&stored.plugins) != kinds(&fresh.plugins) {
        found.differences.push(format!(
            "{MANIFEST}: `plugins` differs from the recomputed one"
        ));
    }
    for old in &stored.plugins {
        let loaded = fresh
            .plugins
            .iter()
            .find(|new| old.is_same_kind(&new.section, &new.name));
        match loaded {
            Some(new) if pair.release.saves_whole_study() => compare_copies(pair, old, new, found),
            Some(new) => compare_digests(old, new, found),
            None if old.files.is_empty() => {}
            None => found
                .unconfirmed
                .push(format!("{}: that code was not run", old.files.join(", "))),
        }
    }
    for name in stored.files.keys().filter(|name| name.starts_with(CODE)) {
        if !stored.plugins.iter().any(|one| one.files.contains(name)) {
            found.differences.push(format!(
                "{MANIFEST}: it lists {name}, which belongs to no plug-in"
            ));
        } else if fresh.files.get(name) == stored.files.get(name) {
            found.files_matched += 1;
        }
    }
    found.unconfirmed.dedup();
}

/// An earlier release recorded only the digest of the file that defines the class.
fn compare_digests(old: &PlugInEntry, new: &PlugInEntry, found: &mut Verification) {
    found.unconfirmed.push(if old.digest == new.digest {
        format!(
            "the modules that {} imports, of which the folder has no record",
            old.source
        )
    } else {
        format!(
            "{} has changed: the runs came from {old}, and were recomputed with the digest {}",
            new.source, new.digest
        )
    });
}

fn compare_copies(pair: Pair, old: &PlugInEntry, new: &PlugInEntry, found: &mut Verification) {
    let changes = changes(pair, old, new, &mut found.changed_code);
    let is_described_alike = *old
        == PlugInEntry {
            packages: old.packages.clone(),
            ..new.clone()
        };
    if changes.is_empty() && !is_described_alike {
        found.unconfirmed.push(format!(
            "what {MANIFEST} says of the plug-in `{}`, as the loaded one has another source, digest or citation",
            old.name
        ));
    }
    found.unconfirmed.extend(changes);
    if old.packages != new.packages {
        let versions = |entry: &PlugInEntry| {
            let named = entry
                .packages
                .iter()
                .map(|(name, version)| format!("{name} {version}"));
            named.collect::<Vec<_>>().join(", ")
        };
        found.not_results.push(format!(
            "the packages that {MANIFEST} lists for `{}` ({}; here {})",
            old.name,
            versions(old),
            versions(new)
        ));
    }
}

/// How the loaded files differ from the folder's copies. Those with other contents are added to
/// `edited`.
fn changes(
    pair: Pair,
    old: &PlugInEntry,
    new: &PlugInEntry,
    edited: &mut Vec<String>,
) -> Vec<String> {
    let mut changes = Vec::new();
    for copy in &old.files {
        let module = copy.trim_start_matches(CODE);
        match pair.fresh.manifest.files.get(copy) {
            loaded if loaded == pair.stored.manifest.files.get(copy) => {}
            Some(_) => {
                edited.push(module.into());
                changes.push(format!(
                    "{module} has changed: the code that was loaded is not that of {copy}"
                ));
            }
            None => changes.push(format!(
                "{copy}, which is no part of the code that was loaded"
            )),
        }
    }
    for added in new.files.iter().filter(|file| !old.files.contains(file)) {
        let module = added.trim_start_matches(CODE);
        changes.push(format!(
            "{module} was loaded, but the folder has no copy of it"
        ));
    }
    changes
}
