//! A contest: effort x ≥ 0 wins the share x / (S + 1) of a prize P, and costs x. S is the total
//! effort.
//!
//! So a player's cost is x − P x / (S + 1), and its gradient is 1 − P (S + 1 − x) / (S + 1)².

use asynag::algorithms::numeric::clip;
use asynag::prelude::*;

pub struct Contest {
    prize: Vec<f64>,
}

impl Contest {
    pub fn new(keys: &mut GameKeys) -> Result<Self, Problem> {
        keys.players(6);
        let doc = "What the prize is worth to each.";
        let prize = keys.per_player("prize", Number::Positive, 50, doc);
        Ok(Self { prize })
    }
}

impl Game for Contest {
    fn players(&self) -> usize {
        self.prize.len()
    }

    fn dimension(&self) -> usize {
        1
    }

    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        // An estimate can be negative; the true mean cannot.
        let pool = 1.0 + self.players() as f64 * clip(mean[0], 0.0, f64::INFINITY);
        out[0] = 1.0 - self.prize[player] * (pool - x[0]) / (pool * pool);
    }

    fn project(&self, _: usize, x: &mut [f64]) {
        x[0] = clip(x[0], 0.0, f64::INFINITY);
    }
}
