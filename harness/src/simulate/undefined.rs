//! Explains a run whose actions stopped being numbers because a cost was undefined.
//!
//! A player's estimate of the total can stray where no true total does, such as below 0 under a
//! logarithm.

use asynag_algorithms::numeric::magnitude;

use super::step_through;
use crate::error::Error;
use crate::plan::Setup;

/// With numbers beyond this the run has blown up, and the cost is not to blame.
const BLOWN_UP: f64 = 1e50;
/// The coordinates that a message shows.
const SHOWN: usize = 6;

/// Plays the run again, and says which player first met an undefined cost, and where.
pub fn why_undefined(setup: &Setup, run: u64) -> Option<String> {
    let game = setup.instance.game();
    let start = setup.instance.start(setup.seed, run);
    // Some games have a gradient but no cost.
    game.cost(0, &start[..game.dimension()], &setup.instance.mean(&start))?;

    let mut actions = vec![Vec::new(); setup.graph.players()];
    let mut why = None;
    let _ = step_through(setup, run, |update| {
        let player = update.player;
        let before = std::mem::replace(&mut actions[player], update.x.clone());
        if magnitude(&update.x).is_finite() {
            return Ok(());
        }
        if let Some(estimate) = update.estimate.get(..setup.instance.aggregate_size())
            && !before.is_empty()
            && magnitude(estimate).max(magnitude(&before)) < BLOWN_UP
        {
            let x = &before[..before.len().min(SHOWN)];
            let total: Vec<f64> = estimate
                .iter()
                .take(SHOWN)
                .map(|mean| mean * game.players() as f64)
                .collect();
            why = Some(format!(
                "in run {run}, the cost of player {player} is undefined at x = {x:.3?} and its \
                 estimate S = {total:.3?}"
            ));
        }
        // An error is the way to end the run here.
        Err(Error::Interrupted)
    });
    why
}
