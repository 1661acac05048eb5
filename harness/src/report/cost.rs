//! What a cell needs to reach its target, in words.

use super::digits::bounded;
use crate::spec::Unit;
use crate::summarise::CellSummary;

/// The median time or bits to the target, in words.
pub fn median_cost(cell: &CellSummary, unit: Unit) -> String {
    let by_first_sample =
        unit != Unit::Gap && cell.runs.times().bounds(0.5).most == cell.setup.sample_ms(1);
    let cost = cell.runs.by(unit.measure()).times().bounds(0.5);
    bounded(cost, by_first_sample, unit)
}
