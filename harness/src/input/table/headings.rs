//! Where a table's titles, headings and units end, and its numbers begin.

use asynag_algorithms::settings::same_name;

use super::{Cells, Row, counts, is_placeholder, looks_numeric, resembles_number};
use crate::input::Fault;

/// Those that may be a row's own name: a numeral, a country, a vehicle.
const ALSO_NAMES: [&str; 4] = ["i", "id", "no", "bus"];
const UNIT_LABELS: [&str; 3] = ["unit", "units", "einheit"];
/// Headings of a first column that numbers the rows.
const INDEX_HEADINGS: [&str; 19] = [
    "",
    "player",
    "firm",
    "vehicle",
    "id",
    "index",
    "i",
    "market",
    "slot",
    "hour",
    "name",
    "agent",
    "node",
    "bus",
    "row",
    "no",
    "no.",
    "idx",
    "unnamed: 0",
];

pub fn is_one_of(cell: &str, words: &[&str]) -> bool {
    words.contains(&cell.to_lowercase().trim_end_matches(':'))
}

/// An empty first cell heads an index only if the others are names or 0, 1, 2…; else it is a
/// missing number.
pub fn heads_index(cells: &[&str]) -> bool {
    let [first, rest @ ..] = cells else {
        return false;
    };
    let others_head =
        || counts(rest.iter().copied()) || !rest.iter().any(|cell| looks_numeric(cell));
    !rest.is_empty() && is_one_of(first, &INDEX_HEADINGS) && (!first.is_empty() || others_head())
}

/// Whether a first row of numbers may be headings: years, or the 0, 1, 2… of pandas.
fn may_be_headings(table: &Cells, first: usize) -> bool {
    let (row, below) = (table.row(first), table.rows(first + 1));
    let labelled = usize::from(!looks_numeric(row.cell(0)));
    let is_year = |cell: &str| {
        cell.parse()
            .is_ok_and(|year: u32| (1900..=2100).contains(&year))
    };
    let years = |row: Row| row.cells().skip(labelled).all(is_year);
    let floats_follow = below
        .clone()
        .all(|row| row.cells().all(|cell| cell.contains('.')));
    let numbered = row.cell(labelled) == "0"
        && counts(row.cells().skip(labelled))
        && (floats_follow || row.width >= 4);
    table.delimiter.is_some() && below.len() > 0 && numbered
        || (years(row) && row.width > 1 && below.len() > 0 && !below.clone().any(years))
}

pub fn names_column(row: Row, column: Option<&str>) -> bool {
    column.is_some_and(|name| row.cells().any(|cell| same_name(cell, name.trim())))
}

/// Whether a row is headings beyond doubt.
pub fn is_heading(row: Row, column: Option<&str>) -> bool {
    let heads_names =
        row.width > 1 && !row.cell(0).is_empty() && is_one_of(row.cell(0), &INDEX_HEADINGS);
    heads_names || names_column(row, column)
}

/// Whether a row without a number is the first row of data with its value spoilt, rather than
/// headings or units.
fn is_spoilt_data(table: &Cells, index: usize, column: Option<&str>) -> bool {
    let (row, below) = (table.row(index), table.row(index + 1));
    let full: Vec<Row> = table
        .rows(0)
        .take(index)
        .filter(|above| above.width >= below.width)
        .collect();
    let headed = full.iter().any(|&above| is_heading(above, column));
    if is_heading(row, column)
        || is_one_of(row.cell(0), &UNIT_LABELS)
        || (row.width > below.width && !headed)
    {
        return false;
    }
    let labelled = below.width > 1 && (!looks_numeric(below.cell(0)) || row.cell(0).is_empty());
    let named = labelled && row.cell(0).starts_with(char::is_alphanumeric);
    let over_numbers = (0..below.width)
        .filter(|&k| looks_numeric(below.cell(k)))
        .map(|k| row.cell(k));
    let values: Vec<&str> = over_numbers.filter(|cell| !cell.is_empty()).collect();
    let is_dash = |cell: &str| cell.chars().all(|c| "-–—−.…".contains(c));
    // A dash is also the unit of a column that has none.
    let dashes_are_values =
        named || (!labelled && !full.iter().any(|&above| is_heading(above, None)));
    let is_spoilt = |value: &&str| {
        is_placeholder(value)
            || (dashes_are_values && is_dash(value))
            || (named && resembles_number(value))
    };
    match values[..] {
        // Under several rows of headings, pandas gives the name of its index a row of its own.
        [] if named && is_one_of(row.cell(0), &INDEX_HEADINGS) => false,
        [] if full.len() > 1 && full.iter().all(|above| above.cell(0).is_empty()) => false,
        [] => !full.is_empty(),
        _ if values.iter().all(is_spoilt) => true,
        _ if named => headed,
        [.., value] => {
            let is_whole_row = !row.cell(0).is_empty() && row.width == below.width;
            headed && is_whole_row && value.rsplit(' ').next().is_some_and(looks_numeric)
        }
    }
}

