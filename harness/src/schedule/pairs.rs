//! The schedule of variants whose players meet in pairs.
//!
//! A player wakes when the last exchange that it began has ended, and picks one of its present
//! neighbours. Once it is free, it sends its last broadcast. The neighbour starts an update when
//! that has arrived and it is free itself, and at once replies with its own last broadcast. The
//! first starts when the reply arrives. Exchanges are booked in the order of the wakes, so no one
//! is in two at a time, and none can deadlock.
//!
//! In rounds, players are matched at random. One who finds no partner updates alone.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use asynag_algorithms::driver::{Reads, Turn, World};
use asynag_algorithms::random::Stream;

use super::slot_pool::SlotPool;
use super::{Batch, Counts, Source, TimingDraws, pause_end};
use crate::plan::Setup;
use crate::spec::{TimeBase, Timing};

/// An update that is booked. Times are as bits, which order as they do.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Booking {
    start: u64,
    player: usize,
    number: u64,
    end: u64,
    /// The partner, the number of its broadcast, and when that left.
    read: Option<(usize, u64, u64)>,
}

pub struct Pairs<'a> {
    world: World,
    timing: &'a Timing,
    draws: TimingDraws,
    choices: Stream,
    paces: Vec<f64>,
    /// The number and the end of each player's last booking.
    last: Vec<(u64, f64)>,
    wakes: BinaryHeap<Reverse<(u64, usize)>>,
    booked: BinaryHeap<Reverse<Booking>>,
    /// The slot of each broadcast that may yet be read.
    slots: HashMap<(usize, u64), u32>,
    pool: SlotPool,
    last_starts: Vec<f64>,
}

impl<'a> Pairs<'a> {
    pub fn new(setup: &'a Setup, run: u64) -> Self {
        let (players, timing, mut pool) = (setup.graph.players(), &setup.timing, SlotPool::new());
        Self {
            world: setup.world(run),
            timing,
            draws: TimingDraws::new(timing, 0, setup.seed, run, ""),
            choices: Stream::new(setup.seed, "partners", run),
            paces: TimingDraws::paces(timing, players, setup.seed, run),
            last: vec![(0, 0.0); players],
            wakes: (0..if timing.time_base == TimeBase::Rounds {
                1
            } else {
                players
            })
                .map(|player| Reverse((0, player)))
                .collect(),
            booked: BinaryHeap::new(),
            slots: (0..players)
                .map(|player| ((player, 0), pool.take()))
                .collect(),
            pool,
            last_starts: vec![0.0; players],
        }
    }

    fn free_from(&self, player: usize, time: f64) -> f64 {
        let first = time.max(self.last[player].1).min(f64::MAX);
        std::iter::successors(Some(first), |&time| {
            pause_end(self.timing, Some(player), time)
        })
        .last()
        .unwrap_or(first)
    }

    fn pick(&mut self, player: usize, time: f64, is_free: impl Fn(usize) -> bool) -> Option<usize> {
        let mut room = Vec::new();
        let present = self
            .world
            .present(player, [time; 2], &mut room)
            .unwrap_or(self.world.graph.receivers(player));
        let mut free = present
            .iter()
            .map(|&other| other as usize)
            .filter(|&other| is_free(other));
        free.nth(self.choices.below(free.clone().count()))
    }

    fn book(&mut self, player: usize, start: f64, read: Option<(usize, u64, u64)>) {
        let (number, end) = (
            self.last[player].0 + 1,
            self.draws.end(start, self.paces[player]),
        );
        self.last[player] = (number, end);
        self.booked.push(Reverse(Booking {
            start: start.to_bits(),
            player,
            number,
            end: end.to_bits(),
            read,
        }));
    }

    fn exchange(&mut self, player: usize, partner: Option<usize>, time: f64) {
        let Some(partner) = partner else {
            return self.book(player, time, None);
        };
        let (numbers, delays) = (
            [player, partner].map(|own| self.last[own].0),
            self.draws.copies(0..2).0,
        );
        let [there, back] = [delays[0], delays[1]];
        let reply = self.free_from(partner, time + there);
        self.book(partner, reply, Some((player, numbers[0], time.to_bits())));
        self.book(
            player,
            self.free_from(player, reply + back),
            Some((partner, numbers[1], reply.to_bits())),
        );
    }

    fn wake(&mut self, player: usize, time: f64) {
        if self.timing.time_base == TimeBase::Rounds {
            self.match_all(time);
        } else {
            let time = self.free_from(player, time);
            let partner = self.pick(player, time, |_| true);
            self.exchange(player, partner, time);
        }
        self.wakes
            .push(Reverse((self.last[player].1.to_bits(), player)));
    }

    fn match_all(&mut self, time: f64) {
        let (mut order, mut taken): (Vec<usize>, _) =
            ((0..self.last.len()).collect(), vec![false; self.last.len()]);
        (1..order.len())
            .rev()
            .for_each(|k| order.swap(k, self.choices.below(k + 1)));
        for player in order {
            if !std::mem::replace(&mut taken[player], true) {
                let partner = self.pick(player, time, |other| !taken[other]);
                partner
                    .into_iter()
                    .for_each(|partner| taken[partner] = true);
                self.exchange(player, partner, time);
            }
        }
    }

    fn emit(
        &mut self,
        Booking {
            start,
            player,
            number,
            end,
            read,
        }: Booking,
        batch: &mut Batch,
    ) {
        let ([start, end], slot, first_read) = (
            [start, end].map(f64::from_bits),
            self.pool.take(),
            batch.reads.len() as u32,
        );
        self.slots.insert((player, number), slot);
        // A broadcast is sent only when a partner asks for it. The last one of a player who is
        // alone never is.
        let (sender, broadcast, left) = read.unwrap_or((player, number - 1, 0));
        if let Some(old) = self.slots.remove(&(sender, broadcast)) {
            self.pool
                .send(old, f64::from_bits(left), usize::from(read.is_some()), 0);
            batch.reads.extend(read.map(|_| old));
        }
        self.pool.count(
            number,
            std::mem::replace(&mut self.last_starts[player], start),
            start,
        );
        batch.turns.push(Turn {
            player: player as u32,
            slot,
            reads: Reads {
                first: first_read,
                end: batch.reads.len() as u32,
            },
            number,
            start,
            end,
        });
    }
}

impl Source for Pairs<'_> {
    fn fill(&mut self, until: f64, batch: &mut Batch) -> bool {
        batch.turns.clear();
        batch.reads.clear();
        while batch.turns.len() < Batch::TURNS {
            let next_start = self
                .booked
                .peek()
                .map_or(u64::MAX, |booking| booking.0.start);
            // Whatever a wake books starts no earlier than it.
            if let Some(&Reverse((time, player))) = self
                .wakes
                .peek()
                .filter(|wake| wake.0.0 <= next_start && wake.0.0 < until.to_bits())
            {
                self.wakes.pop();
                self.wake(player, f64::from_bits(time));
            } else if let Some(Reverse(booking)) = (next_start < until.to_bits())
                .then(|| self.booked.pop())
                .flatten()
            {
                self.emit(booking, batch);
            } else {
                break;
            }
        }
        self.pool.read(&batch.turns, &batch.reads);
        batch.turns.len() == Batch::TURNS
    }

    fn counts(&self) -> &Counts {
        &self.pool.counts
    }
}
