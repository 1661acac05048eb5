//! The exact mean contribution, for centralised variants such as `pcpa`.

use crate::Instance;

/// The mean is summed afresh after this many updates for each player, so that rounding cannot build
/// up.
const UPDATES_BETWEEN_SUMS: usize = 8;

/// Follows the mean through each update, at a cost that does not grow with the number of players.
#[derive(Default)]
pub struct TrueMean {
    pub value: Vec<f64>,
    /// The updating player's contribution before its update, and after it.
    before: Vec<f64>,
    after: Vec<f64>,
    /// The updates since the mean was summed afresh.
    age: usize,
}

impl TrueMean {
    pub fn new(instance: &Instance, actions: &[f64]) -> Self {
        let value = instance.mean(actions);
        Self {
            before: value.clone(),
            after: value.clone(),
            value,
            age: 0,
        }
    }

    pub fn before_update(&mut self, instance: &Instance, player: usize, actions: &[f64]) {
        contribute(instance, player, actions, &mut self.before);
    }

    pub fn after_update(&mut self, instance: &Instance, player: usize, actions: &[f64]) {
        let players = instance.game().players();
        contribute(instance, player, actions, &mut self.after);
        for l in 0..self.value.len() {
            self.value[l] += (self.after[l] - self.before[l]) / players as f64;
        }
        self.age = (self.age + 1) % (UPDATES_BETWEEN_SUMS * players);
        if self.age == 0 {
            self.value = instance.mean(actions);
        }
    }
}

fn contribute(instance: &Instance, player: usize, actions: &[f64], out: &mut [f64]) {
    let game = instance.game();
    let x = &actions[player * game.dimension()..][..game.dimension()];
    game.contribute(player, x, out);
}
