//! A schedule that happened elsewhere: in a trace, or on real machines.

use std::collections::HashMap;

use asynag_algorithms::Graph;
use asynag_algorithms::driver::{Reads, Turn};

use super::slot_pool::SlotPool;
use super::{Batch, Counts, Source};

/// An update as a trace or a real process recorded it.
pub struct RecordedUpdate {
    pub player: usize,
    pub start: f64,
    pub end: f64,
    /// Senders and broadcast numbers.
    pub read: Vec<(usize, u64)>,
}

/// A broadcast that some receiver has yet to read.
struct Unread {
    slot: u32,
    sent: f64,
    /// The receivers that have not read it.
    readers: Vec<u32>,
}

/// A player's last update.
#[derive(Clone, Copy, Default)]
struct Last {
    number: u64,
    start: f64,
    end: f64,
}

/// Turns recorded updates into turns, and refuses any that cannot have happened.
pub struct Replayer<'a> {
    graph: &'a Graph,
    pool: SlotPool,
    /// By sender and number.
    unread: HashMap<(usize, u64), Unread>,
    last: Vec<Last>,
    /// The start of the latest update.
    now: f64,
}

impl<'a> Replayer<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let last = vec![Last::default(); graph.players()];
        let mut replayer = Self {
            graph,
            pool: SlotPool::new(),
            unread: HashMap::new(),
            last,
            now: 0.0,
        };
        let openings: Vec<u32> = (0..graph.players()).map(|_| replayer.pool.take()).collect();
        for (player, slot) in openings.into_iter().enumerate() {
            replayer.send(player, 0, slot, 0.0);
        }
        replayer
    }

    fn send(&mut self, player: usize, number: u64, slot: u32, sent: f64) {
        let readers = self.graph.receivers(player).to_vec();
        self.pool.send(slot, sent, readers.len(), 0);
        self.unread.insert(
            (player, number),
            Unread {
                slot,
                sent,
                readers,
            },
        );
    }

    /// Lets `update` read a broadcast, and returns its slot. `None` if the player has no unread
    /// copy of it yet.
    fn deliver(&mut self, sender: usize, number: u64, update: &RecordedUpdate) -> Option<u32> {
        let message = self
            .unread
            .get_mut(&(sender, number))
            .filter(|message| message.sent <= update.start)?;
        let position = message
            .readers
            .iter()
            .position(|&reader| reader as usize == update.player)?;
        message.readers.swap_remove(position);
        let slot = message.slot;
        if message.readers.is_empty() {
            self.unread.remove(&(sender, number));
        }
        Some(slot)
    }

    /// Appends `update` to `batch`.
    pub fn push(&mut self, update: &RecordedUpdate, batch: &mut Batch) -> Result<(), String> {
        let RecordedUpdate {
            player, start, end, ..
        } = *update;
        let last = *self
            .last
            .get(player)
            .ok_or(format!("there is no player {player}"))?;
        if start < self.now.max(last.end) || end < start {
            return Err(
                "it starts before the update above or before the player's last one ended, or it \
                 ends before it starts"
                    .into(),
            );
        }
        let slot = self.pool.take();
        let first_read = batch.reads.len();
        for &(sender, number) in &update.read {
            let read = self.deliver(sender, number, update).ok_or_else(|| {
                format!("it reads broadcast {number} of player {sender}, which is not in its inbox")
            })?;
            batch.reads.push(read);
        }
        let number = last.number + 1;
        self.pool.count(number, last.start, start);
        self.send(player, number, slot, end);
        self.last[player] = Last { number, start, end };
        self.now = start;
        let reads = Reads {
            first: first_read as u32,
            end: batch.reads.len() as u32,
        };
        batch.turns.push(Turn {
            player: player as u32,
            slot,
            reads,
            number,
            start,
            end,
        });
        self.pool
            .read(&batch.turns[batch.turns.len() - 1..], &batch.reads);
        Ok(())
    }
}

/// Recorded updates, held in memory, as a source. It ends early at one that cannot have happened.
#[cfg_attr(not(feature = "mpi"), allow(dead_code))]
pub struct Recorded<'a> {
    pub replayer: Replayer<'a>,
    pub updates: &'a [RecordedUpdate],
}

impl Source for Recorded<'_> {
    fn fill(&mut self, until: f64, batch: &mut Batch) -> bool {
        *batch = Batch::default();
        while let Some((update, rest)) = self.updates.split_first()
            && update.start < until
        {
            if batch.turns.len() == Batch::TURNS {
                return true;
            }
            self.updates = if self.replayer.push(update, batch).is_ok() {
                rest
            } else {
                &[]
            };
        }
        false
    }

    fn counts(&self) -> &Counts {
        &self.replayer.pool.counts
    }
}
