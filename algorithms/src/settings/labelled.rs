//! Lists and tables whose rows have labels, as a pandas Series has.
//!
//! There are two ways to write one:
//!
//! ```yaml
//! {north: 10, south: 20}                        # each key must be a node of the network
//! {labels: [north, south], values: [10, 20]}    # the labels may be nodes, or something else
//! ```

use std::collections::{HashMap, HashSet};

use super::{Json, Keys, Kind, ListOf, Node, Problem, Raw, Read, Text, json, parse_number};
use crate::random::Distributions;

/// The labels of a list or a table. A side that has none has an empty list.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    /// Of a list's entries, or of a table's rows.
    pub rows: Vec<String>,
    /// Of a table's columns.
    pub columns: Vec<String>,
    /// Whether they were the keys of a map, and so must be nodes.
    pub are_nodes: bool,
}

/// The kind of a value of the kind `K` with labels.
pub struct Labelled<K>(pub K);

/// Whether `node` is written in one of the two ways.
pub fn is_labelled(node: &Node) -> bool {
    is_spelt_out(node) || is_map_of_nodes(node)
}

fn is_spelt_out(node: &Node) -> bool {
    let has_list = |key: &str| node.get(key).is_some_and(|list| list.items().is_some());
    node.get("values").is_some() && (has_list("labels") || has_list("column_labels"))
}

/// Whether `node` maps several names to numbers, and is no attempt at a distribution.
fn is_map_of_nodes(node: &Node) -> bool {
    let entries = node.entries().unwrap_or_default();
    let has_shape = entries
        .iter()
        .any(|entry| Distributions::is_shape(&entry.key));
    let has_inner_map = entries.iter().any(|entry| entry.node.entries().is_some());
    entries.len() > 1 && !has_shape && !has_inner_map
}

impl<K: Kind> Labelled<K> {
    fn read_map(&self, node: &Node) -> Read<(Labels, K::Value)> {
        let entries = node.entries().unwrap_or_default();
        let labels = Labels {
            rows: entries.iter().map(|entry| entry.key.to_string()).collect(),
            columns: Vec::new(),
            are_nodes: true,
        };
        let items = entries.iter().map(|entry| entry.node.clone()).collect();
        let (values, resolved) = self.0.read(&Node::list(items, &node.place))?;
        let resolved_items = resolved.as_array().into_iter().flatten().cloned();
        let resolved = labels.rows.iter().cloned().zip(resolved_items).collect();
        Ok(((labels, values), resolved))
    }

    fn read_spelt_out(&self, node: &Node) -> Read<(Labels, K::Value)> {
        let ((labels, written), mut resolved) = Keys::read(node, spelt_out_keys)?;
        let written = written.unwrap_or_default();
        let (values, resolved_values) = self
            .0
            .read(&written)
            .map_err(|problem| problem.under("values"))?;
        resolved["values"] = resolved_values;
        Ok(((labels, values), resolved))
    }
}

fn spelt_out_keys(keys: &mut Keys) -> (Labels, Option<Node>) {
    let rows = keys.optional("labels", ListOf(Text), "A label for each entry or row.");
    let columns = keys.optional("column_labels", ListOf(Text), "A label for each column.");
    let labels = Labels {
        rows: rows.unwrap_or_default(),
        columns: columns.unwrap_or_default(),
        are_nodes: false,
    };
    (
        labels,
        keys.optional("values", Raw(|| json!({})), "The list or the table."),
    )
}

impl<K: Kind> Kind for Labelled<K> {
    type Value = (Labels, K::Value);

    fn read(&self, node: &Node) -> Read<Self::Value> {
        if is_spelt_out(node) {
            self.read_spelt_out(node)
        } else if node.entries().is_some() {
            self.read_map(node)
        } else {
            Err(Problem::expected("a value for each node", node))
        }
    }

    fn schema(&self) -> Json {
        let labels = ListOf(Text).schema();
        let spelt_out = json!({
            "type": "object",
            "properties": {"labels": labels, "column_labels": labels, "values": {}},
            "required": ["values"],
            "additionalProperties": false,
        });
        let map_of_nodes = json!({
            "type": "object",
            "minProperties": 2,
            "additionalProperties": {"type": ["number", "string", "array"]},
        });
        json!({"title": "a value for each node", "anyOf": [spelt_out, map_of_nodes]})
    }
}

