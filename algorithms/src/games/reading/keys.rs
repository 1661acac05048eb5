//! How a game asks for its parameters.

use super::arrangement::Arranger;
use super::parameter::{Extent, Parameter, Parameters, Shape};
use crate::formula::expand::CheckMemory;
use crate::formula::symbols::{Array, Symbols};
use crate::games::Adjacency;
use crate::measure::Definition;
use crate::numeric::table::{Table, list_json, nested_json};
use crate::random::{Distribution, Stream};
use crate::settings::{Count, Json, Keys, Kind, Node, Number, Problem, Value};

/// The most players that a game can have.
pub const MAX_PLAYERS: usize = 1_000_000;
/// The most markets, slots or coordinates.
const MAX_COLUMNS: usize = 1_000;
/// The most numbers in one players × columns table.
const MAX_TABLE: usize = 20_000_000;
/// The most numbers in all tables whose count the user chooses, such as the shared constraints'
/// weights. That is 800 MB.
pub(crate) const MAX_NUMBERS: usize = 5 * MAX_TABLE;

/// The least memory that drawing and solving a game takes, for each coordinate of each action.
const BYTES_PER_COORDINATE: f64 = 50.0;

/// From a network as it was written, and the number of players, to its matrix.
pub type BuildAdjacency<'a> = dyn Fn(&Node, usize) -> Result<Adjacency, Problem> + 'a;

/// What a game is told of the rest of its experiment.
#[derive(Clone, Copy, Default)]
pub struct Surroundings<'a> {
    /// The experiment's seed.
    pub seed: u64,
    /// The number of players, if the network sets it.
    pub network_size: Option<usize>,
    /// Each player's node, if the network is listed.
    pub names: &'a [String],
    /// Says why this many more bytes do not fit in memory, if they do not.
    pub check_memory: Option<CheckMemory>,
    /// Builds the network that a table names.
    pub adjacency: Option<&'a BuildAdjacency<'a>>,
    /// The experiment's own measures, which may name a game's parameters.
    pub measures: &'a [Definition],
}

/// A parameter as drawn, kept for traces. As JSON, a number takes nine times the memory.
pub(crate) enum Drawn {
    Scalar(Json),
    List(Table),
    Rows(Table),
    Array(Array),
    /// Parameters that the user named.
    Named(Vec<(String, Drawn)>),
}

impl Drawn {
    pub fn to_json(&self) -> Json {
        match self {
            Self::Scalar(value) => value.clone(),
            Self::List(table) => list_json(table.values()),
            Self::Rows(table) => table.rows_json(),
            Self::Array(array) => nested_json(&array.shape, &array.values),
            Self::Named(all) => all
                .iter()
                .map(|(name, drawn)| (name.clone(), drawn.to_json()))
                .collect(),
        }
    }
}

/// The keys of a game. Ask for the players first, then the columns, then the parameters.
///
/// Each parameter is drawn from a stream named after it, so adding one changes no other.
/// As with [`Keys`], a bad value yields a harmless stand-in and is reported afterwards.
pub struct GameKeys<'a> {
    pub(crate) keys: &'a mut Keys,
    pub(crate) drawn: Vec<(&'static str, Drawn)>,
    pub(crate) warnings: Vec<String>,
    pub(crate) arranger: Arranger<'a>,
    pub(crate) around: Surroundings<'a>,
    /// What constraints and measures may name, if that is more than the actions.
    pub(crate) symbols: Option<Symbols>,
    /// The memory that a formula game holds.
    pub(crate) formula_bytes: usize,
    shape: Shape,
}

impl<'a> GameKeys<'a> {
    pub(crate) fn new(keys: &'a mut Keys, around: Surroundings<'a>) -> Self {
        Self {
            keys,
            drawn: Vec::new(),
            warnings: Vec::new(),
            arranger: Arranger::new(around.names),
            around,
            symbols: None,
            formula_bytes: 0,
            shape: Shape {
                rows: Extent::players(1),
                columns: Extent::new(1, "columns"),
            },
        }
    }

    /// The number of players. A network that has a size of its own sets it.
    pub fn players(&mut self, default: usize) -> usize {
        let default = self.around.network_size.unwrap_or(default);
        let players = self.keys.get(
            "players",
            Count(1..=MAX_PLAYERS),
            default,
            "The number of players.",
        );
        if self.around.network_size.is_some_and(|size| size != players) {
            let message =
                format!("is {players}, but the network has {default} nodes; leave this key out");
            self.keys.reject("players", message);
        }
        self.drawn.push(("players", Drawn::Scalar(players.into())));
        self.shape.rows.count = players;
        players
    }

