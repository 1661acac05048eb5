//! A Python class as a game. `about` is the class's description, which `plugins/description.py` makes.

use std::sync::Arc;

use asynag::algorithms::driver::iterate_response;
use asynag::algorithms::settings::Json;
use asynag::host;
use asynag::prelude::{BoxSets, Facts, Game, GameKeys, Problem, Registry, Table};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use super::hosted::Hosted;
use super::settings::{Declared, Value};
use super::{catch_bad_default, has, lasting};
use crate::arrays::{exactly, numbers, table, vector};
use crate::home::{Home, unwind};

struct Scripted {
    home: Arc<Home>,
    object: Py<PyAny>,
    players: usize,
    dimension: usize,
    /// None if the class projects by itself.
    sets: Option<BoxSets>,
    contribution_size: Option<usize>,
    has_cost: bool,
    has_response: bool,
    monotone: bool,
    /// Whether `gradient`, `cost` and `respond` take the time as their last argument.
    moves: bool,
}

/// A setting's value, before Python gets it.
enum Drawn {
    Setting(Value),
    List(Vec<f64>),
    Table(Vec<f64>),
}

impl Drawn {
    fn ask(setting: &Declared, keys: &mut GameKeys) -> Self {
        let Declared {
            name, range, doc, ..
        } = *setting;
        let default = setting.default.clone();
        match setting.kind {
            "per-player" => Self::List(keys.per_player(name, range, default, doc)),
            "per-coordinate" => Self::List(keys.per_column(name, range, default, doc)),
            "per-entry" => Self::Table(keys.table(name, range, default, doc).values().to_vec()),
            _ => Self::Setting(keys.get(name, setting, default, doc)),
        }
    }

    fn to_python(&self, py: Python, players: usize) -> PyResult<Py<PyAny>> {
        match self {
            Self::Setting(value) => value.to_python(py),
            Self::List(values) => vector(py, values).into_py_any(py),
            Self::Table(values) => table(py, values, players)?.into_py_any(py),
        }
    }
}

fn count(about: &Json, name: &str) -> usize {
    about[name].as_u64().unwrap_or(0) as usize
}

/// The length of a contribution is found by asking for one.
fn contribution_size(object: &Bound<PyAny>, dimension: usize) -> PyResult<usize> {
    let action = vector(object.py(), &vec![1.0; dimension]);
    let contribution = object.call_method1("contribute", (0, action))?;
    Ok(numbers(&contribution, "the contribution")?.len())
}

pub fn register(kinds: &mut Registry, hosted: Hosted, about: &Json) {
    let declared = Declared::all(about);
    let about = about.clone();
    kinds.game(
        lasting(&about["name"]),
        lasting(&about["summary"]),
        move |keys| Scripted::new(&hosted, &about, &declared, keys),
    );
}

