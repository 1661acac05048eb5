//! The columns of the results' tables, by their names.
//!
//! A CSV file does not say what type a column has, and a measure gets a column of its own name. So
//! reading a table, verifying one and naming a measure all go by this one list.

/// What a column holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Holds {
    /// Whole numbers that number runs or count how they ended.
    Outcome,
    /// Whole numbers in a run's row, and their means in a curve.
    Traffic,
    /// Other whole numbers.
    Count,
    Text,
    Flag,
    Number,
}

/// Any other column holds numbers, or the labels of cells and of tuned values.
pub const COLUMNS: &[(&str, Holds)] = &[
    ("cell", Holds::Outcome),
    ("run", Holds::Outcome),
    ("runs", Holds::Outcome),
    ("reached", Holds::Outcome),
    ("missed", Holds::Outcome),
    ("diverged", Holds::Outcome),
    ("panicked", Holds::Outcome),
    ("failed", Holds::Outcome),
    ("stopped_early", Holds::Outcome),
    ("slower_cell", Holds::Count),
    ("count", Holds::Count),
    ("player", Holds::Count),
    ("round", Holds::Count),
    ("updates", Holds::Traffic),
    ("messages", Holds::Traffic),
    ("bits", Holds::Traffic),
    ("status", Holds::Text),
    ("digest", Holds::Text),
    ("gap_kind", Holds::Text),
    ("note", Holds::Text),
    ("measure", Holds::Text),
    ("claim", Holds::Text),
    ("verdict", Holds::Text),
    ("part_verdict", Holds::Text),
    ("name", Holds::Text),
    ("time_ms", Holds::Number),
    ("median", Holds::Number),
    ("mean", Holds::Number),
    ("p10", Holds::Number),
    ("p90", Holds::Number),
    ("chosen", Holds::Flag),
    ("dropped", Holds::Flag),
];

impl Holds {
    pub fn of(column: &str) -> Self {
        // A name gets a trailing `_` if an axis has the same name.
        let name = column.trim_end_matches('_');
        let known = COLUMNS.iter().find(|(known, _)| *known == name);
        known.map_or(Self::Number, |&(_, holds)| holds)
    }
}
