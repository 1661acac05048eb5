//! A study: everything that tables and figures say, gathered from the runs of an experiment.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use polars::prelude::DataFrame;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::asynchrony::{Asynchrony, Histograms};
use super::claims::judge;
use super::curves::Window;
use super::run::RunSummary;
use super::{Curves, Diagnosis, Judgement, Runs, Tuning};
use crate::error::Result;
use crate::plan::{Candidate, Layout, Plan, Setup};
use crate::simulate::{CloseUps, Outcome};
use crate::spec::{Metric, PlotKind, Unit};
use crate::system::interrupt;

/// Curves that no figure shows are kept up to this many samples in all. The rest are made when
/// asked for.
const SAMPLES_KEPT: usize = 200_000;
/// Cells are summarised side by side only if their runs have no more samples than this together.
const SAMPLES_AT_ONCE: usize = 4_000_000;

/// More cells at once than these would keep no further core busy.
const MOST_CELLS_AT_ONCE: usize = 64;

/// Gives the outcome of a cell's run.
pub type Outcomes = dyn Fn(usize, &Setup, u64) -> Result<Outcome> + Send + Sync;

/// Where the runs' times come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Origin {
    Simulated,
    /// Measured on real processes, so not seeded.
    WallClock,
}

/// The reported runs of one cell, with the setup that tuning chose.
pub struct CellSummary {
    pub setup: Arc<Setup>,
    pub runs: Runs,
    pub asynchrony: Asynchrony,
}

pub struct Study {
    pub plan: Arc<Plan>,
    pub origin: Origin,
    pub tunings: Vec<Tuning>,
    pub outcomes: Box<Outcomes>,
    /// A row for each reported run, of which each cell's `runs` are a group.
    pub runs: Arc<DataFrame>,
    /// `None` where a cell was skipped.
    pub cells: Vec<Option<CellSummary>>,
    /// By cell. All cells that a figure shows are here, and some others.
    pub curves: BTreeMap<usize, Curves>,
    pub close_ups: CloseUps,
    /// Why runs diverged or stalled, for the first few cells in which they did.
    pub diagnoses: BTreeMap<usize, Diagnosis>,
    /// One for each of the plan's claims.
    pub judgements: Vec<Judgement>,
}

/// What the statistics need of a cell's runs.
struct Digested {
    runs: Vec<RunSummary>,
    asynchrony: Asynchrony,
    curves: Option<Curves>,
}

/// Reads a cell's runs one at a time, as they may not fit in memory together.
fn read_cell(
    cell: usize,
    setup: &Setup,
    outcomes: &Outcomes,
    with_curves: bool,
) -> Result<Digested> {
    let outcome = |run: u64| interrupt::check().and_then(|()| outcomes(cell, setup, run));
    let mut runs = Vec::new();
    let mut histograms = Histograms::new()?;
    let mut window = with_curves.then(|| Window::first(setup));
    for run in 0..setup.runs as u64 {
        let outcome = outcome(run)?;
        runs.push(RunSummary::of(setup, &outcome));
        if let Some(window) = &mut window {
            window.add(&outcome);
        }
        if let Ok(record) = &outcome {
            histograms.add(record)?;
        }
    }
    let curves = window
        .map(|window| window.into_curves(setup, outcome))
        .transpose()?;
    Ok(Digested {
        runs,
        asynchrony: histograms.percentiles(setup.timing.time_base.tick_ms()),
        curves,
    })
}

fn cells_at_once<'a>(setups: impl Iterator<Item = &'a Arc<Setup>>) -> usize {
    let largest = setups
        .map(|setup| setup.runs * setup.samples)
        .max()
        .unwrap_or(1);
    (SAMPLES_AT_ONCE / largest).clamp(1, MOST_CELLS_AT_ONCE)
}

/// The cells whose curves are made at once. `ran` lists the cells that were not skipped.
fn cells_with_curves(plan: &Plan, ran: &[(usize, &Arc<Setup>)]) -> BTreeSet<usize> {
    let samples: usize = ran.iter().map(|(_, setup)| setup.samples).sum();
    if plan.experiment.writes_curves && samples <= SAMPLES_KEPT {
        return ran.iter().map(|&(cell, _)| cell).collect();
    }
    plan.layouts
        .iter()
        .filter(|layout| layout.plot.kind == PlotKind::Curves)
        .flat_map(Layout::cells)
        .collect()
}

