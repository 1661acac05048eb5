//! Builds a frame column by column.

use polars::prelude::{Column, DataFrame, NamedFrom, PolarsResult, Series};

use crate::plan::Plan;

/// A name that is not among `taken`: a column `runs` beside an axis `runs` becomes `runs_`.
fn distinct<'a>(name: &str, taken: impl Iterator<Item = &'a str> + Clone) -> String {
    let mut name = name.to_string();
    while taken.clone().any(|other| other == name) {
        name.push('_');
    }
    name
}

/// A frame in the making. Each column is worked out from the same `rows`.
pub struct Columns<'a, R> {
    rows: &'a [R],
    columns: Vec<Column>,
}

impl<'a, R> Columns<'a, R> {
    pub fn new(rows: &'a [R]) -> Self {
        Self {
            rows,
            columns: Vec::new(),
        }
    }

    /// Starts with a column for each axis of the grid.
    pub fn labelled(rows: &'a [R], plan: &'a Plan, cell: impl Fn(&R) -> usize) -> Self {
        let mut columns = Self::new(rows);
        for (axis, path) in plan.axes().enumerate() {
            columns = columns.with(&heading(path, plan), |row| {
                &*plan.labels[axis][plan.cells[cell(row)].position[axis]]
            });
        }
        columns
    }

    /// Adds a column that has `value` of each row.
    pub fn with<V>(self, name: &str, value: impl Fn(&'a R) -> V) -> Self
    where
        Series: NamedFrom<Vec<V>, [V]>,
    {
        let column = Column::new(name.into(), self.rows.iter().map(value).collect::<Vec<V>>());
        self.with_column(column)
    }

    pub fn with_column(mut self, column: Column) -> Self {
        let name = distinct(
            column.name(),
            self.columns.iter().map(|other| other.name().as_str()),
        );
        self.columns.push(column.with_name(name.into()));
        self
    }

    pub fn frame(self) -> PolarsResult<DataFrame> {
        DataFrame::new(self.rows.len(), self.columns)
    }
}

/// An axis's column is its path in lower case, as programs that read the tables rely on. Axes that
/// differ only in case keep theirs.
fn heading(path: &str, plan: &Plan) -> String {
    let twins = plan.axes().filter(|other| other.eq_ignore_ascii_case(path));
    if twins.count() > 1 {
        path.into()
    } else {
        path.to_lowercase()
    }
}
