//! Everything that tables and figures say, gathered from the runs.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use polars::prelude::DataFrame;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::asynchrony::{Asynchrony, Histograms};
use super::claims::judge;
use super::curves::Window;
use super::run::RunSummary;
use super::{Curves, Judgement, Runs, Tuning};
use crate::error::Result;
use crate::interrupt;
use crate::plan::{Candidate, Layout, Plan, Setup};
use crate::simulate::{CloseUps, Outcome};
use crate::spec::{Measure, PlotKind, Unit};

/// Curves that no figure shows are kept up to this many samples in all. The rest are made when
/// asked for.
const SAMPLES_KEPT: usize = 200_000;
/// Cells are summarised side by side only if their runs have no more samples than this together.
const SAMPLES_AT_ONCE: usize = 4_000_000;

/// Gives the outcome of a cell's run.
pub type Outcomes = dyn Fn(usize, &Setup, u64) -> Result<Outcome> + Send + Sync;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Origin {
    Simulated,
    /// Measured on real processes, so not seeded.
    WallClock,
}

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
    /// Of all cells that a figure shows, and of some others.
    pub curves: BTreeMap<usize, Curves>,
    pub close_ups: CloseUps,
    /// For the first few cells in which a cost was undefined, where.
    pub undefined: BTreeMap<usize, String>,
    pub judgements: Vec<Judgement>,
}

/// Reads a cell's runs one at a time, and keeps only what the statistics need.
fn read_cell(
    cell: usize,
    setup: &Setup,
    outcomes: &Outcomes,
    with_curves: bool,
) -> Result<(Vec<RunSummary>, Asynchrony, Option<Curves>)> {
    let outcome = |run: u64| interrupt::check().and_then(|()| outcomes(cell, setup, run));
    let (mut runs, mut histograms, mut window) = (
        Vec::new(),
        Histograms::new()?,
        with_curves.then(|| Window::first(setup)),
    );
    for run in 0..setup.runs as u64 {
        let outcome = outcome(run)?;
        runs.push(RunSummary::of(setup, &outcome));
        window.iter_mut().for_each(|window| window.add(&outcome));
        outcome
            .iter()
            .try_for_each(|record| histograms.add(record))?;
    }
    Ok((
        runs,
        histograms.percentiles(),
        window
            .map(|window| window.into_curves(setup, outcome))
            .transpose()?,
    ))
}

fn cells_at_once<'a>(setups: impl Iterator<Item = &'a Arc<Setup>>) -> usize {
    (SAMPLES_AT_ONCE
        / setups
            .map(|setup| setup.runs * setup.samples)
            .max()
            .unwrap_or(1))
    .clamp(1, 64)
}

impl Study {
    pub fn gather(
        plan: Arc<Plan>,
        tunings: Vec<Tuning>,
        outcomes: Box<Outcomes>,
        close_ups: CloseUps,
        origin: Origin,
    ) -> Result<Self> {
        let chosen = |cell: usize| {
            Some((
                cell,
                &plan.cells[cell].candidates.get(tunings[cell].best)?.setup,
            ))
        };
        let ran: Vec<(usize, &Arc<Setup>)> = (0..plan.cells.len()).filter_map(chosen).collect();
        let drawn = plan
            .layouts
            .iter()
            .filter(|layout| layout.plot.kind == PlotKind::Curves)
            .flat_map(Layout::cells);
        let few = plan.experiment.writes_curves
            && ran.iter().map(|(_, setup)| setup.samples).sum::<usize>() <= SAMPLES_KEPT;
        let (drawn, mut rows, mut asynchrony, mut curves) = (
            BTreeSet::from_iter(drawn),
            Vec::new(),
            Vec::new(),
            BTreeMap::new(),
        );
        for chunk in ran.chunks(cells_at_once(ran.iter().map(|(_, setup)| *setup))) {
            let read = chunk.par_iter().map(|&(cell, setup)| {
                read_cell(cell, setup, &*outcomes, few || drawn.contains(&cell))
            });
            for (&(cell, _), (runs, percentiles, own)) in
                chunk.iter().zip(read.collect::<Result<Vec<_>>>()?)
            {
                rows.extend(runs.into_iter().map(|run| (cell as u64, run)));
                asynchrony.push(percentiles);
                curves.extend(own.map(|own| (cell, own)));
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
            undefined: BTreeMap::new(),
            judgements,
        })
    }

    /// Shows `see` the curves of a few cells at a time, as a large grid's do not fit in memory
    /// together.
    pub fn for_curves(&self, mut see: impl FnMut(&[(usize, &Curves)]) -> Result<()>) -> Result<()> {
        for chunk in self
            .ran()
            .collect::<Vec<_>>()
            .chunks(cells_at_once(self.setups()))
        {
            let missing = chunk
                .par_iter()
                .filter(|(cell, _)| !self.curves.contains_key(cell));
            let made = missing.map(|&(cell, summary)| {
                Ok((
                    cell,
                    read_cell(cell, &summary.setup, &*self.outcomes, true)?
                        .2
                        .unwrap_or_default(),
                ))
            });
            let made: BTreeMap<usize, Curves> = made.collect::<Result<_>>()?;
            see(&chunk
                .iter()
                .map(|(cell, _)| (*cell, made.get(cell).unwrap_or_else(|| &self.curves[cell])))
                .collect::<Vec<_>>())?;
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

    pub fn unit_of(&self, measure: Measure) -> Unit {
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
