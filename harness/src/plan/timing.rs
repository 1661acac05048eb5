//! What can be said of the timing only once the players and the variant are known.

use std::sync::Arc;

use asynag_algorithms::driver::Changes;
use asynag_algorithms::settings::labelled::{Matching, match_to_players};
use asynag_algorithms::settings::{Node, Place, Problem};
use asynag_algorithms::{About, Graph};

use super::discipline::Discipline;
use super::network::built::BuiltNetwork;
use crate::limits;
use crate::spec::{Network, Pace, Settings, Stop, TimeBase, Timing};

/// The place of the deepest of `path` that was written.
pub fn place_of(document: &Node, path: &[&str]) -> Place {
    path.iter()
        .fold(document, |node, key| node.get(key).unwrap_or(node))
        .place
        .clone()
}

/// Labelled paces in the players' order. `None` if they have no labels.
pub fn arrange_paces(
    pace: &Pace,
    network: &BuiltNetwork,
    document: &Node,
) -> Result<Option<Vec<f64>>, Problem> {
    let Pace::Labelled(labels, paces) = pace else {
        return Ok(None);
    };
    let players = network.graph.players();
    match match_to_players(&labels.rows, labels.are_nodes, &network.names, players) {
        Ok(Matching::ByLabel(positions)) => Ok(Some(positions.iter().map(|&k| paces[k]).collect())),
        Ok(Matching::InOrder) => Ok(Some(paces.clone())),
        Err(why) => Err(refusal(document, ["timing", "pace"], why)),
    }
}

/// Checks the timing against the number of players, and refuses a run that would take for ever.
pub fn check_timing(settings: &Settings, players: usize, document: &Node) -> Result<(), Problem> {
    if let Pace::Listed(paces) = &settings.timing.pace
        && paces.len() != players
    {
        return refuse(
            document,
            ["timing", "pace"],
            format!(
                "has {} values, but there are {players} players; give one for each",
                paces.len()
            ),
        );
    }
    if let Some(player) = settings
        .timing
        .pauses
        .iter()
        .flat_map(|pause| &pause.players)
        .find(|&&player| player >= players)
    {
        return refuse(
            document,
            ["timing", "pauses"],
            format!(
                "there is no player {player}; they are numbered from 0 to {}",
                players - 1
            ),
        );
    }
    let updates = settings.stop.time * settings.timing.update_rate() * players as f64;
    if updates > limits::UPDATES {
        let message = format!(
            "a run would take about {updates:.0e} updates, over the limit of {:.0e}",
            limits::UPDATES
        );
        return refuse(
            document,
            ["stop", "time"],
            format!("{message}; shorten it, or raise timing.pace or timing.jitter"),
        );
    }
    Ok(())
}

/// A gap that is small once, or players that rest for a while, say nothing of a moving game's
/// future.
pub fn check_no_early_stop(settings: &Settings, document: &Node) -> Result<(), Problem> {
    let key = match settings.stop {
        Stop { gap: Some(_), .. } => "gap",
        Stop {
            settled: Some(_), ..
        } => "settled",
        _ => return Ok(()),
    };
    refuse(
        document,
        ["stop", key],
        "the game moves with t, so a run is never done; remove this key".into(),
    )
}

fn refusal(document: &Node, path: [&str; 2], message: String) -> Problem {
    Problem::at(&place_of(document, &path), message).under(&path.join("."))
}

fn refuse(document: &Node, path: [&str; 2], message: String) -> Result<(), Problem> {
    Err(refusal(document, path, message))
}

/// How the network's links change, or `None` if they never do. `phases` are the networks that take
/// turns.
pub fn changes(
    network: &Network,
    phases: &[Graph],
    about: &About,
    timing: &Timing,
) -> Result<Option<Arc<Changes>>, Problem> {
    let up = network.up.unwrap_or(1.0);
    let Some(period) = network.period.filter(|_| up < 1.0 || !phases.is_empty()) else {
        return Ok(None);
    };
    let period = timing.time_base.ticks_in(period);
    if timing.time_base.snap(period) != period {
        let message = match timing.time_base {
            TimeBase::TimedRounds { dt } => format!(
                "is a time here, and must be a whole number of rounds of {dt} s; give its \
                 unit, as in `{dt} s`"
            ),
            _ => "counts rounds here, so it must be a whole number".into(),
        };
        return Err(Problem::new(message).under("period"));
    }
    Ok(Some(Arc::new(Changes {
        period,
        up,
        networks: phases.into(),
        by_start: Discipline::of(about, timing.time_base).waits_for_slowest(timing.time_base),
    })))
}
