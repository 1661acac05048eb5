//! The node-link JSON of networkx and d3.

use serde::Deserialize;
use serde_json::Value;

use super::listing::{EdgeList, Listing, canonical};
use crate::input::Fault;

#[derive(Deserialize)]
struct Graph {
    #[serde(default)]
    directed: bool,
    nodes: Vec<Node>,
    #[serde(alias = "links")]
    edges: Vec<Edge>,
}

#[derive(Deserialize)]
struct Node {
    id: Option<Value>,
    name: Option<Value>,
}

#[derive(Deserialize)]
struct Edge {
    source: Value,
    target: Value,
    weight: Option<Value>,
}

fn spell(id: &Value) -> String {
    id.as_str()
        .map_or_else(|| canonical(&id.to_string()).into(), String::from)
}

pub fn parse(text: &str) -> Result<EdgeList, Fault> {
    let graph: Graph = serde_json::from_str(text).map_err(|error| {
        (
            error.line(),
            format!(
                "this JSON is not in node-link form: {error}; export it with \
                 networkx.node_link_data"
            ),
        )
    })?;
    let mut listing = Listing::default();
    // Edges name a node that has no id by its position.
    for (position, node) in graph.nodes.iter().enumerate() {
        listing.declare(
            &node.id.as_ref().map_or(position.to_string(), spell),
            node.name.as_ref().map(spell).as_deref(),
            0,
        )?;
    }
    for Edge {
        source,
        target,
        weight,
    } in &graph.edges
    {
        if source.is_null() || target.is_null() {
            return Err((
                0,
                "an edge has `null` for a node; correct or remove it".into(),
            ));
        }
        listing.edge([&spell(source), &spell(target)], graph.directed, 0)?;
        listing.weighted |= weight.is_some();
    }
    listing.finish("as node-link JSON", false)
}
