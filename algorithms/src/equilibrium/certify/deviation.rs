//! Checks on the costs themselves, for games that know them.
//!
//! If a cost is not convex, a point at which no gradient pulls may still be no equilibrium, because
//! the cost is lower somewhere else. So each player tries random deviations, while the others stay
//! where they are. A deviation must keep to the shared constraints too.

use super::Fault;
use crate::equilibrium::Equilibrium;
use crate::games::dual_price;
use crate::numeric::{dot, magnitude, positive_or_one, subtract_multiple};
use crate::random::Stream;
use crate::{Constraint, Instance};

/// About this many deviations are tried in all, and from 2 to 500 for each player.
const TRIALS: usize = 20_000;
/// A gain of this share of the costs' terms is no rounding error.
const GAIN: f64 = 1e-9;
/// Deviations go down to this many decades under the size of the actions. From the point 0, which
/// has no size, they go as far up too.
const DECADES: f64 = 12.0;

/// A deviation that pays.
pub struct Gain {
    pub player: usize,
    pub from: Vec<f64>,
    pub to: Vec<f64>,
    pub amount: f64,
}

/// Tries random deviations from `point`.
pub fn random_gain(instance: &Instance, point: &Equilibrium) -> Option<Gain> {
    gain_among(instance, point, TRIALS, 0)
}

/// Tries about this many deviations in all. `draw` chooses the random numbers.
pub fn gain_among(
    instance: &Instance,
    point: &Equilibrium,
    trials: usize,
    draw: u64,
) -> Option<Gain> {
    let around = Surroundings::of(instance, point);
    let players = instance.game().players();
    let mut stream = Stream::new(0, "deviations", draw);
    for player in 0..players {
        let position = around.position_of(player)?;
        for trial in 0..(trials / players).clamp(2, 500) {
            if let Some(gain) = position.gain_from(position.random_deviation(trial, &mut stream)) {
                return Some(gain);
            }
        }
    }
    None
}

/// Lets each player try its action in `other`, with the others still at `point`.
pub fn gain_from_switching(
    instance: &Instance,
    point: &Equilibrium,
    other: &[f64],
) -> Option<Gain> {
    let around = Surroundings::of(instance, point);
    let mut actions = other.chunks(instance.game().dimension()).enumerate();
    actions.find_map(|(player, x)| around.position_of(player)?.gain_from(x.to_vec()))
}

/// What all players' deviations from a point have in common.
struct Surroundings<'a> {
    instance: &'a Instance,
    point: &'a Equilibrium,
    mean: Vec<f64>,
    /// How much room each shared constraint leaves.
    slacks: Vec<f64>,
    /// The multipliers of the equalities, and 0 for the inequalities.
    equality_prices: Vec<f64>,
    /// The size of all players' actions.
    size: f64,
}

impl<'a> Surroundings<'a> {
    fn of(instance: &'a Instance, point: &'a Equilibrium) -> Self {
        let shared = instance.shared();
        Self {
            instance,
            point,
            mean: instance.mean(&point.x),
            slacks: shared
                .iter()
                .map(|constraint| (-constraint.excess(&point.x)).max(0.0))
                .collect(),
            equality_prices: shared
                .iter()
                .zip(&point.multipliers)
                .map(|(constraint, &price)| if constraint.equality { price } else { 0.0 })
                .collect(),
            size: magnitude(&point.x),
        }
    }

    /// `None` if the game has no cost to test.
    fn position_of(&self, player: usize) -> Option<Position<'_>> {
        let game = self.instance.game();
        if !game.has_untested_cost() {
            return None;
        }
        let x = &self.point.x[player * game.dimension()..][..game.dimension()];
        let mut price = vec![0.0; x.len()];
        dual_price(
            self.instance.shared(),
            player,
            &self.equality_prices,
            &mut price,
        );
        Some(Position {
            around: self,
            player,
            x,
            contribution: self.instance.contribution(player, x),
            price,
            cost: game.cost(player, x, &self.mean)?,
        })
    }
}

/// Where one player stands at the supposed equilibrium.
struct Position<'a> {
    around: &'a Surroundings<'a>,
    player: usize,
    x: &'a [f64],
    contribution: Vec<f64>,
    /// What it would pay for moving a shared equality, which a deviation can keep only up to
    /// rounding.
    price: Vec<f64>,
    cost: f64,
}

