//! The schedule of variants whose players meet in pairs.
//!
//! An exchange has four steps:
//!
//! 1. A player wakes when the last exchange that it began has ended. It picks one of its present
//!    neighbours.
//! 2. Once the player is free, it sends its last broadcast to that partner.
//! 3. The partner starts an update when the broadcast has arrived and the partner is free. At that
//!    moment it replies with its own last broadcast.
//! 4. The first player starts its update when the reply arrives.
//!
//! Exchanges are booked in the order of the wakes. So no one is in two at a time, and none can
//! deadlock.
//!
//! In rounds, players are matched at random. A player who finds no partner updates alone.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use asynag_algorithms::driver::{Reads, Turn, World};
use asynag_algorithms::random::Stream;

use super::slot_pool::SlotPool;
use super::{Batch, Counts, Journey, Source, TimingDraws, pause_end};
use crate::plan::{Setup, Transmission};
use crate::spec::Timing;

/// A time that can be sorted, as `f64` cannot. The bits of a float that is not negative grow with
/// its value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Moment(u64);

impl Moment {
    const NEVER: Self = Self(u64::MAX);

    fn at(time: f64) -> Self {
        Self(time.to_bits())
    }

    fn time(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// A player's next attempt at an exchange. Wakes are ordered by time, and then by player.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Wake {
    at: Moment,
    player: usize,
}

/// An update that is booked. Bookings are ordered by start, and then by player.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Booking {
    start: Moment,
    player: usize,
    number: u64,
    end: Moment,
    /// `None` if the player updates alone.
    read: Option<Letter>,
}

/// The broadcast that an update reads.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Letter {
    sender: usize,
    number: u64,
    sent: Moment,
    arrival: Moment,
}

/// A player's latest booking.
#[derive(Clone, Copy, Default)]
struct Latest {
    number: u64,
    end: f64,
}

pub struct Pairs<'a> {
    world: World,
    timing: &'a Timing,
    transmission: Option<&'a Transmission>,
    /// When each player's last message had left it.
    left: Vec<f64>,
    draws: TimingDraws,
    choices: Stream,
    paces: Vec<f64>,
    latest: Vec<Latest>,
    /// `Reverse` makes a heap give its earliest entry first.
    wakes: BinaryHeap<Reverse<Wake>>,
    booked: BinaryHeap<Reverse<Booking>>,
    /// The slot of each broadcast that may yet be read, by its sender and number.
    slots: HashMap<(usize, u64), u32>,
    pool: SlotPool,
    last_starts: Vec<f64>,
    /// `None` unless they were asked for.
    journeys: Option<Vec<Option<Journey>>>,
}

impl<'a> Pairs<'a> {
    pub fn new(setup: &'a Setup, run: u64, keep_journeys: bool) -> Self {
        let players = setup.graph.players();
        let timing = &setup.timing;
        let mut pool = SlotPool::new();
        // In rounds there is one wake, which matches everybody.
        let wakers = if timing.time_base.has_rounds() {
            1
        } else {
            players
        };
        let at = Moment::at(0.0);
        Self {
            world: setup.world(run),
            transmission: setup.transmission.as_ref(),
            left: vec![0.0; players],
            timing,
            draws: TimingDraws::new(timing, 0, setup.seed, run, ""),
            choices: Stream::new(setup.seed, "partners", run),
            paces: TimingDraws::paces(timing, players, setup.seed, run),
            latest: vec![Latest::default(); players],
            wakes: (0..wakers)
                .map(|player| Reverse(Wake { at, player }))
                .collect(),
            booked: BinaryHeap::new(),
            slots: (0..players)
                .map(|player| ((player, 0), pool.take()))
                .collect(),
            pool,
            last_starts: vec![0.0; players],
            journeys: keep_journeys.then(Vec::new),
        }
    }

    /// The first time from `time` on at which the player is neither booked, nor sending, nor
    /// paused.
    fn free_from(&self, player: usize, time: f64) -> f64 {
        let mut free = time
            .max(self.latest[player].end)
            .max(self.left[player])
            .min(f64::MAX);
        while let Some(end) = pause_end(self.timing, Some(player), free) {
            free = end;
        }
        free
    }

    /// A random one of the player's present neighbours for which `is_free` holds.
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

    fn book(&mut self, player: usize, start: f64, read: Option<Letter>) {
        let number = self.latest[player].number + 1;
        let end = self.draws.end(start, self.paces[player]);
        self.latest[player] = Latest { number, end };
        self.booked.push(Reverse(Booking {
            start: Moment::at(start),
            player,
            number,
            end: Moment::at(end),
            read,
        }));
    }

