//! The schedule that follows from network, timing and seed.
//!
//! Most of a simulation's time is spent here. The methods that take `PLAIN` are compiled twice.
//! With `PLAIN` true, the compiler leaves out all that most experiments never use: see
//! [`Schedule::is_plain`].

use asynag_algorithms::Graph;
use asynag_algorithms::driver::{Reads, Turn, World};
use asynag_algorithms::numeric::simd::{PREFETCH_ABOVE, Portable, Simd, prefetch};
use asynag_algorithms::numeric::{greater, lesser};
use asynag_algorithms::vectorised;

use super::inbox::{Collected, Inbox, Near};
use super::queue::{Queue, Start};
use super::slot_pool::SlotPool;
use super::{Batch, Copies, Counts, Source, TimingDraws, pause_end};
use crate::plan::{Discipline, Setup, Transmission};
use crate::spec::Timing;

/// What the schedule knows of a player. The layout is fixed, so that all but `near` lies in one
/// cache line.
#[repr(C, align(64))]
struct PlayerState {
    inbox: Inbox,
    /// The earliest that a new message can wake it: the end of its last update, sending or pause,
    /// or never if an earlier message will do so then anyway.
    free_at: f64,
    last_start: f64,
    pace: f64,
    /// The number of its last broadcast.
    number: u64,
    near: Near,
}

impl PlayerState {
    fn new(pace: f64, free_at: f64) -> Self {
        Self {
            inbox: Inbox::new(),
            free_at,
            last_start: 0.0,
            pace,
            number: 0,
            near: Near::EMPTY,
        }
    }
}

/// A network whose links come and go.
struct Changing {
    world: World,
    /// Room for a sender's present receivers, so that no broadcast allocates.
    room: Vec<u32>,
}

/// Where lock-step stands.
struct Round {
    start: f64,
    next_player: usize,
}

pub struct Schedule<'a> {
    graph: &'a Graph,
    timing: &'a Timing,
    transmission: Option<&'a Transmission>,
    draws: TimingDraws,
    players: Vec<PlayerState>,
    queue: Queue,
    pool: SlotPool,
    /// `None` unless the players move in lock-step.
    round: Option<Round>,
    /// The latest end or arrival so far, which is when the next round can start.
    latest: f64,
    /// What [`Source::take_arrivals`] returns next. `None` if no one asks for it.
    arrivals: Option<Vec<f64>>,
    changing: Option<Changing>,
}

impl<'a> Schedule<'a> {
    pub fn new(setup: &'a Setup, run: u64, keep_arrivals: bool) -> Self {
        let graph = &*setup.graph;
        let timing = &setup.timing;
        let paces = TimingDraws::paces(timing, graph.players(), setup.seed, run);
        let transmission = setup.transmission.as_ref();
        let opening_time = transmission.map_or(0.0, |times| times.of(0));
        let mut schedule = Self {
            transmission,
            graph,
            timing,
            draws: TimingDraws::new(timing, graph.links(), setup.seed, run, ""),
            players: paces
                .into_iter()
                .map(|pace| PlayerState::new(pace, opening_time))
                .collect(),
            queue: Queue::new(graph.players(), timing.longest_wait().max(opening_time)),
            pool: SlotPool::new(),
            round: (setup.discipline == Discipline::Rounds).then_some(Round {
                start: 0.0,
                next_player: graph.players(),
            }),
            latest: 0.0,
            arrivals: keep_arrivals.then(Vec::new),
            changing: setup.changes.is_some().then(|| Changing {
                world: setup.world(run),
                room: Vec::new(),
            }),
        };
        let openings: Vec<u32> = (0..graph.players()).map(|_| schedule.pool.take()).collect();
        for (player, slot) in openings.into_iter().enumerate() {
            schedule.broadcast::<false>(Portable, player, slot, [0.0; 2], opening_time);
        }
        schedule
    }

    /// The memory that the inboxes have taken beyond the players' own state.
    pub fn inbox_bytes(&self) -> usize {
        self.players
            .iter()
            .map(|state| state.inbox.far_bytes())
            .sum()
    }

