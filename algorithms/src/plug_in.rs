//! Plug-ins: variants and games whose code is not compiled into the program, such as Python
//! classes.
//!
//! To a driver, a plug-in is an ordinary entry of the registry. The types here add what the driver
//! must know besides: how to tell that the code has changed, and where the code can run.

use std::sync::Arc;

/// Where a plug-in's code runs.
pub trait Host: Send + Sync {
    /// Does `work`, which calls the code many times, in this process.
    fn here(&self, work: &mut (dyn FnMut() + Send));
    /// Hands a job of an experiment to another process, if there are any, and returns its answer.
    fn elsewhere(&self, experiment: &[u8], job: &[u8]) -> Option<Result<Vec<u8>, String>>;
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
    /// A digest of all that its numbers depend on, or why that cannot be known.
    pub key: Result<String, String>,
    /// What runs it.
    pub host: Arc<dyn Host>,
}
