//! A run's updates as an iterator. Another thread simulates them, a little ahead.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use asynag::{Cell, Error, Update};
use pyo3::prelude::*;

use crate::arrays::vector;
use crate::attend::{caught, raise, spawn};

const AHEAD: usize = 1024;

#[pyclass(frozen, module = "asynag._core")]
pub struct Steps(Mutex<Receiver<asynag::Result<Update>>>);

impl Steps {
    pub fn start(cell: Cell, run: u64) -> PyResult<Self> {
        let (sender, receiver) = mpsc::sync_channel(AHEAD);
        spawn(move || {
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
            match py.detach(|| {
                self.0
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .recv_timeout(Duration::from_millis(50))
            }) {
                Ok(update) => {
                    let Update {
                        player,
                        number,
                        start,
                        end,
                        step,
                        weight,
                        x,
                        estimate,
                        read,
                        ..
                    } = update.map_err(|error| raise(py, &error))?;
                    let fields = (
                        player,
                        number,
                        start,
                        end,
                        step,
                        weight,
                        vector(py, &x),
                        vector(py, &estimate),
                        read,
                    );
                    return Ok(Some(fields.into_pyobject(py)?.into_any().unbind()));
                }
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => py
                    .check_signals()
                    .inspect_err(|_| asynag::host::request_interrupt(true))?,
            }
        }
    }
}
