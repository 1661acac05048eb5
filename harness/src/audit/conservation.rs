//! Appendix B: the weights held and in flight sum to n, and the masses to Σx.

use std::collections::BTreeMap;

use asynag_algorithms::numeric::{distance, magnitude};
use asynag_algorithms::settings::Trouble;

use super::{Check, Finding, Worst};
use crate::plan::Setup;
use crate::simulate::Update;

const NAMES: [&str; 2] = ["conservation of weight", "conservation of mass"];

pub struct Conservation<'a> {
    setup: &'a Setup,
    /// For each player, its mass and weight, and what it should have put in.
    held: Vec<Vec<f64>>,
    put_in: Vec<Vec<f64>>,
    /// Each broadcast with unread copies, and their number. Lost ones do not count.
    unread: BTreeMap<(usize, u64), (Vec<f64>, usize)>,
    /// With running sums: each player's last totals, and the newest that each link's receiver has
    /// read.
    totals: Vec<Vec<f64>>,
    received: BTreeMap<(usize, usize), (u64, Vec<f64>)>,
    lost: usize,
    seen: usize,
    last: Update,
    /// The largest mass so far, which sets the size of rounding errors.
    scale: f64,
    worst: [Worst; 2],
}

impl<'a> Conservation<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        let rows = || vec![Vec::new(); setup.graph.players()];
        let (unread, received, last, worst) = Default::default();
        Self {
            setup,
            held: rows(),
            put_in: rows(),
            unread,
            totals: rows(),
            received,
            lost: 0,
            seen: 0,
            last,
            scale: 1.0,
            worst,
        }
    }

    /// The errors in the weight and in the mass, summed afresh.
    fn errors(&self) -> [f64; 2] {
        let width = self.held[0].len();
        let add = |sum: &mut [f64], values: &[f64], times: f64| {
            sum.iter_mut()
                .zip(values)
                .for_each(|(sum, value)| *sum += times * value)
        };
        let (mut found, mut expected) = (vec![0.0; width], vec![0.0; width]);
        self.held.iter().for_each(|held| add(&mut found, held, 1.0));
        self.put_in
            .iter()
            .for_each(|put_in| add(&mut expected, put_in, 1.0));
        if self
            .last
            .tracker
            .as_ref()
            .is_some_and(|tracker| tracker.robust)
        {
            for (sender, totals) in self.totals.iter().enumerate() {
                for &receiver in self.setup.graph.receivers(sender) {
                    let mut in_flight = totals.clone();
                    self.received
                        .get(&(sender, receiver as usize))
                        .into_iter()
                        .for_each(|(_, read)| add(&mut in_flight, read, -1.0));
                    add(&mut found, &in_flight, 1.0);
                }
            }
        } else {
            self.unread
                .values()
                .for_each(|(share, copies)| add(&mut found, share, *copies as f64));
        }
        let (n, mass) = (self.held.len() as f64, ..width - 1);
        [
            (found[width - 1] - n).abs() / n,
            distance(&found[mass], &expected[mass]) / self.scale.max(magnitude(&expected)),
        ]
    }
}

impl Check for Conservation<'_> {
    fn see(&mut self, update: &Update) {
        let (Some(tracker), player) = (&update.tracker, update.player) else {
            return;
        };
        for &(sender, number) in &update.read {
            let Some((fields, copies)) = self.unread.get_mut(&(sender, number)) else {
                continue;
            };
            if tracker.robust
                && self
                    .received
                    .get(&(sender, player))
                    .is_none_or(|(newest, _)| *newest < number)
            {
                self.received
                    .insert((sender, player), (number, fields.clone()));
            }
            *copies -= 1;
            if *copies == 0 {
                self.unread.remove(&(sender, number));
            }
        }
        let copies = update
            .arrivals
            .iter()
            .filter(|arrival| arrival.is_finite())
            .count();
        if let Some(share) = update.broadcast.get(..tracker.held.len()) {
            self.totals[player] = share.to_vec();
        }
        self.unread.extend((copies > 0).then(|| {
            (
                (player, update.number),
                (self.totals[player].clone(), copies),
            )
        }));
        self.lost += if tracker.robust {
            0
        } else {
            update
                .arrivals
                .iter()
                .filter(|arrival| arrival.is_infinite())
                .count()
        };
        // A variant that follows the paper must track its action, whatever it says that it
        // contributed.
        let action = self
            .setup
            .algorithm
            .matrix_form()
            .map(|_| self.setup.instance.contribution(player, &update.x));
        self.put_in[player] = action.unwrap_or_else(|| tracker.contribution.clone());
        self.held[player].clone_from(&tracker.held);
        self.scale = self.scale.max(magnitude(&tracker.held));
        self.last.clone_from(update);
        self.seen += 1;
        if self.seen.is_multiple_of(self.held.len()) {
            let errors = self.errors();
            self.worst
                .iter_mut()
                .zip(errors)
                .for_each(|(worst, error)| worst.note(error, update));
        }
    }

    fn findings(&self) -> Vec<Finding> {
        if self.setup.algorithm.about().pairwise {
            return NAMES
                .map(|name| Finding::skipped(name, "the variant meets in pairs"))
                .into();
        }
        if self.seen == 0 {
            return NAMES
                .map(|name| Finding::skipped(name, "the variant has no push-sum"))
                .into();
        }
        let sums = [
            format!("weights held and in flight sum to n = {}", self.held.len()),
            "Σv = Σx, held and in flight,".into(),
        ];
        let lost = match self.lost {
            0 => String::new(),
            lost => {
                let remedy = self
                    .setup
                    .algorithm
                    .remedy(Trouble::LostMass)
                    .map(|remedy| format!("; {remedy}"));
                format!(
                    "; {lost} lost messages took their share along{}",
                    remedy.unwrap_or_default()
                )
            }
        };
        let finding = |(k, error): (usize, f64)| {
            let mut worst = Worst {
                error: self.worst[k].error,
                place: self.worst[k].place.clone(),
            };
            worst.note(error, &self.last);
            Finding::new(
                NAMES[k],
                worst.passed(),
                format!("{} up to a relative error of {worst}{lost}", sums[k]),
            )
        };
        self.errors().into_iter().enumerate().map(finding).collect()
    }
}
