//! The number of players that a generated network sets, if it sets one.
//!
//! This is known before the game is drawn. So too many links are refused before a large game takes
//! time.

use std::collections::BTreeSet;

use asynag_algorithms::settings::{Count, Kind, Node, Problem};

use super::generated::check_size;
use crate::limits;
use crate::spec::{Network, Topology};

/// `game` is the `game:` section as written.
pub fn of_generated(network: &Network, game: &Node) -> Result<Option<usize>, Problem> {
    let size = match &network.topology {
        Topology::Switching { networks } => return of_switching(networks, game),
        Topology::Grid {
            rows: Some(rows),
            columns: Some(columns),
        } => Some(rows * columns),
        _ => None,
    };
    if size > Some(limits::PLAYERS) {
        return Err(Problem::new(format!(
            "rows × columns is over the limit of {} players; lower one",
            limits::PLAYERS
        )));
    }
    if let Some(players) = size.or(written_players(game)) {
        check_size(network, players)?;
    }
    Ok(size)
}

fn of_switching(networks: &[Network], game: &Node) -> Result<Option<usize>, Problem> {
    let mut sizes = BTreeSet::new();
    for network in networks.iter().filter(|one| !one.is_listed()) {
        sizes.extend(of_generated(network, game)?);
    }
    if sizes.len() > 1 {
        let message =
            format!("they have different numbers of players, {sizes:?}; make those equal");
        return Err(Problem::new(message).under("networks"));
    }
    // A listed network may leave players out, so it does not tell how many there are.
    let is_in_doubt = sizes.is_empty()
        && networks.iter().any(Network::is_listed)
        && game.get("players").is_none();
    if is_in_doubt {
        let message = "some are listed and some generated, so the number of players is in doubt; \
                       set game.players";
        return Err(Problem::new(message).under("networks"));
    }
    Ok(sizes.first().copied())
}

fn written_players(game: &Node) -> Option<usize> {
    let (players, _) = Count(1..=limits::PLAYERS).read(game.get("players")?).ok()?;
    Some(players)
}
