//! Files as people really save them. Every byte of input passes through here.
//!
//! `container` tells a file's type from its first bytes. A table is then read in three steps, which
//! `docs/files.md` explains:
//!
//! 1. `table` splits it into typed cells.
//! 2. `layout` finds its titles, headings and comments.
//! 3. `parameter` takes its numbers, or `network` asks each of its readings for a verdict.

mod accents;
mod container;
mod fault;
mod files;
mod layout;
pub mod network;
mod parameter;
mod table;
mod text;
mod yaml;
mod yaml_writer;

pub use accents::{composed, on_disk};
pub use container::Part;
pub use fault::Fault;
pub use files::{FileLabels, Files};
pub use table::{Table, csv_fields};
pub use text::{decode, read_bytes};
pub use yaml::{parse_yaml, parse_yaml_under};
pub use yaml_writer::{flow, to_exact_yaml, to_yaml};

/// `3 players`, `1 link`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests;
