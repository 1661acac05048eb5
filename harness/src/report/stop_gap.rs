//! What `stop.gap` leaves unknown.
//!
//! It ends a run as soon as the gap is small. A run that would have blown up afterwards then counts
//! as reached. So wherever such runs are shown, we speak only of first reaching the target.

use crate::summarise::{CellSummary, Study};

/// A note names this many cells, and counts the rest.
const CELLS_NAMED: usize = 6;

pub fn applies_to(cell: &CellSummary) -> bool {
    cell.setup.stop.gap.is_some()
}

pub fn applies_in(study: &Study) -> bool {
    study.ran().any(|(_, cell)| applies_to(cell))
}

/// Whether the runs that were stopped might have failed later, as others of their cell did.
fn may_hide_failures(cell: &CellSummary) -> bool {
    cell.runs.stopped_at_gap() > 0 && cell.runs.unsteady() > 0
}

pub fn warning(cell: &CellSummary) -> Option<String> {
    may_hide_failures(cell).then(|| {
        format!(
            "`stop.gap` ended {} of {} runs, but {} diverged, stalled or left the target again. \
             The stopped runs might have done so later; remove `stop.gap` to see",
            cell.runs.stopped_at_gap(),
            cell.runs.len(),
            cell.runs.unsteady()
        )
    })
}

/// Sentences for a table or a claim about these cells. `None` if none of them has a `stop.gap`.
pub fn note(study: &Study, cells: impl IntoIterator<Item = usize>) -> Option<String> {
    let stopped: Vec<(usize, &CellSummary)> = cells
        .into_iter()
        .filter_map(|index| Some((index, study.cells[index].as_ref()?)))
        .filter(|(_, cell)| applies_to(cell))
        .collect();
    if stopped.is_empty() {
        return None;
    }
    let mut note = String::from(
        "Under stop.gap, this is about first reaching the target: a run is not followed once its \
         gap is that small.",
    );
    let doubtful = stopped.iter().filter(|(_, cell)| may_hide_failures(cell));
    let mut names: Vec<String> = doubtful.map(|(index, _)| study.plan.name(*index)).collect();
    if names.len() > CELLS_NAMED {
        let more = names.len() - CELLS_NAMED;
        names.truncate(CELLS_NAMED);
        names.push(format!("{more} more cells"));
    }
    if !names.is_empty() {
        note += &format!(
            " That may hide later failures where some runs diverged, stalled or left the target again: {}.",
            super::escape::plain(&names.join("; "))
        );
    }
    Some(note)
}
