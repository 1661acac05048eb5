//! Square matrices: adjacency, weights or a Laplacian. Entries off the diagonal that are not 0 are
//! links.

use std::collections::HashMap;

use super::Options;
use super::listing::{EdgeList, Listing, canonical};
use super::options::Rows;
use crate::input::container::Sparse;
use crate::input::table::{NumberFormat, Row, counts, looks_numeric};
use crate::input::{Cells, Fault};
use crate::limits;

pub struct Matrix {
    names: Vec<String>,
    /// The row and column of each link, ascending.
    entries: Vec<[u32; 2]>,
    weighted: bool,
    is_listed: bool,
    /// Whether the diagonal is as in an adjacency matrix, all 0, or as in a larger matrix of
    /// weights, nowhere 0.
    pub has_usual_diagonal: bool,
}

fn truth(cell: &str) -> Option<f64> {
    ["false", "true"]
        .iter()
        .position(|word| cell.eq_ignore_ascii_case(word))
        .map(|value| value as f64)
}

fn is_entry(cell: &str) -> bool {
    looks_numeric(cell) || truth(cell).is_some()
}

/// Where a matrix lies in a table.
struct Frame<'a> {
    heading_row: Option<Row<'a>>,
    first_row: usize,
    /// 1 if the first column names the rows, else 0.
    labelled: usize,
    size: usize,
}

fn frame(table: &Cells, header: Option<bool>) -> Option<Frame<'_>> {
    let last = table.rows(0).next_back()?;
    let is_title = |row: &Row| {
        last.width > 1
            && (row.width == 1 && !is_entry(row.cell(0)) || row.cells().last() == Some("="))
    };
    let top = table
        .rows(0)
        .take_while(is_title)
        .count()
        .min(table.height() - 1);
    let (first, height) = (table.row(top), table.height() - top);
    let width = table
        .rows(top + 1)
        .map(|row| row.width)
        .max()
        .unwrap_or(first.width);
    let has_words = |row: Row| {
        row.cells().all(|cell| !is_entry(cell))
            || (!is_entry(row.cell(0)) && is_entry(last.cell(0)))
    };
    let labels = |from: usize| table.rows(from).map(|row| row.cell(0));
    let names_rows = |from: usize| {
        labels(from).all(|cell| !is_entry(cell)) || (height - from > 2 && counts(labels(from)))
    };
    let same_ids = || {
        height > 1
            && (labels(top + 1).eq(first.cells().skip(1)) && !is_entry(first.cell(0))
                || (labels(top + 1).eq(first.cells()) && (width > 2 || has_words(first))))
    };
    let headed = header.unwrap_or_else(|| {
        has_words(first)
            || first.cell(0).is_empty()
            || same_ids()
            || (height == width + 1 && width > 2 && counts(first.cells()))
    });
    let size = height - usize::from(headed);
    let width = if headed {
        width
    } else {
        width.max(first.width)
    };
    let labelled = width
        .checked_sub(size)
        .filter(|&extra| size > 0 && extra <= 1)?;
    let corner_only = headed && (first.cell(0).is_empty() || same_ids() || header.is_some());
    if labelled == 0 {
        !(headed && first.cell(0).is_empty())
    } else {
        corner_only || names_rows(top + usize::from(headed))
    }
    .then(|| Frame {
        heading_row: headed.then_some(first),
        first_row: top + usize::from(headed),
        labelled,
        size,
    })
}

/// Whether the table has the shape of a matrix, with or without headings, and mostly numbers in it.
pub fn is_square(table: &Cells) -> bool {
    frame(table, None).is_some_and(
        |Frame {
             first_row,
             labelled,
             size,
             ..
         }| {
            let entries = table
                .rows(first_row)
                .take(100)
                .flat_map(|row| row.cells().skip(labelled).take(100));
            size > 1 && 2 * entries.filter(|cell| is_entry(cell)).count() > size.min(100).pow(2)
        },
    )
}

