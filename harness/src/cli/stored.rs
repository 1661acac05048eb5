//! `verify` and `cite`, which start from a results folder.

use std::path::{Path, PathBuf};

use asynag_algorithms::Registry;

use crate::VerifyOptions;
use crate::error::{Error, Result, print};
use crate::folder::{MANIFEST, Manifest};
use crate::system::interrupt;

fn holds_results(folder: &Path) -> bool {
    folder.join(MANIFEST).exists() || folder.join("runs.csv").exists()
}

/// `folder` if it holds results, or else its subfolders that do.
fn results_in(folder: &Path) -> Result<Vec<PathBuf>> {
    if holds_results(folder) {
        return Ok(vec![folder.into()]);
    }
    let mut found: Vec<PathBuf> = folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| holds_results(path))
        .collect();
    found.sort();
    if found.is_empty() {
        return Err(Error::input(format!(
            "{} has no {MANIFEST}; name a folder that `asynag run` wrote, such as results/<stem>",
            folder.display()
        )));
    }
    Ok(found)
}

pub fn cite(folder: &Path, registry: &Registry) -> Result<()> {
    match &results_in(folder)?[..] {
        [only] => print(crate::cite(only, registry)?),
        several => Err(Error::input(format!(
            "{} holds {} experiments; name one, such as {}",
            folder.display(),
            several.len(),
            several[0].display()
        ))),
    }
}

pub fn verify(folders: &[PathBuf], options: &VerifyOptions, registry: &Registry) -> Result<()> {
    let folders = folders
        .iter()
        .map(|folder| results_in(folder))
        .collect::<Result<Vec<_>>>()?
        .concat();
    // A broken manifest shows before any time is spent.
    for folder in &folders {
        Manifest::read(folder)?;
    }
    interrupt::watch();
    let mut differing = 0;
    let mut failed = 0;
    for folder in &folders {
        let verification = crate::verify_with(folder, options, registry)?;
        differing += usize::from(!verification.differences.is_empty());
        failed += usize::from(!verification.passes());
        let printed = print(format_args!("{}: {verification}", folder.display()));
        // The exit code must tell the verdict even if nobody reads on.
        if !matches!(printed, Err(Error::OutputClosed)) {
            printed?;
        }
    }
    if failed == 0 {
        return Ok(());
    }
    let fault = if differing == failed {
        "differ from what their experiment gives"
    } else {
        "are not confirmed in full"
    };
    Err(Error::Failed(format!(
        "{failed} of {} folders {fault}",
        folders.len()
    )))
}
