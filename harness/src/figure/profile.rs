//! The performance profile of Dolan and Moré.
//!
//! For each factor τ, a variant's line shows the share of a leaderboard's rows in which its time is
//! at most τ times the best time of the row.

use std::collections::BTreeMap;

use super::axis::Axis;
use super::canvas::Pen;
use super::chart::{self, Chart, Charts, Sample, Series};
use super::page::Page;
use crate::plan::Layout;
use crate::report::leaderboard::{best_in_row, competing_time, is_yardstick};
use crate::spec::Metric;
use crate::summarise::{Study, sorted};

/// One line of the profile.
struct Competitor {
    /// One of its cells, which gives it its name.
    cell: usize,
    /// Its finite ratios to the best of a row, ascending.
    ratios: Vec<f64>,
}

impl Competitor {
    /// The area under its line up to the factor `end`, on the logarithmic axis.
    fn area(&self, end: f64) -> f64 {
        self.ratios.iter().map(|ratio| libm::log(end / ratio)).sum()
    }

    fn wins(&self) -> usize {
        self.ratios.iter().filter(|&&ratio| ratio == 1.0).count()
    }

    /// Stairs that rise by one of the `rows` at each ratio.
    fn stairs(&self, rows: usize, end: f64) -> Vec<Sample> {
        let point = |x: f64, count: usize| Sample::at(x, 100.0 * count as f64 / rows as f64);
        let mut samples = vec![point(1.0, self.wins())];
        for (below, &ratio) in self.ratios.iter().enumerate().skip(self.wins()) {
            samples.extend([point(ratio, below), point(ratio, below + 1)]);
        }
        samples.push(point(end, self.ratios.len()));
        samples
    }
}

fn competitors(study: &Study, layout: &Layout) -> Vec<Competitor> {
    let mut lines: BTreeMap<usize, Competitor> = BTreeMap::new();
    for row in &layout.panels {
        let best = best_in_row(study, row, layout.measure());
        for (&line, cells) in row {
            let Some(cell) = &study.cells[cells[0]] else {
                continue;
            };
            if is_yardstick(&cell.setup) {
                continue;
            }
            let competitor = lines.entry(line).or_insert(Competitor {
                cell: cells[0],
                ratios: Vec::new(),
            });
            // The best time may be 0.
            let ratio = competing_time(cell, layout.measure())
                .map(|time| if time == best { 1.0 } else { time / best });
            competitor
                .ratios
                .extend(ratio.filter(|ratio| ratio.is_finite()));
        }
    }
    lines
        .into_values()
        .map(|one| Competitor {
            ratios: sorted(one.ratios),
            ..one
        })
        .collect()
}

pub fn page(study: &Study, layout: &Layout) -> Page<'static> {
    let rows = layout.panels.len();
    let mut competitors = competitors(study, layout);
    let largest = competitors
        .iter()
        .flat_map(|one| &one.ratios)
        .copied()
        .fold(2.0, f64::max);
    // The lines run on a little after their last step.
    let end = 1.5 * largest;
    competitors.sort_by(|a, b| b.area(end).total_cmp(&a.area(end)));

    let mut series = Vec::new();
    for (rank, competitor) in competitors.iter().enumerate() {
        let name = super::line_name(study, layout, &[competitor.cell]);
        series.push(Series {
            label: format!("{}. {name} (best in {})", rank + 1, competitor.wins()),
            pen: Pen::of_line(rank),
            samples: competitor.stairs(rows, end),
        });
    }
    let best = match layout.measure() {
        Metric::TrackingError => "least tracking error".into(),
        measure => format!("fewest {}", study.unit_of(measure).plural()),
    };
    let x = Axis::log(
        format!("Factor on the row's {best}"),
        [1.0, end].into_iter(),
        false,
    )
    .styled(&layout.plot.x_style);
    let y = Axis::linear(
        "Rows within that factor (%)".into(),
        [0.0, 100.0].into_iter(),
        false,
    )
    .with_margin()
    .styled(&layout.plot.y_style);
    let note = format!(
        "All {rows} rows, ranked by the area under each line. A row counts against a variant if a \
         run failed, or if it does not apply."
    );
    let panels = vec![Chart {
        heading: String::new(),
        x,
        series,
    }];
    chart::page(vec![Charts { y, panels }], note)
}
