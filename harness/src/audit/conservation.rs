//! Appendix B: the weights held and in flight sum to n, and the masses to Σx.
//!
//! A share is a mass followed by its weight. With running sums (`robust`), a message carries the
//! total of all its sender's shares so far. What is in flight on a link is then the sender's total
//! less the newest total that the receiver has read.
//!
//! With `compression`, a message carries a change to its sender's public copy h, and stands for the
//! share (y·h, y). It stays in flight until the receiver has read all earlier ones too.

use std::collections::{BTreeMap, BTreeSet};

use asynag_algorithms::numeric::{distance, magnitude};
use asynag_algorithms::settings::Trouble;

use super::{Broadcast, Check, Finding, Worst};
use crate::plan::{Discipline, Setup};
use crate::simulate::{Tracker, Update};

const NAMES: [&str; 2] = ["conservation of weight", "conservation of mass"];

/// A broadcast with unread copies. Lost copies do not count.
struct Unread {
    share: Vec<f64>,
    copies: usize,
}

/// With running sums: the newest total that a link's receiver has read.
struct Received {
    number: u64,
    total: Vec<f64>,
}

/// With compression: how far a link's receiver has got.
#[derive(Default)]
struct Sequence {
    due: u64,
    held_back: BTreeSet<u64>,
}

/// Relative errors of the two sums.
struct Errors {
    weight: f64,
    mass: f64,
}

pub struct Conservation<'a> {
    setup: &'a Setup,
    /// Each player's mass and weight.
    held: Vec<Vec<f64>>,
    /// The mass that each player should have put in.
    put_in: Vec<Vec<f64>>,
    /// The share, or the running sum, in each player's last broadcast.
    last_sent: Vec<Vec<f64>>,
    unread: BTreeMap<Broadcast, Unread>,
    /// By sender and receiver.
    received: BTreeMap<(usize, usize), Received>,
    /// With compression: each link's order, and each player's public copy.
    sequences: BTreeMap<(usize, usize), Sequence>,
    public_copies: Vec<Vec<f64>>,
    /// The copies that took their share along.
    lost: usize,
    seen: usize,
    last: Update,
    /// The largest mass so far, which sets the size of rounding errors.
    scale: f64,
    worst_weight: Worst,
    worst_mass: Worst,
}

/// sum += times · values.
fn add(sum: &mut [f64], values: &[f64], times: f64) {
    for (sum, value) in sum.iter_mut().zip(values) {
        *sum += times * value;
    }
}

/// Adds a short message's change to the public `copy`, and returns the share that it stands for.
fn decoded(message: &[f64], copy: &mut Vec<f64>) -> Vec<f64> {
    let len = message.len() - 1;
    let weight = message[len];
    copy.resize(len, 0.0);
    add(copy, message, 1.0);
    copy.iter()
        .map(|ratio| weight * ratio)
        .chain([weight])
        .collect()
}

