//! A Python class as a game. `about` is the class's description, which `description.py` makes.

use asynag::algorithms::driver::iterate_response;
use asynag::algorithms::settings::Json;
use asynag::host;
use asynag::prelude::{BoxSets, Facts, Game, GameKeys, Problem, Registry};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::settings::{Declared, Value};
use super::{has, lasting};
use crate::arrays::{exactly, numbers, table, vector};
use crate::attend::guarded;

struct Scripted {
    object: Py<PyAny>,
    players: usize,
    dimension: usize,
    /// None if the class projects by itself.
    sets: Option<BoxSets>,
    contribution_size: Option<usize>,
    has_cost: bool,
    has_response: bool,
    monotone: bool,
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

pub fn register(kinds: &mut Registry, class: Py<PyAny>, about: &Json) {
    let declared = Declared::all(about);
    let about = about.clone();
    kinds.game(
        lasting(&about["name"]),
        lasting(&about["summary"]),
        move |keys| Scripted::new(&class, &about, &declared, keys),
    );
}

impl Scripted {
    fn new(
        class: &Py<PyAny>,
        about: &Json,
        declared: &[Declared],
        keys: &mut GameKeys,
    ) -> Result<Self, Problem> {
        let players = keys.players(count(about, "players"));
        let dimension = keys.columns(
            "dimension",
            count(about, "dimension"),
            "The length of an action.",
        );
        let drawn: Vec<Drawn> = declared
            .iter()
            .map(|setting| Drawn::ask(setting, keys))
            .collect();
        let bounds = ["lower", "upper", "budget"].map(|name| about[name].clone());
        let sets = (!has(about, "project"))
            .then(|| BoxSets::with_defaults(keys, bounds))
            .transpose()?;
        let build = |py: Python| {
            let object = class.call0(py)?;
            object.setattr(py, "players", players)?;
            object.setattr(py, "dimension", dimension)?;
            for (setting, value) in declared.iter().zip(drawn) {
                object.setattr(py, setting.name, value.to_python(py, players)?)?;
            }
            object.call_method0(py, "setup")?;
            let contribution_size = has(about, "contribute")
                .then(|| contribution_size(object.bind(py), dimension))
                .transpose()?;
            Ok(Self {
                object,
                players,
                dimension,
                sets,
                contribution_size,
                has_cost: has(about, "cost"),
                has_response: has(about, "respond"),
                monotone: has(about, "strictly_monotone"),
            })
        };
        host::isolate(|| guarded(build)).map_err(Problem::new)
    }

    /// Writes what `method` returns for a player and some vectors.
    fn call(&self, method: &str, player: usize, vectors: &[&[f64]], out: &mut [f64]) {
        out.copy_from_slice(&guarded(|py| {
            // The solver may call for a long time, and knows nothing of Ctrl-C.
            host::check_interrupt()
                .map_err(|_| pyo3::exceptions::PyKeyboardInterrupt::new_err(()))?;
            let mut arguments = vec![player.into_bound_py_any(py)?];
            arguments.extend(vectors.iter().map(|values| vector(py, values).into_any()));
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
            self.call("contribute", player, &[x], out)
        } else {
            out.copy_from_slice(x)
        }
    }

    fn cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        if !self.has_cost {
            return None;
        }
        let mut cost = [0.0];
        self.call("cost", player, &[x, mean], &mut cost);
        Some(cost[0])
    }

    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        self.call("gradient", player, &[x, mean], out);
    }

    fn project(&self, player: usize, x: &mut [f64]) {
        match &self.sets {
            Some(sets) => sets.project(player, x),
            None => self.call("project", player, &[&Vec::from(&*x)], x),
        }
    }

    fn respond(&self, player: usize, x: &mut [f64], mean: &[f64], price: &[f64]) {
        if self.has_response {
            self.call("respond", player, &[mean, price], x)
        } else {
            iterate_response(self, player, x, mean, price)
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
