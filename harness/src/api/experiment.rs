//! An experiment, checked and ready to run.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use asynag_algorithms::driver::in_host;
use asynag_algorithms::equilibrium::Equilibrium;
use asynag_algorithms::settings::{Json, Node, Number, Place};
use asynag_algorithms::{Graph, Instance, Registry};

use super::Results;
use crate::error::{Error, Result};
use crate::folder::{self, Destination};
use crate::input::{Files, parse_yaml};
use crate::plan::{Plan, Setup, solve_at};
use crate::simulate::{Update, step_through};
use crate::store::Store;
use crate::work::{Terminal, Watcher, Workers};
use crate::{pipeline, spec};

/// An experiment with its games drawn and solved, and its networks built. All bad input shows on
/// loading.
///
/// `overrides` are as for `--set`: `"algorithm.step=0.01"`.
#[derive(Clone)]
pub struct Experiment {
    pub(crate) plan: Arc<Plan>,
    pub(crate) source: Option<PathBuf>,
}

/// One cell of an experiment's grid.
pub struct Cell {
    pub(crate) setup: Arc<Setup>,
    /// Each tuned path, and the value chosen.
    pub(crate) tuned: Vec<(String, String)>,
    /// Where its experiment was written.
    place: Place,
}

/// What a caller needs of a cell.
#[derive(Clone, Copy)]
pub(crate) enum Needed {
    Everything,
    OnlyTheGame,
}

impl Needed {
    /// A game can be solved even if the variant does not suit it.
    pub fn relax(self, written: &mut spec::Experiment) {
        if let Self::OnlyTheGame = self {
            written.inapplicable = spec::Inapplicable::Keep;
        }
    }

    fn is_alike_in(self, one: &Setup, other: &Setup) -> bool {
        match self {
            Self::Everything => one.keys == other.keys,
            Self::OnlyTheGame => Arc::ptr_eq(&one.instance, &other.instance),
        }
    }
}

impl Experiment {
    /// Reads a YAML or JSON file, whose stem names the results. `path` may also be a results folder.
    pub fn load(path: impl AsRef<Path>, overrides: &[&str], registry: &Registry) -> Result<Self> {
        Self::load_with(path.as_ref(), overrides, registry, |_| ())
    }

    /// The same, but `adjust` may change the experiment before it is planned.
    pub(crate) fn load_with(
        path: &Path,
        overrides: &[&str],
        registry: &Registry,
        adjust: impl FnOnce(&mut spec::Experiment),
    ) -> Result<Self> {
        let (mut written, files) = if path.is_dir() {
            folder::experiment_in(path, overrides, registry)?
        } else {
            (
                spec::Experiment::load(path, overrides, registry)?,
                Files::beside(path),
            )
        };
        adjust(&mut written);
        Ok(Self {
            plan: Arc::new(Plan::new(written, files, registry)?),
            source: Some(path.into()),
        })
    }

    /// Reads YAML text, whose paths are relative to the working folder.
    pub fn from_yaml(
        name: &str,
        yaml: &str,
        overrides: &[&str],
        registry: &Registry,
    ) -> Result<Self> {
        Self::from_node(
            name,
            parse_yaml(yaml, name, true)?,
            overrides,
            Files::default(),
            registry,
            |_| (),
        )
    }

    /// Reads a value, whose paths are relative to the working folder.
    pub fn from_value(
        name: &str,
        value: &Json,
        overrides: &[&str],
        registry: &Registry,
    ) -> Result<Self> {
        Self::from_node(
            name,
            Node::from_json(value, &Place::new(name, 0)),
            overrides,
            Files::default(),
            registry,
            |_| (),
        )
    }

    pub(crate) fn from_node(
        name: &str,
        node: Node,
        overrides: &[&str],
        files: Files,
        registry: &Registry,
        adjust: impl FnOnce(&mut spec::Experiment),
    ) -> Result<Self> {
        let mut written = spec::Experiment::new(name, node, overrides, registry)?;
        adjust(&mut written);
        Ok(Self {
            plan: Arc::new(Plan::new(written, files, registry)?),
            source: None,
        })
    }

    /// The name of its results.
    pub fn name(&self) -> &str {
        &self.plan.experiment.name
    }

    /// What was ignored or relabelled on loading.
    pub fn warnings(&self) -> &[String] {
        &self.plan.warnings
    }

