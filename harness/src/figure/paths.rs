//! One run's actions or multipliers against time, with their values at the equilibrium dashed.

use super::axis::Axis;
use super::canvas::{GREY, Pen};
use super::chart::{self, Chart, Charts, Sample, Series};
use super::page::Page;
use super::{curves, first_cell, heading};
use crate::plan::{Layout, Panel};
use crate::simulate::{Path, Paths};
use crate::spec::PlotKind;
use crate::summarise::Study;

const DASHED: Pen = Pen {
    colour: GREY,
    width: 0.5,
    dash: &[3.0, 2.0],
};

pub fn page(study: &Study, layout: &Layout) -> Page<'static> {
    let all: Vec<&Paths> = layout
        .panels
        .iter()
        .map(|panel| &study.close_ups.paths[&(layout.file.clone(), first_cell(panel))])
        .collect();
    let panels = layout
        .panels
        .iter()
        .zip(&all)
        .map(|(panel, paths)| chart(study, layout, panel, paths));
    let charts = Charts {
        y: y_axis(layout, &all),
        panels: panels.collect(),
    };
    chart::page(vec![charts], note(layout, &all))
}

fn chart(study: &Study, layout: &Layout, panel: &Panel, all: &Paths) -> Chart {
    let paths = &all.shown;
    let chosen = study.chosen(first_cell(panel));
    let time_of = |sample: usize| {
        study
            .unit()
            .of(chosen.map_or(0.0, |chosen| chosen.setup.sample_ms(sample)))
    };
    let samples = paths
        .iter()
        .map(|path| path.values.len())
        .max()
        .unwrap_or(0);
    let end = match layout.plot.x_style.limits {
        Some([_, high]) => high,
        None => time_of(samples.saturating_sub(1)),
    };

    let mut series = Vec::new();
    for path in paths {
        let samples = path
            .values
            .iter()
            .enumerate()
            .map(|(k, &y)| Sample::at(time_of(k), y));
        series.push(Series {
            label: String::new(),
            pen: Pen::solid(Pen::of_line(path.owner).colour, 0.7),
            samples: samples.collect(),
        });
    }
    let limits = distinct_limits(paths);
    for limit in &limits {
        let samples = match **limit {
            [y] => vec![Sample::at(0.0, y), Sample::at(end, y)],
            _ => limit
                .iter()
                .enumerate()
                .map(|(k, &y)| Sample::at(time_of(k), y))
                .collect(),
        };
        series.push(Series {
            label: String::new(),
            pen: DASHED,
            samples,
        });
    }
    if !limits.is_empty() {
        // This one only gives the legend its key.
        series.push(Series {
            label: if all.seek_the_average {
                "the mean of the starting points"
            } else {
                "at the equilibrium"
            }
            .into(),
            pen: DASHED,
            samples: Vec::new(),
        });
    }

    let x = Axis::linear(
        curves::time_label(study).into(),
        [0.0, end].into_iter(),
        false,
    );
    Chart {
        heading: heading(study, layout, panel),
        x: x.styled(&layout.plot.x_style),
        series,
    }
}

/// What the paths should be, from the lowest up. Two equal ones would fill each other's dashes.
fn distinct_limits(paths: &[Path]) -> Vec<&[f64]> {
    let mut limits: Vec<&[f64]> = paths
        .iter()
        .map(|path| &*path.at_equilibrium)
        .filter(|limit| !limit.is_empty())
        .collect();
    limits.sort_by(|a, b| a[0].total_cmp(&b[0]));
    limits.dedup();
    limits
}

/// A wild transient leaves the frame, so that the rest stays legible.
fn y_axis(layout: &Layout, all: &[&Paths]) -> Axis {
    let paths = all.iter().flat_map(|paths| &paths.shown);
    let ends = paths.clone().flat_map(|path| {
        let last = path
            .values
            .last()
            .filter(|_| path.at_equilibrium.is_empty());
        path.values
            .first()
            .into_iter()
            .chain(last)
            .chain(&path.at_equilibrium)
    });
    let reach = 3.0 * ends.map(|y| y.abs()).fold(0.0, f64::max);
    let heights = paths
        .flat_map(|path| path.values.iter().chain(&path.at_equilibrium))
        .map(|&y| {
            if reach > 0.0 {
                y.clamp(-reach, reach)
            } else {
                y
            }
        });
    let label = if layout.plot.kind == PlotKind::Actions {
        "Action"
    } else {
        "Multiplier"
    };
    Axis::linear(label.into(), heights, true).styled(&layout.plot.y_style)
}

fn note(layout: &Layout, all: &[&Paths]) -> String {
    let lines = if layout.plot.kind == PlotKind::Actions {
        "a coordinate of a player's action"
    } else {
        "a player's value, coloured by constraint"
    };
    let mut note = format!("Run {}. Each line is {lines}.", layout.plot.run);
    if let Some(Paths { shown, count, .. }) = all.iter().max_by_key(|paths| paths.count)
        && shown.len() < *count
    {
        note += &format!(" The first {} of {count} are shown.", shown.len());
    }
    note
}
