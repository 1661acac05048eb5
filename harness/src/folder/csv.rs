//! Frames to and from CSV files.
//!
//! A CSV file does not say what type a column has. So on reading, a column's type follows from its
//! name.

use std::fs::File;
use std::io::Cursor;
use std::path::Path;

use asynag_algorithms::settings::{Place, Problem};
use polars::prelude::{
    Column, CsvReadOptions, CsvWriter, DataFrame, DataType, PolarsResult, SerReader, SerWriter,
};

use crate::error::{Result, writing};
use crate::report::escape;
use crate::spec::Holds;
use crate::system::interrupt;

/// The frame with `change` applied to every text in it.
fn with_texts(frame: &DataFrame, change: impl Fn(&str) -> String) -> PolarsResult<DataFrame> {
    let mut columns = frame.columns().to_vec();
    for column in &mut columns {
        if let Ok(texts) = column.str() {
            let changed: Vec<Option<String>> = texts.iter().map(|text| text.map(&change)).collect();
            *column = Column::new(column.name().clone(), changed);
        }
    }
    DataFrame::new(frame.height(), columns)
}

/// Adds rows to `<name>.csv`, after the header if the file is new.
pub fn append(
    folder: &Path,
    name: &str,
    frame: &DataFrame,
    escape: impl Fn(&str) -> String,
) -> Result<()> {
    // Few enough to notice Ctrl-C at once.
    const ROWS_AT_ONCE: usize = 1 << 15;
    let path = folder.join(format!("{name}.csv"));
    let is_new = !path.exists();
    let file = File::options()
        .create(true)
        .append(true)
        .open(&path)
        .map_err(writing(&path))?;
    for first in (0..frame.height().max(1)).step_by(ROWS_AT_ONCE) {
        interrupt::check()?;
        let mut rows = with_texts(&frame.slice(first as i64, ROWS_AT_ONCE), &escape)?;
        CsvWriter::new(&file)
            .include_header(is_new && first == 0)
            .finish(&mut rows)
            .map_err(writing(&path))?;
    }
    Ok(())
}

/// The frame that `<name>.csv` was written from. Its first `axes` columns hold labels.
pub fn read(folder: &Path, name: &str, axes: usize) -> Result<DataFrame> {
    let path = folder.join(format!("{name}.csv"));
    parse(&path, name == "curves", axes).map_err(|error| {
        let message =
            format!("cannot read this table: {error}; restore it, or run the experiment again");
        Problem::at(&Place::new(path.display().to_string(), 0), message).into()
    })
}

fn parse(path: &Path, is_curves: bool, axes: usize) -> PolarsResult<DataFrame> {
    let bytes = Cursor::new(std::fs::read(path)?);
    // With no rows to infer types from, polars reads every column as text.
    let texts = CsvReadOptions::default()
        .with_infer_schema_length(Some(0))
        .into_reader_with_file_handle(bytes)
        .finish()?;
    let mut columns = texts.columns().to_vec();
    for column in columns.iter_mut().skip(axes) {
        *column = typed(column, is_curves)?;
    }
    let frame = DataFrame::new(texts.height(), columns)?;
    with_texts(&frame, |text| escape::from_csv(text, is_curves))
}

/// A column of text as the type that its name calls for.
fn typed(column: &Column, is_curves: bool) -> PolarsResult<Column> {
    let name = column.name().trim_end_matches('_');
    let is_tuned_path =
        name.contains('.') || ["algorithm", "timing", "network", "game"].contains(&name);
    match Holds::of(name) {
        _ if is_tuned_path => Ok(column.clone()),
        Holds::Text => Ok(column.clone()),
        // In a curve, a column with a flag's name is a measure.
        Holds::Traffic | Holds::Flag if is_curves => column.strict_cast(&DataType::Float64),
        Holds::Flag => {
            let texts = column.str()?.iter();
            let flags: Vec<bool> = texts.map(|text| text == Some("true")).collect();
            Ok(Column::new(column.name().clone(), flags))
        }
        Holds::Outcome | Holds::Traffic | Holds::Count => column.strict_cast(&DataType::UInt64),
        Holds::Number => column.strict_cast(&DataType::Float64),
    }
}
