//! Words for the claims and their verdicts: `claims.md`, and the rows of `claims.csv`.

use polars::prelude::{DataFrame, PolarsResult};

use super::digits::{exact, significant};
use super::text_table::TextTable;
use super::{escape, stop_gap};
use crate::plan::Plan;
use crate::spec::{Claim, Expectation, Metric};
use crate::summarise::{
    Bounds, Columns, Doubt, Evidence, Judgement, Part, Ratio, Status, Study, Verdict,
};

pub const METHOD: &str = "A ratio is the slower cell's time to target over the faster one's, \
                          paired by run. A time is known only between two samples, or to lie \
                          beyond where its run stopped, so each pair bounds its ratio. The median \
                          is shown with its exact, distribution-free 95% interval, from those \
                          bounds. An order holds if the whole interval is above the claimed \
                          factor, and fails if it is all below.";

/// A claim's wording names this many cells at most.
const MOST_NAMES: usize = 12;

/// Why a claim is undecided, and what would decide it.
pub fn doubt(plan: &Plan, verdict: Verdict) -> Option<String> {
    let Verdict::Inconclusive(doubt) = verdict else {
        return None;
    };
    let advice = match doubt {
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
    };
    Some(advice.replace("stop.time", plan.time_base().horizon_key()))
}

/// The claim in the user's own words, or else in ours.
pub fn wording(plan: &Plan, claim: &Claim<usize>) -> String {
    if let Some(says) = &claim.says {
        return says.clone();
    }
    let mut names: Vec<String> = claim
        .cells
        .iter()
        .take(MOST_NAMES)
        .map(|&cell| plan.name(cell))
        .collect();
    if claim.cells.len() > MOST_NAMES {
        names.push("…".into());
    }
    let names = names.join("; ");
    match claim.expectation {
        Expectation::Order {
            by: 1.0,
            measure: Metric::Bits,
        } => format!("From the fewest bits to the most: {names}"),
        Expectation::Order {
            by,
            measure: Metric::Bits,
        } => format!(
            "Each with over {} times fewer bits than the next: {names}",
            exact(by)
        ),
        Expectation::Order {
            by: 1.0,
            measure: Metric::TrackingError,
        } => format!("From the least tracking error to the most: {names}"),
        Expectation::Order {
            by,
            measure: Metric::TrackingError,
        } => format!(
            "Each with over {} times less tracking error than the next: {names}",
            exact(by)
        ),
        Expectation::Order { by: 1.0, .. } => format!("From fastest to slowest: {names}"),
        Expectation::Order { by, .. } => format!(
            "Each over {} times faster than the next: {names}",
            exact(by)
        ),
        Expectation::Reaches => format!("Every run reaches the target: {names}"),
        Expectation::Fails => format!("No run reaches the target: {names}"),
    }
}

/// What is known of a ratio. A bound of 0 or infinity says nothing, and is left out.
fn in_words(ratio: Bounds) -> String {
    let least = significant(ratio.least, 3);
    let most = significant(ratio.most, 3);
    if least == most {
        return least;
    }
    match (ratio.least == 0.0, ratio.most.is_infinite()) {
        (true, true) => "unknown".into(),
        (false, true) => format!("≥ {least}"),
        (true, false) => format!("≤ {most}"),
        (false, false) => format!("{least} to {most}"),
    }
}

fn row_of(study: &Study, part: &Part) -> Vec<String> {
    let verdict = part.verdict.name().to_string();
    match &part.evidence {
        Evidence::Count { cell } => {
            let mut row = vec![study.plan.name(*cell), verdict];
            for status in [Status::Reached, Status::Missed, Status::Diverged] {
                let count = study.cells[*cell]
                    .as_ref()
                    .map_or(0, |cell| cell.runs.count(status));
                row.push(count.to_string());
            }
            row
        }
        Evidence::Ratio {
            faster,
            slower,
            ratio,
        } => {
            let interval = match ratio.interval {
                Some(Bounds { least, most }) => {
                    format!("[{}, {}]", significant(least, 3), significant(most, 3))
                }
                None => "none".into(),
            };
            vec![
                study.plan.name(*faster),
                study.plan.name(*slower),
                verdict,
                in_words(ratio.median),
                interval,
                format!("{} of {}", ratio.censored, ratio.pairs),
            ]
        }
    }
}

/// The table under a claim, with a row for each of its parts.
pub fn evidence(study: &Study, claim: &Claim<usize>, judgement: &Judgement) -> TextTable {
    let words: &[&str] = match claim.expectation {
        Expectation::Order {
            measure: Metric::Bits,
            ..
        } => &["claimed fewer bits", "claimed more", "verdict"],
        Expectation::Order {
            measure: Metric::TrackingError,
            ..
        } => &["claimed closer", "claimed further", "verdict"],
        Expectation::Order { .. } => &["claimed faster", "claimed slower", "verdict"],
        Expectation::Reaches | Expectation::Fails => &["cell", "verdict"],
    };
    let numbers = match claim.expectation {
        Expectation::Order { .. } => ["ratio", "95% interval", "censored pairs"],
        Expectation::Reaches | Expectation::Fails => ["reached", "missed", "diverged"],
    };
    let mut notes = Vec::new();
    if let Expectation::Order { by, .. } = claim.expectation
        && by != 1.0
    {
        notes.push(format!("The claimed factor is {}.", exact(by)));
    }
    if matches!(
        claim.expectation,
        Expectation::Order {
            measure: Metric::TrackingError,
            ..
        }
    ) {
        notes.push("The ratio is that of the tracking errors, and not of times.".into());
    }
    notes.extend(doubt(&study.plan, judgement.verdict));
    notes.extend(stop_gap::note(study, claim.cells.iter().copied()));
    TextTable {
        header: words
            .iter()
            .chain(&numbers)
            .map(|name| name.to_string())
            .collect(),
        rows: judgement
            .parts
            .iter()
            .map(|part| row_of(study, part))
            .collect(),
        text_columns: words.len(),
        note: notes.join(" "),
    }
}

/// A row for each cell that a claim counts, or pair that it compares.
pub fn frame(study: &Study) -> PolarsResult<DataFrame> {
    struct Row<'a> {
        claim: &'a Claim<usize>,
        verdict: Verdict,
        part_verdict: Verdict,
        cell: usize,
        slower: Option<usize>,
        ratio: Option<&'a Ratio>,
    }
    let mut rows = Vec::new();
    for (claim, judgement) in study.plan.claims.iter().zip(&study.judgements) {
        for part in &judgement.parts {
            let (cell, slower, ratio) = match &part.evidence {
                Evidence::Count { cell } => (*cell, None, None),
                Evidence::Ratio {
                    faster,
                    slower,
                    ratio,
                } => (*faster, Some(*slower), Some(ratio)),
            };
            rows.push(Row {
                claim,
                verdict: judgement.verdict,
                part_verdict: part.verdict,
                cell,
                slower,
                ratio,
            });
        }
    }
    Columns::new(&rows)
        .with("claim", |row| wording(&study.plan, row.claim))
        .with("verdict", |row| row.verdict.name())
        .with("part_verdict", |row| row.part_verdict.name())
        .with("cell", |row| row.cell as u64)
        .with("slower_cell", |row| Some(row.slower? as u64))
        .with("ratio_least", |row| Some(row.ratio?.median.least))
        .with("ratio_most", |row| Some(row.ratio?.median.most))
        .with("ratio_low", |row| Some(row.ratio?.interval?.least))
        .with("ratio_high", |row| Some(row.ratio?.interval?.most))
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
            format!("**Verdict: {verdict}.** {}", escape::markup(&table.note)).trim_end(),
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
