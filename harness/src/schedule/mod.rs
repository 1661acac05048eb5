//! Who updates when, and what it reads. That follows from the network, the timing, the seed, the
//! run's number, whether the variant asks for lock-step or pairs, and the sizes that it declares
//! for its messages. Nothing that a player computes has a say in it.
//!
//! # Order
//!
//! - Updates come in order of their start. At equal times the lower-numbered player goes first.
//! - An update reads every message whose arrival is at or before its start. A copy takes the first
//!   free place in its receiver's inbox when the sending update starts, and places are read in
//!   order.
//! - An update ends strictly after it starts, so it never reaches one that starts at the same time.
//! - Its jitter, its delays and its losses are drawn when it starts, the copies by ascending
//!   receiver.
//!
//! So a start is the only event. A broadcast is stored once, in a slot that is reused when its last
//! copy has been read, and each copy waits in its receiver's inbox under its time of arrival.

mod ahead;
mod bins;
mod crowding;
mod inbox;
mod pairs;
mod queue;
mod recorded;
mod seeded;
mod slot_pool;
mod timing_draws;

use asynag_algorithms::driver::Turn;

use crate::plan::{Discipline, Setup};

pub use ahead::with_idle_cores;
pub use bins::{Bins, Sparse};
pub use crowding::{Crowding, crowding};
#[cfg(feature = "mpi")]
pub use recorded::Recorded;
pub use recorded::{RecordedUpdate, Replayer};

pub use timing_draws::{Copies, TimingDraws, pause_end};

/// The schedule of one run. With `keep_arrivals` it is slower, and answers
/// [`Source::take_arrivals`] and [`Source::take_journeys`].
pub fn draw(setup: &Setup, run: u64, keep_arrivals: bool) -> Box<dyn Source + Send + '_> {
    match setup.discipline {
        Discipline::Pairs => Box::new(pairs::Pairs::new(setup, run, keep_arrivals)),
        Discipline::Free | Discipline::Rounds => {
            Box::new(seeded::Schedule::new(setup, run, keep_arrivals))
        }
    }
}

/// The way of one message.
#[derive(Clone, Copy, Debug)]
pub struct Journey {
    pub sender: usize,
    pub receiver: usize,
    pub sent: f64,
    pub arrival: f64,
}

/// Consecutive updates of a schedule.
#[derive(Default)]
pub struct Batch {
    pub turns: Vec<Turn>,
    /// The slots that the turns read, and perhaps some spare room.
    pub reads: Vec<u32>,
}

impl Batch {
    /// Small enough to stay in the first-level cache while several cells play it.
    const TURNS: usize = 64;
}

/// What a schedule has done so far.
#[derive(Clone, Default)]
pub struct Counts {
    pub updates: u64,
    /// Copies sent, the opening broadcasts and lost ones included.
    pub messages: u64,
    /// The most broadcasts that were unread at one time.
    pub slots: usize,
    /// From a message's leaving to the start of the update that reads it.
    pub age: Bins,
    /// Between the starts of a player's consecutive updates.
    pub interval: Bins,
}

/// A schedule, which hands out its updates a batch at a time.
pub trait Source {
    /// Replaces `batch` by the next updates that start before `until`. Returns whether more of them
    /// follow.
    fn fill(&mut self, until: f64, batch: &mut Batch) -> bool;

    fn counts(&self) -> &Counts;

    /// The arrival times of the broadcasts since the last call, one for each link of the sender.
    /// A time is infinite if the copy was lost, and NaN if the link was absent.
    fn take_arrivals(&mut self) -> Vec<f64> {
        Vec::new()
    }

    /// For players that meet in pairs: the message that each update since the last call read, if
    /// it read one. Such a message leaves when a partner asks for it, and not when an update ends.
    fn take_journeys(&mut self) -> Vec<Option<Journey>> {
        Vec::new()
    }
}

#[cfg(test)]
mod tests;
