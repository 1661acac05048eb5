//! A run's updates as an iterator. Another thread simulates them, a little ahead.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::SyncSender;

use asynag::{Cell, Error, Update, host};
use pyo3::prelude::*;

use crate::arrays::vector;
use crate::attend::{Attendant, Event, Inbox, caught};
use crate::exceptions::raise;
use crate::plug_in::Registry;

/// The next update, or `None` after the last.
type Next = asynag::Result<Option<Update>>;

#[pyclass(frozen, module = "asynag._core")]
pub struct Steps {
    inbox: Inbox<Next>,
    registry: Py<Registry>,
    has_ended: AtomicBool,
    nodes: Vec<String>,
}

fn play(cell: &Cell, run: u64, sender: &SyncSender<Event<Next>>) {
    // Once Python drops the iterator, sending fails, and that ends the run.
    let pass_on = |update| {
        sender
            .send(Event::Value(Ok(Some(update))))
            .map_err(|_| Error::OutputClosed)
    };
    let end = caught(|| cell.step_through(run, pass_on)).map(|()| None);
    let _ = sender.send(Event::Value(end));
}

impl Steps {
    pub fn start(cell: Cell, run: u64, registry: Py<Registry>) -> PyResult<Self> {
        let nodes = host::nodes(&cell);
        let inbox = Attendant::of(registry.get()).start(move |sender| play(&cell, run, &sender))?;
        Ok(Self {
            inbox,
            registry,
            has_ended: AtomicBool::new(false),
            nodes,
        })
    }
}

#[pymethods]
impl Steps {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python) -> PyResult<Option<Py<PyAny>>> {
        if self.has_ended.load(Ordering::Relaxed) {
            return Ok(None);
        }
        let next = Attendant::of(self.registry.get()).next(py, &self.inbox);
        self.has_ended
            .store(!matches!(next, Ok(Ok(Some(_)))), Ordering::Relaxed);
        let update = next?.map_err(|error| raise(py, &error))?;
        update.map(|update| as_tuple(py, update)).transpose()
    }

    fn nodes(&self) -> Vec<String> {
        self.nodes.clone()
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
