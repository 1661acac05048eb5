//! Every action lies in its player's action set.

use asynag_algorithms::numeric::magnitude;

use super::{Check, Finding, Worst};
use crate::plan::{Goal, Setup};
use crate::simulate::Update;

const NAME: &str = "feasibility";

pub struct Feasibility<'a> {
    setup: &'a Setup,
    actions: u64,
    worst: Worst,
}

impl<'a> Feasibility<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        Self {
            setup,
            actions: 0,
            worst: Worst::default(),
        }
    }
}

impl Check for Feasibility<'_> {
    fn see(&mut self, update: &Update) {
        let size = magnitude(&update.x);
        let violation = self
            .setup
            .instance
            .game()
            .violation(update.player, &update.x);
        self.worst.note(
            if size.is_finite() {
                violation / size.max(1.0)
            } else {
                f64::INFINITY
            },
            update,
        );
        self.actions += 1;
    }

    fn findings(&self) -> Vec<Finding> {
        if self.setup.goal == Goal::Average {
            return vec![Finding::skipped(
                NAME,
                "the variant averages, and ignores the action sets",
            )];
        }
        let detail = format!(
            "{} actions; the largest violation is {}",
            self.actions, self.worst
        );
        vec![Finding::new(NAME, self.worst.passed(), detail)]
    }
}
