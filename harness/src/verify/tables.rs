//! Names what differs between stored results and recomputed ones.
//!
//! Another release may add columns and restyle pages. So results from another release are held only
//! to their numbers, and results from this one to every byte.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;

use super::corrections::{self, Row};
use super::damage::differs_in_line_ends;
use super::manifest::{MANIFEST, Manifest, file_digest};
use super::rounding::{Agreement, Rounding, Rows};
use crate::input::csv_fields;

/// More differences than these in one file are only counted.
const SHOWN_PER_FILE: usize = 20;

#[derive(Default)]
pub struct Comparison {
    /// Where the folder is not what its experiment gives.
    pub differences: Vec<String>,
    /// Where an earlier release drew a wrong statistic or label from the same runs.
    pub corrections: Vec<String>,
    /// The cells that round differently today, and differ at all.
    pub rounded: BTreeSet<usize>,
    /// Those of them that agree only roughly.
    pub rough: BTreeSet<usize>,
    /// Where they differ by more than the tolerance.
    pub beyond_rounding: BTreeSet<Rows>,
}

impl Comparison {
    /// Notes a field of a cell that rounds differently today.
    fn note(&mut self, rows: Rows, agreement: Agreement) {
        self.rounded.insert(rows.cell);
        match agreement {
            Agreement::UpToRounding => {}
            Agreement::Roughly => self.rough.extend([rows.cell]),
            Agreement::None => self.beyond_rounding.extend([rows]),
        }
    }
}

/// A results folder.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub folder: &'a Path,
    pub manifest: &'a Manifest,
}

struct Sides<'a> {
    stored: Side<'a>,
    fresh: Side<'a>,
    /// The number of axes in the grid. So many columns at the left of each table hold labels.
    axes: usize,
    /// Whether the stored tables have the statistics of an earlier version.
    has_old_statistics: bool,
    is_same_release: bool,
    rounding: &'a Rounding,
}

/// `axes` is the number of axes in the grid.
pub fn compare(stored: Side, fresh: Side, axes: usize, rounding: &Rounding) -> Comparison {
    let has_old_statistics = stored.manifest.statistics_version < fresh.manifest.statistics_version;
    let is_same_release = stored.manifest.version == fresh.manifest.version
        && stored.manifest.solver_version == fresh.manifest.solver_version
        && stored.manifest.numerics_version == fresh.manifest.numerics_version
        && !has_old_statistics;
    let sides = Sides {
        stored,
        fresh,
        axes,
        has_old_statistics,
        is_same_release,
        rounding,
    };

    let mut all = Comparison::default();
    for (name, digest) in &fresh.manifest.files {
        let was_added_since = !is_same_release && !stored.manifest.files.contains_key(name);
        if name.starts_with("inputs/") || was_added_since {
            continue;
        }
        let found = sides.compare_file(name, digest);
        all.rounded.extend(found.rounded);
        all.rough.extend(found.rough);
        all.beyond_rounding.extend(found.beyond_rounding);
        for difference in found.differences {
            all.differences.push(format!("{name}: {difference}"));
        }
        for correction in found.corrections {
            all.corrections.push(format!("{name}: {correction}"));
        }
    }
    all.differences.extend(sides.compare_manifests());
    all
}

impl Sides<'_> {
    /// `digest` is that of the fresh file.
    fn compare_file(&self, name: &str, digest: &str) -> Comparison {
        let old = self.stored.folder.join(name);
        let new = self.fresh.folder.join(name);
        let mut found = Comparison::default();
        if file_digest(&old).is_ok_and(|stored| stored == digest) {
            return found;
        }
        if name.ends_with(".csv") {
            found = self.compare_tables(name, &old, &new);
        }
        if found.differences.is_empty()
            && self.is_same_release
            && !differs_in_line_ends(&old, digest)
        {
            let line = lines(&old)
                .zip(lines(&new))
                .take_while(|(old, new)| old == new)
                .count()
                + 1;
            found
                .differences
                .push(format!("line {line} differs from the recomputed file"));
        }
        if self.has_old_statistics && name == "claims.md" {
            let [old, new] = [&old, &new].map(|path| fs::read_to_string(path).unwrap_or_default());
            found.corrections = corrections::of_claims(&old, &new);
        }
        found
    }

    fn compare_manifests(&self) -> Vec<String> {
        let stored = self.stored.manifest;
        let fresh = self.fresh.manifest;
        let mut differences: Vec<String> = stored
            .cells
            .iter()
            .zip(&fresh.cells)
            .filter(|(old, _)| !self.rounding.has_cell(old.cell))
            .filter(|(old, new)| old.digest != new.digest || (self.is_same_release && old != new))
            .take(SHOWN_PER_FILE)
            .map(|(old, _)| {
                format!(
                    "{MANIFEST}: cell {} ({}) differs from the recomputed one",
                    old.cell,
                    old.labels.join(", ")
                )
            })
            .collect();
        let fields = [
            (
                "digest",
                stored.digest != fresh.digest && self.rounding.is_empty(),
            ),
            ("cells", stored.cells.len() != fresh.cells.len()),
            ("spec", self.is_same_release && stored.spec != fresh.spec),
            (
                "files",
                self.is_same_release && stored.files.keys().ne(fresh.files.keys()),
            ),
        ];
        for (field, differs) in fields {
            if differs {
                differences.push(format!(
                    "{MANIFEST}: `{field}` differs from the recomputed one"
                ));
            }
        }
        differences
    }

    fn compare_tables(&self, name: &str, stored: &Path, fresh: &Path) -> Comparison {
        let mut stored = lines(stored);
        let mut fresh = lines(fresh);
        let mut tables = Tables {
            sides: self,
            name,
            old_header: csv_fields(&stored.next().unwrap_or_default()),
            new_header: csv_fields(&fresh.next().unwrap_or_default()),
            found: Comparison::default(),
            wrong_fields: 0,
            corrected: Vec::new(),
        };
        for line in 2.. {
            match (stored.next(), fresh.next()) {
                (None, None) => break,
                (Some(old), Some(new)) if old == new => {}
                (Some(old), Some(new)) => {
                    tables.compare_rows(line, &csv_fields(&old), &csv_fields(&new))
                }
                (old, _) => {
                    let fault = if old.is_some() {
                        "in excess"
                    } else {
                        "missing"
                    };
                    tables
                        .found
                        .differences
                        .push(format!("from line {line} on, rows are {fault}"));
                    break;
                }
            }
        }
        if tables.wrong_fields > SHOWN_PER_FILE {
            tables.found.differences.push(format!(
                "and {} more fields",
                tables.wrong_fields - SHOWN_PER_FILE
            ));
        }
        tables.found
    }
}

