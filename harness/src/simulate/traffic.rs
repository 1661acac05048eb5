//! What a run has really sent. The schedule counts a full broadcast for every update, as it cannot
//! know better.

use asynag_algorithms::driver::Population;

use crate::schedule::{Batch, Bins, Counts};

/// The updates, messages and bits so far.
pub fn totals(counts: &Counts, population: &dyn Population) -> [u64; 3] {
    let (saved, full) = (
        population.savings(),
        64 * population.message(0).fields.len() as i128,
    );
    [
        counts.updates,
        counts.messages - saved.copies,
        u64::try_from(full * i128::from(counts.messages) - saved.bits).unwrap_or(u64::MAX),
    ]
}

/// The ages of the messages read, for a variant that is sometimes silent.
#[derive(Default)]
pub struct Ages {
    /// By slot.
    sent: Vec<f64>,
    pub bins: Bins,
}

impl Ages {
    /// After `batch` was played. No slot that it read has been used again yet.
    pub fn add(&mut self, batch: &Batch, population: &dyn Population) {
        for turn in &batch.turns {
            for &slot in turn
                .inbox(&batch.reads)
                .iter()
                .filter(|&&slot| !population.is_silent(slot))
            {
                self.bins
                    .record(turn.start - self.sent.get(slot as usize).unwrap_or(&0.0));
            }
            self.sent
                .resize(self.sent.len().max(turn.slot as usize + 1), 0.0);
            self.sent[turn.slot as usize] = turn.end;
        }
    }
}
