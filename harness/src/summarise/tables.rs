//! The frames that users get. `docs/results.md` lists their columns.

use polars::prelude::{DataFrame, PolarsResult};

use super::asynchrony::{MEASURES, PERCENTILES};
use super::{Band, Columns, Curves, Runs, Status, Study, quantile};
use crate::plan::Candidate;
use crate::spec::{Measure, TimeBase};

fn group(study: &Study, cell: usize) -> Option<&Runs> {
    study.cells[cell].as_ref().map(|cell| &cell.runs)
}

fn count(study: &Study, cell: usize, statuses: &[Status]) -> u64 {
    group(study, cell).map_or(0, |runs| {
        statuses
            .iter()
            .map(|&status| runs.count(status) as u64)
            .sum()
    })
}

fn with_counts<'a, R>(
    columns: Columns<'a, R>,
    study: &Study,
    cell: impl Fn(&R) -> usize,
) -> Columns<'a, R> {
    let columns = columns.with("runs", |row| count(study, cell(row), &Status::ALL));
    Status::ALL.into_iter().fold(columns, |columns, status| {
        columns.with(status.name(), |row| count(study, cell(row), &[status]))
    })
}

/// Adds a column for each path that any cell tunes, in order of appearance.
fn with_tuned<'a, R>(
    mut columns: Columns<'a, R>,
    study: &Study,
    candidate: impl Fn(&'a R) -> Option<&'a Candidate>,
) -> Columns<'a, R> {
    let mut paths = Vec::new();
    for value in study
        .plan
        .cells
        .iter()
        .flat_map(|cell| cell.candidates.first())
        .flat_map(|first| &first.values)
    {
        if !paths.contains(&&value.path) {
            paths.push(&value.path);
            columns = columns.with(&value.path, |row| {
                Some(
                    &*candidate(row)?
                        .values
                        .iter()
                        .find(|own| own.path == value.path)?
                        .label,
                )
            });
        }
    }
    columns
}

pub fn runs(study: &Study) -> PolarsResult<DataFrame> {
    let rows: Vec<(usize, u64)> = study
        .ran()
        .flat_map(|(cell, summary)| (0..summary.runs.len() as u64).map(move |run| (cell, run)))
        .collect();
    let shared = study
        .setups()
        .any(|setup| !setup.instance.shared().is_empty())
        .then_some("final_violation");
    let names = [
        "status",
        "time_to_target_ms",
        "final_gap",
        "updates",
        "messages",
        "min_weight",
        "digest",
    ];
    let mut columns = Columns::labelled(&rows, &study.plan, |row| row.0).with("run", |row| row.1);
    for name in names
        .into_iter()
        .chain(shared)
        .chain(["stopped_ms", "bits", "bits_to_target"])
    {
        columns = columns.with_column(study.runs.column(name)?.clone());
    }
    let probes = study
        .plan
        .experiment
        .named_quantities()
        .into_iter()
        .enumerate()
        .map(|(k, name)| (Runs::probe(k), format!("final_{name}")));
    for (own, name) in probes.chain(
        (study.plan.time_base() == TimeBase::Rounds)
            .then(|| ("time_to_target_ms".into(), "rounds_to_target".into())),
    ) {
        columns = columns.with_column(study.runs.column(&own)?.clone().with_name(name.into()));
    }
    columns.frame()
}

