//! Ctrl-C, as a flag that long loops look at.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Once};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::error::{Error, Result};

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Whether whoever started us shielded us from `signal`, as a shell does for a job in the
/// background.
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    // The mask has a bit for each signal, from signal 1 up.
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

/// From now on a first Ctrl-C or SIGTERM asks for a stop, and a second one forces it. SIGHUP is
/// left to `nohup`.
pub fn watch() {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(|| {
        for signal in [SIGINT, SIGTERM]
            .into_iter()
            .filter(|&signal| !is_ignored(signal))
        {
            // Without a handler the signal kills, which loses nothing either.
            let _ = flag::register_conditional_shutdown(
                signal,
                Error::Interrupted.exit_code().into(),
                REQUESTED.clone(),
            )
            .and_then(|_| flag::register(signal, REQUESTED.clone()));
        }
    });
}

/// For a program that handles signals itself.
pub fn request(stop: bool) {
    REQUESTED.store(stop, Ordering::Relaxed);
}

/// An error once a stop has been asked for.
pub fn check() -> Result<()> {
    if REQUESTED.load(Ordering::Relaxed) {
        Err(Error::Interrupted)
    } else {
        Ok(())
    }
}
