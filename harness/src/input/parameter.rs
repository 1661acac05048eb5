//! Step 3 for a parameter: the numbers of a table's body, without its names and its total.

use std::ops::Range;

use asynag_algorithms::settings::{Choice, Keys, Text, same_name, suggest};

use super::layout::{self, Account, Layout, LineOptions, Request, vocabulary};
use super::table::{Cell, DecimalMark, Kind, Marks, Purpose, Row, Table};
use super::{Fault, counted};

/// What a user can say about a file of numbers.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub column: Option<String>,
    pub decimal: Option<DecimalMark>,
    pub lines: LineOptions,
}

impl Options {
    pub fn keys(keys: &mut Keys) -> Self {
        Self {
            column: keys.optional("column", Text, "The heading of the column to take."),
            decimal: keys.optional(
                "decimal",
                Choice(&DecimalMark::CHOICES),
                "The decimal mark, where that is in doubt.",
            ),
            lines: LineOptions::keys(keys),
        }
    }
}

pub struct Numbers {
    pub rows: Vec<Vec<f64>>,
    /// The first column, if it names the rows.
    pub names: Vec<String>,
    /// Those of the columns that were taken, if there are several.
    pub headings: Vec<String>,
    /// What was taken, in words.
    pub understood: String,
    pub account: Account,
}

/// Whether a heading is the one that is `wanted`. A line break in a heading counts as a space.
fn is_headed(heading: &str, wanted: &str) -> bool {
    same_name(
        &heading.replace('\n', " "),
        &wanted.trim().replace('\n', " "),
    )
}

pub fn read(table: &Table, options: &Options) -> Result<Numbers, Fault> {
    let wanted = options.column.as_deref();
    let request = Request {
        purpose: Purpose::Parameter,
        options: options.lines,
        names_columns: &|headings| {
            wanted.is_some_and(|name| headings.iter().any(|heading| is_headed(heading, name)))
        },
    };
    let mut layout = layout::find(table, &request)?;
    if let Some(doubt) = layout.doubt.take() {
        return Err(doubt);
    }
    check_not_empty(&layout)?;

    let columns = match wanted {
        Some(name) => headed_column(&mut layout, name)?,
        None => all_columns(&layout)?,
    };
    check_filled(&layout, &columns)?;
    let mark = match options.decimal {
        Some(mark) => mark,
        None => {
            refuse_split_decimals(&layout)?;
            Marks::of(layout.rows(), columns.clone()).decide(table)?
        }
    };
    let mut rows = Vec::with_capacity(layout.height());
    for row in layout.rows() {
        let numbers: Result<Vec<f64>, Fault> = columns
            .clone()
            .map(|column| mark.read(row, column))
            .collect();
        rows.push(numbers.map_err(|fault| offering_header(fault, row, &layout))?);
    }

    let has_names = columns.start > 0 && (has_index_heading(&layout) || has_labels(&layout));
    if ends_in_total(&layout, &rows) {
        layout.skip_total();
        rows.pop();
    }
    refuse_summaries(&layout, &rows, has_names)?;
    let headings = layout.headings.get(columns.clone()).unwrap_or_default();
    Ok(Numbers {
        headings: match headings {
            [_] => Vec::new(),
            several => several.iter().map(|&heading| heading.into()).collect(),
        },
        names: if has_names {
            layout.column(0).map(String::from).collect()
        } else {
            Vec::new()
        },
        understood: describe(&layout, &columns, wanted.is_none()),
        rows,
        account: layout.account,
    })
}

fn check_not_empty(layout: &Layout) -> Result<(), Fault> {
    if layout.height() > 0 {
        return Ok(());
    }
    match layout.table.rows().skip(1).next_back() {
        Some(last)
            if last
                .texts()
                .any(|text| text.contains(|c: char| c.is_ascii_digit())) =>
        {
            let remedy = "write numbers without symbols, and start a note with #";
            Err(Fault::at(
                last.line,
                format!(
                    "expected a row of numbers, found {}; {remedy}",
                    last.quoted()
                ),
            ))
        }
        _ => Err(Fault::of_file(
            "there are no numbers in this file; add a row of them",
        )),
    }
}

