//! Numbers with either decimal mark, and what only looks like a number.

use asynag_algorithms::settings::parse_number;

use super::Row;
use crate::input::Fault;

pub(super) const SPREADSHEET_ERRORS: [&str; 6] =
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"];

/// The ways in which programs write that a value is missing.
pub fn is_missing(cell: &str) -> bool {
    [
        "nan",
        "-nan",
        "na",
        "n/a",
        "<na>",
        "null",
        "none",
        "missing",
        "<missing>",
    ]
    .iter()
    .chain(&SPREADSHEET_ERRORS)
    .any(|word| cell.eq_ignore_ascii_case(word))
}

/// What a program or a person leaves in place of a value, and so is no heading.
pub fn is_placeholder(cell: &str) -> bool {
    is_missing(cell)
        || ["?", "??", "???", "tbd", "todo", "n.a.", "n.d."]
            .iter()
            .any(|word| cell.eq_ignore_ascii_case(word))
}

pub fn looks_numeric(cell: &str) -> bool {
    cell.parse::<f64>().is_ok()
        || ["na", "n/a", "#n/a"]
            .iter()
            .any(|word| cell.eq_ignore_ascii_case(word))
        || parse_number(&cell.replace([',', '.', ' ', '\''], "")).is_some()
}

/// Whether it may be a number with a typo or a unit, as `3.O`, `l0` and `5 %` are.
pub fn resembles_number(cell: &str) -> bool {
    let core = cell.trim_start_matches(|c: char| !c.is_alphanumeric());
    let letters = core
        .chars()
        .filter(|c| c.is_alphabetic() && !"OolI".contains(*c))
        .count();
    core.contains(|c: char| c.is_ascii_digit())
        && (letters == 0 || (letters <= 3 && core.starts_with(|c: char| c.is_ascii_digit())))
}

/// Whether `text` is digits in groups of three, such as 12,345,678.
fn is_grouped(text: &str, marks: &[char]) -> bool {
    let mut groups = text.trim_start_matches(['-', '+', '−']).split(marks);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let lead = groups.next().is_some_and(|group| {
        (1..=3).contains(&group.len()) && digits(group) && !group.starts_with('0')
    });
    lead && text.contains(marks) && groups.all(|group| group.len() == 3 && digits(group))
}

/// How one table writes its numbers.
#[derive(Clone, Copy)]
pub struct NumberFormat {
    decimal: char,
}

impl NumberFormat {
    /// Refuses cells, each with its line, that leave the decimal mark in doubt.
    pub fn of<'a>(
        cells: impl Iterator<Item = (usize, &'a str)>,
        delimiter: Option<u8>,
    ) -> Result<Self, Fault> {
        let usual = if delimiter == Some(b';') { ',' } else { '.' };
        let (mut proven, mut doubtful) = (None, None);
        for (line, cell) in cells {
            let Some(mark) = cell.chars().rfind(|c| matches!(c, '.' | ',')) else {
                continue;
            };
            if !is_grouped(cell, &[mark]) {
                proven = proven.or(Some((line, cell, mark)).filter(|_| looks_numeric(cell)));
            } else if mark != usual {
                doubtful = doubtful.or(Some((line, cell, mark)));
            }
        }
        match (proven, doubtful) {
            (Some((.., decimal)), Some((.., doubted))) if decimal == doubted => {
                Ok(Self { decimal })
            }
            (_, Some((line, cell, _))) => Err((
                line,
                format!(
                    "`{cell}` is ambiguous: its mark may be decimal or may group thousands; write \
                     decimals with a point and no grouping, in a comma-separated file"
                ),
            )),
            (proven, None) => Ok(Self {
                decimal: proven.map_or(usual, |(.., mark)| mark),
            }),
        }
    }

    pub fn parse(self, cell: &str) -> Option<f64> {
        let marks = [if self.decimal == '.' { ',' } else { '.' }, ' ', '\''];
        if !cell.contains(marks) && !cell.contains(',') {
            return parse_number(cell);
        }
        let (whole, fraction) = cell
            .split_once(self.decimal)
            .map_or((cell, String::new()), |(whole, rest)| {
                (whole, format!(".{rest}"))
            });
        (!whole.contains(marks) || is_grouped(whole, &marks))
            .then(|| parse_number(&(whole.replace(marks, "") + &fraction)))?
    }

    pub fn read(self, row: Row, column: usize) -> Result<f64, Fault> {
        let cell = row.cell(column);
        self.parse(cell).ok_or_else(|| {
            let found = if cell.is_empty() {
                "an empty cell".into()
            } else {
                format!("`{cell}`")
            };
            (
                row.line,
                format!(
                    "column {}: expected a number, found {found}; correct it",
                    column + 1
                ),
            )
        })
    }
}
