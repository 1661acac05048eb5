//! Checks a results folder's files against the digests in its manifest.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use super::manifest::{Manifest, file_digest, hex};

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

/// Says which files are missing, or are not as the manifest lists them.
pub fn damaged_files(folder: &Path, manifest: &Manifest) -> Vec<String> {
    let mut damaged = Vec::new();
    let mut converted: Vec<&str> = Vec::new();
    for (name, digest) in &manifest.files {
        let path = folder.join(name);
        let file = match manifest.inputs.iter().find(|(_, copy)| *copy == name) {
            Some((written, _)) => format!("the input {written} (stored as {name})"),
            None => name.clone(),
        };
        match file_digest(&path) {
            Ok(found) if found == *digest => {}
            Ok(_) if differs_in_line_ends(&path, digest) => converted.push(name),
            Ok(_) => damaged.push(format!(
                "{file} was changed: its digest is not the manifest's"
            )),
            Err(error) => damaged.push(format!("{file} cannot be read: {error}")),
        }
    }
    if !converted.is_empty() {
        damaged.push(format!(
            "only the line ends of {} were changed (CRLF and LF), as git does with \
             core.autocrlf=true. Put `* -text` in a .gitattributes in this folder, or clone with \
             `git clone -c core.autocrlf=false`",
            converted.join(", ")
        ));
    }
    damaged
}
