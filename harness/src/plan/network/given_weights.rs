//! The weights that a network's file gives its links.

use std::collections::HashMap;

use asynag_algorithms::driver::Weights;
use asynag_algorithms::settings::Problem;

use super::listed::Connected;
use crate::input::network::EdgeList;

/// The weights of a network on which players talk.
pub struct GivenWeights {
    pub weights: Weights,
    /// Whether they are a matrix with only zeros on its diagonal. Those may be meant as weights, or
    /// only say that there are no self loops.
    pub has_open_diagonal: bool,
}

/// The weight of an edge from j to i is W_ij, and that of a self loop is W_ii. A list of edges that
/// has no self loop leaves each player what remains of 1.
pub fn read(
    list: &EdgeList,
    directed: Option<bool>,
    connected: &Connected,
) -> Result<GivenWeights, Problem> {
    let by_ends = by_ends(list, directed)?;
    let nodes = &connected.nodes;
    let given = Weights::from_fn(&connected.graph, |i, j| {
        let weight = by_ends.get(&[nodes[j] as u32, nodes[i] as u32]);
        weight.copied().unwrap_or(0.0)
    });
    let is_matrix = list.once_each;
    let has_self_loop = list.edges.iter().any(|edge| edge.from == edge.to);
    Ok(GivenWeights {
        weights: if is_matrix || has_self_loop {
            given
        } else {
            given.with_the_rest_as_own()
        },
        has_open_diagonal: is_matrix && !has_self_loop,
    })
}

/// The weight of each link and each self loop, by its sender and its receiver.
pub fn by_ends(list: &EdgeList, directed: Option<bool>) -> Result<HashMap<[u32; 2], f64>, Problem> {
    let name = |node: u32| &*list.names[node as usize];
    let mut weights: HashMap<[u32; 2], f64> = HashMap::new();
    for edge in &list.edges {
        let [from, to] = [name(edge.from), name(edge.to)];
        let Some(weight) = edge.weight else {
            return Err(Problem::new(format!(
                "the edge from `{from}` to `{to}` has no weight; give each edge a number, in \
                 a column headed `weight`"
            ))
            .under("weights"));
        };
        let reverse = (!directed.unwrap_or(edge.directed)).then_some([edge.to, edge.from]);
        for entry in [[edge.from, edge.to]].into_iter().chain(reverse) {
            if let Some(other) = weights
                .insert(entry, weight)
                .filter(|&other| other != weight)
            {
                return Err(Problem::new(format!(
                    "the link between `{from}` and `{to}` has the weights {other} and \
                     {weight}; keep one"
                ))
                .under("weights"));
            }
        }
    }
    Ok(weights)
}
