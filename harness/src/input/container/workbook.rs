//! `.xlsx`: the cells of one sheet.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};

use super::{Content, choose, too_large, unpack};
use crate::input::Cells;
use crate::limits;

/// A cell that has something in it. Rows and columns count from 0.
struct Filled {
    row: usize,
    column: usize,
    text: String,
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

/// Up to `most` of a sheet's cells that have something in them, by row and column.
fn filled(book: &mut Xlsx<Cursor<&[u8]>>, sheet: &str, most: usize) -> Result<Vec<Filled>, String> {
    let mut reader = book.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut cells = Vec::new();
    while let Some(cell) = reader.next_cell().map_err(damaged)?
        && cells.len() < most
    {
        let text = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(value) => value.to_string(),
            DataRef::Float(value) => Cells::spell(*value),
            DataRef::Bool(value) => value.to_string(),
            DataRef::String(text) => text.trim().into(),
            DataRef::SharedString(text) => text.trim().into(),
            DataRef::Error(error) => error.to_string(),
            _ => "(a date)".into(),
        };
        let (row, column) = cell.get_position();
        if !text.is_empty() {
            cells.push(Filled {
                row: row as usize,
                column: column as usize,
                text,
            });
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
    let cells = filled(&mut book, name, usize::MAX)?;
    let mut table = Cells::default();
    let mut count = 0;
    for row in cells.chunk_by(|a, b| a.row == b.row) {
        let mut fields = vec![""; row[row.len() - 1].column + 1];
        count += fields.len();
        if count > limits::TABLE {
            return Err(format!(
                "the sheet spans more than the limit of {} cells; make it smaller",
                limits::TABLE
            ));
        }
        for cell in row {
            fields[cell.column] = &cell.text;
        }
        table.push(row[0].row + 1, fields);
    }
    Ok((Content::Table(table), format!(" of sheet {name}")))
}
