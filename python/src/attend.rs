//! Work runs on other threads, without Python's global lock. Meanwhile the calling thread runs the
//! user's code for them, and attends to Ctrl-C and to progress.

use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use asynag::{Error, host};
use pyo3::prelude::*;

use crate::exceptions::{raise, raised};
use crate::home::Errand;
use crate::lock;
use crate::plug_in::Registry;

/// How often the calling thread looks at Ctrl-C and at progress.
const TICK: Duration = Duration::from_millis(50);
/// Work that ignores Ctrl-C for this long is left to end by itself.
const GRACE: Duration = Duration::from_secs(2);
/// The stack that a main thread has.
const STACK: usize = 8 << 20;
/// The events that may wait to be fetched.
const AHEAD: usize = 1024;

/// What the calling thread gets from the others.
pub enum Event<T> {
    Errand(Errand),
    Value(T),
}

/// Where the events of one piece of work arrive.
pub struct Inbox<T>(Mutex<Receiver<Event<T>>>);

/// Whether this process is a fork of one that has done work. It then has that one's pools, but
/// none of their threads.
fn is_forked() -> bool {
    static FIRST_PROCESS: OnceLock<u32> = OnceLock::new();
    *FIRST_PROCESS.get_or_init(std::process::id) != std::process::id()
}

/// Does `work` on this thread alone. polars keeps off its own pool only on such a thread.
fn without_pools<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    polars_async::executor::ALLOW_RAYON_THREADS.set(false);
    polars_core::runtime::RAYON.install(work)
}

/// Does `work`, with a panic as an error.
pub fn caught<T>(work: impl FnOnce() -> asynag::Result<T>) -> asynag::Result<T> {
    host::isolate(work).map_err(Error::Failed)?
}

type Tick<'a> = &'a dyn Fn(Python) -> PyResult<()>;

/// Waits for work on another thread.
#[derive(Clone, Copy, Default)]
pub struct Attendant<'a> {
    /// 0 is one thread for each core.
    pub jobs: usize,
    /// Its plug-ins run on the calling thread, and its worker processes are stopped at Ctrl-C.
    pub registry: Option<&'a Registry>,
    /// Called often, to show progress and warnings.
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
        if is_forked() {
            return self.wait(py, || without_pools(|| caught(work)));
        }
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.jobs)
            .stack_size(STACK)
            .build();
        let pool = pool.map_err(|error| {
            raised::Error::new_err(format!(
                "cannot start threads: {error}; free some memory, or lower `jobs`"
            ))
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
        let inbox = self.start(move |sender| drop(sender.send(Event::Value(work()))))?;
        let done = self.next(py, &inbox)?;
        if let Some(registry) = self.registry {
            registry.home.set_door(None);
        }
        let value = done.map_err(|error| raise(py, &error))?;
        self.tick.map_or(Ok(()), |tick| tick(py))?;
        Ok(value)
    }

    /// Starts `work` on a thread, and forgets any earlier Ctrl-C. Its errands go to the inbox too.
    pub fn start<T: Send + 'static>(
        self,
        work: impl FnOnce(SyncSender<Event<T>>) + Send + 'static,
    ) -> PyResult<Inbox<T>> {
        host::request_interrupt(false);
        let (sender, receiver) = mpsc::sync_channel(AHEAD);
        if let Some(registry) = self.registry {
            let sender = sender.clone();
            let door = move |errand| drop(sender.send(Event::Errand(errand)));
            registry.home.set_door(Some(Arc::new(door)));
        }
        std::thread::Builder::new()
            .stack_size(STACK)
            .spawn(move || work(sender))?;
        Ok(Inbox(Mutex::new(receiver)))
    }

    /// Runs errands until the next value arrives. An exception, such as Ctrl-C's, stops the work.
    pub fn next<T: Send>(self, py: Python, inbox: &Inbox<T>) -> PyResult<T> {
        let served = self.serve(py, inbox);
        if served.is_err() {
            self.stop(py)?;
            inbox.refuse_errands_until_value(py);
        }
        served
    }

    fn serve<T: Send>(self, py: Python, inbox: &Inbox<T>) -> PyResult<T> {
        loop {
            match inbox.fetch(py) {
                Some(Event::Value(value)) => return Ok(value),
                Some(Event::Errand(errand)) => {
                    // An errand may take long, so the user first gets what is known by now.
                    self.attend(py)?;
                    errand.run();
                }
                None => {}
            }
            self.attend(py)?;
        }
    }

    fn attend(self, py: Python) -> PyResult<()> {
        if let Some(registry) = self.registry {
            registry.home.raise_escaped()?;
        }
        py.check_signals()?;
        // The command line handles Ctrl-C itself, but knows nothing of the worker processes.
        if host::check_interrupt().is_err() {
            self.stop(py)?;
        }
        self.tick.map_or(Ok(()), |tick| tick(py))
    }

    fn stop(self, py: Python) -> PyResult<()> {
        host::request_interrupt(true);
        self.registry
            .map_or(Ok(()), |registry| registry.stop_workers(py))
    }
}

impl<T: Send> Inbox<T> {
    /// Waits for a [`TICK`] at most.
    fn fetch(&self, py: Python) -> Option<Event<T>> {
        // Giving up Python's lock takes time, and is needless if an event is there already.
        let ready = self
            .0
            .try_lock()
            .ok()
            .and_then(|receiver| receiver.try_recv().ok());
        ready.or_else(|| py.detach(|| lock(&self.0).recv_timeout(TICK).ok()))
    }

    fn refuse_errands_until_value(&self, py: Python) {
        let start = Instant::now();
        while start.elapsed() < GRACE && !matches!(self.fetch(py), Some(Event::Value(_))) {}
    }
}
