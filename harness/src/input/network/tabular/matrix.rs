//! Square matrices: adjacency, weights or a Laplacian. Entries off the diagonal that are not 0 are
//! links.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::Verdict;
use super::square::{Square, value};
use crate::input::container::Sparse;
use crate::input::layout::{Account, Layout};
use crate::input::network::Options;
use crate::input::network::listing::{EdgeList, Listing, canonical};
use crate::input::network::options::Rows;
use crate::input::table::{Kind, Marks, Origin, Row, counts};
use crate::input::{Fault, counted};
use crate::limits;

const WHICH_WAY: &str = "`rows: senders` if entry (i, j) means that i sends to j, as in networkx, \
                         or `rows: receivers` if it means that i hears j, as in most control papers";

pub struct Matrix {
    names: Vec<String>,
    /// The row and column of each link, ascending.
    links: Vec<[u32; 2]>,
    weighted: bool,
    has_diagonal: bool,
    /// Each entry that is not 0, the diagonal included. `None` unless weights are used.
    values: Option<BTreeMap<[u32; 2], f64>>,
    /// Matrix Market lists entries as an edge list does, from row to column.
    is_listed: bool,
    account: Account,
}

pub(super) fn verdict(square: &Square, options: &Options) -> Verdict {
    if !square.is_unmistakable()
        && !square.has_usual_diagonal()
        && square.starts_with_distinct_pairs()
    {
        return Verdict::No(Fault::of_file(
            "some of its diagonal is 0, and some is not; set `format: matrix` if it is one",
        ));
    }
    if let Err(doubt) = check_first_row(square, options) {
        return Verdict::Perhaps(doubt);
    }
    match Matrix::of_square(square, options) {
        Ok(_) if bad_entries(square) > 0 && !square.has_usual_diagonal() => {
            Verdict::Perhaps(Fault::of_file(
                "an entry on the diagonal has no value; fill it in, or set `format: matrix`",
            ))
        }
        Ok(matrix) => Verdict::Yes(matrix.into_list(options)),
        Err(fault) if bad_entries(square) == 1 && square.has_usual_diagonal() => {
            Verdict::Perhaps(fault)
        }
        Err(fault) => Verdict::No(fault),
    }
}

/// Reads a table that is said to be a matrix.
pub(super) fn read(layout: &Layout, options: &Options) -> Result<EdgeList, Fault> {
    let Some(square) = Square::find(layout, options).filter(|square| square.size > 0) else {
        return Err(Fault::of_file(format!(
            "a matrix must be square, apart from one row and one column of names, but this is \
             {} × {}; correct it",
            layout.height(),
            layout.widest()
        )));
    };
    check_first_row(&square, options)?;
    Matrix::of_square(&square, options)?.into_list(options)
}

/// A first row 0, 1, 2… may be the nodes' numbers, above rows that have theirs or are all 0 and 1.
fn check_first_row(square: &Square, options: &Options) -> Result<(), Fault> {
    let layout = &square.layout;
    let is_settled = options.lines.header.is_some()
        || layout.table.origin == Origin::Array
        || !layout.headings.is_empty();
    let Some(first) = layout
        .first_row()
        .filter(|_| !is_settled && !square.has_row_names && square.size > 2)
    else {
        return Ok(());
    };
    let rest_is_binary = first
        .below()
        .flat_map(Row::texts)
        .all(|text| matches!(text, "0" | "1"));
    if counts(first.texts()) && (counts(layout.column(0)) || rest_is_binary) {
        return Err(Fault::at(
            first.line,
            "the first row may be the nodes' numbers; say so with `header: true`, or `header: \
             false`",
        ));
    }
    Ok(())
}

fn bad_entries(square: &Square) -> usize {
    let columns = square.first_column()..square.first_column() + square.size;
    let cells = square
        .layout
        .rows()
        .flat_map(|row| columns.clone().map(move |column| row.cell(column)));
    cells.filter(|cell| !cell.is_value()).count()
}

fn numbered(size: usize, from: usize) -> Vec<String> {
    (from..from + size).map(|node| node.to_string()).collect()
}