impl Position<'_> {
    /// Deviations of three kinds take turns: of about the actions' size, of any smaller size, and
    /// of one coordinate in its own unit.
    fn random_deviation(&self, trial: usize, stream: &mut Stream) -> Vec<f64> {
        let size = positive_or_one(self.around.size);
        let mut other = self.x.to_vec();
        let reach = match trial % 4 {
            1 if self.around.size == 0.0 => libm::exp10(DECADES * (2.0 * stream.uniform() - 1.0)),
            1 => size * libm::exp10(-DECADES * stream.uniform()),
            3 => {
                let l = stream.below(other.len());
                other[l] += other[l] * 2.0 * stream.normal();
                0.0
            }
            _ => size * libm::exp(3.0 * stream.normal() - 1.0),
        };
        for entry in &mut other {
            *entry += reach * stream.normal();
        }
        other
    }

    /// The change in a constraint's total if the player moves to `other`.
    fn added_load(&self, constraint: &Constraint, other: &[f64]) -> f64 {
        constraint.load(self.player, other) - constraint.load(self.player, self.x)
    }

    /// Moves `other` into the player's set and onto the shared equalities. False if that does not
    /// succeed.
    fn keep_equalities(&self, other: &mut [f64]) -> bool {
        const ROUNDS: usize = 20;
        let instance = self.around.instance;
        for _ in 0..ROUNDS {
            instance.game().project(self.player, other);
            let mut are_kept = true;
            for equality in instance
                .shared()
                .iter()
                .filter(|constraint| constraint.equality)
            {
                let weights = equality.weights.row(self.player);
                let added = self.added_load(equality, other);
                if added.abs() > 1e-9 * magnitude(weights) * magnitude(other).max(self.around.size)
                {
                    subtract_multiple(other, added / dot(weights, weights), weights);
                    are_kept = false;
                }
            }
            if are_kept {
                return true;
            }
        }
        false
    }

    /// Shortens the move to `other` until it stays within every shared limit.
    fn keep_limits(&self, other: &mut [f64]) {
        let mut share: f64 = 1.0;
        for (limit, slack) in self
            .around
            .instance
            .shared()
            .iter()
            .zip(&self.around.slacks)
        {
            let added = self.added_load(limit, other);
            // A cost may have its pole on the limit, so the move stops just short of it.
            if !limit.equality && added > 0.99 * slack {
                share = share.min(0.99 * slack / added);
            }
        }
        if share < 1.0 {
            for (other, x) in other.iter_mut().zip(self.x) {
                *other = x + share * (*other - x);
            }
        }
    }

    /// What playing the nearest allowed action to `other` gains, if that outweighs rounding.
    fn gain_from(&self, mut other: Vec<f64>) -> Option<Gain> {
        if !self.keep_equalities(&mut other) {
            return None;
        }
        self.keep_limits(&mut other);
        let instance = self.around.instance;
        let game = instance.game();
        let mean = self.mean_with(&other, &self.around.mean);
        let cost = game.cost(self.player, &other, &mean)?;
        let amount = self.cost - cost;
        let dues = dot(&self.price, &other) - dot(&self.price, self.x);
        if amount <= dues {
            return None;
        }

        // A cost near 0 can be the difference of large terms. The slopes further out show their
        // size.
        let reach: Vec<f64> = self
            .x
            .iter()
            .zip(&other)
            .map(|(x, other)| x.abs().max(other.abs()))
            .collect();
        let further: Vec<f64> = self
            .x
            .iter()
            .zip(&reach)
            .map(|(x, reach)| x + reach)
            .collect();
        let mut slope = other.clone();
        game.gradient(self.player, &further, &mean, &mut slope);
        let hidden: f64 = slope
            .iter()
            .zip(&reach)
            .map(|(slope, reach)| (slope * reach).abs())
            .filter(|term| term.is_finite())
            .sum();
        let terms = self.cost.abs() + cost.abs() + dues.abs() + hidden;
        let excess = amount - dues - GAIN * terms;
        (excess > 0.0 && excess > self.doubt_in(amount, &other)).then(|| Gain {
            player: self.player,
            from: self.x.to_vec(),
            to: other,
            amount,
        })
    }

    /// What a `mean` becomes if the player moves to `other`.
    fn mean_with(&self, other: &[f64], mean: &[f64]) -> Vec<f64> {
        let instance = self.around.instance;
        let contribution = instance.contribution(self.player, other);
        instance.mean_after(mean, &self.contribution, &contribution)
    }

    /// How much the `amount` that `other` gains depends on the last digits of the mean.
    ///
    /// The terms that cancel may be the other players'. In matching pennies, a player's cost and
    /// slope are both 0 whatever it does, as long as its rival plays exactly (½, ½).
    fn doubt_in(&self, amount: f64, other: &[f64]) -> f64 {
        const TRIES: usize = 4;
        let game = self.around.instance.game();
        let mut stream = Stream::new(0, "rounding of the mean", 0);
        let mut doubt: f64 = 0.0;
        for _ in 0..TRIES {
            let mut mean = self.around.mean.clone();
            for entry in &mut mean {
                *entry += *entry * GAIN * (2.0 * stream.uniform() - 1.0);
            }
            let before = game.cost(self.player, self.x, &mean);
            let after = game.cost(self.player, other, &self.mean_with(other, &mean));
            if let (Some(before), Some(after)) = (before, after)
                && (before - after).is_finite()
            {
                doubt = doubt.max((before - after - amount).abs());
            }
        }
        doubt
    }
}

/// The first player whose cost or gradient is not finite at `actions`.
pub fn undefined_cost(instance: &Instance, actions: &[f64]) -> Option<Fault> {
    let game = instance.game();
    if !game.has_untested_cost() {
        return None;
    }
    let mean = instance.mean(actions);
    let mut slope = vec![0.0; game.dimension()];
    for (player, x) in actions.chunks(game.dimension()).enumerate() {
        let cost = game.cost(player, x, &mean)?;
        game.gradient(player, x, &mean, &mut slope);
        if !(cost + magnitude(&slope)).is_finite() {
            return Some(Fault::Undefined { player, mean });
        }
    }
    None
}
