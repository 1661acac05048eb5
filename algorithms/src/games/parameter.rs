//! A game's parameter: a number, a distribution, a list, a table or a file.

use std::sync::Arc;

use crate::random::{Distribution, Distributions, Stream};
use crate::settings::{
    Json, Keys, Kind, ListOf, Node, Number, Pair, Problem, Read, Value, json, number_json,
};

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

    pub(crate) fn rows_json(&self) -> Json {
        self.values.chunks(self.columns).map(list_json).collect()
    }
}

pub(super) fn list_json(values: &[f64]) -> Json {
    values.iter().copied().map(number_json).collect()
}

/// A parameter as written, before it has a shape.
#[derive(Clone, Debug)]
pub(crate) enum Parameter {
    Drawn(Distribution),
    /// Evenly spaced from the first to the last, along the direction that a list would run.
    Spread([f64; 2]),
    List(Vec<f64>),
    Rows(Vec<Vec<f64>>),
}

/// The rows and columns that a parameter must fill, with their names for error messages.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub rows: (usize, &'static str),
    pub columns: (usize, &'static str),
}

impl Parameter {
    /// Why the parameter does not fit `shape`, if it does not.
    pub fn misfit(&self, shape: Shape) -> Option<String> {
        let Shape {
            rows: (rows, row_name),
            columns: (columns, column_name),
        } = shape;
        match self {
            Self::List(list)
                if list.len() != if columns == 1 { rows } else { columns }
                    && (list.len(), columns) != (1, 1) =>
            {
                let (count, name) = if columns == 1 && rows > 1 {
                    shape.rows
                } else {
                    shape.columns
                };
                let table = if rows > 1 && columns > 1 {
                    format!(", or a {rows} × {columns} table")
                } else {
                    String::new()
                };
                Some(format!(
                    "has {} values, but there are {count} {name}; give one for each{table}, or \
                     change the number of {name}",
                    list.len()
                ))
            }
            Self::Rows(table) if (table.len(), table[0].len()) != (rows, columns) => Some(format!(
                "is a {} × {} table, but must be {rows} × {columns} ({row_name} × {column_name}); \
                 change the table or those counts",
                table.len(),
                table[0].len()
            )),
            _ => None,
        }
    }

    /// Fills a shape that the parameter fits.
    pub fn fill(&self, shape: Shape, stream: &mut Stream) -> Table {
        let (rows, columns) = (shape.rows.0, shape.columns.0);
        let along = |row: usize, column: usize| {
            if columns == 1 {
                (row, rows)
            } else {
                (column, columns)
            }
        };
        Table::from_fn(rows, columns, |row, column| match self {
            Self::Drawn(distribution) => distribution.sample(stream),
            Self::Spread([first, last]) => {
                let (index, count) = along(row, column);
                first + (last - first) * index as f64 / (count - 1).max(1) as f64
            }
            Self::List(list) => list[along(row, column).0 % list.len()],
            Self::Rows(table) => table[row][column],
        })
    }
}

/// The kind of a parameter whose numbers lie in a range.
#[derive(Clone, Copy)]
pub(crate) struct Parameters(pub Number);

impl Kind for Parameters {
    type Value = Parameter;

    fn read(&self, node: &Node) -> Read<Parameter> {
        match &node.value {
            Value::File(file) => {
                for (row, values) in file.rows.iter().enumerate() {
                    if let Some(column) = values.iter().position(|&value| !self.0.admits(value)) {
                        let place = format!(
                            "row {}, column {} of the numbers in {}",
                            row + 1,
                            column + 1,
                            file.path
                        );
                        return Err(Problem::new(format!(
                            "expected {}, found {} at {place}",
                            self.0.name(),
                            values[column]
                        )));
                    }
                }
                let flat = file.rows.len() == 1 || file.rows[0].len() == 1;
                let parameter = if flat {
                    Parameter::List(file.rows.concat())
                } else {
                    Parameter::Rows(file.rows.clone())
                };
                Ok((
                    parameter,
                    json!({"file": file.path, "numbers": file.digest}),
                ))
            }
            Value::List(items) if items.first().is_some_and(|item| item.items().is_some()) => {
                let (rows, resolved) = ListOf(ListOf(self.0)).read(node)?;
                match rows.iter().position(|row| row.len() != rows[0].len()) {
                    Some(row) => Err(Problem::expected(
                        format!("a row of {}, like the first", rows[0].len()),
                        &items[row],
                    )),
                    None => Ok((Parameter::Rows(rows), resolved)),
                }
            }
            Value::List(_) => ListOf(self.0)
                .read(node)
                .map(|(list, resolved)| (Parameter::List(list), resolved)),
            _ if node.get("spread").is_some() => {
                let range = if self.0 == Number::Bound {
                    Number::Any
                } else {
                    self.0
                };
                Keys::read(node, |keys| {
                    Parameter::Spread(keys.required(
                        "spread",
                        Pair(range),
                        "The first and last value.",
                    ))
                })
            }
            _ => Distributions(self.0)
                .read(node)
                .map(|(drawn, resolved)| (Parameter::Drawn(drawn), resolved)),
        }
    }

    fn schema(&self) -> Json {
        let map = |key: &str, properties: Json| json!({"type": "object", "properties": properties, "required": [key], "additionalProperties": false});
        json!({"title": "parameter", "anyOf": [
            Distributions(self.0).schema(),
            {"type": "array", "items": {"anyOf": [self.0.schema(), ListOf(self.0).schema()]}},
            map("spread", json!({"spread": Pair(self.0).schema()})),
            map("file", json!({"file": {"type": "string"}, "column": {"type": ["string", "number"]}, "header": {"type": "boolean"}, "sheet": {"type": "string"}, "variable": {"type": "string"}})),
        ]})
    }
}
