//! The grid's cells, each validated, with its game drawn and solved and its network built.
//!
//! Every fault of the input shows here, before anything is simulated or written.

mod assumptions;
mod builder;
mod cells;
mod claims;
mod discipline;
mod games;
mod goal;
mod grid;
mod identity;
mod labels;
mod measures;
mod moving;
mod network;
mod plots;
mod reference;
mod sampling;
mod setup;
mod shown;
mod solving;
mod suitability;
mod timing;
mod transmission;
mod twins;
mod variant;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use asynag_algorithms::Registry;
use asynag_algorithms::driver::PlugIn;
use asynag_algorithms::settings::Problem;

pub use discipline::Discipline;
pub use goal::Goal;
pub use labels::variant_names;
pub use measures::ReadyMeasure;
pub use moving::MovingEquilibrium;
pub use plots::{Abscissa, Layout, Panel};
pub use reference::{GapKind, GapKinds, Reference};
pub use setup::{Probe, Setup};
pub use solving::{SOLVER_VERSION, solve_at};
pub use transmission::Transmission;

use crate::input::Files;
use crate::spec::{Claim, Expectation, Experiment, Metric, Quantity, TimeBase};

/// An experiment with every cell ready to run.
pub struct Plan {
    pub experiment: Experiment,
    pub files: Files,
    /// For each axis, the label of each value.
    pub labels: Vec<Vec<String>>,
    /// The last axis varies fastest.
    pub cells: Vec<Cell>,
    /// The claims, each with the positions of its cells.
    pub claims: Vec<Claim<usize>>,
    /// One for each figure.
    pub layouts: Vec<Layout>,
    pub warnings: Vec<String>,
}

/// One combination of the axes' values.
pub struct Cell {
    /// Which value it has on each axis.
    pub position: Vec<usize>,
    /// One setup, or several to tune between, or none if the cell was skipped.
    pub candidates: Vec<Candidate>,
    /// Runs for each candidate; 0 without tuning.
    pub tuning_runs: usize,
    pub race: bool,
    /// What tuning makes least.
    pub tuned_for: Metric,
    /// Why its variant does not apply.
    pub skipped: Option<String>,
}

impl Cell {
    /// Tuning uses run numbers far beyond any that is reported.
    pub const FIRST_TUNING_RUN: u64 = 1 << 32;

    /// A cell that has no candidates yet.
    fn empty(position: Vec<usize>) -> Self {
        Self {
            position,
            candidates: Vec::new(),
            tuning_runs: 0,
            race: false,
            tuned_for: Metric::Time,
            skipped: None,
        }
    }

    pub fn tuning_range(&self) -> Range<u64> {
        Self::FIRST_TUNING_RUN..Self::FIRST_TUNING_RUN + self.tuning_runs as u64
    }

    /// The number of the first run of the same sort as `run`: reported, or for tuning.
    pub fn first_run_like(run: u64) -> u64 {
        run - run % Self::FIRST_TUNING_RUN
    }
}

/// One combination of a cell's tuned values. A cell that is not tuned has one, with no values.
pub struct Candidate {
    pub values: Vec<TunedValue>,
    pub setup: Arc<Setup>,
}

pub struct TunedValue {
    pub path: String,
    pub label: String,
    /// Whether it is the least or the greatest of several numbers.
    pub at_edge: bool,
}

impl Plan {
    /// Plans an experiment given as YAML, whose paths are relative to the working folder.
    pub fn from_yaml(text: &str, registry: &Registry) -> Result<Self, Problem> {
        let experiment = Experiment::new(
            "experiment",
            crate::input::parse_yaml(text, "experiment", true)?,
            &[],
            registry,
        )?;
        Self::new(experiment, Files::default(), registry)
    }

