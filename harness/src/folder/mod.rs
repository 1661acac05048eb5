//! A results folder: written to a staging folder, published whole, read again, and compared.

pub mod as_it_ran;
mod cite;
mod compare;
mod corrections;
pub mod csv;
mod damage;
mod destination;
mod lock;
mod manifest;
pub mod parquet;
mod provenance;
mod publish;
pub mod rounding;
mod write;

pub use cite::cite;
pub use compare::{Comparison, Side, compare};
pub use corrections::verdicts;
pub use damage::damaged_files;
pub use destination::Destination;
pub use manifest::{MANIFEST, Manifest, STATISTICS_VERSION};
pub use provenance::Provenance;
pub use publish::Publication;
pub use write::{Tables, write};
