//! The schedule of a variant that meets in pairs: two neighbours swap their last broadcasts, and no
//! one else reads those.

use std::collections::HashMap;

use super::{Broadcast, Check, Finding};
use crate::plan::Setup;
use crate::simulate::Update;

/// A player's last update.
#[derive(Clone, Copy, Default)]
struct Last {
    number: u64,
    end: f64,
}

pub struct Meetings<'a> {
    setup: &'a Setup,
    /// For an update whose partner has already read, what it must read itself.
    due: HashMap<Broadcast, Broadcast>,
    last: Vec<Last>,
    meetings: usize,
    fault: Option<String>,
}

impl<'a> Meetings<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        Self {
            setup,
            due: HashMap::new(),
            last: vec![Last::default(); setup.graph.players()],
            meetings: 0,
            fault: None,
        }
    }

    /// Whether the update is one half of a swap, or reads nothing.
    fn is_sound(&mut self, update: &Update) -> bool {
        let Update { player, number, .. } = *update;
        if let Some(due) = self.due.remove(&(player, number)) {
            return update.read == [due];
        }
        let [(partner, broadcast)] = update.read[..] else {
            return update.read.is_empty();
        };
        self.meetings += 1;
        let is_neighbour = self.setup.graph.senders(player).contains(&(partner as u32));
        let is_latest = self.last[partner].number == broadcast;
        // The partner's next update must read this player's last broadcast, and be booked for
        // nothing else.
        is_neighbour
            && is_latest
            && self
                .due
                .insert((partner, broadcast + 1), (player, number - 1))
                .is_none()
    }
}

impl Check for Meetings<'_> {
    fn see(&mut self, update: &Update) {
        let Update {
            player,
            number,
            start,
            end,
            ref read,
            ..
        } = *update;
        if !self.is_sound(update) || start < self.last[player].end {
            self.fault.get_or_insert(format!(
                "player {player}'s update {number} at {start:.3} ms reads {read:?}, which is no \
                 swap with a neighbour"
            ));
        }
        self.last[player] = Last { number, end };
    }

    fn findings(&self) -> Vec<Finding> {
        let detail = match &self.fault {
            Some(fault) => fault.clone(),
            None => format!(
                "{} meetings, in each of which two neighbours swapped their last broadcasts",
                self.meetings
            ),
        };
        vec![Finding::new("schedule", self.fault.is_none(), detail)]
    }
}
