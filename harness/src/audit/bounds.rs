//! Lemma 1, which gives Assumption 5(a, b), with τ̲, τ̄ and τ as observed. The index k counts
//! updates.
//!
//! The paper lets another player update ⌊τ̄/τ̲⌋ times within τ̄. It can do so once more, as with
//! intervals of 1 and 1.7. So the bounds checked have ⌊·⌋ + 1 where the paper has ⌊·⌋.

use std::collections::HashMap;

use super::{Check, Finding};
use crate::plan::Setup;
use crate::simulate::Update;

const NAMES: [&str; 3] = ["Lemma 1(a)", "Lemma 1(b)", "Lemma 1(c)"];

pub struct Bounds<'a> {
    setup: &'a Setup,
    k: u64,
    now: f64,
    /// The index and start of each player's last update.
    last: Vec<(u64, f64)>,
    /// The index of each broadcast with unread copies, and their number.
    sent: HashMap<(usize, u64), (u64, usize)>,
    shortest_interval: f64,
    longest_interval: f64,
    /// From the start of the sending update to the arrival.
    longest_delay: f64,
    longest_silence: u64,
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
            k: 0,
            now: 0.0,
            last: vec![(0, 0.0); players],
            sent: HashMap::new(),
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
}

impl Check for Bounds<'_> {
    fn see(&mut self, update: &Update) {
        let player = update.player;
        if update.number > 0 {
            (self.k, self.now) = (self.k + 1, update.start);
            let (index, start) = std::mem::replace(&mut self.last[player], (self.k, update.start));
            self.longest_silence = self.longest_silence.max(self.k - index);
            self.longest_interval = self.longest_interval.max(update.start - start);
            if update.number > 1 {
                self.shortest_interval = self.shortest_interval.min(update.start - start);
            }
        }
        for message in &update.read {
            let Some((index, copies)) = self.sent.get_mut(message) else {
                continue;
            };
            (self.longest_lag, *copies) = (self.longest_lag.max(self.k - *index), *copies - 1);
            if *copies == 0 {
                self.sent.remove(message);
            }
        }
        let arrivals = || update.arrivals.iter().filter(|arrival| arrival.is_finite());
        self.longest_delay = arrivals()
            .map(|arrival| arrival - update.start)
            .fold(self.longest_delay, f64::max);
        self.sent.extend(
            arrivals()
                .next()
                .map(|_| ((player, update.number), (self.k, arrivals().count()))),
        );

        self.counters[player] += update.catch_up;
        self.largest_jump = self.largest_jump.max(update.catch_up);
        // Every update in a small game, and often enough in a large one.
        if self.k > 0
            && self
                .k
                .is_multiple_of(self.counters.len().div_ceil(256) as u64)
        {
            let (least, most) = self
                .counters
                .iter()
                .fold((u64::MAX, 0), |(least, most), &l| {
                    (least.min(l), most.max(l))
                });
            self.widest_spread = self.widest_spread.max(most - least);
        }
    }

    fn findings(&self) -> Vec<Finding> {
        if self.setup.algorithm.about().pairwise {
            return NAMES
                .map(|name| Finding::skipped(name, "the variant meets in pairs"))
                .into();
        }
        if self.shortest_interval.is_infinite() {
            return NAMES
                .map(|name| Finding::skipped(name, "no player updated twice; raise stop.time"))
                .into();
        }
        let n = self.setup.graph.players() as f64;
        let (least, delay) = (self.shortest_interval, self.longest_delay);
        let most = self
            .last
            .iter()
            .map(|(_, start)| self.now - start)
            .fold(self.longest_interval, f64::max);
        let silence = self
            .last
            .iter()
            .map(|(index, _)| self.k - index)
            .fold(self.longest_silence, u64::max);
        let fits = |span: f64| (span / least * (1.0 + 1e-9)).floor();
        let b1 = (n - 1.0) * (fits(most) + 1.0) + 1.0;
        let b = b1 + n * (fits(delay) + 1.0) + 1.0;
        let printed_b1 = (n - 1.0) * fits(most) + 1.0;
        let remark = if silence as f64 > printed_b1 {
            format!(" (the paper's {printed_b1} is too small)")
        } else {
            String::new()
        };
        let (lag, spread, jump) = (self.longest_lag, self.widest_spread, self.largest_jump);
        let sigma2 = spread.max(jump);
        let details = [
            (
                silence as f64 <= b1,
                format!(
                    "every player updates within {silence} steps ≤ b1 = {b1}{remark}, from \
                     intervals of {least:.2e} to {most:.1} ms. That is σ1 of Assumption 5(a)"
                ),
            ),
            (
                lag as f64 <= b,
                format!(
                    "every message is used within {lag} steps ≤ b = {b}, from delays of up to \
                     {delay:.1} ms"
                ),
            ),
            (
                spread as f64 <= n * b && jump as f64 <= n * b + 1.0,
                format!(
                    "counters differ by at most {spread} and jump by at most {jump}; nb = {}. So \
                     σ2 of Assumption 5(b) is {sigma2}",
                    n * b
                ),
            ),
        ];
        let finding = |(k, (passed, detail)): (usize, (bool, String))| match k {
            2 if self.setup.changes.is_some() => Finding::skipped(NAMES[k], "the network changes"),
            2 if jump == 0 => Finding::skipped(NAMES[k], "the variant keeps no counter l"),
            _ => Finding::new(
                NAMES[k],
                passed,
                if passed {
                    detail
                } else {
                    detail.replace('≤', "but")
                },
            ),
        };
        details.into_iter().enumerate().map(finding).collect()
    }
}
