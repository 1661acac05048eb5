//! Runs of plug-ins in other processes.
//!
//! One Python interpreter uses one core, so more cores need more processes. Each process plans the
//! experiment again, and is then told which runs to do.

use std::collections::BTreeMap;

use asynag_algorithms::Registry;
use asynag_algorithms::driver::Answer;
use serde::{Deserialize, Serialize};

use super::doubts::doubts_here;
use crate::error::{Error, Result};
use crate::input::Files;
use crate::plan::{Plan, Setup};
use crate::simulate::{Outcome, outcome_of};
use crate::spec::Experiment;

/// An experiment with all its data files, so that it needs no folder.
#[derive(Serialize, Deserialize)]
struct Packed {
    name: String,
    document: String,
    files: BTreeMap<String, Vec<u8>>,
}

/// One run for another process to do.
#[derive(Serialize, Deserialize)]
struct Order {
    cell: usize,
    /// The settings of the candidate to run, as JSON.
    settings: String,
    give_up: Option<f64>,
    run: u64,
    length: Length,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Length {
    Whole,
    /// As in a rehearsal.
    Short,
}

/// What came of an order.
#[derive(Serialize, Deserialize)]
pub enum Reply {
    Played {
        outcome: Box<Outcome>,
        /// For each of the setup's plug-ins, what its host has seen there.
        doubts: Vec<Option<String>>,
    },
    /// Why the other process cannot load the code.
    Unfit(String),
    /// How the other process ended.
    Failed(String),
}

fn garbled(error: impl std::fmt::Display) -> Error {
    Error::Failed(format!(
        "a worker's message is garbled: {error}; use one job"
    ))
}

pub fn pack(plan: &Plan) -> Vec<u8> {
    let Experiment { name, document, .. } = &plan.experiment;
    let packed = Packed {
        name: name.clone(),
        document: document.to_json().to_string(),
        files: plan.files.contents().clone(),
    };
    postcard::to_stdvec(&packed).unwrap_or_default()
}

/// Has another process do a run of a setup that has plug-ins.
pub fn simulate(packed: &[u8], cell: usize, setup: &Setup, run: u64, length: Length) -> Reply {
    let order = Order {
        cell,
        settings: setup.resolved().to_string(),
        give_up: setup.give_up,
        run,
        length,
    };
    let order = postcard::to_stdvec(&order).unwrap_or_default();
    match setup.plug_ins[0].host.elsewhere(packed, &order) {
        Answer::Done(bytes) => postcard::from_bytes(&bytes)
            .unwrap_or_else(|error| Reply::Failed(garbled(error).to_string())),
        Answer::Unfit(why) => Reply::Unfit(why),
        Answer::Failed(why) => Reply::Failed(why),
    }
}

/// The other process's end.
pub struct Worker(Plan);

impl Worker {
    /// Plans a packed experiment.
    pub fn new(packed: &[u8], registry: &Registry) -> Result<Self> {
        let Packed {
            name,
            document,
            files,
        } = postcard::from_bytes(packed).map_err(garbled)?;
        let experiment =
            Experiment::from_json(&name, &document.parse().map_err(garbled)?, &name, registry)?;
        Ok(Self(Plan::new(
            experiment,
            Files::in_memory(files),
            registry,
        )?))
    }

    /// Does one run.
    pub fn answer(&self, order: &[u8]) -> Result<Vec<u8>> {
        let Order {
            cell,
            settings,
            give_up,
            run,
            length,
        } = postcard::from_bytes(order).map_err(garbled)?;
        let mut candidates = self
            .0
            .cells
            .get(cell)
            .into_iter()
            .flat_map(|cell| &cell.candidates);
        let wanted: serde_json::Value = settings.parse().map_err(garbled)?;
        let setup = &candidates
            .find(|one| one.setup.resolved() == wanted)
            .ok_or_else(|| garbled("its settings differ"))?
            .setup;
        let outcome = match (length, give_up) {
            (Length::Short, _) => outcome_of(&setup.shortened(), run)?,
            (Length::Whole, Some(time)) => outcome_of(&setup.giving_up_after(time), run)?,
            (Length::Whole, None) => outcome_of(setup, run)?,
        };
        let doubts = doubts_here(&setup.plug_ins);
        postcard::to_stdvec(&Reply::Played {
            outcome: Box::new(outcome),
            doubts,
        })
        .map_err(garbled)
    }
}
