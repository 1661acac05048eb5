//! Cells that come out with the same settings, and so are the same runs.
//!
//! That is refused if an override made them so, because their labels would then claim a difference
//! that is not there. If the user wrote the same settings twice, it gets one warning.

use std::collections::HashMap;

use asynag_algorithms::settings::Problem;

use super::labels::{self, Naming};
use super::{Cell, grid};
use crate::spec::Axis;

pub fn check(
    axes: &[Axis],
    cells: &[Cell],
    namings: &[Vec<Naming>],
    warnings: &mut Vec<String>,
) -> Result<(), Problem> {
    let mut first_with = HashMap::new();
    let mut has_warned = false;
    for cell in cells.iter().filter(|cell| cell.skipped.is_none()) {
        let settings: Vec<&str> = cell
            .candidates
            .iter()
            .map(|one| &*one.setup.resolved)
            .collect();
        let twin: &Cell = first_with
            .entry((settings, cell.tuning_runs))
            .or_insert(cell);
        for (k, axis) in axes.iter().enumerate() {
            if twin.position[k] == cell.position[k] {
                continue;
            }
            let same = format!(
                "the cells ({}) and ({}) are the same runs",
                grid::as_written(axes, &twin.position),
                grid::as_written(axes, &cell.position)
            );
            let values = [twin.position[k], cell.position[k]];
            for value in values {
                if let Some(path) = &namings[k][value].overridden_at {
                    return Err(labels::overridden(axis, &axis.values[value], path, &same));
                }
            }
            // An axis that sets nothing is one that a driver added on purpose.
            let sets_something = values
                .iter()
                .any(|&value| !axis.values[value].settings.is_empty());
            if sets_something && !has_warned {
                warnings.push(format!(
                    "{}: {same}, as their settings are equal",
                    axis.place
                ));
                has_warned = true;
            }
        }
    }
    Ok(())
}