fn headed_column(layout: &mut Layout, name: &str) -> Result<Range<usize>, Fault> {
    if layout.table.is_divided_by(' ') {
        align_headings(layout, name)?;
    }
    let headings = &layout.headings;
    let found: Vec<usize> = (0..headings.len())
        .filter(|&column| is_headed(headings[column], name))
        .collect();
    let message = match found[..] {
        [only] => return check_widths(layout, headings.len()).map(|()| only..only + 1),
        [] => format!(
            "no column is headed `{name}`; {}",
            suggest(name, headings.iter().copied())
        ),
        _ => format!("several columns are headed `{name}`; rename all but one"),
    };
    Err(Fault::at(layout.heading_line, message))
}

/// Where spaces divide, a missing value or a heading of two words would shift the chosen column.
fn align_headings(layout: &mut Layout, name: &str) -> Result<(), Fault> {
    let widest = layout.widest();
    if layout.headings.len() > widest {
        layout
            .headings
            .retain(|heading| !heading.starts_with(['(', '[']));
    }
    let headings = &layout.headings;
    let is_first = headings.first().is_some_and(|first| is_headed(first, name));
    let expected = if is_first { widest } else { headings.len() };
    match layout.rows().find(|row| row.width < expected) {
        None => Ok(()),
        Some(row) => Err(Fault::at(
            row.line,
            format!(
                "this row has {} values under {} headings; fill it, or separate the columns \
                 with commas",
                row.width,
                headings.len()
            ),
        )),
    }
}

/// Whether the first column is headed as one that names or numbers the rows.
fn has_index_heading(layout: &Layout) -> bool {
    matches!(layout.headings[..], [first, _, ..] if first.is_empty() || vocabulary::heads_index(first))
}

/// Whether the first column has names, and nothing that may be a number with a slip.
fn has_labels(layout: &Layout) -> bool {
    let is_headed = !layout.headings.is_empty();
    let may_be_label = |cell: Cell| match cell.kind {
        Kind::Number | Kind::Boolean | Kind::Uncomputed => false,
        Kind::Garbled => is_headed && cell.is_word(),
        _ => true,
    };
    let mut cells = layout.rows().map(|row| row.cell(0));
    cells.clone().all(may_be_label) && cells.any(|cell| cell.is_word() || cell.kind == Kind::Date)
}

/// All columns but a first one of names.
fn all_columns(layout: &Layout) -> Result<Range<usize>, Fault> {
    let headings = &layout.headings;
    if let Some(total) = headings
        .iter()
        .skip(2)
        .find(|heading| vocabulary::is_total(heading))
    {
        let message = format!(
            "the column `{total}` would be read as a parameter; remove it, or choose one with \
             `column`"
        );
        return Err(Fault::at(layout.heading_line, message));
    }
    let Some(first) = layout.first_row() else {
        return Ok(0..0);
    };
    // The first row's last value may be missing.
    let mut end = first.width.max(first.written.min(layout.width));
    // A column that has a heading and separators, but no numbers, is empty and not absent.
    if has_index_heading(layout) || first.written >= headings.len() {
        end = end.max(headings.len());
    }
    check_widths(layout, end)?;
    refuse_divided_names(layout)?;
    let has_names = has_index_heading(layout) || (end > 1 && has_labels(layout));
    Ok(usize::from(has_names)..end)
}

/// Where spaces divide, `Firm 1` and `Firm 2` look like one name and a column of numbers.
fn refuse_divided_names(layout: &Layout) -> Result<(), Fault> {
    let Some(first) = layout
        .first_row()
        .filter(|row| row.cell(0).is_word() && layout.height() > 1)
    else {
        return Ok(());
    };
    if layout.table.is_divided_by(' ')
        && layout.headings.len() < first.width
        && layout.column(0).all(|name| name == first.text(0))
    {
        let name = format!("{} {}", first.text(0), first.text(1));
        return Err(Fault::at(
            first.line,
            format!("`{name}` may be one name; separate the columns with commas"),
        ));
    }
    Ok(())
}

fn check_widths(layout: &Layout, expected: usize) -> Result<(), Fault> {
    let Some(row) = layout.rows().find(|row| row.width > expected) else {
        return Ok(());
    };
    let fault = Fault::at(
        row.line,
        format!(
            "this row has {} values, not {expected}; make all rows alike",
            row.width
        ),
    );
    if layout.table.is_divided_by(',') {
        return Err(fault.and(
            ". If its commas are decimal commas, separate the columns with semicolons, or \
                 set `decimal: comma` for a single column",
        ));
    }
    Err(fault)
}

