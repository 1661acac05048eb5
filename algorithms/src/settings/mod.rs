//! Typed, documented settings.
//!
//! A function asks [`Keys`] for each setting once, with its [`Kind`], default and meaning. That one
//! function then validates users' input, fills in defaults, and yields `list` and `schema`.

mod keys;
mod kinds;
#[doc(hidden)]
pub mod labelled;
mod node;
mod numbers;
mod problem;

pub(crate) use keys::CompressionKey;
pub use keys::{KeyDoc, Keys, Section, Trouble, describe, read_kind, schema_of};
pub use kinds::{Choice, Flag, Kind, ListOf, MapOf, OneOrMany, Pair, Raw, Read, Text};
pub use node::{Entry, FileTable, Node, Place, Value, holds_own_names, same_key, same_name};
pub use numbers::{Count, Number, number_json, parse_number};
pub use problem::{Problem, suggest};
pub use serde_json::{Value as Json, json};