    /// Begins to send the player's latest broadcast at `time`, and returns when it has left.
    fn transmit(&mut self, sender: usize, time: f64) -> f64 {
        let Some(times) = self.transmission else {
            return time;
        };
        self.left[sender] = (time + times.of(self.latest[sender].number)).min(f64::MAX);
        self.left[sender]
    }

    /// The player's latest broadcast, which has left at `time`.
    fn letter(&self, sender: usize, time: f64, delay: f64) -> Letter {
        Letter {
            sender,
            number: self.latest[sender].number,
            sent: Moment::at(time),
            arrival: Moment::at(time + delay),
        }
    }

    /// Books both updates of an exchange that begins at `time`.
    fn exchange(&mut self, player: usize, partner: Option<usize>, time: f64) {
        let Some(partner) = partner else {
            return self.book(player, time, None);
        };
        let delays = self.draws.copies(0..2).delays;
        let delay_there = delays[0];
        let delay_back = delays[1];
        let request_left = self.transmit(player, time);
        let reply_time = self.free_from(partner, request_left + delay_there);
        let reply_left = self.transmit(partner, reply_time);
        let request = self.letter(player, request_left, delay_there);
        let reply = self.letter(partner, reply_left, delay_back);
        self.book(partner, reply_time, Some(request));
        self.book(
            player,
            self.free_from(player, reply_left + delay_back),
            Some(reply),
        );
    }

    fn wake(&mut self, player: usize, time: f64) {
        if self.timing.time_base.has_rounds() {
            self.match_all(time);
        } else {
            let time = self.free_from(player, time);
            let partner = self.pick(player, time, |_| true);
            self.exchange(player, partner, time);
        }
        let at = Moment::at(self.latest[player].end);
        self.wakes.push(Reverse(Wake { at, player }));
    }

    /// In random order, each player who is still alone picks a neighbour who is too.
    fn match_all(&mut self, time: f64) {
        let players = self.latest.len();
        // The shuffle of Fisher and Yates.
        let mut order: Vec<usize> = (0..players).collect();
        for k in (1..players).rev() {
            order.swap(k, self.choices.below(k + 1));
        }
        let mut taken = vec![false; players];
        for player in order {
            if taken[player] {
                continue;
            }
            taken[player] = true;
            let partner = self.pick(player, time, |other| !taken[other]);
            if let Some(partner) = partner {
                taken[partner] = true;
            }
            self.exchange(player, partner, time);
        }
    }

    /// Appends a booked update to the batch.
    fn emit(&mut self, booking: Booking, batch: &mut Batch) {
        let Booking {
            player,
            number,
            read,
            ..
        } = booking;
        let start = booking.start.time();
        let slot = self.pool.take();
        let first_read = batch.reads.len() as u32;
        self.slots.insert((player, number), slot);
        // A broadcast is sent only when a partner asks for it.
        match read {
            Some(letter) => {
                if let Some(sent) = self.slots.remove(&(letter.sender, letter.number)) {
                    self.pool.send(sent, letter.sent.time(), 1, 0);
                    batch.reads.push(sent);
                }
            }
            None => {
                if let Some(never_sent) = self.slots.remove(&(player, number - 1)) {
                    self.pool.release(never_sent);
                }
            }
        }
        self.pool.count(number, self.last_starts[player], start);
        self.last_starts[player] = start;
        if let Some(journeys) = &mut self.journeys {
            journeys.push(read.map(|letter| Journey {
                sender: letter.sender,
                receiver: player,
                sent: letter.sent.time(),
                arrival: letter.arrival.time(),
            }));
        }
        batch.turns.push(Turn {
            player: player as u32,
            slot,
            reads: Reads {
                first: first_read,
                end: batch.reads.len() as u32,
            },
            number,
            start,
            end: booking.end.time(),
        });
    }
}

impl Source for Pairs<'_> {
    fn fill(&mut self, until: f64, batch: &mut Batch) -> bool {
        batch.turns.clear();
        batch.reads.clear();
        let until = Moment::at(until);
        while batch.turns.len() < Batch::TURNS {
            let next_start = self
                .booked
                .peek()
                .map_or(Moment::NEVER, |Reverse(booking)| booking.start);
            // A wake books nothing before its own time. So once the wakes up to `next_start` are
            // done, that booking is certain to be the first.
            if let Some(&Reverse(wake)) = self.wakes.peek()
                && wake.at <= next_start
                && wake.at < until
            {
                self.wakes.pop();
                self.wake(wake.player, wake.at.time());
            } else if next_start < until
                && let Some(Reverse(booking)) = self.booked.pop()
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

    fn take_journeys(&mut self) -> Vec<Option<Journey>> {
        self.journeys
            .as_mut()
            .map(std::mem::take)
            .unwrap_or_default()
    }
}