fn check_filled(layout: &Layout, columns: &Range<usize>) -> Result<(), Fault> {
    let Some(empty) = columns
        .clone()
        .find(|&column| layout.column(column).all(str::is_empty))
    else {
        return Ok(());
    };
    let name = layout
        .headings
        .get(empty)
        .map_or((empty + 1).to_string(), |heading| format!("`{heading}`"));
    let line = layout.first_row().map_or(0, |row| row.line);
    Err(Fault::at(
        line,
        format!("the column {name} is empty; fill it, or choose another with `column`"),
    ))
}

/// A single column with decimal commas looks like two columns of whole numbers. It gives itself
/// away by a cell such as `-0` or `05`, or by one heading where two would be needed.
fn refuse_split_decimals(layout: &Layout) -> Result<(), Fault> {
    let may_be_one_number = |row: Row| {
        row.written == 2
            && row.text(0).parse::<i64>().is_ok()
            && row.text(1).bytes().all(|byte| byte.is_ascii_digit())
    };
    if !layout.table.is_divided_by(',')
        || layout.headings.len() == 2
        || !layout.rows().all(may_be_one_number)
    {
        return Ok(());
    }
    let above = layout.top().next_back();
    let has_one_heading =
        above.is_some_and(|row| row.written == 1 && vocabulary::is_identifier(row.text(0)));
    let is_telling = |row: &Row| {
        has_one_heading
            || row.text(0) == "-0"
            || (row.text(1).len() > 1 && row.text(1).starts_with('0'))
    };
    match layout.rows().find(is_telling) {
        None => Ok(()),
        Some(row) => Err(Fault::at(
            row.line,
            format!(
                "`{},{}` may be one number or two; say which, with `decimal: comma` or \
                 `decimal: point`",
                row.text(0),
                row.text(1)
            ),
        )),
    }
}

/// A first row that cannot be read may have been meant as headings or units.
fn offering_header(fault: Fault, row: Row, layout: &Layout) -> Fault {
    let is_first = layout
        .first_row()
        .is_some_and(|first| first.index == row.index);
    let has_number = row.cells().any(|cell| cell.kind == Kind::Number);
    if is_first && (layout.headings.is_empty() || !has_number) {
        return fault.and(", or set `header: true` if this row is headings");
    }
    fault
}

/// Whether row `index` is the sum of those above it. A total may have been rounded.
fn is_sum(rows: &[Vec<f64>], index: usize) -> bool {
    let adds_up = |(column, total): (usize, &f64)| {
        let sum: f64 = rows[..index].iter().map(|row| row[column]).sum();
        (sum - total).abs() <= 1e-3 * total.abs()
    };
    index > 0 && rows[index].iter().enumerate().all(adds_up)
}

fn ends_in_total(layout: &Layout, rows: &[Vec<f64>]) -> bool {
    layout.labelled_total().is_some() && is_sum(rows, rows.len() - 1)
}

/// Refuses a row that sums up others, such as a subtotal or a last row of means.
fn refuse_summaries(layout: &Layout, rows: &[Vec<f64>], has_names: bool) -> Result<(), Fault> {
    let first_has_name = has_names && layout.column(0).next().is_some_and(|name| !name.is_empty());
    for (index, row) in layout.rows().enumerate().skip(1) {
        let is_last = row.below().len() == 0;
        let is_total =
            row.texts().take(2).any(vocabulary::is_total) && (is_last || is_sum(rows, index));
        let is_statistic = is_last && row.texts().take(2).any(vocabulary::is_statistic);
        let lacks_name = is_last && first_has_name && row.cell(0).is_empty();
        if is_total || is_statistic || lacks_name {
            let message = format!(
                "{} looks like a summary of other rows; remove it, or give it another name",
                row.quoted()
            );
            return Err(Fault::at(row.line, message));
        }
    }
    Ok(())
}

/// `3 rows of 1 number, from column cost`.
fn describe(layout: &Layout, columns: &Range<usize>, takes_all: bool) -> String {
    /// More headings than this would not fit a line.
    const MOST_NAMED: usize = 6;
    let mut words = format!(
        "{} of {}",
        counted(layout.height(), "row"),
        counted(columns.len(), "number")
    );
    match layout.headings.get(columns.clone()) {
        Some([only]) => words += &format!(", from column {only}"),
        Some(taken) if taken.len() <= MOST_NAMED => {
            words += &format!(", from columns {}", taken.join(", "))
        }
        _ => {}
    }
    if takes_all && columns.start > 0 {
        words += ", beside a column of names";
    }
    words.replace('\n', " ")
}
