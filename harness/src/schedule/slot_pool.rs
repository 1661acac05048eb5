//! Which slot holds which broadcast, and the counts that every schedule keeps.
//!
//! A slot is a place for one broadcast's numbers. It is used again once its last copy has been
//! read, so the memory follows the messages in flight and not the length of the run.

use asynag_algorithms::driver::Turn;
use asynag_algorithms::numeric::greater;

use super::Counts;

#[derive(Clone, Copy)]
struct Slot {
    /// When the broadcast left.
    sent: f64,
    /// The copies that are yet to be read.
    unread: u32,
}

pub struct SlotPool {
    slots: Vec<Slot>,
    /// A stack of `free_count` free slots, always with room for one more.
    free: Vec<u32>,
    free_count: usize,
    /// For a batch's reads: each turn's start at the place of its first read, and older starts
    /// elsewhere.
    start_marks: Vec<f64>,
    pub counts: Counts,
}

impl SlotPool {
    pub fn new() -> Self {
        Self {
            slots: Vec::new(),
            free: vec![0],
            free_count: 0,
            start_marks: Vec::new(),
            counts: Counts::default(),
        }
    }

    /// A slot for a new broadcast. Take it before reading, so that it is none of those read.
    #[inline(always)]
    pub fn take(&mut self) -> u32 {
        if self.free_count == 0 {
            self.slots.push(Slot {
                sent: 0.0,
                unread: 0,
            });
            self.free.push(0);
            self.counts.slots += 1;
            return self.slots.len() as u32 - 1;
        }
        self.free_count -= 1;
        self.free[self.free_count]
    }

    /// Notes that the slot's broadcast left at `time` in `copies` copies, of which `lost` never
    /// arrive.
    #[inline(always)]
    pub fn send(&mut self, slot: u32, time: f64, copies: usize, lost: usize) {
        self.counts.messages += copies as u64;
        self.slots[slot as usize] = Slot {
            sent: time,
            unread: (copies - lost) as u32,
        };
        if copies == lost {
            self.release(slot);
        }
    }

    pub fn release(&mut self, slot: u32) {
        self.free[self.free_count] = slot;
        self.free_count += 1;
    }

    /// Accounts for the reads of consecutive `turns`. One flat loop has no ends to mispredict.
    pub fn read(&mut self, turns: &[Turn], reads: &[u32]) {
        let (Some(first), Some(last)) = (turns.first(), turns.last()) else {
            return;
        };
        let offset = first.reads.first as usize;
        let reads = &reads[offset..last.reads.end as usize];
        // The buffer is never cleared. Starts only ascend, so a mark left by an earlier batch is no
        // later than any of this one, and the running maximum below is always the start of the turn
        // that makes the read.
        self.start_marks
            .resize(self.start_marks.len().max(reads.len() + 1), 0.0);
        for turn in turns {
            self.start_marks[turn.reads.first as usize - offset] = turn.start;
        }
        // Local names let the compiler keep all of these in registers.
        let slots = &mut self.slots[..];
        let free = &mut self.free[..];
        let age = &mut self.counts.age;
        let mut free_count = self.free_count;
        let mut time = 0.0;
        for (&slot, &mark) in reads.iter().zip(&self.start_marks) {
            time = greater(time, mark);
            let entry = &mut slots[slot as usize];
            entry.unread -= 1;
            // Written in any case, and kept only if this was the last copy, which spares a branch.
            free[free_count] = slot;
            free_count += usize::from(entry.unread == 0);
            age.record(time - entry.sent);
        }
        self.free_count = free_count;
    }

    /// Counts an update, given the number of its broadcast and the start of the one before.
    #[inline(always)]
    pub fn count(&mut self, number: u64, previous_start: f64, start: f64) {
        self.counts.updates += 1;
        if number > 1 {
            self.counts.interval.record(start - previous_start);
        }
    }
}
