//! `curves.parquet`: every run's gap at every sample. It is written a part at a time, as it can be
//! large.

use std::fs::File;
use std::path::Path;

use polars::prelude::{
    Column, DataFrame, ParallelStrategy, ParquetCompression, ParquetReader, ParquetWriter,
    PolarsResult, SerReader, StatisticsOptions,
};

use crate::error::{Error, Result, writing};
use crate::plan::Setup;
use crate::summarise::Study;
use crate::system::interrupt;

pub const PARQUET: &str = "curves.parquet";

/// The rows that are held before they are written, as one row group of the file.
const GROUP_ROWS: usize = 1 << 18;

/// Rows that are yet to be written, column by column.
#[derive(Default)]
struct Rows {
    cells: Vec<u32>,
    runs: Vec<u32>,
    times: Vec<f64>,
    gaps: Vec<f64>,
}

impl Rows {
    /// A run that stopped early keeps its last gap.
    fn add(&mut self, cell: usize, setup: &Setup, run: usize, gaps: &[f64]) {
        for sample in 0..=setup.samples {
            self.cells.push(cell as u32);
            self.runs.push(run as u32);
            self.times.push(setup.sample_ms(sample));
            self.gaps.push(gaps[sample.min(gaps.len() - 1)]);
        }
    }

    fn into_frame(self) -> PolarsResult<DataFrame> {
        DataFrame::new(
            self.gaps.len(),
            vec![
                Column::new("cell".into(), self.cells),
                Column::new("run".into(), self.runs),
                Column::new("time_ms".into(), self.times),
                Column::new("gap".into(), self.gaps),
            ],
        )
    }
}

pub fn write(study: &Study, folder: &Path) -> Result<()> {
    let path = folder.join(PARQUET);
    let file = File::create(&path).map_err(writing(&path))?;
    let empty = Rows::default().into_frame()?;
    let mut writer = ParquetWriter::new(file)
        .set_parallel(false)
        .with_compression(ParquetCompression::Snappy)
        .with_statistics(StatisticsOptions::empty())
        .batched(empty.schema())
        .map_err(writing(&path))?;
    let flush = |rows: Rows| {
        interrupt::check()?;
        writer
            .write_batch(&rows.into_frame()?)
            .map_err(writing(&path))
    };

    in_groups(study, flush)?;
    writer.finish().map_err(writing(&path))?;
    Ok(())
}

/// What [`write`] would write.
pub fn frame(study: &Study) -> Result<DataFrame> {
    let mut all = Rows::default().into_frame()?;
    in_groups(study, |rows| {
        all.vstack_mut(&rows.into_frame()?)?;
        interrupt::check()
    })?;
    Ok(all)
}

/// The file in a results folder. Its number of rows must pass `check` first.
pub fn read(folder: &Path, check: impl Fn(usize) -> Result<()>) -> Result<DataFrame> {
    let path = folder.join(PARQUET);
    let unreadable = |why: String| {
        Error::input(format!(
            "cannot read {}: {why}; run the experiment again, without `curves: false`",
            path.display()
        ))
    };
    let file = File::open(&path).map_err(|error| unreadable(error.to_string()))?;
    let mut reader = ParquetReader::new(file).read_parallel(ParallelStrategy::None);
    check(
        reader
            .num_rows()
            .map_err(|error| unreadable(error.to_string()))?,
    )?;
    reader
        .finish()
        .map_err(|error| unreadable(error.to_string()))
}

/// Hands all rows to `flush`, a group at a time.
fn in_groups(study: &Study, mut flush: impl FnMut(Rows) -> Result<()>) -> Result<()> {
    let mut rows = Rows::default();
    for (cell, summary) in study.ran() {
        let setup = &summary.setup;
        for run in 0..setup.runs {
            // A run that panicked has no rows.
            if let Ok(record) = (study.outcomes)(cell, setup, run as u64)? {
                rows.add(cell, setup, run, &record.gaps);
            }
            if rows.gaps.len() >= GROUP_ROWS {
                flush(std::mem::take(&mut rows))?;
            }
        }
    }
    flush(rows)
}
