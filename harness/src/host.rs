//! What the Python package needs beyond the library. Not a stable interface.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use asynag_algorithms::Registry;
use asynag_algorithms::driver::in_host;
use asynag_algorithms::settings::{Json, Node, Place};

use crate::api::Needed;
pub use crate::api::NumericAxes;
pub use crate::cli::main_with;
pub use crate::error::visible;
use crate::error::writing;
use crate::input::Files;
pub use crate::panics::isolate;
use crate::plan::Probe;
use crate::spec;
pub use crate::system::interrupt::{check as check_interrupt, request as request_interrupt};
pub use crate::work::{Watcher, Worker};
use crate::{Cell, Error, Experiment, Result, Results, audit, simulate};

/// Where an experiment comes from.
pub enum Written {
    File(PathBuf),
    Value {
        name: String,
        value: Json,
        files: BTreeMap<String, Vec<u8>>,
    },
}

/// With `only_the_game`, the variant need not suit it.
pub fn load(
    written: Written,
    overrides: &[&str],
    only_the_game: bool,
    registry: &Registry,
) -> Result<Experiment> {
    let needed = if only_the_game {
        Needed::OnlyTheGame
    } else {
        Needed::Everything
    };
    let adjust = |written: &mut spec::Experiment| needed.relax(written);
    match written {
        Written::File(path) => Experiment::load_with(&path, overrides, registry, adjust),
        Written::Value { name, value, files } => {
            let node = Node::from_json(&value, &Place::new(&*name, 0));
            Experiment::from_node(
                &name,
                node,
                overrides,
                Files::in_memory(files),
                registry,
                adjust,
            )
        }
    }
}

/// Names the file that holds this code, which keys the store.
pub fn set_library(path: PathBuf) {
    crate::store::CODE.get_or_init(|| path);
}

/// Runs an experiment, with a store in the folder `store` if one is given.
pub fn run(
    experiment: &Experiment,
    store: Option<&Path>,
    watcher: &dyn Watcher,
) -> Result<Results> {
    experiment.run_from(store, watcher)
}

/// The names that a variant's own quantities must leave free.
pub fn built_in_quantities() -> Vec<&'static str> {
    spec::Quantity::names()
        .chain(Probe::COMMON.map(|(name, _)| name))
        .collect()
}

pub fn numeric_axes(results: &Results) -> NumericAxes {
    results.numeric_axes()
}

/// The name of each player's node. A generated network numbers its nodes from 0.
pub fn nodes(cell: &Cell) -> Vec<String> {
    match &*cell.setup.names {
        [] => (0..cell.network().players())
            .map(|player| player.to_string())
            .collect(),
        names => names.to_vec(),
    }
}

/// Recomputes the trace in a file.
pub fn replay(path: &Path, registry: &Registry) -> Result<u64> {
    let replayed = in_host(&registry.plug_ins, || simulate::replay_file(path, registry))?;
    if !replayed.is_exact {
        crate::error::warn(&replayed);
    }
    Ok(replayed.updates)
}

/// The runs that were simulated, and those that the store had.
pub fn counts(results: &Results) -> (usize, usize) {
    (results.counts().simulated, results.counts().cached)
}

/// A cell, tuned only if that can change its game.
pub fn game_of(experiment: &Experiment, cell: usize) -> Result<Cell> {
    experiment.cell_for(cell, Needed::OnlyTheGame)
}

/// Each check's name, mark and words.
pub fn audit(cell: &Cell, run: u64) -> Result<Vec<(&'static str, &'static str, String)>> {
    Ok(audit::audit(&cell.setup, run)?
        .into_iter()
        .map(|finding| (finding.name, finding.status.mark(), finding.detail))
        .collect())
}

/// Writes a run's trace. No file is overwritten.
pub fn trace(cell: &Cell, run: u64, path: &Path) -> Result<()> {
    if path.exists() {
        return Err(Error::input(format!(
            "{} exists already; choose another name",
            path.display()
        )));
    }
    simulate::write_trace(
        &cell.setup,
        run,
        File::create_new(path).map_err(writing(path))?,
    )
}

/// What is wrong with the registry's plug-ins.
pub fn faults(registry: &Registry) -> Vec<String> {
    let is_plug_in = |name: &str| registry.plug_ins.iter().any(|one| one.name == name);
    in_host(&registry.plug_ins, || {
        crate::conformance::faults_among(registry, is_plug_in)
    })
}
