//! Operator splitting for shared constraints, after Pavel (arXiv 1808.04465).
//!
//! X_i is player i's estimate of all actions, in which the others' start at 0. Each player has
//! multipliers λ of its own, and the auxiliary variable z makes them agree. L is the network's
//! Laplacian, τ and σ are the steps, and c is the gain. An iteration takes two rounds:
//!
//! ```text
//! first    Y_i = X_i − τc [LX]_i
//!          x⁺ = Π[Y_ii − τ (F_i(X_i) + A_iᵀλ)]        the rest of X_i⁺ is Y_i's
//!          z⁺ = z + σ Lλ
//!          send u = 2z⁺ − z
//! second   λ⁺ = max(0, λ + σ (A_i(2x⁺ − x) − limit/n − [Lu]_i − [Lλ]_i))
//!          send X⁺ and λ⁺
//! ```

use crate::numeric::subtract_multiple;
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
    /// This player's X_i, λ and u.
    own: Fields,
    z: Vec<f64>,
    /// What the first round knows of the bracket in λ⁺.
    pull: Vec<f64>,
    /// The mean contribution according to X_i.
    mean: Vec<f64>,
}

/// The three parts of a message, in their order.
struct Fields {
    profile: Vec<f64>,
    lambda: Vec<f64>,
    u: Vec<f64>,
}

impl Fields {
    fn zeros(me: &Player) -> Self {
        Self {
            profile: vec![0.0; me.players() * me.action().len()],
            lambda: vec![0.0; me.shared().len()],
            u: vec![0.0; me.shared().len()],
        }
    }

    /// What each of the two rounds is charged. Every message has all fields, but only those that
    /// changed count.
    fn bits(&self) -> [u64; 2] {
        [self.u.len(), self.profile.len() + self.lambda.len()].map(|fields| 64 * fields as u64)
    }

    fn write(&self, message: &mut [f64]) {
        let (profile, duals) = message.split_at_mut(self.profile.len());
        let (lambda, u) = duals.split_at_mut(self.lambda.len());
        profile.copy_from_slice(&self.profile);
        lambda.copy_from_slice(&self.lambda);
        u.copy_from_slice(&self.u);
    }

    /// This player's row of L times everyone's fields: the weighted sum of own − heard over the neighbours.
    fn laplacian(&self, me: &Player, mail: &Mail) -> Self {
        let mut sum = Self::zeros(me);
        for message in mail.messages() {
            let (profile, duals) = message.fields.split_at(self.profile.len());
            let (lambda, u) = duals.split_at(self.lambda.len());
            let weight = me.weight(message.sender).unwrap_or(1.0);
            add_difference(&mut sum.profile, weight, &self.profile, profile);
            add_difference(&mut sum.lambda, weight, &self.lambda, lambda);
            add_difference(&mut sum.u, weight, &self.u, u);
        }
        sum
    }
}

/// sum += weight · (own − heard).
pub(super) fn add_difference(sum: &mut [f64], weight: f64, own: &[f64], heard: &[f64]) {
    for ((sum, own), heard) in sum.iter_mut().zip(own).zip(heard) {
        *sum += weight * (own - heard);
    }
}

impl Splitting {
    fn first_round(&mut self, params: &Params, me: &mut Player, laplacian: &Fields) {
        let &Params { tau, gain, sigma } = params;
        let id = me.id();
        let shared = me.shared();
        let place = me.place();
        self.mean = me.mean_of(&self.own.profile);
        me.descend_adjusted(tau, &self.mean, |gradient| {
            for (l, entry) in gradient.iter_mut().enumerate() {
                let price: f64 = shared
                    .iter()
                    .zip(&self.own.lambda)
                    .map(|(constraint, lambda)| lambda * constraint.weights.row(id)[l])
                    .sum();
                *entry += price + gain * laplacian.profile[place.start + l];
            }
        });

        let old_action = &self.own.profile[place.clone()];
        for (k, constraint) in shared.iter().enumerate() {
            let load = 2.0 * constraint.load(id, me.action()) - constraint.load(id, old_action);
            self.pull[k] = load - constraint.limit / me.players() as f64 - laplacian.lambda[k];
            self.own.u[k] = self.z[k] + 2.0 * sigma * laplacian.lambda[k];
            self.z[k] += sigma * laplacian.lambda[k];
        }
        subtract_multiple(&mut self.own.profile, tau * gain, &laplacian.profile);
        self.own.profile[place].copy_from_slice(me.action());
    }

    fn second_round(&mut self, params: &Params, me: &Player, laplacian: &Fields) {
        for (k, constraint) in me.shared().iter().enumerate() {
            let raised = self.own.lambda[k] + params.sigma * (self.pull[k] - laplacian.u[k]);
            self.own.lambda[k] = constraint.admissible(raised);
        }
    }
}

impl Variant for Splitting {
    const ABOUT: About = About::new(
        "splitting",
        "Estimates of all actions and local multipliers, after Pavel. An iteration is two rounds.",
    )
    .in_lock_step()
    .on_undirected_networks()
    .with_shared_equalities()
    .sharing_on_fixed_links()
    .mixing_by(Mixing::Symmetric)
    .by_default("ones")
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
        let mut own = Fields::zeros(me);
        own.profile[me.place()].copy_from_slice(me.action());
        let constraints = me.shared().len();
        opening.resize(own.profile.len() + 2 * constraints, 0.0);
        own.write(opening);
        Self {
            mean: me.mean_of(&own.profile),
            own,
            z: vec![0.0; constraints],
            pull: vec![0.0; constraints],
        }
    }

    fn update(&mut self, params: &Params, me: &mut Player, mail: &mut Mail) -> Move {
        let laplacian = self.own.laplacian(me, mail);
        let is_first_round = me.updates().is_multiple_of(2);
        let [first_bits, second_bits] = self.own.bits();
        if is_first_round {
            self.first_round(params, me, &laplacian);
            mail.charge(first_bits);
        } else {
            self.second_round(params, me, &laplacian);
            mail.charge(second_bits);
        }
        self.own.write(mail.broadcast());
        Move::by(if is_first_round { params.tau } else { 0.0 })
    }

    fn message_bits(&self, _: &Params, _: &Player) -> Vec<u64> {
        self.own.bits().into()
    }

    fn estimate(&self) -> &[f64] {
        &self.mean
    }

    fn multipliers(&self) -> &[f64] {
        &self.own.lambda
    }
}
