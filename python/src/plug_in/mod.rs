//! Variants and games that are written in Python.
//!
//! Each comes with a description in JSON, which `plugins/description.py` makes. `variant` and `game`
//! wrap it in a Rust type that the simulator treats like any other.

mod game;
mod hosted;
mod moves;
mod parts;
mod settings;
mod stage;
mod variant;
mod view;

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use asynag::algorithms::driver::{Code, PlugIn};
use asynag::algorithms::settings::{Json, Problem, same_name};
use asynag::{Error, host};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::exceptions::raise;
use crate::home::Home;
use crate::lock;
use hosted::Hosted;
pub use parts::{PublicCopies, PublicCopyOptions, PushSum, PushSumOptions, Step};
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

/// Asking for a key panics if its default is bad. Here the default is the user's, so the panic
/// becomes a message, without its place in our source.
fn catch_bad_default<T>(ask: impl FnOnce() -> T) -> Result<T, String> {
    host::isolate(ask).map_err(|panic| {
        panic
            .rsplit_once(" at ")
            .map_or(&*panic, |(why, _)| why)
            .into()
    })
}

/// The built-in variants and games, and some plug-ins.
#[pyclass(frozen, module = "asynag._core")]
pub struct Registry {
    pub kinds: Arc<asynag::prelude::Registry>,
    pub home: Arc<Home>,
    workers: Option<Arc<Py<PyAny>>>,
}

impl Registry {
    pub fn stop_workers(&self, py: Python) -> PyResult<()> {
        if let Some(workers) = &self.workers {
            workers.call_method0(py, "close")?;
        }
        Ok(())
    }
}

/// Adds a class to `kinds`, and returns the section of an experiment that can name it.
fn register(
    kinds: &mut asynag::prelude::Registry,
    hosted: Hosted,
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
        let is_plug_in = kinds
            .plug_ins
            .iter()
            .any(|other| same_name(other.name, name));
        let owner = if is_plug_in {
            "another plug-in"
        } else {
            "a built-in one"
        };
        return Err(format!(
            "that name is taken by {owner}; give the class or the instance a `name` of its own"
        ));
    }
    if is_game {
        game::register(kinds, hosted, about)
    } else {
        variant::register(kinds, hosted, about)
    }
    // Listing the keys reads every default.
    catch_bad_default(|| kinds.games().count() + kinds.variants().count())?;
    Ok(if is_game { "game" } else { "algorithm" })
}

/// What `plugins/sources.py` has found of a plug-in's code.
fn code_of(plugin: &Bound<PyAny>) -> PyResult<Code> {
    let sources = plugin.getattr("sources")?;
    Ok(Code {
        files: sources.getattr("files")?.extract()?,
        load: sources.getattr("load")?.extract()?,
        packages: sources.getattr("packages")?.extract()?,
        citation: plugin.call_method0("citation")?.extract()?,
    })
}

#[pymethods]
impl Registry {
    #[new]
    fn new(py: Python, plug_ins: Vec<Py<PyAny>>, workers: Option<Py<PyAny>>) -> PyResult<Self> {
        let mut kinds = asynag::prelude::Registry::default();
        let home = Arc::new(Home::default());
        let workers = workers.map(Arc::new);
        host::request_interrupt(false);
        for plugin in plug_ins {
            let about: String = plugin.call_method0(py, "description")?.extract(py)?;
            let about: Json = about.parse().map_err(|error| {
                PyValueError::new_err(format!("a setting is not plain data: {error}"))
            })?;
            let [name, source, digest, key] =
                ["name", "source", "digest", "key"].map(|field| lasting(&about[field]));
            let code = code_of(plugin.bind(py))?;
            let hosted = Hosted {
                plugin: Arc::new(plugin),
                home: home.clone(),
                workers: workers.clone(),
            };
            let registered = register(&mut kinds, hosted.clone(), &about);
            home.raise_escaped()?;
            let section = registered.map_err(|why| {
                let problem = Problem::new(format!("{source}: the plug-in `{name}`: {why}"));
                raise(py, &Error::Input(problem))
            })?;
            kinds.plug_ins.push(Arc::new(PlugIn {
                section,
                name,
                source: source.into(),
                digest: digest.into(),
                key: key.into(),
                code,
                host: Box::new(hosted),
                trust: Mutex::default(),
            }));
        }
        Ok(Self {
            kinds: Arc::new(kinds),
            home,
            workers,
        })
    }
}
