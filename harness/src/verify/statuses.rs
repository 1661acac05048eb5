//! Checks the statuses of runs that magnify rounding.
//!
//! Such a run shares no digit with its recomputation, and may even end in another way. But if it
//! really did, then some run from a nudged start will end in that way too.

use rayon::prelude::*;

use super::rows::{self, StatedRun};
use super::{Pair, Verification};
use crate::error::Result;
use crate::folder::as_it_ran::mismatch;
use crate::folder::{CellEntry, Manifest};
use crate::plan::Setup;
use crate::simulate::outcome_of;
use crate::summarise::RunSummary;

/// A status that one start in twenty leads to is then overlooked less than once in a hundred times.
const NUDGES: u32 = 100;

pub fn check(pair: Pair, found: &mut Verification) -> Result<()> {
    if pair.rounding.sensitive.is_empty() {
        return Ok(());
    }
    let stored = pair.stored.manifest;
    let fresh = &pair.fresh.manifest;
    let old_runs = rows::runs_in(pair.stored.folder, stored.axes()).unwrap_or_default();
    let new_runs = rows::runs_in(&pair.fresh.tables(), fresh.axes()).unwrap_or_default();
    for entry in stored
        .cells
        .iter()
        .filter(|entry| pair.rounding.is_sensitive(entry.cell))
    {
        let old = runs_of(entry.cell, stored, &old_runs);
        let new = runs_of(entry.cell, fresh, &new_runs);
        let Some(setup) = setup_of(pair, entry) else {
            continue;
        };
        for (run, (old, new)) in (0..).zip(old.iter().zip(new)) {
            if old.status != new.status && !can_end_as(&old.status, setup, run)? {
                found.differences.push(format!(
                    "runs.csv: run {run} of cell {} ({}) has the status `{}`, but none of {NUDGES} \
                     recomputations from starts a rounding error apart ends so",
                    entry.cell,
                    pair.plan.name(entry.cell),
                    old.status
                ));
                break;
            }
        }
    }
    Ok(())
}

/// One cell's share of all `runs`. It is empty if those do not fit the manifest.
fn runs_of<'a>(cell: usize, manifest: &Manifest, runs: &'a [StatedRun]) -> &'a [StatedRun] {
    let position = manifest.cells.iter().position(|entry| entry.cell == cell);
    let cells = rows::by_cell(runs, manifest.cells.iter().map(|entry| entry.runs));
    cells
        .zip(position)
        .map_or(&[], |(cells, position)| cells[position])
}

/// The candidate that has the stored settings.
fn setup_of<'a>(pair: Pair<'a>, entry: &CellEntry) -> Option<&'a Setup> {
    let stated = pair.stored.manifest.settings(entry);
    let mut setups = pair
        .plan
        .cells
        .get(entry.cell)?
        .candidates
        .iter()
        .map(|one| &*one.setup);
    setups.find(|setup| mismatch(&stated, &setup.resolved()).is_none())
}

fn can_end_as(status: &str, setup: &Setup, run: u64) -> Result<bool> {
    let ends_so = |nudges: u32| -> Result<bool> {
        let nudged = setup.nudged(nudges);
        let outcome = outcome_of(&nudged, run)?;
        Ok(RunSummary::of(&nudged, &outcome).status.name() == status)
    };
    let tries = (0..NUDGES).into_par_iter().map(ends_so);
    tries
        .find_any(|ends_so| !matches!(ends_so, Ok(false)))
        .unwrap_or(Ok(false))
}
