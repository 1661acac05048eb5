//! The perturbed coordinate pseudo-gradient algorithm of the paper's section 5.
//!
//! x ← Π[x − α (F(x, x̄) + ε)] with the exact mean x̄. Messages carry only the counter r, which
//! advances as l does in Algorithm 1. Each coordinate of ε is uniform on ±perturbation / (1 +
//! r)^decay.

use crate::prelude::*;
use crate::random::Stream;

pub struct Params {
    rho: Step,
    perturbation: f64,
    decay: f64,
}

pub struct Pcpa {
    counter: u64,
    noise: Stream,
}

impl Variant for Pcpa {
    const ABOUT: About = About::new(
        "pcpa",
        "The paper's coordinate method, given the exact aggregate.",
    )
    .with_true_mean();
    type Params = Params;

    fn params(keys: &mut Keys) -> Params {
        Params {
            rho: Step::read(keys, 0.003),
            perturbation: keys.get(
                "perturbation",
                Number::NonNegative,
                0,
                "The initial size of a seeded error in each gradient entry.",
            ),
            decay: keys.get(
                "decay",
                Number::NonNegative,
                1,
                "The error shrinks as (1 + r)^-decay.",
            ),
        }
    }

    fn start(_: &Params, me: &Player, opening: &mut Vec<f64>) -> Self {
        opening.push(0.0);
        Self {
            counter: 0,
            noise: me.random("perturbation"),
        }
    }

    fn update(&mut self, params: &Params, me: &mut Player, mail: &mut Mail) -> Move {
        let newest = mail
            .messages()
            .map(|message| message.fields[0] as u64)
            .fold(self.counter, u64::max);
        let alpha = params.rho.catch_up(self.counter..newest + 1);
        if params.perturbation == 0.0 {
            me.descend(alpha.step, me.true_mean());
        } else {
            let size = params.perturbation / libm::pow(1.0 + self.counter as f64, params.decay);
            me.descend_adjusted(alpha.step, me.true_mean(), |gradient| {
                for entry in gradient {
                    *entry += size * (2.0 * self.noise.uniform() - 1.0);
                }
            });
        }
        self.counter = newest + 1;
        mail.broadcast()[0] = self.counter as f64;
        alpha
    }

    fn analysis(
        &Params {
            rho,
            perturbation,
            decay,
        }: &Params,
    ) -> Option<Analysis> {
        // Σρ‖ε‖ is like Σ t^−(power + decay), which is finite if that exponent is above 1.
        let is_summable = perturbation == 0.0 || rho.power + decay > 1.0;
        Some(Analysis::new(rho, is_summable))
    }
}
