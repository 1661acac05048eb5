//! Variants and games that are written in Python.
//!
//! Each class comes with a description in JSON, which `description.py` makes. `variant` and `game`
//! wrap the class in a Rust type that the simulator treats like any other.

mod game;
mod parts;
mod settings;
mod stage;
mod variant;
mod view;

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use asynag::algorithms::driver::{Host, PlugIn};
use asynag::algorithms::settings::{Json, Problem, same_name};
use asynag::{Error, host};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::attend::{lock, raise};
pub use parts::{Move, PublicCopies, PublicCopyOptions, PushSum, PushSumOptions, Step};
pub use view::{Mail, Message, Player};

/// Names in a registry last as long as the program. Each distinct one is kept once.
fn lasting(text: &Json) -> &'static str {
    static KEPT: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let text = text.as_str().unwrap_or_default();
    let mut kept = lock(&KEPT);
    kept.get(text).copied().unwrap_or_else(|| {
        let text = &*text.to_string().leak();
        kept.insert(text);
        text
    })
}

/// Whether a class's description says that it has this flag, or this method.
fn has(about: &Json, name: &str) -> bool {
    about[name] == true
}

/// This interpreter, and perhaps a pool of others.
struct Interpreters {
    workers: Option<Py<PyAny>>,
    /// Runs take turns, as their code may share state.
    turn: Mutex<()>,
}

impl Host for Interpreters {
    fn here(&self, work: &mut (dyn FnMut() + Send)) {
        let _turn = self.turn.lock();
        Python::attach(|_| work());
    }

    fn elsewhere(&self, experiment: &[u8], job: &[u8]) -> Option<Result<Vec<u8>, String>> {
        let workers = self.workers.as_ref()?;
        Python::attach(|py| {
            let answer = workers
                .call_method1(py, "ask", (experiment, job))
                .and_then(|answer| answer.extract::<Option<Vec<u8>>>(py));
            answer
                .map_err(|error| error.value(py).to_string())
                .transpose()
        })
    }
}

/// The built-in variants and games, and some plug-ins.
#[pyclass(frozen, module = "asynag._core")]
pub struct Registry {
    pub kinds: Arc<asynag::prelude::Registry>,
    interpreters: Arc<Interpreters>,
}

impl Registry {
    pub fn stop_workers(&self, py: Python) -> PyResult<()> {
        if let Some(workers) = &self.interpreters.workers {
            workers.call_method0(py, "close")?;
        }
        Ok(())
    }
}

/// Adds a class to `kinds`, and returns the section of an experiment that can name it.
fn register(
    kinds: &mut asynag::prelude::Registry,
    class: Py<PyAny>,
    about: &Json,
) -> Result<&'static str, String> {
    let name = lasting(&about["name"]);
    let is_game = about["section"] == "game";
    let taken: Vec<&str> = if is_game {
        kinds.games().map(|(name, ..)| name).collect()
    } else {
        kinds.variants().map(|(about, _)| about.name).collect()
    };
    if taken.iter().any(|other| same_name(other, name)) {
        return Err("that name is taken; give the class a `name` of its own".into());
    }
    if is_game {
        game::register(kinds, class, about)
    } else {
        variant::register(kinds, class, about)
    }
    // Listing the keys reads every default, and a bad default panics. The panic's place in our
    // source is cut off.
    if let Err(panic) = host::isolate(|| kinds.games().count() + kinds.variants().count()) {
        return Err(panic
            .rsplit_once(" at ")
            .map_or(&*panic, |(why, _)| why)
            .into());
    }
    Ok(if is_game { "game" } else { "algorithm" })
}

#[pymethods]
impl Registry {
    /// Each plug-in is a class, and its description as JSON.
    #[new]
    fn new(
        py: Python,
        plug_ins: Vec<(Py<PyAny>, String)>,
        workers: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let mut kinds = asynag::prelude::Registry::default();
        let interpreters = Arc::new(Interpreters {
            workers,
            turn: Mutex::new(()),
        });
        host::request_interrupt(false);
        for (class, about) in plug_ins {
            let about: Json = about.parse().map_err(|error| {
                PyValueError::new_err(format!("a setting is not plain data: {error}"))
            })?;
            let [name, source, digest, key, doubt] =
                ["name", "source", "digest", "key", "doubt"].map(|field| lasting(&about[field]));
            let section = register(&mut kinds, class, &about).map_err(|why| {
                let problem = Problem::new(format!("{source}: the plug-in `{name}`: {why}"));
                raise(py, &Error::Input(problem))
            })?;
            let key = if doubt.is_empty() {
                Ok(key.into())
            } else {
                Err(doubt.into())
            };
            kinds.plug_ins.push(Arc::new(PlugIn {
                section,
                name,
                source: source.into(),
                digest: digest.into(),
                key,
                host: interpreters.clone(),
            }));
        }
        Ok(Self {
            kinds: Arc::new(kinds),
            interpreters,
        })
    }
}
