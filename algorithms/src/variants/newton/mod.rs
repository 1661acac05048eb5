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
//!
//! Two safeguards act only on trouble:
//!
//! - A root may lie where the player has no response, as at a total of 0 in a contest. The player
//!   then *retreats* toward a mean at which it had one.
//! - A player that keeps retreating, or keeps being upset, is *tethered*; see
//!   [`Responder`](responder::Responder).
//!
//! In a moving game, a model ages. Step 2 notices that, as it tests the model against each new
//! response, and then measures it again. Kinks keep coming there without any trouble, so a player
//! slowly forgets its upsets and retreats.

mod affine;
mod curvatures;
mod refuge;
mod responder;
mod response_model;

use crate::numeric::{distance, magnitude};
use crate::prelude::*;
use affine::{Solver, leap};
use refuge::Refuge;
use response_model::{Change, ResponseModel};

// These values are empirical.

/// A multiplier that moves by this share of its size upsets a player, as crossing a kink does.
const LEAP: f64 = 0.4;
/// A player grows cautious after this many upsets.
const PATIENCE: f64 = 25.0;
/// The share by which `boost` grows in an update.
const GROWTH: f64 = 0.3;

/// A player is tethered after this many retreats.
const MOST_RETREATS: f64 = 50.0;
/// It is also tethered after this many upsets for each of its coordinates and for each shared
/// constraint, beyond its patience. Runs that settle on their own stay under these.
const UPSETS_PER_COORDINATE: f64 = 20.0;
const UPSETS_PER_CONSTRAINT: f64 = 60.0;
/// A tethered player keeps this share of its upsets in each update, and so grows daring again.
const MEMORY: f64 = 0.95;
/// In a moving game, any player keeps this share of its upsets and retreats.
const MEMORY_IN_MOTION: f64 = 0.99;
/// The multipliers' units are reviewed at this update, and at each later power of two.
const FIRST_REVIEW: u64 = 32;
/// The shares of its distance to the refuge that a point with no response keeps, one after another.
const RETREAT: [f64; 5] = [0.5, 0.5, 0.5, 0.5, 0.0];

pub struct Newton {
    sum: PushSum,
    solver: Solver,
    model: ResponseModel,
    /// What the player has put into push-sum. It follows the own model.
    contribution: Vec<f64>,
    p: Vec<f64>,
    /// Where the tangent is taken. It is p unless the player is cautious.
    anchor: Vec<f64>,
    refuge: Refuge,
    /// The updates in which the player had no response to the root.
    retreats: f64,
    upsets: f64,
    boost: f64,
    /// Whether the contribution has the model's slopes, so that moving it cannot harm the z block.
    has_slopes: bool,
}

fn most_upsets(me: &Player) -> f64 {
    PATIENCE
        + UPSETS_PER_COORDINATE * me.action().len() as f64
        + UPSETS_PER_CONSTRAINT * me.shared().len() as f64
}

impl Newton {
    /// 1 until the player's patience is used up. Then it falls with each further upset.
    fn daring(&self) -> f64 {
        1.0 / (1.0 + (self.upsets - PATIENCE).max(0.0))
    }

    /// Step 2: plays the response to p, and fits the own model at the anchor.
    fn respond_and_fit(&mut self, me: &mut Player, daring: f64) -> Change {
        let old_multipliers = &self.anchor[self.estimate().len()..];
        let leaps = leap(self.multipliers(), old_multipliers, &self.model.units) > LEAP;
        for (anchor, p) in self.anchor.iter_mut().zip(&self.p) {
            *anchor = p + (1.0 - daring) * (*anchor - p);
        }
        let has_retreated = self.play_at_anchor(me);
        let change = self.model.fit(me, &self.anchor);
        if daring < 1.0 {
            self.model.play(me, &self.p);
        }
        self.upsets += f64::from(change == Change::Kink) + daring * f64::from(leaps);
        self.safeguard(me, change == Change::Kink || has_retreated);
        change
    }

    /// Plays the response to the anchor. If there is none, the anchor and p retreat toward the
    /// refuge, and the result is true.
    fn play_at_anchor(&mut self, me: &mut Player) -> bool {
        if self.model.play(me, &self.anchor) {
            self.refuge.follow(&self.anchor);
            return false;
        }
        self.retreats += 1.0;
        for kept in RETREAT {
            self.refuge.attract(&mut self.anchor, kept);
            self.p.copy_from_slice(&self.anchor);
            if self.model.play(me, &self.anchor) {
                self.refuge.follow(&self.anchor);
                return true;
            }
        }
        self.refuge.move_on(me);
        true
    }

