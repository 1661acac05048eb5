//! What a player knows and can do.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use crate::changes::Changes;
use crate::random::Stream;
use crate::{Constraint, Game, Graph, Instance};

/// What all players of one run have in common.
#[derive(Clone)]
pub struct World {
    /// The game.
    pub instance: Arc<Instance>,
    /// The network; of a changing one, all links that ever exist.
    pub graph: Arc<Graph>,
    changes: Option<(Arc<Changes>, u64)>,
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
            changes: None,
            seed,
            run,
        }
    }

    /// The same with links that come and go.
    pub fn with_changes(self, changes: Option<Arc<Changes>>) -> Self {
        Self {
            changes: changes.map(|changes| (changes, Changes::key(self.seed, self.run))),
            ..self
        }
    }

    /// If the network changes: those who get the broadcast of an update with this start and end,
    /// kept in `room`.
    #[inline]
    pub fn present<'a>(
        &self,
        sender: usize,
        span: [f64; 2],
        room: &'a mut Vec<u32>,
    ) -> Option<&'a [u32]> {
        let (changes, key) = self.changes.as_ref()?;
        room.clear();
        room.extend(changes.receivers(&self.graph, *key, sender, span));
        Some(room)
    }
}

/// A player's own view: its action, its cost and its neighbours.
pub struct Player<'a> {
    pub(super) id: usize,
    pub(super) updates: u64,
    pub(super) world: &'a World,
    pub(super) game: &'a dyn Game,
    /// None if the game has a contribution of its own, which is then worked out when it is asked
    /// for.
    pub(super) tracked: Option<Range<usize>>,
    pub(super) contribution: OnceCell<Vec<f64>>,
    pub(super) x: &'a mut [f64],
    pub(super) scratch: &'a mut [f64],
    /// The receivers, if the network changes.
    pub(super) present: Option<&'a [u32]>,
    pub(super) true_mean: &'a [f64],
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

    /// The number of players, n.
    #[inline]
    pub fn players(&self) -> usize {
        self.world.graph.players()
    }

    /// The game, for what the methods here do not cover. In an update, its gradients have any
    /// `game.noise`.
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
        self.x
            .iter_mut()
            .zip(&*self.scratch)
            .for_each(|(x, slope)| *x -= step * slope);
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
