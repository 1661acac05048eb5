//! Lets one process publish at a time, on any file system.
//!
//! `flock` fails on some file systems, and is local to a node on others. Creating a file is
//! exclusive on all. The holder keeps changing the file, so a file that stands still was left by a
//! killed process. No clocks need to agree.

use std::fs::{self, File};
use std::io::{ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use crate::error::{Result, writing};
use crate::system::interrupt;

const HEARTBEAT: Duration = Duration::from_millis(200);
/// 25 missed heartbeats, which leaves room for a slow file system.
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
        let mut file = wait_to_create(path)?;
        beat(&mut file, owner, 0).map_err(writing(path))?;
        let name = owner.to_string();
        let (alive, dropped) = mpsc::channel();
        let heart = move || {
            let mut count = 0;
            while dropped.recv_timeout(HEARTBEAT) == Err(RecvTimeoutError::Timeout) {
                count += 1;
                // If beats fail, another process takes over, and `is_held` shows that.
                let _ = beat(&mut file, &name, count);
            }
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

/// Creates the file once its holder has removed it, or has stopped changing it.
fn wait_to_create(path: &Path) -> Result<File> {
    let mut last_contents = None;
    let mut last_change = Instant::now();
    loop {
        match File::create_new(path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => interrupt::check()?,
            created => return created.map_err(writing(path)),
        }
        let contents = fs::read(path).ok();
        if contents != last_contents {
            last_contents = contents;
            last_change = Instant::now();
        } else if last_change.elapsed() > ABANDONED_AFTER {
            // Another waiting process may have removed it first.
            if let Err(error) = fs::remove_file(path)
                && path.exists()
            {
                return Err(writing(path)(error));
            }
        }
        thread::sleep(HEARTBEAT / 10);
    }
}

fn beat(file: &mut File, owner: &str, count: u64) -> std::io::Result<()> {
    file.rewind()?;
    file.write_all(format!("{owner} {count}").as_bytes())?;
    file.sync_data()
}
