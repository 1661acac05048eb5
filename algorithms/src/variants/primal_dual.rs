//! An empirical variant for shared constraints Σ_i A_i x_i ≤ limit.
//!
//! One weight y serves three sums: the aggregate, the loads A_i x_i, and a multiplier mass m.
//!
//! ```text
//! λ = max(0, m/y + dual_step·y·(n·load/y − limit))
//! x ← Π[x − step·y·(F + Aᵀλ)]
//! m ← λ·y
//! ```
//!
//! An equality's λ has no max.

use crate::numeric::add_multiple;
use crate::prelude::*;

pub struct Params {
    rho: Step,
    dual_step: Step,
    options: PushSumOptions,
}

pub struct PrimalDual {
    sum: PushSum,
    /// [tracked action…, loads…, all that this player has added to m…]
    contribution: Vec<f64>,
    lambda: Vec<f64>,
}

impl Variant for PrimalDual {
    const ABOUT: About = About::new(
        "primal-dual",
        "Tracks multipliers for shared constraints too (empirical).",
    )
    .with_shared_equalities()
    .at_any_weight();
    type Params = Params;

    fn params(keys: &mut Keys) -> Params {
        let params = Params {
            rho: Step::read(keys, 0.01),
            dual_step: keys.get("dual_step", Steps, 0.001, "The step of the multipliers."),
            options: PushSumOptions::read(keys),
        };
        keys.advise(
            Trouble::Divergence,
            "lower `algorithm.step` and `algorithm.dual_step`",
        );
        params
    }

    fn start(params: &Params, me: &Player, opening: &mut Vec<f64>) -> Self {
        let loads: Vec<f64> = me
            .shared()
            .iter()
            .map(|shared| shared.load(me.id(), me.action()))
            .collect();
        let lambda = vec![0.0; loads.len()];
        let contribution = [me.tracked(), &loads, &lambda].concat();
        Self {
            sum: PushSum::new(&params.options, me, &contribution, opening),
            contribution,
            lambda,
        }
    }

    fn update(&mut self, params: &Params, me: &mut Player, mail: &mut Mail) -> Move {
        self.sum.read(mail);
        let id = me.id();
        let shared = me.shared();
        let y = self.sum.weight();
        let z = self.sum.estimate();
        let alpha = params.rho.at(me.updates()) * y;
        let beta = params.dual_step.at(me.updates()) * y;
        // Where the loads and the multipliers begin, in the contribution and in its mean z.
        let loads = me.tracked().len();
        let multipliers = loads + shared.len();
        for (k, constraint) in shared.iter().enumerate() {
            let excess = me.players() as f64 * z[loads + k] - constraint.limit;
            self.lambda[k] = constraint.admissible(z[multipliers + k] + beta * excess);
            // Push-sum adds each change of the contribution to the mass, so this makes m = λ·y.
            self.contribution[multipliers + k] += (self.lambda[k] - z[multipliers + k]) * y;
        }
        me.descend_adjusted(alpha, &z[..loads], |gradient| {
            for (constraint, lambda) in shared.iter().zip(&self.lambda) {
                add_multiple(gradient, *lambda, constraint.weights.row(id));
            }
        });
        self.contribution[..loads].copy_from_slice(me.tracked());
        for (k, constraint) in shared.iter().enumerate() {
            self.contribution[loads + k] = constraint.load(id, me.action());
        }
        self.sum.send(&self.contribution, mail);
        Move::by(alpha)
    }

    fn multipliers(&self) -> &[f64] {
        &self.lambda
    }

    fn push_sum(&self) -> Option<&PushSum> {
        Some(&self.sum)
    }
}
