//! A summary of each cell against a numeric axis of the grid.

use super::axis::Axis;
use super::canvas::Pen;
use super::chart::{self, Chart, Charts, Sample, Series};
use super::legend::Marker;
use super::page::Page;
use super::{curves, heading, line_name};
use crate::plan::{Abscissa, Goal, Layout};
use crate::report::digits::{exact, typeset};
use crate::spec::{Metric, Quantity};

use crate::summarise::{CellSummary, Runs, Status, Study, failures, quantile, sorted};

/// With more points than this, markers would hide the line.
const MOST_MARKERS: usize = 60;
const TRACKING_ERROR: Quantity = Quantity::Score(Metric::TrackingError);

pub fn page(study: &Study, layout: &Layout) -> Page<'static> {
    let band = if layout.plot.band {
        ", with the 10–90% band"
    } else {
        ""
    };
    let is_tracking = layout.plot.y.iter().all(|y| *y == TRACKING_ERROR)
        || study.setups().all(|setup| setup.goal == Goal::Track);
    let marks = if is_tracking {
        "Open markers: some runs diverged."
    } else {
        "Open markers: not every run reached the target; n.r.: too few did for a median."
    };
    let note = format!("Medians of all runs{band}. {marks}");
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

    let values = match quantity {
        Quantity::Score(measure) => {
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
        Quantity::Named(name) => cell
            .runs
            .values(&Runs::probe(curves::probe_position(study, name))),
        Quantity::Diverged => vec![percent(&cell.runs, Status::Diverged)],
        Quantity::Reached => vec![percent(&cell.runs, Status::Reached)],
    };
    SHARES.map(|share| quantile(&values, share))
}

fn percent(runs: &Runs, status: Status) -> f64 {
    100.0 * runs.count(status) as f64 / runs.len() as f64
}

/// Whether a sweep wants a logarithmic axis. One that goes from 0 in even steps does not.
fn spans_decades(numbers: &[f64]) -> bool {
    match sorted(numbers.iter().copied())[..] {
        [0.0, least, .., most] => most >= 10.0 * least * (numbers.len() as f64 / 5.0).max(2.0),
        [least, .., most] => least > 0.0 && most >= 20.0 * least,
        _ => false,
    }
}

/// The panels of one quantity. The user's label and limits for y apply only to the `first`.
fn charts(study: &Study, layout: &Layout, quantity: &Quantity, first: bool) -> Charts {
    let Abscissa::Axis(axis, numbers) = &layout.x else {
        unreachable!("the plan gives every summary a numeric axis")
    };
    let label = study.plan.experiment.axes[*axis].path.clone();
    let x = if spans_decades(numbers) {
        Axis::log(label, numbers.iter().copied(), false)
    } else {
        Axis::linear(label, numbers.iter().copied(), false)
    };
    let x = x
        .reserving(numbers.contains(&0.0), false)
        .with_margin()
        .styled(&layout.plot.x_style);
    let sweep = Sweep {
        study,
        layout,
        quantity,
        axis: *axis,
        numbers,
    };
    let mut panels = Vec::new();
    for panel in &layout.panels {
        let series = panel
            .iter()
            .map(|(&style, cells)| sweep.series(style, cells));
        panels.push(Chart {
            heading: heading(study, layout, panel),
            x: x.clone(),
            series: series.collect(),
        });
    }
    let y = sweep.y_axis(&panels);
    Charts {
        y: if first {
            y.styled(&layout.plot.y_style)
        } else {
            y
        },
        panels,
    }
}

/// One quantity along one axis of the grid.
struct Sweep<'a> {
    study: &'a Study,
    layout: &'a Layout,
    quantity: &'a Quantity,
    axis: usize,
    /// The number of each of the axis's values.
    numbers: &'a [f64],
}

impl Sweep<'_> {
    fn series(&self, style: usize, cells: &[usize]) -> Series {
        let study = self.study;
        let mut samples = Vec::new();
        let mut all_runs = Vec::new();
        for &cell in cells {
            let Some(summary) = &study.cells[cell] else {
                continue;
            };
            let [low, y, high] = measure(study, summary, self.quantity);
            let runs = match self.quantity {
                Quantity::Score(metric) => summary.runs.by(*metric),
                _ => summary.runs.clone(),
            };
            let marker = if runs.failures().is_none() {
                Marker::Filled
            } else {
                Marker::Open
            };
            samples.push(Sample {
                x: self.numbers[study.plan.cells[cell].position[self.axis]],
                y,
                band: (self.layout.plot.band && high.is_finite()).then_some([low, high]),
                marker: (cells.len() <= MOST_MARKERS || y.is_infinite()).then_some(marker),
            });
            all_runs.push(runs);
        }
        samples.sort_by(|a, b| a.x.total_cmp(&b.x));
        let name = line_name(study, self.layout, cells);
        Series {
            label: match failures(&all_runs) {
                Some(failed) => format!("{name} ({failed})"),
                None => name,
            },
            pen: Pen::of_line(style),
            samples,
        }
    }

    fn y_label(&self) -> String {
        let study = self.study;
        match self.quantity {
            Quantity::Named(name) => format!("{} at the end", curves::probe_label(study, name)),
            Quantity::Score(Metric::TrackingError) => "Tracking error".into(),
            Quantity::Score(measure) => {
                let target = study
                    .common_target()
                    .map_or("target".into(), |target| typeset(&exact(target)));
                format!(
                    "{measure:?} to {target} ({})",
                    study.unit_of(*measure).symbol()
                )
            }
            Quantity::Gap => format!("{} at the end", curves::gap_label(study, self.layout)),
            Quantity::MinWeight => "Smallest weight y".into(),
            Quantity::Violation => "Final constraint violation".into(),
            Quantity::Rate => format!("Linear rate ({})", study.unit().inverse()),
            Quantity::Diverged => "Runs diverged (%)".into(),
            Quantity::Reached => "Runs that reached the target (%)".into(),
        }
    }

    fn y_axis(&self, panels: &[Chart]) -> Axis {
        let label = self.y_label();
        if let Some(axis) =
            curves::linear_axis(self.study, self.layout, self.quantity, &label, panels)
        {
            return axis;
        }
        let heights = chart::samples_of(panels).flat_map(Sample::heights);
        match self.quantity {
            Quantity::Diverged | Quantity::Reached => {
                Axis::linear(label, [0.0, 100.0].into_iter(), false).with_margin()
            }
            Quantity::Rate => Axis::linear(label, heights.chain([0.0]), true),
            _ => {
                let has_zero = chart::samples_of(panels).any(|sample| sample.y == 0.0);
                let has_infinity = chart::samples_of(panels).any(|sample| sample.y.is_infinite());
                Axis::log(label, heights, true).reserving(has_zero, has_infinity)
            }
        }
    }
}
