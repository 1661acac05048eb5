//! Whether a variant can run on a game, a network and a timing.

use asynag_algorithms::driver::Changes;
use asynag_algorithms::settings::Problem;
use asynag_algorithms::{About, Graph, Instance, Registry};

use crate::spec::{Timing, Wake};

fn for_game(about: &About, instance: &Instance, registry: &Registry) -> Option<String> {
    if about.exact_gradients && instance.noise().is_some() {
        return Some("needs exact gradients; remove game.noise, or use a gradient variant".into());
    }
    let equalities = instance
        .shared()
        .iter()
        .any(|constraint| constraint.equality);
    if instance.shared().is_empty() || handles_shared(about, equalities) {
        return None;
    }
    let able: Vec<&str> = registry
        .variants()
        .filter(|(other, _)| handles_shared(other, equalities) && !other.averaging)
        .map(|(other, _)| other.name)
        .collect();
    let what = if equalities {
        "equalities"
    } else {
        "constraints"
    };
    Some(format!(
        "cannot handle shared {what}; use {}, or remove game.shared",
        able.join(" or ")
    ))
}

fn handles_shared(about: &About, equalities: bool) -> bool {
    about.shared_constraints && (about.equalities || !equalities)
}

fn for_network(about: &About, graph: &Graph, changes: Option<&Changes>) -> Option<String> {
    if about.reliable_links && changes.is_some() {
        return Some(
            "with these settings needs fixed links, as a neighbour that misses a message has a \
             wrong copy for good; remove them, or fix the network"
                .into(),
        );
    }
    if !about.undirected {
        return None;
    }
    let phases = changes.map_or(&[][..], |changes| &changes.networks);
    let (from, to) = std::iter::once(graph)
        .chain(phases)
        .find_map(Graph::one_way_link)?;
    let remedy = "set `network.directed: false`, or choose star, grid or complete";
    Some(format!(
        "needs an undirected network, but player {from} sends to {to} and not the reverse; \
         {remedy}"
    ))
}

fn for_timing(about: &About, timing: &Timing) -> Option<String> {
    let lossy = timing.loss.rate > 0.0;
    let why = if about.continuous && !timing.time_base.has_rounds() {
        "is a rule in continuous time, which takes Euler steps in rounds; set `timing: \
         {rounds: true, dt: 0.01}`"
    } else if lossy && about.reliable_links {
        "with these settings cannot lose messages, as that would split the public copies; remove \
         them, or timing.loss"
    } else if about.silent && timing.bandwidth.is_some() {
        "may stay silent, so its messages' sizes depend on the data, which a schedule must \
         not; remove `trigger`, or timing.bandwidth"
    } else if lossy && about.pairwise {
        "cannot lose messages, as only one of a pair would move; remove timing.loss"
    } else if about.pairwise && (about.silent || about.lock_step) {
        "meets in pairs, so it can neither stay silent nor ask for lock-step; declare only one"
    } else if about.silent && !about.lock_step && timing.wake != Wake::Free {
        "may stay silent, so no one can wait for its messages; set `timing.wake: free` or `timing: \
         rounds`"
    } else {
        return None;
    };
    Some(why.into())
}

/// What a variant is asked to run on.
pub struct Surroundings<'a> {
    pub instance: &'a Instance,
    pub graph: &'a Graph,
    pub changes: Option<&'a Changes>,
    pub timing: &'a Timing,
}

/// Why the variant cannot run there, with the remedy.
pub fn obstacle(about: &About, around: &Surroundings, registry: &Registry) -> Option<Problem> {
    let why = for_game(about, around.instance, registry)
        .or_else(|| for_network(about, around.graph, around.changes))
        .or_else(|| for_timing(about, around.timing))?;
    Some(Problem::new(format!("`{}` {why}", about.name)))
}