    /// Whether the run has no lock-step, changing links, losses, pauses or bandwidth, has few
    /// players, and keeps no arrivals.
    fn is_plain(&self) -> bool {
        self.round.is_none()
            && self.arrivals.is_none()
            && self.changing.is_none()
            && self.transmission.is_none()
            && self.timing.loss.rate == 0.0
            && self.timing.pauses.is_empty()
            && self.queue.is_flat()
    }

    /// Fills the batch with updates that start before `until`. Returns whether it became full
    /// first.
    fn advance(&mut self, until: f64, batch: &mut Batch) -> bool {
        if self.is_plain() {
            vectorised!(simd => self.advance_with::<true>(simd, until, batch))
        } else {
            vectorised!(simd => self.advance_with::<false>(simd, until, batch))
        }
    }

    #[inline(always)]
    fn advance_with<const PLAIN: bool>(
        &mut self,
        simd: impl Simd,
        until: f64,
        batch: &mut Batch,
    ) -> bool {
        let mut reads = Collected {
            slots: &mut batch.reads,
            count: 0,
        };
        while batch.turns.len() < Batch::TURNS {
            let Start { player, time } = self.next::<PLAIN>(simd);
            if time >= until {
                return false;
            }
            self.update::<PLAIN>(simd, player, time, &mut batch.turns, &mut reads);
        }
        true
    }

    /// Who starts next, and when.
    #[inline(always)]
    fn next<const PLAIN: bool>(&mut self, simd: impl Simd) -> Start {
        if PLAIN {
            return self.queue.first(simd);
        }
        if let Some(round) = &mut self.round {
            if round.next_player == self.players.len() {
                *round = Round {
                    start: self.latest,
                    next_player: 0,
                };
                while let Some(end) = pause_end(self.timing, None, round.start) {
                    round.start = end;
                }
            }
            return Start {
                player: round.next_player,
                time: round.start,
            };
        }
        // A player who would start during its pause is put back, to the pause's end.
        loop {
            let first = self.queue.first(simd);
            let Some(end) = pause_end(self.timing, Some(first.player), first.time) else {
                return first;
            };
            self.players[first.player].free_at = end;
            self.queue.remove_first(simd);
            self.queue.hasten(first.player, end);
        }
    }

    /// Books one update: what it reads, when it ends, when the player wakes next, and where its
    /// broadcast goes.
    #[inline(always)]
    fn update<const PLAIN: bool>(
        &mut self,
        simd: impl Simd,
        player: usize,
        start: f64,
        turns: &mut Vec<Turn>,
        reads: &mut Collected,
    ) {
        match &mut self.round {
            Some(round) if !PLAIN => round.next_player += 1,
            _ => self.queue.remove_first(simd),
        }
        let is_large = !PLAIN && self.players.len() > PREFETCH_ABOVE;
        let next =
            Some(self.queue.expected()).filter(|&next| is_large && next < self.players.len());
        if let Some(next) = next {
            self.prefetch_early(player, next);
        }
        let slot = self.pool.take();
        let state = &mut self.players[player];
        let end = self.draws.end(start, state.pace);
        let first_read = reads.count;
        let next_arrival = state.inbox.collect(&mut state.near, simd, start, reads);
        state.number += 1;
        self.pool.count(state.number, state.last_start, start);
        state.last_start = start;
        let left = match self.transmission {
            Some(times) if !PLAIN => lesser(end + times.of(state.number), f64::MAX),
            _ => end,
        };
        state.free_at = if !PLAIN && next_arrival <= left {
            f64::INFINITY
        } else {
            left
        };
        let reads = Reads {
            first: first_read as u32,
            end: reads.count as u32,
        };
        turns.push(Turn {
            player: player as u32,
            slot,
            reads,
            number: state.number,
            start,
            end,
        });

        // It wakes at its next message or when its patience ends, but not before its copies have
        // left.
        let wake = lesser(next_arrival, end + self.timing.longest_wait());
        self.queue.hasten(player, greater(left, wake));
        if let Some(next) = next {
            self.prefetch_late(next);
        }
        self.broadcast::<PLAIN>(simd, player, slot, [start, end], left);
    }

