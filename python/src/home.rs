//! A user's code runs on the thread that called us, which we call its *home*.
//!
//! Only there do a debugger, a profiler and numpy's error state reach it. The simulator's threads
//! therefore send each piece of work that calls Python home, as an [`Errand`], and wait for it.
//!
//! An exception in that code cannot be returned through the simulator. It unwinds as a panic
//! instead, and is kept aside, so that it can become the cause of the exception that the user
//! finally gets.

use std::cell::Cell;
use std::panic::resume_unwind;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};

use asynag::host;
use pyo3::prelude::*;

use crate::exceptions::{self, must_escape};
use crate::lock;

thread_local! {
    /// Whether this thread is running an errand.
    static IS_AT_HOME: Cell<bool> = const { Cell::new(false) };
}

/// Work that another thread waits for.
pub struct Errand {
    /// It borrows from the waiting thread, whatever its type says.
    work: *mut dyn FnMut(),
    /// Takes the message of a panic. Dropping it unused tells that the errand was refused.
    done: Sender<Result<(), String>>,
}

// SAFETY: the thread that made the errand does nothing until `done` is used or dropped, so only one
// thread at a time touches what `work` borrows. None of that is tied to a thread.
#[allow(unsafe_code)]
unsafe impl Send for Errand {}

impl Errand {
    #[allow(unsafe_code)]
    pub fn run(self) {
        // SAFETY: `done` has not been used, so the work and all that it borrows are still alive.
        let work = unsafe { &mut *self.work };
        let outer = IS_AT_HOME.replace(true);
        let result = host::isolate(work);
        IS_AT_HOME.set(outer);
        let _ = self.done.send(result);
    }
}

/// Takes an errand to the calling thread, or drops it.
pub type Door = Arc<dyn Fn(Errand) + Send + Sync>;

/// The way to the thread that is waiting for some plug-ins' work.
#[derive(Default)]
pub struct Home {
    /// `None` while no thread waits. Work is then done where it arises.
    door: Mutex<Option<Door>>,
    /// An exception that must reach the user as it is.
    escaped: Mutex<Option<PyErr>>,
}

/// Ends the work at hand, as a panic does.
pub fn unwind(message: impl Into<String>) -> ! {
    resume_unwind(Box::new(message.into()))
}

impl Home {
    pub fn set_door(&self, door: Option<Door>) {
        *lock(&self.door) = door;
    }

    /// Does `work` at home.
    pub fn visit(&self, work: &mut dyn FnMut()) {
        if IS_AT_HOME.get() {
            return work();
        }
        let door = lock(&self.door).clone();
        let Some(door) = door else {
            return work();
        };
        // SAFETY: this changes only the lifetime. We wait below until the pointer is gone.
        #[allow(unsafe_code)]
        let work = unsafe {
            std::mem::transmute::<*mut (dyn FnMut() + '_), *mut (dyn FnMut() + 'static)>(work)
        };
        let (done, answer) = mpsc::channel();
        door(Errand { work, done });
        match answer.recv() {
            Ok(Ok(())) => {}
            Ok(Err(panic)) => unwind(panic),
            Err(_refused) => unwind("interrupted"),
        }
    }

    /// Calls a user's code from where no error can be returned. An exception unwinds as a panic does,
    /// with its traceback as the message.
    pub fn guarded<T>(&self, call: impl FnOnce(Python) -> PyResult<T>) -> T {
        // `visit` takes a closure that could be called twice, and `call` can be called only once.
        let mut call = Some(call);
        let mut called = Err(String::new());
        self.visit(&mut || {
            if let Some(call) = call.take() {
                called =
                    Python::attach(|py| call(py).map_err(|exception| self.keep(py, exception)));
            }
        });
        called.unwrap_or_else(|traceback| unwind(traceback))
    }

    /// Keeps an exception aside, and returns its traceback.
    fn keep(&self, py: Python, exception: PyErr) -> String {
        if must_escape(py, &exception) {
            host::request_interrupt(true);
            lock(&self.escaped).get_or_insert(exception.clone_ref(py));
        }
        exceptions::remember(py, exception)
    }

    /// Raises the exception that must reach the user as it is, if there has been one.
    pub fn raise_escaped(&self) -> PyResult<()> {
        lock(&self.escaped).take().map_or(Ok(()), Err)
    }
}
