//! The leaderboard as a table: costs to the target, with one axis across and the others down.

use super::cost::median_cost;
use super::stop_gap;
use super::text_table::TextTable;
use crate::plan::{Goal, Layout, Panel, Setup};
use crate::spec::{Metric, PlotKind, Unit};
use crate::summarise::Study;
use crate::summarise::{CellSummary, failure_counts};

/// What the leaderboard says of one cell.
pub struct Entry {
    /// The median cost, if the runs determine it.
    pub median: Option<f64>,
    /// The same in words, which can also give bounds.
    pub cost: String,
    /// How runs failed. Empty if none did.
    pub failures: String,
}

impl Entry {
    pub fn of(cell: Option<&CellSummary>, unit: Unit) -> Self {
        let Some(cell) = cell else {
            return Self {
                median: None,
                cost: "n/a".into(),
                failures: String::new(),
            };
        };
        let failures: Vec<String> = failure_counts([&cell.runs.by(unit.measure())])
            .iter()
            .map(|failure| format!("{} {}", failure.count, failure.brief))
            .collect();
        Self {
            median: cell.runs.by(unit.measure()).times().quantile(0.5),
            cost: median_cost(cell, unit),
            failures: failures.join(", "),
        }
    }
}

/// A yardstick does not compete: it only averages, or it is given the true aggregate.
pub fn is_yardstick(setup: &Setup) -> bool {
    setup.goal == Goal::Average || setup.algorithm.about().centralised
}

/// The median time of a cell that competes, and in which no run failed.
pub fn competing_time(cell: &CellSummary, measure: Metric) -> Option<f64> {
    let runs = cell.runs.by(measure);
    runs.times()
        .quantile(0.5)
        .filter(|_| runs.failed() == 0 && !is_yardstick(&cell.setup))
}

/// The least competing time in a row of the leaderboard. It is infinite if there is none.
pub fn best_in_row(study: &Study, row: &Panel, measure: Metric) -> f64 {
    row.values()
        .filter_map(|cells| competing_time(study.cells[cells[0]].as_ref()?, measure))
        .fold(f64::INFINITY, f64::min)
}

pub fn column_names(study: &Study, layout: &Layout) -> Vec<String> {
    layout.panels[0]
        .values()
        .map(|cells| study.plan.name_on(cells[0], &layout.line_axes))
        .collect()
}

/// What the entries are medians of.
pub fn what_is_shown(study: &Study, layout: &Layout) -> String {
    match study.unit_of(layout.measure()) {
        Unit::Gap => "tracking error".into(),
        unit if stop_gap::applies_in(study) => {
            format!("{} until first reaching the target", unit.plural())
        }
        unit => format!("{} to the target", unit.plural()),
    }
}

/// The table of the experiment's first `leaderboard` plot.
pub fn table(study: &Study) -> Option<TextTable> {
    let plan = &*study.plan;
    let layout = plan
        .layouts
        .iter()
        .find(|layout| layout.plot.kind == PlotKind::Leaderboard)?;
    let mut header: Vec<String> = layout
        .panel_axes
        .iter()
        .map(|&axis| plan.experiment.axes[axis].path.clone())
        .collect();
    header.extend(column_names(study, layout));
    let mut note = format!(
        "Median {}. In brackets, the runs that diverged, missed it, or were stopped \
         short of it. n/a: the variant does not apply.",
        what_is_shown(study, layout)
    );
    if let Some(caveat) = stop_gap::note(study, layout.cells()) {
        note += &format!(" {caveat}");
    }
    if let Some(own) = &layout.plot.note {
        note += &format!(" {}", super::escape::plain(own));
    }
    Some(TextTable {
        header,
        rows: layout
            .panels
            .iter()
            .map(|panel| row(study, layout, panel))
            .collect(),
        text_columns: layout.panel_axes.len(),
        note,
    })
}

/// The row's labels, and then an entry for each column.
fn row(study: &Study, layout: &Layout, panel: &Panel) -> Vec<String> {
    let plan = &*study.plan;
    let first = panel.values().next().map_or(0, |cells| cells[0]);
    let mut fields: Vec<String> = layout
        .panel_axes
        .iter()
        .map(|&axis| plan.labels[axis][plan.cells[first].position[axis]].clone())
        .collect();
    for cells in panel.values() {
        let Entry { cost, failures, .. } = Entry::of(
            study.cells[cells[0]].as_ref(),
            study.unit_of(layout.measure()),
        );
        fields.push(if failures.is_empty() {
            cost
        } else {
            format!("{cost} ({failures})")
        });
    }
    fields
}
