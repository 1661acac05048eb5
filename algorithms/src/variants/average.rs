//! Push-sum alone: each player plays its estimate of the mean of the starting points.
//!
//! It ignores the game, and shows how fast the network can spread information at all.

use crate::prelude::*;

pub struct Average {
    sum: PushSum,
    start: Vec<f64>,
}

impl Variant for Average {
    const ABOUT: About = About::new(
        "average",
        "Push-sum alone, averaging the starting points: a yardstick.",
    )
    .seeking_the_average()
    .with_shared_equalities()
    .at_any_weight();
    type Params = PushSumOptions;

    fn params(keys: &mut Keys) -> PushSumOptions {
        PushSumOptions::read(keys)
    }

    fn start(options: &PushSumOptions, me: &Player, opening: &mut Vec<f64>) -> Self {
        Self {
            sum: PushSum::new(options, me, me.action(), opening),
            start: me.action().to_vec(),
        }
    }

    fn update(&mut self, _: &PushSumOptions, me: &mut Player, mail: &mut Mail) -> Move {
        self.sum.read(mail);
        me.action_mut().copy_from_slice(self.sum.estimate());
        self.sum.send(&self.start, mail);
        Move::by(0.0)
    }

    fn push_sum(&self) -> Option<&PushSum> {
        Some(&self.sum)
    }
}