/// All that an experiment says of a game.
struct Order {
    players: usize,
    dimension: usize,
    settings: Vec<(&'static str, Drawn)>,
    /// The names of what is not left to its default.
    given: Vec<&'static str>,
    /// The bounds that it gives. The others are known only once the game is set up.
    bounds: Vec<(&'static str, Table)>,
}

/// A game that is set up.
struct Built {
    object: Py<PyAny>,
    /// Its methods and its own bounds.
    about: Json,
    contribution_size: Option<usize>,
}

impl Order {
    fn ask(about: &Json, declared: &[Declared], keys: &mut GameKeys) -> Self {
        let players = keys.players(count(about, "players"));
        let dimension = keys.columns(
            "dimension",
            count(about, "dimension"),
            "The length of an action.",
        );
        let names = declared.iter().map(|setting| setting.name);
        let mut given: Vec<_> = names.filter(|name| keys.has(name)).collect();
        // A network can set the number of players too. A value that is the default changes nothing.
        given.extend(["players", "dimension"]);
        Self {
            players,
            dimension,
            settings: declared
                .iter()
                .map(|setting| (setting.name, Drawn::ask(setting, keys)))
                .collect(),
            given,
            bounds: BoxSets::given(keys),
        }
    }

    fn build(&self, plugin: &Bound<PyAny>) -> PyResult<Built> {
        let py = plugin.py();
        let values = PyDict::new(py);
        values.set_item("players", self.players)?;
        values.set_item("dimension", self.dimension)?;
        for (name, value) in &self.settings {
            values.set_item(name, value.to_python(py, self.players)?)?;
        }
        let bounds = PyDict::new(py);
        for (name, bound) in &self.bounds {
            bounds.set_item(name, table(py, bound.values(), self.players)?)?;
        }
        let (object, about): (Bound<PyAny>, String) = plugin
            .call_method1("build_game", (values, &self.given, bounds))?
            .extract()?;
        let about: Json = about.parse().unwrap_or_default();
        let contribution_size = has(&about, "contribute")
            .then(|| contribution_size(&object, self.dimension))
            .transpose()?;
        Ok(Built {
            object: object.unbind(),
            about,
            contribution_size,
        })
    }
}

/// A game's own bound, or `unbounded` if it has none.
fn bound_or(own: &Json, unbounded: &str) -> Json {
    if own.is_null() {
        unbounded.into()
    } else {
        own.clone()
    }
}

/// Asks for `lower`, `upper` and `budget`, with a game's own values as their defaults.
fn box_sets(about: &Json, keys: &mut GameKeys) -> Result<BoxSets, Problem> {
    let defaults = [
        bound_or(&about["lower"], "-inf"),
        bound_or(&about["upper"], "inf"),
        about["budget"].clone(),
    ];
    catch_bad_default(|| BoxSets::with_defaults(keys, defaults)).map_err(Problem::new)?
}

impl Scripted {
    fn new(
        hosted: &Hosted,
        about: &Json,
        declared: &[Declared],
        keys: &mut GameKeys,
    ) -> Result<Self, Problem> {
        let order = Order::ask(about, declared, keys);
        let build = |py: Python| order.build(hosted.plugin.bind(py));
        let built = host::isolate(|| hosted.home.guarded(build)).map_err(|why| {
            // These keys would otherwise be reported as unknown.
            let _ = box_sets(&Json::Null, keys);
            Problem::new(why)
        })?;
        let sets = (!has(&built.about, "project"))
            .then(|| box_sets(&built.about, keys))
            .transpose()?;
        Ok(Self {
            home: hosted.home.clone(),
            object: built.object,
            players: order.players,
            dimension: order.dimension,
            sets,
            contribution_size: built.contribution_size,
            has_cost: has(&built.about, "cost"),
            has_response: has(&built.about, "respond"),
            moves: has(&built.about, "moves"),
            monotone: has(&built.about, "strictly_monotone"),
        })
    }

    /// Writes what `method` returns for a player and some vectors. It gets any `time` if the game
    /// moves.
    fn call(
        &self,
        method: &str,
        player: usize,
        vectors: &[&[f64]],
        time: Option<f64>,
        out: &mut [f64],
    ) {
        // The solver may call for a long time, and knows nothing of Ctrl-C.
        if host::check_interrupt().is_err() {
            unwind("interrupted");
        }
        out.copy_from_slice(&self.home.guarded(|py| {
            let mut arguments = vec![player.into_bound_py_any(py)?];
            arguments.extend(vectors.iter().map(|values| vector(py, values).into_any()));
            if let Some(time) = time.filter(|_| self.moves) {
                arguments.push(time.into_bound_py_any(py)?);
            }
            let returned = self
                .object
                .call_method1(py, method, PyTuple::new(py, arguments)?)?;
            exactly(
                returned.bind(py),
                out.len(),
                &format!("what `{method}` returns"),
            )
        }));
    }
}

impl Game for Scripted {
    fn players(&self) -> usize {
        self.players
    }

    fn dimension(&self) -> usize {
        self.dimension
    }

    fn contribution_size(&self) -> Option<usize> {
        self.contribution_size
    }

    fn contribute(&self, player: usize, x: &[f64], out: &mut [f64]) {
        if self.contribution_size.is_some() {
            self.call("contribute", player, &[x], None, out)
        } else {
            out.copy_from_slice(x)
        }
    }

    fn cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        self.cost_at(0.0, player, x, mean)
    }

    fn moves(&self) -> bool {
        self.moves
    }

    fn cost_at(&self, time: f64, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        if !self.has_cost {
            return None;
        }
        let mut cost = [0.0];
        self.call("cost", player, &[x, mean], Some(time), &mut cost);
        Some(cost[0])
    }

    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        self.gradient_at(0.0, player, x, mean, out);
    }

    fn gradient_at(&self, time: f64, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        self.call("gradient", player, &[x, mean], Some(time), out);
    }

    fn project(&self, player: usize, x: &mut [f64]) {
        match &self.sets {
            Some(sets) => sets.project(player, x),
            None => self.call("project", player, &[&Vec::from(&*x)], None, x),
        }
    }

    fn respond(&self, player: usize, x: &mut [f64], mean: &[f64], price: &[f64]) {
        self.respond_at(0.0, player, x, mean, price);
    }

    fn respond_at(&self, time: f64, player: usize, x: &mut [f64], mean: &[f64], price: &[f64]) {
        if self.has_response {
            self.call("respond", player, &[mean, price], Some(time), x)
        } else {
            iterate_response(self, time, player, x, mean, price)
        }
    }

    fn has_box_sets(&self) -> bool {
        self.dimension() == 1 || self.sets.as_ref().is_some_and(BoxSets::are_boxes)
    }

    fn facts(&self) -> Facts {
        Facts {
            strictly_monotone: self.monotone.then_some(true),
            ..Facts::default()
        }
    }
}
