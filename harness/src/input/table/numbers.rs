//! A parameter's numbers, from under a table's titles and headings and beside its names.

use std::ops::Range;

use asynag_algorithms::settings::{parse_number, same_name, suggest};

use super::headings::{first_data_row, heads_index, is_heading, is_one_of, names_column};
use super::{Cells, NumberFormat, Row, counts, looks_numeric, resembles_number};
use crate::input::{Fault, counted};

const TOTALS: [&str; 8] = [
    "total",
    "totals",
    "sum",
    "grand total",
    "subtotal",
    "summe",
    "gesamt",
    "σ",
];
const STATISTICS: [&str; 8] = [
    "mean", "average", "avg", "median", "std", "min", "max", "count",
];

pub struct Numbers {
    pub rows: Vec<Vec<f64>>,
    /// The first column, if it names the rows.
    pub names: Vec<String>,
    /// What was taken and what was skipped, in words.
    pub understood: String,
}

/// The columns to take, given the headings.
fn columns(
    data: &[Row],
    headings: &[&str],
    column: Option<&str>,
    line: usize,
) -> Result<Range<usize>, Fault> {
    if let Some(name) = column {
        return match (0..headings.len())
            .filter(|&k| same_name(headings[k], name.trim()))
            .collect::<Vec<_>>()[..]
        {
            [only] => Ok(only..only + 1),
            [] => Err((
                line,
                format!(
                    "no column is headed `{name}`; {}",
                    suggest(name, headings.iter().copied())
                ),
            )),
            _ => Err((
                line,
                format!("several columns are headed `{name}`; rename all but one"),
            )),
        };
    }
    let is_name = |cell: &str| {
        !looks_numeric(cell)
            && (!resembles_number(cell)
                || (!headings.is_empty() && cell.starts_with(char::is_alphabetic)))
    };
    let labels = || {
        data.iter()
            .map(|row| row.cell(0))
            .filter(|cell| !is_one_of(cell, &TOTALS))
    };
    // The first row's last value may be missing.
    let width = data[0]
        .width
        .max(data[0].written.min(data[data.len() - 1].width));
    let named = width > 1 && labels().all(is_name) && labels().any(|cell| !cell.is_empty());
    // A column that has a heading and delimiters, but no numbers, is empty and not absent.
    let spans = heads_index(headings) || data[0].written >= headings.len();
    let end = if spans {
        width.max(headings.len())
    } else {
        width
    };
    if let Some(total) = headings
        .iter()
        .skip(2)
        .find(|heading| is_one_of(heading, &TOTALS))
    {
        return Err((
            line,
            format!(
                "the column `{total}` would be read as a parameter; remove it, or choose one with \
                 `column`"
            ),
        ));
    }
    Ok(usize::from(named || heads_index(headings))..end)
}

/// Where spaces divide, a missing value or a heading of two words would shift the chosen column.
fn aligned<'a>(
    mut headings: Vec<&'a str>,
    data: &[Row],
    column: &str,
) -> Result<Vec<&'a str>, Fault> {
    let widest = data.iter().map(|row| row.width).max().unwrap_or(0);
    if headings.len() > widest {
        headings.retain(|heading| !heading.starts_with(['(', '[']));
    }
    let is_first = headings
        .first()
        .is_some_and(|first| same_name(first, column.trim()));
    let expected = if is_first { widest } else { headings.len() };
    let Some(row) = data.iter().find(|row| row.width < expected) else {
        return Ok(headings);
    };
    let remedy = "fill it, or separate the columns with commas";
    Err((
        row.line,
        format!(
            "this row has {} values under {} headings; {remedy}",
            row.width,
            headings.len()
        ),
    ))
}

/// Drops a last row that is labelled as, and is, the sum of the others. Refuses other rows of
/// statistics.
fn drop_total(data: &[Row], rows: &mut Vec<Vec<f64>>, named: bool) -> Result<Option<usize>, Fault> {
    for (k, row) in data.iter().enumerate() {
        let labelled = |words: &[&str]| {
            row.cells().take(2).any(|cell| {
                !cell.starts_with(|c: char| c.is_ascii_digit()) && is_one_of(cell, words)
            })
        };
        let is_sum = || {
            let sum = |l: usize| rows[..k].iter().map(|row| row[l]).sum::<f64>();
            k > 0
                && rows[k]
                    .iter()
                    .enumerate()
                    .all(|(l, total)| (sum(l) - total).abs() <= 1e-3 * total.abs())
        };
        let last = k + 1 == data.len();
        if last && labelled(&TOTALS) && is_sum() {
            rows.pop();
            return Ok(Some(row.line));
        }
        let unnamed =
            named && last && k > 0 && row.cell(0).is_empty() && !data[0].cell(0).is_empty();
        if (labelled(&TOTALS) && (last || is_sum()))
            || (labelled(&STATISTICS) && k > 0 && last)
            || unnamed
        {
            return Err((
                row.line,
                format!(
                    "{} looks like a summary of other rows; remove it, or give it another name",
                    row.quoted()
                ),
            ));
        }
    }
    Ok(None)
}

