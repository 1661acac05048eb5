//! Names what differs between stored results and recomputed ones.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;

use super::corrections::{self, Row};
use super::manifest::{MANIFEST, Manifest, file_digest};
use crate::input::csv_fields;

const SHOWN_PER_FILE: usize = 20;

#[derive(Default)]
pub struct Comparison {
    /// Where the folder is not what its experiment gives.
    pub differences: Vec<String>,
    /// Where an earlier release drew a wrong statistic or label from the same runs.
    pub corrections: Vec<String>,
}

/// Whether a file would have this digest if its lines ended the other way.
pub fn differs_in_line_ends(path: &Path, digest: &str) -> bool {
    ["\n", "\r\n"].iter().any(|end| {
        let mut hasher = blake3::Hasher::new();
        let Ok(mut reader) = File::open(path).map(BufReader::new) else {
            return false;
        };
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
        hasher.finalize().to_hex()[..32] == *digest
    })
}

/// The files that are missing, or are not as the manifest lists them.
pub fn damaged_files(folder: &Path, manifest: &Manifest) -> Vec<String> {
    let (mut damaged, mut converted) = (Vec::new(), Vec::new());
    for (name, digest) in &manifest.files {
        let input = manifest.inputs.iter().find(|(_, copy)| *copy == name);
        let name_it = input.map_or_else(
            || name.clone(),
            |(written, _)| format!("the input {written} (stored as {name})"),
        );
        match file_digest(&folder.join(name)) {
            Ok(found) if found == *digest => {}
            Ok(_) if differs_in_line_ends(&folder.join(name), digest) => converted.push(&**name),
            Ok(_) => damaged.push(format!(
                "{name_it} was changed: its digest is not the manifest's"
            )),
            Err(error) => damaged.push(format!("{name_it} cannot be read: {error}")),
        }
    }
    damaged.extend((!converted.is_empty()).then(|| {
        format!(
            "only the line ends of {} were changed (CRLF and LF), as git does with \
             core.autocrlf=true. Put `* -text` in a .gitattributes in this folder, or clone with \
             `git clone -c core.autocrlf=false`",
            converted.join(", ")
        )
    }));
    damaged
}

/// Another release may add columns and restyle pages, so only its numbers are held against it.
pub fn compare(
    (stored_folder, stored): (&Path, &Manifest),
    (fresh_folder, fresh): (&Path, &Manifest),
    axes: usize,
) -> Comparison {
    let older = stored.statistics_version < fresh.statistics_version;
    let same_release = stored.version == fresh.version && !older;
    let mut all = Comparison::default();
    for (name, digest) in fresh
        .files
        .iter()
        .filter(|(name, _)| !name.starts_with("inputs/"))
    {
        let (old, new) = (stored_folder.join(name), fresh_folder.join(name));
        if file_digest(&old).is_ok_and(|found| found == *digest)
            || !(same_release || stored.files.contains_key(name))
        {
            continue;
        }
        let mut found = if name.ends_with(".csv") {
            compare_tables(&old, &new, axes, older)
        } else {
            Comparison::default()
        };
        if found.differences.is_empty() && same_release && !differs_in_line_ends(&old, digest) {
            let line = lines(&old)
                .zip(lines(&new))
                .take_while(|(old, new)| old == new)
                .count()
                + 1;
            found
                .differences
                .push(format!("line {line} differs from the recomputed file"));
        }
        if older && name == "claims.md" {
            let [old, new] = [&old, &new].map(|path| fs::read_to_string(path).unwrap_or_default());
            found.corrections = corrections::changed_verdicts(&old, &new);
            if !found.corrections.is_empty() || old.contains("95% interval |") {
                found.corrections.push(corrections::CLAIMS.into());
            }
        }
        all.differences.extend(
            found
                .differences
                .iter()
                .map(|difference| format!("{name}: {difference}")),
        );
        all.corrections.extend(
            found
                .corrections
                .iter()
                .map(|correction| format!("{name}: {correction}")),
        );
    }
    let cells = stored.cells.iter().zip(&fresh.cells);
    let cells = cells
        .filter(|(old, new)| old.digest != new.digest || (same_release && old != new))
        .take(SHOWN_PER_FILE);
    all.differences.extend(cells.map(|(old, _)| {
        format!(
            "{MANIFEST}: cell {} ({}) differs from the recomputed one",
            old.cell,
            old.labels.join(", ")
        )
    }));
    let fields = [
        ("digest", stored.digest == fresh.digest),
        ("cells", stored.cells.len() == fresh.cells.len()),
        ("spec", stored.spec == fresh.spec || !same_release),
        (
            "files",
            stored.files.keys().eq(fresh.files.keys()) || !same_release,
        ),
    ];
    let fields = fields.iter().filter(|(_, same)| !same);
    all.differences.extend(
        fields.map(|(field, _)| format!("{MANIFEST}: `{field}` differs from the recomputed one")),
    );
    all
}

