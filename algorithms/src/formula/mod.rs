//! The language in which users type costs, constraints and measures.
//!
//! A text goes through four steps:
//!
//! 1. `parser` turns it into `syntax`, a tree of what was written.
//! 2. `expand` looks its names up in the caller's `scope`, and writes out every sum over players.
//!    That gives an `expression`, from which `sparse` drops what is multiplied by 0.
//! 3. `derivative` adds the expression of the gradient, and `second_derivative` that of its
//!    Jacobian. `gather` shortens both. For a constraint, `linear` reads off the weights instead.
//! 4. `program` makes an expression ready to evaluate.
//!
//! Most indices are looked up in step 2. One that depends on the time must wait until step 4, and
//! makes a `series`.

pub(crate) mod derivative;
pub(crate) mod expand;
pub(crate) mod expression;
mod gather;
pub(crate) mod linear;
pub(crate) mod operation;
pub(crate) mod parser;
pub(crate) mod program;
pub(crate) mod scope;
pub(crate) mod second_derivative;
mod series;
mod sparse;
pub(crate) mod symbols;
pub(crate) mod syntax;
mod wide;

/// A position in the list of an `expression`.
pub(crate) type Term = usize;
