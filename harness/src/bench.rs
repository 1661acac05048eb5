//! The simulator without store or report, for benchmarks and differential tests. Not a stable
//! interface.

use asynag_algorithms::{Graph, Instance, Registry};

use crate::plan::{Plan, Setup};
use crate::schedule::{self, Batch};
use crate::simulate::play;

/// The cells of an experiment, all of which must share a schedule. Its methods panic on any error.
pub struct Bench(Plan);

/// What one cell's run did.
#[derive(Debug, PartialEq)]
pub struct Measured {
    /// Player updates.
    pub updates: u64,
    /// Copies of broadcasts.
    pub messages: u64,
    /// The gap at each sample. Empty if only the schedule was drawn.
    pub gaps: Vec<f64>,
}

impl Bench {
    /// Plans an experiment given as YAML.
    pub fn new(yaml: &str) -> Self {
        Self(
            Plan::from_yaml(yaml, &Registry::default())
                .unwrap_or_else(|problem| panic!("{problem}")),
        )
    }

    fn setups(&self) -> Vec<&Setup> {
        self.0
            .cells
            .iter()
            .map(|cell| &*cell.candidates[0].setup)
            .collect()
    }

    /// The first cell's game, network and equilibrium.
    pub fn problem(&self) -> (&Instance, &Graph, &[f64]) {
        let setup = self.setups()[0];
        (&setup.instance, &setup.graph, &setup.equilibrium.x)
    }

    /// Draws a run's schedule, and lets nobody play it.
    pub fn schedule(&self, run: u64) -> Measured {
        let setup = self.setups()[0];
        let mut schedule = schedule::draw(setup, run, false);
        let mut batch = Batch::default();
        while schedule.fill(setup.stop.time, &mut batch) {}
        Measured {
            updates: schedule.counts().updates,
            messages: schedule.counts().messages,
            gaps: Vec::new(),
        }
    }

    /// Simulates one run of every cell, in the order in which they end.
    pub fn simulate(&self, run: u64) -> Vec<Measured> {
        let setups = self.setups();
        let mut schedule = schedule::draw(setups[0], run, false);
        let mut measured = Vec::new();
        let played = play(&setups, run, &mut *schedule, &mut |_, outcome| {
            let record = outcome.unwrap_or_else(|message| panic!("{message}"));
            measured.push(Measured {
                updates: record.updates(),
                messages: record.messages(),
                gaps: record.gaps,
            });
            Ok(())
        });
        played
            .map(|()| measured)
            .unwrap_or_else(|error| panic!("{error}"))
    }
}
