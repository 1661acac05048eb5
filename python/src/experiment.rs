//! A loaded experiment, and the far end of a worker process.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use asynag::host::{self, Watcher, Written};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arrays::{table, vector};
use crate::attend::Attendant;
use crate::exceptions::{raise, raised};
use crate::lock;
use crate::plug_in::Registry;
use crate::results::Results;
use crate::steps::Steps;

/// What the simulating threads have told, for the calling thread to show.
#[derive(Default)]
struct Progress {
    /// The runs that are done, and the runs in all.
    latest: Mutex<(f64, usize)>,
    warnings: Mutex<Vec<String>>,
}

impl Progress {
    fn show(&self, py: Python, bar: &Py<PyAny>) -> PyResult<()> {
        // The warning then names the line that called `asynag.run`.
        const STACK_LEVEL: u8 = 2;
        let warnings = std::mem::take(&mut *lock(&self.warnings));
        for warning in warnings {
            let warning = raised::ResultWarning::new_err(warning).into_value(py);
            py.import("warnings")?
                .call_method1("warn", (warning, py.None(), STACK_LEVEL))?;
        }
        let latest = *lock(&self.latest);
        bar.call1(py, latest).map(drop)
    }
}

impl Watcher for Progress {
    fn progress(&self, done: f64, total: usize) {
        *lock(&self.latest) = (done, total);
    }

    /// In Python, the first exception ends the work.
    fn panicked(&self, message: String) -> asynag::Result<()> {
        Err(asynag::Error::Failed(message))
    }

    fn warn(&self, warning: String) {
        lock(&self.warnings).push(warning);
    }
}

#[pyclass(frozen, module = "asynag._core")]
pub struct Experiment {
    inner: asynag::Experiment,
    registry: Py<Registry>,
}

impl Experiment {
    fn load(
        py: Python,
        written: Written,
        overrides: Vec<String>,
        only_the_game: bool,
        registry: Py<Registry>,
    ) -> PyResult<Self> {
        let kinds = registry.get().kinds.clone();
        let load = move || {
            let overrides: Vec<&str> = overrides.iter().map(String::as_str).collect();
            host::load(written, &overrides, only_the_game, &kinds)
        };
        Ok(Self {
            inner: Attendant::of(registry.get()).run(py, load)?,
            registry,
        })
    }

    /// Does `work` with a cell, which is tuned first if need be.
    fn with_cell<T: Send + 'static>(
        &self,
        py: Python,
        cell: usize,
        work: impl FnOnce(asynag::Cell) -> asynag::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let inner = self.inner.clone();
        Attendant::of(self.registry.get()).run(py, move || work(inner.cell(cell)?))
    }
}

#[pymethods]
impl Experiment {
    #[staticmethod]
    fn from_file(
        py: Python,
        path: PathBuf,
        overrides: Vec<String>,
        only_the_game: bool,
        registry: Py<Registry>,
    ) -> PyResult<Self> {
        Self::load(py, Written::File(path), overrides, only_the_game, registry)
    }

    /// `written` is the experiment's name, its JSON, and the contents of the files that it names.
    #[staticmethod]
    fn from_json(
        py: Python,
        written: (String, String, BTreeMap<String, Vec<u8>>),
        overrides: Vec<String>,
        only_the_game: bool,
        registry: Py<Registry>,
    ) -> PyResult<Self> {
        let (name, json, files) = written;
        let value = serde_json::from_str(&json)
            .map_err(|error| PyValueError::new_err(error.to_string()))?;
        Self::load(
            py,
            Written::Value { name, value, files },
            overrides,
            only_the_game,
            registry,
        )
    }

    fn name(&self) -> &str {
        self.inner.name()
    }

    fn warnings(&self) -> Vec<String> {
        self.inner.warnings().iter().map(host::visible).collect()
    }

    fn run(
        &self,
        py: Python,
        jobs: usize,
        store: Option<PathBuf>,
        show: Py<PyAny>,
    ) -> PyResult<Results> {
        let inner = self.inner.clone();
        let progress = Arc::new(Progress::default());
        let seen = progress.clone();
        let tick = |py: Python| seen.show(py, &show);
        let attendant = Attendant {
            jobs,
            tick: Some(&tick),
            ..Attendant::of(self.registry.get())
        };
        attendant
            .run(py, move || host::run(&inner, store.as_deref(), &*progress))
            .map(Results::from)
    }

    /// x, the multipliers, the residual, the game as JSON, and the nodes.
    fn solve<'py>(
        &self,
        py: Python<'py>,
        cell: usize,
        time: f64,
    ) -> PyResult<impl IntoPyObject<'py> + use<'py>> {
        let inner = self.inner.clone();
        let (cell, found) = Attendant::of(self.registry.get()).run(py, move || {
            let cell = host::game_of(&inner, cell)?;
            let found = cell.equilibrium_at(time)?;
            Ok((cell, found))
        })?;
        if !found.exists() {
            return Err(PyValueError::new_err(
                "the game has `equilibrium: none`; remove that key, or choose `near` or `at`",
            ));
        }
        let game = cell.game();
        Ok((
            table(py, &found.x, game.game().players())?,
            vector(py, &found.multipliers),
            found.residual,
            game.to_json().to_string(),
            host::nodes(&cell),
        ))
    }

    fn steps(&self, py: Python, cell: usize, run: u64) -> PyResult<Steps> {
        Steps::start(
            self.with_cell(py, cell, Ok)?,
            run,
            self.registry.clone_ref(py),
        )
    }

    fn audit(
        &self,
        py: Python,
        cell: usize,
        run: u64,
    ) -> PyResult<Vec<(&'static str, &'static str, String)>> {
        self.with_cell(py, cell, move |cell| host::audit(&cell, run))
    }

    fn trace(&self, py: Python, cell: usize, run: u64, path: PathBuf) -> PyResult<()> {
        self.with_cell(py, cell, move |cell| host::trace(&cell, run, &path))
    }
}

#[pyclass(frozen, module = "asynag._core")]
pub struct Worker(host::Worker);

#[pymethods]
impl Worker {
    #[new]
    fn new(py: Python, packed: &[u8], registry: &Registry) -> PyResult<Self> {
        host::Worker::new(packed, &registry.kinds)
            .map(Self)
            .map_err(|error| raise(py, &error))
    }

    fn answer(&self, py: Python, order: &[u8]) -> PyResult<Vec<u8>> {
        self.0.answer(order).map_err(|error| raise(py, &error))
    }
}
