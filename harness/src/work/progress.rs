//! Reports the progress of the work, and the runs that panicked.

use std::sync::atomic::{AtomicUsize, Ordering};

use indicatif::{ProgressBar, ProgressStyle};

use crate::error::{Result, tell, visible, warn};
use crate::schedule::{Batch, Counts, Source};

/// Beyond these, a broken variant would only bury its first message.
const PANICS_SHOWN: usize = 5;
/// Progress is counted in these parts of a run.
pub const PARTS: u64 = 1000;

/// A schedule reports after this many batches, which is a few times a second.
const BATCHES_PER_REPORT: u64 = 4096;

/// Follows a study while it is simulated.
pub trait Watcher: Sync {
    /// Both are in runs. The total grows as tuning goes on.
    fn progress(&self, done: f64, total: usize);
    /// A run's own code failed. An error ends all work.
    fn panicked(&self, message: String) -> Result<()>;
    /// Something that the user should know before the work ends.
    fn warn(&self, warning: String);
}

/// A schedule that now and then tells which time it has reached.
pub struct Reporting<'a, F> {
    pub source: &'a mut dyn Source,
    pub report: F,
    pub batches: u64,
}

impl<F: FnMut(f64)> Source for Reporting<'_, F> {
    fn fill(&mut self, until: f64, batch: &mut Batch) -> bool {
        let more = self.source.fill(until, batch);
        self.batches += 1;
        if self.batches.is_multiple_of(BATCHES_PER_REPORT) {
            (self.report)(batch.turns.last().map_or(until, |turn| turn.start));
        }
        more
    }

    fn counts(&self) -> &Counts {
        self.source.counts()
    }
}

/// A bar on standard error, if that is a terminal.
pub struct Terminal {
    bar: ProgressBar,
    panics: AtomicUsize,
}

impl Terminal {
    pub fn new(name: &str) -> Self {
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {msg}, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Self {
            bar: ProgressBar::no_length()
                .with_style(style)
                .with_prefix(visible(name)),
            panics: AtomicUsize::new(0),
        }
    }
}

impl Watcher for Terminal {
    fn progress(&self, done: f64, total: usize) {
        if !self.bar.is_hidden() {
            let decimals = if total < 10 { 2 } else { 0 };
            self.bar
                .set_message(format!("{done:.decimals$}/{total} runs"));
            self.bar.set_length(total as u64 * PARTS);
            self.bar.set_position((done * PARTS as f64) as u64);
        }
    }

    fn panicked(&self, message: String) -> Result<()> {
        if self.panics.fetch_add(1, Ordering::Relaxed) < PANICS_SHOWN {
            self.bar.suspend(|| tell(format!("error: {message}")));
        }
        Ok(())
    }

    fn warn(&self, warning: String) {
        self.bar.suspend(|| warn(warning));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