/// The nodes' names, in the order of the rows, and the node that each column stands for.
struct Names {
    of_nodes: Vec<String>,
    node_of_column: Vec<u32>,
}

impl Names {
    fn in_order(of_nodes: Vec<String>) -> Self {
        Self {
            node_of_column: (0..of_nodes.len() as u32).collect(),
            of_nodes,
        }
    }

    fn of(square: &Square) -> Result<Self, Fault> {
        let Layout {
            headings,
            heading_line,
            ..
        } = &square.layout;
        let of_rows: Option<Vec<String>> = square.has_row_names.then(|| {
            square
                .layout
                .column(0)
                .map(|name| canonical(name).into())
                .collect()
        });
        if headings.is_empty() {
            return Ok(Self::in_order(
                of_rows.unwrap_or_else(|| numbered(square.size, 0)),
            ));
        }
        let Some(corner) = headings
            .len()
            .checked_sub(square.size)
            .filter(|&corner| corner <= square.first_column())
        else {
            let message = format!(
                "there are {} headings for {} columns; correct them",
                headings.len(),
                square.size
            );
            return Err(Fault::at(*heading_line, message));
        };
        let of_columns: Vec<String> = headings[corner..]
            .iter()
            .map(|name| canonical(name).into())
            .collect();
        let Some(of_rows) = of_rows else {
            return Ok(Self::in_order(of_columns));
        };

        let row_of: HashMap<&String, u32> = of_rows.iter().zip(0..).collect();
        let node_of_column: Vec<u32> = of_columns
            .iter()
            .filter_map(|name| row_of.get(name).copied())
            .collect();
        match node_of_column.iter().collect::<HashSet<_>>().len() {
            // Headings such as V1, V2… name no row.
            0 => Ok(Self::in_order(of_rows)),
            matched if matched == square.size => Ok(Self {
                of_nodes: of_rows,
                node_of_column,
            }),
            _ => Err(Fault::at(
                *heading_line,
                "the columns and the rows do not name the same nodes; correct the names",
            )),
        }
    }
}

fn entry(row: Row, column: usize, is_on_diagonal: bool) -> Result<f64, Fault> {
    let cell = row.cell(column);
    // In a row that is too short, any entry may be the missing one.
    if is_on_diagonal && column < row.written && matches!(cell.text, "" | "-" | "NaN" | "nan") {
        return Ok(0.0);
    }
    match value(cell) {
        None => Err(row.fault_in(column, &cell.is_no("a number"))),
        Some(value) if value.is_infinite() && !is_on_diagonal => Err(row.fault_in(
            column,
            "an infinite entry may or may not be a link; write 0 for none",
        )),
        Some(value) => Ok(value),
    }
}

impl Matrix {
    fn new(names: Vec<String>, options: &Options) -> Self {
        Self {
            names,
            links: Vec::new(),
            weighted: false,
            has_diagonal: false,
            values: options.uses_weights.then(BTreeMap::new),
            is_listed: false,
            account: Account::default(),
        }
    }

    fn add(&mut self, [row, column]: [u32; 2], value: f64) {
        if let Some(values) = self.values.as_mut().filter(|_| value != 0.0) {
            values.insert([row, column], value);
        }
        self.has_diagonal |= value != 0.0 && row == column;
        if value != 0.0 && row != column {
            self.links.push([row, column]);
            self.weighted |= value.abs() != 1.0;
        }
    }

    fn of_square(square: &Square, options: &Options) -> Result<Self, Fault> {
        let Names {
            of_nodes,
            node_of_column,
        } = Names::of(square)?;
        let mut matrix = Self::new(of_nodes, options);
        // Whether an entry is 0 does not depend on the decimal mark, but its value does.
        let layout = &square.layout;
        let mark = options
            .uses_weights
            .then(|| {
                Marks::of(layout.rows(), square.first_column()..usize::MAX)
                    .decide_without_key(layout.table)
            })
            .transpose()?;
        matrix.account = square.layout.account.clone();
        for (i, row) in (0..).zip(square.layout.rows()) {
            for (column, &j) in (square.first_column()..).zip(&node_of_column) {
                let value = entry(row, column, i == j)?;
                match mark.filter(|_| row.cell(column).kind == Kind::Number) {
                    Some(mark) => matrix.add([i, j], mark.read(row, column)?),
                    None => matrix.add([i, j], value),
                }
            }
        }
        matrix.links.sort_unstable();
        Ok(matrix)
    }

