//! Algorithm 1 with a heavy ball: the gradient gets `beta` times the last one added.

use asynag::prelude::*;

pub struct Params {
    rho: Step,
    beta: f64,
    options: PushSumOptions,
}

pub struct Momentum {
    sum: PushSum,
    velocity: Vec<f64>,
}

impl Variant for Momentum {
    const ABOUT: About =
        About::new("momentum", "Algorithm 1 with a heavy ball (empirical).").reporting(&["speed"]);
    type Params = Params;

    fn params(keys: &mut Keys) -> Params {
        let beta = keys.get(
            "beta",
            Number::Fraction,
            0.3,
            "The share of the last direction that is kept.",
        );
        Params {
            rho: Step::read(keys, 0.002),
            beta,
            options: PushSumOptions::read(keys),
        }
    }

    fn start(params: &Params, me: &Player, opening: &mut Vec<f64>) -> Self {
        let sum = PushSum::new(&params.options, me, me.tracked(), opening);
        Self {
            sum,
            velocity: vec![0.0; me.action().len()],
        }
    }

    fn update(&mut self, params: &Params, me: &mut Player, mail: &mut Mail) -> Move {
        self.sum.read(mail);
        let alpha = params.rho.catch_up(self.sum.catch_up());
        me.descend_adjusted(alpha.step, self.sum.estimate(), |gradient| {
            for (entry, last) in gradient.iter_mut().zip(&self.velocity) {
                *entry += params.beta * last;
            }
            self.velocity.copy_from_slice(gradient);
        });
        self.sum.send(me.tracked(), mail);
        alpha
    }

    fn quantity(&self, _: &str) -> f64 {
        asynag::algorithms::numeric::magnitude(&self.velocity)
    }

    fn push_sum(&self) -> Option<&PushSum> {
        Some(&self.sum)
    }
}
