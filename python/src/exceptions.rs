//! Our errors as Python's exceptions, with a user's own exception as their cause.

use std::sync::Mutex;

use asynag::Error;
use asynag::host::visible;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

use crate::lock;

pub mod raised {
    pyo3::import_exception!(asynag.errors, Error);
    pyo3::import_exception!(asynag.errors, InputError);
    pyo3::import_exception!(asynag.errors, PluginError);
    pyo3::import_exception!(asynag.errors, ResultWarning);
    pyo3::import_exception!(bdb, BdbQuit);
}

/// An exception in a user's code.
struct Thrown {
    text: String,
    exception: PyErr,
}

static LAST: Mutex<Option<Thrown>> = Mutex::new(None);

/// Whether an exception is no fault of the code that it came from: Ctrl-C, quitting the debugger,
/// or a warning of ours that the user has made an error.
pub fn must_escape(py: Python, exception: &PyErr) -> bool {
    exception.is_instance_of::<PyKeyboardInterrupt>(py)
        || exception.is_instance_of::<raised::BdbQuit>(py)
        || exception.is_instance_of::<raised::ResultWarning>(py)
}

/// Keeps an exception aside, and returns its traceback.
pub fn remember(py: Python, exception: PyErr) -> String {
    let traceback = exception
        .traceback(py)
        .and_then(|traceback| traceback.format().ok())
        .unwrap_or_default();
    let text = format!("an exception in Python\n{traceback}{exception}");
    *lock(&LAST) = Some(Thrown {
        text: text.clone(),
        exception,
    });
    text
}

/// The exception for an error, with the command line's message.
pub fn raise(py: Python, error: &Error) -> PyErr {
    let message = visible(error);
    let last = lock(&LAST).take();
    if message.contains("an exception in Python\n") {
        let cause = last
            .filter(|thrown| message.contains(&visible(&thrown.text)))
            .map(|thrown| thrown.exception);
        let error = raised::PluginError::new_err(message);
        error.set_cause(py, cause);
        return error;
    }
    if matches!(error, Error::Input(_)) {
        raised::InputError::new_err(message)
    } else {
        raised::Error::new_err(message)
    }
}
