//! Works out the weights on a network's links, and checks that they are what the variant needs.

use std::sync::Arc;

use asynag_algorithms::driver::Weights;
use asynag_algorithms::settings::Problem;
use asynag_algorithms::{About, Graph, Mixing};

use super::built::BuiltNetwork;
use crate::spec::WeightRule;

/// A sum may miss 1 by this much. A larger error would show in where a run ends.
const TOLERANCE: f64 = 1e-9;

/// Why there are no weights.
pub enum Refusal {
    /// They are wrong for any variant.
    Invalid(Problem),
    /// They do not suit this variant. The words follow its name.
    Unsuited(String),
}

impl Refusal {
    /// Invalid weights are an error, unless the variant is `unsuited` to its cell anyway. Weights
    /// that do not suit it become the reason for that, unless there is one already.
    pub fn note(self, variant: &str, unsuited: &mut Option<Problem>) -> Result<(), Problem> {
        match self {
            _ if unsuited.is_some() => {}
            Self::Invalid(problem) => return Err(problem),
            Self::Unsuited(why) => *unsuited = Some(Problem::new(format!("`{variant}` {why}"))),
        }
        Ok(())
    }
}

/// `None` if the variant needs none from outside.
pub fn for_variant(
    rule: Option<&WeightRule>,
    network: &BuiltNetwork,
    is_changing: bool,
    about: &About,
) -> Result<Option<Arc<Weights>>, Refusal> {
    let mixing = match (about.mixing, rule) {
        (None, None) => return Ok(None),
        (None, Some(_)) => {
            let why = "does not mix by weights with these settings; remove `network.weights`, or \
                 use `gradient-play`, `splitting`, `leader-following`, or `consensus` without \
                 `edge_weight`";
            return Err(Refusal::Unsuited(why.into()));
        }
        (Some(mixing), _) => mixing,
    };
    // A built-in variant works out its default weights by itself, also on a changing network.
    let is_its_default = about
        .own_weights
        .is_some_and(|own| rule.is_none_or(|rule| rule.name() == own));
    if is_its_default {
        return Ok(None);
    }
    if is_changing {
        let why = if about.own_weights.is_some() {
            "can have these weights only on a fixed network; remove `network.weights`, or fix \
             the network"
        } else {
            "mixes by weights, which it can have only on a fixed network; fix the network, or \
             work the weights out in the variant"
        };
        return Err(Refusal::Unsuited(why.into()));
    }
    let default = match mixing {
        Mixing::RowStochastic | Mixing::ColumnStochastic => WeightRule::Uniform,
        _ => WeightRule::Metropolis,
    };
    let weights = of_rule(rule.unwrap_or(&default), network, mixing)
        .map_err(|why| Refusal::Invalid(Problem::new(why).under("weights")))?;
    match fault(&weights, &network.graph, mixing) {
        Some(why) => Err(Refusal::Unsuited(why)),
        None => Ok(Some(Arc::new(weights))),
    }
}

fn of_rule(rule: &WeightRule, network: &BuiltNetwork, mixing: Mixing) -> Result<Weights, String> {
    let graph = &*network.graph;
    match rule {
        WeightRule::Metropolis => metropolis(graph),
        WeightRule::Uniform => Ok(uniform(graph, mixing)),
        WeightRule::Given => given(network, mixing),
        WeightRule::Matrix(rows) => of_matrix(rows, graph),
    }
}

/// A matrix's diagonal of zeros stands if the variant can use it. Otherwise each player gets what
/// remains of 1, as it does from the same list of edges.
fn given(network: &BuiltNetwork, mixing: Mixing) -> Result<Weights, String> {
    let given = network.given_weights.as_deref().ok_or(
        "only a network from a file, a matrix or a graph has weights to give; write a matrix, \
         `metropolis` or `uniform`",
    )?;
    let weights = given.weights.clone();
    if given.has_open_diagonal && fault(&weights, &network.graph, mixing).is_some() {
        return Ok(weights.with_the_rest_as_own());
    }
    Ok(weights)
}

/// W_ij = 1 / (1 + the larger degree of i and j).
fn metropolis(graph: &Graph) -> Result<Weights, String> {
    if let Some((from, to)) = graph.one_way_link() {
        return Err(format!(
            "Metropolis weights need an undirected network, but player {from} sends to {to} and \
             not the reverse; set `directed: false`, or `weights: uniform`"
        ));
    }
    let on_links = Weights::from_fn(graph, |i, j| {
        let larger_degree = graph.senders(i).len().max(graph.senders(j).len());
        1.0 / (1 + larger_degree) as f64
    });
    Ok(on_links.with_the_rest_as_own())
}

