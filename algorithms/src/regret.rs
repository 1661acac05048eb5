//! Each player's dynamic regret, summed over the samples t_1, t_2, … of a run:
//!
//! ```text
//! R_i = Σ_k (t_k − t_{k−1}) · [ J_i(x_i, x*_{−i}) − J_i(x*) ]
//! ```
//!
//! The cost J_i, the action x_i and the equilibrium x* are those at t_k. The other players stand at
//! the equilibrium, and not where they really are.

use crate::Instance;

/// The sums so far.
pub struct Regrets {
    /// One for each player.
    pub values: Vec<f64>,
    /// The time of the last sample.
    time: f64,
}

impl Regrets {
    /// The regrets at t = 0.
    pub fn new(players: usize) -> Self {
        Self {
            values: vec![0.0; players],
            time: 0.0,
        }
    }

    /// Adds the sample at `time`. `instance` is the game as it stands then.
    pub fn add(&mut self, time: f64, instance: &Instance, actions: &[f64], equilibrium: &[f64]) {
        let spacing = time - std::mem::replace(&mut self.time, time);
        if spacing == 0.0 {
            return;
        }
        let game = instance.game();
        let mean = instance.mean(equilibrium);
        for (player, regret) in self.values.iter_mut().enumerate() {
            let own = player * game.dimension()..(player + 1) * game.dimension();
            let played = &actions[own.clone()];
            let best = &equilibrium[own];
            let before = instance.contribution(player, best);
            let after = instance.contribution(player, played);
            let deviated = instance.mean_after(&mean, &before, &after);
            let cost = game
                .true_cost(player, played, &deviated)
                .unwrap_or(f64::NAN);
            let least = game.true_cost(player, best, &mean).unwrap_or(f64::NAN);
            *regret += spacing * (cost - least);
        }
    }
}
