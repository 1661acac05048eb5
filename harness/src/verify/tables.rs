//! Compares two versions of a CSV file, field by field.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use super::corrections::{self, Row};
use super::rounding::{Agreement, Rounded, Rows};
use super::rows::{as_written, lines};
use super::{Pair, Verification};
use crate::folder::{Extent, Manifest, is_table};
use crate::input::csv_fields;

/// More differences than these in one file are only counted.
const SHOWN_PER_FILE: usize = 20;

/// In these tables, a cell's rows depend on no other cell.
const BY_CELL: [&str; 5] = [
    "runs.csv",
    "summary.csv",
    "curves.csv",
    "asynchrony.csv",
    "tuning.csv",
];

/// Whether a table can be compared if the experiment was recomputed to this extent.
pub fn has_twin(name: &str, extent: &Extent) -> bool {
    match extent {
        Extent::Whole => is_table(name),
        Extent::Cells(_) => BY_CELL.contains(&name),
        Extent::RunsAsTheyRan(_) => name == "runs.csv",
    }
}

/// The rows of cells that round differently today, and that differ by more than the tolerance.
pub fn beyond_rounding(pair: Pair) -> BTreeSet<Rows> {
    let mut unreported = Verification::new(pair.stored.manifest, false);
    let mut rounded = Rounded::default();
    for name in pair.fresh.manifest.files.keys() {
        if has_twin(name, pair.extent) {
            compare(pair, name, &mut unreported, &mut rounded);
        }
    }
    rounded.beyond
}

/// One version of a table.
struct Table {
    header: Vec<String>,
    /// So many columns at its left hold labels.
    axes: usize,
    rows: Box<dyn Iterator<Item = Line>>,
}

struct Line {
    /// Counted from 1.
    number: usize,
    text: String,
}

impl Table {
    /// It has only the rows of the cells that were recomputed.
    fn open(folder: &Path, name: &str, manifest: &Manifest, extent: &Extent) -> Self {
        let axes = if name == "claims.csv" {
            0
        } else {
            manifest.axes()
        };
        let mut lines = lines(&folder.join(name));
        let header = csv_fields(&lines.next().unwrap_or_default());
        let rows = (2..).zip(lines).map(|(number, text)| Line { number, text });
        let Extent::Cells(cells) = extent else {
            return Self {
                header,
                axes,
                rows: Box::new(rows),
            };
        };
        let wanted: HashSet<Vec<String>> = manifest
            .cells
            .iter()
            .filter(|entry| cells.contains(&entry.cell))
            .flat_map(|entry| as_written(entry.labels.iter().map(String::as_str)))
            .collect();
        let is_wanted = move |line: &Line| {
            csv_fields(&line.text)
                .get(..axes)
                .is_some_and(|labels| wanted.contains(labels))
        };
        Self {
            header,
            axes,
            rows: Box::new(rows.filter(is_wanted)),
        }
    }
}

/// Notes how the stored table of this name compares with the recomputed one.
pub fn compare(pair: Pair, name: &str, found: &mut Verification, rounded: &mut Rounded) {
    let mut old = Table::open(pair.stored.folder, name, pair.stored.manifest, pair.extent);
    let mut new = Table::open(
        &pair.fresh.tables(),
        name,
        &pair.fresh.manifest,
        pair.extent,
    );
    let mut comparison = Comparison {
        pair,
        name,
        twins: old
            .header
            .iter()
            .map(|column| new.header.iter().position(|other| other == column))
            .collect(),
        old_header: old.header,
        new_header: new.header,
        axes: old.axes,
        new_axes: new.axes,
        found,
        rounded,
        wrong_fields: 0,
        corrected: Vec::new(),
    };
    comparison.compare_headers();
    loop {
        match (old.rows.next(), new.rows.next()) {
            (None, None) => break,
            (Some(old), Some(new)) => comparison.compare_rows(&old, &new),
            (Some(Line { number, .. }), None) => {
                break comparison.differs(format!("from line {number} on, rows are in excess"));
            }
            (None, Some(_)) => break comparison.differs("rows are missing at its end".into()),
        }
    }
    if comparison.wrong_fields > SHOWN_PER_FILE {
        comparison.differs(format!(
            "and {} more fields",
            comparison.wrong_fields - SHOWN_PER_FILE
        ));
    }
}

/// Two versions of a table, as far as they have been compared.
struct Comparison<'a> {
    pair: Pair<'a>,
    name: &'a str,
    old_header: Vec<String>,
    new_header: Vec<String>,
    /// For each stored column, the position of the recomputed one.
    twins: Vec<Option<usize>>,
    axes: usize,
    new_axes: usize,
    found: &'a mut Verification,
    rounded: &'a mut Rounded,
    wrong_fields: usize,
    /// The kinds of correction that were reported. Each is reported once.
    corrected: Vec<&'static str>,
}

