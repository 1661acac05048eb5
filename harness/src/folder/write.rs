//! Every file of an experiment's results.

use std::fs;
use std::path::Path;

use polars::prelude::DataFrame;
use rayon::prelude::*;

use super::code::Copies;
use super::manifest::{Manifest, input_copy};
use super::names::MANIFEST;
use super::{csv, parquet, saved_experiment};
use crate::error::{Result, writing};
use crate::figure;
use crate::plan::Layout;
use crate::report::{claims, escape, html, leaderboard, summary};
use crate::summarise::{Study, tables};
use crate::system::interrupt;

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

/// Where a study's files go. Both folders are empty.
pub struct Places<'a> {
    pub tables: &'a Path,
    pub figures: &'a Path,
    /// The name of the saved experiment.
    pub experiment: &'a str,
}

pub fn write(study: &Study, frames: &Tables, places: &Places) -> Result<Manifest> {
    let plan = &study.plan;
    let folder = places.tables;
    frames.write(folder)?;
    if plan.experiment.writes_curves {
        let (bands, single_runs) = rayon::join(
            || write_curves(study, folder),
            || parquet::write(study, folder),
        );
        bands.and(single_runs)?;
    }
    write_pages(study, folder)?;
    save(folder, places.experiment, saved_experiment::text(plan))?;
    for (written, bytes) in plan.files.contents() {
        save(folder, &input_copy(written, bytes), bytes)?;
    }
    let code = Copies::of(plan);
    for (name, text) in &code.files {
        save(folder, name, text)?;
    }
    let svgs: Vec<String> = plan
        .layouts
        .par_iter()
        .map(|layout| draw(study, layout, places.figures))
        .collect::<Result<_>>()?;
    save(folder, "report.html", html::page(study, &svgs))?;

    let manifest = Manifest::of(study, folder, places.figures, code.entries)?;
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

/// Exports a figure, and returns it as SVG.
fn draw(study: &Study, layout: &Layout, figures: &Path) -> Result<String> {
    let svg = figure::draw(study, layout);
    figure::export(&svg, figures, &layout.file)?;
    Ok(svg)
}
