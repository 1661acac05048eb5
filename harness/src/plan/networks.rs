//! Builds or reads each network of a plan once.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use asynag_algorithms::Graph;
use asynag_algorithms::settings::Problem;

use super::{listed_network, network, switching};
use crate::input::network::{self as reader, EdgeList, Options};
use crate::input::{Files, counted};
use crate::spec::{Network, Source, Topology};

#[derive(Clone)]
pub struct BuiltNetwork {
    pub graph: Arc<Graph>,
    /// Those that take turns, if it is switching. `graph` is their union.
    pub phases: Arc<[Graph]>,
    /// A digest of its links.
    pub digest: String,
    /// Each player's name where it was listed; empty for a network that is generated.
    pub names: Arc<[String]>,
}

#[derive(Default)]
pub struct Networks(HashMap<String, BuiltNetwork>);

impl Networks {
    /// A listed network ignores `players` and `seed`.
    pub fn get(
        &mut self,
        network: &Network,
        players: usize,
        seed: u64,
        files: &mut Files,
        warnings: &mut Vec<String>,
    ) -> Result<BuiltNetwork, Problem> {
        let key = match network.topology {
            _ if network.is_listed() => format!("{network:?}"),
            Topology::Random { .. } | Topology::Switching { .. } => {
                format!("{network:?} {players} {seed}")
            }
            _ => format!("{network:?} {players}"),
        };
        if !self.0.contains_key(&key) {
            let (graph, names, phases) = match &network.topology {
                Topology::Listed {
                    source,
                    options,
                    largest_component,
                } => {
                    let options = Options {
                        directed: network.directed,
                        ..options.clone()
                    };
                    let (graph, names) =
                        read(source, &options, *largest_component, files, warnings)?;
                    (graph, names, Vec::new())
                }
                Topology::Switching { networks } => {
                    let players = (!network.is_listed()).then_some(players);
                    in_turn(networks, network.directed, players, seed, files, warnings)?
                }
                _ => (
                    network::generate(network, players, seed, None)?,
                    Vec::new(),
                    Vec::new(),
                ),
            };
            let digest = std::iter::once(&graph)
                .chain(&phases)
                .map(network::digest)
                .collect();
            self.0.insert(
                key.clone(),
                BuiltNetwork {
                    digest,
                    graph: Arc::new(graph),
                    phases: phases.into(),
                    names: names.into(),
                },
            );
        }
        Ok(self.0[&key].clone())
    }

    /// Rows go to players by position. That is hardly meant if they bear the players' names in
    /// another order.
    pub fn misordered(&self, files: &Files) -> BTreeSet<String> {
        let same_set = |a: &[String], b: &[String]| {
            a.len() == b.len() && BTreeSet::from_iter(a) == BTreeSet::from_iter(b)
        };
        let clashes = |rows: &[String]| {
            self.0
                .values()
                .any(|built| *built.names != *rows && same_set(&built.names, rows))
        };
        let warning = |(path, _)| {
            format!(
                "{path}: its rows name the network's nodes in another order, but are used from \
                 the top; sort them as players.csv does"
            )
        };
        files
            .row_names
            .iter()
            .filter(|(_, rows)| clashes(rows))
            .map(warning)
            .collect()
    }
}

/// The edges, and what to call their source.
fn list<'a>(
    source: &'a Source,
    options: &Options,
    files: &mut Files,
) -> Result<(EdgeList, &'a str), Problem> {
    let in_row = |(row, message)| {
        Problem::new(if row > 0 {
            format!("row {row}: {message}")
        } else {
            message
        })
    };
    Ok(match source {
        Source::File { path, part } => (files.network(path, part, options)?, &**path),
        Source::Inline(cells) => (
            reader::from_table(cells, options).map_err(in_row)?,
            "the network as written",
        ),
    })
}

/// The union, the players' names if any network is listed, and each network.
fn in_turn(
    networks: &[Network],
    directed: Option<bool>,
    players: Option<usize>,
    seed: u64,
    files: &mut Files,
    warnings: &mut Vec<String>,
) -> Result<(Graph, Vec<String>, Vec<Graph>), Problem> {
    let networks: Vec<Network> = networks
        .iter()
        .map(|one| Network {
            directed: one.directed.or(directed),
            ..one.clone()
        })
        .collect();
    let within =
        |phase: usize| move |problem: Problem| problem.under(&format!("networks[{phase}]"));
    let mut lists = Vec::new();
    for (phase, network) in networks.iter().enumerate() {
        let Topology::Listed {
            source, options, ..
        } = &network.topology
        else {
            lists.push(None);
            continue;
        };
        let (list, name) = list(
            source,
            &Options {
                directed: network.directed,
                ..options.clone()
            },
            files,
        )
        .map_err(within(phase))?;
        warnings.extend(
            listed_network::ignored(&list, network.directed)
                .iter()
                .map(|note| format!("{name}: {note}")),
        );
        if matches!(source, Source::File { .. }) {
            files.note(format!(
                "{name}: {}, {}",
                counted(list.names.len(), "node"),
                list.understood
            ));
        }
        lists.push(Some(list));
    }
    let names = switching::names(&lists.iter().flatten().collect::<Vec<_>>(), players)?;
    let graph = |(phase, (network, list)): (usize, (&Network, &Option<EdgeList>))| match list {
        Some(list) => Ok(switching::renumbered(list, network.directed, &names)),
        None => {
            network::generate(network, names.len(), seed, Some(phase as u64)).map_err(within(phase))
        }
    };
    let phases: Vec<Graph> = networks
        .iter()
        .zip(&lists)
        .enumerate()
        .map(graph)
        .collect::<Result<_, _>>()?;
    let union = switching::union(&phases, names)?;
    Ok((
        union.graph,
        if lists.iter().any(Option::is_some) {
            union.names
        } else {
            Vec::new()
        },
        phases,
    ))
}

fn read(
    source: &Source,
    options: &Options,
    largest_component: bool,
    files: &mut Files,
    warnings: &mut Vec<String>,
) -> Result<(Graph, Vec<String>), Problem> {
    let (list, name) = list(source, options, files)?;
    let connected = listed_network::build(&list, options.directed, Some(largest_component));
    let listed_network::Connected {
        graph,
        names,
        notes,
    } = connected
        .map_err(|problem| problem.noting(format!("in {name}, read {}", list.understood)))?;
    warnings.extend(notes.iter().map(|note| format!("{name}: {note}")));
    if matches!(source, Source::File { .. }) {
        files.note(format!(
            "{name}: {}, {}, {}",
            counted(graph.players(), "player"),
            counted(graph.links(), "link"),
            list.understood
        ));
    }
    Ok((graph, names))
}
