//! Lends the player and its mail to Python for the length of one call. What Python holds are
//! handles, which have no memory of their own: outside a call they raise an error.

use std::ops::Range;

use asynag::prelude::{Mail, Player};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::PushSum;

#[derive(Default)]
pub struct Opening {
    pub fields: Vec<f64>,
    pub sum: Option<Py<PushSum>>,
    pub has_copies: bool,
}

/// What an update has done, so that a forgotten part is an error.
#[derive(Default)]
pub struct Ledger {
    /// The fields after those of a `PushSum` or `PublicCopies`.
    pub own: Range<usize>,
    pub part_reads: usize,
    pub part_sends: usize,
    pub own_written: bool,
    pub may_be_silent: bool,
    pub silent: bool,
}

pub enum Stage<'a, 'p, 'm> {
    Start(&'a Player<'p>, &'a mut Opening),
    Update(&'a mut Player<'p>, &'a mut Mail<'m>, &'a mut Ledger),
}

pub trait Lender: FnMut(&mut dyn FnMut(Stage)) {}
impl<F: FnMut(&mut dyn FnMut(Stage))> Lender for F {}

scoped_tls_hkt::scoped_thread_local!(static mut CURRENT: for<'a> &'a mut (dyn Lender + 'a));

pub fn lend<T>(mut lender: impl FnMut(&mut dyn FnMut(Stage)), call: impl FnOnce() -> T) -> T {
    CURRENT.set(&mut lender, call)
}

fn visit<T>(when: &str, see: impl FnOnce(Stage) -> Option<PyResult<T>>) -> PyResult<T> {
    let (mut see, mut seen) = (Some(see), None);
    if CURRENT.is_set() {
        CURRENT.with(|lender| lender(&mut |stage| seen = see.take().and_then(|see| see(stage))));
    }
    seen.unwrap_or_else(|| {
        Err(PyRuntimeError::new_err(format!(
            "this works only while the variant's {when} runs"
        )))
    })
}

pub fn player<T>(see: impl FnOnce(&Player) -> PyResult<T>) -> PyResult<T> {
    visit("`start` or `update`", |stage| match stage {
        Stage::Start(me, _) => Some(see(me)),
        Stage::Update(me, ..) => Some(see(me)),
    })
}

pub fn start<T>(see: impl FnOnce(&Player, &mut Opening) -> PyResult<T>) -> PyResult<T> {
    visit("`start`", |stage| {
        if let Stage::Start(me, opening) = stage {
            Some(see(me, opening))
        } else {
            None
        }
    })
}

pub fn update<T>(
    see: impl FnOnce(&mut Player, &mut Mail, &mut Ledger) -> PyResult<T>,
) -> PyResult<T> {
    visit("`update`", |stage| {
        if let Stage::Update(me, mail, ledger) = stage {
            Some(see(me, mail, ledger))
        } else {
            None
        }
    })
}
