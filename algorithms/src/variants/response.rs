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
    mean: Vec<f64>,
}

/// −∂s/∂S at the starting point, constraints aside: (∂F/∂S) / (∂F/∂s), by differences.
fn slope(me: &Player) -> f64 {
    let gradient = |own: f64, total: f64| {
        let (mut x, mut out) = (me.action().to_vec(), me.action().to_vec());
        x[me.game().tracked()].iter_mut().for_each(|s| *s += own);
        let mean: Vec<f64> = me
            .tracked()
            .iter()
            .map(|s| s + total / me.players() as f64)
            .collect();
        me.game().gradient(me.id(), &x, &mean, &mut out);
        out[me.game().tracked()].iter().sum::<f64>()
    };
    let (here, nudge) = (
        gradient(0.0, 0.0),
        1e-4 * me.tracked().iter().fold(1.0, |size, s| s.abs().max(size)),
    );
    Some((gradient(0.0, nudge) - here) / (gradient(nudge, 0.0) - here))
        .filter(|slope| slope.is_normal() && *slope > 0.0)
        .unwrap_or(0.0)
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
        let contribution = [
            me.tracked(),
            &[params.k.unwrap_or_else(|| params.damping * slope(me))],
        ]
        .concat();
        Self {
            sum: PushSum::new(&params.options, me, &contribution, opening),
            contribution,
            mean: me.tracked().to_vec(),
        }
    }

    fn update(&mut self, params: &Params, me: &mut Player, mail: &mut Mail) -> Move {
        self.sum.read(mail);
        let (n, len, z) = (me.players() as f64, self.mean.len(), self.sum.estimate());
        let (shrink, k) = (1.0 / (1.0 + n * z[len]), self.contribution[len]);
        self.mean
            .iter_mut()
            .zip(z)
            .for_each(|(mean, z)| *mean = z * shrink);
        me.respond(&self.mean);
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
