//! A game's parameter as the user writes it: a number, a distribution, a list, a table or a file.
//! A list or a table may have labels.

use crate::Table;
use crate::random::{Distribution, Distributions, Stream};
use crate::settings::labelled::{Labelled, Labels, is_labelled};
use crate::settings::{
    FileTable, Json, Keys, Kind, ListOf, Node, Number, Pair, Problem, Read, Value, json,
};

/// A parameter as written, before it has a shape.
#[derive(Clone, Debug)]
pub(crate) enum Parameter {
    Drawn(Distribution),
    /// Evenly spaced from the first to the last, along the direction that a list would run.
    Spread([f64; 2]),
    List(Vec<f64>),
    Rows(Vec<Vec<f64>>),
    /// A list or rows that `arrangement` must put in order before they can fill a shape.
    Labelled(Labels, Box<Parameter>),
}

/// How many there are of something, and what error messages call them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub count: usize,
    pub name: &'static str,
    /// Whether there is one for each player.
    pub is_players: bool,
}

impl Extent {
    pub fn new(count: usize, name: &'static str) -> Self {
        Self {
            count,
            name,
            is_players: false,
        }
    }

    pub fn players(count: usize) -> Self {
        Self {
            is_players: true,
            ..Self::new(count, "players")
        }
    }
}

/// The rows and columns that a parameter must fill.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub rows: Extent,
    pub columns: Extent,
}

impl Shape {
    /// One number for each of these rows.
    pub fn one_column(self) -> Self {
        Self {
            columns: Extent::new(1, "value"),
            ..self
        }
    }

    /// One number for each of these columns.
    pub fn one_row(self) -> Self {
        Self {
            rows: Extent::new(1, "row"),
            ..self
        }
    }

    pub fn entries(self) -> usize {
        self.rows.count * self.columns.count
    }

    /// A flat list runs over the columns if there are several, and else over the rows.
    pub fn list_runs_over_rows(self) -> bool {
        self.columns.count == 1
    }

    fn list_length(self) -> usize {
        if self.list_runs_over_rows() {
            self.rows.count
        } else {
            self.columns.count
        }
    }

    /// Why a list of this length does not fit, if it does not.
    fn list_misfit(self, length: usize) -> Option<String> {
        let is_one_for_all = length == 1 && self.list_runs_over_rows();
        if length == self.list_length() || is_one_for_all {
            return None;
        }
        let rows = self.rows.count;
        let columns = self.columns.count;
        let Extent { count, name, .. } = if columns == 1 && rows > 1 {
            self.rows
        } else {
            self.columns
        };
        let table = if rows > 1 && columns > 1 {
            format!(", or a {rows} × {columns} table")
        } else {
            String::new()
        };
        Some(format!(
            "has {length} values, but there are {count} {name}; give one for each{table}, or \
             change the number of {name}"
        ))
    }

    fn table_misfit(self, rows: usize, columns: usize) -> Option<String> {
        if rows == self.rows.count && columns == self.columns.count {
            return None;
        }
        Some(format!(
            "is a {rows} × {columns} table, but must be {} × {} ({} × {}); change the table or \
             those counts",
            self.rows.count, self.columns.count, self.rows.name, self.columns.name
        ))
    }
}

impl Parameter {
    /// The parameter without any labels, to see its form and its size.
    pub fn values(&self) -> &Self {
        match self {
            Self::Labelled(_, values) => values,
            plain => plain,
        }
    }

    /// Why the parameter does not fit `shape`, if it does not.
    pub fn misfit(&self, shape: Shape) -> Option<String> {
        match self {
            Self::List(list) => shape.list_misfit(list.len()),
            Self::Rows(table) => shape.table_misfit(table.len(), table[0].len()),
            Self::Labelled(_, values) => values.misfit(shape),
            Self::Drawn(_) | Self::Spread(_) => None,
        }
    }

