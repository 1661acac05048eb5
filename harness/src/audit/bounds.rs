//! Lemma 1, which gives Assumption 5(a, b).
//!
//! The index k counts the updates of all n players. Let τ̲ and τ̄ be the shortest and the longest
//! time between a player's updates, and τ the longest delay. All three are taken as observed. Then:
//!
//! - (a) every player updates within b₁ = (n − 1)(⌊τ̄/τ̲⌋ + 1) + 1 steps of k;
//! - (b) every message is used within b = b₁ + n(⌊τ/τ̲⌋ + 1) + 1 steps;
//! - (c) the players' counters l differ by at most nb, and jump by at most nb + 1.
//!
//! The paper lets another player update ⌊τ̄/τ̲⌋ times within τ̄. It can do so once more, as with
//! intervals of 1 and 1.7. So the bounds above have ⌊·⌋ + 1 where the paper has ⌊·⌋.

use std::collections::HashMap;

use super::{Broadcast, Check, Finding};
use crate::plan::{Discipline, Setup};
use crate::simulate::Update;

const NAMES: [&str; 3] = ["Lemma 1(a)", "Lemma 1(b)", "Lemma 1(c)"];
/// The counters' spread is found after every update up to this many players, and less often for
/// more.
const PLAYERS_PER_LOOK: usize = 256;

/// An update's place in the run.
#[derive(Clone, Copy, Default)]
struct Moment {
    k: u64,
    time: f64,
}

/// A broadcast with unread copies.
struct InFlight {
    sent_at: u64,
    copies: usize,
}

pub struct Bounds<'a> {
    setup: &'a Setup,
    now: Moment,
    /// Each player's last update.
    last: Vec<Moment>,
    in_flight: HashMap<Broadcast, InFlight>,
    /// τ̲.
    shortest_interval: f64,
    /// τ̄, among the intervals that have ended.
    longest_interval: f64,
    /// τ, from the start of the sending update to the arrival.
    longest_delay: f64,
    /// The most steps between two updates of a player.
    longest_silence: u64,
    /// The most steps between a message's sending and its use.
    longest_lag: u64,
    counters: Vec<u64>,
    widest_spread: u64,
    largest_jump: u64,
}

