//! Results, with their frames as plain columns. Python's polars is another build than ours, so they
//! cross as arrays, or as lists if they have text or missing values.

use std::path::PathBuf;
use std::sync::Arc;

use asynag::host::{self, NumericAxes};
use asynag::polars::prelude::{Column, DataType, PolarsResult, StringChunked};
use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::attend::Attendant;
use crate::exceptions::raise;

#[pyclass(frozen, module = "asynag._core")]
pub struct Results(Arc<asynag::Results>);

impl From<asynag::Results> for Results {
    fn from(results: asynag::Results) -> Self {
        Self(Arc::new(results))
    }
}

/// Its name, its type's name and its values.
type Plain = (String, &'static str, Py<PyAny>);

/// A label stands in many rows, one after another. Those share one string.
fn texts(py: Python, column: &StringChunked) -> PyResult<Py<PyAny>> {
    let mut texts = Vec::new();
    let mut previous = None;
    let mut shared = py.None();
    for text in column.iter() {
        if text != previous {
            shared = text.into_py_any(py)?;
            previous = text;
        }
        texts.push(shared.clone_ref(py));
    }
    texts.into_py_any(py)
}

fn plain(py: Python, column: &Column) -> PolarsResult<PyResult<Plain>> {
    let is_whole = column.null_count() == 0;
    let (kind, values) = match column.dtype() {
        DataType::UInt64 if is_whole => (
            "UInt64",
            PyArray1::from_iter(py, column.u64()?.iter().flatten()).into_py_any(py),
        ),
        DataType::Float64 if is_whole => (
            "Float64",
            PyArray1::from_iter(py, column.f64()?.iter().flatten()).into_py_any(py),
        ),
        DataType::UInt64 => (
            "UInt64",
            column.u64()?.iter().collect::<Vec<_>>().into_py_any(py),
        ),
        DataType::Boolean => (
            "Boolean",
            column.bool()?.iter().collect::<Vec<_>>().into_py_any(py),
        ),
        DataType::String => ("String", texts(py, column.str()?)),
        _ => (
            "Float64",
            column.f64()?.iter().collect::<Vec<_>>().into_py_any(py),
        ),
    };
    Ok(values.map(|values| (column.name().to_string(), kind, values)))
}

impl Results {
    fn with<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&asynag::Results) -> asynag::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let results = self.0.clone();
        Attendant::default().run(py, move || work(&results))
    }
}

#[pymethods]
impl Results {
    #[staticmethod]
    fn open(py: Python, folder: PathBuf) -> PyResult<Self> {
        Attendant::default()
            .run(py, move || asynag::Results::open(folder))
            .map(Self::from)
    }

    fn table(&self, py: Python, name: &str) -> PyResult<Vec<Plain>> {
        let frame = match name {
            "runs" => self.0.runs(),
            "summary" => self.0.summary(),
            "asynchrony" => self.0.asynchrony(),
            "tuning" => self.0.tuning(),
            "claims" => self.0.claims(),
            "players" => self.0.players(),
            "gaps" => &self.with(py, asynag::Results::gaps)?,
            _ => &self.with(py, asynag::Results::curves)?,
        };
        frame
            .columns()
            .iter()
            .map(|column| plain(py, column).map_err(|error| raise(py, &error.into()))?)
            .collect()
    }

    fn numeric_axes(&self) -> NumericAxes {
        host::numeric_axes(&self.0)
    }

    fn figures(&self, py: Python) -> PyResult<Vec<String>> {
        self.with(py, |results| Ok(results.figures()))
    }

    fn save(&self, py: Python, folder: PathBuf) -> PyResult<()> {
        self.with(py, move |results| results.save_in(folder))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn counts(&self) -> (usize, usize) {
        host::counts(&self.0)
    }

    fn text(&self) -> String {
        self.0.to_string()
    }
}
