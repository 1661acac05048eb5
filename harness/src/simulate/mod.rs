//! Variants play a schedule.

mod close_up;
mod probes;
mod record;
mod replay;
mod run;
mod settling;
mod stepper;
mod trace;
mod traffic;

pub use close_up::{
    Bar, CloseUps, Path, TIMELINE_PLAYERS, TIMELINE_WINDOW, close_ups, why_undefined,
};
pub use record::Record;
#[cfg(feature = "mpi")]
pub use replay::Replay;
pub use replay::{replay, replay_file};
pub use stepper::{Update, step_through};
pub use trace::write_trace;
#[cfg(feature = "mpi")]
pub use trace::{TraceWriter, UpdateLine};

use crate::error::{Error, Result};
use crate::panics::isolate;
use crate::plan::Setup;
use crate::schedule::{self, Batch, Source};
use crate::{interrupt, memory};
use run::Run;

/// Changes when, and only when, some seeded number does.
pub const NUMERICS_VERSION: u64 = 1;

/// A run's record, or the message of the panic that ended it.
pub type Outcome = Result<Record, String>;

pub fn panic_error(setup: &Setup, run: u64, message: &str) -> Error {
    Error::Failed(format!(
        "`{}` panicked with seed {}, run {run}: {message}",
        setup.algorithm.about().name,
        setup.seed
    ))
}

/// Stops a run whose messages in flight outgrow the memory, before the system kills the process.
fn check_room(broadcasts: usize, bytes: f64, time: f64) -> Result<()> {
    // Their store grows by doubling, and is looked at each time that it has grown by a quarter.
    match (bytes > 50e6)
        .then(memory::available)
        .flatten()
        .filter(|&free| free < 0.5 * bytes)
    {
        None => Ok(()),
        Some(free) => Err(Error::Failed(format!(
            "out of memory: by {time} ms, {broadcasts} broadcasts are in flight and take {}, with \
             {} left. Shorten timing.delay or stop.time, or lower --jobs. Finished runs are \
             stored, and earlier results are whole",
            memory::size(bytes),
            memory::size(free)
        ))),
    }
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
    play(&[setup], run, source, &mut |_, outcome| {
        result = outcome;
        Ok(())
    })?;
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
    for (index, setup) in setups.iter().enumerate() {
        match isolate(|| Run::new(setup, run)) {
            Ok(run) => active.push((index, run)),
            Err(panic) => done(index, Err(panic))?,
        }
    }
    let (mut batch, mut unfinished, mut checked) =
        (Batch::default(), Vec::new(), 2 * setups[0].graph.players());
    for sample in 0..=setups[0].samples {
        let time = setups[0].sample_time(sample);
        let mut more = true;
        while more && !active.is_empty() {
            interrupt::check()?;
            more = source.fill(time, &mut batch);
            let broadcasts = source.counts().slots;
            if broadcasts > checked + checked / 4 {
                let each = active
                    .iter()
                    .map(|(_, run)| run.message_bytes())
                    .sum::<usize>()
                    + 12 * setups[0].graph.links() / setups[0].graph.players();
                checked = broadcasts;
                check_room(broadcasts, (broadcasts * each) as f64, time)?;
            }
            unfinished.clear();
            unfinished.extend((0..batch.turns.len()).filter(|&k| batch.turns[k].end > time));
            let mut position = 0;
            while let Some((_, run)) = active.get_mut(position) {
                let ended = isolate(|| {
                    run.play(&batch, &unfinished);
                    !more && run.sample(time, source.counts())
                });
                if ended == Ok(false) {
                    position += 1;
                } else {
                    let (index, run) = active.remove(position);
                    done(index, ended.map(|_| run.finish(source.counts())))?;
                }
            }
        }
    }
    Ok(())
}
