//! Collects the nodes and edges that a parser finds, and puts the nodes in order.

use std::collections::{HashMap, HashSet};

use crate::input::Fault;
use crate::limits;

#[derive(Debug, Default)]
pub struct EdgeList {
    /// The nodes' names: ascending if all are whole numbers, else in order of appearance.
    pub names: Vec<String>,
    pub edges: Vec<Edge>,
    /// Whether edges carried weights or other columns.
    pub weighted: bool,
    /// How the file was read, as in `from columns u and v`.
    pub understood: String,
    pub warnings: Vec<String>,
    /// Whether the format lists a link that goes both ways twice by nature, as a matrix does.
    pub once_each: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub from: u32,
    pub to: u32,
    pub directed: bool,
}

impl EdgeList {
    /// Whether no edge is a self loop or comes twice, and no node looks like an entry of a matrix.
    pub fn is_simple(&self) -> bool {
        let mut seen = HashSet::new();
        let is_entry = |name: &String| {
            name.starts_with('-') || ["true", "false"].contains(&&*name.to_lowercase())
        };
        !self.names.iter().any(is_entry)
            && self
                .edges
                .iter()
                .all(|edge| edge.from != edge.to && seen.insert((edge.from, edge.to)))
    }

    /// Each sender and receiver once, ascending. `directed` overrides what the edges say.
    pub fn links(&self, directed: Option<bool>) -> Vec<(u32, u32)> {
        let both_ways = self
            .edges
            .iter()
            .filter(|edge| !directed.unwrap_or(edge.directed))
            .map(|edge| (edge.to, edge.from));
        let all = self
            .edges
            .iter()
            .map(|edge| (edge.from, edge.to))
            .chain(both_ways);
        let mut links: Vec<(u32, u32)> = all.filter(|(from, to)| from != to).collect();
        links.sort_unstable();
        links.dedup();
        links
    }
}

struct Node {
    id: String,
    label: Option<String>,
    /// Where it was first met.
    line: usize,
}

#[derive(Default)]
pub struct Listing {
    index: HashMap<String, u32>,
    nodes: Vec<Node>,
    declared: Vec<u32>,
    edges: Vec<Edge>,
    pub weighted: bool,
}

impl Listing {
    pub fn node(&mut self, id: &str, line: usize) -> Result<u32, Fault> {
        if let Some(&known) = self.index.get(id) {
            return Ok(known);
        }
        if self.nodes.len() == limits::PLAYERS {
            return Err((
                line,
                format!(
                    "the nodes are over the limit of {}; use a smaller network",
                    limits::PLAYERS
                ),
            ));
        }
        self.index.insert(id.into(), self.nodes.len() as u32);
        self.nodes.push(Node {
            id: id.into(),
            label: None,
            line,
        });
        Ok(self.nodes.len() as u32 - 1)
    }

    /// Once any node is declared, all must be. The label is its name for people.
    pub fn declare(&mut self, id: &str, label: Option<&str>, line: usize) -> Result<(), Fault> {
        let node = self.node(id, line)?;
        if self.nodes[node as usize]
            .label
            .replace(label.unwrap_or(id).into())
            .is_some()
        {
            return Err((
                line,
                format!("the node id `{id}` is used twice; give each node its own"),
            ));
        }
        self.declared.push(node);
        Ok(())
    }

    pub fn edge(
        &mut self,
        [from, to]: [&str; 2],
        directed: bool,
        line: usize,
    ) -> Result<(), Fault> {
        let edge = Edge {
            from: self.node(from, line)?,
            to: self.node(to, line)?,
            directed,
        };
        self.edges.push(edge);
        Ok(())
    }

    /// With `by_label`, labels that are distinct whole numbers give the order.
    pub fn finish(
        mut self,
        understood: impl Into<String>,
        by_label: bool,
    ) -> Result<EdgeList, Fault> {
        if let Some(Node { id, line, .. }) = self
            .nodes
            .iter()
            .find(|node| node.label.is_none() && !self.declared.is_empty())
        {
            return Err((
                *line,
                format!("an edge names the node `{id}`, which is not declared; declare it"),
            ));
        }
        if self.nodes.is_empty() {
            return Err((
                0,
                "there are no nodes in this file; list one edge on each line, or give a matrix"
                    .into(),
            ));
        }
        let mut order = if self.declared.is_empty() {
            (0..self.nodes.len() as u32).collect()
        } else {
            self.declared
        };
        let numbers = |name: fn(&Node) -> Option<&String>| -> Option<Vec<i64>> {
            self.nodes
                .iter()
                .map(|node| name(node)?.parse().ok())
                .collect()
        };
        let distinct = |numbers: &Vec<i64>| {
            by_label && numbers.iter().collect::<HashSet<_>>().len() == numbers.len()
        };
        if let Some(numbers) = numbers(|node| node.label.as_ref())
            .filter(distinct)
            .or_else(|| numbers(|node| Some(&node.id)))
        {
            order.sort_by_key(|&node| numbers[node as usize]);
        }
        let mut player = vec![0; order.len()];
        (0..)
            .zip(&order)
            .for_each(|(position, &node)| player[node as usize] = position);
        self.edges.iter_mut().for_each(|edge| {
            (edge.from, edge.to) = (player[edge.from as usize], player[edge.to as usize])
        });
        let name = |&node: &u32| {
            self.nodes[node as usize]
                .label
                .as_ref()
                .unwrap_or(&self.nodes[node as usize].id)
                .clone()
        };
        let (names, understood) = (order.iter().map(name).collect(), understood.into());
        Ok(EdgeList {
            names,
            edges: self.edges,
            weighted: self.weighted,
            understood,
            ..EdgeList::default()
        })
    }
}

/// A spreadsheet or numpy may write the id 7 as `07`, `7.0`, `7,0` or `7.000e+00`.
pub fn whole(id: &str) -> Option<i64> {
    id.parse().ok().or_else(|| {
        // In `7,000` the comma may group thousands, and `1e3` may be a name.
        let doubtful = id
            .split_once(',')
            .is_some_and(|(_, zeros)| zeros.len() == 3)
            || !id.contains(['.', ',', '+']);
        let value: f64 = id.replace(',', ".").parse().ok().filter(|_| !doubtful)?;
        (value.fract() == 0.0 && value.abs() < 1e15).then_some(value as i64)
    })
}

/// One spelling for each id.
pub fn canonical(id: &str) -> std::borrow::Cow<'_, str> {
    let plain = !id.starts_with('0') && id.bytes().all(|byte| byte.is_ascii_digit());
    (!plain)
        .then(|| whole(id))
        .flatten()
        .map_or(id.into(), |number| number.to_string().into())
}
