//! What a run has really sent.
//!
//! The schedule counts a full broadcast for every update. A variant may stay silent or send fewer
//! bits, and the population counts what that saves.

use asynag_algorithms::driver::Population;
use serde::{Deserialize, Serialize};

use crate::schedule::{Batch, Bins, Counts};

/// Counts of the work done in some span of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Traffic {
    pub updates: u64,
    pub messages: u64,
    pub bits: u64,
}

impl Traffic {
    /// The traffic from the start of the run.
    pub fn so_far(counts: &Counts, population: &dyn Population) -> Self {
        let saved = population.savings();
        let bits_per_copy = 64 * population.message(0).fields.len() as i128;
        let bits = bits_per_copy * i128::from(counts.messages) - saved.bits;
        Self {
            updates: counts.updates,
            messages: counts.messages - saved.copies,
            bits: u64::try_from(bits).unwrap_or(u64::MAX),
        }
    }

    pub fn since(self, earlier: Self) -> Self {
        Self {
            updates: self.updates - earlier.updates,
            messages: self.messages - earlier.messages,
            bits: self.bits - earlier.bits,
        }
    }

    pub fn add(&mut self, other: Self) {
        self.updates += other.updates;
        self.messages += other.messages;
        self.bits = self.bits.saturating_add(other.bits);
    }
}

/// The ages of the messages read, for a variant that is sometimes silent.
#[derive(Default)]
pub struct Ages {
    /// When each slot's broadcast left.
    sent: Vec<f64>,
    pub bins: Bins,
}

impl Ages {
    /// Counts the reads of a batch that has just been played. No slot that the batch read has been
    /// used again yet.
    pub fn add(&mut self, batch: &Batch, population: &dyn Population) {
        for turn in &batch.turns {
            for &slot in turn.inbox(&batch.reads) {
                if !population.is_silent(slot) {
                    // An opening broadcast left at time 0.
                    let sent = self.sent.get(slot as usize).unwrap_or(&0.0);
                    self.bins.record(turn.start - sent);
                }
            }
            self.sent
                .resize(self.sent.len().max(turn.slot as usize + 1), 0.0);
            self.sent[turn.slot as usize] = turn.end;
        }
    }
}
