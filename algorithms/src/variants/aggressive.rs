//! Algorithm 1 of Zhu, Zhang, You and Başar, "Asynchronous Networked Aggregative Games".
//!
//! ```text
//! (a)  w ← Σ V,  y ← Σ Y,  z ← w / y         V, Y, L: the messages read, and the share kept
//! (b)  l′ ← max L,  α ← ρ(l) + … + ρ(l′)     a slow player catches up on the steps that it missed
//! (c)  x ← Π[x − α F(x, z)]
//! (d)  v ← w + Δx
//! (e, f)  broadcast v / d, y / d and l ← l′ + 1
//! ```
//!
//! The counter l tells how far the network has got, and d is the number of receivers plus one.

use crate::prelude::*;

pub struct Aggressive(PushSum);

impl Variant for Aggressive {
    const ABOUT: About = About::new(
        "aggressive",
        "The paper's Algorithm 1: slow players take larger steps to catch up.",
    );
    type Params = (Step, PushSumOptions);

    fn params(keys: &mut Keys) -> Self::Params {
        (Step::read(keys, 0.003), PushSumOptions::read(keys))
    }

    fn start((_, options): &Self::Params, me: &Player, opening: &mut Vec<f64>) -> Self {
        Self(PushSum::new(options, me, me.tracked(), opening))
    }

    fn update(&mut self, (rho, _): &Self::Params, me: &mut Player, mail: &mut Mail) -> Move {
        self.0.read(mail);
        let alpha = rho.catch_up(self.0.catch_up());
        me.descend(alpha.step, self.0.estimate());
        self.0.send(me.tracked(), mail);
        alpha
    }

    fn push_sum(&self) -> Option<&PushSum> {
        Some(&self.0)
    }

    fn matrix_form((rho, options): &Self::Params) -> Option<MatrixForm> {
        MatrixForm::of(StepRule::CatchUp, rho, options)
    }
}
