//! A unit for each coordinate, taken from the game itself.
//!
//! Every tolerance and every step of the search is measured in these units. So the search goes the
//! same way whether a coordinate is counted in grams or in tonnes, but for its starting point.

use super::System;
use super::iterate::Iterate;
use super::jacobian::Jacobian;
use crate::numeric::{magnitude, normal_or_one};

/// A size is at least this share of the largest action. A coordinate that tends to 0 would
/// otherwise get differences so narrow that they measure only rounding.
const LEAST_SIZE: f64 = 1e-6;

/// Each list has an entry for each action's coordinate, and then for each multiplier.
pub struct Units {
    /// How large the coordinate is.
    pub sizes: Vec<f64>,
    /// D: by how much its entry of H changes for each unit that it moves.
    pub stiffness: Vec<f64>,
    /// T: the normal to W at Π[u] is T (u − Π[u]). It is D where W is a box. In any other set, T
    /// must be the same for all of a player's coordinates.
    pub normal: Vec<f64>,
}

/// The sizes of the actions at a start. A coordinate that is 0 there takes the size of the others.
pub fn first_sizes(system: System, point: &[f64]) -> Vec<f64> {
    let actions = &point[..system.actions()];
    let largest = normal_or_one(magnitude(actions));
    actions
        .iter()
        .map(|&x| {
            if x == 0.0 {
                1e-3 * largest
            } else {
                x.abs().max(LEAST_SIZE * largest)
            }
        })
        .collect()
}

/// The sizes after a step. They shrink only gradually, as a coordinate may just be passing through
/// 0.
pub fn next_sizes(system: System, sizes: &[f64], old: &[f64], new: &[f64]) -> Vec<f64> {
    let largest = magnitude(&new[..system.actions()]);
    (0..system.actions())
        .map(|k| {
            let remembered = if new[k] == old[k] && new[k] == 0.0 {
                sizes[k].min(normal_or_one(largest))
            } else {
                0.1 * sizes[k]
            };
            new[k]
                .abs()
                .max(remembered)
                .max(LEAST_SIZE * largest)
                .max(1e-100)
        })
        .collect()
}

impl Units {
    /// `sizes` are those of the actions.
    pub fn new(system: System, at: &Iterate, jacobian: &Jacobian, mut sizes: Vec<f64>) -> Self {
        let dimension = system.game.dimension();
        let is_box = system.game.has_box_sets();
        let mut stiffness = Vec::new();
        let mut normal = Vec::new();
        for (player, own_sizes) in sizes.chunks(dimension).enumerate() {
            let first = player * dimension;
            for (l, &size) in own_sizes.iter().enumerate() {
                // Where the cost is flat, the second term keeps a step with μ = 1 within the
                // coordinate's size.
                let reach = if is_box { size } else { magnitude(own_sizes) };
                stiffness
                    .push(jacobian.stiffness(first + l, reach) + at.value[first + l].abs() / reach);
            }
            mend_zeros(&mut stiffness[first..], own_sizes);
            let own = &stiffness[first..];
            if is_box {
                normal.extend_from_slice(own);
            } else {
                normal.resize(first + dimension, geometric_mean(own));
            }
        }

        for (constraint, multiplier) in system.shared.iter().zip(&at.point[system.actions()..]) {
            // A price λ moves coordinate k by about weight·λ / D_k.
            let weights = constraint.weights.values();
            let yielding = normal_or_one(
                weights
                    .iter()
                    .zip(&stiffness)
                    .map(|(weight, own)| weight * weight / own)
                    .sum(),
            );
            let load: f64 = weights
                .iter()
                .zip(&sizes)
                .map(|(weight, size)| weight.abs() * size)
                .sum();
            stiffness.push(yielding);
            normal.push(yielding);
            sizes.push(multiplier.abs() + normal_or_one(load / yielding));
        }
        Self {
            sizes,
            stiffness,
            normal,
        }
    }

    /// How far each coordinate may be expected to move. In a box that is its size. In any other set
    /// a player's large coordinates push its small ones about, so all have the size of the largest.
    pub fn reaches(&self, system: System) -> Vec<f64> {
        let mut reaches = self.sizes.clone();
        if !system.game.has_box_sets() {
            for own in reaches[..system.actions()].chunks_mut(system.game.dimension()) {
                own.fill(magnitude(own));
            }
        }
        reaches
    }

    /// The largest difference between two points, as a share of its coordinate's size.
    pub fn relative_distance(&self, a: &[f64], b: &[f64]) -> f64 {
        let shares: Vec<f64> = (0..a.len())
            .map(|k| (a[k] - b[k]) / self.sizes[k])
            .collect();
        magnitude(&shares)
    }

    /// √(Σ value² / D): the length of a value of H. It is the same in any units of the coordinates.
    pub fn length_of(&self, value: &[f64]) -> f64 {
        value
            .iter()
            .zip(&self.stiffness)
            .map(|(value, own)| value * (value / own))
            .sum::<f64>()
            .sqrt()
    }
}

/// A coordinate with no slope and no curvature takes its stiffness from the player's others, in its
/// own size.
fn mend_zeros(stiffness: &mut [f64], sizes: &[f64]) {
    let costs: Vec<f64> = stiffness
        .iter()
        .zip(sizes)
        .map(|(own, size)| own * size * size)
        .collect();
    let cost = normal_or_one(magnitude(&costs));
    for (own, size) in stiffness.iter_mut().zip(sizes) {
        if !own.is_normal() {
            *own = normal_or_one(cost / (size * size));
        }
    }
}

fn geometric_mean(values: &[f64]) -> f64 {
    libm::exp(values.iter().map(|&value| libm::log(value)).sum::<f64>() / values.len() as f64)
}
