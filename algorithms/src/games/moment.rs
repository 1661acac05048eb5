//! A moving game, held still at one time.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Game;
use super::overlay::Overlay;

/// It is a fixed game to whoever plays or solves it.
pub struct Moment {
    game: Arc<dyn Game>,
    /// The bits of t. A run sets them before each update, and so allocates no new game.
    time: AtomicU64,
}

impl Moment {
    pub fn new(game: Arc<dyn Game>, time: f64) -> Self {
        Self {
            game,
            time: AtomicU64::new(time.to_bits()),
        }
    }

    pub fn set_time(&self, time: f64) {
        self.time.store(time.to_bits(), Ordering::Relaxed);
    }

    fn time(&self) -> f64 {
        f64::from_bits(self.time.load(Ordering::Relaxed))
    }
}

impl Overlay for Moment {
    fn game(&self) -> &dyn Game {
        &*self.game
    }

    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        self.game.gradient_at(self.time(), player, x, mean, out);
    }

    fn cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        self.game.cost_at(self.time(), player, x, mean)
    }

    fn respond(&self, player: usize, x: &mut [f64], mean: &[f64], dual_price: &[f64]) {
        self.game
            .respond_at(self.time(), player, x, mean, dual_price);
    }

    fn true_cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        self.cost(player, x, mean)
    }
}
