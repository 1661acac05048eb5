//! The frames that users get. `docs/results.md` lists their columns.

use polars::prelude::{Column, DataFrame, PolarsResult};

use super::asynchrony::{Events, MEASURES, PERCENTILES};
use super::tuning::Score;
use super::{Band, CellSummary, Columns, Curves, Runs, Status, Study, quantile};
use crate::plan::Candidate;
use crate::spec::Metric;

fn group(study: &Study, cell: usize) -> Option<&Runs> {
    study.cells[cell].as_ref().map(|cell| &cell.runs)
}

/// The number of a cell's runs that have one of these statuses.
fn count(study: &Study, cell: usize, statuses: &[Status]) -> u64 {
    group(study, cell).map_or(0, |runs| {
        statuses
            .iter()
            .map(|&status| runs.count(status) as u64)
            .sum()
    })
}

/// Adds the number of runs, and the number with each status.
fn with_counts<'a, R>(
    columns: Columns<'a, R>,
    study: &Study,
    cell: impl Fn(&R) -> usize,
) -> Columns<'a, R> {
    let mut columns = columns.with("runs", |row| count(study, cell(row), &Status::ALL));
    for status in Status::ALL {
        columns = columns.with(status.name(), |row| count(study, cell(row), &[status]));
    }
    columns
}

/// Adds a column for each path that any cell tunes, in order of appearance.
fn with_tuned<'a, R>(
    mut columns: Columns<'a, R>,
    study: &Study,
    candidate: impl Fn(&'a R) -> Option<&'a Candidate>,
) -> Columns<'a, R> {
    let mut paths = Vec::new();
    let first_candidates = study
        .plan
        .cells
        .iter()
        .flat_map(|cell| cell.candidates.first());
    for value in first_candidates.flat_map(|first| &first.values) {
        if !paths.contains(&&value.path) {
            paths.push(&value.path);
            columns = columns.with(&value.path, |row| {
                let own = candidate(row)?
                    .values
                    .iter()
                    .find(|own| own.path == value.path)?;
                Some(own.label.as_str())
            });
        }
    }
    columns
}

/// A row for each reported run.
pub fn runs(study: &Study) -> PolarsResult<DataFrame> {
    struct Row {
        cell: usize,
        run: u64,
    }
    let mut rows = Vec::new();
    for (cell, summary) in study.ran() {
        rows.extend((0..summary.runs.len() as u64).map(|run| Row { cell, run }));
    }

    let mut names = vec![
        "status",
        "time_to_target_ms",
        "final_gap",
        "updates",
        "messages",
        "min_weight",
        "digest",
    ];
    if study
        .setups()
        .any(|setup| !setup.instance.shared().is_empty())
    {
        names.push("final_violation");
    }
    names.extend(["stopped_ms", "bits", "bits_to_target"]);
    if study.plan.shows_tracking_error() {
        names.push(Metric::TRACKING_ERROR);
    }

    let mut columns =
        Columns::labelled(&rows, &study.plan, |row| row.cell).with("run", |row| row.run);
    for name in names {
        columns = columns.with_column(study.runs.column(name)?.clone());
    }
    for (k, name) in study
        .plan
        .experiment
        .named_quantities()
        .into_iter()
        .enumerate()
    {
        columns = columns.with_column(renamed(study, &Runs::probe(k), &format!("final_{name}"))?);
    }
    if study.plan.has_rounds() {
        columns = columns.with_column(study.runs.column("rounds_to_target")?.clone());
    }
    columns.frame()
}

/// A column of the study's runs under another name.
fn renamed(study: &Study, old: &str, new: &str) -> PolarsResult<Column> {
    Ok(study.runs.column(old)?.clone().with_name(new.into()))
}

fn median_time(runs: &Runs) -> Option<f64> {
    runs.times().quantile(0.5)
}

fn median_rounds(cell: &CellSummary) -> Option<f64> {
    let time_base = cell.setup.timing.time_base;
    // A median may lie halfway between two rounds.
    let half_rounds = time_base.ticks_in(2.0 * median_time(&cell.runs)?);
    time_base.has_rounds().then_some(half_rounds / 2.0)
}

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

