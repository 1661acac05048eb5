//! Keeps the records of different builds apart.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, OnceLock};
use std::time::{Duration, SystemTime};

use super::log;
use crate::error::{Error, Result, writing};

const PREFIX: &str = "build-";
/// Older builds' records are removed when there are more than these, unless they were written
/// lately.
const BUILDS_KEPT: usize = 4;
const LATELY: Duration = Duration::from_secs(3600);

/// The file that holds this code, if that is a library and not the program.
pub static CODE: OnceLock<PathBuf> = OnceLock::new();

static DIGEST: LazyLock<std::io::Result<String>> = LazyLock::new(|| {
    // On Linux this is the running code even if a rebuild has replaced the file.
    let program = || File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?));
    let executable = CODE.get().map_or_else(program, File::open)?;
    Ok(blake3::Hasher::new()
        .update_reader(executable)?
        .finalize()
        .to_hex()[..20]
        .into())
});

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

fn prune(cache: &Path) {
    let modified = |path: &PathBuf| fs::metadata(path).and_then(|file| file.modified()).ok();
    let last_written = |folder: &PathBuf| {
        log::list(folder)
            .iter()
            .chain([folder])
            .filter_map(modified)
            .max()
    };
    let entries = fs::read_dir(cache).into_iter().flatten().flatten();
    let builds = entries
        .filter(|entry| entry.file_name().to_string_lossy().starts_with(PREFIX))
        .map(|entry| entry.path());
    let mut builds: Vec<(SystemTime, PathBuf)> = builds
        .filter_map(|folder| Some((last_written(&folder)?, folder)))
        .collect();
    builds.sort();
    for (_, folder) in builds
        .iter()
        .rev()
        .skip(BUILDS_KEPT)
        .filter(|(time, _)| time.elapsed().is_ok_and(|age| age > LATELY))
    {
        // Whatever cannot be removed only takes up space.
        let _ = log::list(folder)
            .iter()
            .try_for_each(fs::remove_file)
            .and_then(|()| fs::remove_dir(folder));
    }
}
