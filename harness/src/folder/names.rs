//! The names of a results folder's own files.

pub const MANIFEST: &str = "manifest.json";
/// The name of every copy of a user's file starts with this.
pub const INPUTS: &str = "inputs/";
/// The same for the copies of code.
pub const CODE: &str = "inputs/code/";
pub const EXPERIMENT: &str = "experiment.yaml";
/// Its name in a folder where the user has an `experiment.yaml`.
pub const SPARE_NAME: &str = "experiment.saved.yaml";

/// Whether a file of a results folder is one of our tables, and not a copy of the user's data.
pub fn is_table(name: &str) -> bool {
    name.ends_with(".csv") && !name.starts_with(INPUTS)
}
