//! The key `tables`: constants with up to four indices.
//!
//! A file does not say whether its one column is a list, and labels do not say what they stand for.
//! So `uses` looks at the indices that the formulas give a table, and `arrange` goes by those.

mod arrange;
mod uses;

use std::sync::Arc;

use super::parameters::check_name;
use crate::GameKeys;
use crate::formula::symbols::{Array, Symbols};
use crate::games::reading::keys::{BuildAdjacency, Drawn};
use crate::games::reading::parameter::{Parameter, Parameters};
use crate::numeric::table::nested_json;
use crate::settings::labelled::{Labels, is_labelled};
use crate::settings::{FileTable, Json, Kind, MapOf, Node, Number, Problem, Read, Value, json};
use uses::Formulas;

const KEY: &str = "tables";
const MOST_DIMENSIONS: usize = 4;
/// An adjacency matrix is kept in full.
const MOST_NODES: usize = 4000;

/// A network as a table: entry (i, j) is not 0 if node i sends to node j.
pub struct Adjacency {
    /// A row for each node.
    pub rows: Vec<Vec<f64>>,
    /// The nodes' names, if the network lists them.
    pub names: Vec<String>,
}

/// A table as it was read.
pub enum Written {
    Array(Array),
    /// A file of one row or one column, which may be meant as a list.
    Flat(Labels, Arc<FileTable>),
    /// One with labels, which may stand for the players.
    Labelled(Labels, Parameter),
    /// A network whose nodes have names.
    Network(Labels, Parameter),
}

impl Written {
    fn array(shape: Vec<usize>, values: Vec<f64>) -> Self {
        Self::Array(Array {
            shape,
            values: values.into(),
        })
    }

    /// A table that came from a file, or with labels. `node` is where it was written.
    fn of(parameter: Parameter, node: &Node) -> Self {
        let (labels, values) = match parameter {
            Parameter::Labelled(labels, values) => (Some(labels), *values),
            plain => (None, plain),
        };
        let source = &node.get("values").unwrap_or(node).value;
        match (labels, values, source) {
            (labels, Parameter::List(_), Value::File(file)) => {
                Self::Flat(labels.unwrap_or_default(), file.clone())
            }
            (None, Parameter::Rows(rows), _) => {
                Self::array(vec![rows.len(), rows[0].len()], rows.concat())
            }
            (labels, values, _) => Self::Labelled(labels.unwrap_or_default(), values),
        }
    }
}

/// The kind of one table.
struct Tables<'a> {
    players: usize,
    adjacency: Option<&'a BuildAdjacency<'a>>,
}

impl Tables<'_> {
    fn read_network(&self, node: &Node, network: &Node) -> Read<Written> {
        let (Some(adjacency), Some([_])) = (self.adjacency, node.entries()) else {
            return Err(Problem::expected(
                "only the key `network` here, as in {network: {kind: cycle, directed: false}}",
                node,
            ));
        };
        if self.players > MOST_NODES {
            return Err(Problem::at(
                &node.place,
                format!(
                    "is over the limit of {MOST_NODES} players for a network's table; use fewer"
                ),
            ));
        }
        let Adjacency { rows, names } =
            adjacency(network, self.players).map_err(|problem| problem.under("network"))?;
        let resolved = json!({"network": network.to_json(), "numbers": digest_of(&rows)});
        if names.is_empty() {
            let values = rows.into_iter().flatten().collect();
            return Ok((Written::array(vec![self.players; 2], values), resolved));
        }
        let labels = Labels {
            rows: names.clone(),
            columns: names,
            ..Default::default()
        };
        Ok((Written::Network(labels, Parameter::Rows(rows)), resolved))
    }
}

impl Kind for Tables<'_> {
    type Value = Written;

    fn read(&self, node: &Node) -> Read<Written> {
        if let Some(network) = node.get("network") {
            return self.read_network(node, network);
        }
        if matches!(node.value, Value::File(_)) || is_labelled(node) {
            let (parameter, resolved) = Parameters(Number::Any).read(node)?;
            return Ok((Written::of(parameter, node), resolved));
        }
        if node.entries().is_some() {
            return Err(Problem::expected(
                "a number, nested lists of numbers, {file: …} or {network: …}",
                node,
            ));
        }
        let shape = shape_of(node)?;
        let mut values = Vec::new();
        collect(node, &shape, &mut values)?;
        let resolved = nested_json(&shape, &values);
        Ok((Written::array(shape, values), resolved))
    }

    fn schema(&self) -> Json {
        json!({"title": "nested lists, {file: …} or {network: …}", "type": ["array", "object", "number"]})
    }
}

fn digest_of(rows: &[Vec<f64>]) -> String {
    let mut digest = blake3::Hasher::new();
    for row in rows {
        let bytes: Vec<u8> = row.iter().flat_map(|value| value.to_le_bytes()).collect();
        digest.update(&bytes);
    }
    digest.finalize().to_hex()[..32].into()
}

/// The length of the list, of its first item, and so on.
fn shape_of(mut node: &Node) -> Result<Vec<usize>, Problem> {
    let mut shape = Vec::new();
    while let Some(items) = node.items() {
        if items.is_empty() || shape.len() == MOST_DIMENSIONS {
            return Err(Problem::expected(
                format!("lists that are not empty, nested at most {MOST_DIMENSIONS} deep"),
                node,
            ));
        }
        shape.push(items.len());
        node = &items[0];
    }
    Ok(shape)
}

fn collect(node: &Node, shape: &[usize], values: &mut Vec<f64>) -> Result<(), Problem> {
    let Some((&length, inner)) = shape.split_first() else {
        values.push(Number::Any.read(node)?.0);
        return Ok(());
    };
    match node.items() {
        Some(items) if items.len() == length => items
            .iter()
            .try_for_each(|item| collect(item, inner, values)),
        _ => Err(Problem::expected(
            format!("a list of {length}, like the first"),
            node,
        )),
    }
}

pub fn ask(keys: &mut GameKeys) -> Vec<(String, Written)> {
    let kind = Tables {
        players: keys.shape().rows.count,
        adjacency: keys.around.adjacency,
    };
    let doc = "Named constants with up to four indices: nested lists, a file, or a network's \
         adjacency matrix.";
    keys.keys
        .optional(KEY, MapOf(kind), doc)
        .unwrap_or_default()
}

/// Adds the tables to `symbols`, and notes them for traces. `texts` are all the user's formulas.
pub fn add(
    tables: Vec<(String, Written)>,
    texts: &[String],
    keys: &mut GameKeys,
    symbols: &mut Symbols,
) -> Result<(), Problem> {
    if tables.is_empty() {
        return Ok(());
    }
    let names = symbols
        .names()
        .chain(tables.iter().map(|(name, _)| &**name));
    let formulas = Formulas::parse(texts, names);
    let mut for_traces = Vec::new();
    for (name, written) in tables {
        check_name(KEY, &name, symbols.has(&name), keys)?;
        let array = arrange::array_of(&name, written, &formulas.uses_of(&name), keys)?;
        for_traces.push((name.clone(), Drawn::Array(array.clone())));
        symbols.tables.push((name, array));
    }
    keys.drawn.push((KEY, Drawn::Named(for_traces)));
    Ok(())
}
