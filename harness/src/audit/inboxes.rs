//! The schedule keeps its own rules: every update reads exactly what has arrived.

use super::{Check, Finding};
use crate::plan::Setup;
use crate::simulate::Update;

pub struct Inboxes<'a> {
    setup: &'a Setup,
    /// For each player, the sender, number and arrival of each unread copy.
    unread: Vec<Vec<(usize, u64, f64)>>,
    ends: Vec<f64>,
    now: f64,
    read: usize,
    fault: Option<String>,
}

impl<'a> Inboxes<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        let players = setup.graph.players();
        Self {
            setup,
            unread: vec![Vec::new(); players],
            ends: vec![0.0; players],
            now: 0.0,
            read: 0,
            fault: None,
        }
    }
}

impl Check for Inboxes<'_> {
    fn see(&mut self, update: &Update) {
        let Update {
            player,
            number,
            start,
            end,
            ..
        } = *update;
        let arrived = self.unread[player].extract_if(.., |copy| number > 0 && copy.2 <= start);
        let mut lists = [
            arrived
                .map(|(sender, number, _)| (sender, number))
                .collect(),
            update.read.clone(),
        ];
        lists.iter_mut().for_each(|list| list.sort_unstable());
        let [arrived, read] = lists;
        let fault = if arrived != read {
            Some(format!("reads {read:?}, but {arrived:?} had arrived"))
        } else {
            (start < self.now.max(self.ends[player]))
                .then(|| "starts out of order, or before the last one ended".into())
        };
        self.fault = self.fault.take().or(fault
            .map(|fault| format!("player {player}'s update {number} at {start:.3} ms {fault}")));
        (self.now, self.ends[player], self.read) = (start, end, self.read + update.read.len());
        for (&receiver, &arrival) in self
            .setup
            .graph
            .receivers(player)
            .iter()
            .zip(&update.arrivals)
            .filter(|(_, arrival)| arrival.is_finite())
        {
            self.unread[receiver as usize].push((player, number, arrival));
        }
    }

    fn findings(&self) -> Vec<Finding> {
        let fine = || {
            format!(
                "{} messages, each read once, by the first update to start after it arrived",
                self.read
            )
        };
        vec![Finding::new(
            "schedule",
            self.fault.is_none(),
            self.fault.clone().unwrap_or_else(fine),
        )]
    }
}
