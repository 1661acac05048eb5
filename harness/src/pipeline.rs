//! From a plan to its statistics. Only this file decides what is simulated, and in which order.
//!
//! First each tuned cell tries its candidates on runs of their own. Then the winners play the
//! reported runs. Last, those runs are read back from the store and summarised.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use crate::error::Result;
use crate::plan::{Plan, Setup};
use crate::simulate::close_ups;
use crate::store::Store;
use crate::summarise::{Known, Origin, Outcomes, Race, Study, Trial, Tuning, choose, diagnose};
use crate::work::{Job, RunCounts, Shard, Stage, Watcher, Workers};

/// A diagnosis takes some more runs, and the warnings show only the first few cells.
const MOST_DIAGNOSED: usize = 3;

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
    let mut workers = Workers::new(plan, store, watcher);
    if shard.stage == Some(Stage::Tuning) {
        let trials = shard.trials(&plan.cells);
        workers.compute(trials.jobs)?;
        let tunings = tune(plan, &trials.whole_cells, &mut workers)?;
        return Ok((tunings, workers.counts));
    }
    let runs = shard.runs(&plan.cells);
    let cells: Vec<usize> = (0..plan.cells.len())
        .filter(|&cell| !runs[cell].is_empty())
        .collect();
    let tunings = tune(plan, &cells, &mut workers)?;
    let mut jobs = Vec::new();
    for cell in cells {
        let setup = &plan.cells[cell].candidates[tunings[cell].best].setup;
        jobs.extend(runs[cell].iter().map(|&run| Job { cell, setup, run }));
    }
    workers.compute(jobs)?;
    Ok((tunings, workers.counts))
}

/// Tries these cells' candidates on runs of their own. The result has an entry for every cell of
/// the plan.
pub fn tune(plan: &Plan, cells: &[usize], workers: &mut Workers) -> Result<Vec<Tuning>> {
    let mut races = BTreeMap::new();
    for &index in cells {
        let cell = &plan.cells[index];
        if cell.tuning_runs > 0 {
            races.insert(
                index,
                Race::new(cell.candidates.len(), cell.tuning_runs, cell.race),
            );
        }
    }
    // All open races advance together, which keeps every thread busy.
    let mut open: Vec<usize> = races.keys().copied().collect();
    while !open.is_empty() {
        let mut heats = Vec::new();
        for &cell in &open {
            heats.extend(heats_of(plan, cell, &races[&cell], workers.store));
        }
        let results = try_out(&heats, workers)?;
        for (heat, known) in heats.iter().zip(results) {
            races
                .entry(heat.cell)
                .and_modify(|race| race.learn(heat.trial, known));
        }
        open = heats.iter().map(|heat| heat.cell).collect();
        open.dedup();
    }
    choose(&plan.cells, &races)
}

/// A trial that a cell's race asks for, with the run that answers it.
struct Heat {
    cell: usize,
    trial: Trial,
    setup: Arc<Setup>,
    run: u64,
}

/// What a cell's race needs next.
fn heats_of(plan: &Plan, cell: usize, race: &Race, store: &Store) -> Vec<Heat> {
    // Each candidate's setup that gives up early is made once.
    let mut hurried = BTreeMap::new();
    let mut heats = Vec::new();
    for trial in race.next() {
        let whole = &plan.cells[cell].candidates[trial.candidate].setup;
        let run = plan.cells[cell].tuning_range().start + trial.run as u64;
        // A whole run that is stored already also tells what a shorter one would.
        let setup = match trial.give_up {
            Some(time) if !store.has(whole, run) => hurried
                .entry(trial.candidate)
                .or_insert_with(|| Arc::new(whole.giving_up_after(time))),
            _ => whole,
        };
        heats.push(Heat {
            cell,
            trial,
            setup: setup.clone(),
            run,
        });
    }
    heats
}

fn try_out(heats: &[Heat], workers: &mut Workers) -> Result<Vec<Known>> {
    let jobs = heats.iter().map(|heat| Job {
        cell: heat.cell,
        setup: &heat.setup,
        run: heat.run,
    });
    workers.compute(jobs.collect())?;
    let store = workers.store;
    heats
        .par_iter()
        .map(|heat| {
            let outcome = store.get(&heat.setup, heat.run)?;
            Ok(Known::of(&heat.setup, &outcome, heat.trial.give_up))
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
    // A run on real processes cannot be played again.
    if origin == Origin::Simulated {
        let failing = study
            .ran()
            .filter(|(_, cell)| cell.runs.has_symptoms())
            .take(MOST_DIAGNOSED);
        study.diagnoses = failing
            .filter_map(|(index, _)| Some((index, diagnose(&study, index)?)))
            .collect();
    }
    Ok(study)
}
