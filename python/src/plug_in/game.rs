//! A Python class as a game.

use asynag::algorithms::driver::iterate_response;
use asynag::algorithms::settings::Json;
use asynag::host;
use asynag::prelude::{BoxSets, Facts, Game, GameKeys, Problem, Registry};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use super::lasting;
use super::settings::{Declared, Value};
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

enum Drawn {
    Setting(Value),
    List(Vec<f64>),
    Table(Vec<f64>),
}

pub fn register(kinds: &mut Registry, class: Py<PyAny>, about: &Json) {
    let (declared, about) = (Declared::all(about), about.clone());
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
        let (count, has) = (
            |name: &str| about[name].as_u64().unwrap_or(0) as usize,
            |method: &str| about[method] == true,
        );
        let (players, dimension) = (
            keys.players(count("players")),
            keys.columns("dimension", count("dimension"), "The length of an action."),
        );
        let mut draw = |one @ &Declared {
                            name, range, doc, ..
                        }: &Declared| match (one.kind, one.default.clone()) {
            ("per-player", default) => Drawn::List(keys.per_player(name, range, default, doc)),
            ("per-coordinate", default) => Drawn::List(keys.per_column(name, range, default, doc)),
            ("per-entry", default) => {
                Drawn::Table(keys.table(name, range, default, doc).values().to_vec())
            }
            (_, default) => Drawn::Setting(keys.get(name, one, default, doc)),
        };
        let drawn: Vec<_> = declared.iter().map(|one| (one.name, draw(one))).collect();
        let bounds = ["lower", "upper", "budget"].map(|name| about[name].clone());
        let sets = (!has("project"))
            .then(|| BoxSets::with_defaults(keys, bounds))
            .transpose()?;
        let build = |py: Python| {
            let object = class.call0(py)?;
            object.setattr(py, "players", players)?;
            object.setattr(py, "dimension", dimension)?;
            for (name, drawn) in drawn {
                let value = match drawn {
                    Drawn::Setting(value) => value.to_python(py),
                    Drawn::List(values) => vector(py, &values).into_py_any(py),
                    Drawn::Table(values) => table(py, &values, players)?.into_py_any(py),
                };
                object.setattr(py, name, value?)?;
            }
            object.call_method0(py, "setup")?;
            let size = || {
                numbers(
                    object
                        .call_method1(py, "contribute", (0, vector(py, &vec![1.0; dimension])))?
                        .bind(py),
                    "the contribution",
                )
                .map(|own| own.len())
            };
            let contribution_size = has("contribute").then(size).transpose()?;
            Ok(Self {
                object,
                players,
                dimension,
                sets,
                contribution_size,
                has_cost: has("cost"),
                has_response: has("respond"),
                monotone: has("strictly_monotone"),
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
            let arguments = std::iter::once(player.into_bound_py_any(py)?)
                .chain(vectors.iter().map(|values| vector(py, values).into_any()));
            let returned = self.object.call_method1(
                py,
                method,
                pyo3::types::PyTuple::new(py, arguments.collect::<Vec<_>>())?,
            )?;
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
        let mut cost = [0.0];
        self.has_cost
            .then(|| self.call("cost", player, &[x, mean], &mut cost))
            .map(|()| cost[0])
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

    fn facts(&self) -> Facts {
        Facts {
            strictly_monotone: self.monotone.then_some(true),
            ..Facts::default()
        }
    }
}
