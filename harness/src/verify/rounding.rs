//! Compares runs whose last digits have changed since they were stored.
//!
//! Numerics version 2 works out the gradients and responses of formula games in other ways, which
//! round differently. So a formula's runs from version 1 have other digests today. Their numbers
//! are compared within a tolerance instead. All other runs are held to every bit, as ever.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{Pair, Verification, rows};
use crate::folder::Release;
use crate::plan::{Plan, Setup};
use crate::simulate::rounds_differently;
use crate::spec::Holds;

/// Two numbers agree if they differ by at most this share of the larger, plus [`ABSOLUTE`].
/// `newton` needs so much, as its finite differences magnify rounding a million times.
const RELATIVE: f64 = 1e-5;
/// The solver vouches for x* only to about this gap.
const ABSOLUTE: f64 = 1e-10;
/// A rate of convergence is fitted to gaps down to 1e-11, so it has fewer digits.
const RELATIVE_FOR_RATES: f64 = 1e-3;

/// `newton` measures its model again when the model's error exceeds that of rounding. So under this
/// gap, rounding can steer a run.
const SMALL_GAP: f64 = 1e-6;
/// Its time and its traffic down to such a gap can then shift by this share.
const SHIFT: f64 = 0.1;

/// The rows of one cell in one table.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rows {
    pub cell: usize,
    pub table: String,
}

/// The cells of a folder that round differently today.
#[derive(Clone, Default)]
pub struct Rounding {
    cells: BTreeMap<usize, Leeway>,
    /// The same cells, by their labels as a table writes them.
    by_labels: HashMap<Vec<String>, usize>,
    /// Rows that today's build does not repeat either, if their runs start a rounding error apart.
    pub sensitive: BTreeSet<Rows>,
}

impl Rounding {
    pub fn of(release: Release, plan: &Plan) -> Self {
        let mut rounding = Self::default();
        for (index, cell) in plan.cells.iter().enumerate() {
            if let Some(first) = cell.candidates.first()
                && rounds_differently(release.numerics, &first.setup.resolved()["game"])
            {
                rounding.cells.insert(index, Leeway::of(&first.setup));
                for labels in rows::as_written(plan.labels_of(index)) {
                    rounding.by_labels.insert(labels, index);
                }
            }
        }
        rounding
    }

    pub fn is_sensitive(&self, cell: usize) -> bool {
        self.sensitive.iter().any(|rows| rows.cell == cell)
    }

    pub fn has_cell(&self, cell: usize) -> bool {
        self.cells.contains_key(&cell)
    }

    /// Compares two fields of one of these cells, which are not the same.
    pub fn judge(&self, cell: usize, column: &str, stored: &str, fresh: &str) -> Agreement {
        self.cells[&cell].judge(column, stored, fresh)
    }

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// The cell whose rows start with these labels, if it is one of them.
    pub fn cell_with(&self, labels: &[String]) -> Option<usize> {
        self.by_labels.get(labels).copied()
    }
}

/// How the cells that round differently today compare with their stored numbers.
#[derive(Default)]
pub struct Rounded {
    /// The cells that differ at all.
    cells: BTreeSet<usize>,
    /// Those of them that agree only roughly.
    rough: BTreeSet<usize>,
    /// Where they differ by more than the tolerance.
    pub beyond: BTreeSet<Rows>,
}

impl Rounded {
    /// Notes a field that differs.
    pub fn note(&mut self, rows: Rows, agreement: Agreement) {
        self.cells.insert(rows.cell);
        match agreement {
            Agreement::UpToRounding => {}
            Agreement::Roughly => self.rough.extend([rows.cell]),
            Agreement::None => self.beyond.extend([rows]),
        }
    }

    /// Adds a line for each cell, which says how far it was confirmed.
    pub(super) fn report(&self, pair: Pair, found: &mut Verification) {
        if !self.beyond.is_subset(&pair.rounding.sensitive) {
            found.differences.push(format!(
                "formulas have other last digits than in asynag {}, but these numbers differ by \
                 more than {}; verify with that release to be sure",
                pair.release.version,
                tolerance()
            ));
            return;
        }
        for &cell in &self.cells {
            let name = pair.plan.name(cell);
            found
                .rounded
                .push(format!("cell {cell} ({name}) {}", self.verdict_on(cell)));
        }
        found.has_sensitive_runs = !self.beyond.is_empty();
    }

