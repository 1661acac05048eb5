//! How the statistics of version 1 differ from today's, for the same runs.

use std::collections::HashMap;

/// A row of a table, by heading.
pub type Row<'a> = HashMap<&'a str, &'a str>;

pub const LABEL: &str = "a label no longer names a value that was overridden";
const WARM_START: &str = "a run that is converging no longer counts as diverged";
const CENSORED: &str = "a run is now censored where it stopped";
pub const CLAIMS: &str =
    "claims now use exact intervals, both bounds of each time, and where runs stopped";

/// The correction that explains why `column` differs between these rows, if one does.
pub fn explain(column: &str, old: &Row, new: &Row) -> Option<&'static str> {
    let count = |row: &Row, name: &str| row.get(name).and_then(|count| count.parse::<u64>().ok());
    let failed = |row: &Row| Some(count(row, "missed")? + count(row, "diverged")?);
    match column {
        "status" => {
            (old[column] == "diverged" && new.get(column) == Some(&"missed")).then_some(WARM_START)
        }
        "missed" | "diverged" => (failed(old) == failed(new)
            && count(new, "diverged") < count(old, "diverged"))
        .then_some(WARM_START),
        _ if column.starts_with("median_time") => {
            (count(new, "stopped_early") > Some(0)).then_some(CENSORED)
        }
        _ => None,
    }
}

/// Each claim of a `claims.md`, and its verdict.
pub fn verdicts(page: &str) -> Vec<(String, String)> {
    let claim = |section: &str| {
        let verdict = section.split_once("**Verdict: ")?.1.split('.').next()?;
        Some((section.lines().next()?.into(), verdict.into()))
    };
    page.split("\n## ").skip(1).filter_map(claim).collect()
}

/// The claims whose verdict differs between two `claims.md`.
pub fn changed_verdicts(old: &str, new: &str) -> Vec<String> {
    let pairs = verdicts(old)
        .into_iter()
        .zip(verdicts(new))
        .filter(|(old, new)| old.1 != new.1);
    pairs
        .map(|((claim, old), (_, new))| format!("“{claim}” was `{old}`, and is now `{new}`"))
        .collect()
}
