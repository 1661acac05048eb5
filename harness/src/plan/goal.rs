//! What a run is for.

use asynag_algorithms::{About, Instance};

/// The plan decides it once. Later stages match on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// To come to rest at an equilibrium of a fixed game.
    Converge,
    /// To keep up with the equilibrium of a game that moves.
    Track,
    /// To agree on the mean of the start, whatever the game.
    Average,
}

impl Goal {
    pub fn of(variant: &About, game: &Instance) -> Self {
        if variant.averaging {
            Self::Average
        } else if game.moves() {
            Self::Track
        } else {
            Self::Converge
        }
    }
}
