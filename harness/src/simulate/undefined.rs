//! Explains a run whose actions stopped being numbers because a cost had no gradient.
//!
//! That has two causes. A player's estimate of the total can stray where no true total does, such as
//! below 0 under a logarithm. Or its own action can land there, as on x = 0 under a square root.

use asynag_algorithms::driver::in_host;
use asynag_algorithms::numeric::magnitude;

use super::step_through;
use crate::error::Error;
use crate::plan::Setup;

/// With numbers beyond this the run has blown up, and the cost is not to blame.
pub const BLOWN_UP: f64 = 1e50;

/// Where a player first met a cost without a gradient.
pub struct Undefined {
    pub run: u64,
    pub player: usize,
    /// In ticks.
    pub time: f64,
    pub action: Vec<f64>,
    pub culprit: Culprit,
}

pub enum Culprit {
    /// The gradient is defined at the true total, but not at this estimate of it.
    Estimate(Vec<f64>),
    /// It is not defined at the action that a step led to.
    Step,
    /// It is not defined where the player starts.
    Start,
}

/// The update that first gave an action that is not finite.
struct Breakdown {
    player: usize,
    /// When it started, in ticks.
    start: f64,
    is_first_update: bool,
    estimate: Vec<f64>,
    /// Everyone's actions before it.
    profile: Vec<f64>,
}

fn breakdown(setup: &Setup, run: u64) -> Option<Breakdown> {
    let mut profile = setup.start(run);
    let mut found = None;
    let _ = step_through(setup, run, |update| {
        if magnitude(&update.x).is_finite() {
            profile[update.player * update.x.len()..][..update.x.len()].copy_from_slice(&update.x);
            return Ok(());
        }
        found = Some(update);
        // An error is the way to end the run here.
        Err(Error::Interrupted)
    });
    let update = found?;
    Some(Breakdown {
        player: update.player,
        start: update.start,
        is_first_update: update.number <= 1,
        estimate: update.estimate,
        profile,
    })
}

/// Plays the run again. `None` if it has merely blown up.
pub fn why_undefined(setup: &Setup, run: u64) -> Option<Undefined> {
    let Breakdown {
        player,
        start,
        is_first_update,
        estimate,
        profile,
    } = breakdown(setup, run)?;
    let instance = setup.instance.at_time(setup.model_time(start));
    let game = instance.game();
    let action = profile.chunks(game.dimension()).nth(player)?;
    let estimate = estimate.get(..setup.instance.aggregate_size())?;
    if magnitude(estimate).max(magnitude(&profile)) >= BLOWN_UP || magnitude(estimate).is_nan() {
        return None;
    }
    let has_gradient = |mean: &[f64]| {
        let mut gradient = action.to_vec();
        game.gradient(player, action, mean, &mut gradient);
        magnitude(&gradient).is_finite()
    };
    let [at_estimate, at_truth] = in_host(&setup.plug_ins, || {
        [
            has_gradient(estimate),
            has_gradient(&setup.instance.mean(&profile)),
        ]
    });
    let culprit = match (at_estimate, at_truth) {
        (true, _) => return None,
        (false, true) => Culprit::Estimate(
            estimate
                .iter()
                .map(|mean| mean * game.players() as f64)
                .collect(),
        ),
        (false, false) if is_first_update => Culprit::Start,
        (false, false) => Culprit::Step,
    };
    Some(Undefined {
        run,
        player,
        time: start,
        action: action.to_vec(),
        culprit,
    })
}
