//! `asynag._core`, on which the Python package is built. `python/asynag/_core.pyi` has its types.

mod arrays;
mod attend;
mod experiment;
mod plug_in;
mod results;
mod steps;

use std::ffi::OsString;
use std::path::PathBuf;

use asynag::host;
use pyo3::prelude::*;

use attend::Attendant;
use plug_in::Registry;

#[global_allocator]
static ALLOCATOR: asynag::Allocator = asynag::Allocator;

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
fn set_library(path: PathBuf) {
    host::set_library(path);
}

/// The verdict in words, the differences and the corrections.
#[pyfunction]
fn verify(
    py: Python,
    folder: PathBuf,
    registry: &Registry,
    jobs: usize,
) -> PyResult<(String, Vec<String>, Vec<String>)> {
    let kinds = registry.kinds.clone();
    let found = Attendant {
        jobs,
        ..Attendant::of(registry)
    }
    .run(py, move || asynag::verify(folder, &kinds))?;
    Ok((found.to_string(), found.differences, found.corrections))
}

#[pyfunction]
fn cite(py: Python, folder: PathBuf, registry: &Registry) -> PyResult<String> {
    let kinds = registry.kinds.clone();
    Attendant::default().run(py, move || asynag::cite(folder, &kinds))
}

#[pyfunction]
fn replay(py: Python, trace: PathBuf, registry: &Registry) -> PyResult<u64> {
    let kinds = registry.kinds.clone();
    Attendant::default().run(py, move || host::replay(&trace, &kinds))
}

#[pyfunction]
fn faults(py: Python, registry: &Registry) -> PyResult<Vec<String>> {
    let kinds = registry.kinds.clone();
    Attendant::default().run(py, move || Ok(host::faults(&kinds)))
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::experiment::{Experiment, Worker};
    #[pymodule_export]
    use super::plug_in::{
        Mail, Message, Move, Player, PublicCopies, PublicCopyOptions, PushSum, PushSumOptions,
        Registry, Step,
    };
    #[pymodule_export]
    use super::{cite, faults, main, replay, results::Results, set_library, steps::Steps, verify};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