impl Study {
    /// Reads every reported run, and tests the claims.
    pub fn gather(
        plan: Arc<Plan>,
        tunings: Vec<Tuning>,
        outcomes: Box<Outcomes>,
        close_ups: CloseUps,
        origin: Origin,
    ) -> Result<Self> {
        let mut ran: Vec<(usize, &Arc<Setup>)> = Vec::new();
        for (index, cell) in plan.cells.iter().enumerate() {
            if let Some(chosen) = cell.candidates.get(tunings[index].best) {
                ran.push((index, &chosen.setup));
            }
        }
        let with_curves = cells_with_curves(&plan, &ran);

        let mut rows = Vec::new();
        let mut asynchrony = Vec::new();
        let mut curves = BTreeMap::new();
        for chunk in ran.chunks(cells_at_once(ran.iter().map(|(_, setup)| *setup))) {
            let digested: Vec<Digested> = chunk
                .par_iter()
                .map(|&(cell, setup)| {
                    read_cell(cell, setup, &*outcomes, with_curves.contains(&cell))
                })
                .collect::<Result<_>>()?;
            for (&(cell, _), own) in chunk.iter().zip(digested) {
                rows.extend(own.runs.into_iter().map(|run| (cell as u64, run)));
                asynchrony.push(own.asynchrony);
                curves.extend(own.curves.map(|own| (cell, own)));
            }
        }

        let runs = Arc::new(Runs::frame(&rows)?);
        let mut cells: Vec<Option<CellSummary>> = plan.cells.iter().map(|_| None).collect();
        for ((&(cell, setup), runs), asynchrony) in
            ran.iter().zip(Runs::groups(&runs)?).zip(asynchrony)
        {
            cells[cell] = Some(CellSummary {
                setup: setup.clone(),
                runs,
                asynchrony,
            });
        }
        let judgements = plan
            .claims
            .iter()
            .map(|claim| judge(claim, &cells))
            .collect();
        Ok(Self {
            plan,
            origin,
            tunings,
            outcomes,
            runs,
            cells,
            curves,
            close_ups,
            diagnoses: BTreeMap::new(),
            judgements,
        })
    }

    /// Shows `see` the curves of a few cells at a time, as a large grid's do not fit in memory
    /// together.
    pub fn for_curves(&self, mut see: impl FnMut(&[(usize, &Curves)]) -> Result<()>) -> Result<()> {
        let ran: Vec<(usize, &CellSummary)> = self.ran().collect();
        for chunk in ran.chunks(cells_at_once(self.setups())) {
            let made: BTreeMap<usize, Curves> = chunk
                .par_iter()
                .filter(|(cell, _)| !self.curves.contains_key(cell))
                .map(|&(cell, summary)| {
                    let digested = read_cell(cell, &summary.setup, &*self.outcomes, true)?;
                    Ok((cell, digested.curves.unwrap_or_default()))
                })
                .collect::<Result<_>>()?;
            let all: Vec<(usize, &Curves)> = chunk
                .iter()
                .map(|(cell, _)| (*cell, made.get(cell).unwrap_or_else(|| &self.curves[cell])))
                .collect();
            see(&all)?;
        }
        Ok(())
    }

    /// The cells that ran.
    pub fn ran(&self) -> impl Iterator<Item = (usize, &CellSummary)> {
        self.cells
            .iter()
            .enumerate()
            .filter_map(|(index, cell)| Some((index, cell.as_ref()?)))
    }

    /// The candidate that tuning chose, or the only one. `None` if the cell was skipped.
    pub fn chosen(&self, cell: usize) -> Option<&Candidate> {
        self.plan.cells[cell]
            .candidates
            .get(self.tunings[cell].best)
    }

    pub fn setups(&self) -> impl Iterator<Item = &Arc<Setup>> {
        self.ran().map(|(_, cell)| &cell.setup)
    }

    /// The players' names in each listed network, with the first cell that has it.
    pub fn named_networks(&self) -> Vec<(usize, &[String])> {
        // Cells with one network share its list of names, so the list's address tells networks
        // apart.
        let mut seen = BTreeSet::new();
        let named = self.ran().map(|(index, cell)| (index, &*cell.setup.names));
        named
            .filter(|(_, names)| !names.is_empty() && seen.insert(names.as_ptr()))
            .collect()
    }

    /// What tuning chose for a cell: `step = 0.003`.
    pub fn tuned(&self, cell: usize) -> Option<String> {
        let values = self.chosen(cell)?.values.iter();
        let parts: Vec<String> = values
            .map(|value| {
                format!(
                    "{} = {}",
                    value.path.trim_start_matches("algorithm."),
                    value.label
                )
            })
            .collect();
        (!parts.is_empty()).then(|| parts.join(", "))
    }

    /// What times are shown in.
    pub fn unit(&self) -> Unit {
        self.plan.time_base().unit()
    }

    pub fn unit_of(&self, measure: Metric) -> Unit {
        self.plan.time_base().unit_of(measure)
    }

    /// The target, if all cells have the same.
    pub fn common_target(&self) -> Option<f64> {
        let first = self.setups().next()?.target;
        self.setups()
            .all(|setup| setup.target == first)
            .then_some(first)
    }
}