impl Comparison<'_> {
    fn differs(&mut self, how: String) {
        self.found.differences.push(format!("{}: {how}", self.name));
    }

    fn compare_headers(&mut self) {
        let name = self.name;
        let without_twin = only_in(&self.old_header, &self.new_header);
        let added = only_in(&self.new_header[self.new_axes..], &self.old_header);
        if *self.pair.extent != Extent::Whole {
            if let Extent::Cells(_) = self.pair.extent {
                self.found
                    .unconfirmed
                    .push(format!("{name}: the rows of the cells that need a plug-in"));
            }
            if !without_twin.is_empty() {
                self.found
                    .unconfirmed
                    .push(format!("{name}: the columns {without_twin}"));
            }
        } else if !without_twin.is_empty() {
            self.differs(format!(
                "the experiment does not give the columns {without_twin}"
            ));
        }
        if !added.is_empty() && self.pair.release.is_current() {
            self.differs(format!("it lacks the columns {added}"));
        } else if !added.is_empty() {
            self.found
                .absent
                .push(format!("columns of {name} ({added})"));
        }
    }

    fn compare_rows(&mut self, old: &Line, new: &Line) {
        if old.text == new.text && self.old_header == self.new_header {
            return;
        }
        let line = old.number;
        let old = csv_fields(&old.text);
        let new = csv_fields(&new.text);
        if old.len() != self.old_header.len() {
            return self.wrong_field(format!("line {line} has {} fields", old.len()));
        }
        for (column, was) in old.iter().enumerate() {
            // Labels depend on the whole grid. If that was not recomputed, the manifest's are checked.
            let is_label_of_a_part = column < self.axes && *self.pair.extent != Extent::Whole;
            let is = self.twins[column].and_then(|twin| new.get(twin));
            let Some(is) = is.filter(|&is| is != was && !is_label_of_a_part) else {
                continue;
            };
            if self.is_rounding(column, &new, was, is) {
                continue;
            }
            let words = format!(
                "line {line}{}: {} is `{was}`, but recomputed `{is}`",
                name_row(&self.new_header, &new, self.new_axes),
                self.old_header[column]
            );
            match self.correction(column, &old, &new) {
                Some(why) if self.corrected.contains(&why) => {}
                Some(why) => {
                    self.corrected.push(why);
                    self.found
                        .corrections
                        .push(format!("{}: {why}, first on {words}", self.name));
                }
                None => self.wrong_field(words),
            }
        }
    }

    fn wrong_field(&mut self, words: String) {
        self.wrong_fields += 1;
        if self.wrong_fields <= SHOWN_PER_FILE {
            self.differs(words);
        }
    }

    /// Whether two fields differ only because their cell rounds differently today.
    fn is_rounding(&mut self, column: usize, row: &[String], was: &str, is: &str) -> bool {
        let rounding = self.pair.rounding;
        let cell = row
            .get(..self.new_axes)
            .and_then(|labels| rounding.cell_with(labels));
        let Some(cell) = cell.filter(|_| column >= self.axes) else {
            return false;
        };
        let agreement = rounding.judge(cell, &self.old_header[column], was, is);
        let rows = Rows {
            cell,
            table: self.name.into(),
        };
        let is_excused = agreement != Agreement::None || rounding.sensitive.contains(&rows);
        self.rounded.note(rows, agreement);
        is_excused
    }

    /// The correction of the statistics that explains a field, if one does.
    fn correction(&self, column: usize, old: &[String], new: &[String]) -> Option<&'static str> {
        let is = self.twins[column].and_then(|twin| new.get(twin));
        let is_undefined = is.is_some_and(|is| is == "NaN");
        // A median over the runs could be finite, though some of them were infinite.
        let was_infinite = old[column] == "inf" || self.name == "curves.csv";
        if is_undefined && was_infinite && self.pair.release.calls_undefined_infinite() {
            Some(corrections::UNDEFINED)
        } else if !self.pair.release.has_old_statistics() {
            None
        } else if column < self.axes {
            Some(corrections::LABEL)
        } else {
            let old = by_heading(&self.old_header, old);
            let new = by_heading(&self.new_header, new);
            corrections::explain(&self.old_header[column], &old, &new)
        }
    }
}

/// The names that are in one header and not in the other, as a list in words.
fn only_in(one: &[String], other: &[String]) -> String {
    let names = one.iter().filter(|name| !other.contains(name));
    names.map(String::as_str).collect::<Vec<_>>().join(", ")
}

/// The fields that tell a row from the others: `, network log, run 3`.
fn name_row(header: &[String], row: &[String], axes: usize) -> String {
    let mut words = String::new();
    for (column, (name, field)) in header.iter().zip(row).enumerate() {
        if column < axes || ["run", "time_ms", "measure"].contains(&name.as_str()) {
            words += &format!(", {name} {field}");
        }
    }
    words
}

fn by_heading<'a>(header: &'a [String], fields: &'a [String]) -> Row<'a> {
    let fields = fields.iter().map(String::as_str);
    header.iter().map(String::as_str).zip(fields).collect()
}
