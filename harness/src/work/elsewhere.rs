//! Runs of plug-ins in other processes.
//!
//! One Python interpreter uses one core, so more cores need more processes. Each process plans the
//! experiment again, and is then told which runs to do.

use std::collections::BTreeMap;

use asynag_algorithms::Registry;
use serde::{Deserialize, Serialize};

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

/// Has another process do a run.
///
/// `None` if the plug-ins' host has no other processes. Also `None` if the code failed there,
/// because the caller gets a better traceback by failing itself.
pub fn simulate(packed: &[u8], cell: usize, setup: &Setup, run: u64) -> Option<Outcome> {
    let order = postcard::to_stdvec(&Order {
        cell,
        settings: setup.resolved().to_string(),
        give_up: setup.give_up,
        run,
    })
    .ok()?;
    let answer = setup.plug_ins.first()?.host.elsewhere(packed, &order)?;
    let outcome = answer.and_then(|bytes| {
        postcard::from_bytes::<Outcome>(&bytes).map_err(|error| garbled(error).to_string())
    });
    match outcome {
        Ok(Ok(record)) => Some(Ok(record)),
        Ok(Err(_panic)) => None,
        Err(failure) => Some(Err(failure)),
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
        let hurried = give_up.map(|time| setup.giving_up_after(time));
        postcard::to_stdvec(&outcome_of(hurried.as_ref().unwrap_or(setup), run)?).map_err(garbled)
    }
}
