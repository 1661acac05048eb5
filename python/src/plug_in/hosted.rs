//! A plug-in's object in Python, which `plugins/plugin.py` defines, as the harness wants it.

use std::sync::Arc;

use asynag::algorithms::driver::{Answer, Host};
use pyo3::prelude::*;

use crate::home::Home;

#[derive(Clone)]
pub struct Hosted {
    pub plugin: Arc<Py<PyAny>>,
    pub home: Arc<Home>,
    /// The other interpreters, if there are any.
    pub workers: Option<Arc<Py<PyAny>>>,
}

/// A worker answers with bytes, or with the reason why it cannot.
fn ask(workers: &Bound<PyAny>, experiment: &[u8], job: &[u8]) -> PyResult<Answer> {
    let answer = workers.call_method1("ask", (experiment, job))?;
    match answer.extract::<String>() {
        Ok(why) => Ok(Answer::Unfit(why)),
        Err(_) => Ok(Answer::Done(answer.extract()?)),
    }
}

impl Host for Hosted {
    fn here(&self, work: &mut dyn FnMut()) {
        self.home.visit(work);
    }

    fn has_other_processes(&self) -> bool {
        self.workers.is_some()
    }

    fn elsewhere(&self, experiment: &[u8], job: &[u8]) -> Answer {
        let Some(workers) = &self.workers else {
            return Answer::Unfit("there is no other process".into());
        };
        Python::attach(|py| {
            ask(workers.bind(py), experiment, job)
                .unwrap_or_else(|error| Answer::Failed(error.value(py).to_string()))
        })
    }

    fn doubt(&self) -> Option<String> {
        self.home
            .guarded(|py| self.plugin.call_method0(py, "doubt")?.extract(py))
    }

    fn note_state(&self) {
        self.home
            .guarded(|py| self.plugin.call_method0(py, "note_state").map(drop));
    }

    fn rewind(&self) -> Vec<String> {
        self.home
            .guarded(|py| self.plugin.call_method0(py, "rewind")?.extract(py))
    }

    fn builds_alike(&self) -> bool {
        self.home
            .guarded(|py| self.plugin.call_method0(py, "builds_alike")?.extract(py))
    }
}
