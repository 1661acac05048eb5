//! Numbers to and from numpy. Both ways they are copied, so no array can outlive its memory.

use numpy::{PyArray1, PyArray2, PyArrayMethods, PyUntypedArray};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyFloat;

pub type Vector<'py> = Bound<'py, PyArray1<f64>>;

pub fn vector<'py>(py: Python<'py>, values: &[f64]) -> Vector<'py> {
    PyArray1::from_slice(py, values)
}

/// For what a user might try to change in place.
pub fn read_only<'py>(py: Python<'py>, values: &[f64]) -> Vector<'py> {
    let array = vector(py, values);
    array.readwrite().make_nonwriteable();
    array
}

pub fn table<'py>(
    py: Python<'py>,
    values: &[f64],
    rows: usize,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    vector(py, values).reshape([rows, values.len() / rows.max(1)])
}

fn has_masked_entry(value: &Bound<PyAny>) -> PyResult<bool> {
    // Calling numpy is slow, and needless for a value with no mask.
    if !value.hasattr("_mask")? {
        return Ok(false);
    }
    let masked_arrays = value.py().import("numpy.ma")?;
    masked_arrays
        .call_method1("is_masked", (value,))?
        .is_truthy()
}

/// Reads a number, a list or an array of one dimension. `what` names it in an error.
pub fn numbers(value: &Bound<PyAny>, what: &str) -> PyResult<Vec<f64>> {
    // Most values are such an array already. A masked one is of a subclass.
    if value.is_exact_instance_of::<PyUntypedArray>()
        && let Ok(array) = value.cast::<PyArray1<f64>>()
        && let Ok(values) = array.to_vec()
    {
        return Ok(values);
    }
    // numpy would make a NaN of it.
    if value.is_none() {
        return Err(PyValueError::new_err(format!(
            "{what} is None; is a `return` missing?"
        )));
    }
    if let Ok(number) = value.cast::<PyFloat>() {
        return Ok(vec![number.value()]);
    }
    if has_masked_entry(value)? {
        return Err(PyValueError::new_err(format!(
            "{what} has a masked entry; fill it in"
        )));
    }
    let array = value
        .py()
        .import("numpy")?
        .call_method1("ascontiguousarray", (value, "float64"))?;
    match array.cast::<PyArray1<f64>>() {
        Ok(array) => Ok(array.to_vec()?),
        Err(_) => Err(PyValueError::new_err(format!(
            "{what} has the shape {}, but must have one dimension",
            array.getattr("shape")?
        ))),
    }
}

/// The same, for exactly `len` numbers.
pub fn exactly(value: &Bound<PyAny>, len: usize, what: &str) -> PyResult<Vec<f64>> {
    let values = numbers(value, what)?;
    if values.len() != len {
        return Err(PyValueError::new_err(format!(
            "{what} has {} entries, but must have {len}",
            values.len()
        )));
    }
    Ok(values)
}
