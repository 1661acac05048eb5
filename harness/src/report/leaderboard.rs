//! Times to target with one axis across and the others down.

use super::summary::median_cost;
use super::text_table::TextTable;
use crate::plan::{Layout, Setup};
use crate::spec::{Measure, PlotKind, Unit};
use crate::summarise::Study;
use crate::summarise::{CellSummary, failure_counts};

/// A cell's median time, if it has one, and its words: the time, and how its other runs failed.
pub fn entry(cell: Option<&CellSummary>, unit: Unit) -> (Option<f64>, [String; 2]) {
    let Some(cell) = cell else {
        return (None, ["n/a".into(), String::new()]);
    };
    let times = cell.runs.by(unit.measure()).times();
    let brief = |(count, word): (usize, &str)| {
        format!(
            "{count} {}",
            word.replace("erged", ".").replace(" early", "")
        )
    };
    let failures: Vec<String> = failure_counts([&cell.runs])
        .into_iter()
        .map(brief)
        .collect();
    (
        times.quantile(0.5),
        [median_cost(cell, unit), failures.join(", ")],
    )
}

/// It does not seek the equilibrium, or is given the true aggregate, so it does not compete.
pub fn is_yardstick(setup: &Setup) -> bool {
    setup.algorithm.about().averaging || setup.algorithm.about().centralised
}

/// The median time of a cell that competes, and in which no run failed.
pub fn competing_time(cell: &CellSummary, measure: Measure) -> Option<f64> {
    cell.runs
        .by(measure)
        .times()
        .quantile(0.5)
        .filter(|_| cell.runs.failures().is_none() && !is_yardstick(&cell.setup))
}

pub fn column_names(study: &Study, layout: &Layout) -> Vec<String> {
    layout.panels[0]
        .values()
        .map(|cells| study.plan.name_on(cells[0], &layout.line_axes))
        .collect()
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
    let row = |panel: &crate::plan::Panel| {
        let first = panel.values().next().map_or(0, |cells| cells[0]);
        let labels = layout
            .panel_axes
            .iter()
            .map(|&axis| plan.labels[axis][plan.cells[first].position[axis]].clone());
        let field = |cells: &Vec<usize>| match entry(
            study.cells[cells[0]].as_ref(),
            study.unit_of(layout.measure()),
        )
        .1
        {
            [time, failures] if failures.is_empty() => time,
            [time, failures] => format!("{time} ({failures})"),
        };
        labels.chain(panel.values().map(field)).collect()
    };
    let note = format!(
        "Median {} to the target. In brackets, the runs that diverged, missed it, or were stopped \
         short of it. n/a: the variant does not apply.",
        study.unit_of(layout.measure()).plural()
    );
    let note = layout.plot.note.iter().fold(note, |note: String, own| {
        format!("{note} {}", super::escape::plain(own))
    });
    Some(TextTable {
        header,
        rows: layout.panels.iter().map(row).collect(),
        text_columns: layout.panel_axes.len(),
        note,
    })
}
