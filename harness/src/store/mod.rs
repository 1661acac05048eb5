//! The store: it keeps each run as it finishes, so that only missing runs are simulated.
//!
//! A run's key is a digest of its setup's identity and its number. Each process appends to a log of
//! its own, so several processes can share a folder without locks, even over NFS. The logs sit in a
//! folder for the running build: see `build`.
//!
//! A plug-in's identity may miss something that its code depends on. So one of its runs, the
//! *witness*, is played afresh, and that outcome becomes part of the other runs' keys. If the
//! witness has changed, no old run is found.

mod build;

mod log;

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tempfile::TempDir;

use crate::error::{Error, Result, warn, writing};
use crate::plan::{Cell, Setup};
use crate::simulate::{Outcome, Record};
use crate::system::memory;
pub use build::CODE;
use log::{Key, Writer};

/// The folder, inside a results folder, of all that can be recomputed.
pub const CACHE: &str = ".cache";

/// Well under the 256 files that some systems let a process open.
const MOST_OPEN_LOGS: usize = 128;

/// The default store keeps its records in memory only.
#[derive(Default)]
pub struct Store {
    folder: Option<PathBuf>,
    state: Mutex<State>,
    /// A folder that is removed when the store is dropped.
    temporary: Option<TempDir>,
}

/// Where a record is.
#[derive(Clone, Copy)]
struct Address {
    /// A position in `State::logs`.
    log: usize,
    offset: u64,
}

#[derive(Default)]
struct State {
    logs: Vec<PathBuf>,
    index: HashMap<Key, Address>,
    /// Logs stay open for reading, as opening is slow on a cluster's file system.
    readers: HashMap<usize, Arc<Mutex<File>>>,
    /// This process's log, once it has something to write. It is the last of `logs`.
    writer: Option<Writer>,
    /// The outcomes that are in no log: panics, runs that cannot be trusted, and all records if
    /// there is no folder.
    unlogged: HashMap<Key, Outcome>,
    /// The rough size of those, now and at the last look at the free memory.
    unlogged_bytes: f64,
    checked_bytes: f64,
    /// The digest of the witness of each group of runs that has one.
    witnesses: HashMap<Group, blake3::Hash>,
}

/// The runs that one witness speaks for: a setup's reported runs, or its tuning runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Group {
    setup: [u8; 32],
    pub first_run: u64,
}

impl Group {
    pub fn of(setup: &Setup, run: u64) -> Self {
        Self {
            setup: setup.keys.run,
            first_run: Cell::first_run_like(run),
        }
    }
}

impl State {
    fn key(&self, setup: &Setup, run: u64) -> Key {
        let mut hasher = blake3::Hasher::new();
        hasher.update(&setup.keys.run).update(&run.to_le_bytes());
        if let Some(witness) = self.witnesses.get(&Group::of(setup, run)) {
            hasher.update(witness.as_bytes());
        }
        let mut key = Key::default();
        hasher.finalize_xof().fill(&mut key);
        key
    }

    /// Keeps an outcome in memory. Each time that all of them have grown by a quarter, there must
    /// be room for the next quarter and for the report.
    fn keep(&mut self, key: Key, outcome: &Outcome) -> Result<()> {
        self.unlogged_bytes += outcome.as_ref().map_or(0, Record::bytes) as f64;
        self.unlogged.insert(key, outcome.clone());
        if self.unlogged_bytes > 1.25 * self.checked_bytes {
            self.checked_bytes = self.unlogged_bytes;
            memory::check_room(0.5 * self.unlogged_bytes).map_err(|why| {
                Error::Failed(format!(
                    "keeping more runs {why}; lower `runs` or `samples`, or use a store"
                ))
            })?;
        }
        Ok(())
    }

    fn reader(&mut self, log: usize) -> Option<Arc<Mutex<File>>> {
        if !self.readers.contains_key(&log) {
            if self.readers.len() == MOST_OPEN_LOGS
                && let Some(&last) = self.readers.keys().max()
            {
                self.readers.remove(&last);
            }
            self.readers
                .insert(log, Arc::new(Mutex::new(File::open(&self.logs[log]).ok()?)));
        }
        self.readers.get(&log).cloned()
    }
}