    pub fn of_sparse(sparse: Sparse, options: &Options) -> Result<Self, Fault> {
        let [rows, columns] = sparse.shape;
        if rows != columns || rows > limits::PLAYERS {
            return Err(Fault::of_file(format!(
                "a matrix must be square, with at most {} rows, but this is {rows} × \
                 {columns}; correct it",
                limits::PLAYERS
            )));
        }
        let mut matrix = Self::new(numbered(rows, 1), options);
        matrix.is_listed = sparse.is_listed;
        let mut repeated = 0;
        for ([i, j], value) in sparse.entries {
            let values = matrix.values.as_ref();
            if let Some(&other) = values.and_then(|values| values.get(&[i, j])) {
                if other != value {
                    return Err(Fault::of_file(format!(
                        "entry ({}, {}) has the weights {other} and {value}; keep one",
                        i + 1,
                        j + 1
                    )));
                }
                repeated += 1;
            }
            if i != j && !value.is_finite() {
                return Err(Fault::of_file(format!(
                    "entry ({}, {}) is {value}, which may or may not be a link; write 0 for none",
                    i + 1,
                    j + 1
                )));
            }
            matrix.add([i, j], value);
        }
        if repeated > 0 {
            let warning = format!("ignored {}", counted(repeated, "repeated edge"));
            matrix.account.warnings.push(warning);
        }
        matrix.links.sort_unstable();
        Ok(matrix)
    }

    /// A link whose mirror image is none.
    fn one_way_link(&self) -> Option<[u32; 2]> {
        self.links
            .iter()
            .copied()
            .find(|&[i, j]| self.links.binary_search(&[j, i]).is_err())
    }

    pub fn into_list(mut self, options: &Options) -> Result<EdgeList, Fault> {
        let one_way = self.one_way_link();
        if let Some(values) = self.values.as_ref().filter(|_| options.rows.is_none())
            && values
                .iter()
                .any(|(&[i, j], value)| values.get(&[j, i]) != Some(value))
        {
            return Err(Fault::of_file(format!(
                "the weights in this matrix are not symmetric. Set {WHICH_WAY}"
            )));
        }
        if let Some(link) = one_way
            && options.rows.is_none()
            && options.directed != Some(false)
        {
            let [i, j] = link.map(|node| &self.names[node as usize]);
            if !self.is_listed {
                return Err(Fault::of_file(format!(
                    "this matrix is not symmetric: entry ({i}, {j}) is a link, and ({j}, {i}) \
                     is not. Set {WHICH_WAY}. If it is a list of edges, set `format: edges`"
                )));
            }
            self.account.warnings.push(format!(
                "its entries are taken as edges from row to column. To be sure, set {WHICH_WAY}"
            ));
        }

        let mut listing = Listing::default();
        listing.weighted = self.weighted;
        for name in &self.names {
            listing.declare(name, None, 0)?;
        }
        let entries = match &self.values {
            Some(values) => values.keys().copied().collect(),
            None => std::mem::take(&mut self.links),
        };
        for [i, j] in entries {
            let ends = if options.rows == Some(Rows::Receivers) {
                [j, i]
            } else {
                [i, j]
            };
            listing.edge(ends.map(|node| &*self.names[node as usize]), true, 0)?;
            listing.weigh(self.values.as_ref().map(|values| values[&[i, j]]));
        }
        let understood = match options.rows {
            _ if one_way.is_none() => "from a symmetric matrix",
            _ if options.directed == Some(false) => "from a matrix, with every link both ways",
            Some(Rows::Receivers) => "from a matrix in which row i lists whom i hears",
            _ => "from a matrix in which row i lists whom i sends to",
        };
        Ok(EdgeList {
            account: self.account,
            once_each: true,
            has_dropped_diagonal: self.has_diagonal && self.values.is_none(),
            ..listing.finish(understood, false)?
        })
    }
}
