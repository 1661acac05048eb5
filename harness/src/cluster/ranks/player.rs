//! The life of one player in one run.

use asynag_algorithms::driver::{Population, Reads, Turn};
use mpi::collective::SystemOperation;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;

use super::clock::Clock;
use super::journal::Journal;
use super::post::{self, Letter, NAP, Post, nap};
use crate::cluster::MpiOptions;
use crate::plan::Setup;
use crate::schedule::{Copies, TimingDraws, pause_end};
use crate::simulate::{Update, UpdateLine};

struct Rank<'a> {
    world: &'a SimpleCommunicator,
    setup: &'a Setup,
    id: usize,
    bare: bool,
    population: Box<dyn Population>,
    draws: TimingDraws,
    pace: f64,
    clock: Clock,
    post: Post<'a>,
    number: u64,
    /// When the last update ended.
    end: f64,
    /// The copies of the last broadcast that reach each player, and when the last lost one would
    /// have.
    delivered: Vec<u32>,
    lost_until: f64,
    journal: Journal,
}

/// Plays until the horizon, drains all messages, and returns this rank's log.
pub fn play(world: &SimpleCommunicator, setup: &Setup, run: u64, options: &MpiOptions) -> Journal {
    let (id, players) = (world.rank() as usize, setup.graph.players());
    let population = setup.algorithm.clone().start(
        &setup.world(run),
        setup.instance.start(setup.seed, run),
        id..id + 1,
    );
    let draws = TimingDraws::new(
        &setup.timing,
        setup.graph.receivers(id).len(),
        setup.seed,
        run,
        &format!(".{id}"),
    );
    let pace = TimingDraws::paces(&setup.timing, players, setup.seed, run)[id];
    post::barrier(world);
    let (clock, post) = (
        Clock::starting_at(id as f64 * f64::from(options.skew)),
        Post::new(world),
    );
    let (delivered, journal) = Default::default();
    let mut rank = Rank {
        world,
        setup,
        id,
        bare: options.bare,
        population,
        draws,
        pace,
        clock,
        post,
        number: 0,
        end: 0.0,
        delivered,
        lost_until: 0.0,
        journal,
    };
    rank.broadcast();
    while let Some(letters) = if setup.algorithm.about().lock_step {
        rank.await_round()
    } else {
        rank.await_wake()
    } {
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

    fn sit_out_pauses(&mut self, player: Option<usize>) {
        while let Some(end) = pause_end(&self.setup.timing, player, self.clock.now())
            .filter(|_| self.clock.now() < self.setup.stop.time)
        {
            self.wait(end.min(self.setup.stop.time), |_| false);
        }
    }

    /// The letters for the next update, unless the horizon has passed. No other rank is waited for.
    fn await_wake(&mut self) -> Option<Vec<Letter>> {
        self.wait(
            (self.end + self.setup.timing.longest_wait()).min(self.setup.stop.time),
            |post| !post.inbox.is_empty(),
        );
        self.sit_out_pauses(Some(self.id));
        (self.clock.now() < self.setup.stop.time).then(|| std::mem::take(&mut self.post.inbox))
    }

    /// The same in lock-step: all go on together, once all of the last round's messages have
    /// arrived.
    fn await_round(&mut self) -> Option<Vec<Letter>> {
        let sent = std::mem::take(&mut self.delivered);
        let (expected, number) = (
            self.reduce(&sent, SystemOperation::sum())[self.id] as usize,
            self.number,
        );
        let of_round = move |letter: &Letter| letter.number == number;
        self.wait(f64::INFINITY, |post| {
            post.inbox.iter().filter(|letter| of_round(letter)).count() == expected
        });
        self.wait(self.lost_until, |_| false);
        self.sit_out_pauses(None);
        let over = self.reduce(
            &[u32::from(self.clock.now() >= self.setup.stop.time)],
            SystemOperation::max(),
        )[0] > 0;
        (!over).then(|| {
            self.post
                .inbox
                .extract_if(.., |letter| of_round(letter))
                .collect()
        })
    }

    fn reduce(&mut self, own: &[u32], operation: SystemOperation) -> Vec<u32> {
        let (world, mut all) = (self.world, own.to_vec());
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
        let (own, slots) = (self.id as u32, self.deliver(&letters));
        self.number += 1;
        let mut reports = Vec::new();
        self.population.play(
            &[Turn {
                player: own,
                slot: own,
                reads: Reads {
                    first: 0,
                    end: slots.len() as u32,
                },
                number: self.number,
                start,
                end: start,
            }],
            &slots,
            &mut reports,
        );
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
        let (step, weight) = (reports[0].moved.step, reports[0].weight);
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
        let (receivers, fields) = (
            self.setup.graph.receivers(self.id),
            self.population.message(self.id as u32).fields,
        );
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

    fn drain(mut self) -> Journal {
        let (receivers, senders) = (
            self.setup.graph.receivers(self.id),
            self.setup.graph.senders(self.id),
        );
        self.post.take_leave(receivers);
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
