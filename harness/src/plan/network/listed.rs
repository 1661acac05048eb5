//! Turns listed edges into a strongly connected network.

use std::cmp::Reverse;

use asynag_algorithms::Graph;
use asynag_algorithms::settings::Problem;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::input::counted;
use crate::input::network::{Edge, EdgeList};
use crate::limits;

pub struct Connected {
    pub graph: Graph,
    /// Each player's name in the list.
    pub names: Vec<String>,
    /// Each player's position among the list's nodes.
    pub nodes: Vec<usize>,
    /// Notes on what was ignored.
    pub notes: Vec<String>,
}

/// A note for each thing in the list that the network does without.
pub fn ignored(list: &EdgeList, directed: Option<bool>) -> Vec<String> {
    // An undirected edge is written from its lower end, so that both spellings count as one.
    let mut edges = Vec::new();
    let is_used = |edge: &&Edge| list.uses_weights || edge.from != edge.to;
    for edge in list.edges.iter().filter(is_used) {
        let is_directed = directed.unwrap_or(edge.directed);
        let mut ends = [edge.from, edge.to];
        if !is_directed {
            ends.sort_unstable();
        }
        edges.push((ends, is_directed));
    }
    let used = edges.len();
    edges.sort_unstable();
    edges.dedup();
    let loops = list.edges.len() - used;
    let repeated = if list.once_each {
        0
    } else {
        used - edges.len()
    };

    let mut notes = Vec::new();
    for (count, what) in [(loops, "self loop"), (repeated, "repeated edge")] {
        if count > 0 {
            notes.push(format!("ignored {}", counted(count, what)));
        }
    }
    if list.weighted && !list.uses_weights {
        notes.push("ignored the edges' weights and other attributes".into());
    }
    notes.extend(list.account.warnings.iter().cloned());
    notes
}

/// `largest_component` is None where that key does not apply.
pub fn build(
    list: &EdgeList,
    directed: Option<bool>,
    largest_component: Option<bool>,
) -> Result<Connected, Problem> {
    let mut notes = ignored(list, directed);
    let links = list.links(directed);
    let nodes = list.names.len();
    if links.len() > limits::LINKS {
        return Err(Problem::new(format!(
            "{} links are over the limit of {}; use a sparser network",
            links.len(),
            limits::LINKS
        )));
    }
    let components = components(nodes, &links);
    // Of components of equal size, the one with the first node is kept.
    let largest = components
        .iter()
        .min_by_key(|nodes| (Reverse(nodes.len()), nodes[0]));
    let kept = largest.map_or(&[][..], Vec::as_slice);
    if components.len() > 1 {
        if largest_component != Some(true) || kept.len() == 1 {
            let remedies = remedies(&links, kept.len(), nodes, largest_component.is_some());
            // No link leaves the first component.
            let from = &list.names[components[0][0]];
            let to = &list.names[components[1][0]];
            let single = if kept.len() == 1 {
                ", and its largest component is a single node"
            } else {
                ""
            };
            return Err(Problem::new(format!(
                "the network is not strongly connected: there is no path from node `{from}` to \
                 node `{to}`{single}. Add {remedies}"
            )));
        }
        notes.push(format!(
            "kept the largest strongly connected component: {} of {nodes} nodes",
            kept.len()
        ));
    }
    let links = links
        .into_iter()
        .filter_map(|(from, to)| Some((player_of(from, kept)?, player_of(to, kept)?)))
        .collect();
    Ok(Connected {
        graph: Graph::new(kept.len(), links),
        names: kept.iter().map(|&node| list.names[node].clone()).collect(),
        nodes: kept.to_vec(),
        notes,
    })
}

/// The number that a node has among those that are `kept`.
pub fn player_of(node: u32, kept: &[usize]) -> Option<u32> {
    let player = kept.binary_search(&(node as usize)).ok()?;
    Some(player as u32)
}

/// What the user could add to a network whose largest component has `largest` of its `nodes`.
fn remedies(links: &[(u32, u32)], largest: usize, nodes: usize, may_keep_largest: bool) -> String {
    let mut remedies = Vec::new();
    if links
        .iter()
        .any(|&(from, to)| links.binary_search(&(to, from)).is_err())
    {
        remedies.push("`directed: false` if its links go both ways".into());
    }
    if may_keep_largest && largest > 1 {
        remedies.push(format!(
            "`component: largest` to keep {largest} of its {nodes} nodes"
        ));
    }
    remedies.push("the missing links".into());
    remedies.join(", or ")
}

/// The strongly connected components in reverse topological order, each ascending.
fn components(nodes: usize, links: &[(u32, u32)]) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(nodes, links.len());
    for _ in 0..nodes {
        graph.add_node(());
    }
    graph.extend_with_edges(links);

    petgraph::algo::kosaraju_scc(&graph)
        .into_iter()
        .map(ascending)
        .collect()
}

fn ascending(mut nodes: Vec<NodeIndex>) -> Vec<usize> {
    nodes.sort_unstable();
    nodes.into_iter().map(NodeIndex::index).collect()
}
