//! A results folder: written to a staging folder, published whole, and read again.

pub mod as_it_ran;
mod claims_page;
pub mod code;
pub mod csv;
mod damage;
mod destination;
mod lock;
mod manifest;
pub mod methods;
pub mod missing_code;
mod names;
pub mod parquet;
mod provenance;
mod publish;
mod release;
mod reopen;
mod saved_experiment;
mod write;

pub use claims_page::verdicts;
pub use damage::{check_whole, damaged_files, differs_in_line_ends};
pub use destination::Destination;
pub use manifest::{CellEntry, Manifest, digest_of_runs, file_digest};
pub use names::{CODE, INPUTS, MANIFEST, is_table};
pub use provenance::{PROVENANCE, Provenance};
pub use publish::{Publication, REPLACED};
pub use release::Release;
pub use reopen::{Extent, Replanned, Stored, experiment_in};
pub use write::{Places, Tables, write};

/// Where a folder holds its figures, if it holds them itself.
pub const FIGURES: &str = "figures";