    /// The name of each cell.
    pub fn cells(&self) -> Vec<String> {
        (0..self.plan.cells.len())
            .map(|cell| self.plan.name(cell))
            .collect()
    }

    /// The experiment with its defaults filled in. It gives the same runs.
    pub fn to_yaml(&self, registry: &Registry) -> Result<String> {
        Ok(self.plan.to_yaml(registry)?)
    }

    /// Simulates every run in memory, on the current rayon pool. Nothing is written.
    pub fn run(&self) -> Result<Results> {
        self.run_from(None, &Terminal::new(self.name()))
    }

    /// The same, but runs are kept in `out/<name>/.cache`, and only those missing there are
    /// simulated.
    pub fn run_with_store(&self, out: impl AsRef<Path>) -> Result<Results> {
        self.run_from(Some(out.as_ref()), &Terminal::new(self.name()))
    }

    pub(crate) fn run_from(&self, out: Option<&Path>, watcher: &dyn Watcher) -> Result<Results> {
        let store = match out {
            Some(out) => Store::open(&out.join(self.name()))?,
            None => Store::default(),
        };
        let started = Instant::now();
        let (study, counts) = pipeline::run(&self.plan, store, watcher)?;
        Results::new(self, study, counts, started)
    }

    pub(crate) fn destination(&self, out: &Path, figures: &Path) -> Destination {
        Destination {
            results: out.join(self.name()),
            figures: figures.into(),
        }
    }

    /// A cell, counted from 0. If it is tuned, this tunes it.
    pub fn cell(&self, index: usize) -> Result<Cell> {
        self.cell_for(index, Needed::Everything)
    }

    /// A cell, tuned only if its candidates differ in what is `needed`.
    pub(crate) fn cell_for(&self, index: usize, needed: Needed) -> Result<Cell> {
        let source = &self.plan.experiment.document.place.source;
        let last = self.plan.cells.len() - 1;
        let cell = self.plan.cells.get(index).ok_or_else(|| {
            Error::input(format!(
                "{source} has no cell {index}; --cell counts from 0 to {last}"
            ))
        })?;
        if let Some(reason) = &cell.skipped {
            return Err(Error::input(format!(
                "{source}: cell {index} is skipped: {reason}"
            )));
        }
        let first = &cell.candidates[0].setup;
        if cell
            .candidates
            .iter()
            .all(|other| needed.is_alike_in(&other.setup, first))
        {
            return Ok(Cell {
                setup: first.clone(),
                tuned: Vec::new(),
                place: self.plan.experiment.document.place.clone(),
            });
        }
        let store = Store::temporary()?;
        let terminal = Terminal::new(self.name());
        let mut workers = Workers::new(&self.plan, &store, &terminal);
        let tunings = pipeline::tune(&self.plan, &[index], &mut workers)?;
        let best = &cell.candidates[tunings[index].best];
        Ok(Cell {
            setup: best.setup.clone(),
            place: self.plan.experiment.document.place.clone(),
            tuned: best
                .values
                .iter()
                .map(|value| (value.path.clone(), value.label.clone()))
                .collect(),
        })
    }
}

impl Cell {
    /// Every setting, defaults included.
    pub fn settings(&self) -> Json {
        self.setup.resolved()
    }

    /// The game as drawn.
    pub fn game(&self) -> &Instance {
        &self.setup.instance
    }

    /// Its certified equilibrium, which for a moving game is that at t = 0. Under `equilibrium:
    /// none` it is empty; see [`Equilibrium::exists`].
    pub fn equilibrium(&self) -> &Equilibrium {
        &self.setup.equilibrium
    }

    /// The same at a time t, which counts seconds, or rounds under plain `timing: rounds`.
    pub fn equilibrium_at(&self, time: f64) -> Result<Equilibrium> {
        if !Number::NonNegative.admits(time) {
            return Err(Error::input(format!(
                "cannot solve at the time {time}; give a number that is 0 or more"
            )));
        }
        let found = in_host(&self.setup.plug_ins, || solve_at(&self.setup, time));
        Ok(found.map_err(|problem| problem.or_at(&self.place).under("game"))?)
    }

    /// Who sends to whom.
    pub fn network(&self) -> &Graph {
        &self.setup.graph
    }

    /// Shows `see` every player's opening, and then every update of a run. An error from `see` ends
    /// that.
    pub fn step_through(&self, run: u64, see: impl FnMut(Update) -> Result<()>) -> Result<()> {
        step_through(&self.setup, run, see)
    }
}
