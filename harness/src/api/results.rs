//! An experiment's results, just computed or read from their folder.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Instant;

use asynag_algorithms::settings::Json;
use polars::prelude::DataFrame;

use super::Experiment;
use super::axes::{self, CellLabels, NumericAxes};
use crate::error::{Error, Result, visible};
use crate::folder::{
    self, Destination, Manifest, Places, Provenance, Publication, Tables, csv, parquet,
};
use crate::summarise::{Columns, Study, tables};
use crate::system::memory;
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

/// A table of a results folder. It is empty if the folder never had it.
fn stored_table(folder: &Path, manifest: &Manifest, name: &str) -> Result<DataFrame> {
    if !manifest.files.contains_key(&format!("{name}.csv")) {
        return Ok(DataFrame::empty());
    }
    // Every table but the claims begins with a column for each axis.
    let axes = if name == "claims" { 0 } else { manifest.axes() };
    csv::read(folder, name, axes)
}

/// Release 0.1 wrote no `claims.csv`, so its verdicts are read from the page.
fn claims_from_page(folder: &Path) -> Result<DataFrame> {
    let page = std::fs::read_to_string(folder.join("claims.md")).unwrap_or_default();
    Ok(Columns::new(&folder::verdicts(&page))
        .with("claim", |row| row.claim.as_str())
        .with("verdict", |row| row.verdict.as_str())
        .frame()?)
}

/// Refuses a frame that would not fit in memory, with the copy that its reader makes.
fn check_room_for(rows: usize, columns: usize) -> Result<()> {
    const BYTES_PER_ENTRY: f64 = 24.0;
    memory::check_room(BYTES_PER_ENTRY * (rows * columns) as f64).map_err(|why| {
        Error::Failed(format!(
            "a table of {rows} rows {why}; lower `runs` or `samples`, or save the results and \
             read a part of the file"
        ))
    })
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
        let path = folder.as_ref().to_path_buf();
        let manifest = Box::new(Manifest::read(&path)?);
        // Files other than the tables may have been changed.
        folder::check_whole(
            &path,
            &manifest,
            folder::is_table,
            "restore it, or run the experiment again",
        )?;
        let table = |name: &str| stored_table(&path, &manifest, name);
        let mut claims = table("claims")?;
        if claims.height() == 0 {
            claims = claims_from_page(&path)?;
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
        check_room_for(
            study.setups().map(|setup| setup.samples + 1).sum(),
            all.width(),
        )?;
        study.for_curves(|cells| {
            all.vstack_mut(&tables::curves(study, cells)?)?;
            Ok(())
        })?;
        all.rechunk_mut();
        Ok(all)
    }

    /// Every run's curve: a row for each cell, run and sample. It is made on each call.
    pub fn gaps(&self) -> Result<DataFrame> {
        let cells = self.cell_labels();
        // The labels, and then the cell, the run, the time and the gap.
        let columns = axes::count(&cells) + 4;
        let gaps = match &self.source {
            Source::Computed { study, .. } => {
                let rows = study.setups().map(|setup| setup.runs * (setup.samples + 1));
                check_room_for(rows.sum(), columns)?;
                parquet::frame(study)?
            }
            Source::Folder { path, .. } => {
                parquet::read(path, |rows| check_room_for(rows, columns))?
            }
        };
        Ok(axes::with_labels(&gaps, self.summary(), &cells)?)
    }

    /// Which node is which player: a row for each player of each listed network.
    pub fn players(&self) -> &DataFrame {
        &self.tables.players
    }

    fn cell_labels(&self) -> CellLabels {
        match &self.source {
            Source::Computed { study, .. } => study
                .ran()
                .map(|(cell, _)| (cell, study.plan.labels_of(cell).map(String::from).collect()))
                .collect(),
            Source::Folder { manifest, .. } => manifest
                .cells
                .iter()
                .map(|entry| (entry.cell, entry.labels.clone()))
                .collect(),
        }
    }

    /// Every setting of a cell that ran.
    fn settings_of(&self, cell: usize) -> Json {
        let settings = match &self.source {
            Source::Computed { study, .. } => {
                study.cells[cell].as_ref().map(|one| one.setup.resolved())
            }
            Source::Folder { manifest, .. } => {
                let entry = manifest.cells.iter().find(|entry| entry.cell == cell);
                entry.map(|entry| manifest.settings(entry))
            }
        };
        settings.unwrap_or_default()
    }

    pub(crate) fn numeric_axes(&self) -> NumericAxes {
        axes::numeric(self.summary(), &self.cell_labels(), |cell| {
            self.settings_of(cell)
        })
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
                let figures = page
                    .split("<figure>")
                    .skip(1)
                    .filter_map(|rest| rest.split_once("</figure>"));
                figures.map(|(svg, _)| svg.into()).collect()
            }
        }
    }

    /// What a user should hear about the runs, such as a collapsed weight.
    pub fn warnings(&self) -> Vec<String> {
        match &self.source {
            Source::Computed { study, .. } => report::warnings(study).iter().map(visible).collect(),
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
            figures: folder.as_ref().join(folder::FIGURES),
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
        let destination = destination(experiment);
        let source = experiment.source.as_deref();
        destination.check(&study.plan, source, study.origin)?;
        let publication = Publication::begin(&destination)?;
        let places = Places {
            tables: &publication.tables,
            figures: &publication.figures,
            experiment: destination.experiment_file()?,
        };
        let manifest = folder::write(study, &self.tables, &places)?;
        publication.commit(
            &manifest,
            Provenance::now(source, &destination.results, started, counts),
        )
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let summary = match &self.source {
            Source::Computed { study, .. } => report::summary::for_terminal(study),
            Source::Folder { path, .. } => {
                std::fs::read_to_string(path.join("summary.md")).unwrap_or_default()
            }
        };
        f.write_str(&visible(summary))
    }
}
