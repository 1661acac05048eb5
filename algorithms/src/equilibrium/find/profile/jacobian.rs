//! The Jacobian of the players' gradients, by finite differences.
//!
//! Player i's gradient F_i(x_i, z) depends on the others only through the mean z. So the Jacobian
//! is block diagonal plus a matrix of low rank:
//!
//! ```text
//! ∂F_i/∂x_j = B_i δ_ij + U_i V_j        B_i = ∂F_i/∂x_i,  U_i = ∂F_i/∂z,  V_j = ∂z/∂x_j
//! ```
//!
//! Only B, U and V are stored, so time and memory are linear in the number of players.

use super::System;
use super::iterate::Iterate;
use crate::numeric::{add_multiple, dot, magnitude, positive_or_one};

/// The width of a difference, as a share of its coordinate's size. It is about the root of the
/// rounding error.
const WIDTH: f64 = 3e-8;
/// A Jacobian is kept while it predicts the change in every gradient to this share.
const MISFIT: f64 = 1e-5;
/// The relative error that rounding leaves in a slope. Measuring again would not lessen it.
const ROUNDING: f64 = 1e-6;

/// The side of a point on which differences are taken.
#[derive(Clone, Copy)]
pub enum Side {
    Above,
    Below,
}

/// Each table has a row for each coordinate of each player.
pub struct Jacobian {
    /// B.
    pub by_own: Vec<Vec<f64>>,
    /// U.
    pub by_mean: Vec<Vec<f64>>,
    /// V, transposed.
    pub on_mean: Vec<Vec<f64>>,
    /// The size of the terms in each entry of the mean.
    pub mean_sizes: Vec<f64>,
    /// The actions at which it was measured, and the gradients there.
    actions: Vec<f64>,
    gradients: Vec<f64>,
}

/// Writes the slope of `function` in coordinate k of `point`, where its value is `base`.
///
/// If the function is undefined on the side of `width`, the other side is taken. If it is on both,
/// the slope is 0.
fn difference(
    mut function: impl FnMut(&[f64], &mut [f64]),
    point: &mut [f64],
    k: usize,
    width: f64,
    base: &[f64],
    slope: &mut [f64],
) {
    let original = point[k];
    for width in [width, -width] {
        point[k] = original + width;
        // The width that the addition really gave, after rounding.
        let width = point[k] - original;
        function(point, slope);
        point[k] = original;
        for (slope, base) in slope.iter_mut().zip(base) {
            *slope = (*slope - base) / width;
        }
        if magnitude(slope).is_finite() {
            return;
        }
    }
    slope.fill(0.0);
}

/// F(x), without the prices of the shared constraints.
fn gradients_at(system: System, actions: &[f64]) -> Vec<f64> {
    System {
        shared: &[],
        ..system
    }
    .map(actions)
}

/// Σ |slope · change|.
fn size_of_terms(slopes: &[f64], changes: &[f64]) -> f64 {
    slopes
        .iter()
        .zip(changes)
        .map(|(slope, change)| (slope * change).abs())
        .sum()
}

impl Jacobian {
    /// `sizes` are those of the coordinates.
    pub fn measure(system: System, at: &Iterate, sizes: &[f64], side: Side) -> Self {
        let actions = &at.point[..system.actions()];
        let mut mean = system.game.mean(actions);
        let mut jacobian = Self {
            by_own: vec![vec![0.0; system.game.dimension()]; actions.len()],
            by_mean: vec![vec![0.0; mean.len()]; actions.len()],
            on_mean: vec![vec![0.0; mean.len()]; actions.len()],
            mean_sizes: mean.iter().map(|entry| entry.abs()).collect(),
            actions: actions.to_vec(),
            gradients: gradients_at(system, actions),
        };
        let width = match side {
            Side::Above => WIDTH,
            Side::Below => -WIDTH,
        };
        jacobian.measure_own(system, &mean, sizes, width);
        jacobian.measure_coupling(system, &mut mean, width);
        jacobian
    }

