//! The equilibrium for given multipliers, found in the dimension of the aggregate.
//!
//! If the mean is held at z, each player's response x_i(z) is a small problem of its own. An
//! equilibrium is a z that the responses reproduce, so we seek a root of the mismatch
//!
//! ```text
//! z − (1/n) Σ_i s_i(x_i(z))        where s_i is player i's contribution to the aggregate
//! ```
//!
//! The mismatch has only as many entries as z, and costs one response for each player.

use super::Effort;
use super::newton::{self, Root};
use crate::games::dual_price;
use crate::numeric::{CompensatedSum, dense, distance, magnitude, normal_or_one, shifted};
use crate::{Constraint, Instance};

/// With more players than this, a quarter of them are solved first, for a cheap first guess.
const MANY_PLAYERS: usize = 1000;

/// A step of this share of the mean is far above its rounding, and still small enough to be linear.
const MAGNIFIED_STEP: f64 = 1e-11;

/// Units in which multipliers and slacks are about 1.
struct NaturalUnits {
    /// The typical size of an action.
    action: f64,
    /// The typical size of a gradient.
    price: f64,
    /// The size of each constraint's weights.
    weights: Vec<f64>,
}

impl NaturalUnits {
    fn to_multipliers(&self, natural: &[f64]) -> Vec<f64> {
        natural
            .iter()
            .zip(&self.weights)
            .map(|(natural, weight)| natural * self.price / weight)
            .collect()
    }

    fn of_slacks(&self, slacks: &[f64]) -> Vec<f64> {
        slacks
            .iter()
            .zip(&self.weights)
            .map(|(slack, weight)| slack / (weight * self.action))
            .collect()
    }
}

/// The players' latest responses. Each search starts from where the one before ended.
pub struct Responses<'a> {
    instance: &'a Instance,
    constraints: &'a [Constraint],
    actions: Vec<f64>,
    mean: Vec<f64>,
    effort: &'a Effort,
}

impl<'a> Responses<'a> {
    pub fn new(
        instance: &'a Instance,
        constraints: &'a [Constraint],
        start: Option<Vec<f64>>,
        effort: &'a Effort,
    ) -> Self {
        let game = instance.game();
        let mut actions = start.unwrap_or_else(|| vec![1.0; game.players() * game.dimension()]);
        for (player, x) in actions.chunks_mut(game.dimension()).enumerate() {
            game.project(player, x);
        }
        Self {
            instance,
            constraints,
            mean: instance.mean(&actions),
            actions,
            effort,
        }
    }

    /// How far each constraint is from binding at the equilibrium for `multipliers`.
    pub fn slacks(&mut self, multipliers: &[f64]) -> Vec<f64> {
        self.settle(multipliers);
        self.constraints
            .iter()
            .map(|constraint| -constraint.excess(&self.actions))
            .collect()
    }

    /// The least value of each multiplier.
    pub fn floors(&self) -> Vec<f64> {
        self.constraints
            .iter()
            .map(|constraint| constraint.admissible(f64::NEG_INFINITY))
            .collect()
    }

    /// The multipliers, sought in units that make prices and actions about 1.
    pub fn multipliers_in_natural_units(&mut self) -> Vec<f64> {
        let units = self.natural_units();
        let floors = self.floors();
        let guess = vec![0.0; floors.len()];
        let effort = self.effort;
        let root = newton::find_root(
            |natural| units.of_slacks(&self.slacks(&units.to_multipliers(natural))),
            guess,
            &floors,
            effort,
        );
        units.to_multipliers(&root.point)
    }

