//! Where an experiment's files go, and which of the files already there are ours.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use asynag_algorithms::settings::{Place, Problem};

use super::code::Copies;
use super::manifest::{Manifest, file_digest, input_copy};
use super::names::MANIFEST;
use super::names::{EXPERIMENT, SPARE_NAME};
use super::parquet::PARQUET;
use super::provenance::{PROVENANCE, Provenance};
use crate::figure::{EXTENSIONS, is_signed};
use crate::plan::Plan;
use crate::spec::PlotKind;
use crate::store::CACHE;
use crate::summarise::Origin;

/// In the cache: the files of the last publication, begun or finished.
pub(super) const WRITTEN: &str = "written.json";

/// For each of our files, the digests that it may have. Tables go by their name, figures by their
/// whole path. A file with no digest is ours, but may have been edited.
pub(super) type Written = BTreeMap<String, Vec<String>>;

/// The folders for one experiment's tables and figures.
pub struct Destination {
    pub results: PathBuf,
    pub figures: PathBuf,
}

/// A file that we may write.
pub(super) struct Target {
    pub path: PathBuf,
    /// Its name in `written.json`.
    pub key: String,
    pub is_figure: bool,
}

impl Destination {
    pub(super) fn table(&self, name: &str) -> Target {
        Target {
            path: self.results.join(name),
            key: name.into(),
            is_figure: false,
        }
    }

    pub(super) fn figure(&self, name: &str) -> Target {
        let folder = self
            .figures
            .canonicalize()
            .unwrap_or_else(|_| self.figures.clone());
        Target {
            path: self.figures.join(name),
            key: folder.join(name).to_string_lossy().into(),
            is_figure: true,
        }
    }

    /// What `written.json` and the manifest say we wrote.
    pub(super) fn written(&self) -> Result<(Written, Option<Manifest>), Problem> {
        let stored = fs::read(self.results.join(CACHE).join(WRITTEN)).ok();
        let mut written: Written = stored
            .and_then(|bytes| serde_json::from_slice(&bytes).ok())
            .unwrap_or_default();
        let manifest = Manifest::read_if_whole(&self.results)?.ok();
        if let Some(manifest) = &manifest {
            for (name, digest) in &manifest.files {
                written
                    .entry(name.clone())
                    .or_default()
                    .push(digest.clone());
            }
            // Figures may have gone to another folder, so a name alone proves nothing.
            for (name, digest) in &manifest.figures {
                let figure = self.figure(name);
                if file_digest(&figure.path).is_ok_and(|found| found == *digest) {
                    written.entry(figure.key).or_default().push(digest.clone());
                }
            }
            for name in [MANIFEST, PROVENANCE] {
                written
                    .entry(name.into())
                    .or_default()
                    .extend(file_digest(&self.results.join(name)));
            }
            let provenance = Provenance::read(&self.results);
            written
                .entry(PARQUET.into())
                .or_default()
                .extend(provenance.and_then(|last| last.parquet_digest));
        }
        Ok((written, manifest))
    }

    /// Refuses, before any work, if publishing would overwrite what is not this experiment's.
    pub fn check(&self, plan: &Plan, source: Option<&Path>, origin: Origin) -> Result<(), Problem> {
        check_can_be_folder(&self.results)?;
        check_can_be_folder(&self.figures)?;
        let (written, manifest) = self.written()?;
        let holds_measurements = manifest
            .as_ref()
            .is_some_and(|manifest| manifest.clock == Origin::WallClock);
        if holds_measurements && origin == Origin::Simulated {
            return Err(problem_at(
                &self.results,
                "holds measurements from MPI, which cannot be recomputed; choose another --out",
            ));
        }
        match source {
            Some(source) if !self.holds(source) => self.check_same_experiment(source)?,
            Some(source) => self.check_keeps_its_study(source, plan, manifest.as_ref())?,
            None => {}
        }

        let suspects: Vec<Target> = self
            .targets(plan, self.experiment_file_given(&written))
            .into_iter()
            .filter(|target| target.exists() && !target.is_ours(&written))
            .collect();
        if suspects.is_empty() {
            return Ok(());
        }
        // Another process may be publishing. It adds a file to the list before it moves the file
        // into place, so a second look at the list settles whether a suspect is ours.
        let (written, _) = self.written()?;
        match suspects.iter().find(|target| !target.is_ours(&written)) {
            Some(foreign) => Err(foreign.refusal()),
            None => Ok(()),
        }
    }

