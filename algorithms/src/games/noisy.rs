//! A game as its players see it under `game.noise`.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use super::Game;
use super::overlay::Overlay;
use crate::random::{Distribution, Stream};

/// Adds an error to every gradient. Each player has a stream of its own, so the order of updates
/// does not matter.
pub struct Noisy {
    game: Arc<dyn Game>,
    noise: Distribution,
    /// The player whose stream comes first.
    first: usize,
    streams: Mutex<Vec<Stream>>,
}

impl Noisy {
    /// The game of these players in one run.
    pub fn new(
        game: Arc<dyn Game>,
        noise: Distribution,
        seed: u64,
        run: u64,
        players: Range<usize>,
    ) -> Self {
        let first = players.start;
        let streams = players.map(|player| Stream::new(seed, &format!("noise.{player}"), run));
        Self {
            game,
            noise,
            first,
            streams: Mutex::new(streams.collect()),
        }
    }

    fn disturb(&self, player: usize, values: &mut [f64]) {
        let mut streams = self.streams.lock().unwrap_or_else(PoisonError::into_inner);
        // On real machines a rank has only its own.
        let own = player.wrapping_sub(self.first).min(streams.len() - 1);
        for value in values {
            *value += self.noise.sample(&mut streams[own]);
        }
    }
}

impl Overlay for Noisy {
    fn game(&self) -> &dyn Game {
        &*self.game
    }

    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        self.game.gradient(player, x, mean, out);
        self.disturb(player, out);
    }

    /// A response sees one draw throughout.
    fn respond(&self, player: usize, x: &mut [f64], mean: &[f64], dual_price: &[f64]) {
        let mut price = dual_price.to_vec();
        self.disturb(player, &mut price);
        self.game.respond(player, x, mean, &price);
    }

    fn cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        self.game.cost(player, x, mean)
    }

    fn true_cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        self.game.true_cost(player, x, mean)
    }
}