impl<'a> Conservation<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        let rows = vec![Vec::new(); setup.graph.players()];
        Self {
            setup,
            held: rows.clone(),
            put_in: rows.clone(),
            public_copies: rows.clone(),
            sequences: BTreeMap::new(),
            last_sent: rows,
            unread: BTreeMap::new(),
            received: BTreeMap::new(),
            lost: 0,
            seen: 0,
            last: Update::default(),
            scale: 1.0,
            worst_weight: Worst::default(),
            worst_mass: Worst::default(),
        }
    }

    fn add_in_flight(&self, sum: &mut [f64]) {
        let is_robust = self
            .last
            .tracker
            .as_ref()
            .is_some_and(|tracker| tracker.robust);
        if !is_robust {
            for Unread { share, copies } in self.unread.values() {
                add(sum, share, *copies as f64);
            }
            return;
        }
        for (sender, total) in self.last_sent.iter().enumerate() {
            for &receiver in self.setup.graph.receivers(sender) {
                let mut on_link = total.clone();
                if let Some(read) = self.received.get(&(sender, receiver as usize)) {
                    add(&mut on_link, &read.total, -1.0);
                }
                add(sum, &on_link, 1.0);
            }
        }
    }

    /// Sums everything afresh, so that no rounding of the check's own piles up.
    fn errors(&self) -> Errors {
        let width = self.held[0].len();
        let mut found = vec![0.0; width];
        let mut expected = vec![0.0; width];
        for (held, put_in) in self.held.iter().zip(&self.put_in) {
            add(&mut found, held, 1.0);
            add(&mut expected, put_in, 1.0);
        }
        self.add_in_flight(&mut found);
        let n = self.held.len() as f64;
        let masses = width - 1;
        Errors {
            weight: (found[masses] - n).abs() / n,
            mass: distance(&found[..masses], &expected[..masses])
                / self.scale.max(magnitude(&expected)),
        }
    }

    /// The short messages that take effect in this update: those that follow their link's last
    /// without a gap.
    fn in_order(&mut self, update: &Update) -> Vec<Broadcast> {
        let mut applied = Vec::new();
        for &(sender, number) in &update.read {
            let link = self.sequences.entry((sender, update.player)).or_default();
            link.held_back.insert(number);
            while link.held_back.remove(&link.due) {
                applied.push((sender, link.due));
                link.due += 1;
            }
        }
        applied
    }

    fn note_reads(&mut self, update: &Update, tracker: &Tracker) {
        let is_robust = tracker.robust;
        let applied = match tracker.set_aside {
            Some(_) => self.in_order(update),
            None => update.read.clone(),
        };
        for (sender, number) in applied {
            let Some(unread) = self.unread.get_mut(&(sender, number)) else {
                continue;
            };
            let link = (sender, update.player);
            if is_robust
                && self
                    .received
                    .get(&link)
                    .is_none_or(|newest| newest.number < number)
            {
                self.received.insert(
                    link,
                    Received {
                        number,
                        total: unread.share.clone(),
                    },
                );
            }
            unread.copies -= 1;
            if unread.copies == 0 {
                self.unread.remove(&(sender, number));
            }
        }
    }

    /// The share follows from the first numbers of the broadcast.
    fn note_broadcast(&mut self, update: &Update, tracker: &Tracker) {
        let share = &mut self.last_sent[update.player];
        if let Some(sent) = update.broadcast.get(..tracker.held.len()) {
            *share = match tracker.set_aside {
                Some(_) => decoded(sent, &mut self.public_copies[update.player]),
                None => sent.to_vec(),
            };
        }
        let copies = update
            .arrivals
            .iter()
            .filter(|arrival| arrival.is_finite())
            .count();
        if copies > 0 {
            self.unread.insert(
                (update.player, update.number),
                Unread {
                    share: share.clone(),
                    copies,
                },
            );
        }
    }

    fn remark_on_losses(&self) -> String {
        if self.lost == 0 {
            return String::new();
        }
        let mut remark = format!("; {} lost messages took their share along", self.lost);
        if let Some(remedy) = self.setup.algorithm.remedy(Trouble::LostMass) {
            remark += &format!("; {remedy}");
        }
        remark
    }

    /// `sum` says what should hold. The error at the very end of the run counts too.
    fn finding(&self, name: &'static str, sum: &str, so_far: &Worst, at_end: f64) -> Finding {
        let mut worst = so_far.clone();
        worst.note(at_end, &self.last);
        let losses = self.remark_on_losses();
        Finding::new(
            name,
            worst.passed(),
            format!("{sum} up to a relative error of {worst}{losses}"),
        )
    }
}

impl Check for Conservation<'_> {
    fn see(&mut self, update: &Update) {
        let Some(tracker) = &update.tracker else {
            return;
        };
        let player = update.player;
        self.note_reads(update, tracker);
        self.note_broadcast(update, tracker);
        if !tracker.robust {
            self.lost += update
                .arrivals
                .iter()
                .filter(|arrival| arrival.is_infinite())
                .count();
        }
        // A variant that follows the paper must track its action, whatever it says that it
        // contributed.
        self.put_in[player] = match self.setup.algorithm.matrix_form() {
            Some(_) => self.setup.instance.contribution(player, &update.x),
            None => tracker.contribution.clone(),
        };
        self.held[player].clone_from(&tracker.held);
        if let Some(errors) = &tracker.set_aside {
            add(&mut self.held[player], errors, 1.0);
        }
        self.scale = self.scale.max(magnitude(&tracker.held));
        self.last.clone_from(update);
        self.seen += 1;
        // Summing costs as much as n updates, so it is done once in n.
        if self.seen.is_multiple_of(self.held.len()) {
            let errors = self.errors();
            self.worst_weight.note(errors.weight, update);
            self.worst_mass.note(errors.mass, update);
        }
    }

    fn findings(&self) -> Vec<Finding> {
        if self.setup.discipline == Discipline::Pairs {
            return Finding::all_skipped(&NAMES, "the variant meets in pairs");
        }
        if self.seen == 0 {
            return Finding::all_skipped(&NAMES, "the variant has no push-sum");
        }
        let at_end = self.errors();
        let weights = format!("weights held and in flight sum to n = {}", self.held.len());
        vec![
            self.finding(NAMES[0], &weights, &self.worst_weight, at_end.weight),
            self.finding(
                NAMES[1],
                "Σv = Σx, held and in flight,",
                &self.worst_mass,
                at_end.mass,
            ),
        ]
    }
}
