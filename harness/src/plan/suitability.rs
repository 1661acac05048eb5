//! Whether a variant can run on a game, a network and a timing.

use asynag_algorithms::driver::Changes;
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
    let copes = |about: &About| about.shared_constraints && (about.equalities || !equalities);
    (!instance.shared().is_empty() && !copes(about)).then(|| {
        let able = registry
            .variants()
            .filter(|(about, _)| copes(about) && !about.averaging);
        let able: Vec<&str> = able.map(|(about, _)| about.name).collect();
        format!(
            "cannot handle shared {}; use {}, or remove game.shared",
            if equalities {
                "equalities"
            } else {
                "constraints"
            },
            able.join(" or ")
        )
    })
}

fn for_network(about: &About, graph: &Graph, changes: Option<&Changes>) -> Option<String> {
    if about.reliable_links && changes.is_some() {
        return Some(
            "with these settings needs fixed links, as a neighbour that misses a message has a \
             wrong copy for good; remove them, or fix the network"
                .into(),
        );
    }
    let mut graphs =
        std::iter::once(graph).chain(changes.into_iter().flat_map(|changes| &changes.networks));
    let (from, to) = about
        .undirected
        .then(|| graphs.find_map(Graph::one_way_link))??;
    let remedy = "set `network.directed: false`, or choose star, grid or complete";
    Some(format!(
        "needs an undirected network, but player {from} sends to {to} and not the reverse; \
         {remedy}"
    ))
}

fn for_timing(about: &About, timing: &Timing) -> Option<String> {
    let lossy = timing.loss.rate > 0.0;
    let faults = [
        (
            lossy && about.reliable_links,
            "with these settings cannot lose messages, as that would split the public copies; \
             remove them, or timing.loss",
        ),
        (
            lossy && about.pairwise,
            "cannot lose messages, as only one of a pair would move; remove timing.loss",
        ),
        (
            about.pairwise && (about.silent || about.lock_step),
            "meets in pairs, so it can neither stay silent nor ask for lock-step; declare only one",
        ),
        (
            about.silent && !about.lock_step && timing.wake != Wake::Free,
            "may stay silent, so no one can wait for its messages; set `timing.wake: free` or \
             `timing: rounds`",
        ),
    ];
    faults
        .into_iter()
        .find(|(fault, _)| *fault)
        .map(|(_, why)| why.into())
}

/// Why it cannot, with the remedy.
pub fn obstacle(
    about: &About,
    instance: &Instance,
    (graph, changes): (&Graph, Option<&Changes>),
    timing: &Timing,
    registry: &Registry,
) -> Option<String> {
    let why = for_game(about, instance, registry)
        .or_else(|| for_network(about, graph, changes))
        .or_else(|| for_timing(about, timing))?;
    Some(format!("`{}` {why}", about.name))
}
