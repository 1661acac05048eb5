//! A quantity against time, updates, messages or bits.

use asynag_algorithms::settings::same_name;

use super::axis::Axis;
use super::canvas::Pen;
use super::chart::{self, Chart, Charts, Sample, Series};
use super::page::Page;
use super::{heading, line_name};
use crate::plan::GapKinds;
use crate::plan::{Abscissa, GapKind, Layout, Panel};
use crate::report::digits::{exact, typeset};

use crate::spec::{Line, Quantity, TimeBase, Unit};
use crate::summarise::{CellSummary, Origin, Study};

/// A run that blows up leaves the frame this far above where curves start, so that the others stay
/// legible.
const HEADROOM: f64 = 1e3;

pub fn page(study: &Study, layout: &Layout) -> Page<'static> {
    let quantities = layout.plot.y.iter().enumerate();
    let rows = quantities.map(|(row, quantity)| charts(study, layout, quantity, row == 0));
    chart::page(rows.collect(), note(study, layout))
}

/// Says what the lines are, and what stopped the runs.
fn note(study: &Study, layout: &Layout) -> String {
    let plot = &layout.plot;
    let cells: Vec<&CellSummary> = layout
        .cells()
        .filter_map(|cell| study.cells[cell].as_ref())
        .collect();
    let mut runs: Vec<usize> = cells.iter().map(|cell| cell.runs.len()).collect();
    runs.dedup();
    let average = if plot.line == Line::Mean {
        "Mean"
    } else {
        "Median"
    };
    let band = if plot.band {
        ", with the 10–90% band"
    } else {
        ""
    };
    let mut note: String = match runs[..] {
        [1] => "A single run.".into(),
        [runs] => format!("{average} of {runs} runs{band}."),
        _ => format!("{average} of each cell's runs{band}."),
    };
    // Otherwise the level at which runs stop would pass for the limit of the method.
    let stops = cells.iter().filter_map(|cell| cell.setup.stop.gap);
    if let Some(gap) = stops.reduce(f64::max)
        && plot.y_style.limits.is_none_or(|[low, _]| low < gap)
    {
        note += &format!(" Runs stop at {}.", typeset(&exact(gap)));
    }
    if cells.iter().any(|cell| cell.setup.stop.settled.is_some()) {
        note += " Runs stop once settled, and keep their last value.";
    }
    note
}

pub fn time_label(study: &Study) -> &'static str {
    match (study.plan.time_base(), study.origin) {
        (TimeBase::Rounds, _) => "Rounds",
        (TimeBase::TimedRounds { .. }, _) => "Time (s)",
        (TimeBase::Milliseconds, Origin::Simulated) => "Simulated time (s)",
        (TimeBase::Milliseconds, Origin::WallClock) => "Wall-clock time (s)",
    }
}

/// A named quantity's position among the probes.
pub fn probe_position(study: &Study, name: &str) -> usize {
    let names = study.plan.experiment.named_quantities();
    let exactly = names.iter().position(|other| *other == name);
    exactly
        .or_else(|| names.iter().position(|other| same_name(other, name)))
        .unwrap_or(0)
}

/// A user's own quantity or measure is labelled with its name.
pub fn probe_label<'a>(study: &Study, name: &'a str) -> &'a str {
    const LABELS: [(&str, &str); 6] = [
        ("estimate_error", "Largest error of an estimate"),
        ("residual", "Natural residual"),
        ("distance", "Distance ‖x − x*‖"),
        ("relative_distance", "‖x − x*‖ / ‖x(0) − x*‖"),
        ("social_cost", "Social cost"),
        ("regret", "Largest dynamic regret"),
    ];
    let is_redefined = study
        .plan
        .experiment
        .measures
        .own()
        .iter()
        .any(|own| same_name(&own.name, name) && own.formula != own.name);
    let is_reported = study
        .setups()
        .flat_map(|setup| setup.algorithm.about().quantities)
        .any(|own| same_name(own, name));
    let label = LABELS
        .into_iter()
        .find(|(known, _)| same_name(known, name) && !is_redefined && !is_reported);
    label.map_or(name, |(_, label)| label)
}

/// A linear axis for a named quantity that a logarithmic one cannot show. That is one with negative
/// values or limits, or a measure that spans less than a decade or levels off.
pub fn linear_axis(
    study: &Study,
    layout: &Layout,
    quantity: &Quantity,
    label: &str,
    panels: &[Chart],
) -> Option<Axis> {
    let Quantity::Named(name) = quantity else {
        return None;
    };
    let heights: Vec<f64> = chart::samples_of(panels)
        .flat_map(Sample::heights)
        .filter(|y| y.is_finite())
        .collect();
    let least = heights.iter().copied().fold(f64::INFINITY, f64::min);
    let most = heights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let is_measure = study.plan.experiment.measures.position(name).is_some();
    let mut lines = panels.iter().flat_map(|chart| &chart.series);
    let is_narrow = is_measure && (most < 10.0 * least || lines.all(levels_off));
    let reaches_zero = *quantity == layout.plot.y[0]
        && layout
            .plot
            .y_style
            .limits
            .is_some_and(|[low, _]| low <= 0.0);
    (least < 0.0 || is_narrow || reaches_zero)
        .then(|| Axis::linear(label.into(), heights.iter().copied(), true))
}

