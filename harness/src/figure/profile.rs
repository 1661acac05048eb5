//! Dolan and Moré's performance profile: the share of a leaderboard's rows in which a variant is
//! within a factor of the best.

use std::collections::BTreeMap;

use super::axis::Axis;
use super::canvas::Pen;
use super::chart::{self, Charts, Sample, Series};
use super::page::Page;
use crate::plan::Layout;
use crate::report::leaderboard::{competing_time, is_yardstick};
use crate::summarise::{Study, sorted};

/// For each competing line, one of its cells and its finite ratios to the best of a row, ascending.
fn ratios(study: &Study, layout: &Layout) -> Vec<(usize, Vec<f64>)> {
    let mut lines: BTreeMap<usize, (usize, Vec<f64>)> = BTreeMap::new();
    for row in &layout.panels {
        let cells = || {
            row.iter().filter_map(|(&line, cells)| {
                Some((line, cells[0], study.cells[cells[0]].as_ref()?))
            })
        };
        let best = cells()
            .filter_map(|(.., cell)| competing_time(cell, layout.measure()))
            .fold(f64::INFINITY, f64::min);
        for (line, index, cell) in cells().filter(|(.., cell)| !is_yardstick(&cell.setup)) {
            let ratio = competing_time(cell, layout.measure())
                .map(|time| if time == best { 1.0 } else { time / best });
            lines
                .entry(line)
                .or_insert((index, Vec::new()))
                .1
                .extend(ratio.filter(|ratio| ratio.is_finite()));
        }
    }
    lines
        .into_values()
        .map(|(cell, ratios)| (cell, sorted(ratios)))
        .collect()
}

pub fn page(study: &Study, layout: &Layout) -> Page<'static> {
    let (plot, rows, mut lines) = (&layout.plot, layout.panels.len(), ratios(study, layout));
    let end = 1.5
        * lines
            .iter()
            .flat_map(|(_, ratios)| ratios)
            .copied()
            .fold(2.0, f64::max);
    let area = |(_, ratios): &(usize, Vec<f64>)| {
        ratios
            .iter()
            .map(|ratio| libm::log(end / ratio))
            .sum::<f64>()
    };
    lines.sort_by(|a, b| area(b).total_cmp(&area(a)));
    let series = |(rank, (cell, ratios)): (usize, &(usize, Vec<f64>))| {
        let point = |x: f64, count: usize| Sample {
            x,
            y: 100.0 * count as f64 / rows as f64,
            band: None,
            marker: None,
        };
        let wins = ratios.iter().filter(|&&ratio| ratio == 1.0).count();
        let stairs = ratios
            .iter()
            .enumerate()
            .skip(wins)
            .flat_map(|(k, &ratio)| [point(ratio, k), point(ratio, k + 1)]);
        Series {
            label: format!(
                "{}. {} (best in {wins})",
                rank + 1,
                super::line_name(study, layout, &[*cell])
            ),
            pen: Pen::of_line(rank),
            samples: [point(1.0, wins)]
                .into_iter()
                .chain(stairs)
                .chain([point(end, ratios.len())])
                .collect(),
        }
    };
    let x = Axis::log(
        format!(
            "Factor on the row's fewest {}",
            study.unit_of(layout.measure()).plural()
        ),
        [1.0, end].into_iter(),
        false,
    )
    .styled(&plot.x_style);
    let y = Axis::linear(
        "Rows within that factor (%)".into(),
        [0.0, 100.0].into_iter(),
        false,
    )
    .with_margin()
    .styled(&plot.y_style);
    let note = format!(
        "All {rows} rows, ranked by the area under each line. A row counts against a variant if a \
         run failed, or if it does not apply."
    );
    chart::page(
        vec![Charts {
            y,
            panels: vec![(
                String::new(),
                x,
                lines.iter().enumerate().map(series).collect(),
            )],
        }],
        note,
    )
}