    /// Fills B and V.
    fn measure_own(&mut self, system: System, mean: &[f64], sizes: &[f64], width: f64) {
        let game = system.game;
        let dimension = game.dimension();
        let mut column = vec![0.0; dimension];
        let mut contribution = vec![0.0; mean.len()];
        for player in 0..game.players() {
            let first = player * dimension;
            let mut x = self.actions[first..][..dimension].to_vec();
            game.contribute(player, &x, &mut contribution);
            for l in 0..dimension {
                let width = width * sizes[first + l];
                let gradient = &self.gradients[first..][..dimension];
                difference(
                    |x, out| game.gradient(player, x, mean, out),
                    &mut x,
                    l,
                    width,
                    gradient,
                    &mut column,
                );
                for (row, slope) in self.by_own[first..].iter_mut().zip(&column) {
                    row[l] = *slope;
                }

                let row = &mut self.on_mean[first + l];
                difference(
                    |x, out| game.contribute(player, x, out),
                    &mut x,
                    l,
                    width,
                    &contribution,
                    row,
                );
                for (slope, size) in row.iter_mut().zip(&mut self.mean_sizes) {
                    *slope /= game.players() as f64;
                    *size += slope.abs() * sizes[first + l];
                }
            }
        }
        for size in &mut self.mean_sizes {
            *size = positive_or_one(*size);
        }
    }

    /// Fills U.
    fn measure_coupling(&mut self, system: System, mean: &mut [f64], width: f64) {
        let game = system.game;
        let dimension = game.dimension();
        let mut column = vec![0.0; dimension];
        for (player, x) in self.actions.chunks(dimension).enumerate() {
            let first = player * dimension;
            let gradient = &self.gradients[first..][..dimension];
            for k in 0..mean.len() {
                let width = width * self.mean_sizes[k];
                difference(
                    |mean, out| game.gradient(player, x, mean, out),
                    mean,
                    k,
                    width,
                    gradient,
                    &mut column,
                );
                for (row, slope) in self.by_mean[first..].iter_mut().zip(&column) {
                    row[k] = *slope;
                }
            }
        }
    }

    /// Makes it the Jacobian at `at`. An affine game is measured only once.
    pub fn renew(&mut self, system: System, at: &Iterate, sizes: &[f64]) {
        if !self.predicts(system, &at.point[..system.actions()]) {
            *self = Self::measure(system, at, sizes, Side::Above);
        }
    }

    /// Whether it explains how every gradient has changed since it was measured.
    fn predicts(&self, system: System, actions: &[f64]) -> bool {
        let dimension = system.game.dimension();
        let moved: Vec<f64> = actions
            .iter()
            .zip(&self.actions)
            .map(|(new, old)| new - old)
            .collect();
        let mut mean_moved = vec![0.0; self.mean_sizes.len()];
        for (row, moved) in self.on_mean.iter().zip(&moved) {
            add_multiple(&mut mean_moved, *moved, row);
        }
        let gradients = gradients_at(system, actions);
        (0..actions.len()).all(|k| {
            let own_moved = &moved[k / dimension * dimension..];
            let predicted = dot(&self.by_own[k], own_moved) + dot(&self.by_mean[k], &mean_moved);
            let actual = gradients[k] - self.gradients[k];
            // The terms may cancel, but their errors do not.
            let terms = size_of_terms(&self.by_own[k], own_moved)
                + size_of_terms(&self.by_mean[k], &mean_moved);
            (predicted - actual).abs() <= MISFIT * actual.abs() + ROUNDING * terms
        })
    }

    /// How fast F_k changes: |∂F_k/∂x_k|, counting the coordinate's effect on the mean.
    ///
    /// That is 0 in a bilinear game. The others then set the scale, by how much they can change F_k
    /// for each `size` that they move.
    pub fn stiffness(&self, k: usize, size: f64) -> f64 {
        let own = self.by_own[k][k % self.by_own[k].len()];
        let curvature = (own + dot(&self.by_mean[k], &self.on_mean[k])).abs();
        if curvature > MISFIT * own.abs() {
            return curvature;
        }
        let effects = self.by_mean[k].iter().zip(&self.mean_sizes);
        effects.map(|(slope, mean)| slope.abs() * mean).sum::<f64>() / size
    }
}