/// Whether a line ends near its peak, and has stopped growing. A profit does so, and an error does not.
fn levels_off(line: &Series) -> bool {
    let Some(last) = line.samples.last() else {
        return true;
    };
    let halfway = &line.samples[line.samples.len() / 2];
    let peak = line
        .samples
        .iter()
        .map(|sample| sample.y)
        .fold(0.0, f64::max);
    last.y.is_finite() && last.y >= 0.1 * peak && last.y <= 2.0 * halfway.y
}

pub fn gap_label<'a>(study: &'a Study, layout: &Layout) -> &'a str {
    let cells = layout.cells().filter_map(|cell| study.cells[cell].as_ref());
    match GapKinds::of(cells.map(|cell| &cell.setup)) {
        GapKinds::Only(GapKind::Relative) => "Relative gap",
        GapKinds::Only(GapKind::Absolute) => "Absolute distance to x* = 0",
        GapKinds::Only(GapKind::Undivided) => "Absolute distance to x*(t)",
        GapKinds::Only(GapKind::Residual) => "Natural residual",
        GapKinds::Only(GapKind::Measure(name)) => probe_label(study, name),
        GapKinds::Mixed => "Gap (each cell's own measure)",
        GapKinds::Distances => "Gap (absolute where x* = 0)",
        GapKinds::DistancesAndResiduals => "Gap (natural residual where there is no x*)",
    }
}

/// The panels of one quantity. The user's label and limits for y apply only to the `first`.
fn charts(study: &Study, layout: &Layout, quantity: &Quantity, first: bool) -> Charts {
    let panels: Vec<Chart> = layout
        .panels
        .iter()
        .map(|panel| chart(study, layout, panel, quantity))
        .collect();
    let label = match quantity {
        Quantity::MinWeight => "Smallest weight y",
        Quantity::Named(name) => probe_label(study, name),
        Quantity::Violation => "Constraint violation",
        _ => gap_label(study, layout),
    };
    let y = linear_axis(study, layout, quantity, label, &panels)
        .unwrap_or_else(|| y_axis(label, &panels, layout.plot.x_style.limits));
    Charts {
        y: if first {
            y.styled(&layout.plot.y_style)
        } else {
            y
        },
        panels,
    }
}

/// A logarithmic axis over the samples within `x_limits`.
fn y_axis(label: &str, panels: &[Chart], x_limits: Option<[f64; 2]>) -> Axis {
    let starts = panels
        .iter()
        .flat_map(|chart| &chart.series)
        .flat_map(|series| series.samples.iter().find(|sample| sample.y != 0.0));
    let highest_start = starts
        .flat_map(Sample::heights)
        .filter(|y| y.is_finite())
        .fold(1.0, f64::max);
    // Just under a power of ten, so that padding does not add another decade.
    let ceiling = 0.9 * HEADROOM * highest_start;
    let mut in_view = chart::samples_of(panels)
        .filter(|sample| x_limits.is_none_or(|[low, high]| (low..=high).contains(&sample.x)));
    let heights = in_view
        .clone()
        .flat_map(Sample::heights)
        .map(|y| y.min(ceiling));
    Axis::log(label.into(), heights, true).reserving(in_view.any(|sample| sample.y == 0.0), false)
}

fn chart(study: &Study, layout: &Layout, panel: &Panel, quantity: &Quantity) -> Chart {
    let series: Vec<Series> = panel
        .iter()
        .map(|(&style, cells)| series(study, layout, cells[0], style, quantity))
        .collect();
    let label = match layout.x {
        Abscissa::Updates => "Updates, all players",
        Abscissa::Messages => "Messages sent",
        Abscissa::Bits => "Megabits sent",
        _ => time_label(study),
    };
    let places = series
        .iter()
        .flat_map(|series| &series.samples)
        .map(|sample| sample.x);
    let x = Axis::linear(label.into(), places.chain([0.0]), false).styled(&layout.plot.x_style);
    Chart {
        heading: heading(study, layout, panel),
        x,
        series,
    }
}

fn series(
    study: &Study,
    layout: &Layout,
    cell: usize,
    style: usize,
    quantity: &Quantity,
) -> Series {
    let curves = &study.curves[&cell];
    let bands = match quantity {
        Quantity::MinWeight => &curves.weight,
        Quantity::Named(name) => &curves.probes[probe_position(study, name)],
        Quantity::Violation => &curves.violation,
        _ => &curves.gap,
    };
    let mut samples = Vec::new();
    for (k, band) in bands.iter().enumerate() {
        let x = match layout.x {
            Abscissa::Updates => curves.updates[k],
            Abscissa::Messages => curves.messages[k],
            Abscissa::Bits => Unit::Megabits.of(curves.bits[k]),
            _ => study.unit().of(curves.time[k]),
        };
        let y = if layout.plot.line == Line::Mean {
            band.mean
        } else {
            band.median
        };
        samples.push(Sample {
            band: layout.plot.band.then_some([band.p10, band.p90]),
            ..Sample::at(x, y)
        });
    }
    let failures = study.cells[cell]
        .as_ref()
        .and_then(|summary| summary.runs.failures());
    let remarks: Vec<String> = [
        study.tuned(cell),
        failures,
        bands.is_empty().then(|| "not measured".into()),
    ]
    .into_iter()
    .flatten()
    .collect();
    let name = line_name(study, layout, &[cell]);
    let label = if remarks.is_empty() {
        name
    } else {
        format!("{name} ({})", remarks.join("; "))
    };
    Series {
        label,
        pen: Pen::of_line(style),
        samples,
    }
}
