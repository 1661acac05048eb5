//! One run's actions or multipliers against time, with their values at the equilibrium dashed.

use super::axis::Axis;
use super::canvas::{GREY, Pen};
use super::chart::{self, Charts, Sample, Series};
use super::page::Page;
use super::{curves, first_cell, heading};
use crate::plan::{Layout, Panel};
use crate::simulate::Path;
use crate::spec::PlotKind;
use crate::summarise::Study;

const DASHED: Pen = Pen {
    colour: GREY,
    width: 0.5,
    dash: &[3.0, 2.0],
};

pub fn page(study: &Study, layout: &Layout) -> Page<'static> {
    let (plot, of_actions) = (&layout.plot, layout.plot.kind == PlotKind::Actions);
    let paths = |panel: &Panel| &study.close_ups.paths[&(layout.file.clone(), first_cell(panel))];
    let panel = |panel: &Panel| {
        let (setup, crate::simulate::Paths { shown: paths, .. }) = (
            study.chosen(first_cell(panel)).map(|chosen| &chosen.setup),
            paths(panel),
        );
        let time = |sample: usize| {
            study
                .unit()
                .of(setup.map_or(0.0, |setup| setup.sample_time(sample)))
        };
        let end = time(
            paths
                .iter()
                .map(|path| path.values.len().saturating_sub(1))
                .max()
                .unwrap_or(0),
        );
        let end = plot.x_style.limits.map_or(end, |[_, high]| high);
        let line = |pen: Pen, points: Vec<(f64, f64)>| Series {
            label: String::new(),
            pen,
            samples: points
                .into_iter()
                .map(|(x, y)| Sample {
                    x,
                    y,
                    band: None,
                    marker: None,
                })
                .collect(),
        };
        let pen = |path: &Path| Pen::solid(Pen::of_line(path.owner).colour, 0.7);
        let mut limits: Vec<f64> = paths.iter().map(|path| path.at_equilibrium).collect();
        limits.sort_by(f64::total_cmp);
        limits.dedup();
        let mut series: Vec<Series> = paths
            .iter()
            .map(|path| {
                line(
                    pen(path),
                    path.values
                        .iter()
                        .enumerate()
                        .map(|(k, &y)| (time(k), y))
                        .collect(),
                )
            })
            .collect();
        series.extend(
            limits
                .iter()
                .map(|&y| line(DASHED, vec![(0.0, y), (end, y)])),
        );
        series.push(Series {
            label: "at the equilibrium".into(),
            ..line(DASHED, Vec::new())
        });
        let x = Axis::linear(
            curves::time_label(study).into(),
            [0.0, end].into_iter(),
            false,
        );
        (
            heading(study, layout, panel),
            x.styled(&plot.x_style),
            series,
        )
    };
    // A wild transient leaves the frame, so that the rest stays legible.
    let all = || layout.panels.iter().flat_map(|panel| &paths(panel).shown);
    let reach = 3.0
        * all()
            .flat_map(|path| {
                path.values
                    .first()
                    .into_iter()
                    .chain([&path.at_equilibrium])
            })
            .fold(0.0, |most: f64, y| most.max(y.abs()));
    let heights = all()
        .flat_map(|path| path.values.iter().chain([&path.at_equilibrium]))
        .map(|&y| {
            if reach > 0.0 {
                y.clamp(-reach, reach)
            } else {
                y
            }
        });
    let y = Axis::linear(
        if of_actions { "Action" } else { "Multiplier" }.into(),
        heights,
        true,
    )
    .styled(&plot.y_style);
    let (shown, count) = layout
        .panels
        .iter()
        .map(paths)
        .map(|paths| (paths.shown.len(), paths.count))
        .max_by_key(|(_, count)| *count)
        .unwrap_or_default();
    let lines = if of_actions {
        "a coordinate of a player's action"
    } else {
        "a player's value, coloured by constraint"
    };
    let some = if shown < count {
        format!(" The first {shown} of {count} are shown.")
    } else {
        String::new()
    };
    chart::page(
        vec![Charts {
            y,
            panels: layout.panels.iter().map(panel).collect(),
        }],
        format!("Run {}. Each line is {lines}.{some}", plot.run),
    )
}