    /// Mends units that are far too large, and tethers a player whose trouble does not pass.
    fn safeguard(&mut self, me: &Player, is_upset: bool) {
        let mean = &self.anchor[..self.estimate().len()];
        if !me.shared().is_empty() && me.updates() >= FIRST_REVIEW && me.updates().is_power_of_two()
        {
            self.model.review_units(me, mean);
        }
        if me.game_moves() {
            self.upsets *= MEMORY_IN_MOTION;
            self.retreats *= MEMORY_IN_MOTION;
        }
        let responder = &mut self.model.responses.responder;
        if responder.is_tethered() {
            responder.adapt(me, mean, is_upset);
            self.upsets *= MEMORY;
        } else if self.retreats > MOST_RETREATS || self.upsets > most_upsets(me) {
            responder.tether(me, mean);
            self.upsets = 0.0;
        }
    }

    /// Step 3: moves the contribution toward the own model, and returns the fraction of the way.
    fn insert_model(&mut self, change: Change, daring: f64) -> f64 {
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
            for (own, model) in self.contribution.iter_mut().zip(&self.model.map) {
                *own += fraction * (model - *own);
            }
        }
        fraction
    }

    /// Halves `fraction` until it takes away no more than half of the z block that the player
    /// holds.
    fn safe_fraction(&mut self, mut fraction: f64) -> f64 {
        let rounding = 1e-9 * self.sum.weight() * magnitude(self.sum.estimate());
        let negligible = rounding / distance(&self.model.map, &self.contribution);
        // A block that is not positive already has nothing to protect.
        while fraction > negligible && !self.keeps_half(fraction) && self.keeps_half(0.0) {
            fraction *= 0.5;
        }
        fraction
    }

    /// Whether half of the z block held, plus this fraction of the change, still has positive
    /// pivots.
    fn keeps_half(&mut self, fraction: f64) -> bool {
        let tracked = self.sum.estimate();
        let y = self.sum.weight();
        let model = &self.model.map;
        let own = &self.contribution;
        self.solver
            .has_positive_pivots(|k| 0.5 * y * tracked[k] + fraction * (model[k] - own[k]))
    }
}

impl Variant for Newton {
    const ABOUT: About = About::new(
        "newton",
        "Averages affine models of the responses; nothing to tune, but long messages (empirical).",
    )
    .with_shared_equalities()
    .with_exact_gradients()
    .keeping(9)
    .at_any_weight();
    type Params = PushSumOptions;

    fn params(keys: &mut Keys) -> PushSumOptions {
        PushSumOptions::read(keys)
    }

    fn start(options: &PushSumOptions, me: &Player, opening: &mut Vec<f64>) -> Self {
        let p = [me.tracked(), &vec![0.0; me.shared().len()]].concat();
        let model = ResponseModel::new(me, &p);
        let solver = Solver::new(me.tracked().len(), me.shared().len());
        let sum = PushSum::of_map(p.len(), options, me, &model.map, opening);
        Self {
            sum,
            solver,
            contribution: model.map.clone(),
            model,
            anchor: p.clone(),
            p,
            refuge: Refuge::new(me),
            retreats: 0.0,
            upsets: 0.0,
            boost: 1.0,
            has_slopes: true,
        }
    }

    fn update(&mut self, _: &PushSumOptions, me: &mut Player, mail: &mut Mail) -> Move {
        self.sum.read(mail);
        // With no news, a player would only react to its own insertions, and amplify them.
        if !self.sum.has_news(mail) && me.updates() > 0 {
            self.sum.send_map(&self.contribution, &self.p, mail);
            return Move::by(0.0);
        }
        // Step 1. If there is no root, p stays where it is.
        if self.solver.solve(
            self.sum.estimate(),
            &self.anchor,
            &self.model.units,
            me.shared(),
        ) {
            self.p.copy_from_slice(&self.solver.root);
        }

        let daring = self.daring();
        let change = self.respond_and_fit(me, daring);
        let fraction = self.insert_model(change, daring);
        self.sum.send_map(&self.contribution, &self.p, mail);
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
