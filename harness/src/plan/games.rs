//! Draws and solves each game of a plan once.

use std::collections::HashMap;
use std::sync::Arc;

use asynag_algorithms::driver::Surroundings;
use asynag_algorithms::equilibrium::Equilibrium;
use asynag_algorithms::settings::{Json, Node, Problem};
use asynag_algorithms::{Instance, Registry};

use super::moving::MovingEquilibrium;
use super::sampling::Sampling;
use super::solving::{self, check_time};
use crate::spec::Solver;

/// A digest of all that a game depends on.
pub type GameKey = blake3::Hash;

#[derive(Clone)]
pub struct DrawnGame {
    pub key: GameKey,
    pub instance: Arc<Instance>,
    pub resolved: Json,
}

#[derive(Default)]
pub struct Games {
    drawn: HashMap<GameKey, DrawnGame>,
    solved: HashMap<GameKey, Arc<Equilibrium>>,
    /// By the game and the text of its sampling. `None` under `equilibrium: none`.
    followed: HashMap<(GameKey, String), Option<Arc<MovingEquilibrium>>>,
}

impl Games {
    /// The game of a `game:` section.
    pub fn get(
        &mut self,
        section: &Node,
        around: Surroundings,
        registry: &Registry,
        load_files: impl FnOnce(&Node) -> Result<Node, Problem>,
    ) -> Result<DrawnGame, Problem> {
        // Most games are the same whatever the nodes are called, and can serve several networks.
        let written = format!(
            "{} {:?} {}",
            around.seed,
            around.network_size,
            section.to_json()
        );
        let for_any_names = blake3::hash(written.as_bytes());
        if let Some(game) = self.drawn.get(&for_any_names) {
            return Ok(game.clone());
        }
        let for_these_names = blake3::hash(format!("{written} {:?}", around.names).as_bytes());
        if let Some(game) = self.drawn.get(&for_these_names) {
            return Ok(game.clone());
        }

        let node = load_files(section)?;
        let (instance, resolved) = registry.read_game_in(&node, around)?;
        let game = DrawnGame {
            key: if instance.depends_on_names() {
                for_these_names
            } else {
                for_any_names
            },
            instance: Arc::new(instance),
            resolved,
        };
        self.drawn.insert(game.key, game.clone());
        Ok(game)
    }

    /// Checks that a moving game is defined throughout a run, and solves it at each sample. `first`
    /// is its equilibrium at t = 0.
    pub fn follow(
        &mut self,
        game: &DrawnGame,
        first: &Equilibrium,
        sampling: Sampling,
    ) -> Result<Option<Arc<MovingEquilibrium>>, Problem> {
        let key = (game.key, format!("{sampling:?}"));
        if let Some(known) = self.followed.get(&key) {
            return Ok(known.clone());
        }
        for time in sampling.times_to_check() {
            check_time(&game.instance, time)?;
        }
        let moving = if first.exists() {
            Some(Arc::new(solving::follow(
                &game.instance,
                first,
                sampling.times(),
            )?))
        } else {
            None
        };
        self.followed.insert(key, moving.clone());
        Ok(moving)
    }

    pub fn equilibrium(
        &mut self,
        game: &DrawnGame,
        solver: Solver,
    ) -> Result<Arc<Equilibrium>, Problem> {
        if let Some(known) = self.solved.get(&game.key) {
            return Ok(known.clone());
        }
        check_time(&game.instance, 0.0)?;
        let found = Arc::new(solver.solve(&game.instance)?);
        self.solved.insert(game.key, found.clone());
        Ok(found)
    }
}
