//! Lends the player and its mail to Python for the length of one call.
//!
//! Python may keep an object for ever, but Rust's `me` and `mail` live only during a call. So what
//! Python holds are empty handles. Each of their methods looks up the current [`Stage`] of its
//! thread, and raises an error if there is none.

use std::ops::Range;

use asynag::prelude::{Mail, Player};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::PushSum;

/// What a player's `start` has set up so far.
#[derive(Default)]
pub struct Opening {
    pub fields: Vec<f64>,
    pub sum: Option<Py<PushSum>>,
    /// What its `PublicCopies` charge for a message, if it has them.
    pub bits_of_copies: Option<u64>,
}

/// What an update has done, so that a forgotten part is an error.
#[derive(Default)]
pub struct Ledger {
    /// The fields after those of a `PushSum` or `PublicCopies`.
    pub own: Range<usize>,
    pub part_reads: usize,
    /// The calls of `send` that came after a `read`.
    pub part_sends: usize,
    pub own_written: bool,
    pub may_be_silent: bool,
    pub silent: bool,
}

/// The call that is running, with what it may use.
pub enum Stage<'a, 'p, 'm> {
    Start(&'a Player<'p>, &'a mut Opening),
    Update(&'a mut Player<'p>, &'a mut Mail<'m>, &'a mut Ledger),
}

/// Shows the current stage to a visitor.
pub trait Lender: FnMut(&mut dyn FnMut(Stage)) {}
impl<F: FnMut(&mut dyn FnMut(Stage))> Lender for F {}

scoped_tls_hkt::scoped_thread_local!(static mut CURRENT: for<'a> &'a mut (dyn Lender + 'a));

/// Runs `call`, during which handles can reach the stage that `lender` shows.
pub fn lend<T>(mut lender: impl FnMut(&mut dyn FnMut(Stage)), call: impl FnOnce() -> T) -> T {
    CURRENT.set(&mut lender, call)
}

/// Lets `see` use the current stage. It is an error if there is none, or if `see` declines it.
/// `when` names the right stage for that error.
fn visit<T>(when: &str, see: impl FnOnce(Stage) -> Option<PyResult<T>>) -> PyResult<T> {
    // The lender takes a closure that could be called twice, and `see` can be called only once.
    let mut see = Some(see);
    let mut seen = None;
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
