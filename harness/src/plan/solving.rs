//! Calls the solver, and shows its progress if it is slow.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use asynag_algorithms::Instance;
use asynag_algorithms::equilibrium::{self, Equilibrium, Options, Phase};
use asynag_algorithms::settings::Problem;

use super::Setup;
use super::moving::{MovingEquilibrium, at_time};
use crate::error::tell;
use crate::panics::isolate;
use crate::spec::Solver;
use crate::system::memory;

/// A solve that takes less than this shows nothing.
const FIRST_LINE: Duration = Duration::from_secs(1);
const BETWEEN_LINES: Duration = Duration::from_secs(5);

/// Changes when some game gets other bits for its x*, or is newly refused.
pub const SOLVER_VERSION: u64 = 2;

impl Solver {
    /// A moving game is solved at t = 0.
    pub fn solve(self, instance: &Instance) -> Result<Equilibrium, Problem> {
        if self == Self::Uncertified {
            return Ok(equilibrium::uncertified(instance));
        }
        memory::check_room(equilibrium::bytes_for_jacobian(instance)).map_err(|why| {
            Problem::new(format!(
                "solving it {why}; use fewer players or coordinates, or `equilibrium: none`"
            ))
        })?;
        let as_released = self == Self::Patient;
        let found = watched(|report| {
            equilibrium::solve_with(
                instance,
                Options {
                    as_released,
                    report,
                },
            )
        });
        if instance.moves() {
            found.map_err(at_time(0.0))
        } else {
            found
        }
    }
}

/// A moving game's equilibrium at each of the `times`. It is `first` at the first of them.
pub fn follow(
    instance: &Instance,
    first: &Equilibrium,
    times: Vec<f64>,
) -> Result<MovingEquilibrium, Problem> {
    let bytes = times.len() * (size_of::<Equilibrium>() + size_of_val(&first.x[..]));
    memory::check_room(bytes as f64).map_err(|why| {
        Problem::new(format!(
            "keeping its equilibrium at every sample {why}; lower `samples`"
        ))
    })?;
    watched(|report| MovingEquilibrium::follow(instance, first, times, report))
}

/// The equilibrium of a setup's game at any time t.
pub fn solve_at(setup: &Setup, time: f64) -> Result<Equilibrium, Problem> {
    let instance = &setup.instance;
    if !instance.moves() || !setup.equilibrium.exists() || time == 0.0 {
        return Ok(Equilibrium::clone(&setup.equilibrium));
    }
    check_time(instance, time)?;
    if instance.must_be_unique() {
        return Solver::Current
            .solve(&instance.at_time(time))
            .map_err(at_time(time));
    }
    // One of several equilibria was chosen at t = 0. It is followed as in a run, and on from its
    // end.
    let mut times = setup.sampling().times();
    times.retain(|&earlier| earlier < time);
    let reached = times[times.len() - 1];
    let is_beyond_horizon = times.len() > setup.samples;
    if is_beyond_horizon {
        let step = (time - reached) / setup.samples as f64;
        times.extend((1..setup.samples).map(|k| reached + k as f64 * step));
    }
    times.push(time);
    let path = follow(instance, &setup.equilibrium, times)?;
    if let Some(doubt) = path.doubt() {
        tell(format_args!("warning: {doubt}"));
    }
    Ok(path.at(time).clone())
}

/// Runs a job of the solver, which reports its phases. The game's code may be a user's own, and may
/// panic.
fn watched<T>(job: impl FnOnce(&dyn Fn(Phase)) -> Result<T, Problem>) -> Result<T, Problem> {
    let phase = &Mutex::new(Phase::FastSearch);
    let report = |now| {
        if let Ok(mut phase) = phase.lock() {
            *phase = now;
        }
    };
    let (is_solving, end) = channel();
    let outcome = std::thread::scope(|scope| {
        // Without a thread there are no progress lines, which is no reason to stop.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || show_progress(phase, &end));
        let outcome = isolate(|| job(&report));
        drop(is_solving);
        outcome
    });
    outcome.unwrap_or_else(|panic| {
        Err(Problem::new(format!(
            "its code failed in the solver: {panic}"
        )))
    })
}

/// Prints the phase from time to time, until the other side of `end` is dropped.
fn show_progress(phase: &Mutex<Phase>, end: &Receiver<()>) {
    let start = Instant::now();
    let mut wait = FIRST_LINE;
    while end.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        if let Ok(phase) = phase.lock() {
            tell(format_args!(
                "solving the game, {} s so far: {}",
                start.elapsed().as_secs(),
                in_words(*phase)
            ));
        }
        wait = BETWEEN_LINES;
    }
}

fn in_words(phase: Phase) -> String {
    match phase {
        Phase::FastSearch => "searching in the aggregate".into(),
        Phase::SureSearch { start } => format!("searching in all actions, from start {start}"),
        Phase::Following { time } => format!("following the equilibrium, at t = {time}"),
        Phase::Uniqueness { start: 0 } => "testing the Jacobian for a second equilibrium".into(),
        Phase::Uniqueness { start } => {
            format!("looking for a second equilibrium, from start {start}")
        }
    }
}

/// Refuses a game that is not defined at this time.
pub fn check_time(instance: &Instance, time: f64) -> Result<(), Problem> {
    instance
        .game()
        .check_time(time)
        .map_err(|why| Problem::new(why).under("cost"))
}
