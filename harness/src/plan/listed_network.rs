//! Turns listed edges into a strongly connected network.

use asynag_algorithms::Graph;
use asynag_algorithms::settings::Problem;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::input::counted;
use crate::input::network::EdgeList;
use crate::limits;

pub struct Connected {
    pub graph: Graph,
    /// Each player's name in the list.
    pub names: Vec<String>,
    /// Notes on what was ignored.
    pub notes: Vec<String>,
}

pub fn ignored(list: &EdgeList, directed: Option<bool>) -> Vec<String> {
    let mut edges: Vec<(u32, u32, bool)> = (list.edges.iter().filter(|edge| edge.from != edge.to))
        .map(|edge| match directed.unwrap_or(edge.directed) {
            true => (edge.from, edge.to, true),
            false => (edge.from.min(edge.to), edge.from.max(edge.to), false),
        })
        .collect();
    let without_loops = edges.len();
    edges.sort_unstable();
    edges.dedup();
    let repeated = if list.once_each {
        0
    } else {
        without_loops - edges.len()
    };
    let counts = [
        (list.edges.len() - without_loops, "self loop"),
        (repeated, "repeated edge"),
    ];
    let counts = counts
        .into_iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, what)| format!("ignored {}", counted(count, what)));
    let weights = list
        .weighted
        .then(|| "ignored the edges' weights and other attributes".to_string());
    counts
        .chain(weights)
        .chain(list.warnings.iter().cloned())
        .collect()
}

/// `largest_component` is None where that key does not apply.
pub fn build(
    list: &EdgeList,
    directed: Option<bool>,
    largest_component: Option<bool>,
) -> Result<Connected, Problem> {
    let (mut notes, links, nodes) = (
        ignored(list, directed),
        list.links(directed),
        list.names.len(),
    );
    if links.len() > limits::LINKS {
        return Err(Problem::new(format!(
            "{} links are over the limit of {}; use a sparser network",
            links.len(),
            limits::LINKS
        )));
    }
    let components = components(nodes, &links);
    let kept = components
        .iter()
        .min_by_key(|nodes| (std::cmp::Reverse(nodes.len()), nodes[0]))
        .map_or(&[][..], |nodes| nodes);
    if components.len() > 1 {
        if largest_component != Some(true) || kept.len() == 1 {
            // No link leaves the first component.
            let (from, to) = (&list.names[components[0][0]], &list.names[components[1][0]]);
            let one_way = links
                .iter()
                .any(|&(from, to)| links.binary_search(&(to, from)).is_err());
            let largest = format!(
                "`component: largest` to keep {} of its {nodes} nodes",
                kept.len()
            );
            let remedies = [
                one_way.then(|| "`directed: false` if its links go both ways".into()),
                (kept.len() > 1 && largest_component.is_some()).then_some(largest),
                Some("the missing links".into()),
            ];
            return Err(Problem::new(format!(
                "the network is not strongly connected: there is no path from node `{from}` to \
                 node `{to}`{}. Add {}",
                if kept.len() == 1 {
                    ", and its largest component is a single node"
                } else {
                    ""
                },
                remedies
                    .into_iter()
                    .flatten()
                    .collect::<Vec<String>>()
                    .join(", or ")
            )));
        }
        notes.push(format!(
            "kept the largest strongly connected component: {} of {nodes} nodes",
            kept.len()
        ));
    }
    let player = |node: u32| {
        kept.binary_search(&(node as usize))
            .ok()
            .map(|player| player as u32)
    };
    let links = links
        .into_iter()
        .filter_map(|(from, to)| player(from).zip(player(to)))
        .collect();
    Ok(Connected {
        graph: Graph::new(kept.len(), links),
        names: kept.iter().map(|&node| list.names[node].clone()).collect(),
        notes,
    })
}

/// The strongly connected components in reverse topological order, each ascending.
fn components(nodes: usize, links: &[(u32, u32)]) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(nodes, links.len());
    for _ in 0..nodes {
        graph.add_node(());
    }
    graph.extend_with_edges(links);
    let ascending = |mut nodes: Vec<NodeIndex>| {
        nodes.sort_unstable();
        nodes.into_iter().map(NodeIndex::index).collect()
    };
    petgraph::algo::kosaraju_scc(&graph)
        .into_iter()
        .map(ascending)
        .collect()
}
