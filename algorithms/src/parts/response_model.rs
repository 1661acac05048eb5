//! A player's residual G(p) = (z − s, limit/n − A x), where x responds to p = (z, λ), and an affine
//! model of it.

use super::affine::value;
use crate::Player;
use crate::numeric::{distance, dot, magnitude};

/// The width of the differences, as a share of the point's size.
const NUDGE: f64 = 1e-6;
/// The slopes are measured again once they mispredict this share of the change in G since they were
/// measured.
const MISFIT: f64 = 1e-3;
/// Errors under this share of the terms are rounding.
const ROUNDING: f64 = 1e-12;

/// A row of slopes that changes by this share has crossed a kink.
const KINK: f64 = 0.1;

/// What became of the slopes.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    None,
    Smooth,
    Kink,
}

pub struct ResponseModel {
    /// Rows [M_k…, b_k]. It is exact where it was last fitted.
    pub map: Vec<f64>,
    /// The typical size of each multiplier.
    pub units: Vec<f64>,

    /// Where the slopes were measured, and G there.
    measured_at: Vec<f64>,
    measured: Vec<f64>,
    residual: Vec<f64>,
    nudged: Vec<f64>,
    old_map: Vec<f64>,
    x: Vec<f64>,
    price: Vec<f64>,
}

/// Lets `x` respond to `p`, and writes G(p).
fn respond(me: &Player, p: &[f64], x: &mut [f64], price: &mut [f64], residual: &mut [f64]) {
    let (z, lambda) = p.split_at(p.len() - me.shared().len());
    crate::games::dual_price(me.shared(), me.id(), lambda, price);
    me.game().respond(me.id(), x, z, price);
    let (own, slacks) = residual.split_at_mut(z.len());
    me.game().contribute(me.id(), x, own);
    own.iter_mut().zip(z).for_each(|(s, z)| *s = z - *s);
    for (slack, constraint) in slacks.iter_mut().zip(me.shared()) {
        *slack = constraint.limit / me.players() as f64 - constraint.load(me.id(), x);
    }
}

fn or_one(size: f64) -> f64 {
    if size.is_normal() { size } else { 1.0 }
}

impl ResponseModel {
    /// The model at `p`.
    pub fn new(me: &Player, p: &[f64]) -> Self {
        let (size, mut price) = (p.len(), me.action().to_vec());
        me.game()
            .gradient(me.id(), me.action(), me.tracked(), &mut price);
        let unit = |weights: &[f64]| 0.1 * or_one(magnitude(&price)) / or_one(magnitude(weights));
        let units = me
            .shared()
            .iter()
            .map(|constraint| unit(constraint.weights.row(me.id())))
            .collect();
        let [measured_at, measured, residual, nudged] = [(); 4].map(|()| vec![0.0; size]);
        let [map, old_map] = [(); 2].map(|()| vec![0.0; size * (size + 1)]);
        let mut model = Self {
            map,
            old_map,
            units,
            measured_at,
            measured,
            residual,
            nudged,
            x: me.action().to_vec(),
            price,
        };
        respond(me, p, &mut model.x, &mut model.price, &mut model.residual);
        model.measure(me, p);
        model.anchor(p);
        model
    }

    /// Plays the response to `p`.
    pub fn play(&mut self, me: &mut Player, p: &[f64]) {
        respond(me, p, &mut self.x, &mut self.price, &mut self.residual);
        me.action_mut().copy_from_slice(&self.x);
    }

    /// Plays the response to `p`, and makes the model exact there.
    pub fn fit(&mut self, me: &mut Player, p: &[f64]) -> Change {
        self.play(me, p);
        let change = if self.predicts(p) {
            Change::None
        } else {
            self.measure(me, p)
        };
        self.anchor(p);
        change
    }

    fn predicts(&mut self, p: &[f64]) -> bool {
        let moved = &mut self.nudged;
        (0..p.len()).for_each(|k| moved[k] = p[k] - self.measured_at[k]);
        let (mut error, mut change) = (0.0, 0.0);
        for (k, row) in self.map.chunks_exact(p.len() + 1).enumerate() {
            let actual = self.residual[k] - self.measured[k];
            error += (dot(row, moved) - actual).abs();
            change +=
                MISFIT * actual.abs() + ROUNDING * (row[p.len()].abs() + self.residual[k].abs());
        }
        error <= change
    }

    fn anchor(&mut self, p: &[f64]) {
        for (row, residual) in self.map.chunks_exact_mut(p.len() + 1).zip(&self.residual) {
            row[p.len()] += value(row, p) - residual;
        }
    }

    fn measure(&mut self, me: &Player, p: &[f64]) -> Change {
        std::mem::swap(&mut self.map, &mut self.old_map);
        let (width, free) = (p.len() + 1, p.len() - self.units.len());
        let size = or_one(magnitude(&p[..free]).max(1e-3 * magnitude(&self.residual[..free])));
        self.measured.copy_from_slice(&self.residual);
        self.measured_at.copy_from_slice(p);
        for column in 0..p.len() {
            self.measured_at[column] += NUDGE
                * if column < free {
                    size
                } else {
                    p[column].abs() + self.units[column - free]
                };
            respond(
                me,
                &self.measured_at,
                &mut self.x,
                &mut self.price,
                &mut self.nudged,
            );
            let nudge = std::mem::replace(&mut self.measured_at[column], p[column]) - p[column];
            (0..p.len()).for_each(|k| {
                self.map[k * width + column] = (self.nudged[k] - self.residual[k]) / nudge
            });
        }
        self.map
            .chunks_exact_mut(width)
            .for_each(|row| row[p.len()] = 0.0);
        let jumps = |(new, old): (&[f64], &[f64])| {
            let [new, old] = [new, old].map(|row| &row[..p.len()]);
            distance(new, old) > KINK * magnitude(new).max(magnitude(old))
        };
        if self
            .map
            .chunks(width)
            .zip(self.old_map.chunks(width))
            .any(jumps)
        {
            Change::Kink
        } else {
            Change::Smooth
        }
    }
}
