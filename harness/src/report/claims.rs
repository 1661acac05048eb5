//! `claims.md`.

use polars::prelude::{DataFrame, PolarsResult};

use super::digits::{exact, significant};
use super::escape;
use super::text_table::TextTable;
use crate::plan::Plan;
use crate::spec::{Claim, Expectation, Measure};
use crate::summarise::{Columns, Doubt, Evidence, Judgement, Status, Study, Verdict};

pub const METHOD: &str = "A ratio is the slower cell's time to target over the faster one's, \
                          paired by run. A time is known only between two samples, or to lie \
                          beyond where its run stopped, so each pair bounds its ratio. The median \
                          is shown with its exact, distribution-free 95% interval, from those \
                          bounds. An order holds if the whole interval is above the claimed \
                          factor, and fails if it is all below.";

/// Why a claim is undecided, and what would decide it.
pub fn doubt(verdict: Verdict) -> Option<&'static str> {
    let Verdict::Inconclusive(doubt) = verdict else {
        return None;
    };
    Some(match doubt {
        Doubt::Scatter => "The runs scatter on both sides of the claim; more `runs` may decide it.",
        Doubt::FewRuns => "An interval needs six pairs; raise `runs`.",
        Doubt::Horizon => "Too many runs do not reach the target; raise `stop.time`.",
        Doubt::Resolution => {
            "The samples are too far apart to tell the times; raise `samples`, or lower \
             `stop.time`."
        }
        Doubt::StoppingRule => {
            "A stopping rule ended runs short of the target; tighten or remove `stop.gap` or \
             `stop.settled`."
        }
        Doubt::Panic => "Some runs panicked.",
    })
}

pub fn wording(plan: &Plan, claim: &Claim<usize>) -> String {
    let mut names: Vec<String> = claim
        .cells
        .iter()
        .take(13)
        .map(|&cell| plan.name(cell))
        .collect();
    if names.len() > 12 {
        names[12] = "…".into();
    }
    claim
        .says
        .clone()
        .unwrap_or_else(|| match claim.expectation {
            Expectation::Order {
                by: 1.0,
                measure: Measure::Bits,
            } => {
                format!("From the fewest bits to the most: {}", names.join("; "))
            }
            Expectation::Order {
                by,
                measure: Measure::Bits,
            } => {
                format!(
                    "Each with over {} times fewer bits than the next: {}",
                    exact(by),
                    names.join("; ")
                )
            }
            Expectation::Order { by: 1.0, .. } => {
                format!("From fastest to slowest: {}", names.join("; "))
            }
            Expectation::Order { by, .. } => {
                format!(
                    "Each over {} times faster than the next: {}",
                    exact(by),
                    names.join("; ")
                )
            }
            Expectation::Reaches => format!("Every run reaches the target: {}", names.join("; ")),
            Expectation::Fails => format!("No run reaches the target: {}", names.join("; ")),
        })
}

fn bounds([low, high]: [f64; 2]) -> String {
    match (significant(low, 3), significant(high, 3)) {
        (low, high) if low == high => low,
        _ if low == 0.0 && high.is_infinite() => "unknown".into(),
        (low, _) if high.is_infinite() => format!("≥ {low}"),
        (_, high) if low == 0.0 => format!("≤ {high}"),
        (low, high) => format!("{low} to {high}"),
    }
}

