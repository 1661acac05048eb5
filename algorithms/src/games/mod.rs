//! Aggregative games: the trait [`Game`], and the games that are built in.
//!
//! Player i of n chooses an action x_i from its own convex set. Its cost depends on x_i, and on the
//! others only through the mean z of all players' contributions. In most games a player contributes
//! its action, or a part of it. The total is S = n·z.
//!
//! A game gives an algorithm two things: the gradient F_i(x_i, z) of the cost in the own action,
//! and the projection Π onto the action set.
//!
//! A game *moves* if its costs depend on the time t. `moment` makes a fixed game of it at any one
//! time, so that variants and the solver need not know.

mod box_sets;
mod built_in;
mod formula;
mod general;
mod instance;
mod moment;
mod noisy;
mod overlay;
mod played;
mod reading;
mod response;
pub(crate) mod scopes;
mod shared;

use std::ops::Range;

pub use box_sets::BoxSets;
pub use formula::Adjacency;
pub use instance::Instance;
pub(crate) use moment::Moment;
pub use played::Played;
pub use reading::keys::{GameKeys, MAX_PLAYERS, Surroundings};
pub use reading::wanted::Wanted;
pub use response::iterate as iterate_response;
pub(crate) use response::{attempt as attempt_response, steps_taken};
pub use shared::Constraint;
pub(crate) use shared::dual_price;

use crate::Registry;
use crate::numeric::distance;
use crate::numeric::subtract_multiple;

pub(crate) fn register(registry: &mut Registry) {
    registry.game(
        "cournot",
        "The paper's Nash-Cournot game: firms produce and sell in several markets.",
        built_in::Cournot::new,
    );
    registry.game(
        "oligopoly",
        "One market with isoelastic demand and power-law costs.",
        built_in::Oligopoly::new,
    );
    registry.game(
        "quadratic",
        "Quadratic costs, linear in the total, on a box with an optional budget.",
        built_in::Quadratic::new,
    );
    registry.game(
        "charging",
        "Electric vehicles spread their charging over a day; the price rises with load.",
        built_in::Charging::new,
    );
    registry.game(
        "formula",
        "A game typed as its cost.",
        formula::Formula::new,
    );
    registry.game(
        "affine",
        "A general game, in which each gradient is affine in all actions.",
        built_in::Affine::new,
    );
}

