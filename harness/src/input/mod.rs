//! Files as people really save them. Every byte of input passes through here.
//!
//! A file's format is decided first. Then each of its cells is accounted for, or the file is
//! refused.

mod container;
mod files;
pub mod network;
mod table;
mod text;
mod yaml;

pub use container::Part;
pub use files::Files;
pub use table::{Cells, csv_fields};
pub use text::{decode, read_bytes};
pub use yaml::{flow, parse_yaml, parse_yaml_under, to_yaml};

/// A line, or 0 for the whole file, and what is wrong there.
type Fault = (usize, String);

/// `3 players`, `1 link`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod round_trips;
#[cfg(test)]
mod tests;