    /// Notes a warning, unless it was noted before.
    pub(crate) fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Warns of what the formula under `key` may not have meant.
    pub(crate) fn warn_of_doubts(&mut self, key: &str, doubts: &[String]) {
        for doubt in doubts {
            self.warn(format!("in `{key}`, {doubt}"));
        }
    }

    /// The length of the first of these parameters that is a list, written out or in a file, as a
    /// default for the players.
    pub(crate) fn listed(&self, names: &[&str]) -> Option<usize> {
        let mut lengths = names.iter().filter_map(|name| self.list_length(name));
        lengths.find(|length| (1..=MAX_PLAYERS).contains(length))
    }

    fn list_length(&self, name: &str) -> Option<usize> {
        if let Some(Parameter::Labelled(_, values)) =
            self.keys.peek(name, Parameters(Number::Bound))
        {
            return match *values {
                Parameter::List(list) => Some(list.len()),
                Parameter::Rows(rows) => Some(rows.len()),
                _ => None,
            };
        }
        match &self.keys.written(name)?.value {
            Value::List(items) => Some(items.len()),
            Value::File(file) => match &file.rows[..] {
                // A file of one number gives it to all.
                [row] => (row.len() > 1).then_some(row.len()),
                rows => Some(rows.len()),
            },
            _ => None,
        }
    }

    /// The number of columns in the game's tables, such as its markets.
    pub fn columns(&mut self, name: &'static str, default: usize, doc: &'static str) -> usize {
        let mut columns = self.keys.get(name, Count(1..=MAX_COLUMNS), default, doc);
        if let Err(why) = self.check_size(columns * self.shape.rows.count) {
            self.keys
                .reject(name, format!("players × {name} {why}; lower one of them"));
            columns = 1;
        }
        self.drawn.push((name, Drawn::Scalar(columns.into())));
        let plural = if name == "dimension" {
            "coordinates"
        } else {
            name
        };
        self.shape.columns = Extent::new(columns, plural);
        columns
    }

    fn check_size(&self, coordinates: usize) -> Result<(), String> {
        if coordinates > MAX_TABLE {
            return Err(format!("is over the limit of {MAX_TABLE}"));
        }
        match self.around.check_memory {
            Some(check) => check(BYTES_PER_COORDINATE * coordinates as f64),
            None => Ok(()),
        }
    }

    /// Whether the experiment itself gives `name`.
    #[doc(hidden)]
    pub fn has(&self, name: &str) -> bool {
        self.keys.has(name)
    }

    /// A setting of any kind, such as a [`Flag`](crate::settings::Flag) or a
    /// [`Choice`](crate::settings::Choice).
    pub fn get<K: Kind>(
        &mut self,
        name: &'static str,
        kind: K,
        default: impl Into<Json>,
        doc: &'static str,
    ) -> K::Value {
        let value = self.keys.get(name, kind, default, doc);
        self.drawn
            .push((name, Drawn::Scalar(self.keys.resolved(name))));
        value
    }

    /// One number for the whole game.
    pub fn number(
        &mut self,
        name: &'static str,
        range: Number,
        default: impl Into<Json>,
        doc: &'static str,
    ) -> f64 {
        let parameter = self.keys.get(name, Parameters(range), default, doc);
        let single = Shape {
            rows: Extent::new(1, "game"),
            columns: Extent::new(1, "value"),
        };
        let value = self.fill(name, &parameter, single).values()[0];
        self.drawn
            .push((name, Drawn::Scalar(crate::settings::number_json(value))));
        value
    }

    /// A number for each player and column. A flat list runs over the columns, if there are
    /// several.
    pub fn table(
        &mut self,
        name: &'static str,
        range: Number,
        default: impl Into<Json>,
        doc: &'static str,
    ) -> Table {
        let parameter = self.keys.get(name, Parameters(range), default, doc);
        self.rows(name, &parameter, self.shape)
    }

    /// A number for each player.
    pub fn per_player(
        &mut self,
        name: &'static str,
        range: Number,
        default: impl Into<Json>,
        doc: &'static str,
    ) -> Vec<f64> {
        let parameter = self.keys.get(name, Parameters(range), default, doc);
        self.list(name, &parameter, self.shape.one_column())
    }

