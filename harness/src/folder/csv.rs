//! Frames to and from CSV files.

use std::fs::File;
use std::io::Cursor;
use std::path::Path;

use asynag_algorithms::settings::{Place, Problem};
use polars::prelude::{
    Column, CsvReadOptions, CsvWriter, DataFrame, DataType, PolarsResult, SerReader, SerWriter,
};

use crate::error::{Result, writing};
use crate::interrupt;
use crate::report::escape;

const COUNTS: [&str; 14] = [
    "run",
    "runs",
    "reached",
    "missed",
    "diverged",
    "panicked",
    "failed",
    "stopped_early",
    "cell",
    "slower_cell",
    "count",
    "player",
    "bits",
    "round",
];
const TEXTS: [&str; 9] = [
    "status",
    "digest",
    "gap_kind",
    "note",
    "measure",
    "claim",
    "verdict",
    "part_verdict",
    "name",
];

fn with_texts(frame: &DataFrame, change: impl Fn(&str) -> String) -> PolarsResult<DataFrame> {
    let changed = |column: &Column| match column.str() {
        Ok(texts) => Column::new(
            column.name().clone(),
            texts
                .iter()
                .map(|text| text.map(&change))
                .collect::<Vec<_>>(),
        ),
        Err(_) => column.clone(),
    };
    DataFrame::new(
        frame.height(),
        frame.columns().iter().map(changed).collect(),
    )
}

/// Adds rows to `<name>.csv`, after the header if the file is new.
pub fn append(
    folder: &Path,
    name: &str,
    frame: &DataFrame,
    escape: impl Fn(&str) -> String,
) -> Result<()> {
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
    let typed = |(k, column): (usize, &Column)| match column.name().trim_end_matches('_') {
        own if k < axes
            || TEXTS.contains(&own)
            || own.contains('.')
            || ["algorithm", "timing", "network", "game"].contains(&own) =>
        {
            Ok(column.clone())
        }
        "chosen" | "dropped" => Ok(Column::new(
            column.name().clone(),
            column
                .str()?
                .iter()
                .map(|text| text == Some("true"))
                .collect::<Vec<_>>(),
        )),
        // In the curves these are means.
        own if (COUNTS.contains(&own) || ["updates", "messages"].contains(&own))
            && !(name == "curves" && ["updates", "messages", "bits"].contains(&own)) =>
        {
            column.strict_cast(&DataType::UInt64)
        }
        _ => column.strict_cast(&DataType::Float64),
    };
    let parse = || {
        let bytes = Cursor::new(std::fs::read(&path)?);
        let texts = CsvReadOptions::default()
            .with_infer_schema_length(Some(0))
            .into_reader_with_file_handle(bytes)
            .finish()?;
        let frame = DataFrame::new(
            texts.height(),
            texts
                .columns()
                .iter()
                .enumerate()
                .map(typed)
                .collect::<PolarsResult<_>>()?,
        )?;
        with_texts(&frame, |text| escape::from_csv(text, name == "curves"))
    };
    let remedy = "restore it, or run the experiment again";
    Ok(parse().map_err(|error| {
        Problem::at(
            &Place::new(path.display().to_string(), 0),
            format!("cannot read this table: {error}; {remedy}"),
        )
    })?)
}