    /// The name under which the experiment is saved. The user may keep an `experiment.yaml` here.
    pub fn experiment_file(&self) -> Result<&'static str, Problem> {
        let (written, _) = self.written()?;
        Ok(self.experiment_file_given(&written))
    }

    fn experiment_file_given(&self, written: &Written) -> &'static str {
        let usual = self.table(EXPERIMENT);
        if usual.exists() && !usual.is_ours(written) {
            SPARE_NAME
        } else {
            EXPERIMENT
        }
    }

    /// Whether `source` is the results folder itself, or the experiment that is saved in it.
    fn holds(&self, source: &Path) -> bool {
        let Ok(source) = source.canonicalize() else {
            return false;
        };
        let own = [
            &self.results,
            &self.results.join(EXPERIMENT),
            &self.results.join(SPARE_NAME),
        ]
        .map(|path| path.canonicalize().ok());
        own.contains(&Some(source))
    }

    /// A folder may hold the only copy of its experiment. So no changed one may take its place.
    fn check_keeps_its_study(
        &self,
        source: &Path,
        plan: &Plan,
        present: Option<&Manifest>,
    ) -> Result<(), Problem> {
        let is_changed =
            present.is_some_and(|old| old.experiment != plan.experiment.document.to_json());
        if plan.experiment.saved.is_some() && is_changed {
            let message = format!(
                "the experiment was changed, and its results would replace the study in {}; \
                 choose another --out and --figures",
                self.results.display()
            );
            return Err(problem_at(source, &message));
        }
        Ok(())
    }

    /// Refuses if the results folder belongs to another file with the same stem as `source`.
    fn check_same_experiment(&self, source: &Path) -> Result<(), Problem> {
        if let Some(last) = Provenance::read(&self.results)
            && let Ok(other) = self.results.join(last.source).canonicalize()
            && other.is_file()
            && !self.holds(&other)
            && fs::read(&other).ok() != fs::read(source).ok()
        {
            let message = format!(
                "{} has the same stem, and its results are in {}; rename one of the two, or \
                 choose another --out",
                other.display(),
                self.results.display()
            );
            return Err(problem_at(source, &message));
        }
        Ok(())
    }

    /// Every file that publishing this plan may write.
    fn targets(&self, plan: &Plan, experiment_file: &str) -> Vec<Target> {
        let mut tables = vec![
            experiment_file,
            "runs.csv",
            "summary.csv",
            "summary.md",
            "summary.tex",
            "curves.csv",
            "asynchrony.csv",
            "claims.md",
            "report.html",
            PARQUET,
            PROVENANCE,
            MANIFEST,
        ];
        if plan.cells.iter().any(|cell| cell.tuning_runs > 0) {
            tables.push("tuning.csv");
        }
        if plan
            .layouts
            .iter()
            .any(|layout| layout.plot.kind == PlotKind::Leaderboard)
        {
            tables.push("leaderboard.md");
        }
        if plan.setups().any(|setup| !setup.names.is_empty()) {
            tables.push("players.csv");
        }
        if !plan.claims.is_empty() {
            tables.push("claims.csv");
        }

        let mut targets: Vec<Target> = tables.into_iter().map(|name| self.table(name)).collect();
        for (path, bytes) in plan.files.contents() {
            targets.push(self.table(&input_copy(path, bytes)));
        }
        for name in Copies::of(plan).files.keys() {
            targets.push(self.table(name));
        }
        for layout in &plan.layouts {
            for extension in EXTENSIONS {
                targets.push(self.figure(&format!("{}.{extension}", layout.file)));
            }
        }
        targets
    }
}

impl Target {
    /// A link to nowhere counts too.
    pub fn exists(&self) -> bool {
        self.path.symlink_metadata().is_ok()
    }

    /// Whether we wrote the file that is there. A figure may also show that by its signature.
    pub fn is_ours(&self, written: &Written) -> bool {
        let claimed = written.contains_key(&self.key);
        self.path.is_file() && (claimed || (self.is_figure && is_signed(&self.path)))
    }

    pub fn refusal(&self) -> Problem {
        let flag = if self.is_figure { "--figures" } else { "--out" };
        let message = format!(
            "asynag did not write this file, and will not overwrite it; move it, or choose \
             another {flag}"
        );
        problem_at(&self.path, &message)
    }
}

fn problem_at(path: &Path, message: &str) -> Problem {
    Problem::at(&Place::new(path.display().to_string(), 0), message)
}

fn check_can_be_folder(folder: &Path) -> Result<(), Problem> {
    match folder.ancestors().find(|path| path.exists()) {
        Some(file) if !file.is_dir() => Err(problem_at(
            file,
            "is a file, where a folder is needed; choose another with --out or --figures",
        )),
        _ => Ok(()),
    }
}
