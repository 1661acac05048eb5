//! A game as the updates of one run see it: at their own time, and with any noise.

use std::ops::Range;
use std::sync::Arc;

use super::moment::Moment;
use super::noisy::Noisy;
use super::overlay::Overlaid;
use super::{Game, Instance};

/// The game of one run.
pub struct Played {
    /// `None` if the game does not move.
    moment: Option<Arc<Overlaid<Moment>>>,
    exact: Arc<dyn Game>,
    noisy: Option<Overlaid<Noisy>>,
}

impl Played {
    /// The game of these players at t = 0.
    pub fn new(instance: &Instance, seed: u64, run: u64, players: Range<usize>) -> Self {
        let moment = instance
            .moves()
            .then(|| Arc::new(Overlaid(Moment::new(instance.game.clone(), 0.0))));
        let exact = match &moment {
            Some(moment) => moment.clone(),
            None => instance.game.clone(),
        };
        let noisy = instance
            .noise()
            .map(|noise| Overlaid(Noisy::new(exact.clone(), noise, seed, run, players)));
        Self {
            moment,
            exact,
            noisy,
        }
    }

    /// What brings the game to another time, if it moves.
    pub(crate) fn moment(&self) -> Option<&Moment> {
        self.moment.as_ref().map(|overlaid| &overlaid.0)
    }

    /// Brings a moving game to another time.
    pub fn set_time(&self, time: f64) {
        if let Some(moment) = self.moment() {
            moment.set_time(time);
        }
    }

    /// The game with its noise. Each gradient takes the next draws.
    pub fn game(&self) -> &dyn Game {
        match &self.noisy {
            Some(noisy) => noisy,
            None => self.without_noise(),
        }
    }

    /// The game with exact gradients.
    pub fn without_noise(&self) -> &dyn Game {
        &*self.exact
    }
}
