//! Every file of an experiment's results.

use std::fs;
use std::path::Path;

use polars::prelude::DataFrame;
use rayon::prelude::*;

use super::manifest::{MANIFEST, Manifest, input_copy};
use super::{csv, parquet};
use crate::error::{Result, writing};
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
        let mut frames = always
            .into_iter()
            .chain(optional.into_iter().filter(|(_, frame)| frame.height() > 0));
        frames.try_for_each(|(name, frame)| csv::append(folder, name, frame, escape::csv))
    }
}

pub(super) fn save(folder: &Path, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
    interrupt::check()?;
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap_or(folder))
        .and_then(|()| fs::write(&path, contents))
        .map_err(writing(&path))
}

/// Fills an empty `folder`. Without `figures`, only the files that are committed in a results
/// folder are written.
pub fn write(
    study: &Study,
    frames: &Tables,
    folder: &Path,
    figures: Option<&Path>,
) -> Result<Manifest> {
    let (plan, title) = (&study.plan, &study.plan.experiment.title);
    frames.write(folder)?;
    if plan.experiment.writes_curves {
        // No field is quoted or empty, as pgfplots can read neither.
        let for_pgfplots = |label: &str| escape::csv(&escape::pgfplots(label));
        let (bands, single_runs) = rayon::join(
            || {
                study.for_curves(|cells| {
                    csv::append(
                        folder,
                        "curves",
                        &tables::curves(study, cells)?,
                        for_pgfplots,
                    )
                })
            },
            || figures.map_or(Ok(()), |_| parquet::write(study, folder)),
        );
        bands.and(single_runs)?;
    }
    let summary = summary::table(study);
    save(folder, "summary.md", summary.markdown_page(title))?;
    save(folder, "summary.tex", summary.latex(title))?;
    save(folder, "claims.md", claims::markdown(study))?;
    leaderboard::table(study).map_or(Ok(()), |table| {
        save(folder, "leaderboard.md", table.markdown_page(title))
    })?;
    plan.files
        .contents()
        .iter()
        .try_for_each(|(written, bytes)| save(folder, &input_copy(written, bytes), bytes))?;
    let draw = |layout| {
        let svg = figure::draw(study, layout);
        figures
            .map_or(Ok(()), |figures| {
                figure::export(&svg, figures, &layout.file)
            })
            .map(|()| svg)
    };
    let svgs: Vec<String> = plan.layouts.par_iter().map(draw).collect::<Result<_>>()?;
    save(folder, "report.html", html::page(study, &svgs))?;
    let manifest = Manifest::of(study, folder, figures)?;
    save(folder, MANIFEST, manifest.to_text())?;
    Ok(manifest)
}
