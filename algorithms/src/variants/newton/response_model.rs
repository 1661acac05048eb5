//! One player's affine model of its own residual, for the variant `newton`.
//!
//! Let x be the player's response to p = (z, λ), the mean and the multipliers. With s its
//! contribution, and A x its load on the shared constraints, its residual is
//!
//! ```text
//! G(p) = (z − s, limit/n − A x)
//! ```
//!
//! The mean of all players' residuals is 0 at the equilibrium. The model is G's tangent, M p − b.
//! Its slopes M come from finite differences, which cost a response for each entry of p. So they
//! are kept for as long as they predict G well. The constants are empirical.

use super::affine::value;
use super::curvatures::Curvatures;
use super::responder::Responder;
use crate::numeric::{distance, dot, magnitude, normal_or_one};
use crate::{Constraint, Player};

/// The width of the differences, as a share of the point's size.
const NUDGE: f64 = 1e-6;
/// The slopes are measured again once they mispredict this share of the change in G since they were
/// measured.
const MISFIT: f64 = 1e-3;
/// Errors under this share of the terms are rounding.
const ROUNDING: f64 = 1e-12;

/// A row of slopes that changes by this share has crossed a kink.
const KINK: f64 = 0.1;

/// A multiplier's unit is replaced if it turns out to be this many times too large.
const OVERSIZED: f64 = 1e3;

/// What became of the slopes.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    /// They still predict G, and were kept.
    None,
    /// They were measured again, and changed little.
    Smooth,
    /// They jumped, as when a coordinate of the response meets or leaves a bound.
    Kink,
}

pub struct ResponseModel {
    /// Rows [M_k…, b_k]. It is exact where it was last fitted.
    pub map: Vec<f64>,
    /// The typical size of each multiplier.
    pub units: Vec<f64>,
    pub responses: Responses,

    /// Where the slopes were measured, and G there.
    measured_at: Vec<f64>,
    measured: Vec<f64>,
    /// G at the last point that was played.
    residual: Vec<f64>,
    /// Room for a nudged residual, and for the slopes before a measurement.
    nudged: Vec<f64>,
    old_map: Vec<f64>,
    curvatures: Curvatures,
}

/// Evaluates G.
pub struct Responses {
    pub responder: Responder,
    /// The latest response.
    x: Vec<f64>,
    /// Room for A_iᵀλ.
    price: Vec<f64>,
}

impl Responses {
    /// Responds to `p`, and writes G(p). False if there is no response; the last one then stands.
    fn evaluate(&mut self, me: &Player, p: &[f64], residual: &mut [f64]) -> bool {
        let (z, lambda) = p.split_at(p.len() - me.shared().len());
        crate::games::dual_price(me.shared(), me.id(), lambda, &mut self.price);
        let is_found = self.responder.respond(me, &mut self.x, z, &self.price);
        let (own, slacks) = residual.split_at_mut(z.len());
        me.game().contribute(me.id(), &self.x, own);
        for (s, z) in own.iter_mut().zip(z) {
            *s = z - *s;
        }
        for (slack, constraint) in slacks.iter_mut().zip(me.shared()) {
            *slack = constraint.limit / me.players() as f64 - constraint.load(me.id(), &self.x);
        }
        is_found
    }
}

/// The multiplier whose price is a tenth of `steepness`, the size of the player's gradient.
fn multiplier_unit(me: &Player, constraint: &Constraint, steepness: f64) -> f64 {
    let price = 0.1 * normal_or_one(steepness);
    price / normal_or_one(magnitude(constraint.weights.row(me.id())))
}

impl ResponseModel {
    /// The model at `p`.
    pub fn new(me: &Player, p: &[f64]) -> Self {
        let size = p.len();
        let mut gradient = me.action().to_vec();
        me.game()
            .gradient(me.id(), me.action(), me.tracked(), &mut gradient);
        let steepness = magnitude(&gradient);
        let units = me
            .shared()
            .iter()
            .map(|constraint| multiplier_unit(me, constraint, steepness));
        let mut model = Self {
            map: vec![0.0; size * (size + 1)],
            units: units.collect(),
            curvatures: Curvatures::new(me),
            measured_at: vec![0.0; size],
            measured: vec![0.0; size],
            residual: vec![0.0; size],
            responses: Responses {
                responder: Responder::new(me.action().len()),
                x: me.action().to_vec(),
                price: vec![0.0; me.action().len()],
            },
            nudged: vec![0.0; size],
            old_map: vec![0.0; size * (size + 1)],
        };
        model.responses.evaluate(me, p, &mut model.residual);
        model.measure(me, p);
        model.anchor(p);
        model
    }

