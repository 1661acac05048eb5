//! Puts the networks of a switching one on the same players, and joins them.

use std::collections::{HashMap, HashSet};

use asynag_algorithms::Graph;
use asynag_algorithms::settings::Problem;

use super::listed_network::{self, Connected};
use crate::input::network::{Edge, EdgeList};

/// The players' names. With a number of `players`, lists that leave some out must use the players'
/// numbers.
pub fn names(lists: &[&EdgeList], players: Option<usize>) -> Result<Vec<String>, Problem> {
    let mut seen = HashSet::new();
    if lists
        .iter()
        .any(|list| list.names.iter().collect::<HashSet<_>>().len() < list.names.len())
    {
        return Err(Problem::new(
            "two nodes of one network have the same name, so they cannot be matched with the \
             others'; rename one",
        ));
    }
    let mut names: Vec<String> = lists
        .iter()
        .flat_map(|list| &list.names)
        .filter(|name| seen.insert(*name))
        .cloned()
        .collect();
    if names.iter().all(|name| name.parse::<i64>().is_ok()) {
        names.sort_by_cached_key(|name| name.parse::<i64>().ok());
    }
    let Some(players) = players.filter(|&players| players != names.len()) else {
        return Ok(names);
    };
    match names.iter().find(|name| {
        !name
            .parse()
            .is_ok_and(|number: usize| number < players && number.to_string() == **name)
    }) {
        Some(name) => Err(Problem::new(format!(
            "the node `{name}` is none of the {players} players; number them from 0 to {}",
            players - 1
        ))),
        None => Ok((0..players).map(|player| player.to_string()).collect()),
    }
}

pub fn renumbered(list: &EdgeList, directed: Option<bool>, names: &[String]) -> Graph {
    let players: HashMap<&String, u32> = names.iter().zip(0..).collect();
    let player = |node: u32| players[&list.names[node as usize]];
    Graph::new(
        names.len(),
        list.links(directed)
            .into_iter()
            .map(|(from, to)| (player(from), player(to)))
            .collect(),
    )
}

pub fn union(networks: &[Graph], names: Vec<String>) -> Result<Connected, Problem> {
    let edges = networks
        .iter()
        .flat_map(Graph::pairs)
        .map(|(from, to)| Edge {
            from,
            to,
            directed: true,
        })
        .collect();
    listed_network::build(
        &EdgeList {
            names,
            edges,
            ..EdgeList::default()
        },
        None,
        None,
    )
    .map_err(|problem| problem.noting("in the union of the networks"))
}