/// Creates the cache of a results folder, hidden from git.
pub fn create_cache(results: &Path) -> Result<PathBuf> {
    let cache = results.join(CACHE);
    fs::create_dir_all(&cache).map_err(writing(&cache))?;
    let ignore = cache.join(".gitignore");
    if !fs::metadata(&ignore).is_ok_and(|file| file.len() > 0) {
        fs::write(&ignore, "*\n").map_err(writing(&ignore))?;
    }
    Ok(cache)
}

impl Store {
    /// Opens the store of a results folder, and checks every record in it.
    pub fn open(results: &Path) -> Result<Self> {
        let folder = build::folder(&create_cache(results)?)?;
        let mut state = State {
            logs: log::list(&folder),
            ..State::default()
        };
        for (number, path) in state.logs.iter().enumerate() {
            let damaged = log::scan(path, |key, offset| {
                state.index.insert(
                    key,
                    Address {
                        log: number,
                        offset,
                    },
                );
            });
            if damaged.unwrap_or(true) {
                warn(format!(
                    "{} has damaged records; whatever is missing is recomputed",
                    path.display()
                ));
            }
        }
        Ok(Self {
            folder: Some(folder),
            state: Mutex::new(state),
            temporary: None,
        })
    }

    /// An empty store on disk, which is removed when it is dropped.
    pub fn temporary() -> Result<Self> {
        let folder = TempDir::with_prefix("asynag-").map_err(writing(&std::env::temp_dir()))?;
        Ok(Self {
            folder: Some(folder.path().into()),
            state: Mutex::default(),
            temporary: Some(folder),
        })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether its runs outlast this process.
    pub fn is_lasting(&self) -> bool {
        self.folder.is_some() && self.temporary.is_none()
    }

    pub fn has_witness(&self, group: Group) -> bool {
        self.state().witnesses.contains_key(&group)
    }

    /// From now on, the group's runs are those that were stored with a witness of this digest.
    pub fn set_witness(&self, group: Group, digest: blake3::Hash) {
        self.state().witnesses.insert(group, digest);
    }

    pub fn has(&self, setup: &Setup, run: u64) -> bool {
        let state = self.state();
        let key = state.key(setup, run);
        (setup.is_storable() && state.index.contains_key(&key)) || state.unlogged.contains_key(&key)
    }

    pub fn put(&self, setup: &Setup, run: u64, outcome: &Outcome) -> Result<()> {
        let key = self.state().key(setup, run);
        if let Ok(record) = outcome
            && let Some(folder) = &self.folder
            && setup.is_storable()
        {
            return self.append(key, record, folder);
        }
        self.state().keep(key, outcome)
    }

    /// Writes a record to this process's log, which is started at the first one.
    fn append(&self, key: Key, record: &Record, folder: &Path) -> Result<()> {
        let frame = log::frame(&key, &postcard::to_stdvec(record).map_err(writing(folder))?);
        let state = &mut *self.state();
        let writer = match &mut state.writer {
            Some(writer) => writer,
            None => {
                let (writer, path) = Writer::create(folder).map_err(writing(folder))?;
                state.logs.push(path);
                state.writer.insert(writer)
            }
        };
        let own = state.logs.len() - 1;
        let offset = writer.append(&frame).map_err(writing(&state.logs[own]))?;
        state.index.insert(key, Address { log: own, offset });
        Ok(())
    }

    /// A run that has been computed.
    pub fn get(&self, setup: &Setup, run: u64) -> Result<Outcome> {
        let mut state = self.state();
        let key = state.key(setup, run);
        if let Some(outcome) = state.unlogged.get(&key) {
            return Ok(outcome.clone());
        }
        let address = state.index.get(&key).copied();
        let file = address.and_then(|address| state.reader(address.log));
        // Other threads may use the store while this one reads.
        drop(state);
        let payload = file
            .zip(address)
            .and_then(|(file, address)| log::read(&*file.lock().ok()?, address.offset, &key));
        match payload.and_then(|payload| postcard::from_bytes::<Record>(&payload).ok()) {
            Some(record) => Ok(Ok(record)),
            None => Err(Error::Failed(format!(
                "a record in {} was lost while in use; run the same command again",
                self.folder.clone().unwrap_or_default().display()
            ))),
        }
    }
}
