//! One publisher at a time, on any file system.
//!
//! `flock` fails on some, and is local to a node on others. Creating a file is exclusive on all.
//! Its holder keeps changing it, so one that stands still was left by a killed process. No clocks
//! need to agree.

use std::fs::{self, File};
use std::io::{ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use crate::error::{Result, writing};
use crate::interrupt;

const HEARTBEAT: Duration = Duration::from_millis(200);
const ABANDONED_AFTER: Duration = Duration::from_secs(5);

pub struct Lock {
    path: PathBuf,
    owner: String,
    /// Dropping it stops the heartbeat.
    _alive: Sender<()>,
}

impl Lock {
    /// Waits for the lock. `owner` is a name that no other process has.
    pub fn take(path: &Path, owner: &str) -> Result<Self> {
        let mut last_change = (None, Instant::now());
        let mut file = loop {
            match File::create_new(path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => interrupt::check()?,
                created => break created.map_err(writing(path))?,
            }
            let contents = fs::read(path).ok();
            if contents != last_change.0 {
                last_change = (contents, Instant::now());
            } else if last_change.1.elapsed() > ABANDONED_AFTER {
                fs::remove_file(path)
                    .or_else(|error| if path.exists() { Err(error) } else { Ok(()) })
                    .map_err(writing(path))?;
            }
            thread::sleep(HEARTBEAT / 10);
        };
        let (name, (alive, dropped)) = (owner.to_string(), mpsc::channel());
        let mut beat = move |count: u64| {
            file.rewind()
                .and_then(|()| file.write_all(format!("{name} {count}").as_bytes()))
                .and_then(|()| file.sync_data())
        };
        beat(0).map_err(writing(path))?;
        let heart = move || {
            let beats = (1..)
                .take_while(|_| dropped.recv_timeout(HEARTBEAT) == Err(RecvTimeoutError::Timeout));
            beats.for_each(|count| drop(beat(count)));
        };
        thread::Builder::new().spawn(heart).map_err(writing(path))?;
        Ok(Self {
            path: path.into(),
            owner: owner.into(),
            _alive: alive,
        })
    }

    /// False if this process stood still for so long that another took over.
    pub fn is_held(&self) -> bool {
        fs::read(&self.path).is_ok_and(|contents| contents.starts_with(self.owner.as_bytes()))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        if self.is_held() {
            let _ = fs::remove_file(&self.path);
        }
    }
}
