//! An empirical variant that averages affine models of the players' responses, and has nothing to
//! tune.
//!
//! p = (z, λ) is the mean and the multipliers. With x_i responding to p, the mean of the residuals
//! G_i(p) = (z − s_i, limit/n − A_i x_i) is 0 at the equilibrium, or complementary to λ ≥ 0.
//!
//! ```text
//! 1. p ← the root of the tracked mean of the models
//! 2. x ← the response to p, and the own model ← G_i's tangent there
//! 3. the contribution moves toward that model by the fraction min(1, y·boost)
//! ```
//!
//! Once the active sets settle, contributions stop changing and only averaging remains. Until then,
//! two things adapt:
//!
//! - `boost` grows while the own model stays valid, so that a player with a tiny weight still
//!   inserts it soon.
//! - Where models change faster than the network mixes, players keep crossing kinks. They then grow
//!   cautious, and take the tangent at a point that follows p slowly.

use crate::numeric::{distance, magnitude};
use crate::parts::affine::{Solver, leap};
use crate::parts::response_model::{Change, ResponseModel};
use crate::prelude::*;

/// A player is upset by crossing a kink, or by a multiplier that leaps by this share,
const LEAP: f64 = 0.4;
/// and grows cautious after this many upsets.
const PATIENCE: f64 = 25.0;
/// By how much `boost` grows in an update.
const GROWTH: f64 = 0.3;

pub struct Newton {
    sum: PushSum,
    solver: Solver,
    model: ResponseModel,
    contribution: Vec<f64>,
    p: Vec<f64>,
    /// Where the tangent is taken. It is p unless the player is cautious.
    anchor: Vec<f64>,
    upsets: f64,
    boost: f64,
    /// Whether the contribution has the model's slopes, so that moving it cannot harm the z block.
    has_slopes: bool,
}

impl Newton {
    /// Halves `fraction` until it takes away no more than half of the z block that the player
    /// holds.
    fn safe_fraction(&mut self, mut fraction: f64) -> f64 {
        let (tracked, y, model, own) = (
            self.sum.estimate(),
            self.sum.weight(),
            &self.model.map,
            &self.contribution,
        );
        let negligible = 1e-9 * y * magnitude(tracked) / distance(model, own);
        let mut keeps_half = |fraction: f64| {
            self.solver
                .has_positive_pivots(|k| 0.5 * y * tracked[k] + fraction * (model[k] - own[k]))
        };
        // A block that is not positive already has nothing to protect.
        while fraction > negligible && !keeps_half(fraction) && keeps_half(0.0) {
            fraction *= 0.5;
        }
        fraction
    }
}

impl Variant for Newton {
    const ABOUT: About = About::new(
        "newton",
        "Averages affine models of the responses; nothing to tune, but long messages (empirical).",
    )
    .with_shared_equalities()
    .with_exact_gradients()
    .at_any_weight();
    type Params = PushSumOptions;

    fn params(keys: &mut Keys) -> PushSumOptions {
        PushSumOptions::read(keys)
    }

    fn start(options: &PushSumOptions, me: &Player, opening: &mut Vec<f64>) -> Self {
        let p = [me.tracked(), &vec![0.0; me.shared().len()]].concat();
        let (model, solver) = (
            ResponseModel::new(me, &p),
            Solver::new(me.tracked().len(), me.shared().len()),
        );
        let sum = PushSum::new(options, me, &model.map, opening);
        Self {
            sum,
            solver,
            contribution: model.map.clone(),
            model,
            anchor: p.clone(),
            p,
            upsets: 0.0,
            boost: 1.0,
            has_slopes: true,
        }
    }

    fn update(&mut self, _: &PushSumOptions, me: &mut Player, mail: &mut Mail) -> Move {
        self.sum.read(mail);
        // With no news, a player would only react to its own insertions, and amplify them.
        if mail.messages().next().is_none() && me.updates() > 0 {
            self.sum.send(&self.contribution, mail);
            return Move::by(0.0);
        }
        if self.solver.solve(
            self.sum.estimate(),
            &self.anchor,
            &self.model.units,
            me.shared(),
        ) {
            self.p.copy_from_slice(&self.solver.root);
        }

        let (daring, lambda) = (
            1.0 / (1.0 + (self.upsets - PATIENCE).max(0.0)),
            self.estimate().len(),
        );
        let leaps = leap(&self.p[lambda..], &self.anchor[lambda..], &self.model.units) > LEAP;
        self.anchor
            .iter_mut()
            .zip(&self.p)
            .for_each(|(anchor, p)| *anchor = p + (1.0 - daring) * (*anchor - p));
        let change = self.model.fit(me, &self.anchor);
        if daring < 1.0 {
            self.model.play(me, &self.p);
        }
        self.upsets += f64::from(change == Change::Kink) + daring * f64::from(leaps);
        self.boost = if change == Change::None {
            (self.boost * (1.0 + GROWTH * daring)).min(1e100)
        } else {
            1.0
        };

        let mut fraction = (self.sum.weight() * self.boost * daring.sqrt()).min(1.0);
        if !self.has_slopes || change != Change::None {
            fraction = self.safe_fraction(fraction);
            self.has_slopes = fraction == 1.0;
        }
        if fraction == 1.0 {
            self.contribution.copy_from_slice(&self.model.map);
        } else {
            self.contribution
                .iter_mut()
                .zip(&self.model.map)
                .for_each(|(own, model)| *own += fraction * (model - *own));
        }
        self.sum.send(&self.contribution, mail);
        Move::by(fraction)
    }

    fn push_sum(&self) -> Option<&PushSum> {
        Some(&self.sum)
    }

    fn multipliers(&self) -> &[f64] {
        &self.p[self.estimate().len()..]
    }

    fn estimate(&self) -> &[f64] {
        &self.p[..self.p.len() - self.model.units.len()]
    }
}
