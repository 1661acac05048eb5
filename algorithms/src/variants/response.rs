//! An empirical variant that tracks responses instead of gradient steps.
//!
//! ```text
//! S = n·z / (1 + n·k̄)                     z and k̄ track the means of u and of k
//! x ← the player's own solution for that fixed total S
//! u ← u + min(1, θ·y)·(s + k·S − u)        s is the tracked part of x, and u starts there
//! ```
//!
//! At rest, S is the true total for any k. With k near the slope −∂s/∂S, the iteration is Newton's
//! method.

use crate::numeric::shifted;
use crate::prelude::*;

pub struct Params {
    k: Option<f64>,
    damping: f64,
    theta: f64,
    options: PushSumOptions,
}

pub struct Response {
    sum: PushSum,
    /// [u…, k]
    contribution: Vec<f64>,
    /// S / n.
    mean: Vec<f64>,
}

/// −∂s/∂S at the starting point, constraints aside: (∂F/∂S) / (∂F/∂s), by differences.
fn slope(me: &Player) -> f64 {
    let size = me.tracked().iter().fold(1.0, |size, s| s.abs().max(size));
    let nudge = 1e-4 * size;
    let here = shifted_gradient(me, 0.0, 0.0);
    let by_total = shifted_gradient(me, 0.0, nudge) - here;
    let by_own = shifted_gradient(me, nudge, 0.0) - here;
    let slope = by_total / by_own;
    if slope.is_normal() && slope > 0.0 {
        slope
    } else {
        0.0
    }
}

/// The sum of the gradient's tracked entries, with `own` added to each entry of s, and `total` to
/// S.
fn shifted_gradient(me: &Player, own: f64, total: f64) -> f64 {
    let game = me.game();
    let mut x = me.action().to_vec();
    for s in &mut x[game.tracked()] {
        *s += own;
    }
    let mean = shifted(me.tracked(), total / me.players() as f64);
    let mut gradient = me.action().to_vec();
    game.gradient(me.id(), &x, &mean, &mut gradient);
    gradient[game.tracked()].iter().sum()
}

impl Variant for Response {
    const ABOUT: About = About::new(
        "response",
        "Plays the exact response to a damped estimate of the total (empirical).",
    )
    .at_any_weight();
    type Params = Params;

    fn params(keys: &mut Keys) -> Params {
        keys.advise(
            Trouble::Divergence,
            "lower `algorithm.theta`, and `algorithm.damping` or `algorithm.k`",
        );
        Params {
            k: keys.optional(
                "k",
                Number::NonNegative,
                "One k for all players. Left out, each derives its own from the game.",
            ),
            damping: keys.get(
                "damping",
                Number::NonNegative,
                0.7,
                "A derived k is this times the slope of the player's response.",
            ),
            theta: keys.get(
                "theta",
                Number::Positive,
                1,
                "The contribution moves by the fraction min(1, theta·y).",
            ),
            options: PushSumOptions::read(keys),
        }
    }

    fn start(params: &Params, me: &Player, opening: &mut Vec<f64>) -> Self {
        let k = params.k.unwrap_or_else(|| params.damping * slope(me));
        let contribution = [me.tracked(), &[k]].concat();
        Self {
            sum: PushSum::new(&params.options, me, &contribution, opening),
            contribution,
            mean: me.tracked().to_vec(),
        }
    }

    fn update(&mut self, params: &Params, me: &mut Player, mail: &mut Mail) -> Move {
        self.sum.read(mail);
        let n = me.players() as f64;
        let len = self.mean.len();
        let z = self.sum.estimate();
        let mean_k = z[len];
        let shrink = 1.0 / (1.0 + n * mean_k);
        for (mean, z) in self.mean.iter_mut().zip(z) {
            *mean = z * shrink;
        }
        me.respond(&self.mean);
        let k = self.contribution[len];
        let fraction = (params.theta * self.sum.weight()).min(1.0);
        for ((u, s), mean) in self
            .contribution
            .iter_mut()
            .zip(me.tracked())
            .zip(&self.mean)
        {
            *u += fraction * (s + k * n * mean - *u);
        }
        self.sum.send(&self.contribution, mail);
        Move::by(fraction)
    }

    fn push_sum(&self) -> Option<&PushSum> {
        Some(&self.sum)
    }

    fn estimate(&self) -> &[f64] {
        &self.mean
    }
}
