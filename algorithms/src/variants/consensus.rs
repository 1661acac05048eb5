//! The synchronous algorithm of Koshal, Nedić and Shanbhag (arXiv 1605.00267), by default with
//! Metropolis weights.
//!
//! ```text
//! v̂_i = Σ_j W_ij v_j         W_ij = 1 / (1 + the larger of the two degrees); W_ii takes the rest
//! x_i ← Π[x_i − α F_i(x_i, v̂_i)]
//! v_i ← v̂_i + Δx_i           a message is [v…, degree]
//! ```
//!
//! With public copies h, v̂_i = v_i + Σ_j W_ij (h_j − h_i). That keeps the mean, however far h is
//! from v.

use crate::prelude::*;

pub(super) const SOURCE: &str = r"@misc{koshal2016distributed,
  author        = {Koshal, Jayash and Nedi{\'c}, Angelia and Shanbhag, Uday V.},
  title         = {Distributed Algorithms for Aggregative Games on Graphs},
  year          = {2016},
  howpublished  = {arXiv:1605.00267},
  eprint        = {1605.00267},
  archivePrefix = {arXiv}
}";

pub struct Params {
    rho: Step,
    edge_weight: Option<f64>,
    copies: PublicCopyOptions,
}

impl Params {
    /// W_ij, for neighbours with these degrees.
    fn weight(&self, own_degree: f64, other_degree: f64) -> f64 {
        self.edge_weight
            .unwrap_or(1.0 / (1.0 + own_degree.max(other_degree)))
    }
}

/// Adds W_ij (heard − own) to `mixed`. What was heard ends with the sender's degree, from which W_ij
/// follows unless it is `given`.
fn mix(
    params: &Params,
    degree: f64,
    given: Option<f64>,
    heard: &[f64],
    own: &[f64],
    mixed: &mut [f64],
) {
    let weight = given.unwrap_or_else(|| params.weight(degree, heard[mixed.len()]));
    for l in 0..mixed.len() {
        mixed[l] += weight * (heard[l] - own[l]);
    }
}

pub struct Consensus {
    /// The estimate v_i of the mean.
    v: Vec<f64>,
    /// v̂_i.
    mixed: Vec<f64>,
    /// As last sent, which is what the neighbours go by.
    degree: f64,
    copies: Option<PublicCopies>,
}

/// x ← Π[x − α F(x, v̂)], and then v ← v̂ + Δx.
pub(super) fn descend_and_track(me: &mut Player, alpha: f64, mixed: &[f64], v: &mut [f64]) {
    // Meanwhile, v keeps the old contribution.
    v.copy_from_slice(me.tracked());
    me.descend(alpha, mixed);
    let new = me.tracked();
    for l in 0..v.len() {
        v[l] = mixed[l] + (new[l] - v[l]);
    }
}

/// The bits of a message without public copies.
fn exact_bits(params: &Params, me: &Player) -> u64 {
    // On fixed links the opening has told the degree, and a fixed weight does not need it.
    let sends_degree = !me.has_fixed_links() && params.edge_weight.is_none();
    64 * (me.tracked().len() as u64 + u64::from(sends_degree))
}

impl Variant for Consensus {
    const ABOUT: About = About::new(
        "consensus",
        "Koshal, Nedić and Shanbhag's synchronous method, with Metropolis weights.",
    )
    .in_lock_step()
    .on_undirected_networks()
    .assuming_no_loss()
    .mixing_by(Mixing::DoublyStochastic)
    .by_default("metropolis")
    .citing(SOURCE);
    type Params = Params;

    fn params(keys: &mut Keys) -> Params {
        Params {
            rho: Step::read(keys, 0.003),
            edge_weight: keys.optional(
                "edge_weight",
                Number::Positive,
                "w in W = I − wL. Left out, Metropolis weights.",
            ),
            copies: PublicCopyOptions::read(keys),
        }
    }

    fn needs(params: &Params, about: About) -> About {
        // `edge_weight` leaves no room for other weights.
        let about = About {
            mixing: about.mixing.filter(|_| params.edge_weight.is_none()),
            ..about
        };
        if params.copies.is_exact() {
            about
        } else {
            params.copies.needs(about)
        }
    }

    fn start(params: &Params, me: &Player, opening: &mut Vec<f64>) -> Self {
        let v = me.tracked().to_vec();
        let degree = me.receivers().len() as f64;
        let copies =
            (!params.copies.is_exact()).then(|| PublicCopies::new(&params.copies, me, &v, opening));
        if copies.is_none() {
            opening.extend(&v);
        }
        opening.push(degree);
        Self {
            mixed: v.clone(),
            v,
            degree,
            copies,
        }
    }

    fn update(&mut self, params: &Params, me: &mut Player, mail: &mut Mail) -> Move {
        let len = self.v.len();
        self.mixed.copy_from_slice(&self.v);
        if let Some(copies) = &mut self.copies {
            copies.read(mail);
            for (&sender, heard) in me.senders().iter().zip(copies.heard()) {
                mix(
                    params,
                    self.degree,
                    me.weight(sender as usize),
                    heard,
                    copies.own(),
                    &mut self.mixed,
                );
            }
        } else {
            for message in mail.messages() {
                mix(
                    params,
                    self.degree,
                    me.weight(message.sender),
                    message.fields,
                    &self.v,
                    &mut self.mixed,
                );
            }
        }
        let alpha = params.rho.at(me.updates());
        descend_and_track(me, alpha, &self.mixed, &mut self.v);

        self.degree = me.receivers().len() as f64;
        mail.broadcast()[len] = self.degree;
        match &mut self.copies {
            Some(copies) => copies.send(me, &self.v, mail),
            None => {
                mail.broadcast()[..len].copy_from_slice(&self.v);
                mail.charge(exact_bits(params, me));
            }
        }
        Move::by(alpha)
    }

    fn message_bits(&self, params: &Params, me: &Player) -> Vec<u64> {
        match &self.copies {
            Some(copies) => vec![copies.message_bits()],
            None => vec![exact_bits(params, me)],
        }
    }

    fn estimate(&self) -> &[f64] {
        &self.mixed
    }
}
