//! The axes of some results: the label that each cell has on each, and the number behind a label.

use std::collections::{BTreeMap, BTreeSet};

use asynag_algorithms::settings::{Json, same_name};
use polars::prelude::{Column, DataFrame, DataType, PolarsResult};

/// For each axis of numbers, by its column's name, the number behind each label.
pub type NumericAxes = BTreeMap<String, BTreeMap<String, f64>>;

/// The labels of each cell that ran, by the cell's number.
pub type CellLabels = BTreeMap<usize, Vec<String>>;

/// The number of axes.
pub fn count(cells: &CellLabels) -> usize {
    cells.values().next().map_or(0, Vec::len)
}

/// The columns of labels, with which a summary begins.
fn label_columns<'a>(summary: &'a DataFrame, cells: &CellLabels) -> &'a [Column] {
    summary.columns().get(..count(cells)).unwrap_or_default()
}

/// Puts each cell's labels before its `gaps`, as in the other tables.
pub fn with_labels(
    gaps: &DataFrame,
    summary: &DataFrame,
    cells: &CellLabels,
) -> PolarsResult<DataFrame> {
    let cell_of_row = gaps.column("cell")?.u32()?;
    let mut columns = Vec::new();
    for (axis, heading) in label_columns(summary, cells).iter().enumerate() {
        let label_of = |cell: Option<u32>| Some(cells.get(&(cell? as usize))?.get(axis)?.as_str());
        let labels: Vec<Option<&str>> = cell_of_row.iter().map(label_of).collect();
        columns.push(Column::new(heading.name().clone(), labels));
    }
    for name in ["cell", "run"] {
        columns.push(gaps.column(name)?.cast(&DataType::UInt64)?);
    }
    for name in ["time_ms", "gap"] {
        columns.push(gaps.column(name)?.clone());
    }
    DataFrame::new(gaps.height(), columns)
}

/// The number at a dotted path of some settings. A column's name may be in another letter case.
fn number_at(settings: &Json, path: &str) -> Option<f64> {
    let mut value = settings;
    for key in path.split('.') {
        let map = value.as_object()?;
        let alike = map.iter().find(|(name, _)| same_name(name, key));
        value = map.get(key).or(alike.map(|(_, inner)| inner))?;
    }
    value.as_f64()
}

/// A label's number is what its cells' settings have, so `2 s` is 2000. Failing that, as for a
/// cell that was skipped, it is the label itself.
pub fn numeric(
    summary: &DataFrame,
    cells: &CellLabels,
    settings_of: impl Fn(usize) -> Json,
) -> NumericAxes {
    let mut axes = NumericAxes::new();
    for (axis, column) in label_columns(summary, cells).iter().enumerate() {
        let Ok(labels) = column.str() else { continue };
        let mut cell_with = BTreeMap::new();
        for (&cell, labels) in cells {
            cell_with.extend(labels.get(axis).map(|label| (label.as_str(), cell)));
        }
        let number_of = |label: &str| {
            let resolved = cell_with
                .get(label)
                .and_then(|&cell| number_at(&settings_of(cell), column.name()));
            Some((label.to_string(), resolved.or(label.parse().ok())?))
        };
        let distinct: BTreeSet<&str> = labels.iter().flatten().collect();
        if let Some(numbers) = distinct.into_iter().map(number_of).collect() {
            axes.insert(column.name().to_string(), numbers);
        }
    }
    axes
}
