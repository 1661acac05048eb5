//! What a player knows and can do.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::clock::Clock;
use crate::network::changes::Changes;
use crate::network::weights::Weights;
use crate::numeric::subtract_multiple;
use crate::random::Stream;
use crate::{Constraint, Game, Graph, Instance};

/// What all players of one run have in common.
#[derive(Clone)]
pub struct World {
    /// The game.
    pub instance: Arc<Instance>,
    /// The network; of a changing one, all links that ever exist.
    pub graph: Arc<Graph>,
    /// The graph's depth, once it has been asked for.
    depth: OnceLock<usize>,
    weights: Option<Arc<Weights>>,
    changes: Option<Arc<Changes>>,
    /// The key from which this run's changes follow.
    changes_key: u64,
    /// How the model's time follows from the schedule's.
    pub clock: Clock,
    /// Whether the schedule relies on the declared sizes of messages.
    pub has_bandwidth: bool,
    /// The experiment's seed.
    pub seed: u64,
    /// The run's number.
    pub run: u64,
}

impl World {
    /// The world of one run.
    pub fn new(instance: Arc<Instance>, graph: Arc<Graph>, seed: u64, run: u64) -> Self {
        Self {
            instance,
            graph,
            depth: OnceLock::new(),
            weights: None,
            changes: None,
            changes_key: 0,
            clock: Clock::default(),
            has_bandwidth: false,
            seed,
            run,
        }
    }

    /// The same with or without a limit on the links' bandwidth.
    pub fn with_bandwidth(self, has_bandwidth: bool) -> Self {
        Self {
            has_bandwidth,
            ..self
        }
    }

    /// The same with another clock.
    pub fn with_clock(self, clock: Clock) -> Self {
        Self { clock, ..self }
    }

    /// The same with weights on the links.
    pub fn with_weights(self, weights: Option<Arc<Weights>>) -> Self {
        Self { weights, ..self }
    }

    /// The same with links that come and go.
    pub fn with_changes(self, changes: Option<Arc<Changes>>) -> Self {
        Self {
            changes,
            changes_key: Changes::key(self.seed, self.run),
            ..self
        }
    }

    /// The hops in which player 0 reaches every other.
    pub(crate) fn depth(&self) -> usize {
        *self.depth.get_or_init(|| self.graph.depth())
    }

    /// The players that get `sender`'s broadcast from an update with this start and end.
    ///
    /// Returns `None` on a fixed network, where all its receivers do. The list is written to
    /// `room`, to avoid allocating.
    #[inline]
    pub fn present<'a>(
        &self,
        sender: usize,
        span: [f64; 2],
        room: &'a mut Vec<u32>,
    ) -> Option<&'a [u32]> {
        let changes = self.changes.as_ref()?;
        room.clear();
        room.extend(changes.receivers(&self.graph, self.changes_key, sender, span));
        Some(room)
    }
}

/// A player's own view: its action, its cost and its neighbours.
pub struct Player<'a> {
    pub(crate) id: usize,
    pub(crate) updates: u64,
    /// When the update starts, in ticks.
    pub(crate) start: f64,
    pub(crate) world: &'a World,
    pub(crate) game: &'a dyn Game,
    /// The coordinates that the player contributes. `None` if the game has a contribution of its
    /// own.
    pub(crate) tracked: Option<Range<usize>>,
    /// Such a contribution, once it has been asked for. Changing the action clears it.
    pub(crate) contribution: OnceCell<Vec<f64>>,
    pub(crate) x: &'a mut [f64],
    /// Room for a gradient.
    pub(crate) scratch: &'a mut [f64],
    /// The receivers, if the network changes.
    pub(crate) present: Option<&'a [u32]>,
    pub(crate) true_mean: &'a [f64],
}

impl<'a> Player<'a> {
    /// This player's number, from 0.
    #[inline]
    pub fn id(&self) -> usize {
        self.id
    }

    /// How many updates this player has made before this one.
    #[inline]
    pub fn updates(&self) -> u64 {
        self.updates
    }

    /// The model's time t at the start of this update. It counts seconds, or rounds under plain
    /// `timing: rounds`.
    #[inline]
    pub fn time(&self) -> f64 {
        self.world.clock.time(self.start)
    }

    /// Whether the game's costs depend on the time. What was learnt of them then ages.
    #[inline]
    pub fn game_moves(&self) -> bool {
        self.world.instance.moves()
    }

    /// What a round adds to the model's time: `timing.dt`, or 1 under plain `timing: rounds`. A
    /// rule in continuous time multiplies its derivatives by this.
    ///
    /// # Panics
    ///
    /// Unless the timing has rounds. To have such a timing refused on loading, declare the variant
    /// [`in_continuous_time`](super::About::in_continuous_time).
    #[inline]
    pub fn dt(&self) -> f64 {
        self.round_length().expect(
            "a variant that reads `dt` needs rounds; set `timing: {rounds: true, dt: 0.01}`",
        )
    }

