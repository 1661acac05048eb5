//! Calls the solver, and shows its progress if it is slow.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use asynag_algorithms::Instance;
use asynag_algorithms::equilibrium::{self, Equilibrium, Options, Phase};
use asynag_algorithms::settings::Problem;

use crate::error::tell;
use crate::memory;
use crate::panics::isolate;
use crate::spec::Solver;

/// A solve that takes less than this shows nothing.
const FIRST_LINE: Duration = Duration::from_secs(1);
const BETWEEN_LINES: Duration = Duration::from_secs(5);

/// Changes when some game gets other bits for its x*, or is newly refused.
pub const SOLVER_VERSION: u64 = 2;

impl Solver {
    /// The game's code may be a user's own, and may panic.
    pub fn solve(self, instance: &Instance) -> Result<Equilibrium, Problem> {
        if self == Self::Uncertified {
            return Ok(equilibrium::uncertified(instance));
        }
        memory::check_room(equilibrium::bytes_for_jacobian(instance)).map_err(|why| {
            Problem::new(format!(
                "solving it {why}; use fewer players or coordinates, or `equilibrium: none`"
            ))
        })?;
        let phase = &Mutex::new(Phase::FastSearch);
        let options = Options {
            as_released: self == Self::Patient,
            report: &|now| {
                if let Ok(mut phase) = phase.lock() {
                    *phase = now;
                }
            },
        };
        let (is_solving, end) = channel();
        let outcome = std::thread::scope(|scope| {
            // Without a thread there are no progress lines, which is no reason to stop.
            let _ =
                std::thread::Builder::new().spawn_scoped(scope, move || show_progress(phase, &end));
            let outcome = isolate(|| equilibrium::solve_with(instance, options));
            drop(is_solving);
            outcome
        });
        outcome.unwrap_or_else(|panic| {
            Err(Problem::new(format!(
                "its code failed in the solver: {panic}"
            )))
        })
    }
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
        Phase::Uniqueness { start: 0 } => "testing the Jacobian for a second equilibrium".into(),
        Phase::Uniqueness { start } => {
            format!("looking for a second equilibrium, from start {start}")
        }
    }
}
