//! The asynchronous algorithm of Koshal, Nedić and Shanbhag (arXiv 1605.00267). When two neighbours
//! meet, both do this:
//!
//! ```text
//! v̂ = (v_i + v_j) / 2
//! x ← Π[x − α F(x, v̂)]        α = ρ(the player's own updates so far)
//! v ← v̂ + Δx
//! ```

use super::consensus::descend_and_track;
use crate::prelude::*;

pub struct Gossip {
    /// The estimate v of the mean.
    v: Vec<f64>,
    /// v̂.
    mixed: Vec<f64>,
}

impl Variant for Gossip {
    const ABOUT: About = About::new(
        "gossip",
        "Koshal, Nedić and Shanbhag's asynchronous method: neighbours average in pairs.",
    )
    .in_pairs()
    .citing(super::consensus::SOURCE);
    type Params = Step;

    fn params(keys: &mut Keys) -> Step {
        Step::read(keys, 0.01)
    }

    fn start(_: &Step, me: &Player, opening: &mut Vec<f64>) -> Self {
        opening.extend(me.tracked());
        Self {
            v: opening.clone(),
            mixed: opening.clone(),
        }
    }

    fn update(&mut self, rho: &Step, me: &mut Player, mail: &mut Mail) -> Move {
        // A player who found no partner averages with itself.
        let partner = match mail.messages().next() {
            Some(message) => message.fields,
            None => &self.v,
        };
        for ((mixed, own), other) in self.mixed.iter_mut().zip(&self.v).zip(partner) {
            *mixed = 0.5 * (own + other);
        }
        let alpha = rho.at(me.updates());
        descend_and_track(me, alpha, &self.mixed, &mut self.v);
        mail.broadcast().copy_from_slice(&self.v);
        Move::by(alpha)
    }

    fn estimate(&self) -> &[f64] {
        &self.mixed
    }
}