    /// Fills a shape that the parameter fits.
    pub fn fill(&self, shape: Shape, stream: &mut Stream) -> Table {
        Table::from_fn(shape.rows.count, shape.columns.count, |row, column| {
            let index = if shape.list_runs_over_rows() {
                row
            } else {
                column
            };
            match self {
                Self::Drawn(distribution) => distribution.sample(stream),
                Self::Spread([first, last]) => {
                    let intervals = (shape.list_length() - 1).max(1);
                    first + (last - first) * index as f64 / intervals as f64
                }
                Self::List(list) => list[index % list.len()],
                Self::Rows(table) => table[row][column],
                Self::Labelled(..) => unreachable!("a parameter is arranged before it is drawn"),
            }
        })
    }
}

/// The kind of a parameter whose numbers lie in a range.
#[derive(Clone, Copy)]
pub(crate) struct Parameters(pub Number);

impl Parameters {
    fn read_file(self, file: &FileTable) -> Read<Parameter> {
        let Self(range) = self;
        for (row, values) in file.rows.iter().enumerate() {
            if let Some(column) = values.iter().position(|&value| !range.admits(value)) {
                let place = format!(
                    "row {}, column {} of the numbers in {}",
                    row + 1,
                    column + 1,
                    file.path
                );
                return Err(Problem::new(format!(
                    "expected {}, found {} at {place}",
                    range.name(),
                    values[column]
                )));
            }
        }
        let is_flat = file.rows.len() == 1 || file.rows[0].len() == 1;
        let parameter = if is_flat {
            Parameter::List(file.rows.concat())
        } else {
            Parameter::Rows(file.rows.clone())
        };
        Ok((
            parameter,
            json!({"file": file.path, "numbers": file.digest}),
        ))
    }

    /// Reads a list of numbers, or a list of rows. `items` are those of `node`.
    fn read_list(self, node: &Node, items: &[Node]) -> Read<Parameter> {
        let is_nested = items.first().is_some_and(|item| item.items().is_some());
        if !is_nested {
            let (list, resolved) = ListOf(self.0).read(node)?;
            return Ok((Parameter::List(list), resolved));
        }
        let (rows, resolved) = ListOf(ListOf(self.0)).read(node)?;
        let width = rows[0].len();
        if let Some(ragged) = rows.iter().position(|row| row.len() != width) {
            return Err(Problem::expected(
                format!("a row of {width}, like the first"),
                &items[ragged],
            ));
        }
        Ok((Parameter::Rows(rows), resolved))
    }

    fn read_spread(self, node: &Node) -> Read<Parameter> {
        // Nothing can be evenly spaced up to an infinite end.
        let range = if self.0 == Number::Bound {
            Number::Any
        } else {
            self.0
        };
        Keys::read(node, |keys| {
            Parameter::Spread(keys.required("spread", Pair(range), "The first and last value."))
        })
    }
}

impl Kind for Parameters {
    type Value = Parameter;

    fn read(&self, node: &Node) -> Read<Parameter> {
        match &node.value {
            Value::File(file) => self.read_file(file),
            Value::List(items) => self.read_list(node, items),
            _ if node.get("spread").is_some() => self.read_spread(node),
            _ if is_labelled(node) => {
                let ((labels, values), resolved) = Labelled(*self).read(node)?;
                Ok((Parameter::Labelled(labels, Box::new(values)), resolved))
            }
            _ => {
                let (distribution, resolved) = Distributions(self.0).read(node)?;
                Ok((Parameter::Drawn(distribution), resolved))
            }
        }
    }

    fn schema(&self) -> Json {
        let file_keys = json!({
            "file": {"type": "string"},
            "column": {"type": ["string", "number"]},
            "header": {"type": "boolean"},
            "comments": {"type": "boolean"},
            "decimal": {"enum": ["point", "comma"]},
            "sheet": {"type": "string"},
            "variable": {"type": "string"},
        });
        json!({"title": "parameter", "anyOf": [
            Distributions(self.0).schema(),
            {"type": "array", "items": {"anyOf": [self.0.schema(), ListOf(self.0).schema()]}},
            map_schema("spread", json!({"spread": Pair(self.0).schema()})),
            map_schema("file", file_keys),
            Labelled(*self).schema(),
        ]})
    }
}

fn map_schema(required: &str, properties: Json) -> Json {
    json!({
        "type": "object",
        "properties": properties,
        "required": [required],
        "additionalProperties": false,
    })
}