/// Whether a row that starts like headings, and goes on with numbers, may be data with such a name.
fn may_be_named_so(table: &Cells, index: usize, headed: bool) -> bool {
    let row = table.row(index);
    let numbers_columns =
        may_be_headings(table, index) || (row.width > 2 && counts(row.cells().skip(1)));
    !row.cell(0).is_empty() && !numbers_columns && (headed || is_one_of(row.cell(0), &ALSO_NAMES))
}

/// The first row of numbers.
pub fn first_data_row(
    table: &Cells,
    column: Option<&str>,
    header: Option<bool>,
) -> Result<usize, Fault> {
    let none = || {
        (
            0,
            "there are no numbers in this file; add a row of them".to_string(),
        )
    };
    let last = table.rows(0).next_back().ok_or_else(none)?;
    let named_rows = last.width > 1 && !looks_numeric(last.cell(0));
    let mut under_headings = false;
    let mut is_data = |index: usize| {
        let (row, headed) = (table.row(index), under_headings);
        under_headings |= is_heading(row, None) && !row.cells().any(looks_numeric);
        let starts_well = looks_numeric(row.cell(0))
            || resembles_number(row.cell(0))
            || is_placeholder(row.cell(0));
        let sentence = table.delimiter == Some(b' ') && !named_rows && !starts_well;
        let mistyped = row.width == last.width
            && row.cells().all(resembles_number)
            && (row.width == 1 || !row.cell(0).starts_with(['l', 'I', 'o', 'O']));
        (row.cells().any(looks_numeric) || mistyped)
            && !sentence
            && (!heads_index(&row.cells().collect::<Vec<_>>())
                || (named_rows && may_be_named_so(table, index, headed)))
    };
    let has_digits = |row: Row| {
        row.cells()
            .any(|cell| cell.contains(|c: char| c.is_ascii_digit()))
    };
    let first = (0..table.height())
        .find(|&index| is_data(index))
        .ok_or_else(|| {
            if table.height() < 2 || !table.rows(1).any(has_digits) {
                return none();
            }
            let remedy = "write numbers without symbols, and start a note with #";
            (
                last.line,
                format!(
                    "expected a row of numbers, found {}; {remedy}",
                    last.quoted()
                ),
            )
        })?;
    let first = first
        .checked_sub(1)
        .filter(|&above| is_spoilt_data(table, above, column))
        .unwrap_or(first);
    let row = table.row(first);
    let headed = table.rows(0).take(first).any(|above| {
        above.width >= last.width && (column.is_none() || names_column(above, column))
    });
    let has_words = !row.cells().all(looks_numeric);
    let is_header = match header {
        _ if headed => false,
        Some(header) => header,
        None if names_column(row, column) && (has_words || may_be_headings(table, first)) => true,
        None if names_column(row, column)
            || is_heading(row, None)
            || (table.comment.len() != row.width && may_be_headings(table, first)) =>
        {
            return Err((
                row.line,
                format!(
                    "{} may be headings or numbers; say which, with `header: true` or `header: \
                     false`",
                    row.quoted()
                ),
            ));
        }
        None => false,
    };
    Some(first + usize::from(is_header))
        .filter(|&first| first < table.height())
        .ok_or_else(none)
}
