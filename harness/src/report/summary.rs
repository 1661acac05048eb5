//! The summary as people read it: a row for each cell, with its runs' counts and medians.

use super::cost::median_cost;
use super::digits::{exact, in_unit, significant};
use super::text_table::TextTable;
use super::{claims, escape, leaderboard, stop_gap};
use crate::plan::GapKinds;
use crate::plan::{GapKind, variant_names};
use crate::spec::{Metric, Unit};
use crate::summarise::{Bounds, CellSummary, Origin, Status, Study, quantile};

/// About a screenful.
const TERMINAL_ROWS: usize = 40;

/// The 95% interval of the median time. A time at the first sample may have been any earlier one.
fn interval(cell: &CellSummary, unit: Unit) -> String {
    let Some(Bounds { least, most }) = cell.runs.times().interval() else {
        return String::new();
    };
    let low = if least == cell.setup.sample_ms(1) {
        "0".into()
    } else {
        in_unit(least, unit)
    };
    let high = if most.is_finite() {
        in_unit(most, unit)
    } else {
        "inf".into()
    };
    format!("[{low}, {high}]")
}

fn if_any(count: usize) -> String {
    if count > 0 {
        count.to_string()
    } else {
        String::new()
    }
}

fn two_digits(value: Option<f64>) -> String {
    value.map(|value| significant(value, 2)).unwrap_or_default()
}

/// The headings of [`statistics`].
fn headings(study: &Study, gap_kinds: GapKinds) -> [String; 11] {
    let unit = study.unit();
    let reached = if stop_gap::applies_in(study) {
        "first reached"
    } else {
        "reached"
    };
    let time = if unit == Unit::Seconds {
        "time (s)"
    } else {
        unit.plural()
    };
    let gap = match gap_kinds {
        GapKinds::Only(GapKind::Relative) => "final gap",
        GapKinds::Only(GapKind::Absolute | GapKind::Undivided) | GapKinds::Distances => {
            "final distance"
        }
        GapKinds::Only(GapKind::Residual) => "final residual",
        GapKinds::DistancesAndResiduals => "final gap or residual",
        GapKinds::Only(GapKind::Measure(name)) => &format!("final {name}"),
        GapKinds::Mixed => "final value of its gap",
    };
    let rate = format!("rate ({})", unit.inverse());
    [
        reached,
        "missed",
        "diverged",
        "panicked",
        "stopped early",
        time,
        "95% interval",
        "Mbit",
        gap,
        "violation",
        &rate,
    ]
    .map(String::from)
}

fn statistics(cell: Option<&CellSummary>, unit: Unit, with_bits: bool) -> [String; 11] {
    let Some(cell) = cell else {
        return ["", "", "", "", "", "n/a", "", "", "", "", ""].map(String::from);
    };
    let runs = &cell.runs;
    let has_no_time = runs.is_tracking() && runs.count(Status::Reached) == 0;
    [
        runs.count(Status::Reached).to_string(),
        runs.count(Status::Missed).to_string(),
        runs.count(Status::Diverged).to_string(),
        if_any(runs.count(Status::Panicked)),
        if_any(runs.times().cut_short),
        if has_no_time {
            String::new()
        } else {
            median_cost(cell, unit)
        },
        interval(cell, unit),
        if with_bits {
            median_cost(cell, Unit::Megabits)
        } else {
            String::new()
        },
        significant(quantile(&runs.final_gaps(), 0.5), 2),
        two_digits(runs.median("final_violation")),
        two_digits(runs.median("rate_per_s").map(|rate| unit.rate(rate))),
    ]
}

/// The median tracking error, and its 95% interval.
fn tracking(cell: Option<&CellSummary>) -> [String; 2] {
    let Some(cell) = cell else {
        return Default::default();
    };
    let interval = cell.runs.by(Metric::TrackingError).times().interval();
    let interval = interval.map(|Bounds { least, most }| {
        format!("[{}, {}]", significant(least, 3), significant(most, 3))
    });
    [median_cost(cell, Unit::Gap), interval.unwrap_or_default()]
}

