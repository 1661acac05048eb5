//! `asynag._core`, on which the Python package is built. `python/asynag/_core.pyi` has its types.

mod arrays;
mod attend;
mod exceptions;
mod experiment;
mod home;
mod plug_in;
mod results;
mod steps;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use asynag::host;
use pyo3::prelude::*;

use attend::Attendant;
use plug_in::Registry;

#[global_allocator]
static ALLOCATOR: asynag::Allocator = asynag::Allocator;

/// Locks a mutex, even if a thread panicked while it held the lock. None of ours guards a half-done
/// change.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs the command line, and returns its exit code.
#[pyfunction]
fn main(
    py: Python,
    arguments: Vec<OsString>,
    launcher: Vec<String>,
    registry: &Registry,
) -> PyResult<u8> {
    let kinds = registry.kinds.clone();
    Attendant::of(registry).on_global_pool(py, move || {
        Ok(host::main_with(
            arguments.into_iter(),
            Some(launcher),
            &kinds,
        ))
    })
}

#[pyfunction]
fn built_in_quantities() -> Vec<&'static str> {
    host::built_in_quantities()
}

#[pyfunction]
fn set_library(path: PathBuf) {
    host::set_library(path);
}

/// The verdict in words, and each list of findings by its name.
#[pyfunction]
fn verify(
    py: Python,
    folder: PathBuf,
    registry: &Registry,
    jobs: usize,
    strict: bool,
    figures: Option<PathBuf>,
) -> PyResult<(String, BTreeMap<&'static str, Vec<String>>)> {
    let kinds = registry.kinds.clone();
    let mut options = asynag::VerifyOptions::default();
    options.strict = strict;
    options.figures = figures;
    let found = Attendant {
        jobs,
        ..Attendant::of(registry)
    }
    .run(py, move || asynag::verify_with(folder, &options, &kinds))?;
    let verdict = found.to_string();
    let findings = [
        ("differences", found.differences),
        ("corrections", found.corrections),
        ("rounded", found.rounded),
        ("unconfirmed", found.unconfirmed),
        ("absent", found.absent),
    ];
    Ok((verdict, findings.into()))
}

#[pyfunction]
fn cite(py: Python, folder: PathBuf, registry: &Registry) -> PyResult<String> {
    let kinds = registry.kinds.clone();
    Attendant::of(registry).run(py, move || asynag::cite(folder, &kinds))
}

#[pyfunction]
fn replay(py: Python, trace: PathBuf, registry: &Registry) -> PyResult<u64> {
    let kinds = registry.kinds.clone();
    Attendant::of(registry).run(py, move || host::replay(&trace, &kinds))
}

#[pyfunction]
fn faults(py: Python, registry: &Registry) -> PyResult<Vec<String>> {
    let kinds = registry.kinds.clone();
    Attendant::of(registry).run(py, move || Ok(host::faults(&kinds)))
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::experiment::{Experiment, Worker};
    #[pymodule_export]
    use super::plug_in::{
        Mail, Message, Player, PublicCopies, PublicCopyOptions, PushSum, PushSumOptions, Registry,
        Step,
    };
    #[pymodule_export]
    use super::{
        built_in_quantities, cite, faults, main, replay, results::Results, set_library,
        steps::Steps, verify,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
