//! Keeps the records of different builds apart.
//!
//! A build's folder is named after a digest of the running code. So no edit to the code can leave a
//! stale run.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, OnceLock};
use std::time::{Duration, SystemTime};

use super::log;
use crate::error::{Error, Result, writing};

const PREFIX: &str = "build-";
/// The newest builds keep their records, for a user who switches between a few.
const BUILDS_KEPT: usize = 4;
/// An older build that wrote this lately keeps its records too, as it may still be running.
const LATELY: Duration = Duration::from_secs(3600);

/// The file that holds this code, if that is a library and not the program.
pub static CODE: OnceLock<PathBuf> = OnceLock::new();

static DIGEST: LazyLock<std::io::Result<String>> = LazyLock::new(|| {
    let executable = match CODE.get() {
        Some(library) => File::open(library)?,
        None => open_program()?,
    };
    Ok(blake3::Hasher::new()
        .update_reader(executable)?
        .finalize()
        .to_hex()[..20]
        .into())
});

fn open_program() -> std::io::Result<File> {
    // On Linux this is the running code even if a rebuild has replaced the file.
    File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?))
}

/// This build's folder in `cache`.
pub fn folder(cache: &Path) -> Result<PathBuf> {
    let digest = DIGEST.as_ref().map_err(|error| {
        Error::Failed(format!(
            "cannot read the running program to key its results: {error}"
        ))
    })?;
    let folder = cache.join(format!("{PREFIX}{digest}"));
    if !folder.is_dir() {
        prune(cache);
        fs::create_dir_all(&folder).map_err(writing(&folder))?;
    }
    Ok(folder)
}

/// Removes the records of old builds.
fn prune(cache: &Path) {
    let mut builds: Vec<(SystemTime, PathBuf)> = Vec::new();
    for entry in fs::read_dir(cache).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(PREFIX)
            && let Some(time) = last_written(&entry.path())
        {
            builds.push((time, entry.path()));
        }
    }
    builds.sort();
    for (time, folder) in builds.iter().rev().skip(BUILDS_KEPT) {
        if time.elapsed().is_ok_and(|age| age > LATELY) {
            // Whatever cannot be removed only takes up space.
            let _ = remove_build(folder);
        }
    }
}

fn last_written(folder: &Path) -> Option<SystemTime> {
    let mut paths = log::list(folder);
    paths.push(folder.into());
    paths
        .iter()
        .filter_map(|path| fs::metadata(path).ok()?.modified().ok())
        .max()
}

/// Removes only our logs, and then the folder if that has emptied it.
fn remove_build(folder: &Path) -> std::io::Result<()> {
    for log in log::list(folder) {
        fs::remove_file(log)?;
    }
    fs::remove_dir(folder)
}
