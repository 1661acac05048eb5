//! Puts the networks of a switching one on the same players, and joins them.

use std::collections::{HashMap, HashSet};

use asynag_algorithms::Graph;
use asynag_algorithms::settings::Problem;

use super::listed;
use super::listed::Connected;
use crate::input::network::{Edge, EdgeList};

/// The players' names. With a number of `players`, lists that leave some out must use the players'
/// numbers.
pub fn names(lists: &[&EdgeList], players: Option<usize>) -> Result<Vec<String>, Problem> {
    if lists
        .iter()
        .any(|list| list.names.iter().collect::<HashSet<_>>().len() < list.names.len())
    {
        return Err(Problem::new(
            "two nodes of one network have the same name, so they cannot be matched with the \
             others'; rename one",
        ));
    }
    // In order of appearance, or ascending if all are whole numbers.
    let mut seen = HashSet::new();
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
    match names
        .iter()
        .find(|name| !is_a_players_number(name, players))
    {
        Some(name) => Err(Problem::new(format!(
            "the node `{name}` is none of the {players} players; number them from 0 to {}",
            players - 1
        ))),
        None => Ok((0..players).map(|player| player.to_string()).collect()),
    }
}

/// Whether `name` is one of 0, 1, 2, … below `players`, spelt just so.
fn is_a_players_number(name: &str, players: usize) -> bool {
    name.parse()
        .is_ok_and(|number: usize| number < players && number.to_string() == name)
}

/// The listed network, on the players with these `names`.
pub fn renumbered(list: &EdgeList, directed: Option<bool>, names: &[String]) -> Graph {
    let players: HashMap<&String, u32> = names.iter().zip(0..).collect();
    let player_of: Vec<u32> = list.names.iter().map(|name| players[name]).collect();
    let links = list
        .links(directed)
        .into_iter()
        .map(|(from, to)| (player_of[from as usize], player_of[to as usize]));
    Graph::new(names.len(), links.collect())
}

/// All links of all `networks`, which together must be strongly connected.
pub fn union(networks: &[Graph], names: Vec<String>) -> Result<Connected, Problem> {
    let edges = networks
        .iter()
        .flat_map(Graph::pairs)
        .map(|(from, to)| Edge {
            from,
            to,
            directed: true,
            weight: None,
        })
        .collect();
    listed::build(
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