/// A row for each cell.
pub fn summary(study: &Study) -> PolarsResult<DataFrame> {
    type Statistic = fn(&Runs) -> Option<f64>;
    let statistics: [(&str, Statistic); 10] = [
        ("median_time_to_target_ms", median_time),
        ("median_time_low_ms", |runs| {
            finite(runs.times().interval()?.least)
        }),
        ("median_time_high_ms", |runs| {
            finite(runs.times().interval()?.most)
        }),
        ("median_final_gap", |runs| {
            Some(quantile(&runs.final_gaps(), 0.5))
        }),
        ("rate_per_s", |runs| runs.median("rate_per_s")),
        ("rate_r2", |runs| runs.median("rate_r2")),
        ("mean_updates", |runs| Some(runs.mean("updates"))),
        ("mean_messages", |runs| Some(runs.mean("messages"))),
        ("min_weight", |runs| {
            runs.values("min_weight").first().copied()
        }),
        ("median_final_violation", |runs| {
            runs.median("final_violation")
        }),
    ];
    let cells: Vec<usize> = (0..study.cells.len()).collect();
    let mut columns = with_counts(
        Columns::labelled(&cells, &study.plan, |&cell| cell),
        study,
        |&cell| cell,
    );
    for (name, statistic) in statistics {
        columns = columns.with(name, |&cell| group(study, cell).and_then(statistic));
    }
    columns = columns
        .with("gap_kind", |&cell| {
            let setup = &study.cells[cell].as_ref()?.setup;
            Some(setup.gap_kind().name())
        })
        .with("cell", |&cell| cell as u64)
        .with("note", |&cell| study.plan.cells[cell].skipped.as_deref());
    if study.plan.has_rounds() {
        columns = columns.with("median_rounds_to_target", |&cell| {
            median_rounds(study.cells[cell].as_ref()?)
        });
    }
    if study.plan.shows_tracking_error() {
        let errors = |cell: usize| Some(group(study, cell)?.by(Metric::TrackingError).times());
        columns = columns
            .with(Metric::TRACKING_ERROR, |&cell| errors(cell)?.quantile(0.5))
            .with("tracking_error_low", |&cell| {
                Some(errors(cell)?.interval()?.least)
            })
            .with("tracking_error_high", |&cell| {
                Some(errors(cell)?.interval()?.most)
            });
    }
    with_tuned(columns, study, |&cell| study.chosen(cell))
        .with("stopped_early", |&cell| {
            group(study, cell).map_or(0, |runs| runs.integers("cut_short").sum::<u64>())
        })
        .with("mean_bits", |&cell| Some(group(study, cell)?.mean("bits")))
        .with("median_bits_to_target", |&cell| {
            group(study, cell)?.by(Metric::Bits).times().quantile(0.5)
        })
        .frame()
}

/// A row for each cell and each measure of asynchrony that had events.
pub fn asynchrony(study: &Study) -> PolarsResult<DataFrame> {
    struct Row {
        cell: usize,
        measure: &'static str,
        events: Events,
    }
    let mut rows = Vec::new();
    for (cell, summary) in study.ran() {
        for (measure, events) in MEASURES.into_iter().zip(summary.asynchrony) {
            rows.extend(events.map(|events| Row {
                cell,
                measure,
                events,
            }));
        }
    }
    let mut columns = Columns::labelled(&rows, &study.plan, |row| row.cell)
        .with("measure", |row| row.measure)
        .with("count", |row| row.events.count);
    for (k, (name, _)) in PERCENTILES.into_iter().enumerate() {
        columns = columns.with(name, |row| row.events.percentiles[k]);
    }
    with_counts(columns, study, |row| row.cell).frame()
}

