//! A network as a file lists it, whatever the format.

mod edge_table;
mod gml;
mod headings;
mod listing;
mod matrix;
mod node_link;
mod options;
mod xml;

pub use listing::{Edge, EdgeList};
pub use options::{Format, Options};

use super::container::Content;
use super::table::{self, Commas};
use super::{Cells, Fault};

/// Extensions and first words of formats that are not read.
const UNREAD: [(&str, &[&str], &[&str]); 6] = [
    ("METIS", &["metis", "graph"], &[]),
    ("Pajek", &["paj"], &["*vertices", "*network"]),
    (
        "Graphviz DOT",
        &["dot", "gv"],
        &["digraph ", "digraph{", "strict graph", "strict digraph"],
    ),
    ("DIMACS", &["dimacs", "col"], &["p edge ", "p sp "]),
    ("graph6", &["g6", "s6"], &[">>graph6", ">>sparse6"]),
    ("LEDA", &["leda"], &["leda.graph"]),
];

/// The format that a text's start or its file's name shows. None for a table, which may be edges or
/// a matrix.
fn recognise(text: &str, name: &str) -> Result<Option<Format>, Fault> {
    let name = name.to_lowercase();
    let extension = name
        .trim_end_matches(".gz")
        .rsplit_once('.')
        .map_or("", |(_, extension)| extension);
    let start: Vec<String> = text
        .lines()
        .take(20)
        .map(|line| {
            line.trim()
                .chars()
                .take(20)
                .collect::<String>()
                .to_lowercase()
        })
        .collect();
    let shows = |(_, extensions, words): &&(&str, &[&str], &[&str])| {
        extensions.contains(&extension)
            || start
                .iter()
                .any(|line| words.iter().any(|word| line.starts_with(word)))
    };
    Ok(match text.trim_start().chars().next() {
        Some('<') => Some(Format::Xml),
        Some('{') => Some(Format::NodeLink),
        _ if extension == "gml" || gml::is_gml(text) => Some(Format::Gml),
        _ if extension == "adjlist" => Some(Format::AdjacencyList),
        _ => match UNREAD.iter().find(shows) {
            None => None,
            Some((format, ..)) => {
                let remedy = "convert it, as with networkx.write_gml, or set `format: edges` if \
                              it is a plain list of edges";
                return Err((
                    0,
                    format!("this looks like the {format} format, which is not read; {remedy}"),
                ));
            }
        },
    })
}

pub(super) fn read(content: Content, name: &str, options: &Options) -> Result<EdgeList, Fault> {
    let text = match content {
        Content::Text(text) => text,
        Content::Table(table) => return from_table(&table, options),
        Content::Sparse(_)
            if options
                .format
                .is_some_and(|format| format != Format::Matrix)
                || options.columns.is_some() =>
        {
            return Err((
                0,
                "this is a sparse matrix; remove `format` and `columns`".into(),
            ));
        }
        Content::Sparse(sparse) => return matrix::Matrix::of_sparse(sparse)?.links(options),
    };
    let format = options
        .format
        .map_or_else(|| recognise(&text, name), |format| Ok(Some(format)))?;
    let parse = match format {
        Some(Format::Gml) => gml::parse,
        Some(Format::Xml) => xml::parse,
        Some(Format::NodeLink) => node_link::parse,
        _ => {
            let (text, attributed) = edge_table::without_attributes(text);
            let table = table::split(&text, Commas::Divide)?;
            drop(text);
            let mut list = from_table(
                &table,
                &Options {
                    format,
                    ..options.clone()
                },
            )?;
            list.weighted |= attributed;
            return Ok(list);
        }
    };
    options.refuse_table_keys()?;
    parse(&text)
}

const EITHER: &str = "this table is sound as a matrix, and as a list of edges; say which, with \
                      `format: matrix` or `format: edges`";

fn first_two_columns_are_sound(table: &Cells) -> bool {
    let options = Options {
        columns: Some(["1", "2"].map(String::from)),
        ..Options::default()
    };
    let is_sound = |list: EdgeList| {
        list.is_simple() && list.names.iter().all(|name| name.parse::<u64>().is_ok())
    };
    table.rows(0).all(|row| row.width == table.height())
        && edge_table::read(table, &options).is_ok_and(is_sound)
}

/// Tells a matrix from a list of edges. If a table is sound as both, and they differ, the user
/// must.
pub fn from_table(table: &Cells, options: &Options) -> Result<EdgeList, Fault> {
    let format = options
        .format
        .or(options.columns.as_ref().map(|_| Format::Edges))
        .or(options.rows.map(|_| Format::Matrix));
    let edges = || edge_table::read(table, options);
    match format {
        Some(Format::Matrix) if options.columns.is_none() => {
            return matrix::Matrix::of_table(table, options.header)?.links(options);
        }
        Some(Format::Edges) if options.rows.is_none() => return edges(),
        Some(Format::AdjacencyList) => {
            return options
                .refuse_table_keys()
                .and_then(|()| edge_table::read_adjacency(table));
        }
        Some(_) => {
            return Err((
                0,
                "`format`, `rows` and `columns` do not fit this table together: `rows` is for a \
                 matrix, and `columns` for edges"
                    .into(),
            ));
        }
        None if headings::names_edges(table) || !matrix::is_square(table) => return edges(),
        None => {}
    }
    match (matrix::Matrix::of_table(table, options.header), edges()) {
        (Err((line, as_matrix)), Err((other, as_edges))) => Err((
            line,
            format!("as a matrix, {as_matrix}. As a list of edges, on line {other}, {as_edges}"),
        )),
        (Err(_), Ok(edges)) if edges.is_simple() => Ok(edges),
        (Ok(matrix), Ok(edges)) if edges.is_simple() => {
            let same =
                |matrix: EdgeList| matrix.links(options.directed) == edges.links(options.directed);
            if !matrix.has_usual_diagonal || matrix.links(options).is_ok_and(same) {
                return Ok(edges);
            }
            Err((0, EITHER.into()))
        }
        // The list may have been refused only for a doubt about its columns.
        (Ok(matrix), Err(_)) if first_two_columns_are_sound(table) && matrix.has_usual_diagonal => {
            Err((0, EITHER.into()))
        }
        (matrix, _) => matrix?.links(options),
    }
}
