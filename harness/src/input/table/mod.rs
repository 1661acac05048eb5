//! One form for every table, whether it came from text, a sheet or an array.

mod decimal;
mod delimited;
mod headings;
pub mod numbers;

pub use decimal::{NumberFormat, is_missing, is_placeholder, looks_numeric, resembles_number};
pub use delimited::{Commas, csv_fields, split};

/// Rows of text cells, less blank rows. They share one buffer, as a file may have millions.
#[derive(Clone, Debug, Default)]
pub struct Cells {
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<u32>,
    /// Each row's line, and its first cell.
    rows: Vec<(u32, u32)>,
    /// The empty columns that a spreadsheet leaves at the left.
    margin: usize,
    /// None unless the cells came from text. A space stands for any run of them.
    pub delimiter: Option<u8>,
    /// The words of the last comment above the rows, where numpy writes its header.
    pub comment: Vec<String>,
    /// Whether it is an array of numbers, which has no headings.
    pub is_array: bool,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    table: &'a Cells,
    first: usize,
    pub line: usize,
    /// The number of cells up to the last that is not empty.
    pub width: usize,
    /// The number of cells, empty ones at the end included.
    pub written: usize,
}

impl Cells {
    /// Adds a row, unless it is blank.
    pub fn push<S: AsRef<str>>(&mut self, line: usize, cells: impl IntoIterator<Item = S>) {
        let (first, start) = (self.ends.len(), self.text.len());
        for cell in cells {
            self.text.push_str(cell.as_ref());
            self.ends.push(self.text.len() as u32);
        }
        match self.ends[first..]
            .iter()
            .position(|&end| end as usize > start)
        {
            None => self.ends.truncate(first),
            Some(empty) => {
                self.margin = if self.rows.is_empty() {
                    empty
                } else {
                    self.margin.min(empty)
                };
                self.rows.push((line as u32, first as u32));
            }
        }
    }

    /// Text that reads back as exactly this number. One that is not whole has an exponent, so is in
    /// no doubt.
    pub fn spell(value: f64) -> String {
        if value.fract() == 0.0 && value.abs() < 1e15 {
            (value as i64).to_string()
        } else {
            format!("{value:e}")
        }
    }

    pub fn of_numbers([rows, columns]: [usize; 2], value: impl Fn(usize, usize) -> f64) -> Self {
        let mut table = Self {
            is_array: true,
            ..Self::default()
        };
        (0..rows).for_each(|row| {
            table.push(
                row + 1,
                (0..columns).map(|column| Self::spell(value(row, column))),
            )
        });
        table
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        let (line, first) = self.rows[index];
        let end = self
            .rows
            .get(index + 1)
            .map_or(self.ends.len(), |next| next.1 as usize);
        let first = first as usize + self.margin;
        let row = Row {
            table: self,
            first,
            line: line as usize,
            width: end - first,
            written: end - first,
        };
        Row {
            width: (0..row.width)
                .rposition(|k| !row.cell(k).is_empty())
                .map_or(0, |last| last + 1),
            ..row
        }
    }

    /// The rows from `first` on.
    pub fn rows(
        &self,
        first: usize,
    ) -> impl DoubleEndedIterator<Item = Row<'_>> + ExactSizeIterator + Clone {
        (first.min(self.height())..self.height()).map(|index| self.row(index))
    }
}

impl<'a> Row<'a> {
    /// Empty beyond the row's end.
    pub fn cell(self, column: usize) -> &'a str {
        if column >= self.width {
            return "";
        }
        let (index, ends) = (self.first + column, &self.table.ends);
        &self.table.text[index
            .checked_sub(1)
            .map_or(0, |before| ends[before] as usize)
            ..ends[index] as usize]
    }

    pub fn cells(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.width).map(move |column| self.cell(column))
    }

    /// The start of the row, for a message.
    pub fn quoted(self) -> String {
        format!(
            "`{}`",
            self.cells()
                .take(30)
                .collect::<Vec<_>>()
                .join(" ")
                .chars()
                .take(60)
                .collect::<String>()
        )
    }
}

/// Whether the cells are 0, 1, 2… or 1, 2, 3…
pub fn counts<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    [0, 1].into_iter().any(|start: u64| {
        cells
            .clone()
            .zip(start..)
            .all(|(cell, k)| cell.parse() == Ok(k))
    })
}
