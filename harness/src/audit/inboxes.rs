//! The schedule keeps its own rules: every update reads exactly what has arrived.

use super::{Broadcast, Check, Finding};
use crate::plan::Setup;
use crate::simulate::Update;

/// One copy of a broadcast, on its way or waiting to be read.
#[derive(Clone)]
struct Unread {
    broadcast: Broadcast,
    arrival: f64,
}

pub struct Inboxes<'a> {
    setup: &'a Setup,
    /// By receiver.
    unread: Vec<Vec<Unread>>,
    /// When each player's last update ended.
    ends: Vec<f64>,
    /// The start of the latest update.
    now: f64,
    read: usize,
    /// The first fault.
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

    /// Takes what has arrived out of the player's inbox, and says what is wrong with the update, if
    /// anything is.
    fn fault_of(&mut self, update: &Update) -> Option<String> {
        let is_opening = update.number == 0;
        let mut arrived: Vec<Broadcast> = self.unread[update.player]
            .extract_if(.., |copy| !is_opening && copy.arrival <= update.start)
            .map(|copy| copy.broadcast)
            .collect();
        let mut read = update.read.clone();
        arrived.sort_unstable();
        read.sort_unstable();
        if arrived != read {
            return Some(format!("reads {read:?}, but {arrived:?} had arrived"));
        }
        let is_early = update.start < self.now.max(self.ends[update.player]);
        is_early.then(|| "starts out of order, or before the last one ended".into())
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
        if let Some(fault) = self.fault_of(update) {
            self.fault.get_or_insert(format!(
                "player {player}'s update {number} at {start:.3} ms {fault}"
            ));
        }
        self.now = start;
        self.ends[player] = end;
        self.read += update.read.len();
        for (&receiver, &arrival) in self
            .setup
            .graph
            .receivers(player)
            .iter()
            .zip(&update.arrivals)
        {
            if arrival.is_finite() {
                self.unread[receiver as usize].push(Unread {
                    broadcast: (player, number),
                    arrival,
                });
            }
        }
    }

    fn findings(&self) -> Vec<Finding> {
        let detail = match &self.fault {
            Some(fault) => fault.clone(),
            None => format!(
                "{} messages, each read once, by the first update to start after it arrived",
                self.read
            ),
        };
        vec![Finding::new("schedule", self.fault.is_none(), detail)]
    }
}
