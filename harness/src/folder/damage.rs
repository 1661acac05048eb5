//! Checks a results folder's files against the digests in its manifest.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use asynag_algorithms::settings::Problem;

use super::manifest::{Manifest, file_digest, hex};
use crate::input::on_disk;

/// Whether a file would have this digest if its lines ended the other way.
pub fn differs_in_line_ends(path: &Path, digest: &str) -> bool {
    ["\n", "\r\n"]
        .iter()
        .any(|end| digest_with_line_end(path, end).is_some_and(|found| found == digest))
}

fn digest_with_line_end(path: &Path, end: &str) -> Option<String> {
    let mut reader = BufReader::new(File::open(path).ok()?);
    let mut hasher = blake3::Hasher::new();
    let mut line = Vec::new();
    while reader
        .read_until(b'\n', &mut line)
        .is_ok_and(|length| length > 0)
    {
        match line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")) {
            Some(text) => hasher.update(text).update(end.as_bytes()),
            None => hasher.update(&line),
        };
        line.clear();
    }
    Some(hex(&hasher))
}

/// A file that is not as the manifest lists it.
pub struct Damaged<'a> {
    pub name: &'a str,
    /// What is wrong, in words. `None` if only its line ends were converted.
    pub fault: Option<String>,
}

/// Those of the manifest's files that are `wanted`, and are missing or changed.
pub fn damaged_files<'a>(
    folder: &Path,
    manifest: &'a Manifest,
    wanted: impl Fn(&str) -> bool,
) -> Vec<Damaged<'a>> {
    let mut damaged = Vec::new();
    for (name, digest) in manifest.files.iter().filter(|(name, _)| wanted(name)) {
        let path = on_disk(&folder.join(name));
        let file = match manifest.inputs.iter().find(|(_, copy)| *copy == name) {
            Some((written, _)) => format!("the input {written} (stored as {name})"),
            None => name.clone(),
        };
        let fault = match file_digest(&path) {
            Ok(found) if found == *digest => continue,
            Ok(_) if differs_in_line_ends(&path, digest) => None,
            Ok(_) => Some(format!(
                "{file} was changed: its digest is not the manifest's"
            )),
            Err(error) => Some(format!("{file} cannot be read: {error}")),
        };
        damaged.push(Damaged { name, fault });
    }
    damaged
}

/// Refuses a folder in which a file that is `needed` says something else than was written.
pub fn check_whole(
    folder: &Path,
    manifest: &Manifest,
    needed: impl Fn(&str) -> bool,
    remedy: &str,
) -> Result<(), Problem> {
    let damaged = damaged_files(folder, manifest, needed);
    match damaged.into_iter().find_map(|file| file.fault) {
        Some(fault) => Err(Problem::new(format!(
            "{}: {fault}; {remedy}",
            folder.display()
        ))),
        None => Ok(()),
    }
}
