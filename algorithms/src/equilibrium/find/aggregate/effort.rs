//! How long the search in the aggregate may go on.
//!
//! Where that search works, it is quick. Where it does not, its nested loops could run for minutes.
//! So it gives up once it has used its allowance, and leaves the game to the slower but surer
//! search. Work is counted, not timed, so every machine gives up at the same point.

use std::cell::Cell;

use crate::Instance;
use crate::games::steps_taken;

/// The allowance of a game with up to 100 unknowns. A step of a response counts as its
/// number of coordinates, plus [`OVERHEAD`].
const SMALL_GAME: u64 = 5_000_000;
const OVERHEAD: u64 = 4;
/// Reading this many entries of the mean counts as one more.
const ENTRIES_PER_UNIT: usize = 25;
/// A larger game gets this much for each of its unknowns.
const PER_UNKNOWN: u64 = 50_000;
/// A gradient that overflows is evaluated again in wide numbers, and counts as this many steps.
const STEPS_PER_OVERFLOW: u64 = 10;

/// The work that this thread has done so far, in steps of a response.
fn steps_so_far() -> u64 {
    let taken = steps_taken();
    taken.steps + STEPS_PER_OVERFLOW * taken.overflows
}

pub struct Effort {
    /// `None` if the search never gives up.
    allowance: Option<u64>,
    step_cost: u64,
    steps_before: u64,
    /// The responses so far. One in closed form takes no steps, but is work too.
    responses: Cell<u64>,
}

impl Effort {
    pub fn limited(instance: &Instance) -> Self {
        let game = instance.game();
        let unknowns = (game.players() * game.dimension()) as u64;
        Self {
            allowance: Some(SMALL_GAME.max(PER_UNKNOWN * unknowns)),
            step_cost: (game.dimension() + instance.aggregate_size() / ENTRIES_PER_UNIT) as u64
                + OVERHEAD,
            steps_before: steps_so_far(),
            responses: Cell::new(0),
        }
    }

    /// As in the releases that had no other search.
    pub fn unlimited() -> Self {
        Self {
            allowance: None,
            step_cost: 0,
            steps_before: 0,
            responses: Cell::new(0),
        }
    }

    pub fn count_response(&self) {
        self.responses.set(self.responses.get() + 1);
    }

    pub fn is_spent(&self) -> bool {
        let steps = steps_so_far() - self.steps_before + self.responses.get();
        self.allowance
            .is_some_and(|allowance| steps * self.step_cost > allowance)
    }
}
