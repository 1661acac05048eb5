//! The schedule of a variant that meets in pairs: two neighbours swap their last broadcasts, and no
//! one else reads those.

use std::collections::HashMap;

use super::{Check, Finding};
use crate::plan::Setup;
use crate::simulate::Update;

pub struct Meetings<'a> {
    setup: &'a Setup,
    /// For an update whose partner has already read, what it must read itself.
    due: HashMap<(usize, u64), (usize, u64)>,
    /// The number and the end of each player's last update.
    last: Vec<(u64, f64)>,
    meetings: usize,
    fault: Option<String>,
}

impl<'a> Meetings<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        Self {
            setup,
            due: HashMap::new(),
            last: vec![(0, 0.0); setup.graph.players()],
            meetings: 0,
            fault: None,
        }
    }
}

impl Check for Meetings<'_> {
    fn see(
        &mut self,
        &Update {
            player,
            number,
            start,
            end,
            ref read,
            ..
        }: &Update,
    ) {
        let sound = match (self.due.remove(&(player, number)), &read[..]) {
            (Some(due), _) => read[..] == [due],
            (None, []) => true,
            (None, &[(partner, broadcast)]) => {
                self.meetings += 1;
                self.setup.graph.senders(player).contains(&(partner as u32))
                    && self.last[partner].0 == broadcast
                    && self
                        .due
                        .insert((partner, broadcast + 1), (player, number - 1))
                        .is_none()
            }
            _ => false,
        };
        if !sound || start < self.last[player].1 {
            self.fault.get_or_insert(format!(
                "player {player}'s update {number} at {start:.3} ms reads {read:?}, which is no \
                 swap with a neighbour"
            ));
        }
        self.last[player] = (number, end);
    }

    fn findings(&self) -> Vec<Finding> {
        let fine = || {
            format!(
                "{} meetings, in each of which two neighbours swapped their last broadcasts",
                self.meetings
            )
        };
        vec![Finding::new(
            "schedule",
            self.fault.is_none(),
            self.fault.clone().unwrap_or_else(fine),
        )]
    }
}