/// Reads all the numbers, or the column headed `column`.
pub fn read(table: &Cells, column: Option<&str>, header: Option<bool>) -> Result<Numbers, Fault> {
    let first = first_data_row(table, column, header)?;
    let (above, data): (Vec<Row>, Vec<Row>) = (
        table.rows(0).take(first).collect(),
        table.rows(first).collect(),
    );
    let width = data[data.len() - 1].width;
    // A row of units may follow the header.
    let heading_row = above
        .iter()
        .rfind(|row| names_column(**row, column))
        .or(above
            .iter()
            .rfind(|row| row.width == width && is_heading(**row, None)))
        .or(above.last());
    let headings: Vec<&str> = match heading_row {
        Some(row) if row.width >= width => row.cells().collect(),
        // R leaves the heading of its row names out.
        Some(row)
            if row.width + 1 == width
                && (width > 2 || column.is_some())
                && (counts(data.iter().map(|row| row.cell(0)))
                    || !looks_numeric(data[0].cell(0))) =>
        {
            [""].into_iter().chain(row.cells()).collect()
        }
        Some(row) if names_column(*row, column) => row.cells().collect(),
        None if table.comment.len() == data[0].width => {
            table.comment.iter().map(String::as_str).collect()
        }
        _ => Vec::new(),
    };
    let headings = match column {
        Some(name) if table.delimiter == Some(b' ') => aligned(headings, &data, name)?,
        _ => headings,
    };
    let columns = columns(
        &data,
        &headings,
        column,
        heading_row.map_or(0, |row| row.line),
    )?;
    let expected = if column.is_some() {
        headings.len()
    } else {
        columns.end
    };
    if let Some(row) = data.iter().find(|row| row.width > expected) {
        let hint = if table.delimiter == Some(b',') {
            ". If its commas are decimal commas, separate the columns with semicolons"
        } else {
            ""
        };
        return Err((
            row.line,
            format!(
                "this row has {} values, not {expected}; make all rows alike{hint}",
                row.width
            ),
        ));
    }
    if let Some(empty) = columns
        .clone()
        .find(|&k| data.iter().all(|row| row.cell(k).is_empty()))
    {
        let name = headings
            .get(empty)
            .map_or((empty + 1).to_string(), |heading| format!("`{heading}`"));
        return Err((
            data[0].line,
            format!("the column {name} is empty; fill it, or choose another with `column`"),
        ));
    }
    let cells = data
        .iter()
        .flat_map(|row| columns.clone().map(|k| (row.line, row.cell(k))));
    let format = NumberFormat::of(cells, table.delimiter)?;
    let hint = |(line, message): Fault| match line == data[0].line && headings.is_empty() {
        true => (
            line,
            format!("{message}, or set `header: true` if these are headings"),
        ),
        false => (line, message),
    };
    let numbers = |row: &Row| {
        columns
            .clone()
            .map(|k| format.read(*row, k).map_err(hint))
            .collect()
    };
    let mut rows: Vec<Vec<f64>> = data.iter().map(numbers).collect::<Result<_, _>>()?;
    let named = columns.start > 0
        && (column.is_none() || heads_index(&headings) || parse_number(data[0].cell(0)).is_none());
    let total = drop_total(&data, &mut rows, named)?;

    let mut understood = format!(
        "{} of {}",
        counted(rows.len(), "row"),
        counted(columns.len(), "number")
    );
    if let Some(taken) = headings
        .get(columns.clone())
        .filter(|taken| taken.len() <= 6)
    {
        understood += &format!(
            ", from column{} {}",
            if taken.len() == 1 { "" } else { "s" },
            taken.join(", ")
        );
    }
    // In a single column, a blank line may be spacing or a missing value.
    let gap = data
        .windows(2)
        .find(|pair| width == 1 && pair[1].line > pair[0].line + 1);
    let skipped = [
        (first > 0).then(|| format!("the headings above line {}", data[0].line)),
        (named && column.is_none()).then(|| "the names in the first column".into()),
        gap.map(|pair| format!("lines with no number, first line {}", pair[0].line + 1)),
        total.map(|line| format!("the total on line {line}")),
    ];
    let skipped: Vec<String> = skipped.into_iter().flatten().collect();
    understood
        .extend((!skipped.is_empty()).then(|| format!("; skipped {}", skipped.join(" and "))));
    let names = data
        .iter()
        .take(if named { rows.len() } else { 0 })
        .map(|row| row.cell(0).into())
        .collect();
    Ok(Numbers {
        rows,
        names,
        understood,
    })
}