    /// Fetches where this player's copies will go, and what leads to the next player's.
    #[inline(always)]
    fn prefetch_early(&self, player: usize, next: usize) {
        prefetch(std::slice::from_ref(&self.players[next].number));
        prefetch(self.graph.receivers(next));
        for &receiver in self.graph.receivers(player) {
            let state = &self.players[receiver as usize];
            state.inbox.prefetch_for_sending(&state.near);
        }
    }

    /// Fetches the next player's inbox, and the states of its receivers.
    #[inline(always)]
    fn prefetch_late(&self, next: usize) {
        for &receiver in self.graph.receivers(next) {
            prefetch(std::slice::from_ref(
                &self.players[receiver as usize].free_at,
            ));
        }
        let state = &self.players[next];
        state.inbox.prefetch_for_reading(&state.near);
    }

    /// Puts a copy of the broadcast in `slot` into each receiver's inbox. `span` is the update's
    /// start and end. The copies' delays begin once they have `left`.
    #[inline(always)]
    fn broadcast<const PLAIN: bool>(
        &mut self,
        simd: impl Simd,
        player: usize,
        slot: u32,
        span: [f64; 2],
        left: f64,
    ) {
        let receivers = self.graph.receivers(player);
        let present = match &mut self.changing {
            Some(changing) if !PLAIN => changing.world.present(player, span, &mut changing.room),
            _ => None,
        };
        // An absent link has its draws too, so that the other links' draws do not depend on it.
        let Copies { delays, lost } = self.draws.copies(self.graph.link_numbers(player));
        let players = &mut self.players[..];
        let mut latest = greater(self.latest, left);
        let mut losses = 0;
        for (copy, (&receiver, delay)) in receivers.iter().zip(delays).enumerate() {
            if is_absent(receiver, present) {
                continue;
            }
            let arrival = lesser(left + delay, f64::MAX);
            latest = greater(latest, arrival);
            if !PLAIN && is_lost(copy, lost) {
                losses += 1;
                continue;
            }
            let state = &mut players[receiver as usize];
            state.inbox.push(&mut state.near, simd, arrival, slot);
            // A large queue is not in cache, which makes the test worth its mispredictions.
            if PLAIN || state.free_at.is_finite() {
                self.queue
                    .hasten(receiver as usize, greater(arrival, state.free_at));
            }
        }
        if !PLAIN {
            self.latest = latest;
        }
        self.pool
            .send(slot, left, present.unwrap_or(receivers).len(), losses);
        if !PLAIN && let Some(arrivals) = &mut self.arrivals {
            for (copy, (&receiver, delay)) in receivers.iter().zip(delays).enumerate() {
                arrivals.push(if is_absent(receiver, present) {
                    f64::NAN
                } else if is_lost(copy, lost) {
                    f64::INFINITY
                } else {
                    left + delay
                });
            }
        }
    }
}

impl Source for Schedule<'_> {
    fn fill(&mut self, until: f64, batch: &mut Batch) -> bool {
        batch.turns.clear();
        let more = self.advance(until, batch);
        self.pool.read(&batch.turns, &batch.reads);
        more
    }

    fn take_arrivals(&mut self) -> Vec<f64> {
        self.arrivals
            .as_mut()
            .map(std::mem::take)
            .unwrap_or_default()
    }

    fn counts(&self) -> &Counts {
        &self.pool.counts
    }
}

/// `present` is sorted. It is `None` on a fixed network, where no link is absent.
#[inline(always)]
fn is_absent(receiver: u32, present: Option<&[u32]>) -> bool {
    present.is_some_and(|present| present.binary_search(&receiver).is_err())
}

/// `lost` is empty if links lose nothing.
#[inline(always)]
fn is_lost(copy: usize, lost: &[bool]) -> bool {
    lost.get(copy) == Some(&true)
}
