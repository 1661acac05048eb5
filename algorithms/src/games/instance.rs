//! A game with its parameters drawn, and what every game has besides: a start, noise and shared
//! constraints.

use serde_json::Map;

use super::keys::{Drawn, MAX_TABLE};
use super::parameter::{Parameter, Parameters, Shape};
use super::shared::Written;
use super::{Constraint, Game, GameKeys};
use crate::numeric::CompensatedSum;
use crate::random::{Distribution, Distributions, Stream};
use crate::settings::{Json, ListOf, Number, Problem, Section, json};

const MAX_CONSTRAINTS: usize = 200;

/// A game as an experiment specifies it.
pub struct Instance {
    game: Box<dyn Game>,
    shared: Vec<Constraint>,
    noise: Option<Distribution>,
    kind: &'static str,
    start: (Parameter, Shape),
    drawn: Vec<(&'static str, Drawn)>,
    warnings: Vec<String>,
}

impl Instance {
    pub(crate) fn read(
        kind: &'static str,
        mut keys: GameKeys,
        build: impl FnOnce(&mut GameKeys) -> Result<Box<dyn Game>, Problem>,
    ) -> Option<Self> {
        let game = build(&mut keys);
        let start_doc =
            "Each coordinate of the starting point, before projection. Drawn anew for each run.";
        let start = keys.keys.get(
            "start",
            Parameters(Number::Any),
            json!({"uniform": [0, 10]}),
            start_doc,
        );

        let shared_doc = "Constraints Σ_i weights_i · x_i ≤ limit, or equalities, that bind all \
                          players together.";
        let shared = keys
            .keys
            .optional("shared", ListOf(Section(Written::keys)), shared_doc)
            .unwrap_or_default();
        // A game that has a `noise` of its own keeps it.
        let noise_doc = "An error in each entry of each gradient that a player evaluates.";
        let noise = (!keys.keys.was_asked("noise"))
            .then(|| {
                keys.keys
                    .optional("noise", Distributions(Number::Any), noise_doc)
            })
            .flatten();
        let noise = noise.filter(|noise| noise.support() != [0.0; 2]);
        if let Some([size, _]) = noise
            .map(|noise| noise.support())
            .filter(|_| keys.keys.resolved("noise").is_number())
        {
            keys.keys.reject(
                "noise",
                format!(
                    "a plain number would be a constant bias; write {{normal: {size}}}, or \
                     {{constant: {size}}} if you mean that"
                ),
            );
        }
        keys.drawn
            .extend(noise.map(|_| ("noise", Drawn::Scalar(keys.keys.resolved("noise")))));
        let game = game.map_err(|problem| keys.keys.report(problem)).ok()?;

        let shape = Shape {
            rows: (game.players(), "players"),
            columns: (game.dimension(), "coordinates"),
        };
        if let Some(misfit) = start.misfit(shape) {
            keys.keys.reject("start", misfit);
        }
        let count: usize = shared.iter().map(Written::count).sum();
        if count > MAX_CONSTRAINTS || count * game.players() * game.dimension() > 5 * MAX_TABLE {
            let limits = format!(
                "{MAX_CONSTRAINTS} constraints and {} weights in all",
                5 * MAX_TABLE
            );
            keys.keys.reject(
                "shared",
                format!("is over the limit of {limits}; remove some"),
            );
            return None;
        }
        let shared = shared
            .iter()
            .enumerate()
            .flat_map(|(index, written)| written.draw(index, &mut keys, shape))
            .collect();
        Some(Self {
            game,
            shared,
            noise,
            kind,
            start: (start, shape),
            drawn: keys.drawn,
            warnings: keys.warnings,
        })
    }

    /// What is allowed in its settings, but hardly meant.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The players' costs and action sets.
    #[inline]
    pub fn game(&self) -> &dyn Game {
        &*self.game
    }

    /// The constraints that bind the players together.
    #[inline]
    pub fn shared(&self) -> &[Constraint] {
        &self.shared
    }

    /// The error in each entry of a gradient that a player evaluates. [`game`](Self::game) is
    /// without it.
    pub fn noise(&self) -> Option<Distribution> {
        self.noise
    }

    /// The feasible actions, player after player, from which a run starts.
    pub fn start(&self, seed: u64, run: u64) -> Vec<f64> {
        let (start, shape) = &self.start;
        let mut actions = start
            .fill(*shape, &mut Stream::new(seed, "start", run))
            .values()
            .to_vec();
        for (player, x) in actions.chunks_mut(self.game.dimension()).enumerate() {
            self.game.project(player, x);
        }
        actions
    }

    /// The length of a contribution, and so of the mean.
    pub fn aggregate_size(&self) -> usize {
        self.game
            .contribution_size()
            .unwrap_or(self.game.tracked().len())
    }

    /// What a player with the action `x` contributes to the aggregate.
    pub fn contribution(&self, player: usize, x: &[f64]) -> Vec<f64> {
        let mut own = vec![0.0; self.aggregate_size()];
        self.game.contribute(player, x, &mut own);
        own
    }

    /// The mean contribution of all `actions`.
    pub fn mean(&self, actions: &[f64]) -> Vec<f64> {
        let (mut sums, mut own) = (
            vec![CompensatedSum::default(); self.aggregate_size()],
            vec![0.0; self.aggregate_size()],
        );
        for (player, x) in actions.chunks(self.game.dimension()).enumerate() {
            self.game.contribute(player, x, &mut own);
            sums.iter_mut()
                .zip(&own)
                .for_each(|(sum, own)| sum.add(*own));
        }
        sums.iter()
            .map(|sum| sum.value() / self.game.players() as f64)
            .collect()
    }

    /// The game with its parameters as drawn. Read as a `game:` section, it gives the same game.
    pub fn to_json(&self) -> Json {
        let mut map = Map::from_iter([("kind".into(), self.kind.into())]);
        map.extend(
            self.drawn
                .iter()
                .map(|(name, drawn)| (name.to_string(), drawn.to_json())),
        );
        if !self.shared.is_empty() {
            map.insert(
                "shared".into(),
                self.shared.iter().map(Constraint::to_json).collect(),
            );
        }
        map.into()
    }
}
