//! Where an experiment's files go, and which of the files already there are ours.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use asynag_algorithms::settings::{Place, Problem};

use super::manifest::{MANIFEST, Manifest, file_digest, input_copy};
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
/// whole path.
pub(super) type Written = BTreeMap<String, Vec<String>>;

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
            for (figure, digest) in manifest
                .figures
                .iter()
                .map(|(name, digest)| (self.figure(name), digest))
            {
                if file_digest(&figure.path).is_ok_and(|found| found == *digest) {
                    written.entry(figure.key).or_default().push(digest.clone());
                }
            }
            for name in [MANIFEST, PARQUET, PROVENANCE] {
                written
                    .entry(name.into())
                    .or_default()
                    .extend(file_digest(&self.results.join(name)));
            }
        }
        Ok((written, manifest))
    }

    /// Refuses, before any work, if publishing would overwrite what is not this experiment's.
    pub fn check(&self, plan: &Plan, source: Option<&Path>, origin: Origin) -> Result<(), Problem> {
        let at = |path: &Path, message: String| {
            Problem::at(&Place::new(path.display().to_string(), 0), message)
        };
        for folder in [&self.results, &self.figures] {
            if let Some(file) = folder
                .ancestors()
                .find(|path| path.exists())
                .filter(|path| !path.is_dir())
            {
                return Err(at(
                    file,
                    "is a file, where a folder is needed; choose another with --out or --figures"
                        .into(),
                ));
            }
        }
        let (written, manifest) = self.written()?;
        if manifest.is_some_and(|manifest| {
            manifest.clock == Origin::WallClock && origin == Origin::Simulated
        }) {
            return Err(at(
                &self.results,
                "holds measurements from MPI, which cannot be recomputed; choose another --out"
                    .into(),
            ));
        }
        if let Some(source) = source
            && let Some(other) = Provenance::read(&self.results)
                .and_then(|last| self.results.join(last.source).canonicalize().ok())
            && other.is_file()
            && fs::read(&other).ok() != fs::read(source).ok()
        {
            let clash = format!(
                "{} has the same stem, and its results are in {}",
                other.display(),
                self.results.display()
            );
            return Err(at(
                source,
                format!("{clash}; rename one of the two, or choose another --out"),
            ));
        }
        let foreign =
            |target: &Target| target.path.symlink_metadata().is_ok() && !target.is_ours(&written);
        // Another process may be publishing; it extends that list before it staged_files a file.
        let suspects: Vec<Target> = self.targets(plan).filter(foreign).collect();
        let (written, _) = if suspects.is_empty() {
            return Ok(());
        } else {
            self.written()?
        };
        suspects
            .iter()
            .find(|target| !target.is_ours(&written))
            .map_or(Ok(()), |target| Err(target.refusal()))
    }

    fn targets(&self, plan: &Plan) -> impl Iterator<Item = Target> {
        let always = [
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
        let tuning = plan
            .cells
            .iter()
            .any(|cell| cell.tuning_runs > 0)
            .then_some("tuning.csv");
        let players = plan
            .cells
            .iter()
            .flat_map(|cell| &cell.candidates)
            .any(|one| !one.setup.names.is_empty())
            .then_some("players.csv");
        let leaderboard = plan
            .layouts
            .iter()
            .any(|layout| layout.plot.kind == PlotKind::Leaderboard)
            .then_some("leaderboard.md");
        let tables = always
            .into_iter()
            .chain(tuning)
            .chain(leaderboard)
            .chain(players)
            .chain((!plan.claims.is_empty()).then_some("claims.csv"))
            .map(|name| self.table(name));
        let inputs = plan
            .files
            .contents()
            .iter()
            .map(|(path, bytes)| self.table(&input_copy(path, bytes)));
        let figures = plan.layouts.iter().flat_map(|layout| {
            EXTENSIONS.map(|extension| self.figure(&format!("{}.{extension}", layout.file)))
        });
        tables.chain(inputs).chain(figures)
    }
}

impl Target {
    pub fn is_ours(&self, written: &Written) -> bool {
        let claimed = written
            .get(&self.key)
            .is_some_and(|digests| !digests.is_empty());
        self.path.is_file() && (claimed || (self.is_figure && is_signed(&self.path)))
    }

    pub fn refusal(&self) -> Problem {
        let flag = if self.is_figure { "--figures" } else { "--out" };
        let message = format!(
            "asynag did not write this file, and will not overwrite it; move it, or choose \
             another {flag}"
        );
        Problem::at(&Place::new(self.path.display().to_string(), 0), message)
    }
}