impl<'a> Bounds<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        let players = setup.graph.players();
        Self {
            setup,
            now: Moment::default(),
            last: vec![Moment::default(); players],
            in_flight: HashMap::new(),
            shortest_interval: f64::INFINITY,
            longest_interval: 0.0,
            longest_delay: 0.0,
            longest_silence: 0,
            longest_lag: 0,
            counters: vec![0; players],
            widest_spread: 0,
            largest_jump: 0,
        }
    }

    fn note_interval(&mut self, update: &Update) {
        self.now = Moment {
            k: self.now.k + 1,
            time: update.start,
        };
        let last = std::mem::replace(&mut self.last[update.player], self.now);
        let interval = update.start - last.time;
        self.longest_silence = self.longest_silence.max(self.now.k - last.k);
        self.longest_interval = self.longest_interval.max(interval);
        // The opening takes no time, so the wait after it says nothing of τ̲.
        if update.number > 1 {
            self.shortest_interval = self.shortest_interval.min(interval);
        }
    }

    fn note_messages(&mut self, update: &Update) {
        for broadcast in &update.read {
            let Some(message) = self.in_flight.get_mut(broadcast) else {
                continue;
            };
            self.longest_lag = self.longest_lag.max(self.now.k - message.sent_at);
            message.copies -= 1;
            if message.copies == 0 {
                self.in_flight.remove(broadcast);
            }
        }
        let mut copies = 0;
        for arrival in update.arrivals.iter().filter(|arrival| arrival.is_finite()) {
            self.longest_delay = self.longest_delay.max(arrival - update.start);
            copies += 1;
        }
        if copies > 0 {
            self.in_flight.insert(
                (update.player, update.number),
                InFlight {
                    sent_at: self.now.k,
                    copies,
                },
            );
        }
    }

    fn note_counters(&mut self, update: &Update) {
        self.counters[update.player] += update.catch_up;
        self.largest_jump = self.largest_jump.max(update.catch_up);
        let period = self.counters.len().div_ceil(PLAYERS_PER_LOOK) as u64;
        if self.now.k > 0 && self.now.k.is_multiple_of(period) {
            let least = self.counters.iter().min().unwrap_or(&0);
            let most = self.counters.iter().max().unwrap_or(&0);
            self.widest_spread = self.widest_spread.max(most - least);
        }
    }

    fn players(&self) -> f64 {
        self.setup.graph.players() as f64
    }

    /// ⌊span / τ̲⌋. A whole ratio that rounding has lowered still counts in full.
    fn intervals_within(&self, span: f64) -> f64 {
        (span / self.shortest_interval * (1.0 + 1e-9)).floor()
    }

    /// τ̄, with the intervals that were still open at the end.
    fn longest_wait(&self) -> f64 {
        self.last
            .iter()
            .map(|last| self.now.time - last.time)
            .fold(self.longest_interval, f64::max)
    }

    fn b1(&self) -> f64 {
        (self.players() - 1.0) * (self.intervals_within(self.longest_wait()) + 1.0) + 1.0
    }

    fn b(&self) -> f64 {
        self.b1() + self.players() * (self.intervals_within(self.longest_delay) + 1.0) + 1.0
    }

    fn on_updates(&self) -> Finding {
        let silence = self
            .last
            .iter()
            .map(|last| self.now.k - last.k)
            .fold(self.longest_silence, u64::max);
        let least = self.shortest_interval;
        let most = self.longest_wait();
        let b1 = self.b1();
        let printed_b1 = (self.players() - 1.0) * self.intervals_within(most) + 1.0;
        let remark = if silence as f64 > printed_b1 {
            format!(" (the paper's {printed_b1} is too small)")
        } else {
            String::new()
        };
        let passed = silence as f64 <= b1;
        let relation = relation(passed);
        Finding::new(
            NAMES[0],
            passed,
            format!(
                "every player updates within {silence} steps {relation} b1 = {b1}{remark}, from \
                 intervals of {least:.2e} to {most:.1} ms. That is σ1 of Assumption 5(a)"
            ),
        )
    }

    fn on_messages(&self) -> Finding {
        let lag = self.longest_lag;
        let delay = self.longest_delay;
        let b = self.b();
        let passed = lag as f64 <= b;
        let relation = relation(passed);
        Finding::new(
            NAMES[1],
            passed,
            format!(
                "every message is used within {lag} steps {relation} b = {b}, from delays of up \
                 to {delay:.1} ms"
            ),
        )
    }

    fn on_counters(&self) -> Finding {
        if self.setup.changes.is_some() {
            return Finding::skipped(NAMES[2], "the network changes");
        }
        let spread = self.widest_spread;
        let jump = self.largest_jump;
        if jump == 0 {
            return Finding::skipped(NAMES[2], "the variant keeps no counter l");
        }
        let nb = self.players() * self.b();
        let sigma2 = spread.max(jump);
        Finding::new(
            NAMES[2],
            spread as f64 <= nb && jump as f64 <= nb + 1.0,
            format!(
                "counters differ by at most {spread} and jump by at most {jump}; nb = {nb}. So σ2 \
                 of Assumption 5(b) is {sigma2}"
            ),
        )
    }
}

/// What stands between an observed number and its bound.
fn relation(is_within: bool) -> &'static str {
    if is_within { "≤" } else { "but" }
}

impl Check for Bounds<'_> {
    fn see(&mut self, update: &Update) {
        if update.number > 0 {
            self.note_interval(update);
        }
        self.note_messages(update);
        self.note_counters(update);
    }

    fn findings(&self) -> Vec<Finding> {
        if self.setup.discipline == Discipline::Pairs {
            return Finding::all_skipped(&NAMES, "the variant meets in pairs");
        }
        if self.shortest_interval.is_infinite() {
            return Finding::all_skipped(&NAMES, "no player updated twice; raise stop.time");
        }
        vec![self.on_updates(), self.on_messages(), self.on_counters()]
    }
}
