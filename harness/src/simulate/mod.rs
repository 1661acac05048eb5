//! Lets variants play a schedule, and measures how close they come.
//!
//! A run is sampled at evenly spaced times. [`play`] feeds the updates between two samples to every
//! setup that shares the schedule, and a [`Record`] keeps what the samples showed.

mod close_up;
mod gauge;
mod probes;
mod record;
mod replay;
mod room;
mod run;
mod settling;
mod stepper;
mod trace;
mod traffic;
mod undefined;
mod watch;

pub use close_up::{
    Bar, CloseUps, Events, Path, Paths, TIMELINE_PLAYERS, TIMELINE_WINDOW, close_ups,
};
pub use record::Record;
#[cfg(feature = "mpi")]
pub use replay::Replay;
pub use replay::{replay, replay_file};
pub use stepper::{Tracker, Update, step_through};
pub use trace::write_trace;
#[cfg(feature = "mpi")]
pub use trace::{TraceWriter, UpdateLine};
pub use traffic::Traffic;
pub use undefined::{BLOWN_UP, Culprit, Undefined, why_undefined};
pub use watch::{COLLAPSED, Moment, Seen, watch};

use asynag_algorithms::driver::in_host;
use asynag_algorithms::settings::Json;

use crate::error::{Error, Result};
use crate::panics::isolate;
use crate::plan::Setup;
use crate::schedule::{self, Batch, Source};
use crate::system::interrupt;
use room::RoomWatch;
use run::Run;

/// Changes when, and only when, some seeded number does.
pub const NUMERICS_VERSION: u64 = 2;

/// Whether runs of this `game` had other last digits under an earlier numerics `version`.
pub fn rounds_differently(version: u64, game: &Json) -> bool {
    version < 2 && game["kind"] == "formula"
}

/// A run's record, or the message of the panic that ended it.
pub type Outcome = Result<Record, String>;

pub fn panic_error(setup: &Setup, run: u64, message: &str) -> Error {
    Error::Failed(format!(
        "`{}` panicked with seed {}, run {run}: {message}",
        setup.algorithm.about().name,
        setup.seed
    ))
}

/// Simulates run `run` of one setup.
pub fn simulate_one(setup: &Setup, run: u64) -> Result<Record> {
    play_alone(setup, run, &mut *schedule::draw(setup, run, false))
}

/// The same, with a panic as a value.
pub fn outcome_of(setup: &Setup, run: u64) -> Result<Outcome> {
    outcome_on(setup, run, &mut *schedule::draw(setup, run, false))
}

/// Lets one setup play `source`.
pub fn play_alone(setup: &Setup, run: u64, source: &mut dyn Source) -> Result<Record> {
    outcome_on(setup, run, source)?.map_err(|message| panic_error(setup, run, &message))
}

fn outcome_on(setup: &Setup, run: u64, source: &mut dyn Source) -> Result<Outcome> {
    let mut result = Err(String::new());
    let mut keep = |_, outcome| {
        result = outcome;
        Ok(())
    };
    in_host(&setup.plug_ins, || play(&[setup], run, source, &mut keep))?;
    Ok(result)
}

/// Lets setups that share a schedule play it side by side. Each outcome is handed over, with its
/// setup's position, as soon as it is known.
pub fn play(
    setups: &[&Setup],
    run: u64,
    source: &mut dyn Source,
    done: &mut dyn FnMut(usize, Outcome) -> Result<()>,
) -> Result<()> {
    let mut active = Vec::new();
    for (position, setup) in setups.iter().enumerate() {
        match isolate(|| Run::new(setup, run)) {
            Ok(run) => active.push(Active { position, run }),
            Err(panic) => done(position, Err(panic))?,
        }
    }
    // Setups that share a schedule have the same network and samples.
    let common = setups[0];
    let mut room = RoomWatch::new(&common.graph);
    let mut batch = Batch::default();
    let mut unfinished = Vec::new();
    for sample in 0..=common.samples {
        let time = common.sample_time(sample);
        let mut more = true;
        while more && !active.is_empty() {
            interrupt::check()?;
            more = source.fill(time, &mut batch);
            let counts = source.counts();
            room.check(
                counts.slots,
                active.iter().map(|one| one.run.message_bytes()),
                time,
            )?;
            unfinished.clear();
            unfinished.extend((0..batch.turns.len()).filter(|&k| batch.turns[k].end > time));

            let mut next = 0;
            while let Some(Active { run, .. }) = active.get_mut(next) {
                let has_ended = isolate(|| {
                    run.play(&batch, &unfinished);
                    !more && run.sample(time, counts)
                });
                if has_ended == Ok(false) {
                    next += 1;
                } else {
                    let Active { position, run } = active.remove(next);
                    done(position, has_ended.map(|_| run.finish(counts)))?;
                }
            }
        }
    }
    Ok(())
}

/// A run that has not ended, and its setup's position among those that play together.
struct Active<'a> {
    position: usize,
    run: Run<'a>,
}