fn note(study: &Study, gap_kinds: GapKinds) -> String {
    let target = study
        .common_target()
        .map_or("each cell's target".into(), exact);
    let clock = match study.origin {
        _ if study.unit() == Unit::Rounds => "number of rounds",
        Origin::Simulated => "simulated time",
        Origin::WallClock => "wall-clock time (measured over MPI, not seeded)",
    };
    let gap = match gap_kinds {
        GapKinds::Only(GapKind::Relative) => "a gap",
        GapKinds::Only(GapKind::Absolute) | GapKinds::Distances => {
            "an absolute distance (as the equilibrium is 0)"
        }
        GapKinds::Only(GapKind::Undivided) => {
            "an absolute distance (as the equilibrium passes through 0)"
        }
        GapKinds::Only(GapKind::Residual) => "a natural residual",
        GapKinds::DistancesAndResiduals => "a gap (a natural residual where there is no x*)",
        GapKinds::Only(GapKind::Measure(name)) => &format!("a gap, which is the measure {name},"),
        GapKinds::Mixed => "a gap, which is the measure that each cell names,",
    };
    let mut note = format!(
        "Medians over all runs. Time is the {clock} to {gap} of {target}; a run that does not \
         reach it is censored where it stopped. The rate is r in gap ≈ C exp(−r t)."
    );
    if study.plan.shows_tracking_error() {
        note += " The tracking error is the mean gap over the second half of a run.";
    }
    if let Some(caveat) = stop_gap::note(study, 0..study.cells.len()) {
        note += &format!(" {caveat}");
    }
    note
}

pub fn table(study: &Study) -> TextTable {
    let plan = &*study.plan;
    let has_grid = !plan.labels.is_empty();
    let is_tuned = study.ran().any(|(index, _)| study.tuned(index).is_some());
    let with_bits = plan.is_about(Metric::Bits);
    let with_tracking = plan.shows_tracking_error();
    let gap_kinds = GapKinds::of(study.setups());

    let mut header: Vec<String> = plan.axes().map(String::from).collect();
    if !has_grid {
        header.push("algorithm".into());
    }
    if is_tuned {
        header.push("tuned".into());
    }
    let text_columns = header.len();
    header.extend(headings(study, gap_kinds));
    if with_tracking {
        header.extend(["tracking error", "its 95% interval"].map(String::from));
    }

    let mut rows = Vec::new();
    for (index, cell) in study.cells.iter().enumerate() {
        let mut row: Vec<String> = plan.labels_of(index).map(String::from).collect();
        if !has_grid {
            row.push(variant_names(cell.iter().map(|cell| &*cell.setup)));
        }
        if is_tuned {
            row.push(study.tuned(index).unwrap_or_default());
        }
        row.extend(statistics(cell.as_ref(), study.unit(), with_bits));
        if with_tracking {
            row.extend(tracking(cell.as_ref()));
        }
        rows.push(row);
    }
    TextTable {
        header,
        rows,
        text_columns,
        note: note(study, gap_kinds),
    }
    .without_empty_columns()
}

/// The title, a short table, and the claims' verdicts.
pub fn for_terminal(study: &Study) -> String {
    let plan = &*study.plan;
    let mut table = leaderboard::table(study).unwrap_or_else(|| table(study));
    let hidden = table.rows.len().saturating_sub(TERMINAL_ROWS);
    table.rows.truncate(TERMINAL_ROWS);

    let title = escape::plain(&plan.experiment.title);
    let clock = match study.origin {
        Origin::WallClock => "wall-clock, not seeded; ",
        Origin::Simulated => "",
    };
    let target = match study.common_target() {
        Some(target) => format!("target {}", exact(target)),
        None => "each cell's target".into(),
    };
    let until = if stop_gap::applies_in(study) {
        "until first reaching "
    } else {
        ""
    };
    let mut lines = vec![
        format!("{title} ({clock}medians, {until}{target})"),
        table.terminal(),
    ];
    if hidden > 0 {
        lines.push(format!("  … and {hidden} more rows in summary.csv"));
    }
    for (claim, judgement) in plan.claims.iter().zip(&study.judgements) {
        let wording = escape::plain(&claims::wording(plan, claim));
        lines.push(format!("  {}: {wording}", judgement.verdict.name()));
        if let Some(doubt) = claims::doubt(plan, judgement.verdict) {
            lines.push(format!("    {doubt}"));
        }
    }
    lines.join("\n")
}
