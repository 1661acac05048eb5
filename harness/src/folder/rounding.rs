//! Compares runs whose last digits have changed since they were stored.
//!
//! Numerics version 2 works out the gradients and responses of formula games in other ways, which
//! round differently. So a formula's runs from version 1 have other digests today. Their numbers
//! are compared within a tolerance instead. All other runs are held to every bit, as ever.

use std::collections::{BTreeSet, HashMap};

use super::Manifest;
use crate::plan::Plan;
use crate::report::escape;
use crate::simulate::rounds_differently;

/// Two numbers agree if they differ by at most this share of the larger, plus [`ABSOLUTE`].
/// `newton` needs so much, as its finite differences magnify rounding a million times.
const RELATIVE: f64 = 1e-5;
/// The solver vouches for x* only to about this gap.
const ABSOLUTE: f64 = 1e-10;
/// A rate of convergence is fitted to gaps down to 1e-11, so it has fewer digits.
const RELATIVE_FOR_RATES: f64 = 1e-3;

/// The rows of one cell in one table.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rows {
    pub cell: usize,
    pub table: String,
}

/// The cells of a folder that round differently today.
#[derive(Default)]
pub struct Rounding {
    cells: BTreeSet<usize>,
    /// The same cells, by their labels as a table writes them.
    by_labels: HashMap<Vec<String>, usize>,
    /// Rows that today's build does not repeat either, if their runs start a rounding error apart.
    pub sensitive: BTreeSet<Rows>,
}

impl Rounding {
    pub fn of(stored: &Manifest, plan: &Plan) -> Self {
        let mut rounding = Self::default();
        for entry in &stored.cells {
            let game = &stored.settings(entry)["game"];
            if entry.cell < plan.cells.len() && rounds_differently(stored.numerics_version, game) {
                rounding.cells.insert(entry.cell);
                for written in [escape::csv, as_in_curves] {
                    let labels = plan.labels_of(entry.cell).map(written).collect();
                    rounding.by_labels.insert(labels, entry.cell);
                }
            }
        }
        rounding
    }

    pub fn has_cell(&self, cell: usize) -> bool {
        self.cells.contains(&cell)
    }

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// The cell whose rows start with these labels, if it is one of them.
    pub fn cell_with(&self, labels: &[String]) -> Option<usize> {
        self.by_labels.get(labels).copied()
    }
}

/// A line for each of the `changed` cells, which says how far it was confirmed.
pub fn describe(changed: &BTreeSet<usize>, excused: &BTreeSet<Rows>, plan: &Plan) -> Vec<String> {
    let mut lines = Vec::new();
    for &cell in changed {
        let tables: Vec<&str> = excused
            .iter()
            .filter(|rows| rows.cell == cell)
            .map(|rows| &*rows.table)
            .collect();
        let name = plan.name(cell);
        lines.push(if tables.is_empty() {
            format!("cell {cell} ({name}) agrees up to rounding")
        } else {
            format!(
                "cell {cell} ({name}) is NOT CONFIRMED in {}: its runs magnify rounding, so \
                     only the release that wrote it can repeat them",
                tables.join(", ")
            )
        });
    }
    lines
}

fn as_in_curves(label: &str) -> String {
    escape::csv(&escape::pgfplots(label))
}

/// The tolerance, in words.
pub fn tolerance() -> String {
    format!("{RELATIVE:e} of their size, plus {ABSOLUTE:e}")
}

/// Whether two fields of a column differ by no more than rounding explains.
pub fn agree(column: &str, stored: &str, fresh: &str) -> bool {
    if column == "digest" {
        return true;
    }
    let are_counts = stored.parse::<u64>().is_ok() && fresh.parse::<u64>().is_ok();
    if are_counts || column.ends_with("_ms") {
        return false;
    }
    let (Ok(stored), Ok(fresh)) = (stored.parse::<f64>(), fresh.parse::<f64>()) else {
        return false;
    };
    let share = if column.starts_with("rate_") {
        RELATIVE_FOR_RATES
    } else {
        RELATIVE
    };
    let allowed = share * stored.abs().max(fresh.abs()) + ABSOLUTE;
    allowed.is_finite() && (stored - fresh).abs() <= allowed
}
