//! An empirical variant with α = ρ·y and no counter.
//!
//! A move Δx shifts the player's own estimate by Δx / y. Making the step proportional to the weight
//! keeps that bounded however small y gets.

use crate::prelude::*;

pub struct Weighted(PushSum);

impl Variant for Weighted {
    const ABOUT: About = About::new(
        "weighted",
        "The step is ρ·y, which survives a collapsing weight (empirical).",
    )
    .at_any_weight();
    type Params = (Step, PushSumOptions);

    fn params(keys: &mut Keys) -> Self::Params {
        (Step::read(keys, 0.01), PushSumOptions::read(keys))
    }

    fn start((_, options): &Self::Params, me: &Player, opening: &mut Vec<f64>) -> Self {
        Self(PushSum::new(options, me, me.tracked(), opening))
    }

    fn update(&mut self, (rho, _): &Self::Params, me: &mut Player, mail: &mut Mail) -> Move {
        self.0.read(mail);
        let alpha = Move::by(rho.at(me.updates()) * self.0.weight());
        me.descend(alpha.step, self.0.estimate());
        self.0.send(me.tracked(), mail);
        alpha
    }

    fn push_sum(&self) -> Option<&PushSum> {
        Some(&self.0)
    }

    fn matrix_form((rho, options): &Self::Params) -> Option<MatrixForm> {
        MatrixForm::of(StepRule::Weighted, rho, options)
    }
}
