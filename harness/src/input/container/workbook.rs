//! `.xlsx`: the cells of one sheet.

use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader, Xlsx};

use super::{Content, choose, too_large, unpack};
use crate::input::table::{Kind, Origin, Style, Table, spell};
use crate::limits;

/// A cell that has something in it. Rows and columns count from 0.
struct Filled {
    row: usize,
    column: usize,
    kind: Kind,
    text: String,
    /// The formula that gave the value, if any.
    formula: Option<String>,
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("this .xlsx file cannot be read: {error}; save it again, or export it as CSV")
}

/// Refuses other zip files, and those that unpack beyond the limit.
fn check_archive(bytes: &[u8]) -> Result<(), String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.by_name("xl/workbook.xml").is_err() {
        let remedy = "for numpy's .npz, save one array with numpy.save; for .ods, save as .xlsx; \
                      else unzip it";
        return Err(format!(
            "this is a zip archive, but no .xlsx workbook; {remedy}"
        ));
    }
    let mut size = 0;
    for index in 0..archive.len() {
        size += unpack(archive.by_index(index).map_err(damaged)?)?.len() as u64;
        if size > limits::DATA_BYTES {
            return Err(too_large());
        }
    }
    Ok(())
}

/// Whether the workbook asks to be computed when it is opened. XlsxWriter does, and stores 0 for
/// each formula that it was given no value for.
fn awaits_computing(bytes: &[u8]) -> Option<bool> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let workbook = unpack(archive.by_name("xl/workbook.xml").ok()?).ok()?;
    let text = String::from_utf8_lossy(&workbook);
    let (_, rest) = text.split_once("fullCalcOnLoad=")?;
    let value = rest.trim_start_matches(['"', '\'']);
    Some(value.starts_with('1') || value.starts_with("true"))
}

fn date_text(date: &ExcelDateTime) -> String {
    let (year, month, day, hour, minute, ..) = date.to_ymd_hms_milli();
    if date.as_f64() < 1.0 {
        format!("{hour:02}:{minute:02}")
    } else if date.as_f64().fract() == 0.0 {
        format!("{year}-{month:02}-{day:02}")
    } else {
        format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}")
    }
}

/// A cell's type, and its text.
fn typed(value: &DataRef) -> (Kind, String) {
    let text = match value {
        DataRef::DateTime(date) => return (Kind::Date, date_text(date)),
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            return (Kind::Date, text.clone());
        }
        DataRef::Error(error) => return (Kind::Missing, error.to_string()),
        DataRef::Empty => String::new(),
        DataRef::Int(value) => value.to_string(),
        DataRef::Float(value) => spell(*value),
        DataRef::Bool(value) => value.to_string().to_uppercase(),
        DataRef::String(text) => text.trim().into(),
        DataRef::SharedString(text) => text.trim().into(),
    };
    (Kind::of(&text), text)
}

impl Filled {
    fn mark_uncomputed(&mut self) {
        if let Some(formula) = &self.formula {
            self.kind = Kind::Uncomputed;
            self.text = format!("={formula}");
        }
    }
}

/// Up to `most` of a sheet's cells that have something in them, by row and column.
fn filled(book: &mut Xlsx<Cursor<&[u8]>>, sheet: &str, most: usize) -> Result<Vec<Filled>, String> {
    let mut reader = book.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut cells = Vec::new();
    while let Some(stored) = reader.next_cell_with_formula().map_err(damaged)?
        && cells.len() < most
    {
        let (kind, text) = typed(&stored.value);
        let (row, column) = stored.pos;
        let mut cell = Filled {
            row: row as usize,
            column: column as usize,
            kind,
            text,
            formula: stored.formula,
        };
        // A formula whose result is empty text has a value, and is an empty cell.
        if stored.value == DataRef::Empty {
            cell.mark_uncomputed();
        }
        if cell.kind != Kind::Empty {
            cells.push(cell);
        }
    }
    cells.sort_by_key(|cell| (cell.row, cell.column));
    Ok(cells)
}

pub fn read(bytes: &[u8], wanted: Option<&str>) -> Result<(Content, String), String> {
    check_archive(bytes)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut names = book.sheet_names();
    names.retain(|name| filled(&mut book, name, 1).is_ok_and(|cells| !cells.is_empty()));
    let name = &names[choose(
        &names.iter().map(String::as_str).collect::<Vec<_>>(),
        wanted,
        "sheet",
    )?];
    let mut cells = filled(&mut book, name, usize::MAX)?;
    if awaits_computing(bytes) == Some(true) {
        let zeros = cells.iter_mut().filter(|cell| cell.text == "0");
        zeros.for_each(Filled::mark_uncomputed);
    }
    let mut table = Table::new(Origin::Sheet);
    let mut count = 0;
    let mut next_line = 1;
    for row in cells.chunk_by(|a, b| a.row == b.row) {
        let mut fields = vec![(Kind::Empty, ""); row[row.len() - 1].column + 1];
        count += fields.len();
        if count > limits::TABLE {
            return Err(format!(
                "the sheet spans more than the limit of {} cells; make it smaller",
                limits::TABLE
            ));
        }
        for cell in row {
            fields[cell.column] = (cell.kind, &cell.text);
        }
        let line = row[0].row + 1;
        table.note_blank(next_line..line);
        table.push_typed(line, Style::default(), fields);
        next_line = line + 1;
    }
    Ok((Content::Table(table), format!(" of sheet {name}")))
}
