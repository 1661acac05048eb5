//! The summary as people read it.

use super::digits::{bounded, exact, in_unit, significant};
use super::text_table::TextTable;
use crate::plan::{GapKind, variant_names};
use crate::spec::{Expectation, Measure, Unit};
use crate::summarise::{CellSummary, Status, quantile};
use crate::summarise::{Origin, Study};

const TERMINAL_ROWS: usize = 40;

/// The median time or bits to the target, in words.
pub fn median_cost(cell: &CellSummary, unit: Unit) -> String {
    let (times, first_sample) = (cell.runs.times().bounds(0.5), cell.setup.sample_time(1));
    if unit != Unit::Megabits {
        return bounded(times, first_sample, unit);
    }
    let bits = cell.runs.by(Measure::Bits).times().bounds(0.5);
    bounded(
        bits,
        if times[1] == first_sample {
            bits[1]
        } else {
            -1.0
        },
        unit,
    )
}

fn statistics(cell: &CellSummary, unit: Unit, with_bits: bool) -> [String; 11] {
    let (times, first_sample) = (cell.runs.times(), cell.setup.sample_time(1));
    let interval = |[low, high]: [f64; 2]| {
        let low = if low == first_sample {
            "0".into()
        } else {
            in_unit(low, unit)
        };
        let high = if high.is_finite() {
            in_unit(high, unit)
        } else {
            "inf".into()
        };
        format!("[{low}, {high}]")
    };
    let if_any = |count: usize| {
        if count > 0 {
            count.to_string()
        } else {
            String::new()
        }
    };
    let optional = |value: Option<f64>, digits: usize| {
        value
            .map(|value| significant(value, digits))
            .unwrap_or_default()
    };
    [
        cell.runs.count(Status::Reached).to_string(),
        cell.runs.count(Status::Missed).to_string(),
        cell.runs.count(Status::Diverged).to_string(),
        if_any(cell.runs.count(Status::Panicked)),
        if_any(times.cut_short),
        median_cost(cell, unit),
        times.interval().map(interval).unwrap_or_default(),
        if with_bits {
            median_cost(cell, Unit::Megabits)
        } else {
            String::new()
        },
        significant(quantile(&cell.runs.final_gaps(), 0.5), 2),
        optional(cell.runs.median("final_violation"), 2),
        optional(
            cell.runs.median("rate_per_s").map(|rate| unit.rate(rate)),
            2,
        ),
    ]
}

pub fn table(study: &Study) -> TextTable {
    let plan = &*study.plan;
    let tuned = study.ran().any(|(index, _)| study.tuned(index).is_some());
    let absolute = study
        .setups()
        .any(|setup| setup.reference.gap_kind() == GapKind::Absolute);
    let mut header: Vec<&str> = if plan.labels.is_empty() {
        vec!["algorithm"]
    } else {
        plan.axes().collect()
    };
    header.extend(tuned.then_some("tuned"));
    let text_columns = header.len();
    let with_bits = plan
        .layouts
        .iter()
        .any(|layout| layout.measure() == Measure::Bits)
        || plan.claims.iter().any(|claim| {
            matches!(
                claim.expectation,
                Expectation::Order {
                    measure: Measure::Bits,
                    ..
                }
            )
        });
    let gap = if absolute {
        "final distance"
    } else {
        "final gap"
    };
    let (unit, rate) = (study.unit(), format!("rate ({})", study.unit().inverse()));
    header.extend([
        "reached",
        "missed",
        "diverged",
        "panicked",
        "stopped early",
        if unit == Unit::Seconds {
            "time (s)"
        } else {
            unit.plural()
        },
        "95% interval",
        "Mbit",
        gap,
        "violation",
        &rate,
    ]);

    let row = |(index, cell): (usize, &Option<CellSummary>)| {
        let mut row: Vec<String> = if plan.labels.is_empty() {
            vec![variant_names(cell.iter().map(|cell| &*cell.setup))]
        } else {
            plan.labels_of(index).map(String::from).collect()
        };
        row.extend(tuned.then(|| study.tuned(index).unwrap_or_default()));
        row.extend(cell.as_ref().map_or_else(
            || ["", "", "", "", "", "n/a", "", "", "", "", ""].map(String::from),
            |cell| statistics(cell, unit, with_bits),
        ));
        row
    };
    let target = study
        .common_target()
        .map_or("each cell's target".into(), exact);
    let clock = match study.origin {
        _ if unit == Unit::Rounds => "number of rounds",
        Origin::Simulated => "simulated time",
        Origin::WallClock => "wall-clock time (measured over MPI, not seeded)",
    };
    let note = format!(
        "Medians over all runs. Time is the {clock} to {} of {target}; a run that does not reach \
         it is censored where it stopped. The rate is r in gap ≈ C exp(−r t).",
        if absolute {
            "an absolute distance (as the equilibrium is 0)"
        } else {
            "a gap"
        }
    );
    let (header, rows) = (
        header.into_iter().map(String::from).collect(),
        study.cells.iter().enumerate().map(row).collect(),
    );
    TextTable {
        header,
        rows,
        text_columns,
        note,
    }
    .without_empty_columns()
}

/// The title, a short table, and the claims' verdicts.
pub fn for_terminal(study: &Study) -> String {
    let mut table = super::leaderboard::table(study).unwrap_or_else(|| table(study));
    let hidden = table.rows.len().saturating_sub(TERMINAL_ROWS);
    table.rows.truncate(TERMINAL_ROWS);
    let clock = if study.origin == Origin::WallClock {
        "wall-clock, not seeded; "
    } else {
        ""
    };
    let target = study
        .common_target()
        .map_or("each cell's target".into(), |target| {
            format!("target {}", exact(target))
        });
    let mut lines = vec![
        format!(
            "{} ({clock}medians, {target})",
            super::escape::plain(&study.plan.experiment.title)
        ),
        table.terminal(),
    ];
    lines.extend((hidden > 0).then(|| format!("  … and {hidden} more rows in summary.csv")));
    for (claim, judgement) in study.plan.claims.iter().zip(&study.judgements) {
        lines.push(format!(
            "  {}: {}",
            judgement.verdict.name(),
            super::escape::plain(&super::claims::wording(&study.plan, claim))
        ));
        lines.extend(super::claims::doubt(judgement.verdict).map(|doubt| {
            format!(
                "    {}",
                doubt.replace("stop.time", study.plan.time_base().horizon_key())
            )
        }));
    }
    lines.join("\n")
}
