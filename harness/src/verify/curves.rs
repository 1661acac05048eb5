//! Compares a `curves.parquet` whose bytes are not the recomputed ones.

use std::path::Path;

use polars::prelude::{DataFrame, DataType};

use super::{Pair, Verification};
use crate::error::{Error, Result};
use crate::folder::parquet::{self, PARQUET};
use crate::panics::isolate;

/// One run's gap at one time. The numbers are held as their bits.
#[derive(PartialEq)]
struct Sample {
    cell: u64,
    run: u64,
    time: u64,
    gap: u64,
}

pub fn compare(pair: Pair, found: &mut Verification) {
    let fault = match isolate(|| first_difference(pair)) {
        Ok(Ok(Some(Sample {
            cell, run, time, ..
        }))) => format!(
            "run {run} of cell {cell} differs from the recomputed one at {} ms",
            f64::from_bits(time)
        ),
        Ok(Ok(None)) if pair.is_exact() => "it has the recomputed numbers, but other bytes".into(),
        Ok(Ok(None)) => return found.unconfirmed.push(what_is_left(pair)),
        Ok(Err(error)) => error.to_string(),
        Err(_) => "it cannot be read".into(),
    };
    found.differences.push(format!("{PARQUET}: {fault}"));
}

fn what_is_left(pair: Pair) -> String {
    let cells = pair.stored.manifest.cells.iter().map(|entry| entry.cell);
    let left: Vec<String> = cells
        .filter(|&cell| !has_same_bits(pair, cell))
        .map(|cell| cell.to_string())
        .collect();
    if left.is_empty() {
        format!("{PARQUET}: its bytes, though all its numbers match")
    } else {
        format!("{PARQUET}: the rows of the cells {}", left.join(", "))
    }
}

/// Whether a cell's runs were recomputed, and should have the same bits.
fn has_same_bits(pair: Pair, cell: usize) -> bool {
    pair.extent.has_cell(cell) && !pair.rounding.has_cell(cell)
}

/// The first sample that one file has, and the other has not.
fn first_difference(pair: Pair) -> Result<Option<Sample>> {
    let mut stored = samples(pair, pair.stored.folder)?.into_iter();
    let mut fresh = samples(pair, &pair.fresh.tables())?.into_iter();
    loop {
        match (stored.next(), fresh.next()) {
            (None, None) => return Ok(None),
            (old, new) if old != new => return Ok(new.or(old)),
            _ => {}
        }
    }
}

/// The samples of the cells that should have the same bits.
fn samples(pair: Pair, folder: &Path) -> Result<Vec<Sample>> {
    // The frame, its columns as floats, and the samples.
    const BYTES_PER_ROW: f64 = 96.0;
    let check_room = |rows: usize| {
        crate::system::memory::check_room(BYTES_PER_ROW * rows as f64)
            .map_err(|why| Error::Failed(format!("its bytes differ, and comparing its rows {why}")))
    };
    let frame = parquet::read(folder, check_room)?;
    let cells = numbers(&frame, "cell")?;
    let runs = numbers(&frame, "run")?;
    let times = numbers(&frame, "time_ms")?;
    let gaps = numbers(&frame, "gap")?;
    let rows = (0..frame.height()).filter(|&row| has_same_bits(pair, cells[row] as usize));
    let samples = rows.map(|row| Sample {
        cell: cells[row] as u64,
        run: runs[row] as u64,
        time: times[row].to_bits(),
        gap: gaps[row].to_bits(),
    });
    Ok(samples.collect())
}

fn numbers(frame: &DataFrame, name: &str) -> Result<Vec<f64>> {
    let column = frame.column(name)?.cast(&DataType::Float64)?;
    Ok(column
        .f64()?
        .iter()
        .map(|number| number.unwrap_or(f64::NAN))
        .collect())
}