/// Two versions of a table, as far as they have been compared.
struct Tables<'a> {
    sides: &'a Sides<'a>,
    name: &'a str,
    old_header: Vec<String>,
    new_header: Vec<String>,
    found: Comparison,
    wrong_fields: usize,
    /// The kinds of correction that were reported. Each is reported once.
    corrected: Vec<&'static str>,
}

impl Tables<'_> {
    fn compare_rows(&mut self, line: usize, old: &[String], new: &[String]) {
        let rounding = self.sides.rounding;
        let rounded_cell = new
            .get(..self.sides.axes)
            .and_then(|labels| rounding.cell_with(labels));
        let old = by_heading(&self.old_header, old);
        let new = by_heading(&self.new_header, new);
        for (column, name) in self.old_header.iter().enumerate() {
            let was = old[name.as_str()];
            let is = *new.get(name.as_str()).unwrap_or(&"no such column");
            if was == is {
                continue;
            }
            if let Some(cell) = rounded_cell.filter(|_| column >= self.sides.axes) {
                let agreement = rounding.judge(cell, name, was, is);
                let rows = Rows {
                    cell,
                    table: self.name.into(),
                };
                let is_excused = agreement != Agreement::None || rounding.sensitive.contains(&rows);
                self.found.note(rows, agreement);
                if is_excused {
                    continue;
                }
            }
            let describe = || {
                format!(
                    "line {line}{}: {name} is `{was}`, but recomputed `{is}`",
                    name_row(&self.new_header, &new, self.sides.axes)
                )
            };
            let correction = if !self.sides.has_old_statistics {
                None
            } else if column < self.sides.axes {
                Some(corrections::LABEL)
            } else {
                corrections::explain(name, &old, &new)
            };
            match correction {
                Some(why) if self.corrected.contains(&why) => {}
                Some(why) => {
                    self.corrected.push(why);
                    self.found
                        .corrections
                        .push(format!("{why}, first on {}", describe()));
                }
                None => {
                    self.wrong_fields += 1;
                    if self.wrong_fields <= SHOWN_PER_FILE {
                        self.found.differences.push(describe());
                    }
                }
            }
        }
    }
}

/// The fields that tell a row from the others: `, network log, run 3`.
fn name_row(header: &[String], row: &Row, axes: usize) -> String {
    let mut words = String::new();
    for (column, name) in header.iter().enumerate() {
        if column < axes || ["run", "time_ms", "measure"].contains(&name.as_str()) {
            words += &format!(", {name} {}", row[name.as_str()]);
        }
    }
    words
}

/// A file's lines without their ends. A file that cannot be read has none.
fn lines(path: &Path) -> impl Iterator<Item = String> {
    let lines = File::open(path)
        .into_iter()
        .flat_map(|file| BufReader::new(file).split(b'\n').map_while(Result::ok));
    lines.map(|line| String::from_utf8_lossy(&line).trim_end_matches('\r').into())
}

/// A row that is too short has empty fields at its end.
fn by_heading<'a>(header: &'a [String], fields: &'a [String]) -> Row<'a> {
    let fields = fields
        .iter()
        .map(String::as_str)
        .chain(std::iter::repeat(""));
    header.iter().map(String::as_str).zip(fields).collect()
}
