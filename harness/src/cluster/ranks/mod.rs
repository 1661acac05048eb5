//! One player for each MPI rank, running the same variant code as the simulator.
//!
//! Ranks log their updates. Rank 0 orders the logs, recomputes every action from that schedule, and
//! measures it with the simulator's own code.

mod clock;
mod journal;
mod player;
mod post;

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use mpi::topology::SimpleCommunicator;
use mpi::traits::*;

use super::{Measured, MpiOptions};
use crate::Experiment;
use crate::error::{Error, Result, tell, warn, writing};
use crate::panics::isolate;
use crate::plan::{Plan, Setup};
use crate::schedule::{Recorded, Replayer};
use crate::simulate::{Record, panic_error, play_alone, simulate_one};
use journal::Journal;

/// Runs every cell of the experiment that `load` gives. Every rank calls this, and rank 0 gets the
/// result.
pub fn run_ranks(
    load: impl FnOnce() -> Result<Experiment>,
    options: &MpiOptions,
) -> Result<Option<Measured>> {
    let universe =
        mpi::initialize().ok_or_else(|| Error::Failed("MPI was started already".into()))?;
    let world = universe.world();
    let experiment = agree(
        &world,
        load().and_then(|loaded| check(&loaded.plan, &world, options).map(|()| loaded)),
    )?;
    let plan = &experiment.plan;
    if world.rank() == 0 {
        plan.warnings.iter().for_each(warn);
    }
    let mut records = vec![Vec::new(); plan.cells.len()];
    let mut trace = options.trace.as_deref();
    for (index, cell) in plan.cells.iter().enumerate() {
        let Some(setup) = cell.candidates.first().map(|only| &*only.setup) else {
            continue;
        };
        for run in 0..setup.runs as u64 {
            // With --compare, the last axis is `driver`, and its second value is the simulator.
            let is_simulated = options.compare && cell.position.last() == Some(&1);
            let record = if is_simulated {
                (world.rank() == 0)
                    .then(|| simulate_one(setup, run))
                    .transpose()
            } else {
                measure(&world, setup, run, options, trace.take())
            };
            match record {
                Ok(record) => records[index].extend(record),
                // The other ranks would wait for this one for ever.
                Err(error) => {
                    tell(format_args!("error: rank {}: {error}", world.rank()));
                    world.abort(error.exit_code().into())
                }
            }
        }
    }
    post::barrier(&world);
    Ok((world.rank() == 0).then_some(Measured {
        experiment,
        records,
    }))
}

/// All ranks go on, or all stop and the first with an error tells it.
fn agree(world: &SimpleCommunicator, own: Result<Experiment>) -> Result<Experiment> {
    let mut codes = vec![0_u8; world.size() as usize];
    world.all_gather_into(
        &own.as_ref().err().map_or(0, Error::exit_code),
        &mut codes[..],
    );
    let Some(first) = codes.iter().position(|&code| code != 0) else {
        return own;
    };
    if first == world.rank() as usize
        && let Err(error) = own
    {
        tell(format_args!("error: {error}"));
    }
    // mpirun kills the rest as soon as one exits, so the message must be out by then.
    post::barrier(world);
    Err(Error::Silent(codes[first]))
}

/// Refuses a wrong number of ranks, and a `--trace` that would overwrite some other file.
fn check(plan: &Plan, world: &SimpleCommunicator, options: &MpiOptions) -> Result<()> {
    let mut sizes: Vec<usize> = plan.setups().map(|setup| setup.graph.players()).collect();
    sizes.dedup();
    match sizes[..] {
        [players] if players == world.size() as usize => {}
        [players] => {
            let counts = format!(
                "the experiment has {players} players, but the number of ranks is {}",
                world.size()
            );
            return Err(Error::input(format!(
                "{counts}; start it with `mpirun -n {players}`"
            )));
        }
        _ => {
            return Err(Error::input(
                "the cells differ in their number of players, but ranks are fixed; choose one \
                 with --set game.players=N",
            ));
        }
    }
    if world.rank() == 0
        && let Some(path) = &options.trace
        && File::open(path).is_ok_and(|file| !is_trace(file))
    {
        return Err(Error::input(format!(
            "{} exists and is not a trace, so it will not be overwritten; choose another --trace",
            path.display()
        )));
    }
    Ok(())
}

/// An empty file counts as a trace, as nothing in it can be lost.
fn is_trace(file: File) -> bool {
    BufReader::new(file)
        .fill_buf()
        .is_ok_and(|start| start.is_empty() || start.starts_with(b"{\"event\":\"start\""))
}

/// Writes the trace beside `path` first, so that a file of that name is always whole.
fn save_trace(journal: &Journal, setup: &Setup, run: u64, path: &Path) -> Result<()> {
    let folder = path
        .parent()
        .filter(|folder| *folder != Path::new(""))
        .unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder).map_err(writing(folder))?;
    let file = tempfile::Builder::new()
        .make_in(folder, |path| File::create_new(path))
        .map_err(writing(path))?;
    journal
        .write_trace(file.as_file(), setup, run)
        .map_err(writing(path))?;
    file.persist(path).map_err(writing(path))?;
    Ok(())
}

/// One run on all ranks. Rank 0 gets its record.
fn measure(
    world: &SimpleCommunicator,
    setup: &Setup,
    run: u64,
    options: &MpiOptions,
    trace: Option<&Path>,
) -> Result<Option<Record>> {
    let own = isolate(|| player::play(world, setup, run, options))
        .map_err(|panic| panic_error(setup, run, &panic))?;
    let Some(journal) = Journal::gather(world, &own)? else {
        return Ok(None);
    };
    journal.check(setup, run)?;
    if let Some(path) = trace {
        save_trace(&journal, setup, run, path)?;
    }
    let weights = journal
        .weight
        .map(|weight| format!("; once drained, the weights sum to {weight:.9}"))
        .unwrap_or_default();
    tell(format_args!(
        "run {run}: {} updates, all recomputed bit for bit{weights}",
        journal.updates.len()
    ));
    let mut schedule = Recorded {
        replayer: Replayer::new(&setup.graph),
        updates: &journal.schedule(),
    };
    play_alone(setup, run, &mut schedule).map(Some)
}
