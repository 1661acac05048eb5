//! A summary of each cell against a numeric axis of the grid.

use super::axis::Axis;
use super::canvas::Pen;
use super::chart::{self, Charts, Sample, Series};
use super::page::Page;
use super::{curves, heading, line_name};
use crate::plan::{Abscissa, Layout, Panel};
use crate::report::digits::{exact, typeset};
use crate::spec::Quantity;
use crate::summarise::Study;
use crate::summarise::{CellSummary, Runs, Status, failures, quantile, sorted};

/// With more points than this, markers would hide the line.
const MOST_MARKERS: usize = 60;

pub fn page(study: &Study, layout: &Layout) -> Page<'static> {
    let band = if layout.plot.band {
        ", with the 10–90% band"
    } else {
        ""
    };
    let note = format!(
        "Medians of all runs{band}. Open markers: not every run reached the target; n.r.: too few \
         did for a median."
    );
    chart::page(
        layout
            .plot
            .y
            .iter()
            .enumerate()
            .map(|(row, quantity)| charts(study, layout, quantity, row == 0))
            .collect(),
        note,
    )
}

/// The 10th percentile, the median and the 90th. A time that the runs do not determine is infinite.
fn measure(study: &Study, cell: &CellSummary, quantity: &Quantity) -> [f64; 3] {
    const SHARES: [f64; 3] = [0.1, 0.5, 0.9];
    let percent =
        |status: Status| vec![100.0 * cell.runs.count(status) as f64 / cell.runs.len() as f64];
    let values = match quantity {
        Quantity::ToTarget(measure) => {
            let times = cell.runs.by(*measure).times();
            return SHARES.map(|share| {
                study
                    .unit_of(*measure)
                    .of(times.quantile(share).unwrap_or(f64::INFINITY))
            });
        }
        Quantity::Gap => cell.runs.final_gaps(),
        Quantity::MinWeight => cell.runs.values("min_weight"),
        Quantity::Violation => cell.runs.values("final_violation"),
        Quantity::Rate => cell
            .runs
            .values("rate_per_s")
            .into_iter()
            .map(|rate| study.unit().rate(rate))
            .collect(),
        Quantity::Named(name) => cell.runs.values(&Runs::probe(curves::probe(study, name).0)),
        Quantity::Diverged => percent(Status::Diverged),
        Quantity::Reached => percent(Status::Reached),
    };
    SHARES.map(|share| quantile(&values, share))
}

/// Whether a sweep wants a logarithmic axis. One that goes from 0 in even steps does not.
fn spans_decades(numbers: &[f64]) -> bool {
    match sorted(numbers.iter().copied())[..] {
        [0.0, least, .., most] => most >= 10.0 * least * (numbers.len() as f64 / 5.0).max(2.0),
        [least, .., most] => least > 0.0 && most >= 20.0 * least,
        _ => false,
    }
}

fn charts(study: &Study, layout: &Layout, quantity: &Quantity, first: bool) -> Charts {
    let (plan, plot) = (&*study.plan, &layout.plot);
    let Abscissa::Axis(axis, numbers) = &layout.x else {
        unreachable!("the plan gives every summary a numeric axis")
    };
    let series = |(&style, cells): (&usize, &Vec<usize>)| {
        let summaries = || {
            cells
                .iter()
                .filter_map(|&cell| Some((cell, study.cells[cell].as_ref()?)))
        };
        let sample = |(cell, summary): (usize, &CellSummary)| {
            let [low, y, high] = measure(study, summary, quantity);
            let marker = (cells.len() <= MOST_MARKERS || y.is_infinite())
                .then(|| summary.runs.failures().is_none());
            Sample {
                x: numbers[plan.cells[cell].position[*axis]],
                y,
                band: (plot.band && high.is_finite()).then_some([low, high]),
                marker,
            }
        };
        let mut samples: Vec<Sample> = summaries().map(sample).collect();
        samples.sort_by(|a, b| a.x.total_cmp(&b.x));
        let name = line_name(study, layout, cells);
        let failed = failures(summaries().map(|(_, summary)| &summary.runs));
        Series {
            label: failed.map_or(name.clone(), |failed| format!("{name} ({failed})")),
            pen: Pen::of_line(style),
            samples,
        }
    };
    let scale = if spans_decades(numbers) {
        Axis::log
    } else {
        Axis::linear
    };
    let x = scale(
        plan.experiment.axes[*axis].path.clone(),
        numbers.iter().copied(),
        false,
    )
    .reserving(numbers.contains(&0.0), false)
    .with_margin()
    .styled(&plot.x_style);
    let panel = |panel: &Panel| {
        (
            heading(study, layout, panel),
            x.clone(),
            panel.iter().map(series).collect::<Vec<_>>(),
        )
    };
    let panels: Vec<_> = layout.panels.iter().map(panel).collect();

    let samples = || {
        panels
            .iter()
            .flat_map(|(.., series)| series)
            .flat_map(|series| &series.samples)
    };
    let heights = samples().flat_map(Sample::heights);

    let label = match quantity {
        Quantity::Named(name) => format!("{} at the end", curves::probe(study, name).1),
        Quantity::ToTarget(measure) => format!(
            "{measure:?} to {} ({})",
            study
                .common_target()
                .map_or("target".into(), |target| typeset(&exact(target))),
            study.unit_of(*measure).symbol()
        ),
        Quantity::Gap => format!("{} at the end", curves::gap_label(study, layout)),
        Quantity::MinWeight => "Smallest weight y".into(),
        Quantity::Violation => "Final constraint violation".into(),
        Quantity::Rate => format!("Linear rate ({})", study.unit().inverse()),
        Quantity::Diverged => "Runs diverged (%)".into(),
        Quantity::Reached => "Runs that reached the target (%)".into(),
    };
    let y = match quantity {
        Quantity::Diverged | Quantity::Reached => {
            Axis::linear(label, [0.0, 100.0].into_iter(), false).with_margin()
        }
        Quantity::Rate => Axis::linear(label, heights.chain([0.0]), true),
        _ => Axis::log(label, heights, true).reserving(
            samples().any(|sample| sample.y == 0.0),
            samples().any(|sample| sample.y.is_infinite()),
        ),
    };
    Charts {
        y: if first { y.styled(&plot.y_style) } else { y },
        panels,
    }
}
