//! Operator splitting for shared constraints, after Pavel (arXiv 1808.04465). L is the Laplacian,
//! and X_i is player i's estimate of all actions, in which the others' start at 0.
//!
//! ```text
//! first round    Y_i = X_i − τc [LX]_i
//!                x⁺ = Π[Y_ii − τ (F_i(X_i) + A_iᵀλ)]        the rest of X_i⁺ is Y_i's
//!                z⁺ = z + σ Lλ                              send u = 2z⁺ − z
//! second round   λ⁺ = max(0, λ + σ (A_i(2x⁺ − x) − limit/n − [Lu]_i − [Lλ]_i))        send X⁺ and λ⁺
//! ```

use crate::prelude::*;

const SOURCE: &str = r"@misc{pavel2018distributed,
  author        = {Pavel, Lacra},
  title         = {Distributed {GNE} seeking under partial-decision information over networks via a doubly-augmented operator splitting approach},
  year          = {2018},
  howpublished  = {arXiv:1808.04465},
  eprint        = {1808.04465},
  archivePrefix = {arXiv}
}";

pub struct Params {
    tau: f64,
    gain: f64,
    sigma: f64,
}

pub struct Splitting {
    /// The last message: [X…, λ…, u…].
    sent: Vec<f64>,
    z: Vec<f64>,
    /// What the first round knows of the bracket in λ⁺.
    pull: Vec<f64>,
    mean: Vec<f64>,
}

impl Variant for Splitting {
    const ABOUT: About = About::new(
        "splitting",
        "Estimates of all actions and local multipliers, after Pavel. An iteration is two rounds.",
    )
    .in_lock_step()
    .on_undirected_networks()
    .with_shared_equalities()
    .citing(SOURCE);
    type Params = Params;

    fn params(keys: &mut Keys) -> Params {
        keys.advise(
            Trouble::Divergence,
            "lower `algorithm.step`, `algorithm.gain` or `algorithm.dual_step`",
        );
        Params {
            tau: keys.get("step", Number::Positive, 0.01, "The step τ of the actions."),
            gain: keys.get(
                "gain",
                Number::Positive,
                5,
                "The weight c on agreeing with the neighbours.",
            ),
            sigma: keys.get(
                "dual_step",
                Number::Positive,
                0.02,
                "The step σ of the multipliers.",
            ),
        }
    }

    fn start(_: &Params, me: &Player, opening: &mut Vec<f64>) -> Self {
        let (size, zeros) = (
            me.players() * me.action().len(),
            vec![0.0; me.shared().len()],
        );
        opening.resize(size + 2 * zeros.len(), 0.0);
        opening[me.place()].copy_from_slice(me.action());
        Self {
            mean: me.mean_of(&opening[..size]),
            sent: opening.clone(),
            z: zeros.clone(),
            pull: zeros,
        }
    }

    fn update(
        &mut self,
        &Params { tau, gain, sigma }: &Params,
        me: &mut Player,
        mail: &mut Mail,
    ) -> Move {
        let mut laplacian = vec![0.0; self.sent.len()];
        for message in mail.messages() {
            laplacian
                .iter_mut()
                .zip(&self.sent)
                .zip(message.fields)
                .for_each(|((sum, own), heard)| *sum += own - heard);
        }
        let (id, shared, own, count) = (me.id(), me.shared(), me.place(), self.z.len());
        let (profile, duals) = self.sent.split_at_mut(laplacian.len() - 2 * count);
        let ((lambda, u), (of_lambda, of_u)) = (
            duals.split_at_mut(count),
            laplacian[profile.len()..].split_at(count),
        );
        if me.updates().is_multiple_of(2) {
            self.mean = me.mean_of(profile);
            me.descend_adjusted(tau, &self.mean, |gradient| {
                for (l, entry) in gradient.iter_mut().enumerate() {
                    let price: f64 = shared
                        .iter()
                        .zip(&*lambda)
                        .map(|(constraint, lambda)| lambda * constraint.weights.row(id)[l])
                        .sum();
                    *entry += price + gain * laplacian[own.start + l];
                }
            });
            for (k, constraint) in shared.iter().enumerate() {
                let load = 2.0 * constraint.load(id, me.action())
                    - constraint.load(id, &profile[own.clone()]);
                self.pull[k] = load - constraint.limit / me.players() as f64 - of_lambda[k];
                u[k] = self.z[k] + 2.0 * sigma * of_lambda[k];
                self.z[k] += sigma * of_lambda[k];
            }
            profile
                .iter_mut()
                .zip(&laplacian)
                .for_each(|(estimate, disagreement)| *estimate -= tau * gain * disagreement);
            profile[own].copy_from_slice(me.action());
        } else {
            (0..count).for_each(|k| {
                lambda[k] = shared[k].admissible(lambda[k] + sigma * (self.pull[k] - of_u[k]))
            });
        }
        mail.broadcast().copy_from_slice(&self.sent);
        // u is news after the first round, and X and λ after the second.
        mail.charge(
            64 * if me.updates().is_multiple_of(2) {
                count
            } else {
                self.sent.len() - count
            } as u64,
        );
        Move::by(if me.updates().is_multiple_of(2) {
            tau
        } else {
            0.0
        })
    }

    fn estimate(&self) -> &[f64] {
        &self.mean
    }

    fn multipliers(&self) -> &[f64] {
        &self.sent[self.sent.len() - 2 * self.z.len()..][..self.z.len()]
    }
}