    /// Takes the units from the equilibrium that ignores the constraints.
    fn natural_units(&mut self) -> NaturalUnits {
        let game = self.instance.game();
        let unpriced = self.settle(&vec![0.0; self.constraints.len()]).to_vec();
        let weights: Vec<f64> = self
            .constraints
            .iter()
            .map(|constraint| normal_or_one(magnitude(constraint.weights.values())))
            .collect();

        // The actions may have to move further than their own size to meet a constraint.
        let mut action = magnitude(&unpriced);
        for (constraint, weight) in self.constraints.iter().zip(&weights) {
            action = action.max(constraint.violation(&unpriced) / weight);
        }
        let action = normal_or_one(action);

        // The prices must balance the gradients that such a move brings about.
        let mut price = 0.0_f64;
        let mut slope = vec![0.0; game.dimension()];
        for (player, x) in unpriced.chunks(game.dimension()).enumerate() {
            game.gradient(player, &shifted(x, action), &self.mean, &mut slope);
            price = price.max(magnitude(&slope));
        }
        NaturalUnits {
            action,
            price: normal_or_one(price),
            weights,
        }
    }

    /// The actions that respond to their own mean.
    pub fn settle(&mut self, multipliers: &[f64]) -> &[f64] {
        let guess = std::mem::take(&mut self.mean);
        let root = self.search(guess, multipliers, 1);
        self.polish(&root, multipliers);
        self.mean = root.point;
        &self.actions
    }

    /// The root as judged by every `stride`-th player. A thinner sample's root is a cheap first
    /// guess.
    fn search(&mut self, mut guess: Vec<f64>, multipliers: &[f64], stride: usize) -> Root {
        if self.instance.game().players() / stride > MANY_PLAYERS {
            guess = self.search(guess, multipliers, 4 * stride).point;
        }
        let effort = self.effort;
        newton::find_root(
            |mean| self.mismatch(mean, multipliers, stride),
            guess,
            &[],
            effort,
        )
    }

    /// Lets every `stride`-th player respond to `mean`, and returns it less the mean of their
    /// responses.
    fn mismatch(&mut self, mean: &[f64], multipliers: &[f64], stride: usize) -> Vec<f64> {
        // Once the effort is spent, the loops around this one run out at no cost.
        if self.effort.is_spent() {
            return vec![f64::NAN; mean.len()];
        }
        let game = self.instance.game();
        let mut price = vec![0.0; game.dimension()];
        let mut own = mean.to_vec();
        let mut sums = vec![CompensatedSum::default(); mean.len()];
        for (player, x) in self
            .actions
            .chunks_mut(game.dimension())
            .enumerate()
            .step_by(stride)
        {
            dual_price(self.constraints, player, multipliers, &mut price);
            // A wild trial may have left no usable guess.
            if !magnitude(x).is_finite() {
                x.fill(0.0);
                game.project(player, x);
            }
            if !self.effort.is_spent() {
                self.effort.count_response();
                game.respond(player, x, mean, &price);
            }
            game.contribute(player, x, &mut own);
            for (sum, own) in sums.iter_mut().zip(&own) {
                sum.add(*own);
            }
        }
        let count = game.players().div_ceil(stride) as f64;
        mean.iter()
            .zip(sums)
            .map(|(assumed, sum)| assumed - sum.value() / count)
            .collect()
    }

    /// Takes a last Newton step in the actions.
    ///
    /// With n players, the last digit of the mean moves their total by n times as much. So the step
    /// that remains can be too small for the mean to hold. We take a magnified step instead, and
    /// interpolate between the responses at its two ends.
    fn polish(&mut self, root: &Root, multipliers: &[f64]) {
        let mismatch = self.mismatch(&root.point, multipliers, 1);
        let Some(step) = dense::solve(root.jacobian.clone(), mismatch.clone()) else {
            return;
        };
        let fraction = magnitude(&step) / (MAGNIFIED_STEP * magnitude(&root.point));
        let is_tiny = fraction > 0.0 && fraction < 1.0;
        if !is_tiny {
            return;
        }
        let near = self.actions.clone();
        let probe: Vec<f64> = root
            .point
            .iter()
            .zip(&step)
            .map(|(mean, step)| mean - step / fraction)
            .collect();
        self.mismatch(&probe, multipliers, 1);
        for (far, near) in self.actions.iter_mut().zip(&near) {
            *far = near + fraction * (*far - near);
        }

        let mean = self.instance.mean(&self.actions);
        let got_worse = distance(&mean, &root.point) > magnitude(&mismatch);
        if got_worse {
            self.actions = near;
        }
    }
}