    /// Plays the response to `p`. False if there is none.
    pub fn play(&mut self, me: &mut Player, p: &[f64]) -> bool {
        let is_found = self.responses.evaluate(me, p, &mut self.residual);
        me.action_mut().copy_from_slice(&self.responses.x);
        is_found
    }

    /// Makes the model exact at `p`, which was the last point to be played.
    pub fn fit(&mut self, me: &Player, p: &[f64]) -> Change {
        let change = if self.predicts(p) {
            Change::None
        } else {
            self.measure(me, p)
        };
        self.anchor(p);
        change
    }

    /// Takes the units again where the player stands now. A steep cost can be many orders of
    /// magnitude steeper at the start than near the equilibrium.
    pub fn review_units(&mut self, me: &Player, mean: &[f64]) {
        // The gradient itself may be 0 by now, so its change over the action's size counts too.
        self.curvatures.measure(me, mean);
        let Curvatures { slope, values, .. } = &self.curvatures;
        let changes = values
            .iter()
            .zip(me.action())
            .map(|(curvature, x)| curvature * x.abs());
        let steepness = magnitude(slope) + changes.sum::<f64>();
        for (unit, constraint) in self.units.iter_mut().zip(me.shared()) {
            let present = multiplier_unit(me, constraint, steepness);
            if *unit > OVERSIZED * present {
                *unit = present;
            }
        }
    }

    /// Whether the slopes explain how G has changed, from where they were measured to `p`.
    fn predicts(&mut self, p: &[f64]) -> bool {
        let moved = &mut self.nudged;
        for k in 0..p.len() {
            moved[k] = p[k] - self.measured_at[k];
        }
        let mut error = 0.0;
        let mut allowed = 0.0;
        for (k, row) in self.map.chunks_exact(p.len() + 1).enumerate() {
            let actual = self.residual[k] - self.measured[k];
            error += (dot(row, moved) - actual).abs();
            let terms = row[p.len()].abs() + self.residual[k].abs();
            allowed += MISFIT * actual.abs() + ROUNDING * terms;
        }
        error <= allowed
    }

    /// Sets b so that the model is exact at `p`.
    fn anchor(&mut self, p: &[f64]) {
        for (row, residual) in self.map.chunks_exact_mut(p.len() + 1).zip(&self.residual) {
            row[p.len()] += value(row, p) - residual;
        }
    }

    /// Measures the slopes at `p`, one column at a time.
    fn measure(&mut self, me: &Player, p: &[f64]) -> Change {
        std::mem::swap(&mut self.map, &mut self.old_map);
        let width = p.len() + 1;
        let free = p.len() - self.units.len();
        // Where the mean is near 0, the residual gives the scale.
        let mean_size = magnitude(&p[..free]).max(1e-3 * magnitude(&self.residual[..free]));
        let mean_size = normal_or_one(mean_size);
        self.measured.copy_from_slice(&self.residual);
        self.measured_at.copy_from_slice(p);
        for (column, &entry) in p.iter().enumerate() {
            let size = if column < free {
                mean_size
            } else {
                entry.abs() + self.units[column - free]
            };
            self.measured_at[column] += NUDGE * size;
            self.responses
                .evaluate(me, &self.measured_at, &mut self.nudged);
            // The width that the addition really gave, after rounding.
            let nudge = self.measured_at[column] - entry;
            self.measured_at[column] = entry;
            for k in 0..p.len() {
                self.map[k * width + column] = (self.nudged[k] - self.residual[k]) / nudge;
            }
        }
        for row in self.map.chunks_exact_mut(width) {
            row[p.len()] = 0.0;
        }
        let mut rows = self.map.chunks(width).zip(self.old_map.chunks(width));
        if rows.any(|(new, old)| jumps(&new[..p.len()], &old[..p.len()])) {
            Change::Kink
        } else {
            Change::Smooth
        }
    }
}

/// Whether a row of slopes has changed by more than a smooth G explains.
fn jumps(new: &[f64], old: &[f64]) -> bool {
    distance(new, old) > KINK * magnitude(new).max(magnitude(old))
}
