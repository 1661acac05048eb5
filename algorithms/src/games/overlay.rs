//! A game with something laid over its costs, such as noise or a fixed time.
//!
//! All that an overlay does not change is handed on here, in one place. Clippy refuses this file
//! until it names every method of [`Game`], so a new one cannot silently take its default.

use std::ops::Range;

use super::{Facts, Game, response};
use crate::numeric::subtract_multiple;

/// What a player sees differently. The result is a fixed game.
pub trait Overlay: Send + Sync + 'static {
    /// The game underneath.
    fn game(&self) -> &dyn Game;
    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]);
    fn respond(&self, player: usize, x: &mut [f64], mean: &[f64], dual_price: &[f64]);
    fn cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64>;
    fn true_cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64>;
}

/// The game that an overlay makes.
pub struct Overlaid<O>(pub O);

#[deny(clippy::missing_trait_methods)]
impl<O: Overlay> Game for Overlaid<O> {
    // The overlay decides these.

    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        self.0.gradient(player, x, mean, out);
    }

    fn respond(&self, player: usize, x: &mut [f64], mean: &[f64], dual_price: &[f64]) {
        self.0.respond(player, x, mean, dual_price);
    }

    fn cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        self.0.cost(player, x, mean)
    }

    fn true_cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        self.0.true_cost(player, x, mean)
    }

    /// The game's own shortcut would use its own gradient, and pass the overlay by.
    fn descend(&self, player: usize, x: &mut [f64], step: f64, mean: &[f64], scratch: &mut [f64]) {
        self.gradient(player, x, mean, scratch);
        subtract_multiple(x, step, scratch);
        self.project(player, x);
    }

    // It is the same at every time.

    fn moves(&self) -> bool {
        false
    }

    fn gradient_at(&self, _time: f64, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        self.gradient(player, x, mean, out);
    }

    fn cost_at(&self, _time: f64, _player: usize, _x: &[f64], _mean: &[f64]) -> Option<f64> {
        None
    }

    fn respond_at(&self, time: f64, player: usize, x: &mut [f64], mean: &[f64], price: &[f64]) {
        response::iterate(self, time, player, x, mean, price);
    }

    fn check_time(&self, _time: f64) -> Result<(), String> {
        Ok(())
    }

    // The rest is the game's own.

    fn players(&self) -> usize {
        self.0.game().players()
    }

    fn dimension(&self) -> usize {
        self.0.game().dimension()
    }

    fn tracked(&self) -> Range<usize> {
        self.0.game().tracked()
    }

    fn contribution_size(&self) -> Option<usize> {
        self.0.game().contribution_size()
    }

    fn contribute(&self, player: usize, x: &[f64], out: &mut [f64]) {
        self.0.game().contribute(player, x, out);
    }

    fn project(&self, player: usize, x: &mut [f64]) {
        self.0.game().project(player, x);
    }

    fn has_box_sets(&self) -> bool {
        self.0.game().has_box_sets()
    }

    fn violation(&self, player: usize, x: &[f64]) -> f64 {
        self.0.game().violation(player, x)
    }

    fn has_untested_cost(&self) -> bool {
        self.0.game().has_untested_cost()
    }

    fn is_exact_at(&self, mean: &[f64]) -> bool {
        self.0.game().is_exact_at(mean)
    }

    fn facts(&self) -> Facts {
        self.0.game().facts()
    }

    fn prefetch(&self, player: usize) {
        self.0.game().prefetch(player);
    }

    fn base_load(&self) -> Option<&[f64]> {
        self.0.game().base_load()
    }
}