    /// The same as [`dt`](Self::dt), or `None` unless the timing has rounds.
    #[doc(hidden)]
    #[inline]
    pub fn round_length(&self) -> Option<f64> {
        match self.world.clock {
            Clock::Rounds { dt } => Some(dt),
            Clock::Milliseconds => None,
        }
    }

    /// The number of players, n.
    #[inline]
    pub fn players(&self) -> usize {
        self.world.graph.players()
    }

    /// The game, for what the methods here do not cover. It stands as at the start of this update,
    /// and its gradients have any `game.noise`.
    #[inline]
    pub fn game(&self) -> &'a dyn Game {
        self.game
    }

    /// The constraints that bind all players.
    #[inline]
    pub fn shared(&self) -> &'a [Constraint] {
        self.world.instance.shared()
    }

    /// Those who get the broadcast that this player is writing, ascending.
    pub fn receivers(&self) -> &[u32] {
        self.present.unwrap_or_else(|| self.possible_receivers())
    }

    pub(crate) fn possible_receivers(&self) -> &[u32] {
        self.world.graph.receivers(self.id)
    }

    /// Whether the receivers are the same in every update.
    pub fn has_fixed_links(&self) -> bool {
        self.present.is_none()
    }

    /// Those whose broadcasts this player can ever get, ascending.
    pub fn senders(&self) -> &[u32] {
        self.world.graph.senders(self.id)
    }

    /// The weight W_ij that this player i gives to what it hears from j. Its own number gives W_ii,
    /// and a player that does not send to it gives 0.
    ///
    /// `None` unless the variant [mixes by weights](super::About::mixing).
    #[inline]
    pub fn weight(&self, sender: usize) -> Option<f64> {
        Some(
            self.world
                .weights
                .as_ref()?
                .at(&self.world.graph, self.id, sender),
        )
    }

    /// The action x_i.
    #[inline]
    pub fn action(&self) -> &[f64] {
        self.x
    }

    /// The action, to be changed directly.
    #[inline]
    pub fn action_mut(&mut self) -> &mut [f64] {
        self.contribution.take();
        self.x
    }

    /// What the player contributes to the aggregate. In most games that is a part of its action.
    #[inline]
    pub fn tracked(&self) -> &[f64] {
        match &self.tracked {
            Some(part) => &self.x[part.clone()],
            None => self
                .contribution
                .get_or_init(|| self.world.instance.contribution(self.id, self.x)),
        }
    }

    /// Where this player's action lies among all actions, player after player.
    pub fn place(&self) -> Range<usize> {
        self.id * self.x.len()..(self.id + 1) * self.x.len()
    }

    /// The mean contribution if all players' actions were `profile`.
    pub fn mean_of(&self, profile: &[f64]) -> Vec<f64> {
        self.world.instance.mean(profile)
    }

    /// The exact mean of all tracked parts. Empty unless the variant is
    /// [`centralised`](super::About::centralised).
    #[inline]
    pub fn true_mean(&self) -> &'a [f64] {
        self.true_mean
    }

    /// A random stream of this player's own. Ask for it once, in `start`.
    pub fn random(&self, purpose: &str) -> Stream {
        Stream::new(
            self.world.seed,
            &format!("player.{}.{purpose}", self.id),
            self.world.run,
        )
    }

    /// x_i ← Π[x_i − step·F_i(x_i, mean)].
    #[inline]
    pub fn descend(&mut self, step: f64, mean: &[f64]) {
        self.contribution.take();
        self.game.descend(self.id, self.x, step, mean, self.scratch);
    }

    /// The same, after `adjust` has changed the gradient.
    #[inline]
    pub fn descend_adjusted(&mut self, step: f64, mean: &[f64], adjust: impl FnOnce(&mut [f64])) {
        self.contribution.take();
        self.game.gradient(self.id, self.x, mean, self.scratch);
        adjust(self.scratch);
        subtract_multiple(self.x, step, self.scratch);
        self.game.project(self.id, self.x);
    }

    /// Plays the solution of the player's own variational inequality for a fixed `mean`.
    #[inline]
    pub fn respond(&mut self, mean: &[f64]) {
        self.contribution.take();
        self.scratch.fill(0.0);
        self.game.respond(self.id, self.x, mean, self.scratch);
    }
}

/// What an update tells the driver.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Move {
    /// The step α that was taken.
    pub step: f64,
    /// How many terms of ρ the aggressive rule summed; 0 for other rules.
    pub catch_up: u64,
}

impl Move {
    /// A step of size `step`.
    #[inline]
    pub fn by(step: f64) -> Self {
        Self { step, catch_up: 0 }
    }
}