/// How labels relate to the players.
#[derive(Debug, PartialEq)]
pub enum Matching {
    /// For each player, the position of its label.
    ByLabel(Vec<usize>),
    /// The labels are not nodes, so the values go to the players in their order.
    InOrder,
}

/// One spelling for each label: a table may write the node 7 as `7.0`.
fn spelling(label: &str) -> String {
    match parse_number(label) {
        // A larger float may have lost digits.
        Some(number) if number.fract() == 0.0 && number.abs() < 1e15 && label.contains('.') => {
            (number as i64).to_string()
        }
        _ => label.into(),
    }
}

/// Whether all are whole numbers, as the nodes of a network without names are.
pub fn are_numbers(labels: &[String]) -> bool {
    labels
        .iter()
        .all(|label| spelling(label).parse::<i64>().is_ok())
}

/// Whether two lists have the same labels, but in another order.
pub fn is_reordered(a: &[String], b: &[String]) -> bool {
    a != b && a.len() == b.len() && HashSet::<&String>::from_iter(a) == HashSet::from_iter(b)
}

/// The first few of some labels, for a message.
pub fn first_few(labels: &[String]) -> String {
    const SHOWN: usize = 5;
    let rest = if labels.len() > SHOWN { ", …" } else { "" };
    format!("{}{rest}", labels[..labels.len().min(SHOWN)].join(", "))
}

/// Matches `labels` to the players.
///
/// `names` are the network's nodes. If that is empty, the network is generated, and its nodes are
/// the numbers below `players`. Labels that `are_nodes` must match.
pub fn match_to_players(
    labels: &[String],
    are_nodes: bool,
    names: &[String],
    players: usize,
) -> Result<Matching, String> {
    let is_generated = names.is_empty();
    let numbered: Vec<String>;
    let nodes = if is_generated {
        numbered = (0..players).map(|player| player.to_string()).collect();
        &numbered
    } else {
        names
    };
    let found = positions(labels, nodes);
    let labels_are_other_things = is_generated || share_nothing(labels, nodes);
    match found {
        Ok(positions) => Ok(Matching::ByLabel(positions)),
        Err(_) if !are_nodes && labels_are_other_things => Ok(Matching::InOrder),
        Err(why) => Err(why),
    }
}

/// Whether values that go to the players in the order of these `labels` would miss the node that they
/// name. `names` and `players` are as in [`match_to_players`].
#[doc(hidden)]
pub fn has_node_out_of_place(labels: &[String], names: &[String], players: usize) -> bool {
    // Numbers could stand for anything, so they count only if they are exactly the nodes.
    if are_numbers(labels) {
        if labels.len() != players {
            return false;
        }
        return match match_to_players(labels, true, names, players) {
            Ok(Matching::ByLabel(positions)) => !positions.is_sorted(),
            _ => false,
        };
    }
    let nodes: HashSet<&String> = names.iter().collect();
    let mut places = labels.iter().enumerate();
    places.any(|(place, label)| nodes.contains(label) && names.get(place) != Some(label))
}

/// Whether one list is numbers and the other is words, with no label in both.
fn share_nothing(labels: &[String], nodes: &[String]) -> bool {
    let known: HashSet<String> = nodes.iter().map(|node| spelling(node)).collect();
    are_numbers(labels) != are_numbers(nodes)
        && !labels.iter().any(|label| known.contains(&spelling(label)))
}

/// For each node, the position of its label. Labels of no node are passed over, as a network may
/// keep only its largest component.
fn positions(labels: &[String], nodes: &[String]) -> Result<Vec<usize>, String> {
    let mut position_of = HashMap::new();
    for (position, label) in labels.iter().enumerate() {
        if position_of.insert(spelling(label), position).is_some() {
            return Err(format!("has the label `{label}` twice; keep one"));
        }
    }
    let mut positions = Vec::new();
    let mut seen = HashSet::new();
    for node in nodes {
        let Some(&position) = position_of.get(&spelling(node)) else {
            return Err(format!(
                "has no value for the node `{node}`. Its labels are {}, and the network's nodes \
                 are {}; label it by those nodes, or give a plain list in their order",
                first_few(labels),
                first_few(nodes)
            ));
        };
        if !seen.insert(position) {
            return Err(format!(
                "is labelled, but two nodes have the name `{node}`; rename one"
            ));
        }
        positions.push(position);
    }
    Ok(positions)
}
