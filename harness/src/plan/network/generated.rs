//! The networks that a name and a number of players define.

use std::collections::BTreeSet;

use asynag_algorithms::Graph;
use asynag_algorithms::random::Stream;
use asynag_algorithms::settings::Problem;

use crate::limits;
use crate::spec::{Network, Topology};
use crate::system::memory;

/// Refuses a network that would have too many links, before it is built.
pub fn check_size(network: &Network, players: usize) -> Result<(), Problem> {
    let degree = match &network.topology {
        Topology::Complete => players - 1,
        Topology::Circulant { offsets } => offsets.len(),
        Topology::Random { degree } => (*degree).min(players - 1),
        // The log network is the densest of the rest.
        _ => players.ilog2() as usize + 1,
    };
    let gains_reverses =
        network.directed == Some(false) && !matches!(network.topology, Topology::Complete);
    let links = players * degree * if gains_reverses { 2 } else { 1 };
    if links > limits::LINKS {
        return Err(Problem::new(format!(
            "{links} links are over the limit of {}; use fewer players or a sparser network",
            limits::LINKS
        )));
    }
    // The list of links, and each player's receivers and senders.
    const BYTES_PER_LINK: f64 = 20.0;
    memory::check_room(BYTES_PER_LINK * links as f64).map_err(|why| {
        Problem::new(format!(
            "a network of {links} links {why}; use fewer players or a sparser network"
        ))
    })
}

/// The network on n players. `phase` is its position within a switching network, where it need not
/// be connected.
pub fn generate(
    network: &Network,
    n: usize,
    seed: u64,
    phase: Option<u64>,
) -> Result<Graph, Problem> {
    check_size(network, n)?;
    let mut links = match &network.topology {
        Topology::Log => circulant(n, (0..).map(|j| 1 << j).take_while(|&offset| offset < n)),
        Topology::Cycle => circulant(n, [1]),
        Topology::Complete => circulant(n, 1..n),
        Topology::Circulant { offsets } => {
            if phase.is_none() {
                check_offsets(n, offsets)?;
            }
            circulant(n, offsets.iter().copied())
        }
        Topology::Star => (1..n).map(|leaf| link(0, leaf)).collect(),
        Topology::Grid { rows, columns } => {
            let nearly_square = (n - 1).isqrt() + 1;
            let width = columns.or(rows.map(|rows| n.div_ceil(rows)));
            lattice(n, width.unwrap_or(nearly_square))
        }
        Topology::Random { degree } => {
            let mut stream = Stream::new(seed, "network", phase.unwrap_or(0));
            random(n, (*degree).min(n - 1), &mut stream)
        }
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

/// A sender and a receiver.
type Link = (u32, u32);

fn link(from: usize, to: usize) -> Link {
    (from as u32, to as u32)
}

/// Player i sends to (i + offset) mod n, for every offset.
fn circulant(n: usize, offsets: impl IntoIterator<Item = usize>) -> Vec<Link> {
    let offsets: Vec<usize> = offsets.into_iter().collect();
    (0..n)
        .flat_map(|i| offsets.iter().map(move |offset| link(i, (i + offset) % n)))
        .collect()
}

/// A circulant network is strongly connected exactly if n and its offsets have no common divisor.
fn check_offsets(n: usize, offsets: &[usize]) -> Result<(), Problem> {
    let divisor = offsets
        .iter()
        .fold(n, |divisor, &offset| gcd(divisor, offset));
    if divisor > 1 {
        let why = format!(
            "all offsets and the {n} players are multiples of {divisor}, so there is no path from \
             0 to 1"
        );
        return Err(Problem::new(format!(
            "the network is not strongly connected: {why}; add the offset 1"
        ))
        .under("offsets"));
    }
    Ok(())
}

/// Links to the right and downwards, in a lattice that is filled row by row.
fn lattice(n: usize, width: usize) -> Vec<Link> {
    let across = (1..n).filter(|i| i % width != 0).map(|i| link(i - 1, i));
    let down = (width..n).map(|i| link(i - width, i));
    across.chain(down).collect()
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// A cycle in random order makes it strongly connected; each player draws the rest of its
/// receivers.
fn random(n: usize, degree: usize, stream: &mut Stream) -> Vec<Link> {
    let mut order: Vec<usize> = (0..n).collect();
    for k in (1..n).rev() {
        order.swap(k, stream.below(k + 1));
    }
    let mut links = Vec::with_capacity(n * degree);
    for (k, &from) in order.iter().enumerate() {
        // The player itself is among the chosen, so that it is not drawn. The graph drops that
        // link.
        let mut chosen = BTreeSet::from([from, order[(k + 1) % n]]);
        while chosen.len() <= degree {
            chosen.insert(stream.below(n));
        }
        links.extend(chosen.iter().map(|&to| link(from, to)));
    }
    links
}

/// A digest of the links. `u32::MAX` ends each player's list of receivers.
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
