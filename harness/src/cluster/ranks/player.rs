//! The life of one player in one run.

use asynag_algorithms::driver::{Population, Reads, Turn};
use mpi::collective::SystemOperation;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;

use super::clock::Clock;
use super::journal::Journal;
use super::post::{self, Letter, NAP, Post, nap};
use crate::cluster::MpiOptions;
use crate::plan::{Discipline, Setup};
use crate::schedule::{Copies, TimingDraws, pause_end};
use crate::simulate::{Update, UpdateLine};

struct Rank<'a> {
    world: &'a SimpleCommunicator,
    setup: &'a Setup,
    id: usize,
    /// Whether no compute times and no delays are injected.
    bare: bool,
    population: Box<dyn Population>,
    draws: TimingDraws,
    pace: f64,
    clock: Clock,
    post: Post<'a>,
    /// The number of its last broadcast.
    number: u64,
    /// When the last update ended.
    end: f64,
    /// For each player, the number of copies of the last broadcast that reach it: 0 or 1.
    delivered: Vec<u32>,
    /// When the last lost copy would have arrived. A round waits that long.
    lost_until: f64,
    journal: Journal,
}

/// Plays until the horizon, drains all messages, and returns this rank's log.
pub fn play(world: &SimpleCommunicator, setup: &Setup, run: u64, options: &MpiOptions) -> Journal {
    let id = world.rank() as usize;
    let players = setup.graph.players();
    let population = setup.start_players(run, id..id + 1);
    let draws = TimingDraws::new(
        &setup.timing,
        setup.graph.receivers(id).len(),
        setup.seed,
        run,
        &format!(".{id}"),
    );
    let pace = TimingDraws::paces(&setup.timing, players, setup.seed, run)[id];
    // All clocks start together.
    post::barrier(world);
    let clock = Clock::starting_at(id as f64 * f64::from(options.skew));
    let mut rank = Rank {
        world,
        setup,
        id,
        bare: options.bare,
        population,
        draws,
        pace,
        clock,
        post: Post::new(world),
        number: 0,
        end: 0.0,
        delivered: Vec::new(),
        lost_until: 0.0,
        journal: Journal::default(),
    };
    rank.broadcast();
    while let Some(letters) = rank.await_letters() {
        rank.update(letters);
    }
    rank.drain()
}

