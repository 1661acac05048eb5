//! Work runs on other threads, without Python's global lock. The calling thread attends to Ctrl-C
//! and to progress meanwhile.
//!
//! An exception in a user's code cannot be returned through the simulator. It unwinds as a panic
//! instead, and is kept aside, so that it can become the cause of the exception that the user
//! finally gets.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use asynag::{Error, host};
use pyo3::prelude::*;

use crate::plug_in::Registry;

mod raised {
    pyo3::import_exception!(asynag.errors, Error);
    pyo3::import_exception!(asynag.errors, InputError);
    pyo3::import_exception!(asynag.errors, PluginError);
}

/// How often the calling thread looks at Ctrl-C and at progress.
pub const TICK: Duration = Duration::from_millis(50);
/// Work that ignores Ctrl-C for this long is left to end by itself.
const GRACE: Duration = Duration::from_secs(2);
/// The stack that a main thread has. User code may recurse deeply.
const STACK: usize = 8 << 20;

/// An exception in a user's code.
struct Thrown {
    text: String,
    exception: PyErr,
}

static LAST: Mutex<Option<Thrown>> = Mutex::new(None);

/// Locks a mutex, even if a thread panicked while it held the lock. None of ours guards a half-done
/// change.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps an exception aside, and returns its traceback.
fn remember(py: Python, exception: PyErr) -> String {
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

/// Calls a user's code from where no error can be returned. An exception unwinds as a panic does,
/// with its traceback as the message.
pub fn guarded<T>(call: impl FnOnce(Python) -> PyResult<T>) -> T {
    let called = Python::attach(|py| call(py).map_err(|exception| remember(py, exception)));
    called.unwrap_or_else(|text| std::panic::resume_unwind(Box::new(text)))
}

/// The exception for an error, with the command line's message.
pub fn raise(py: Python, error: &Error) -> PyErr {
    let message = error.to_string();
    let last = lock(&LAST).take();
    if message.contains("an exception in Python\n") {
        let cause = last
            .filter(|thrown| message.contains(&thrown.text))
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

/// Starts a thread for a new piece of work, and forgets any earlier Ctrl-C.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> PyResult<()> {
    host::request_interrupt(false);
    Ok(std::thread::Builder::new()
        .stack_size(STACK)
        .spawn(work)
        .map(drop)?)
}

/// Does `work` with a thread state kept for it, so that its calls into Python are cheap. A panic
/// becomes an error.
pub fn caught<T: Send>(work: impl FnOnce() -> asynag::Result<T> + Send) -> asynag::Result<T> {
    Python::attach(|py| py.detach(|| host::isolate(work))).map_err(Error::Failed)?
}

type Tick<'a> = &'a dyn Fn(Python) -> PyResult<()>;

/// Waits for work on another thread.
#[derive(Default)]
pub struct Attendant<'a> {
    /// 0 is one thread for each core.
    pub jobs: usize,
    /// Its worker processes are stopped at Ctrl-C.
    pub registry: Option<&'a Registry>,
    /// Called at every [`TICK`], to show progress.
    pub tick: Option<Tick<'a>>,
}

impl<'a> Attendant<'a> {
    pub fn of(registry: &'a Registry) -> Self {
        Self {
            registry: Some(registry),
            ..Self::default()
        }
    }

    /// Does `work` on a pool of its own, with `jobs` threads.
    pub fn run<T: Send + 'static>(
        self,
        py: Python,
        work: impl FnOnce() -> asynag::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.jobs)
            .stack_size(STACK)
            .build();
        let pool = pool.map_err(|error| {
            raised::Error::new_err(format!("cannot start threads: {error}; lower `jobs`"))
        })?;
        self.wait(py, move || pool.install(|| caught(work)))
    }

    /// For the command line, which sizes the global pool itself.
    pub fn on_global_pool<T: Send + 'static>(
        self,
        py: Python,
        work: impl FnOnce() -> asynag::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        self.wait(py, || caught(work))
    }

    fn wait<T: Send + 'static>(
        self,
        py: Python,
        work: impl FnOnce() -> asynag::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (sender, receiver) = mpsc::channel();
        spawn(move || drop(sender.send(work())))?;
        let receiver = Mutex::new(receiver);
        let wait = |time: Duration| py.detach(|| lock(&receiver).recv_timeout(time));
        loop {
            match wait(TICK) {
                Ok(done) => return done.map_err(|error| raise(py, &error)),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(raised::Error::new_err("the work ended without an answer"));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            let attended = py
                .check_signals()
                .and_then(|()| self.tick.map_or(Ok(()), |tick| tick(py)));
            if attended.is_err() || host::check_interrupt().is_err() {
                host::request_interrupt(true);
                if let Some(registry) = self.registry {
                    registry.stop_workers(py)?;
                }
            }
            if let Err(interrupt) = attended {
                let _ = wait(GRACE);
                return Err(interrupt);
            }
        }
    }
}