fn lines(path: &Path) -> impl Iterator<Item = String> {
    let lines = File::open(path)
        .into_iter()
        .flat_map(|file| BufReader::new(file).split(b'\n').map_while(Result::ok));
    lines.map(|line| String::from_utf8_lossy(&line).trim_end_matches('\r').into())
}

fn by_heading<'a>(header: &'a [String], fields: &'a [String]) -> Row<'a> {
    header
        .iter()
        .enumerate()
        .map(|(k, name)| (&**name, fields.get(k).map_or("", |field| field)))
        .collect()
}

/// The first `axes` columns hold labels. With `older`, the stored table has the statistics of
/// version 1.
fn compare_tables(stored: &Path, fresh: &Path, axes: usize, older: bool) -> Comparison {
    let (mut stored, mut fresh) = (lines(stored), lines(fresh));
    let [old_header, new_header] =
        [stored.next(), fresh.next()].map(|line| csv_fields(&line.unwrap_or_default()));
    let names_row = |&(k, name): &(usize, &String)| {
        k < axes || ["run", "time_ms", "measure"].contains(&&**name)
    };
    let (mut found, mut count, mut corrected) = (Comparison::default(), 0, Vec::new());
    for line in 2.. {
        let [old, new] = match (stored.next(), fresh.next()) {
            (None, None) => break,
            (Some(old), Some(new)) if old == new => continue,
            (Some(old), Some(new)) => [old, new].map(|line| csv_fields(&line)),
            (old, _) => {
                let fault = if old.is_some() {
                    "in excess"
                } else {
                    "missing"
                };
                found
                    .differences
                    .push(format!("from line {line} on, rows are {fault}"));
                break;
            }
        };
        let (old, new) = (by_heading(&old_header, &old), by_heading(&new_header, &new));
        for (k, name) in old_header.iter().enumerate() {
            let (was, is) = (old[&**name], new.get(&**name).unwrap_or(&"no such column"));
            if was == *is {
                continue;
            }
            let describe = || {
                let row = new_header.iter().enumerate().filter(names_row);
                let row: String = row
                    .map(|(_, name)| format!(", {name} {}", new[&**name]))
                    .collect();
                format!("line {line}{row}: {name} is `{was}`, but recomputed `{is}`")
            };
            let correction = if k < axes {
                Some(corrections::LABEL)
            } else {
                corrections::explain(name, &old, &new)
            };
            match correction.filter(|_| older) {
                Some(why) if corrected.contains(&why) => {}
                Some(why) => {
                    corrected.push(why);
                    found
                        .corrections
                        .push(format!("{why}, first on {}", describe()));
                }
                None => {
                    count += 1;
                    found
                        .differences
                        .extend((count <= SHOWN_PER_FILE).then(describe));
                }
            }
        }
    }
    found.differences.extend(
        (count > SHOWN_PER_FILE).then(|| format!("and {} more fields", count - SHOWN_PER_FILE)),
    );
    found
}
