//! A step between Rust and Python. `asynag.Move` is a subclass of `float`, and so is written in
//! Python: the stable interface of older Pythons cannot extend a built-in type.

use asynag::prelude::Move;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyType;

fn class(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    CLASS.import(py, "asynag.moves", "Move")
}

pub fn to_python(py: Python<'_>, moved: Move) -> PyResult<Bound<'_, PyAny>> {
    let object = class(py)?.call1((moved.step,))?;
    object.setattr(intern!(py, "catch_up"), moved.catch_up)?;
    Ok(object)
}

/// What an update has `returned`: a `Move`, a plain step, or nothing.
pub fn from_python(returned: &Bound<PyAny>) -> PyResult<Move> {
    let py = returned.py();
    let mut moved = Move::by(returned.extract::<Option<f64>>()?.unwrap_or_default());
    if returned.get_type().is(class(py)?) {
        moved.catch_up = returned.getattr(intern!(py, "catch_up"))?.extract()?;
    }
    Ok(moved)
}
