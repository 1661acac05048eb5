//! From a results folder of any release back to its experiment.

use std::collections::BTreeSet;
use std::path::Path;

use asynag_algorithms::Registry;
use asynag_algorithms::settings::{Json, Node, Place, Problem};

use super::code::PlugInEntry;
use super::manifest::{CellEntry, Manifest};
use super::missing_code::{how_to_load, missing};
use super::names::{CODE, INPUTS, MANIFEST};
use super::{Release, as_it_ran, check_whole, saved_experiment};
use crate::error::warn;
use crate::input::Files;
use crate::plan::Plan;
use crate::spec::{Experiment, SAVED_STEM, Saved, Solver};

/// A folder's experiment, planned as its release did.
pub struct Replanned {
    pub plan: Plan,
    pub extent: Extent,
}

/// How much of a folder's experiment a plan is.
#[derive(PartialEq)]
pub enum Extent {
    Whole,
    /// Only these cells, as the others need a plug-in. It has no claims and no figures.
    Cells(BTreeSet<usize>),
    /// The stored experiment now means something else, for this reason. So the plan is rebuilt from
    /// each cell's settings, and only its runs are the folder's.
    RunsAsTheyRan(String),
}

impl Extent {
    /// Whether the plan has the runs of this cell.
    pub fn has_cell(&self, cell: usize) -> bool {
        match self {
            Self::Cells(cells) => cells.contains(&cell),
            Self::Whole | Self::RunsAsTheyRan(_) => true,
        }
    }
}

/// A results folder, and its manifest.
#[derive(Clone, Copy)]
pub struct Stored<'a> {
    pub folder: &'a Path,
    pub manifest: &'a Manifest,
}

impl Stored<'_> {
    fn files(self) -> Files {
        Files::stored(self.folder.into(), self.manifest.inputs.clone())
    }

    fn source(self) -> String {
        self.folder.join(MANIFEST).display().to_string()
    }

    fn read(
        self,
        document: &Json,
        solver: Solver,
        registry: &Registry,
    ) -> Result<Experiment, Problem> {
        let experiment =
            Experiment::from_json(&self.manifest.name, document, &self.source(), registry)?;
        Ok(Experiment {
            solver,
            ..experiment
        })
    }

    /// Plans the experiment from the folder's own files.
    pub fn replan(self, release: Release, registry: &Registry) -> Result<Replanned, Problem> {
        let missing = missing(self.manifest, registry);
        if !missing.is_empty() {
            return self.replan_without(&missing, release, registry);
        }
        let plan = self
            .read(&self.manifest.experiment, release.solver(), registry)
            .and_then(|experiment| Plan::new(experiment, self.files(), registry));
        let reinterpreted = match &plan {
            _ if !release.has_old_statistics() => None,
            Ok(plan) => as_it_ran::reinterpretation(self.manifest, plan)
                .or_else(|| as_it_ran::other_reference(plan)),
            Err(problem) => Some(format!("the experiment is now refused: {problem}")),
        };
        let Some(cause) = reinterpreted else {
            return Ok(Replanned {
                plan: plan?,
                extent: Extent::Whole,
            });
        };
        let rebuilt = as_it_ran::experiment(self.manifest, &mut self.files());
        let experiment = self.read(&rebuilt, Solver::Uncertified, registry)?;
        Ok(Replanned {
            plan: Plan::new(experiment, self.files(), registry)?,
            extent: Extent::RunsAsTheyRan(cause),
        })
    }

    fn replan_without(
        self,
        missing: &[&PlugInEntry],
        release: Release,
        registry: &Registry,
    ) -> Result<Replanned, Problem> {
        let can_run = |cell: &&CellEntry| {
            let settings = self.manifest.settings(cell);
            missing
                .iter()
                .all(|one| settings[&one.section]["kind"] != one.name)
        };
        let cells: BTreeSet<usize> = self
            .manifest
            .cells
            .iter()
            .filter(can_run)
            .map(|cell| cell.cell)
            .collect();
        let mut experiment = self.read(&self.manifest.experiment, release.solver(), registry)?;
        experiment.claims.clear();
        experiment.plots.clear();
        experiment.only_cells = Some(cells.clone());
        Ok(Replanned {
            plan: Plan::new(experiment, self.files(), registry)?,
            extent: Extent::Cells(cells),
        })
    }

    /// The document that gives the folder's cells today.
    fn document(self, registry: &Registry) -> Json {
        let release = Release::of(self.manifest).ok();
        let replanned = release
            .filter(|release| release.has_old_statistics())
            .and_then(|release| self.replan(release, registry).ok());
        let Some(Replanned {
            extent: Extent::RunsAsTheyRan(cause),
            ..
        }) = replanned
        else {
            return self.manifest.experiment.clone();
        };
        warn(format_args!(
            "{}: {cause}. So each cell has its stored settings, and there are no claims or figures",
            self.folder.display()
        ));
        as_it_ran::experiment(self.manifest, &mut self.files())
    }
}

/// The experiment of a results folder, as if it were read from a file in that folder.
pub fn experiment_in(
    folder: &Path,
    overrides: &[&str],
    registry: &Registry,
) -> Result<(Experiment, Files), Problem> {
    if !folder.join(MANIFEST).exists() {
        return Err(Problem::new(format!(
            "{} is a folder with no {MANIFEST}; name an experiment file, or a folder that \
             `asynag run` wrote, such as results/<stem>",
            folder.display()
        )));
    }
    let manifest = &Manifest::read(folder)?;
    let is_read = |name: &str| {
        saved_experiment::is_named(name) || (name.starts_with(INPUTS) && !name.starts_with(CODE))
    };
    let remedy = "restore it. To run a changed study, name its experiment file and not its folder";
    check_whole(folder, manifest, is_read, remedy)?;
    let missing = missing(manifest, registry);
    if !missing.is_empty() {
        let how = how_to_load(folder, manifest, &missing, "run");
        return Err(Problem::new(format!("{} {how}", folder.display())));
    }

    let stored = Stored { folder, manifest };
    let saved = Saved {
        name: manifest.name.clone(),
        inputs: manifest.inputs.clone(),
    };
    let document = saved.heading(&stored.document(registry));
    let written = Node::from_json(&document, &Place::new(stored.source(), 0));
    let experiment = Experiment::new(SAVED_STEM, written, overrides, registry)?;
    Ok((experiment, Files::beside(&folder.join(MANIFEST))))
}
