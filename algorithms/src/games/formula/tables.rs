//! The key `tables`: constants with up to four indices.

use super::parameters::check_name;
use crate::GameKeys;
use crate::formula::symbols::{Array, Symbols};
use crate::games::keys::{BuildAdjacency, Drawn};
use crate::games::parameter::{Extent, Parameter, Parameters, Shape};
use crate::games::table::nested_json;
use crate::settings::labelled::{Labels, is_labelled};
use crate::settings::{Json, Kind, MapOf, Node, Number, Problem, Read, Value, json};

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
    /// One with labels, which must be put in the players' order.
    Labelled(Parameter),
}

impl Written {
    fn array(shape: Vec<usize>, values: Vec<f64>) -> Self {
        Self::Array(Array {
            shape,
            values: values.into(),
        })
    }

    /// A table that came from a file, or with labels.
    fn of(parameter: Parameter) -> Self {
        match parameter {
            Parameter::List(values) => Self::array(vec![values.len()], values),
            Parameter::Rows(rows) => Self::array(vec![rows.len(), rows[0].len()], rows.concat()),
            labelled => Self::Labelled(labelled),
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
        let values = rows.concat();
        let bytes: Vec<u8> = values
            .iter()
            .flat_map(|value| value.to_le_bytes())
            .collect();
        let resolved =
            json!({"network": network.to_json(), "numbers": blake3::hash(&bytes).to_hex()[..32]});
        if names.is_empty() {
            return Ok((Written::array(vec![self.players; 2], values), resolved));
        }
        let labels = Labels {
            rows: names.clone(),
            columns: names,
            ..Default::default()
        };
        Ok((
            Written::Labelled(Parameter::Labelled(labels, Box::new(Parameter::Rows(rows)))),
            resolved,
        ))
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
            return Ok((Written::of(parameter), resolved));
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

/// Adds the tables to `symbols`, and notes them for traces.
pub fn add(
    tables: Vec<(String, Written)>,
    keys: &mut GameKeys,
    symbols: &mut Symbols,
) -> Result<(), Problem> {
    let mut for_traces = Vec::new();
    for (name, written) in tables {
        check_name(KEY, &name, symbols.has(&name), keys)?;
        let array = match written {
            Written::Array(array) => array,
            Written::Labelled(parameter) => arranged(&name, &parameter, keys)?,
        };
        for_traces.push((name.clone(), Drawn::Array(array.clone())));
        symbols.tables.push((name, array));
    }
    if !for_traces.is_empty() {
        keys.drawn.push((KEY, Drawn::Named(for_traces)));
    }
    Ok(())
}

/// A side that is as long as there are players is taken to run over them, and is matched to their
/// nodes.
fn arranged(name: &str, parameter: &Parameter, keys: &mut GameKeys) -> Result<Array, Problem> {
    let players = keys.shape().rows;
    let extent = |count: usize| {
        if count == players.count {
            players
        } else {
            Extent::new(count, "entries")
        }
    };
    let lengths = match parameter.values() {
        Parameter::Rows(rows) => vec![rows.len(), rows[0].len()],
        Parameter::List(list) => vec![list.len()],
        _ => {
            return Err(keys.problem(
                KEY,
                format!("`{name}` has labels, so its `values` must be a list or a table"),
            ));
        }
    };
    let shape = Shape {
        rows: extent(lengths[0]),
        columns: lengths
            .get(1)
            .map_or(Extent::new(1, "value"), |&count| extent(count)),
    };
    let path = format!("{KEY}.{name}");
    let fitted = keys
        .fitted(&path, parameter, shape)
        .map_err(|misfit| keys.problem(KEY, format!("`{name}` {misfit}")))?;
    Ok(Array {
        shape: lengths,
        values: keys.draw(KEY, &path, &fitted, shape).values().into(),
    })
}