impl Frame<'_> {
    /// The nodes' names, and the node of each column.
    fn names(&self, table: &Cells) -> Result<(Vec<String>, Vec<u32>), Fault> {
        let in_order = (0..self.size as u32).collect();
        let of_rows: Option<Vec<String>> = (self.labelled == 1).then(|| {
            table
                .rows(self.first_row)
                .map(|row| canonical(row.cell(0)).into())
                .collect()
        });
        let Some(heading_row) = self.heading_row else {
            return Ok((of_rows.unwrap_or_else(|| numbered(self.size, 0)), in_order));
        };
        let Some(corner) = heading_row
            .width
            .checked_sub(self.size)
            .filter(|&corner| corner <= self.labelled)
        else {
            return Err((
                heading_row.line,
                format!(
                    "there are {} headings for {} columns; correct them",
                    heading_row.width, self.size
                ),
            ));
        };
        let of_columns: Vec<String> = heading_row
            .cells()
            .skip(corner)
            .map(|cell| canonical(cell).into())
            .collect();
        let Some(of_rows) = of_rows else {
            return Ok((of_columns, in_order));
        };
        let position: HashMap<&String, u32> = of_rows.iter().zip(0..).collect();
        let found: Vec<u32> = of_columns
            .iter()
            .filter_map(|name| position.get(name).copied())
            .collect();
        match found.len() {
            0 => Ok((of_rows, in_order)),
            count
                if count == self.size
                    && found.iter().collect::<std::collections::HashSet<_>>().len() == count =>
            {
                Ok((of_rows, found))
            }
            _ => Err((
                heading_row.line,
                "the columns and the rows do not name the same nodes; correct the names".into(),
            )),
        }
    }
}

fn numbered(size: usize, from: usize) -> Vec<String> {
    (from..from + size).map(|node| node.to_string()).collect()
}

impl Matrix {
    pub fn of_table(table: &Cells, header: Option<bool>) -> Result<Self, Fault> {
        let not_square = || {
            let (height, width) = (
                table.height(),
                table.rows(0).map(|row| row.width).max().unwrap_or(0),
            );
            (
                0,
                format!(
                    "a matrix must be square, apart from one row and one column of names, but \
                     this is {height} × {width}; correct it"
                ),
            )
        };
        let frame = frame(table, header).ok_or_else(not_square)?;
        let (rows, columns) = (
            table.rows(frame.first_row),
            frame.labelled..frame.labelled + frame.size,
        );
        let top = table.row(frame.first_row);
        let ids_in_margin = frame.heading_row.is_none()
            && frame.labelled == 0
            && frame.size > 2
            && counts(top.cells())
            && (counts(rows.clone().map(|row| row.cell(0)))
                || rows
                    .clone()
                    .skip(1)
                    .all(|row| row.cells().all(|cell| matches!(cell, "0" | "1"))));
        if ids_in_margin && header.is_none() {
            return Err((
                top.line,
                "the first row may be the nodes' numbers; say so with `header: true`, or `header: \
                 false`"
                    .into(),
            ));
        }
        // Only whether an entry is 0 matters, which no decimal mark changes.
        let cells = rows
            .clone()
            .flat_map(|row| columns.clone().map(move |k| (row.line, row.cell(k))));
        let format = NumberFormat::of(cells, table.delimiter)
            .or_else(|_| NumberFormat::of([(0, "0.5")].into_iter(), None))?;
        let ((names, nodes), mut entries, mut weighted) = (frame.names(table)?, Vec::new(), false);
        let mut loops = 0;
        for (i, row) in (0..).zip(rows) {
            for (k, &j) in columns.clone().zip(&nodes) {
                // In a row that is too short, any entry may be the missing one.
                let on_diagonal =
                    i == j && k < row.written && matches!(row.cell(k), "" | "-" | "NaN" | "nan");
                let value = if on_diagonal {
                    0.0
                } else {
                    truth(row.cell(k)).map_or_else(|| format.read(row, k), Ok)?
                };
                if value.is_infinite() && i != j {
                    return Err((
                        row.line,
                        format!(
                            "column {}: an infinite entry may or may not be a link; write 0 for \
                             none",
                            k + 1
                        ),
                    ));
                }
                loops += usize::from(value != 0.0 && i == j);
                if value != 0.0 && i != j {
                    entries.push([i, j]);
                    weighted |= value.abs() != 1.0;
                }
            }
        }
        entries.sort_unstable();
        Ok(Self {
            names,
            entries,
            weighted,
            is_listed: false,
            has_usual_diagonal: loops == 0 || (loops == frame.size && loops > 2),
        })
    }

