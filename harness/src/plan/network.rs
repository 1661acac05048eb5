//! The networks that a name and a number of players define.

use std::collections::BTreeSet;

use asynag_algorithms::Graph;
use asynag_algorithms::random::Stream;
use asynag_algorithms::settings::Problem;

use crate::limits;
use crate::spec::{Network, Topology};

pub fn check_size(network: &Network, players: usize) -> Result<(), Problem> {
    let degree = match &network.topology {
        Topology::Complete => players - 1,
        Topology::Circulant { offsets } => offsets.len(),
        Topology::Random { degree } => (*degree).min(players - 1),
        _ => players.ilog2() as usize + 1,
    };
    let both_ways =
        network.directed == Some(false) && !matches!(network.topology, Topology::Complete);
    match players * degree * if both_ways { 2 } else { 1 } {
        links if links > limits::LINKS => Err(Problem::new(format!(
            "{links} links are over the limit of {}; use fewer players or a sparser network",
            limits::LINKS
        ))),
        _ => Ok(()),
    }
}

/// `phase` is its position within a switching network, where it need not be connected.
pub fn generate(
    network: &Network,
    n: usize,
    seed: u64,
    phase: Option<u64>,
) -> Result<Graph, Problem> {
    check_size(network, n)?;
    let link = |from: usize, to: usize| (from as u32, to as u32);
    let circulant = |offsets: Vec<usize>| {
        (0..n)
            .flat_map(|i| offsets.iter().map(move |offset| link(i, (i + offset) % n)))
            .collect()
    };
    let mut links: Vec<(u32, u32)> = match &network.topology {
        Topology::Log => circulant(
            (0..)
                .map(|j| 1 << j)
                .take_while(|&offset| offset < n)
                .collect(),
        ),
        Topology::Cycle => circulant(vec![1]),
        Topology::Complete => circulant((1..n).collect()),
        Topology::Circulant { offsets } => {
            let divisor = offsets
                .iter()
                .fold(n, |divisor, &offset| gcd(divisor, offset));
            if divisor > 1 && phase.is_none() {
                let why = format!(
                    "all offsets and the {n} players are multiples of {divisor}, so there is no \
                     path from 0 to 1"
                );
                return Err(Problem::new(format!(
                    "the network is not strongly connected: {why}; add the offset 1"
                ))
                .under("offsets"));
            }
            circulant(offsets.clone())
        }
        Topology::Star => (1..n).map(|leaf| link(0, leaf)).collect(),
        Topology::Grid { rows, columns } => {
            let width = columns
                .or(rows.map(|rows| n.div_ceil(rows)))
                .unwrap_or((n - 1).isqrt() + 1);
            let across = (1..n).filter(|i| i % width != 0).map(|i| link(i - 1, i));
            across
                .chain((width..n).map(|i| link(i - width, i)))
                .collect()
        }
        Topology::Random { degree } => random(
            n,
            (*degree).min(n - 1),
            &mut Stream::new(seed, "network", phase.unwrap_or(0)),
        ),
        Topology::Listed { .. } | Topology::Switching { .. } => {
            unreachable!("these are read or joined, not generated")
        }
    };
    if network.directed == Some(false)
        || matches!(network.topology, Topology::Star | Topology::Grid { .. })
    {
        links.extend(links.clone().into_iter().map(|(from, to)| (to, from)));
    }
    Ok(Graph::new(n, links))
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// A cycle in random order makes it strongly connected; each player draws the rest of its
/// receivers.
fn random(n: usize, degree: usize, stream: &mut Stream) -> Vec<(u32, u32)> {
    let mut order: Vec<usize> = (0..n).collect();
    for k in (1..n).rev() {
        order.swap(k, stream.below(k + 1));
    }
    let mut links = Vec::with_capacity(n * degree);
    for (k, &from) in order.iter().enumerate() {
        let mut chosen = BTreeSet::from([from, order[(k + 1) % n]]);
        while chosen.len() <= degree {
            chosen.insert(stream.below(n));
        }
        links.extend(chosen.iter().map(|&to| (from as u32, to as u32)));
    }
    links
}

pub fn digest(graph: &Graph) -> String {
    let mut hasher = blake3::Hasher::new();
    for player in 0..graph.players() {
        let receivers = graph.receivers(player).iter().chain(&[u32::MAX]);
        hasher.update(
            &receivers
                .flat_map(|receiver| receiver.to_le_bytes())
                .collect::<Vec<u8>>(),
        );
    }
    hasher.finalize().to_hex()[..32].into()
}
