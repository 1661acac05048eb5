//! The matrix of a network that a game's table names.
//!
//! Entry (i, j) is 1 if i sends to j, or that link's weight under `weights: given`. Unlike the
//! network on which players talk, this one need not be connected.

use asynag_algorithms::driver::Adjacency;
use asynag_algorithms::settings::{Node, Problem};

use super::built::{Networks, Reader, connect, options_of};
use super::{given_weights, listed};
use crate::input::network::Options;
use crate::input::{Files, counted};
use crate::spec::{Network, Source, Topology, WeightRule};
use crate::system::memory;

/// A table is copied a few times on its way into the game.
const BYTES_PER_ENTRY: f64 = 32.0;

/// A matrix by its entries that are not 0.
struct Entries {
    size: usize,
    /// Empty if the network is generated.
    names: Vec<String>,
    values: Vec<Entry>,
}

struct Entry {
    from: u32,
    to: u32,
    weight: f64,
}

pub fn build(
    written: &Node,
    players: usize,
    seed: u64,
    networks: &mut Networks,
    files: &mut Files,
    warnings: &mut Vec<String>,
) -> Result<Adjacency, Problem> {
    let (network, _) = Network::read(written)?;
    if network.period.is_some() || !matches!(network.weights, None | Some(WeightRule::Given)) {
        return Err(Problem::new(
            "a table's network is fixed, and has the weights 1 or `given`; remove its other keys",
        ));
    }
    let entries = match &network.topology {
        Topology::Listed {
            source,
            options,
            largest_component,
        } => {
            let options = options_of(&network, options);
            let reader = Reader { files, warnings };
            listed(reader, source, &options, *largest_component)?
        }
        _ => {
            let graph = networks
                .get(&network, players, seed, files, warnings)?
                .graph;
            let weight = 1.0;
            let links = graph.pairs().map(|(from, to)| Entry { from, to, weight });
            Entries {
                size: graph.players(),
                names: Vec::new(),
                values: links.collect(),
            }
        }
    };
    in_full(entries, players)
}

fn listed(
    mut reader: Reader,
    source: &Source,
    options: &Options,
    largest_component: bool,
) -> Result<Entries, Problem> {
    let list = reader.edges(source, options)?;
    let (kept, mut notes) = if largest_component {
        let connected = connect(source, &list, options, true)?;
        (connected.nodes, connected.notes)
    } else {
        let all = (0..list.names.len()).collect();
        (all, listed::ignored(&list, options.directed))
    };
    if list.has_dropped_diagonal {
        notes.push("ignored the matrix's diagonal; `weights: given` keeps it".into());
    }
    reader.report(source, &list, &notes, &counted(kept.len(), "node"));

    let weighted_links: Vec<([u32; 2], f64)> = if options.uses_weights {
        let by_ends = given_weights::by_ends(&list, options.directed)?;
        by_ends.into_iter().collect()
    } else {
        let links = list.links(options.directed).into_iter();
        links.map(|(from, to)| ([from, to], 1.0)).collect()
    };
    let mut values = Vec::new();
    for ([from, to], weight) in weighted_links {
        if let Some(from) = listed::player_of(from, &kept)
            && let Some(to) = listed::player_of(to, &kept)
        {
            values.push(Entry { from, to, weight });
        }
    }
    Ok(Entries {
        size: kept.len(),
        names: kept.iter().map(|&node| list.names[node].clone()).collect(),
        values,
    })
}

fn in_full(entries: Entries, players: usize) -> Result<Adjacency, Problem> {
    let Entries {
        size,
        names,
        values,
    } = entries;
    if size != players {
        return Err(Problem::new(format!(
            "has {size} nodes, but there are {players} players; make them agree"
        )));
    }
    if values.iter().any(|entry| !entry.weight.is_finite()) {
        return Err(Problem::new(
            "has a weight that is infinite or missing; give it a number",
        ));
    }
    memory::check_room(BYTES_PER_ENTRY * (size * size) as f64)
        .map_err(|why| Problem::new(format!("as a table it {why}; use fewer players")))?;
    let mut rows = vec![vec![0.0; size]; size];
    for Entry { from, to, weight } in values {
        rows[from as usize][to as usize] = weight;
    }
    Ok(Adjacency { rows, names })
}