impl Rank<'_> {
    /// Sleeps, serving the post, until `deadline` or until `done`.
    fn wait(&mut self, deadline: f64, mut done: impl FnMut(&Post) -> bool) {
        loop {
            let now = self.clock.now();
            self.post.serve(now);
            if now >= deadline || done(&self.post) {
                return;
            }
            nap(deadline.min(self.post.next_due()) - self.clock.now());
        }
    }

    fn is_over(&self) -> bool {
        self.clock.now() >= self.setup.stop.time
    }

    /// The letters for the next update, unless the horizon has passed.
    fn await_letters(&mut self) -> Option<Vec<Letter>> {
        if self.setup.discipline == Discipline::Rounds {
            self.await_round()
        } else {
            self.await_wake()
        }
    }

    fn sit_out_pauses(&mut self, player: Option<usize>) {
        while let Some(end) = pause_end(&self.setup.timing, player, self.clock.now())
            && !self.is_over()
        {
            self.wait(end.min(self.setup.stop.time), |_| false);
        }
    }

    /// Waits for a letter, or until the player's patience ends. No other rank is waited for.
    fn await_wake(&mut self) -> Option<Vec<Letter>> {
        let deadline = (self.end + self.setup.timing.longest_wait()).min(self.setup.stop.time);
        self.wait(deadline, |post| !post.inbox.is_empty());
        self.sit_out_pauses(Some(self.id));
        (!self.is_over()).then(|| std::mem::take(&mut self.post.inbox))
    }

    /// In lock-step, all go on together once all of the last round's messages have arrived.
    fn await_round(&mut self) -> Option<Vec<Letter>> {
        let sent = std::mem::take(&mut self.delivered);
        let expected = self.reduce(&sent, SystemOperation::sum())[self.id] as usize;
        let round = self.number;
        self.wait(f64::INFINITY, |post| {
            post.inbox
                .iter()
                .filter(|letter| letter.number == round)
                .count()
                == expected
        });
        self.wait(self.lost_until, |_| false);
        self.sit_out_pauses(None);
        // All ranks must stop in the same round, so they stop if any one's clock is past the
        // horizon.
        let is_any_over = self.reduce(&[u32::from(self.is_over())], SystemOperation::max())[0] > 0;
        (!is_any_over).then(|| {
            self.post
                .inbox
                .extract_if(.., |letter| letter.number == round)
                .collect()
        })
    }

    /// Combines every rank's `own` numbers, entry by entry. The post is served meanwhile.
    fn reduce(&mut self, own: &[u32], operation: SystemOperation) -> Vec<u32> {
        let world = self.world;
        let mut all = own.to_vec();
        mpi::request::scope(|scope| {
            let mut request =
                Some(world.immediate_all_reduce_into(scope, own, &mut all[..], operation));
            self.wait(f64::INFINITY, |_| {
                request = request.take().and_then(|request| request.test().err());
                request.is_none()
            });
        });
        all
    }

    fn update(&mut self, letters: Vec<Letter>) {
        let start = self.clock.after(
            letters
                .iter()
                .map(|letter| letter.sent)
                .fold(self.end, f64::max),
        );
        let slots = self.deliver(&letters);
        self.number += 1;
        // The player's own broadcast always has the slot of the player's number. The end is not
        // known yet.
        let turn = Turn {
            player: self.id as u32,
            slot: self.id as u32,
            reads: Reads {
                first: 0,
                end: slots.len() as u32,
            },
            number: self.number,
            start,
            end: start,
        };
        let mut reports = Vec::new();
        self.population.play(&[turn], &slots, &mut reports);
        if !self.bare {
            let end = self.draws.end(start, self.pace);
            self.wait(end.min(self.setup.stop.time + NAP), |_| false);
        }
        self.end = self.clock.after(start.next_up());
        self.broadcast();

        let dimension = self.setup.instance.game().dimension();
        let x = self.population.actions()[self.id * dimension..][..dimension].to_vec();
        let read = letters
            .iter()
            .map(|letter| (letter.sender, letter.number))
            .collect();
        let step = reports[0].moved.step;
        let weight = reports[0].weight;
        self.journal.updates.push(UpdateLine::from(Update {
            player: self.id,
            start,
            end: self.end,
            read,
            step,
            weight,
            x,
            ..Update::default()
        }));
    }

    fn broadcast(&mut self) {
        let receivers = self.setup.graph.receivers(self.id);
        let fields = self.population.message(self.id as u32).fields;
        let Copies { delays, lost } = self.draws.copies(0..receivers.len());
        self.delivered = vec![0; self.setup.graph.players()];
        for (copy, (&receiver, delay)) in receivers.iter().zip(delays).enumerate() {
            let due = if self.bare {
                self.end
            } else {
                self.end + delay
            };
            if lost.get(copy) == Some(&true) {
                self.lost_until = self.lost_until.max(due);
            } else {
                self.delivered[receiver as usize] = 1;
                self.post
                    .write(receiver, due, self.number, self.end, fields);
            }
        }
    }

    /// Waits until every message has arrived, so that the weights can be summed.
    fn drain(mut self) -> Journal {
        self.post.take_leave(self.setup.graph.receivers(self.id));
        let senders = self.setup.graph.senders(self.id);
        self.wait(f64::INFINITY, |post| {
            post.farewells == senders.len() && post.is_idle()
        });
        let letters = std::mem::take(&mut self.post.inbox);
        let slots = self.deliver(&letters);
        Journal {
            weight: self.population.weight_after(self.id, &slots),
            ..self.journal
        }
    }

    /// Hands letters to the variant's mailbox, and returns their slots.
    fn deliver(&mut self, letters: &[Letter]) -> Vec<u32> {
        let slots: Vec<u32> = (0..)
            .filter(|&slot| slot != self.id as u32)
            .take(letters.len())
            .collect();
        for (letter, &slot) in letters.iter().zip(&slots) {
            self.population
                .post(slot, letter.sender as u32, letter.number, &letter.fields);
        }
        slots
    }
}
