//! A run's updates as an iterator. Another thread simulates them, a little ahead.

use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};

use asynag::{Cell, Error, Update};
use pyo3::prelude::*;

use crate::arrays::vector;
use crate::attend::{TICK, caught, lock, raise, spawn};

/// The updates that may wait to be fetched.
const AHEAD: usize = 1024;

#[pyclass(frozen, module = "asynag._core")]
pub struct Steps(Mutex<Receiver<asynag::Result<Update>>>);

impl Steps {
    pub fn start(cell: Cell, run: u64) -> PyResult<Self> {
        let (sender, receiver) = mpsc::sync_channel(AHEAD);
        spawn(move || {
            // Once Python drops the iterator, sending fails, and that ends the run.
            let pass_on = |update| sender.send(Ok(update)).map_err(|_| Error::OutputClosed);
            if let Err(error) = caught(|| cell.step_through(run, pass_on)) {
                let _ = sender.send(Err(error));
            }
        })?;
        Ok(Self(Mutex::new(receiver)))
    }
}

#[pymethods]
impl Steps {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python) -> PyResult<Option<Py<PyAny>>> {
        loop {
            match py.detach(|| lock(&self.0).recv_timeout(TICK)) {
                Ok(Ok(update)) => return as_tuple(py, update).map(Some),
                Ok(Err(error)) => return Err(raise(py, &error)),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => py
                    .check_signals()
                    .inspect_err(|_| asynag::host::request_interrupt(true))?,
            }
        }
    }
}

/// The fields of Python's `Update`, in their order.
fn as_tuple(py: Python, update: Update) -> PyResult<Py<PyAny>> {
    let fields = (
        update.player,
        update.number,
        update.start,
        update.end,
        update.step,
        update.weight,
        vector(py, &update.x),
        vector(py, &update.estimate),
        update.read,
    );
    Ok(fields.into_pyobject(py)?.into_any().unbind())
}
