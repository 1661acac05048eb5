//! The asynchronous algorithm of Koshal, Nedić and Shanbhag (arXiv 1605.00267). When two neighbours
//! meet, both do this:
//!
//! ```text
//! v̂ = (v_i + v_j) / 2
//! x ← Π[x − α F(x, v̂)]        α = ρ(the player's own updates so far)
//! v ← v̂ + Δx
//! ```

use crate::prelude::*;

pub struct Gossip {
    v: Vec<f64>,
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
        let partner = mail
            .messages()
            .next()
            .map_or(&self.v[..], |message| message.fields);
        (0..self.v.len()).for_each(|l| self.mixed[l] = 0.5 * (self.v[l] + partner[l]));
        let alpha = rho.at(me.updates());
        self.v.copy_from_slice(me.tracked());
        me.descend(alpha, &self.mixed);
        (0..self.v.len()).for_each(|l| self.v[l] = self.mixed[l] + (me.tracked()[l] - self.v[l]));
        mail.broadcast().copy_from_slice(&self.v);
        Move::by(alpha)
    }

    fn estimate(&self) -> &[f64] {
        &self.mixed
    }
}
