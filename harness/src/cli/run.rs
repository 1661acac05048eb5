//! `run` and `mpi`: from experiment files to published results.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use asynag_algorithms::Registry;

use super::args::Folders;
use crate::cluster::{self, Measured, MpiOptions};
use crate::error::{Error, Result, print, tell, warn};
use crate::plan::Setup;
use crate::store::Store;
use crate::summarise::{Origin, Tuning};
use crate::system::interrupt;
use crate::work::Footprint;
use crate::work::{RunCounts, Shard, Terminal, rehearse, why_unstorable};
use crate::{Experiment, Results, pipeline};

fn check_destination(experiment: &Experiment, folders: &Folders, origin: Origin) -> Result<()> {
    Ok(experiment
        .destination(&folders.out, &folders.figures)
        .check(&experiment.plan, experiment.source.as_deref(), origin)?)
}

/// Validates an experiment and the place where its results would go. Nothing is written.
pub fn prepare(
    file: &Path,
    overrides: &[&str],
    folders: &Folders,
    registry: &Registry,
) -> Result<Experiment> {
    let experiment = Experiment::load(file, overrides, registry)?;
    check_destination(&experiment, folders, Origin::Simulated)?;
    experiment.plan.files.understood.iter().for_each(tell);
    experiment.warnings().iter().for_each(warn);
    Ok(experiment)
}

/// Refuses to share out runs that cannot be stored, as shards meet only in the store.
pub fn check_storable(experiment: &Experiment) -> Result<()> {
    rehearse(&experiment.plan)?;
    check_still_storable(experiment)
}

/// The same, from what the runs so far have shown.
fn check_still_storable(experiment: &Experiment) -> Result<()> {
    match why_unstorable(&experiment.plan) {
        Some(why) => Err(Error::input(format!(
            "the work cannot be shared out: {why}. Change that, or run it in one piece"
        ))),
        None => Ok(()),
    }
}

/// Refuses experiments that would write to the same files.
fn check_stems(files: &[PathBuf], experiments: &[Experiment]) -> Result<()> {
    let mut owners = HashMap::new();
    for (index, Experiment { plan, .. }) in experiments.iter().enumerate() {
        // Some file systems ignore letter case.
        for stem in plan
            .layouts
            .iter()
            .map(|layout| &layout.file)
            .chain([&plan.experiment.name])
        {
            if let Some(other) = owners.insert(stem.to_lowercase(), index)
                && other != index
            {
                let first = files[other].display();
                let second = files[index].display();
                return Err(Error::input(format!(
                    "{first} and {second} would both write files with the stem `{stem}`; rename \
                     one of them"
                )));
            }
        }
    }
    Ok(())
}

/// Saves the results, and returns the summary for the terminal.
fn publish(
    experiment: &Experiment,
    results: &Results,
    Folders { out, figures }: &Folders,
) -> Result<String> {
    results.save(out, figures)?;
    for warning in results.warnings() {
        warn(format_args!("{}: {warning}", experiment.name()));
    }
    let mut written = out.join(experiment.name()).display().to_string();
    for layout in &experiment.plan.layouts {
        written += &format!(", {}.{{svg,png,pdf}}", figures.join(&layout.file).display());
    }
    Ok(format!("{results}\n  wrote {written}"))
}

pub fn run(
    files: &[PathBuf],
    overrides: &[&str],
    folders: &Folders,
    shard: Option<Shard>,
    registry: &Registry,
) -> Result<()> {
    // Every experiment is checked before any is run, so that bad input leaves nothing half done.
    let experiments = files
        .iter()
        .map(|file| prepare(file, overrides, folders, registry))
        .collect::<Result<Vec<_>>>()?;
    check_stems(files, &experiments)?;
    for Experiment { plan, .. } in &experiments {
        Footprint::of(plan).runs_at_once(plan)?;
    }
    interrupt::watch();
    let mut panics = 0;
    let mut summaries = Vec::new();
    for experiment in experiments {
        let name = experiment.name();
        let started = Instant::now();
        let RunCounts {
            simulated,
            cached,
            panicked,
        } = match shard {
            Some(shard) => {
                check_storable(&experiment)?;
                let store = Store::open(&folders.out.join(name))?;
                let (_, counts) =
                    pipeline::simulate(&experiment.plan, shard, &store, &Terminal::new(name))?;
                // Some code shows only in a whole run that it cannot be stored.
                check_still_storable(&experiment)?;
                counts
            }
            None => {
                let results = experiment.run_with_store(&folders.out)?;
                summaries.push(publish(&experiment, &results, folders)?);
                results.counts()
            }
        };
        panics += panicked;
        tell(format_args!(
            "{name}: {simulated} runs simulated, {cached} from the store, in {:.1} s",
            started.elapsed().as_secs_f64()
        ));
    }
    let printed = if summaries.is_empty() {
        Ok(())
    } else {
        print(format_args!("\n{}", summaries.join("\n\n")))
    };
    match panics {
        0 => printed,
        _ => Err(Error::Failed(format!(
            "{panics} runs panicked. They are not stored, and the tables count them apart; all \
             other runs are whole"
        ))),
    }
}

pub fn mpi(
    file: &Path,
    overrides: &[&str],
    folders: &Folders,
    options: &MpiOptions,
    registry: &Registry,
) -> Result<()> {
    let started = Instant::now();
    let load = || {
        let experiment = cluster::load_for_ranks(file, overrides, options, registry)?;
        check_destination(&experiment, folders, Origin::WallClock).map(|()| experiment)
    };
    let Some(Measured {
        experiment,
        records,
    }) = cluster::run_ranks(load, options)?
    else {
        return Ok(());
    };
    let tunings = vec![Tuning::default(); records.len()];
    let outcomes = Box::new(move |cell: usize, _: &Setup, run: u64| {
        Ok(Ok(records[cell][run as usize].clone()))
    });
    let study = pipeline::summarise(&experiment.plan, tunings, outcomes, Origin::WallClock)?;
    let results = Results::new(&experiment, study, RunCounts::default(), started)?;
    print(publish(&experiment, &results, folders)?)
}
