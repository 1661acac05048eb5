//! Rows of numbers, such as those of a parameter once they are drawn.

use std::sync::Arc;

use crate::settings::{Json, number_json};

/// A parameter as drawn: a row of numbers for each player. Cloning is cheap.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    values: Arc<[f64]>,
    columns: usize,
}

impl Table {
    pub(crate) fn from_fn(
        rows: usize,
        columns: usize,
        mut value: impl FnMut(usize, usize) -> f64,
    ) -> Self {
        Self {
            values: (0..rows * columns)
                .map(|k| value(k / columns, k % columns))
                .collect(),
            columns,
        }
    }

    /// One player's numbers.
    #[inline(always)]
    pub fn row(&self, player: usize) -> &[f64] {
        &self.values[player * self.columns..][..self.columns]
    }

    /// All numbers, row after row.
    #[inline(always)]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The same numbers, for whoever keeps them without a copy.
    pub(crate) fn shared_values(&self) -> &Arc<[f64]> {
        &self.values
    }

    pub(crate) fn rows_json(&self) -> Json {
        self.values.chunks(self.columns).map(list_json).collect()
    }
}

pub(crate) fn list_json(values: &[f64]) -> Json {
    values.iter().copied().map(number_json).collect()
}

/// Lists within lists. The last index of `shape` varies fastest.
pub(crate) fn nested_json(shape: &[usize], values: &[f64]) -> Json {
    match shape {
        [] => number_json(values[0]),
        [_] => list_json(values),
        [length, inner @ ..] => values
            .chunks(values.len() / length)
            .map(|part| nested_json(inner, part))
            .collect(),
    }
}