pub fn summary(study: &Study) -> PolarsResult<DataFrame> {
    type Statistic = fn(&Runs) -> Option<f64>;
    let statistics: [(&str, Statistic); 10] = [
        ("median_time_to_target_ms", |runs| {
            runs.times().quantile(0.5)
        }),
        ("median_time_low_ms", |runs| {
            Some(runs.times().interval()?[0]).filter(|time| time.is_finite())
        }),
        ("median_time_high_ms", |runs| {
            Some(runs.times().interval()?[1]).filter(|time| time.is_finite())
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
            Some(
                study.cells[cell]
                    .as_ref()?
                    .setup
                    .reference
                    .gap_kind()
                    .name(),
            )
        })
        .with("cell", |&cell| cell as u64)
        .with("note", |&cell| study.plan.cells[cell].skipped.as_deref());
    if study.plan.time_base() == TimeBase::Rounds {
        columns = columns.with("median_rounds_to_target", |&cell| {
            group(study, cell).and_then(statistics[0].1)
        });
    }
    with_tuned(columns, study, |&cell| study.chosen(cell))
        .with("stopped_early", |&cell| {
            group(study, cell).map_or(0, |runs| runs.integers("cut_short").sum::<u64>())
        })
        .with("mean_bits", |&cell| Some(group(study, cell)?.mean("bits")))
        .with("median_bits_to_target", |&cell| {
            group(study, cell)?.by(Measure::Bits).times().quantile(0.5)
        })
        .frame()
}

pub fn asynchrony(study: &Study) -> PolarsResult<DataFrame> {
    let measured = study.ran().flat_map(|(cell, summary)| {
        MEASURES
            .into_iter()
            .zip(summary.asynchrony)
            .map(move |pair| (cell, pair))
    });
    let rows: Vec<_> = measured
        .filter_map(|(cell, (measure, events))| Some((cell, measure, events?)))
        .collect();
    let mut columns = Columns::labelled(&rows, &study.plan, |row| row.0)
        .with("measure", |row| row.1)
        .with("count", |row| row.2.0);
    for (k, (name, _)) in PERCENTILES.into_iter().enumerate() {
        columns = columns.with(name, |row| row.2.1[k]);
    }
    with_counts(columns, study, |row| row.0).frame()
}

pub fn tuning(study: &Study) -> PolarsResult<DataFrame> {
    let scores = study.tunings.iter().enumerate().flat_map(|(cell, tuning)| {
        tuning
            .scores
            .iter()
            .enumerate()
            .map(move |(k, score)| (cell, k, score))
    });
    let (rows, cells): (Vec<_>, _) = (scores.collect(), &study.plan.cells);
    with_tuned(
        Columns::labelled(&rows, &study.plan, |row| row.0),
        study,
        |&(cell, k, _)| cells[cell].candidates.get(k),
    )
    .with("runs", |(.., score)| {
        (score.reached + score.failed + score.given_up) as u64
    })
    .with("reached", |(.., score)| score.reached as u64)
    .with("failed", |(.., score)| score.failed as u64)
    .with("median_time_to_target_ms", |(.., score)| {
        (score.least_median_time == score.median_time && !score.dropped)
            .then_some(score.median_time)
    })
    .with("median_final_gap", |(.., score)| {
        (!score.dropped).then_some(score.median_gap)
    })
    .with("chosen", |&(cell, k, _)| k == study.tunings[cell].best)
    .with("stopped_early", |(.., score)| score.cut_short as u64)
    .with("dropped", |(.., score)| score.dropped)
    .frame()
}

/// Each player's name in a listed network, under the first cell that has that network.
pub fn players(study: &Study) -> PolarsResult<DataFrame> {
    let named = study
        .named_networks()
        .into_iter()
        .flat_map(|(cell, names)| {
            (0_u64..)
                .zip(names)
                .map(move |(player, name)| (cell, player, &**name))
        });
    Columns::labelled(&named.collect::<Vec<_>>(), &study.plan, |row| row.0)
        .with("player", |row| row.1)
        .with("name", |row| row.2)
        .frame()
}

pub fn curves(study: &Study, cells: &[(usize, &Curves)]) -> PolarsResult<DataFrame> {
    let counts = |cell: usize| {
        [
            &Status::ALL[..],
            &[Status::Missed],
            &[Status::Diverged, Status::Panicked],
        ]
        .map(|statuses| count(study, cell, statuses))
    };
    let rows = cells.iter().flat_map(|&(cell, curves)| {
        std::iter::repeat((cell, curves, counts(cell))).zip(0..curves.time.len())
    });
    let rows: Vec<(usize, &Curves, usize, [u64; 3])> = rows
        .map(|((cell, curves, counts), k)| (cell, curves, k, counts))
        .collect();
    let median = |bands: &[Band], k: usize| bands.get(k).map_or(f64::NAN, |band| band.median);
    let rounded = |mean: f64| (100.0 * mean).round() / 100.0;
    let mut columns = Columns::labelled(&rows, &study.plan, |row| row.0)
        .with("cell", |row| row.0 as u64)
        .with("time_ms", |&(_, curves, k, _)| curves.time[k])
        .with("median", |&(_, curves, k, _)| curves.gap[k].median)
        .with("mean", |&(_, curves, k, _)| curves.gap[k].mean)
        .with("p10", |&(_, curves, k, _)| curves.gap[k].p10)
        .with("p90", |&(_, curves, k, _)| curves.gap[k].p90)
        .with("updates", |&(_, curves, k, _)| rounded(curves.updates[k]))
        .with("messages", |&(_, curves, k, _)| rounded(curves.messages[k]))
        // Single precision is all that a stored weight has.
        .with("min_weight", |&(_, curves, k, _)| {
            format!("{:.4e}", median(&curves.weight, k))
                .parse()
                .unwrap_or(f64::NAN)
        })
        .with("violation", |&(_, curves, k, _)| {
            median(&curves.violation, k)
        })
        .with("runs", |row| row.3[0])
        .with("missed", |row| row.3[1])
        .with("diverged", |row| row.3[2])
        .with("bits", |&(_, curves, k, _)| curves.bits[k].round());
    for (index, name) in study
        .plan
        .experiment
        .named_quantities()
        .into_iter()
        .enumerate()
    {
        columns = columns.with(name, |&(_, curves, k, _)| median(&curves.probes[index], k));
    }
    if study.plan.time_base() == TimeBase::Rounds {
        columns = columns.with("round", |&(_, curves, k, _)| curves.time[k] as u64);
    }
    columns.frame()
}