/// Each receiver takes a plain average. If the columns must sum to 1, each sender shares equally
/// instead, as in push-sum.
fn uniform(graph: &Graph, mixing: Mixing) -> Weights {
    Weights::from_fn(graph, |i, j| {
        let neighbours = match mixing {
            Mixing::ColumnStochastic => graph.receivers(j).len(),
            _ => graph.senders(i).len(),
        };
        1.0 / (1 + neighbours) as f64
    })
}

fn of_matrix(rows: &[Vec<f64>], graph: &Graph) -> Result<Weights, String> {
    let players = graph.players();
    if rows.len() != players || rows.iter().any(|row| row.len() != players) {
        return Err(format!(
            "must be {players} × {players}, with a row and a column for each player; correct it"
        ));
    }
    let weights = Weights::from_fn(graph, |i, j| rows[i][j]);
    for (i, row) in rows.iter().enumerate() {
        if let Some(j) = (0..players).find(|&j| row[j] != weights.at(graph, i, j)) {
            return Err(format!(
                "entry ({i}, {j}) is {}, but player {i} does not hear {j}. Row i holds the \
                 weights that i gives to its senders; transpose the matrix, or add the link",
                row[j]
            ));
        }
    }
    Ok(weights)
}

/// What the variant misses in these weights.
fn fault(weights: &Weights, graph: &Graph, mixing: Mixing) -> Option<String> {
    negative_entry(weights, graph, mixing).or_else(|| not_stochastic(weights, graph, mixing))
}

fn negative_entry(weights: &Weights, graph: &Graph, mixing: Mixing) -> Option<String> {
    let weight = |i: usize, j: usize| weights.at(graph, i, j);
    let links = graph.pairs().map(|(from, to)| [to as usize, from as usize]);
    let diagonal = (0..graph.players())
        .filter(|_| mixing != Mixing::Symmetric)
        .map(|i| [i, i]);
    if let Some([i, j]) = links
        .chain(diagonal)
        .find(|&[i, j]| weight(i, j) < -TOLERANCE || !weight(i, j).is_finite())
    {
        let cause = if i == j {
            ", as that player's other weights sum to more than 1"
        } else {
            ""
        };
        return Some(format!(
            "needs weights of 0 or more, but entry ({i}, {j}) is {}{cause}; correct \
             `network.weights`",
            weight(i, j)
        ));
    }
    None
}

/// Where the weights lack the sums, or the symmetry, that `mixing` names.
fn not_stochastic(weights: &Weights, graph: &Graph, mixing: Mixing) -> Option<String> {
    let (needs, found) = match mixing {
        Mixing::RowStochastic => ("row-stochastic", wrong_row(weights)),
        Mixing::ColumnStochastic => ("column-stochastic", wrong_column(weights, graph)),
        Mixing::DoublyStochastic => (
            "doubly stochastic",
            wrong_row(weights).or_else(|| wrong_column(weights, graph)),
        ),
        _ => ("symmetric", one_sided_entry(weights, graph)),
    };
    Some(format!(
        "needs {needs} weights, but {}; correct `network.weights`, or leave it out",
        found?
    ))
}

fn wrong_sum(side: &str, sums: impl Iterator<Item = f64>) -> Option<String> {
    let (index, sum) = sums
        .enumerate()
        .find(|(_, sum)| (sum - 1.0).abs() > TOLERANCE)?;
    Some(format!("{side} {index} sums to {sum}, and not to 1"))
}

fn wrong_row(weights: &Weights) -> Option<String> {
    wrong_sum("row", weights.rows.iter().map(|row| row.iter().sum()))
}

fn wrong_column(weights: &Weights, graph: &Graph) -> Option<String> {
    let sum = |j: usize| {
        weights.at(graph, j, j)
            + graph
                .receivers(j)
                .iter()
                .map(|&i| weights.at(graph, i as usize, j))
                .sum::<f64>()
    };
    wrong_sum("column", (0..graph.players()).map(sum))
}

fn one_sided_entry(weights: &Weights, graph: &Graph) -> Option<String> {
    graph.pairs().find_map(|(j, i)| {
        let there = weights.at(graph, i as usize, j as usize);
        let back = weights.at(graph, j as usize, i as usize);
        ((there - back).abs() > TOLERANCE * there.abs())
            .then(|| format!("entry ({i}, {j}) is {there}, and ({j}, {i}) is {back}"))
    })
}
