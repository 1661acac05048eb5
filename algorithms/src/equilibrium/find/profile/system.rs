//! A game and its shared constraints, as one map H on one set W.
//!
//! A point w lists all actions, player after player, and then the multipliers.

use super::Players;
use crate::games::dual_price;
use crate::numeric::add_multiple;
use crate::{Constraint, Instance};

#[derive(Clone, Copy)]
pub struct System<'a> {
    pub game: &'a dyn Players,
    pub shared: &'a [Constraint],
}

impl<'a> System<'a> {
    pub fn of(instance: &'a Instance) -> Self {
        Self {
            game: instance,
            shared: instance.shared(),
        }
    }

    /// The number of coordinates in all actions.
    pub fn actions(self) -> usize {
        self.game.players() * self.game.dimension()
    }

    /// The number of entries in the mean, plus the number of multipliers. Players meet only through
    /// those.
    pub fn couplings(self) -> usize {
        self.game.aggregate_size() + self.shared.len()
    }

    /// The numbers in a Jacobian.
    pub fn storage(self) -> f64 {
        self.actions() as f64 * (self.game.dimension() + 2 * self.couplings()) as f64
    }

    /// The rough number of operations in a Newton step. A call of the game counts as 100, besides
    /// its coordinates.
    pub fn work(self) -> f64 {
        let dimension = self.game.dimension() as f64;
        let couplings = self.couplings() as f64;
        let calls = self.game.players() as f64 * (2.0 * dimension + couplings + 4.0);
        let eliminations = self.storage() * dimension + couplings * couplings * couplings;
        calls * (100.0 + 20.0 * dimension) + eliminations
    }

    /// H(w).
    pub fn map(self, point: &[f64]) -> Vec<f64> {
        let (actions, multipliers) = point.split_at(self.actions());
        let dimension = self.game.dimension();
        let mean = self.game.mean(actions);
        let mut value = vec![0.0; actions.len()];
        let mut price = vec![0.0; dimension];
        for (player, (x, own)) in actions
            .chunks(dimension)
            .zip(value.chunks_mut(dimension))
            .enumerate()
        {
            self.game.gradient(player, x, &mean, own);
            dual_price(self.shared, player, multipliers, &mut price);
            add_multiple(own, 1.0, &price);
        }
        value.extend(
            self.shared
                .iter()
                .map(|constraint| -constraint.excess(actions)),
        );
        value
    }

    /// The nearest point of W.
    pub fn projected(self, point: &[f64]) -> Vec<f64> {
        let mut nearest = point.to_vec();
        let (actions, multipliers) = nearest.split_at_mut(self.actions());
        for (player, x) in actions.chunks_mut(self.game.dimension()).enumerate() {
            self.game.project(player, x);
        }
        for (multiplier, constraint) in multipliers.iter_mut().zip(self.shared) {
            *multiplier = constraint.admissible(*multiplier);
        }
        nearest
    }
}
