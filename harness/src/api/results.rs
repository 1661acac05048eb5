//! An experiment's results, just computed or read from their folder.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Instant;

use polars::prelude::DataFrame;

use super::Experiment;
use crate::error::{Error, Result};
use crate::folder::{self, Destination, Manifest, Provenance, Publication, Tables, csv};
use crate::summarise::{Columns, Study, tables};
use crate::work::RunCounts;
use crate::{figure, report};

/// An experiment's tables, with the columns of its CSV files. It prints as the command line's
/// summary.
pub struct Results {
    tables: Tables,
    source: Source,
}

enum Source {
    Computed {
        experiment: Experiment,
        study: Box<Study>,
        counts: RunCounts,
        started: Instant,
    },
    Folder {
        path: PathBuf,
        manifest: Box<Manifest>,
    },
}

fn stored_table(folder: &Path, manifest: &Manifest, name: &str) -> Result<DataFrame> {
    match manifest.files.contains_key(&format!("{name}.csv")) {
        true => csv::read(
            folder,
            name,
            manifest
                .cells
                .first()
                .filter(|_| name != "claims")
                .map_or(0, |cell| cell.labels.len()),
        ),
        false => Ok(DataFrame::empty()),
    }
}

impl Results {
    pub(crate) fn new(
        experiment: &Experiment,
        study: Study,
        counts: RunCounts,
        started: Instant,
    ) -> Result<Self> {
        Ok(Self {
            tables: Tables::of(&study)?,
            source: Source::Computed {
                experiment: experiment.clone(),
                study: Box::new(study),
                counts,
                started,
            },
        })
    }

    /// Reads a folder such as `results/<name>`, from this release or an earlier one. Nothing is
    /// simulated.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let (path, manifest) = (
            folder.as_ref().to_path_buf(),
            Box::new(Manifest::read(folder.as_ref())?),
        );
        if let Some(damage) = folder::damaged_files(&path, &manifest)
            .iter()
            .find(|damage| {
                damage
                    .split(' ')
                    .next()
                    .is_some_and(|file| file.ends_with(".csv"))
            })
        {
            return Err(Error::input(format!(
                "{}: {damage}; restore it, or run the experiment again",
                path.display()
            )));
        }
        let table = |name: &str| stored_table(&path, &manifest, name);
        let mut claims = table("claims")?;
        if claims.height() == 0 {
            // Release 0.1 wrote only the page.
            let verdicts = folder::verdicts(
                &std::fs::read_to_string(path.join("claims.md")).unwrap_or_default(),
            );
            claims = Columns::new(&verdicts)
                .with("claim", |row| row.claim.as_str())
                .with("verdict", |row| row.verdict.as_str())
                .frame()?;
        }
        let tables = Tables {
            runs: table("runs")?,
            summary: table("summary")?,
            asynchrony: table("asynchrony")?,
            tuning: table("tuning")?,
            players: table("players")?,
            claims,
        };
        Ok(Self {
            tables,
            source: Source::Folder { path, manifest },
        })
    }

    /// A row for each run.
    pub fn runs(&self) -> &DataFrame {
        &self.tables.runs
    }

    /// A row for each cell.
    pub fn summary(&self) -> &DataFrame {
        &self.tables.summary
    }

    /// Percentiles of what the schedules did.
    pub fn asynchrony(&self) -> &DataFrame {
        &self.tables.asynchrony
    }

    /// A row for each tuned cell and candidate.
    pub fn tuning(&self) -> &DataFrame {
        &self.tables.tuning
    }

    /// A row for each part of each claim.
    pub fn claims(&self) -> &DataFrame {
        &self.tables.claims
    }

    /// A row for each cell and sample. It is made on each call, as it can be large.
    pub fn curves(&self) -> Result<DataFrame> {
        let study = match &self.source {
            Source::Computed { study, .. } => study,
            Source::Folder { path, manifest } => return stored_table(path, manifest, "curves"),
        };
        let mut all = tables::curves(study, &[])?;
        study
            .for_curves(|cells| Ok(all.vstack_mut(&tables::curves(study, cells)?).map(drop)?))?;
        all.rechunk_mut();
        Ok(all)
    }

    /// Each figure as SVG.
    pub fn figures(&self) -> Vec<String> {
        match &self.source {
            Source::Computed { study, .. } => study
                .plan
                .layouts
                .iter()
                .map(|layout| figure::draw(study, layout))
                .collect(),
            Source::Folder { path, .. } => {
                let page = std::fs::read_to_string(path.join("report.html")).unwrap_or_default();
                page.split("<figure>")
                    .skip(1)
                    .filter_map(|rest| Some(rest.split_once("</figure>")?.0.into()))
                    .collect()
            }
        }
    }

    /// What a user should hear about the runs, such as a collapsed weight.
    pub fn warnings(&self) -> Vec<String> {
        match &self.source {
            Source::Computed { study, .. } => report::warnings(study),
            Source::Folder { .. } => Vec::new(),
        }
    }

    pub(crate) fn counts(&self) -> RunCounts {
        match self.source {
            Source::Computed { counts, .. } => counts,
            Source::Folder { .. } => RunCounts::default(),
        }
    }

    /// Writes the tables to `out/<name>/` and the figures to `figures/`. No file that is not ours
    /// is overwritten.
    pub fn save(&self, out: impl AsRef<Path>, figures: impl AsRef<Path>) -> Result<()> {
        self.publish(|experiment| experiment.destination(out.as_ref(), figures.as_ref()))
    }

    /// The same, with the tables in `folder` itself and the figures in `folder/figures/`.
    pub fn save_in(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.publish(|_| Destination {
            results: folder.as_ref().into(),
            figures: folder.as_ref().join("figures"),
        })
    }

    fn publish(&self, destination: impl FnOnce(&Experiment) -> Destination) -> Result<()> {
        let (experiment, study, counts, started) = match &self.source {
            Source::Computed {
                experiment,
                study,
                counts,
                started,
            } => (experiment, study, *counts, *started),
            Source::Folder { path, .. } => {
                return Err(Error::input(format!(
                    "these results are saved already; copy {}",
                    path.display()
                )));
            }
        };
        let (destination, source) = (destination(experiment), experiment.source.as_deref());
        destination.check(&study.plan, source, study.origin)?;
        let publication = Publication::begin(&destination)?;
        let manifest = folder::write(
            study,
            &self.tables,
            &publication.tables,
            Some(&publication.figures),
        )?;
        publication.commit(
            &manifest,
            &Provenance::now(source, &destination.results, started, counts),
        )
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match &self.source {
            Source::Computed { study, .. } => report::summary::for_terminal(study),
            Source::Folder { path, .. } => {
                std::fs::read_to_string(path.join("summary.md")).unwrap_or_default()
            }
        })
    }
}
