//! A quantity against time, updates, messages or bits.

use super::axis::Axis;
use super::canvas::Pen;
use super::chart::{self, Charts, Sample, Series};
use super::page::Page;
use super::{heading, line_name};
use crate::plan::{Abscissa, GapKind, Layout, Panel};
use crate::report::digits::{exact, typeset};

use crate::spec::{Line, Quantity, TimeBase, Unit};
use crate::summarise::{Band, Origin, Study};

/// A run that blows up leaves the frame this far above where curves start, so that the others stay
/// legible.
const HEADROOM: f64 = 1e3;

pub fn page(study: &Study, layout: &Layout) -> Page<'static> {
    let plot = &layout.plot;
    let mut runs: Vec<usize> = layout
        .cells()
        .filter_map(|cell| Some(study.cells[cell].as_ref()?.runs.len()))
        .collect();
    runs.sort_unstable();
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
    let stops = layout
        .cells()
        .filter_map(|cell| study.cells[cell].as_ref()?.setup.stop.gap)
        .reduce(f64::max);
    if let Some(gap) = stops.filter(|&gap| plot.y_style.limits.is_none_or(|[low, _]| low < gap)) {
        note += &format!(" Runs stop at {}.", typeset(&exact(gap)));
    }
    if layout.cells().any(|cell| {
        study.cells[cell]
            .as_ref()
            .is_some_and(|cell| cell.setup.stop.settled.is_some())
    }) {
        note += " Runs stop once settled, and keep their last value.";
    }
    chart::page(
        plot.y
            .iter()
            .enumerate()
            .map(|(row, quantity)| charts(study, layout, quantity, row == 0))
            .collect(),
        note,
    )
}

pub fn time_label(study: &Study) -> &'static str {
    match (study.plan.time_base(), study.origin) {
        (TimeBase::Rounds, _) => "Rounds",
        (TimeBase::Milliseconds, Origin::Simulated) => "Simulated time (s)",
        (TimeBase::Milliseconds, Origin::WallClock) => "Wall-clock time (s)",
    }
}

/// A named quantity's position among the probes, and its label.
pub fn probe<'a>(study: &Study, name: &'a str) -> (usize, &'a str) {
    let common = [
        ("estimate_error", "Largest error of an estimate"),
        ("residual", "Natural residual"),
    ];
    let position = study
        .plan
        .experiment
        .named_quantities()
        .iter()
        .position(|other| *other == name)
        .unwrap_or(0);
    (
        position,
        common
            .iter()
            .find(|(known, _)| asynag_algorithms::settings::same_name(known, name))
            .map_or(name, |(_, label)| label),
    )
}

pub fn gap_label(study: &Study, layout: &Layout) -> &'static str {
    let cells = layout.cells().filter_map(|cell| study.cells[cell].as_ref());
    let kinds: Vec<GapKind> = cells.map(|cell| cell.setup.reference.gap_kind()).collect();
    if !kinds.contains(&GapKind::Relative) {
        "Absolute distance to x* = 0"
    } else if kinds.contains(&GapKind::Absolute) {
        "Gap (absolute where x* = 0)"
    } else {
        "Relative gap"
    }
}

fn charts(study: &Study, layout: &Layout, quantity: &Quantity, first: bool) -> Charts {
    let plot = &layout.plot;
    let x_label = match layout.x {
        Abscissa::Updates => "Updates, all players",
        Abscissa::Messages => "Messages sent",
        Abscissa::Bits => "Megabits sent",
        _ => time_label(study),
    };
    let panel = |panel: &Panel| {
        let series: Vec<Series> = panel
            .iter()
            .map(|(&style, cells)| series(study, layout, cells[0], style, quantity))
            .collect();
        let x = Axis::linear(
            x_label.into(),
            series
                .iter()
                .flat_map(|series| &series.samples)
                .map(|sample| sample.x)
                .chain([0.0]),
            false,
        );
        (
            heading(study, layout, panel),
            x.styled(&plot.x_style),
            series,
        )
    };
    let panels: Vec<_> = layout.panels.iter().map(panel).collect();

    let lines = || {
        panels
            .iter()
            .flat_map(|(.., series)| series)
            .map(|series| &series.samples)
    };
    let in_view = |sample: &&Sample| {
        plot.x_style
            .limits
            .is_none_or(|[low, high]| (low..=high).contains(&sample.x))
    };
    let start = lines()
        .flat_map(|samples| samples.first())
        .flat_map(Sample::heights)
        .filter(|y| y.is_finite())
        .fold(1.0, f64::max);
    let heights = lines()
        .flatten()
        .filter(in_view)
        .flat_map(Sample::heights)
        .map(|y| y.min(0.9 * HEADROOM * start));
    let label = match quantity {
        Quantity::MinWeight => "Smallest weight y",
        Quantity::Named(name) => probe(study, name).1,
        Quantity::Violation => "Constraint violation",
        _ => gap_label(study, layout),
    };
    let y = Axis::log(label.into(), heights, true).reserving(
        lines()
            .flatten()
            .filter(in_view)
            .any(|sample| sample.y == 0.0),
        false,
    );
    Charts {
        y: if first { y.styled(&plot.y_style) } else { y },
        panels,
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
        Quantity::Named(name) => &curves.probes[probe(study, name).0],
        Quantity::Violation => &curves.violation,
        _ => &curves.gap,
    };
    let sample = |(k, band): (usize, &Band)| Sample {
        x: match layout.x {
            Abscissa::Updates => curves.updates[k],
            Abscissa::Messages => curves.messages[k],
            Abscissa::Bits => Unit::Megabits.of(curves.bits[k]),
            _ => study.unit().of(curves.time[k]),
        },
        y: if layout.plot.line == Line::Mean {
            band.mean
        } else {
            band.median
        },
        band: layout.plot.band.then_some([band.p10, band.p90]),
        marker: None,
    };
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
        samples: bands.iter().enumerate().map(sample).collect(),
    }
}
