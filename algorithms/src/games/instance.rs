//! A game with its parameters drawn, and what every game has besides: a start, noise and shared
//! constraints.

use std::borrow::Cow;
use std::sync::Arc;

use serde_json::Map;

use super::moment::Moment;
use super::overlay::Overlaid;
use super::reading::keys::{Drawn, MAX_NUMBERS};
use super::reading::parameter::{Extent, Parameter, Parameters, Shape};
use super::shared::{self, Entries, Entry};
use super::{Constraint, Game, GameKeys, Wanted};
use crate::formula::symbols::{Contribution, Symbols};
use crate::numeric::CompensatedSum;
use crate::random::{Distribution, Distributions, Stream};
use crate::settings::{Json, ListOf, Number, Problem, json};

/// The solver's work grows with the cube of this.
const MAX_CONSTRAINTS: usize = 200;

/// A game as an experiment specifies it.
#[derive(Clone)]
pub struct Instance {
    pub(super) game: Arc<dyn Game>,
    shared: Arc<[Constraint]>,
    noise: Option<Distribution>,
    wanted: Arc<Wanted>,
    symbols: Arc<Symbols>,
    kind: &'static str,
    start: Arc<Parameter>,
    drawn: Arc<[(&'static str, Drawn)]>,
    warnings: Vec<String>,
    has_read_names: bool,
    unlabelled: Vec<String>,
    formula_bytes: usize,
}

impl Instance {
    /// Builds the game, and then reads the keys that all games have. Problems are reported to
    /// `keys`.
    pub(crate) fn read(
        kind: &'static str,
        mut keys: GameKeys,
        build: impl FnOnce(&mut GameKeys) -> Result<Box<dyn Game>, Problem>,
    ) -> Option<Self> {
        // All keys are asked for even if the game is faulty, or they would be reported as unknown.
        let game = build(&mut keys);
        let start = keys.keys.get(
            "start",
            Parameters(Number::Any),
            json!({"uniform": [0, 10]}),
            "Each coordinate of the starting point, before projection. Drawn anew for each run.",
        );
        let shared = keys.keys.optional(
            "shared",
            ListOf(Entries),
            "Linear constraints that bind all players together: as text, or as Σ_i weights_i \
             · x_i ≤ limit.",
        );
        let noise = read_noise(&mut keys);
        let wanted = Wanted::ask(&mut keys);
        let game = game.map_err(|problem| keys.keys.report(problem)).ok()?;

        let shape = shape_of_actions(&*game);
        let start = keys.fitted_at("start", &start, shape);
        let symbols = keys.symbols.take().unwrap_or_else(|| plain_symbols(&*game));
        let shared = draw_constraints(&shared.unwrap_or_default(), &symbols, &mut keys, shape)?;
        let wanted = Wanted::draw(wanted, &mut keys, shape);
        Some(Self {
            game: game.into(),
            shared: shared.into(),
            noise,
            wanted: wanted.into(),
            symbols: symbols.into(),
            kind,
            start: start.into(),
            drawn: keys.drawn.into(),
            warnings: [keys.warnings, keys.arranger.warnings].concat(),
            has_read_names: keys.arranger.has_read_names,
            unlabelled: keys.arranger.unlabelled,
            formula_bytes: keys.formula_bytes,
        })
    }

    /// What is allowed in its settings, but hardly meant.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether a parameter has labels, so that other names of the nodes could give another game.
    #[doc(hidden)]
    pub fn depends_on_names(&self) -> bool {
        self.has_read_names
    }

    /// The keys whose values went to the players by their position.
    #[doc(hidden)]
    pub fn unlabelled(&self) -> &[String] {
        &self.unlabelled
    }

    /// The memory that its formulas hold, with their parameters and tables.
    #[doc(hidden)]
    pub fn formula_bytes(&self) -> usize {
        self.formula_bytes
    }

    /// Whether the costs depend on the time.
    pub fn moves(&self) -> bool {
        self.game.moves()
    }

    /// The fixed game that this one is at a time t.
    pub fn at_time(&self, time: f64) -> Cow<'_, Self> {
        if !self.moves() {
            return Cow::Borrowed(self);
        }
        Cow::Owned(Self {
            game: Arc::new(Overlaid(Moment::new(self.game.clone(), time))),
            ..self.clone()
        })
    }

    /// The players' costs and action sets. If the costs move, its methods without a time give those
    /// at t = 0.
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

    /// Whether the key `equilibrium` has its default, so that the game must have only one.
    #[doc(hidden)]
    pub fn must_be_unique(&self) -> bool {
        matches!(*self.wanted, Wanted::Unique)
    }

    /// What formulas about this game may name.
    pub(crate) fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// Which equilibrium the experiment asks for.
    pub(crate) fn wanted(&self) -> &Wanted {
        &self.wanted
    }

    /// The feasible actions, player after player, from which a run starts.
    pub fn start(&self, seed: u64, run: u64) -> Vec<f64> {
        let mut stream = Stream::new(seed, "start", run);
        let drawn = self.start.fill(shape_of_actions(self.game()), &mut stream);
        let mut actions = drawn.values().to_vec();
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

    /// The `mean` after one player's contribution has changed from `before` to `after`.
    pub(crate) fn mean_after(&self, mean: &[f64], before: &[f64], after: &[f64]) -> Vec<f64> {
        let players = self.game.players() as f64;
        (0..mean.len())
            .map(|k| mean[k] + (after[k] - before[k]) / players)
            .collect()
    }

    /// The mean contribution of all `actions`.
    pub fn mean(&self, actions: &[f64]) -> Vec<f64> {
        let mut sums = vec![CompensatedSum::default(); self.aggregate_size()];
        let mut own = vec![0.0; sums.len()];
        for (player, x) in actions.chunks(self.game.dimension()).enumerate() {
            self.game.contribute(player, x, &mut own);
            for (sum, own) in sums.iter_mut().zip(&own) {
                sum.add(*own);
            }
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

fn shape_of_actions(game: &dyn Game) -> Shape {
    Shape {
        rows: Extent::players(game.players()),
        columns: Extent::new(game.dimension(), "coordinates"),
    }
}

/// Those of a game that was not typed as a formula.
fn plain_symbols(game: &dyn Game) -> Symbols {
    let contribution = match game.contribution_size() {
        None => Contribution::Part(game.tracked()),
        Some(_) => Contribution::Unknown,
    };
    Symbols {
        players: game.players(),
        dimension: game.dimension(),
        contribution,
        ..Symbols::default()
    }
}

/// The key `noise`, unless it is always 0.
fn read_noise(keys: &mut GameKeys) -> Option<Distribution> {
    // A game that has a `noise` of its own keeps it.
    if keys.keys.was_asked("noise") {
        return None;
    }
    let noise = keys.keys.optional(
        "noise",
        Distributions(Number::Any),
        "An error in each entry of each gradient that a player evaluates.",
    )?;
    if noise.support() == [0.0; 2] {
        return None;
    }
    let resolved = keys.keys.resolved("noise");
    if resolved.is_number() {
        let [size, _] = noise.support();
        keys.keys.reject(
            "noise",
            format!(
                "a plain number would be a constant bias; write {{normal: {size}}}, or \
                 {{constant: {size}}} if you mean that"
            ),
        );
    }
    keys.drawn.push(("noise", Drawn::Scalar(resolved)));
    Some(noise)
}

/// The constraints that the entries of `shared` stand for, unless they are too many.
fn draw_constraints(
    entries: &[Entry],
    symbols: &Symbols,
    keys: &mut GameKeys,
    shape: Shape,
) -> Option<Vec<Constraint>> {
    let most = MAX_CONSTRAINTS.min(MAX_NUMBERS / shape.entries());
    let mut constraints = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        match entry {
            Entry::Weighted(written) if written.count() > most => return too_many(keys),
            Entry::Weighted(written) => constraints.extend(written.draw(index, keys, shape)),
            Entry::Text(text) => match shared::of_text(text, symbols, most, keys) {
                Ok(own) => constraints.extend(own),
                Err(why) => {
                    keys.keys
                        .report(keys.problem_in_item("shared", &[index], why));
                    return None;
                }
            },
        }
        if constraints.len() > most {
            return too_many(keys);
        }
    }
    Some(constraints)
}

fn too_many(keys: &mut GameKeys) -> Option<Vec<Constraint>> {
    let limits = format!("{MAX_CONSTRAINTS} constraints and {MAX_NUMBERS} weights in all");
    keys.keys.reject(
        "shared",
        format!("is over the limit of {limits}; remove some"),
    );
    None
}