/// A game in which a player's cost depends on its own action and on the mean of all actions.
///
/// Use `libm` for anything beyond `+ - * /` and `sqrt`: the standard library's functions differ
/// between machines.
pub trait Game: Send + Sync + 'static {
    /// The number of players, n.
    fn players(&self) -> usize;

    /// The length of one player's action.
    fn dimension(&self) -> usize;

    /// The coordinates of an action that enter other players' costs. Means cover only these.
    fn tracked(&self) -> Range<usize> {
        0..self.dimension()
    }

    /// The length of a contribution, if the game has a [`contribute`](Self::contribute) of its own.
    fn contribution_size(&self) -> Option<usize> {
        None
    }

    /// The player's cost, if it is known. The solver then checks that no player gains by a large
    /// deviation.
    fn cost(&self, _player: usize, _x: &[f64], _mean: &[f64]) -> Option<f64> {
        None
    }

    /// The cost at the true mean, which measures use. It has none of the safeguards that
    /// [`cost`](Self::cost) may have against a wild estimate.
    #[doc(hidden)]
    fn true_cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        self.cost(player, x, mean)
    }

    /// Whether the solver must test the cost. A built-in game's is known to be defined, and to have
    /// one minimum in the own action.
    #[doc(hidden)]
    fn has_untested_cost(&self) -> bool {
        true
    }

    /// Writes what the player contributes to the aggregate, whose mean over the players the
    /// gradient gets.
    fn contribute(&self, _player: usize, x: &[f64], out: &mut [f64]) {
        out.copy_from_slice(&x[self.tracked()]);
    }

    /// Writes F_i(x, mean): the gradient of the player's cost in its own action, counting its
    /// effect on the mean. `mean` is an estimate and may be zero or negative; the result must stay
    /// finite.
    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]);

    /// Moves `x` to the nearest point of the player's action set.
    fn project(&self, player: usize, x: &mut [f64]);

    /// Whether each action set is a box: every coordinate has bounds of its own, and nothing ties
    /// coordinates together. It only helps the solver with coordinates in very different units.
    fn has_box_sets(&self) -> bool {
        self.dimension() == 1
    }

    /// x ← Π[x − step·F_i(x, mean)]. `scratch` is as long as `x`. Override it only for speed.
    fn descend(&self, player: usize, x: &mut [f64], step: f64, mean: &[f64], scratch: &mut [f64]) {
        self.gradient(player, x, mean, scratch);
        subtract_multiple(x, step, scratch);
        self.project(player, x);
    }

    /// Replaces the feasible guess `x` by the solution of the player's own variational inequality
    /// for F_i(·, mean) + `dual_price`, with `mean` held fixed. Override it if there is a closed
    /// form.
    fn respond(&self, player: usize, x: &mut [f64], mean: &[f64], dual_price: &[f64]) {
        response::iterate(self, 0.0, player, x, mean, dual_price);
    }

    /// Whether the costs depend on the time t. The action sets and the contributions never do.
    ///
    /// A game that moves overrides [`gradient_at`](Self::gradient_at), and
    /// [`cost_at`](Self::cost_at) if it has costs. Its methods without a time give the game at t =
    /// 0.
    fn moves(&self) -> bool {
        false
    }

    /// The [`gradient`](Self::gradient) at a time, which counts seconds or rounds.
    fn gradient_at(&self, _time: f64, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        self.gradient(player, x, mean, out);
    }

    /// The [`cost`](Self::cost) at a time, if the game moves and the cost is known.
    fn cost_at(&self, _time: f64, _player: usize, _x: &[f64], _mean: &[f64]) -> Option<f64> {
        None
    }

    /// The [response](Self::respond) at a time, if the game moves. Override it if there is a closed
    /// form.
    fn respond_at(
        &self,
        time: f64,
        player: usize,
        x: &mut [f64],
        mean: &[f64],
        dual_price: &[f64],
    ) {
        response::iterate(self, time, player, x, mean, dual_price);
    }

    /// Says why the game is not defined at a time, as when a measured series has ended.
    #[doc(hidden)]
    fn check_time(&self, _time: f64) -> Result<(), String> {
        Ok(())
    }

    /// By how much `x` breaks the player's constraints.
    fn violation(&self, player: usize, x: &[f64]) -> f64 {
        let mut nearest = x.to_vec();
        self.project(player, &mut nearest);
        distance(x, &nearest)
    }

    /// Whether the gradient at `mean` is the game's own, and not a guard against wild estimates.
    /// The solver refuses an equilibrium where it is not.
    fn is_exact_at(&self, _mean: &[f64]) -> bool {
        true
    }

    /// Which of the paper's assumptions this game is known to meet.
    fn facts(&self) -> Facts {
        Facts::default()
    }

    /// Fetches a player's parameters into the cache, ahead of its update.
    #[doc(hidden)]
    fn prefetch(&self, _player: usize) {}

    /// The demand per tracked coordinate that the players' mean load adds to, for `load` plots.
    fn base_load(&self) -> Option<&[f64]> {
        None
    }
}

/// Whether a game meets the paper's assumptions. `None` means not established.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Facts {
    /// Assumption 1: compact convex action sets, and smooth costs that are convex in the own
    /// action.
    pub compact_and_convex: Option<bool>,
    /// Assumption 2: a strictly monotone pseudo-gradient.
    pub strictly_monotone: Option<bool>,
    /// Assumption 3: Lipschitz gradients.
    pub lipschitz: Option<bool>,
}

/// Moves a `mean` as it would if one player went `from` one action `to` another: by 1/n of the
/// change in its contribution.
pub fn add_own_effect(game: &dyn Game, player: usize, from: &[f64], to: &[f64], mean: &mut [f64]) {
    let mut before = mean.to_vec();
    let mut after = mean.to_vec();
    game.contribute(player, from, &mut before);
    game.contribute(player, to, &mut after);
    for (k, entry) in mean.iter_mut().enumerate() {
        *entry += (after[k] - before[k]) / game.players() as f64;
    }
}