/// A row for each candidate of each tuned cell.
pub fn tuning(study: &Study) -> PolarsResult<DataFrame> {
    struct Row {
        cell: usize,
        candidate: usize,
        score: Score,
    }
    let mut rows = Vec::new();
    for (cell, tuning) in study.tunings.iter().enumerate() {
        for (candidate, &score) in tuning.scores.iter().enumerate() {
            rows.push(Row {
                cell,
                candidate,
                score,
            });
        }
    }
    let columns = Columns::labelled(&rows, &study.plan, |row| row.cell);
    let mut columns = with_tuned(columns, study, |row| {
        study.plan.cells[row.cell].candidates.get(row.candidate)
    })
    .with("runs", |Row { score, .. }| {
        (score.reached + score.failed + score.given_up) as u64
    })
    .with("reached", |row| row.score.reached as u64)
    .with("failed", |row| row.score.failed as u64)
    .with("median_time_to_target_ms", |Row { score, .. }| {
        let is_known = score.least_median_time == score.median_time && !score.dropped;
        is_known.then_some(score.median_time)
    })
    .with("median_final_gap", |Row { score, .. }| {
        (!score.dropped).then_some(score.median_gap)
    })
    .with("chosen", |row| {
        row.candidate == study.tunings[row.cell].best
    })
    .with("stopped_early", |row| row.score.cut_short as u64)
    .with("dropped", |row| row.score.dropped);
    let cells = &study.plan.cells;
    for (name, metric) in [
        ("median_bits_to_target", Metric::Bits),
        (Metric::TRACKING_ERROR, Metric::TrackingError),
    ] {
        if cells.iter().any(|cell| cell.tuned_for == metric) {
            columns = columns.with(name, |row| {
                let merit = row.score.by_other_metric?;
                (cells[row.cell].tuned_for == metric).then_some(merit.median)
            });
        }
    }
    columns.frame()
}

/// Each player's name in a listed network, under the first cell that has that network.
pub fn players(study: &Study) -> PolarsResult<DataFrame> {
    struct Row<'a> {
        cell: usize,
        player: u64,
        name: &'a str,
    }
    let mut rows = Vec::new();
    for (cell, names) in study.named_networks() {
        rows.extend(
            (0..)
                .zip(names)
                .map(|(player, name)| Row { cell, player, name }),
        );
    }
    Columns::labelled(&rows, &study.plan, |row| row.cell)
        .with("player", |row| row.player)
        .with("name", |row| row.name)
        .frame()
}

/// A row for each sample of these cells.
pub fn curves(study: &Study, cells: &[(usize, &Curves)]) -> PolarsResult<DataFrame> {
    struct Row<'a> {
        cell: usize,
        curves: &'a Curves,
        sample: usize,
        runs: u64,
        missed: u64,
        diverged: u64,
    }
    let mut rows = Vec::new();
    for &(cell, curves) in cells {
        let runs = count(study, cell, &Status::ALL);
        let missed = count(study, cell, &[Status::Missed]);
        let diverged = count(study, cell, &[Status::Diverged, Status::Panicked]);
        rows.extend((0..curves.time.len()).map(|sample| Row {
            cell,
            curves,
            sample,
            runs,
            missed,
            diverged,
        }));
    }
    let mut columns = Columns::labelled(&rows, &study.plan, |row| row.cell)
        .with("cell", |row| row.cell as u64)
        .with("time_ms", |row| row.curves.time[row.sample])
        .with("median", |row| row.curves.gap[row.sample].median)
        .with("mean", |row| row.curves.gap[row.sample].mean)
        .with("p10", |row| row.curves.gap[row.sample].p10)
        .with("p90", |row| row.curves.gap[row.sample].p90)
        .with("updates", |row| {
            to_hundredths(row.curves.updates[row.sample])
        })
        .with("messages", |row| {
            to_hundredths(row.curves.messages[row.sample])
        })
        .with("min_weight", |row| {
            to_five_digits(median_at(&row.curves.weight, row.sample))
        })
        .with("violation", |row| {
            median_at(&row.curves.violation, row.sample)
        })
        .with("runs", |row| row.runs)
        .with("missed", |row| row.missed)
        .with("diverged", |row| row.diverged)
        .with("bits", |row| row.curves.bits[row.sample].round());
    for (index, name) in study
        .plan
        .experiment
        .named_quantities()
        .into_iter()
        .enumerate()
    {
        columns = columns.with(name, |row| median_at(&row.curves.probes[index], row.sample));
    }
    if study
        .setups()
        .all(|setup| setup.timing.time_base.has_rounds())
    {
        columns = columns.with("round", |row| {
            let cell = study.cells[row.cell].as_ref();
            cell.map_or(0, |cell| cell.setup.sample_time(row.sample) as u64)
        });
    }
    columns.frame()
}

/// NaN for a series that the cell does not have.
fn median_at(bands: &[Band], sample: usize) -> f64 {
    bands.get(sample).map_or(f64::NAN, |band| band.median)
}

fn to_hundredths(mean: f64) -> f64 {
    (100.0 * mean).round() / 100.0
}

/// A weight is stored in single precision, so its later digits mean nothing.
fn to_five_digits(weight: f64) -> f64 {
    format!("{weight:.4e}").parse().unwrap_or(f64::NAN)
}
