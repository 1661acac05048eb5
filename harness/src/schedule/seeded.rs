//! The schedule that follows from network, timing and seed.

use asynag_algorithms::Graph;
use asynag_algorithms::driver::{Reads, Turn, World};
use asynag_algorithms::numeric::simd::{PREFETCH_ABOVE, Portable, Simd, prefetch};
use asynag_algorithms::numeric::{greater, lesser};
use asynag_algorithms::vectorised;

use super::inbox::{Collected, Inbox, Near};
use super::queue::Queue;
use super::slot_pool::SlotPool;
use super::{Batch, Counts, Source, TimingDraws, pause_end};
use crate::plan::Setup;
use crate::spec::Timing;

#[repr(C, align(64))]
struct PlayerState {
    inbox: Inbox,
    /// The earliest that a new message can wake it: the end of its last update or pause, or never
    /// if an earlier message will do so then anyway.
    free_at: f64,
    last_start: f64,
    pace: f64,
    number: u64,
    near: Near,
}

/// Where lock-step stands.
struct Round {
    start: f64,
    next_player: usize,
}

pub struct Schedule<'a> {
    graph: &'a Graph,
    timing: &'a Timing,
    draws: TimingDraws,
    players: Vec<PlayerState>,
    queue: Queue,
    pool: SlotPool,
    round: Option<Round>,
    /// The latest end or arrival so far, which is when the next round can start.
    latest: f64,
    arrivals: Option<Vec<f64>>,
    /// If the network changes: what knows the present receivers, and room for them.
    changing: Option<(World, Vec<u32>)>,
}

impl<'a> Schedule<'a> {
    pub fn new(setup: &'a Setup, run: u64, keep_arrivals: bool) -> Self {
        let (graph, timing) = (&*setup.graph, &setup.timing);
        let state = |pace: f64| {
            let inbox = Inbox::new();
            PlayerState {
                inbox,
                free_at: 0.0,
                last_start: 0.0,
                pace,
                number: 0,
                near: Near::EMPTY,
            }
        };
        let mut schedule = Self {
            graph,
            timing,
            draws: TimingDraws::new(timing, graph.links(), setup.seed, run, ""),
            players: TimingDraws::paces(timing, graph.players(), setup.seed, run)
                .into_iter()
                .map(state)
                .collect(),
            queue: Queue::new(graph.players(), timing.longest_wait()),
            pool: SlotPool::new(),
            round: setup.in_lock_step().then_some(Round {
                start: 0.0,
                next_player: graph.players(),
            }),
            latest: 0.0,
            arrivals: keep_arrivals.then(Vec::new),
            changing: setup
                .changes
                .is_some()
                .then(|| (setup.world(run), Vec::new())),
        };
        let openings: Vec<u32> = (0..graph.players()).map(|_| schedule.pool.take()).collect();
        openings
            .into_iter()
            .for_each(|slot| schedule.broadcast::<false>(Portable, slot as usize, slot, [0.0; 2]));
        schedule
    }

    fn advance(&mut self, until: f64, batch: &mut Batch) -> bool {
        // Most experiments need none of these, so a version is compiled without them.
        let plain = self.round.is_none()
            && self.arrivals.is_none()
            && self.changing.is_none()
            && self.timing.loss.rate == 0.0
            && self.timing.pauses.is_empty()
            && self.queue.is_flat();
        match plain {
            true => {
                vectorised!(simd => self.advance_with::<true>(simd, until, batch))
            }
            false => {
                vectorised!(simd => self.advance_with::<false>(simd, until, batch))
            }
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
            let (player, start) = self.next::<PLAIN>(simd);
            if start >= until {
                return false;
            }
            self.update::<PLAIN>(simd, player, start, &mut batch.turns, &mut reads);
        }
        true
    }

    /// Who starts next, and when.
    #[inline(always)]
    fn next<const PLAIN: bool>(&mut self, simd: impl Simd) -> (usize, f64) {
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
            return (round.next_player, round.start);
        }
        loop {
            let (player, start) = self.queue.first(simd);
            let Some(end) = pause_end(self.timing, Some(player), start) else {
                return (player, start);
            };
            self.players[player].free_at = end;
            self.queue.remove_first(simd);
            self.queue.hasten(player, end);
        }
    }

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
        let next = Some(self.queue.expected()).filter(|&next| {
            !PLAIN && next < self.players.len() && self.players.len() > PREFETCH_ABOVE
        });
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
        state.free_at = if !PLAIN && next_arrival <= end {
            f64::INFINITY
        } else {
            end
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

        self.queue.hasten(
            player,
            greater(end, lesser(next_arrival, end + self.timing.longest_wait())),
        );
        if let Some(next) = next {
            self.prefetch_late(next);
        }
        self.broadcast::<PLAIN>(simd, player, slot, [start, end]);
    }

    /// Fetches where this player's copies will go, and what leads to the next player's.
    #[inline(always)]
    fn prefetch_early(&self, player: usize, next: usize) {
        prefetch(std::slice::from_ref(&self.players[next].number));
        prefetch(self.graph.receivers(next));
        self.graph
            .receivers(player)
            .iter()
            .map(|&receiver| &self.players[receiver as usize])
            .for_each(|state| state.inbox.prefetch_for_sending(&state.near));
    }

    #[inline(always)]
    fn prefetch_late(&self, next: usize) {
        self.graph.receivers(next).iter().for_each(|&receiver| {
            prefetch(std::slice::from_ref(
                &self.players[receiver as usize].free_at,
            ))
        });
        self.players[next]
            .inbox
            .prefetch_for_reading(&self.players[next].near);
    }

    #[inline(always)]
    fn broadcast<const PLAIN: bool>(
        &mut self,
        simd: impl Simd,
        player: usize,
        slot: u32,
        span: [f64; 2],
    ) {
        let (receivers, time) = (self.graph.receivers(player), span[1]);
        let present = self
            .changing
            .as_mut()
            .filter(|_| !PLAIN)
            .and_then(|(world, room)| world.present(player, span, room));
        let is_absent = |copy: usize| {
            present.is_some_and(|present| present.binary_search(&receivers[copy]).is_err())
        };
        let (delays, lost) = self.draws.copies(self.graph.link_numbers(player));
        let is_lost = |copy: usize| !PLAIN && lost.get(copy) == Some(&true);
        let players = &mut self.players[..];
        let (mut latest, mut losses) = (greater(self.latest, time), 0);
        for (copy, (&receiver, delay)) in receivers.iter().zip(delays).enumerate() {
            if is_absent(copy) {
                continue;
            }
            let arrival = lesser(time + delay, f64::MAX);
            latest = greater(latest, arrival);
            if is_lost(copy) {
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
            .send(slot, time, present.unwrap_or(receivers).len(), losses);
        if let Some(arrivals) = self.arrivals.as_mut().filter(|_| !PLAIN) {
            arrivals.extend(delays.iter().enumerate().map(|(copy, delay)| {
                if is_absent(copy) {
                    f64::NAN
                } else if is_lost(copy) {
                    f64::INFINITY
                } else {
                    time + delay
                }
            }));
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