pub fn evidence(study: &Study, claim: &Claim<usize>, judgement: &Judgement) -> TextTable {
    let name = |cell: usize| study.plan.name(cell);
    let row = |(verdict, evidence): &(Verdict, Evidence)| match evidence {
        Evidence::Count { cell } => {
            let counts = [Status::Reached, Status::Missed, Status::Diverged].map(|status| {
                study.cells[*cell]
                    .as_ref()
                    .map_or(0, |cell| cell.runs.count(status))
                    .to_string()
            });
            [name(*cell), verdict.name().into()]
                .into_iter()
                .chain(counts)
                .collect()
        }
        Evidence::Ratio {
            faster,
            slower,
            ratio,
        } => {
            let interval = |[low, high]: [f64; 2]| {
                format!("[{}, {}]", significant(low, 3), significant(high, 3))
            };
            let censored = format!("{} of {}", ratio.censored, ratio.pairs);
            vec![
                name(*faster),
                name(*slower),
                verdict.name().into(),
                bounds(ratio.median),
                ratio.interval.map_or("none".into(), interval),
                censored,
            ]
        }
    };
    let (header, text_columns) = match claim.expectation {
        Expectation::Order {
            measure: Measure::Bits,
            ..
        } => (
            &[
                "claimed fewer bits",
                "claimed more",
                "verdict",
                "ratio",
                "95% interval",
                "censored pairs",
            ][..],
            3,
        ),
        Expectation::Order { .. } => (
            &[
                "claimed faster",
                "claimed slower",
                "verdict",
                "ratio",
                "95% interval",
                "censored pairs",
            ][..],
            3,
        ),
        _ => (&["cell", "verdict", "reached", "missed", "diverged"][..], 2),
    };
    let factor = match claim.expectation {
        Expectation::Order { by, .. } if by != 1.0 => {
            Some(format!("The claimed factor is {}.", exact(by)))
        }
        _ => None,
    };
    let note = factor
        .into_iter()
        .chain(
            doubt(judgement.verdict)
                .map(|doubt| doubt.replace("stop.time", study.plan.time_base().horizon_key())),
        )
        .collect::<Vec<_>>()
        .join(" ");
    TextTable {
        header: header.iter().map(|name| name.to_string()).collect(),
        rows: judgement.parts.iter().map(row).collect(),
        text_columns,
        note,
    }
}

/// A row for each cell that a claim counts, or pair that it compares.
pub fn frame(study: &Study) -> PolarsResult<DataFrame> {
    let claims = study.plan.claims.iter().zip(&study.judgements);
    let rows = claims.flat_map(|(claim, judgement)| {
        judgement
            .parts
            .iter()
            .map(move |(part, evidence)| match evidence {
                Evidence::Count { cell } => (claim, judgement.verdict, *part, *cell, None),
                Evidence::Ratio {
                    faster,
                    slower,
                    ratio,
                } => (
                    claim,
                    judgement.verdict,
                    *part,
                    *faster,
                    Some((*slower, ratio)),
                ),
            })
    });
    Columns::new(&rows.collect::<Vec<_>>())
        .with("claim", |row| wording(&study.plan, row.0))
        .with("verdict", |row| row.1.name())
        .with("part_verdict", |row| row.2.name())
        .with("cell", |row| row.3 as u64)
        .with("slower_cell", |row| Some(row.4?.0 as u64))
        .with("ratio_least", |row| Some(row.4?.1.median[0]))
        .with("ratio_most", |row| Some(row.4?.1.median[1]))
        .with("ratio_low", |row| Some(row.4?.1.interval?[0]))
        .with("ratio_high", |row| Some(row.4?.1.interval?[1]))
        .frame()
}

pub fn markdown(study: &Study) -> String {
    let plan = &*study.plan;
    let mut page = format!("# Claims: {}\n", escape::markdown(&plan.experiment.title));
    for (claim, judgement) in plan.claims.iter().zip(&study.judgements) {
        let table = evidence(study, claim, judgement);
        let verdict = judgement.verdict.name();
        page += &format!(
            "\n## {}\n\n{}\n\n{}",
            escape::markdown(&wording(plan, claim)),
            format!("**Verdict: {verdict}.** {}", table.note).trim_end(),
            table.markdown()
        );
    }
    page + &format!(
        "\n{}\n",
        if plan.claims.is_empty() {
            "This experiment declares no claims."
        } else {
            METHOD
        }
    )
}