    pub fn new(experiment: Experiment, files: Files, registry: &Registry) -> Result<Self, Problem> {
        let files = match &experiment.saved {
            Some(saved) => files.with_copies(&saved.inputs),
            None => files,
        };
        let mut builder = builder::Builder::new(registry, files);
        let cells::Expanded { cells, labels } = cells::expand(&experiment, &mut builder)?;
        let (files, warnings) = builder.finish();
        let mut plan = Self {
            experiment,
            files,
            labels,
            cells,
            claims: Vec::new(),
            layouts: Vec::new(),
            warnings,
        };
        if plan
            .setups()
            .any(|setup| setup.timing.time_base.unit() != plan.time_base().unit())
        {
            let message = "some cells count rounds and others time, which no table can compare; \
                           split the experiment";
            return Err(Problem::at(&plan.experiment.document.place, message).under("timing"));
        }
        claims::resolve(&mut plan)?;
        plots::resolve(&mut plan)?;
        Ok(plan)
    }

    /// The setups of all cells and candidates.
    pub fn setups(&self) -> impl Iterator<Item = &Setup> {
        self.cells
            .iter()
            .flat_map(|cell| &cell.candidates)
            .map(|one| &*one.setup)
    }

    /// The same plan, with every setup [nudged](Setup::nudged).
    pub fn nudged(mut self) -> Self {
        for candidate in self.cells.iter_mut().flat_map(|cell| &mut cell.candidates) {
            candidate.setup = Arc::new(candidate.setup.nudged(1));
        }
        self
    }

    /// The plug-ins that some cell uses, each once.
    pub fn plug_ins(&self) -> Vec<&PlugIn> {
        let all = self.setups().flat_map(|setup| &setup.plug_ins);
        let by_name: BTreeMap<_, _> = all.map(|one| ((one.section, one.name), &**one)).collect();
        by_name.into_values().collect()
    }

    /// Whether some figure, claim or tuning is about this metric.
    pub fn is_about(&self, metric: Metric) -> bool {
        let is_drawn = self.layouts.iter().any(|layout| layout.measure() == metric);
        let is_claimed = self.claims.iter().any(|claim| match claim.expectation {
            Expectation::Order { measure, .. } => measure == metric,
            Expectation::Reaches | Expectation::Fails => false,
        });
        is_drawn || is_claimed || self.cells.iter().any(|cell| cell.tuned_for == metric)
    }

    /// Whether tables show the tracking error.
    pub fn shows_tracking_error(&self) -> bool {
        let is_on_y = self.layouts.iter().any(|layout| {
            layout
                .plot
                .y
                .contains(&Quantity::Score(Metric::TrackingError))
        });
        is_on_y
            || self.is_about(Metric::TrackingError)
            || self.setups().any(|setup| setup.goal == Goal::Track)
    }

    /// Whether some cell runs in rounds.
    pub fn has_rounds(&self) -> bool {
        self.setups()
            .any(|setup| setup.timing.time_base.has_rounds())
    }

    /// What the first cell's clock counts. All cells show their times in its unit.
    pub fn time_base(&self) -> TimeBase {
        self.setups()
            .next()
            .map(|setup| setup.timing.time_base)
            .unwrap_or_default()
    }

    /// The grid's paths.
    pub fn axes(&self) -> impl Iterator<Item = &str> {
        self.experiment.axes.iter().map(|axis| axis.path.as_str())
    }

    /// A cell's label on each axis.
    pub fn labels_of(&self, cell: usize) -> impl Iterator<Item = &str> {
        self.cells[cell]
            .position
            .iter()
            .zip(&self.labels)
            .map(|(&value, labels)| labels[value].as_str())
    }

    /// A cell's name in prose, from the axes given.
    pub fn name_on(&self, cell: usize, axes: &[usize]) -> String {
        let position = &self.cells[cell].position;
        let parts: Vec<String> = axes
            .iter()
            .map(|&axis| {
                labels::in_prose(
                    &self.experiment.axes[axis],
                    position[axis],
                    &self.labels[axis],
                )
            })
            .collect();
        parts.join(", ")
    }

    /// A cell's full name in prose.
    pub fn name(&self, cell: usize) -> String {
        match self.labels.len() {
            0 => variant_names(self.cells[cell].candidates.iter().map(|one| &*one.setup)),
            axes => self.name_on(cell, &(0..axes).collect::<Vec<_>>()),
        }
    }
}