    /// A number for each player, if the key is given.
    pub fn optional_per_player(
        &mut self,
        name: &'static str,
        range: Number,
        doc: &'static str,
    ) -> Option<Vec<f64>> {
        let parameter = self.keys.optional(name, Parameters(range), doc)?;
        Some(self.list(name, &parameter, self.shape.one_column()))
    }

    /// A number for each column, the same for all players.
    pub fn per_column(
        &mut self,
        name: &'static str,
        range: Number,
        default: impl Into<Json>,
        doc: &'static str,
    ) -> Vec<f64> {
        let parameter = self.keys.get(name, Parameters(range), default, doc);
        self.list(name, &parameter, self.shape.one_row())
    }

    /// A problem with the value of `name`, for the game's constructor to return.
    pub fn problem(&self, name: &str, message: impl Into<String>) -> Problem {
        self.keys.problem(name, message)
    }

    /// The same for an item of a list under `name`, or of a list within that list.
    pub(crate) fn problem_in_item(
        &self,
        name: &str,
        items: &[usize],
        message: impl Into<String>,
    ) -> Problem {
        let mut node = self.keys.written(name);
        let mut path = name.to_string();
        for &item in items {
            node = node
                .and_then(Node::items)
                .and_then(|list| list.get(item))
                .or(node);
            path += &format!("[{item}]");
        }
        match node {
            Some(node) => Problem::at(&node.place, message).under(&path),
            None => self.problem(name, message),
        }
    }

    /// The players by the columns.
    pub(crate) fn shape(&self) -> Shape {
        self.shape
    }

    /// Draws a parameter, and notes it for traces as a table.
    pub(crate) fn rows(
        &mut self,
        name: &'static str,
        parameter: &Parameter,
        shape: Shape,
    ) -> Table {
        let table = self.fill(name, parameter, shape);
        self.drawn.push((name, Drawn::Rows(table.clone())));
        table
    }

    /// Draws a parameter, and notes it for traces as a flat list.
    pub(crate) fn list(
        &mut self,
        name: &'static str,
        parameter: &Parameter,
        shape: Shape,
    ) -> Vec<f64> {
        let table = self.fill(name, parameter, shape);
        self.drawn.push((name, Drawn::List(table.clone())));
        table.values().to_vec()
    }

    fn fill(&mut self, name: &str, parameter: &Parameter, shape: Shape) -> Table {
        self.fill_from(name, name, parameter, shape)
    }

    /// The parameter with its values in the players' order, if it fits `shape`. `path` names it in
    /// warnings.
    pub(crate) fn fitted(
        &mut self,
        path: &str,
        parameter: &Parameter,
        shape: Shape,
    ) -> Result<Parameter, String> {
        let arranged = self.arranger.arrange(path, parameter, shape)?;
        match arranged.misfit(shape) {
            Some(misfit) => Err(misfit),
            None => Ok(arranged),
        }
    }

    /// The same, but a misfit is reported at the key `name`, and gives a stand-in.
    pub(crate) fn fitted_at(
        &mut self,
        name: &str,
        parameter: &Parameter,
        shape: Shape,
    ) -> Parameter {
        self.fitted(name, parameter, shape)
            .unwrap_or_else(|misfit| {
                self.keys.reject(name, misfit);
                Parameter::Drawn(Distribution::constant(1.0))
            })
    }

    /// Draws a parameter from the stream for `purpose`. Problems are reported at the key `name`.
    pub(crate) fn fill_from(
        &mut self,
        name: &str,
        purpose: &str,
        parameter: &Parameter,
        shape: Shape,
    ) -> Table {
        let fitted = self.fitted_at(name, parameter, shape);
        self.draw(name, purpose, &fitted, shape)
    }

    /// The same for a parameter that is [`fitted`](Self::fitted) already.
    pub(crate) fn draw(
        &mut self,
        name: &str,
        purpose: &str,
        parameter: &Parameter,
        shape: Shape,
    ) -> Table {
        let stand_in = Parameter::Drawn(Distribution::constant(1.0));
        let parameter = if self.keys.failed() {
            &stand_in
        } else {
            parameter
        };
        let table = parameter.fill(
            shape,
            &mut Stream::new(self.around.seed, &format!("game.{purpose}"), 0),
        );
        if let Some(wild) = table
            .values()
            .iter()
            .find(|value| value.is_finite() && !Number::Any.admits(**value))
        {
            self.keys.reject(
                name,
                format!(
                    "{wild:e} was drawn, which is over the limit of 1e100; give the distribution \
                     a `max`"
                ),
            );
        }
        table
    }
}