    pub fn of_sparse(
        Sparse {
            shape: [rows, columns],
            entries,
            is_listed,
        }: Sparse,
    ) -> Result<Self, Fault> {
        if rows != columns || rows > limits::PLAYERS {
            return Err((
                0,
                format!(
                    "a matrix must be square, with at most {} rows, but this is {rows} × \
                     {columns}; correct it",
                    limits::PLAYERS
                ),
            ));
        }
        if let Some(([i, j], value)) = entries
            .iter()
            .find(|([i, j], value)| i != j && !value.is_finite())
        {
            return Err((
                0,
                format!(
                    "entry ({}, {}) is {value}, which may or may not be a link; write 0 for none",
                    i + 1,
                    j + 1
                ),
            ));
        }
        let links = entries
            .iter()
            .filter(|([i, j], value)| i != j && *value != 0.0);
        let (weighted, mut entries) = (
            links.clone().any(|(_, value)| value.abs() != 1.0),
            links.map(|entry| entry.0).collect::<Vec<_>>(),
        );
        entries.sort_unstable();
        Ok(Self {
            names: numbered(rows, 1),
            entries,
            weighted,
            is_listed,
            has_usual_diagonal: true,
        })
    }

    pub fn links(self, options: &Options) -> Result<EdgeList, Fault> {
        const CHOICE: &str = "`rows: senders` if entry (i, j) means that i sends to j, as in \
                              networkx, or `rows: receivers` if it means that i hears j, as in \
                              most control papers";
        let one_way = self
            .entries
            .iter()
            .find(|&&[i, j]| self.entries.binary_search(&[j, i]).is_err());
        let undecided =
            one_way.filter(|_| options.rows.is_none() && options.directed != Some(false));
        if let (Some([i, j]), false) = (undecided, self.is_listed) {
            let [i, j] = [i, j].map(|&node| &self.names[node as usize]);
            return Err((
                0,
                format!(
                    "this matrix is not symmetric: entry ({i}, {j}) is a link, and ({j}, {i}) is \
                     not. Set {CHOICE}. If it is a list of edges, set `format: edges`"
                ),
            ));
        }
        let mut listing = Listing::default();
        listing.weighted = self.weighted;
        self.names
            .iter()
            .try_for_each(|name| listing.declare(name, None, 0))?;
        for &[i, j] in &self.entries {
            let ends = if options.rows == Some(Rows::Receivers) {
                [j, i]
            } else {
                [i, j]
            };
            listing.edge(ends.map(|node| &*self.names[node as usize]), true, 0)?;
        }
        let understood = match options.rows {
            _ if one_way.is_none() => "from a symmetric matrix",
            _ if options.directed == Some(false) => "from a matrix, with every link both ways",
            Some(Rows::Receivers) => "from a matrix in which row i lists whom i hears",
            _ => "from a matrix in which row i lists whom i sends to",
        };
        let warnings = undecided
            .iter()
            .map(|_| {
                format!(
                    "its entries are taken as edges from row to column. To be sure, set {CHOICE}"
                )
            })
            .collect();
        Ok(EdgeList {
            warnings,
            once_each: true,
            ..listing.finish(understood, false)?
        })
    }
}
