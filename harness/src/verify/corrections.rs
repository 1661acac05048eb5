//! How the tables of earlier releases differ from today's, for the same runs.

use std::collections::HashMap;

use crate::folder::verdicts;

/// A row of a table, by heading.
pub type Row<'a> = HashMap<&'a str, &'a str>;

pub const LABEL: &str = "a label no longer names a value that was overridden";
pub const UNDEFINED: &str = "an undefined measure is now NaN, and no longer infinite";
const WARM_START: &str = "a run that is converging no longer counts as diverged";
const CENSORED: &str = "a run is now censored where it stopped";
const CLAIMS: &str =
    "claims now use exact intervals, both bounds of each time, and where runs stopped";

/// The correction that explains why `column` differs between these rows, if one does.
pub fn explain(column: &str, old: &Row, new: &Row) -> Option<&'static str> {
    match column {
        "status" if old[column] == "diverged" && new.get(column) == Some(&"missed") => {
            Some(WARM_START)
        }
        "missed" | "diverged"
            if failed(old) == failed(new) && count(new, "diverged") < count(old, "diverged") =>
        {
            Some(WARM_START)
        }
        _ if column.starts_with("median_time") && count(new, "stopped_early") > Some(0) => {
            Some(CENSORED)
        }
        _ => None,
    }
}

fn count(row: &Row, column: &str) -> Option<u64> {
    row.get(column)?.parse().ok()
}

fn failed(row: &Row) -> Option<u64> {
    Some(count(row, "missed")? + count(row, "diverged")?)
}

/// What was corrected between an old `claims.md` and today's.
pub fn of_claims(old_page: &str, new_page: &str) -> Vec<String> {
    let mut corrections = Vec::new();
    for (old, new) in verdicts(old_page).into_iter().zip(verdicts(new_page)) {
        if old.verdict != new.verdict {
            corrections.push(format!(
                "“{}” was `{}`, and is now `{}`",
                old.claim, old.verdict, new.verdict
            ));
        }
    }
    if !corrections.is_empty() || old_page.contains("95% interval |") {
        corrections.push(CLAIMS.into());
    }
    corrections
}
