//! Plug-ins: variants and games whose code is not compiled into the program, such as Python
//! classes.
//!
//! To a driver, a plug-in is an ordinary entry of the registry. The types here add what the driver
//! must know besides: where the code can run, and how far its runs can be trusted.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

/// What runs a plug-in's code.
pub trait Host: Send + Sync {
    /// Does `work`, which calls the code many times, in this process. It may do so on another
    /// thread while this one waits, so `work` must hold nothing that is tied to a thread.
    fn here(&self, work: &mut dyn FnMut());
    /// Whether it can use [`elsewhere`](Self::elsewhere).
    fn has_other_processes(&self) -> bool;
    /// Hands a job of an experiment to another process.
    fn elsewhere(&self, experiment: &[u8], job: &[u8]) -> Answer;
    /// Why the key may not cover all that the code has depended on so far.
    fn doubt(&self) -> Option<String>;
    /// Notes the state that the code can keep between runs.
    fn note_state(&self);
    /// Puts that state back, and returns the names of what had changed.
    fn rewind(&self) -> Vec<String>;
    /// Whether the same settings give the same game twice. True of a variant.
    fn builds_alike(&self) -> bool;
}

/// What another process made of a job.
pub enum Answer {
    /// The job's outcome.
    Done(Vec<u8>),
    /// Why the process cannot load the code.
    Unfit(String),
    /// How the process ended.
    Failed(String),
}

/// How far a plug-in's runs can be trusted. A text is a warning that says why.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Trust {
    /// A run follows from its key.
    #[default]
    Full,
    /// It depends on something that can change unseen, so its runs are not stored.
    Unstorable(String),
    /// One run gave two results. Its runs are not stored, and are played in order in this process.
    Unrepeatable(String),
}

/// What somebody else needs in order to read, run and cite a plug-in.
#[derive(Default)]
pub struct Code {
    /// Its source, and the user's own modules that this imports, by their paths for an import.
    pub files: BTreeMap<String, Vec<u8>>,
    /// The one of those that defines it, if that can be loaded as a file.
    pub load: Option<String>,
    /// The version of the language, and of each library that the files import.
    pub packages: BTreeMap<String, String>,
    /// Its source in the literature. It may be empty.
    pub citation: String,
}

/// The origin of one entry of a registry.
pub struct PlugIn {
    /// `algorithm` or `game`.
    pub section: &'static str,
    /// The name that an experiment gives as `kind`.
    pub name: &'static str,
    /// The file that defines it, as shown to the user.
    pub source: String,
    /// The digest of that file's text, which the manifest records.
    pub digest: String,
    /// A digest of its code, and of the values that the code names.
    pub key: String,
    /// What a results folder keeps of it.
    pub code: Code,
    /// What runs it.
    pub host: Box<dyn Host>,
    /// What its runs have shown so far.
    pub trust: Mutex<Trust>,
}

impl PlugIn {
    /// How far its runs can be trusted.
    pub fn trust(&self) -> Trust {
        self.trust
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    /// Lowers the trust. It never rises again, and the first reason for each level is kept.
    pub fn distrust(&self, lower: Trust) {
        let mut trust = self.trust.lock().unwrap_or_else(PoisonError::into_inner);
        match (&*trust, &lower) {
            (Trust::Full, _) | (Trust::Unstorable(_), Trust::Unrepeatable(_)) => *trust = lower,
            _ => {}
        }
    }
}

/// Does `work` where the code of these plug-ins runs. With none, that is on this thread.
pub fn in_host<T>(plug_ins: &[Arc<PlugIn>], work: impl FnOnce() -> T) -> T {
    let Some(first) = plug_ins.first() else {
        return work();
    };
    // A host takes a closure that could be called twice, and `work` can be called only once.
    let mut work = Some(work);
    let mut result = None;
    first
        .host
        .here(&mut || result = work.take().map(|work| work()));
    result.expect("a host does the work, or else unwinds")
}
