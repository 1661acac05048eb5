//! Collects the nodes and edges that a parser finds, and puts the nodes in order.

use std::collections::{HashMap, HashSet};

use asynag_algorithms::settings::labelled::first_few;

use crate::input::Fault;
use crate::input::layout::Account;
use crate::limits;

/// A network as a file gives it. An edge's ends are positions in `names`.
#[derive(Debug, Default)]
pub struct EdgeList {
    /// The nodes' names: ascending if all are whole numbers, else in order of appearance.
    pub names: Vec<String>,
    /// The first few nodes as the file declares them, if `names` has another order.
    pub listed_order: Option<String>,
    pub edges: Vec<Edge>,
    /// Whether edges carried weights or other columns.
    pub weighted: bool,
    /// Whether the weights are used, so that they and self loops are not ignored.
    pub uses_weights: bool,
    /// How the file was read, as in `from columns u and v`.
    pub understood: String,
    /// What was skipped, and warnings.
    pub account: Account,
    /// Whether the format lists a link that goes both ways twice by nature, as a matrix does.
    pub once_each: bool,
    /// Whether it was a matrix with something on its diagonal, which is not among the edges.
    pub has_dropped_diagonal: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: u32,
    pub to: u32,
    pub directed: bool,
    pub weight: Option<f64>,
}

impl EdgeList {
    /// Gives the nodes other names, in their order.
    pub fn rename(&mut self, names: &[String]) -> Result<(), String> {
        if names.len() != self.names.len() {
            return Err(format!(
                "has {} names, but there are {} nodes; give one for each",
                names.len(),
                self.names.len()
            ));
        }
        let mut seen = HashSet::new();
        if let Some(twice) = names.iter().find(|name| !seen.insert(*name)) {
            return Err(format!("has `{twice}` twice; give each node its own name"));
        }
        self.names = names.to_vec();
        self.listed_order = None;
        Ok(())
    }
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

impl Node {
    fn name(&self) -> String {
        self.label.as_ref().unwrap_or(&self.id).clone()
    }
}

/// The whole number that puts each node in order, if all have one. With `by_label`, labels are
/// tried before ids.
fn numbering(nodes: &[Node], by_label: bool) -> Option<Vec<i64>> {
    let labels: Option<Vec<i64>> = nodes
        .iter()
        .map(|node| node.label.as_ref()?.parse().ok())
        .collect();
    if by_label
        && let Some(labels) = labels
        && labels.iter().collect::<HashSet<_>>().len() == labels.len()
    {
        return Some(labels);
    }
    nodes.iter().map(|node| node.id.parse().ok()).collect()
}

/// The nodes and edges so far. Nodes are numbered as they are met, until `finish` puts them in
/// order.
#[derive(Default)]
pub struct Listing {
    index: HashMap<String, u32>,
    nodes: Vec<Node>,
    /// The nodes that the file declares, in its order.
    declared: Vec<u32>,
    edges: Vec<Edge>,
    pub weighted: bool,
}

impl Listing {
    /// The number of the node with this id, which is added if it is new.
    pub fn node(&mut self, id: &str, line: usize) -> Result<u32, Fault> {
        if let Some(&known) = self.index.get(id) {
            return Ok(known);
        }
        if self.nodes.len() == limits::PLAYERS {
            return Err(Fault::at(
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
            return Err(Fault::at(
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
            weight: None,
        };
        self.edges.push(edge);
        Ok(())
    }

    /// Gives the last edge its weight.
    pub fn weigh(&mut self, weight: Option<f64>) {
        if let Some(edge) = self.edges.last_mut() {
            edge.weight = weight;
        }
    }

    fn names_of(&self, nodes: &[u32]) -> Vec<String> {
        nodes
            .iter()
            .map(|&node| self.nodes[node as usize].name())
            .collect()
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
            return Err(Fault::at(
                *line,
                format!("an edge names the node `{id}`, which is not declared; declare it"),
            ));
        }
        if self.nodes.is_empty() {
            return Err(Fault::of_file(
                "there are no nodes in this file; list one edge on each line, or give a matrix",
            ));
        }
        let mut order = if self.declared.is_empty() {
            (0..self.nodes.len() as u32).collect()
        } else {
            self.declared.clone()
        };
        if let Some(numbers) = numbering(&self.nodes, by_label) {
            order.sort_by_key(|&node| numbers[node as usize]);
        }
        let is_reordered = !self.declared.is_empty() && self.declared != order;
        let listed_order = is_reordered.then(|| first_few(&self.names_of(&self.declared)));
        let mut player_of = vec![0; order.len()];
        for (player, &node) in (0..).zip(&order) {
            player_of[node as usize] = player;
        }
        for edge in &mut self.edges {
            edge.from = player_of[edge.from as usize];
            edge.to = player_of[edge.to as usize];
        }
        Ok(EdgeList {
            names: self.names_of(&order),
            listed_order,
            edges: self.edges,
            weighted: self.weighted,
            understood: understood.into(),
            ..EdgeList::default()
        })
    }
}

/// A spreadsheet or numpy may write the id 7 as `07`, `7.0`, `7,0` or `7.000e+00`.
pub fn whole(id: &str) -> Option<i64> {
    if let Ok(number) = id.parse() {
        return Some(number);
    }
    // In `7,000` the comma may group thousands, and `1e3` may be a name.
    let may_group_thousands = id
        .split_once(',')
        .is_some_and(|(_, zeros)| zeros.len() == 3);
    if may_group_thousands || !id.contains(['.', ',', '+']) {
        return None;
    }
    let value: f64 = id.replace(',', ".").parse().ok()?;
    // A larger float may have lost digits.
    (value.fract() == 0.0 && value.abs() < 1e15).then_some(value as i64)
}

/// One spelling for each id.
pub fn canonical(id: &str) -> std::borrow::Cow<'_, str> {
    let plain = !id.starts_with('0') && id.bytes().all(|byte| byte.is_ascii_digit());
    if !plain && let Some(number) = whole(id) {
        return number.to_string().into();
    }
    id.into()
}
