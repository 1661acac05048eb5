//! Every run's gap at every sample, streamed.

use std::fs::File;
use std::path::Path;

use polars::prelude::{
    Column, DataFrame, DataType, ParquetCompression, ParquetWriter, Schema, StatisticsOptions,
};

use crate::error::{Result, writing};
use crate::interrupt;
use crate::summarise::Study;

pub const PARQUET: &str = "curves.parquet";

pub fn write(study: &Study, folder: &Path) -> Result<()> {
    const GROUP_ROWS: usize = 1 << 18;
    let path = folder.join(PARQUET);
    let types = [
        ("cell", DataType::UInt32),
        ("run", DataType::UInt32),
        ("time_ms", DataType::Float64),
        ("gap", DataType::Float64),
    ];
    let schema: Schema = types
        .into_iter()
        .map(|(name, kind)| (name.into(), kind))
        .collect();
    let writer =
        ParquetWriter::new(File::create(&path).map_err(writing(&path))?).set_parallel(false);
    let writer = writer
        .with_compression(ParquetCompression::Snappy)
        .with_statistics(StatisticsOptions::empty());
    let mut writer = writer.batched(&schema).map_err(writing(&path))?;
    let mut flush = |rows: &mut Vec<(u32, u32, f64, f64)>| {
        interrupt::check()?;
        let (cells, runs, times, gaps): (Vec<_>, Vec<_>, Vec<_>, Vec<_>) =
            rows.iter().copied().collect();
        let columns = vec![
            Column::new("cell".into(), cells),
            Column::new("run".into(), runs),
            Column::new("time_ms".into(), times),
            Column::new("gap".into(), gaps),
        ];
        DataFrame::new(std::mem::take(rows).len(), columns)
            .and_then(|frame| writer.write_batch(&frame))
            .map_err(writing(&path))
    };
    let mut rows = Vec::new();
    for (cell, setup) in study.ran().map(|(cell, summary)| (cell, &summary.setup)) {
        for run in 0..setup.runs {
            let Ok(record) = (study.outcomes)(cell, setup, run as u64)? else {
                continue;
            };
            let gap = |sample: usize| record.gaps[sample.min(record.gaps.len() - 1)];
            rows.extend((0..=setup.samples).map(|sample| {
                (
                    cell as u32,
                    run as u32,
                    setup.sample_time(sample),
                    gap(sample),
                )
            }));
            if rows.len() >= GROUP_ROWS {
                flush(&mut rows)?;
            }
        }
    }
    flush(&mut rows)?;
    writer.finish().map(drop).map_err(writing(&path))
}