    /// The words that follow a cell's name.
    fn verdict_on(&self, cell: usize) -> String {
        let beyond = self.beyond.iter().filter(|rows| rows.cell == cell);
        let unconfirmed_tables: Vec<&str> = beyond.map(|rows| &*rows.table).collect();
        if !unconfirmed_tables.is_empty() {
            return format!(
                "is NOT CONFIRMED in {}: its runs magnify rounding, so only the release that \
                 wrote it can repeat them",
                unconfirmed_tables.join(", ")
            );
        }
        if self.rough.contains(&cell) {
            return format!(
                "agrees only roughly, as rounding steers it at the smallest gaps: to \
                 {SMALL_GAP:e} in gaps, and to {}% in times, counts and rates",
                100.0 * SHIFT
            );
        }
        "agrees up to rounding".into()
    }
}

/// The tolerance, in words.
pub fn tolerance() -> String {
    format!("{RELATIVE:e} of their size, plus {ABSOLUTE:e}")
}

/// How closely two fields agree.
#[derive(Clone, Copy, PartialEq)]
pub enum Agreement {
    UpToRounding,
    /// Only as closely as `newton` repeats itself at the smallest gaps.
    Roughly,
    None,
}

/// Which numbers of a cell may agree only roughly.
#[derive(Clone, Copy, Default)]
struct Leeway {
    in_gaps: bool,
    in_times: bool,
}

impl Leeway {
    fn of(setup: &Setup) -> Self {
        let differentiates_responses = setup.algorithm.about().exact_gradients;
        let least_goal = setup
            .stop
            .gap
            .map_or(setup.target, |gap| gap.min(setup.target));
        Self {
            in_gaps: differentiates_responses,
            in_times: differentiates_responses && least_goal <= SMALL_GAP,
        }
    }

    /// Compares two fields of a column, which are not the same.
    fn judge(self, column: &str, stored: &str, fresh: &str) -> Agreement {
        if column == "digest" {
            return Agreement::UpToRounding;
        }
        let are_whole = stored.parse::<u64>().is_ok() && fresh.parse::<u64>().is_ok();
        let is_time_or_count = are_whole || column.ends_with("_ms");
        let is_rate = column.starts_with("rate_");
        let (Ok(stored), Ok(fresh)) = (stored.parse::<f64>(), fresh.parse::<f64>()) else {
            return Agreement::None;
        };
        let difference = (stored - fresh).abs();
        let size = stored.abs().max(fresh.abs());
        if !size.is_finite() {
            return Agreement::None;
        }

        let share = if is_rate {
            RELATIVE_FOR_RATES
        } else {
            RELATIVE
        };
        if !is_time_or_count && difference <= share * size + ABSOLUTE {
            return Agreement::UpToRounding;
        }
        let is_gap = column.contains("gap") || column.contains("violation");
        let is_small = self.in_gaps && difference <= SMALL_GAP;
        let is_outcome = Holds::of(column) == Holds::Outcome;
        let may_shift = if is_rate {
            self.in_gaps
        } else {
            self.in_times && !is_gap && !is_outcome
        };
        if is_small || (may_shift && difference <= SHIFT * size) {
            Agreement::Roughly
        } else {
            Agreement::None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Agreement::{None, Roughly, UpToRounding};
    use super::Leeway;

    #[test]
    fn only_newton_at_small_gaps_has_leeway() {
        let plain = Leeway::default();
        let newton = Leeway {
            in_gaps: true,
            in_times: false,
        };
        let to_small_gap = Leeway {
            in_gaps: true,
            in_times: true,
        };
        for (column, stored, fresh, expected) in [
            ("final_gap", "3e-16", "8e-14", [UpToRounding; 3]),
            ("final_gap", "9.88e-8", "9.31e-8", [None, Roughly, Roughly]),
            ("final_gap", "0.001", "0.00101", [None; 3]),
            ("final_gap", "inf", "1e300", [None; 3]),
            (
                "time_to_target_ms",
                "13220.0",
                "13120.0",
                [None, None, Roughly],
            ),
            ("time_to_target_ms", "13220.0", "", [None; 3]),
            ("updates", "1000000", "1000001", [None, None, Roughly]),
            ("updates", "100", "120", [None; 3]),
            ("reached", "20", "19", [None; 3]),
            ("status", "reached", "missed", [None; 3]),
        ] {
            let found =
                [plain, newton, to_small_gap].map(|leeway| leeway.judge(column, stored, fresh));
            assert!(found == expected, "{column}: {stored} and {fresh}");
        }
    }
}
