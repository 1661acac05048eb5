//! What the sure search needs of a game.
//!
//! A [`Game`](crate::Game) must own its data. This trait lets the search also run on a problem that borrows it,
//! such as one player's response.

use crate::Instance;

/// The methods mean what those of [`Game`](crate::Game) do.
pub trait Players {
    fn players(&self) -> usize;
    fn dimension(&self) -> usize;
    /// The number of entries in the mean.
    fn aggregate_size(&self) -> usize;
    fn mean(&self, actions: &[f64]) -> Vec<f64>;
    fn contribute(&self, player: usize, x: &[f64], out: &mut [f64]);
    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]);
    fn project(&self, player: usize, x: &mut [f64]);
    fn has_box_sets(&self) -> bool;
}

impl Players for Instance {
    fn players(&self) -> usize {
        self.game().players()
    }

    fn dimension(&self) -> usize {
        self.game().dimension()
    }

    fn aggregate_size(&self) -> usize {
        Instance::aggregate_size(self)
    }

    fn mean(&self, actions: &[f64]) -> Vec<f64> {
        Instance::mean(self, actions)
    }

    fn contribute(&self, player: usize, x: &[f64], out: &mut [f64]) {
        self.game().contribute(player, x, out);
    }

    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        self.game().gradient(player, x, mean, out);
    }

    fn project(&self, player: usize, x: &mut [f64]) {
        self.game().project(player, x);
    }

    fn has_box_sets(&self) -> bool {
        self.game().has_box_sets()
    }
}
