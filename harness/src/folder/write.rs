//! Every file of an experiment's results.

use std::fs;
use std::path::Path;

use polars::prelude::DataFrame;
use rayon::prelude::*;

use super::manifest::{MANIFEST, Manifest, input_copy};
use super::{csv, parquet};
use crate::error::{Result, writing};
use crate::plan::Layout;
use crate::report::{claims, escape, html, leaderboard, summary};
use crate::summarise::{Study, tables};
use crate::{figure, interrupt};

/// All frames but the curves, which may be too large to hold.
pub struct Tables {
    pub runs: DataFrame,
    pub summary: DataFrame,
    pub asynchrony: DataFrame,
    pub tuning: DataFrame,
    pub claims: DataFrame,
    pub players: DataFrame,
}

impl Tables {
    pub fn of(study: &Study) -> Result<Self> {
        Ok(Self {
            runs: tables::runs(study)?,
            summary: tables::summary(study)?,
            asynchrony: tables::asynchrony(study)?,
            tuning: tables::tuning(study)?,
            claims: claims::frame(study)?,
            players: tables::players(study)?,
        })
    }

    fn write(&self, folder: &Path) -> Result<()> {
        let always = [
            ("runs", &self.runs),
            ("summary", &self.summary),
            ("asynchrony", &self.asynchrony),
        ];
        let optional = [
            ("tuning", &self.tuning),
            ("claims", &self.claims),
            ("players", &self.players),
        ];
        let present = optional.into_iter().filter(|(_, frame)| frame.height() > 0);
        for (name, frame) in always.into_iter().chain(present) {
            csv::append(folder, name, frame, escape::csv)?;
        }
        Ok(())
    }
}

pub(super) fn save(folder: &Path, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
    interrupt::check()?;
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap_or(folder))
        .and_then(|()| fs::write(&path, contents))
        .map_err(writing(&path))
}

/// Fills an empty `folder`. With no folder for `figures`, the figures and `curves.parquet` are left
/// out.
pub fn write(
    study: &Study,
    frames: &Tables,
    folder: &Path,
    figures: Option<&Path>,
) -> Result<Manifest> {
    let plan = &study.plan;
    frames.write(folder)?;
    if plan.experiment.writes_curves {
        let (bands, single_runs) = rayon::join(
            || write_curves(study, folder),
            || {
                if figures.is_some() {
                    parquet::write(study, folder)
                } else {
                    Ok(())
                }
            },
        );
        bands.and(single_runs)?;
    }
    write_pages(study, folder)?;
    for (written, bytes) in plan.files.contents() {
        save(folder, &input_copy(written, bytes), bytes)?;
    }
    let svgs: Vec<String> = plan
        .layouts
        .par_iter()
        .map(|layout| draw(study, layout, figures))
        .collect::<Result<_>>()?;
    save(folder, "report.html", html::page(study, &svgs))?;

    let manifest = Manifest::of(study, folder, figures)?;
    save(folder, MANIFEST, manifest.to_text())?;
    Ok(manifest)
}

fn write_curves(study: &Study, folder: &Path) -> Result<()> {
    study.for_curves(|cells| {
        let frame = tables::curves(study, cells)?;
        // No field is quoted or empty, as pgfplots can read neither.
        csv::append(folder, "curves", &frame, |label| {
            escape::csv(&escape::pgfplots(label))
        })
    })
}

fn write_pages(study: &Study, folder: &Path) -> Result<()> {
    let title = &study.plan.experiment.title;
    let summary = summary::table(study);
    save(folder, "summary.md", summary.markdown_page(title))?;
    save(folder, "summary.tex", summary.latex(title))?;
    save(folder, "claims.md", claims::markdown(study))?;
    if let Some(table) = leaderboard::table(study) {
        save(folder, "leaderboard.md", table.markdown_page(title))?;
    }
    Ok(())
}

/// Returns a figure as SVG, and exports it if there is a folder for that.
fn draw(study: &Study, layout: &Layout, figures: Option<&Path>) -> Result<String> {
    let svg = figure::draw(study, layout);
    if let Some(figures) = figures {
        figure::export(&svg, figures, &layout.file)?;
    }
    Ok(svg)
}
