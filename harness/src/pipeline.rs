//! From a plan to its statistics. Only this file decides what is simulated, and in which order.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use crate::error::Result;
use crate::plan::{Plan, Setup};
use crate::simulate::{close_ups, why_undefined};
use crate::store::Store;
use crate::summarise::{CellSummary, Known, Origin, Outcomes, Race, Study, Trial, Tuning, choose};
use crate::work::{Job, RunCounts, Shard, Stage, Watcher, Workers};

/// The whole pipeline.
pub fn run(plan: &Arc<Plan>, store: Store, watcher: &dyn Watcher) -> Result<(Study, RunCounts)> {
    let (tunings, counts) = simulate(plan, Shard::WHOLE, &store, watcher)?;
    let outcomes = Box::new(move |_, setup: &Setup, run| store.get(setup, run));
    Ok((
        summarise(plan, tunings, outcomes, Origin::Simulated)?,
        counts,
    ))
}

/// Puts a share of the reported runs in the store, after tuning the cells that they belong to.
pub fn simulate(
    plan: &Plan,
    shard: Shard,
    store: &Store,
    watcher: &dyn Watcher,
) -> Result<(Vec<Tuning>, RunCounts)> {
    let (runs, mut workers) = (shard.runs(&plan.cells), Workers::new(plan, store, watcher));
    if shard.stage == Some(Stage::Tuning) {
        let (whole_cells, jobs) = shard.trials(&plan.cells);
        workers.compute(jobs)?;
        return Ok((tune(plan, &whole_cells, &mut workers)?, workers.counts));
    }
    let cells: Vec<usize> = (0..plan.cells.len())
        .filter(|&cell| !runs[cell].is_empty())
        .collect();
    let tunings = tune(plan, &cells, &mut workers)?;
    let reported = |&cell: &usize| {
        let setup = &plan.cells[cell].candidates[tunings[cell].best].setup;
        runs[cell].iter().map(move |&run| Job { cell, setup, run })
    };
    workers.compute(cells.iter().flat_map(reported).collect())?;
    Ok((tunings, workers.counts))
}

/// Tries these cells' candidates on runs of their own. The result has an entry for every cell of
/// the plan.
pub fn tune(plan: &Plan, cells: &[usize], workers: &mut Workers) -> Result<Vec<Tuning>> {
    let tuned = cells
        .iter()
        .map(|&index| (index, &plan.cells[index]))
        .filter(|(_, cell)| cell.tuning_runs > 0);
    let mut races: Vec<_> = tuned
        .map(|(index, cell)| {
            (
                index,
                Race::new(cell.candidates.len(), cell.tuning_runs, cell.race),
            )
        })
        .collect();
    let mut open: Vec<usize> = (0..races.len()).collect();
    while !open.is_empty() {
        let wanted = |&race: &usize| {
            races[race]
                .1
                .next()
                .into_iter()
                .map(move |trial| (race, trial))
        };
        let (owners, trials): (Vec<usize>, Vec<Trial>) = open.iter().flat_map(wanted).unzip();
        let known = try_out(
            plan,
            owners
                .iter()
                .map(|&race| races[race].0)
                .zip(trials.iter().copied())
                .collect(),
            workers,
        )?;
        owners
            .iter()
            .zip(trials)
            .zip(known)
            .for_each(|((&race, trial), known)| races[race].1.learn(trial, known));
        open = owners;
        open.dedup();
    }
    choose(plan.cells.len(), &races)
}

/// Does each cell's trial. A whole run that is stored already also tells what a shorter one would.
fn try_out(plan: &Plan, trials: Vec<(usize, Trial)>, workers: &mut Workers) -> Result<Vec<Known>> {
    let (store, mut hurried) = (workers.store, BTreeMap::new());
    let setup_for = |&(cell, trial): &(usize, Trial)| {
        let (whole, run) = (
            &plan.cells[cell].candidates[trial.candidate].setup,
            plan.cells[cell].tuning_range().start + trial.run as u64,
        );
        let give_up = trial.give_up.filter(|_| !store.has(whole, run));
        (
            give_up
                .map_or(whole, |time| {
                    hurried
                        .entry((cell, trial.candidate))
                        .or_insert_with(|| Arc::new(whole.giving_up_after(time)))
                })
                .clone(),
            run,
        )
    };
    let setups: Vec<(Arc<Setup>, u64)> = trials.iter().map(setup_for).collect();
    workers.compute(
        trials
            .iter()
            .zip(&setups)
            .map(|(&(cell, _), (setup, run))| Job {
                cell,
                setup,
                run: *run,
            })
            .collect(),
    )?;
    trials
        .par_iter()
        .zip(&setups)
        .map(|((_, trial), (setup, run))| {
            Ok(Known::of(setup, &store.get(setup, *run)?, trial.give_up))
        })
        .collect()
}

/// The statistics of finished runs, with the single runs that figures look into.
pub fn summarise(
    plan: &Arc<Plan>,
    tunings: Vec<Tuning>,
    outcomes: Box<Outcomes>,
    origin: Origin,
) -> Result<Study> {
    let close_ups = close_ups(plan, |cell| {
        Some(&plan.cells[cell].candidates.get(tunings[cell].best)?.setup)
    });
    let mut study = Study::gather(plan.clone(), tunings, outcomes, close_ups, origin)?;
    let undefined = |(index, cell): (usize, &CellSummary)| {
        let run = cell
            .runs
            .floats("final_gap")
            .position(|gap| gap == Some(f64::INFINITY))?;
        Some((index, why_undefined(&cell.setup, run as u64)?))
    };
    study.undefined = study
        .ran()
        .filter(|_| origin == Origin::Simulated)
        .filter_map(undefined)
        .take(4)
        .collect();
    Ok(study)
}
