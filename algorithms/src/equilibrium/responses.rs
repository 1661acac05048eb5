//! The equilibrium for given multipliers, found in the aggregate's dimension.

use super::newton::{self, Root};
use crate::numeric::{CompensatedSum, dense, magnitude};
use crate::{Constraint, Instance};

/// Writes A_iᵀλ, the price that the shared constraints put on each of a player's coordinates.
pub fn dual_price(constraints: &[Constraint], player: usize, multipliers: &[f64], out: &mut [f64]) {
    out.fill(0.0);
    for (constraint, multiplier) in constraints.iter().zip(multipliers) {
        out.iter_mut()
            .zip(constraint.weights.row(player))
            .for_each(|(price, weight)| *price += multiplier * weight);
    }
}

pub struct Responses<'a> {
    instance: &'a Instance,
    constraints: &'a [Constraint],
    actions: Vec<f64>,
    mean: Vec<f64>,
}

impl<'a> Responses<'a> {
    pub fn new(
        instance: &'a Instance,
        constraints: &'a [Constraint],
        start: Option<Vec<f64>>,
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
        let (game, count, floors) = (self.instance.game(), self.constraints.len(), self.floors());
        let unpriced = self.settle(&vec![0.0; count]).to_vec();
        let or_one = |size: f64| if size.is_normal() { size } else { 1.0 };
        let lengths: Vec<f64> = self
            .constraints
            .iter()
            .map(|one| or_one(magnitude(one.weights.values())))
            .collect();
        let reach = self
            .constraints
            .iter()
            .zip(&lengths)
            .map(|(one, length)| one.violation(&unpriced) / length);
        let size = or_one(reach.fold(magnitude(&unpriced), f64::max));
        let mut slope = vec![0.0; game.dimension()];
        let slopes = unpriced
            .chunks(game.dimension())
            .enumerate()
            .map(|(player, x)| {
                game.gradient(
                    player,
                    &x.iter().map(|x| x + size).collect::<Vec<_>>(),
                    &self.mean,
                    &mut slope,
                );
                magnitude(&slope)
            });
        let price = or_one(slopes.fold(0.0, f64::max));
        let multipliers = |natural: &[f64]| -> Vec<f64> {
            natural
                .iter()
                .zip(&lengths)
                .map(|(u, length)| u * price / length)
                .collect()
        };
        let slacks = |natural: &[f64]| {
            self.slacks(&multipliers(natural))
                .iter()
                .zip(&lengths)
                .map(|(slack, length)| slack / (length * size))
                .collect()
        };
        multipliers(&newton::find_root(slacks, vec![0.0; count], &floors).point)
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
        if self.instance.game().players() / stride > 1000 {
            guess = self.search(guess, multipliers, 4 * stride).point;
        }
        newton::find_root(|mean| self.mismatch(mean, multipliers, stride), guess, &[])
    }

    /// Lets every `stride`-th player respond to `mean`, and returns it less the mean of their
    /// responses.
    fn mismatch(&mut self, mean: &[f64], multipliers: &[f64], stride: usize) -> Vec<f64> {
        let game = self.instance.game();
        let (mut price, mut own) = (vec![0.0; game.dimension()], mean.to_vec());
        let mut sums = vec![CompensatedSum::default(); mean.len()];
        for (player, x) in self
            .actions
            .chunks_mut(game.dimension())
            .enumerate()
            .step_by(stride)
        {
            dual_price(self.constraints, player, multipliers, &mut price);
            if !magnitude(x).is_finite() {
                x.fill(0.0);
                game.project(player, x);
            }
            game.respond(player, x, mean, &price);
            game.contribute(player, x, &mut own);
            sums.iter_mut()
                .zip(&own)
                .for_each(|(sum, own)| sum.add(*own));
        }
        let count = game.players().div_ceil(stride) as f64;
        mean.iter()
            .zip(sums)
            .map(|(assumed, sum)| assumed - sum.value() / count)
            .collect()
    }

    /// With many players, one ulp of the mean moves their total by n ulps. So the last Newton step,
    /// too small for the mean to hold, is taken in the actions, by interpolating a magnified one.
    fn polish(&mut self, root: &Root, multipliers: &[f64]) {
        let mismatch = self.mismatch(&root.point, multipliers, 1);
        let Some(step) = dense::solve(root.jacobian.clone(), mismatch.clone()) else {
            return;
        };
        let fraction = magnitude(&step) / (1e-11 * magnitude(&root.point));
        if !(fraction > 0.0 && fraction < 1.0) {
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
        self.actions
            .iter_mut()
            .zip(&near)
            .for_each(|(far, near)| *far = near + fraction * (*far - near));
        let mean = self.instance.mean(&self.actions);
        if crate::numeric::distance(&mean, &root.point) > magnitude(&mismatch) {
            self.actions = near;
        }
    }
}
