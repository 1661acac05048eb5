//! The files that are in a results folder, whatever its manifest says.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::folder::{FIGURES, INPUTS, PROVENANCE, REPLACED};
use crate::input::{composed, on_disk};

/// What Windows and macOS leave in a folder, besides hidden files.
const LITTER: [&str; 3] = ["Thumbs.db", "desktop.ini", "__MACOSX"];

pub struct Listing {
    /// Paths within the folder. A subfolder that is not ours stands for all that it holds.
    files: BTreeSet<String>,
    /// Files that are neither results nor inputs, such as the store.
    pub not_results: Vec<String>,
    folder: PathBuf,
    /// The folder that `--figures` names.
    pub other_figures: Option<PathBuf>,
}

impl Listing {
    pub fn of(folder: &Path, other_figures: Option<&Path>) -> Result<Self> {
        if let Some(figures) = other_figures.filter(|figures| !figures.is_dir()) {
            return Err(Error::input(format!(
                "{} is no folder; name the one that holds the figures",
                figures.display()
            )));
        }
        let mut listing = Self {
            files: BTreeSet::new(),
            not_results: Vec::new(),
            folder: folder.into(),
            other_figures: other_figures.map(Path::to_path_buf),
        };
        listing.add(folder, "").map_err(|error| {
            Error::input(format!(
                "cannot list {}: {error}; fix the permissions",
                folder.display()
            ))
        })?;
        listing.not_results.sort();
        Ok(listing)
    }

    /// Adds the entries of a folder, whose path within the results is `prefix`.
    fn add(&mut self, folder: &Path, prefix: &str) -> std::io::Result<()> {
        for entry in folder.read_dir()? {
            let entry = entry?;
            let own = composed(&entry.file_name().to_string_lossy());
            let is_folder = entry.file_type()?.is_dir();
            let name = format!("{prefix}{own}{}", if is_folder { "/" } else { "" });
            let is_litter = own.starts_with('.') || LITTER.contains(&&*own);
            let is_bookkeeping = prefix.is_empty() && [PROVENANCE, REPLACED].contains(&&*own);
            let is_ours = name.starts_with(INPUTS) || name == format!("{FIGURES}/");
            if is_litter || is_bookkeeping {
                self.not_results.push(name);
            } else if is_folder && is_ours {
                self.add(&entry.path(), &name)?;
            } else {
                self.files.insert(name);
            }
        }
        Ok(())
    }

    /// The files that are not among the `known` ones.
    pub fn strangers(&self, known: impl Iterator<Item = String>) -> Vec<String> {
        let known = known.map(|name| composed(&name)).collect();
        self.files.difference(&known).cloned().collect()
    }

    /// Each copy of a figure that is there to check.
    pub fn copies_of_figure(&self, name: &str) -> Vec<PathBuf> {
        let own = self.folder.join(FIGURES);
        let folders = [Some(&own), self.other_figures.as_ref()]
            .into_iter()
            .flatten();
        let paths = folders.map(|folder| on_disk(&folder.join(name)));
        paths.filter(|path| path.exists()).collect()
    }
}
