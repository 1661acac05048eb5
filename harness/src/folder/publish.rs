//! Replaces an experiment's files so that each is whole at every moment.
//!
//! Everything is first written in full to a folder of this process's own, under a lock. Only
//! renames follow, the manifest's last. A list written before them lets the next process finish
//! what a killed one began.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::compare::differs_in_line_ends;
use super::destination::{Destination, Target, WRITTEN, Written};
use super::lock::Lock;
use super::manifest::{MANIFEST, Manifest, digests, file_digest};
use super::parquet::PARQUET;
use super::provenance::{PROVENANCE, Provenance};
use crate::error::{Error, Result, warn, writing};
use crate::interrupt;
use crate::store::create_cache;

/// In a results folder: the versions of our files that someone edited.
const REPLACED: &str = "replaced";
const ATTRIBUTES: &str = "# Digests cover every byte, so no line end may be converted.\n* -text\n";

pub struct Publication<'a> {
    destination: &'a Destination,
    cache: PathBuf,
    pub tables: PathBuf,
    pub figures: PathBuf,
    staging: TempDir,
    lock: Lock,
}

struct StagedFile {
    staged: PathBuf,
    digest: String,
    target: Target,
}

impl<'a> Publication<'a> {
    /// Waits for any other process that is publishing here.
    pub fn begin(destination: &'a Destination) -> Result<Self> {
        let cache = create_cache(&destination.results)?;
        let staged = cache.join("staged");
        let name = format!("{:016x}", RandomState::new().hash_one(std::process::id()));
        let lock = Lock::take(&cache.join("publishing"), &name)?;
        // Whatever is there was left by a process that no longer holds the lock.
        let _ = fs::remove_dir_all(&staged);
        let staging = fs::create_dir_all(&staged)
            .and_then(|()| TempDir::with_prefix_in("", &staged))
            .map_err(writing(&staged))?;
        let [tables, figures] = ["tables", "figures"].map(|name| staging.path().join(name));
        for folder in [&tables, &figures, &destination.figures] {
            fs::create_dir_all(folder).map_err(writing(folder))?;
        }
        Ok(Self {
            destination,
            cache,
            tables,
            figures,
            staging,
            lock,
        })
    }

    /// Fails if another process has taken over, or has touched what this one staged.
    fn check_undisturbed(&self, whole: bool) -> Result<()> {
        match whole && self.lock.is_held() {
            true => Ok(()),
            false => Err(Error::Failed(format!(
                "another process wrote to {} at the same time; run the same command again",
                self.destination.results.display()
            ))),
        }
    }

    fn staged_files(&self) -> Result<Vec<StagedFile>> {
        let tables = digests(&self.tables)?
            .into_iter()
            .map(|(name, digest)| StagedFile {
                staged: self.tables.join(&name),
                digest,
                target: self.destination.table(&name),
            });
        let figures = digests(&self.figures)?
            .into_iter()
            .map(|(name, digest)| StagedFile {
                staged: self.figures.join(&name),
                digest,
                target: self.destination.figure(&name),
            });
        let mut staged_files: Vec<StagedFile> = tables.chain(figures).collect();
        staged_files.sort_by_key(|file| file.target.key == MANIFEST);
        Ok(staged_files)
    }

    pub fn commit(self, manifest: &Manifest, provenance: &Provenance) -> Result<()> {
        super::write::save(&self.tables, PROVENANCE, provenance.to_text())?;
        let (mut written, old_manifest) = self.destination.written()?;
        let (mut changed, mut published) = (Vec::new(), Written::new());
        let staged_files = self.staged_files()?;
        let is_staged = |digest: &String| staged_files.iter().any(|file| file.digest == *digest);
        self.check_undisturbed(
            manifest
                .files
                .values()
                .chain(manifest.figures.values())
                .all(is_staged),
        )?;
        self.protect()?;
        for file in staged_files {
            published.insert(file.target.key.clone(), vec![file.digest.clone()]);
            match file_digest(&file.target.path) {
                Ok(present) if present == file.digest => continue,
                Ok(present) if file.target.is_ours(&written) => {
                    self.keep_if_edited(&file.target, &present, &written)?
                }
                _ if file.target.path.symlink_metadata().is_ok() => {
                    return Err(Error::Failed(file.target.refusal().to_string()));
                }
                _ => {}
            }
            written
                .entry(file.target.key.clone())
                .or_default()
                .push(file.digest.clone());
            changed.push(file);
        }
        self.record(&written)?;
        let mut beside = Beside(Vec::new());
        for file in &changed {
            beside
                .add(&file.staged, &file.target.path)
                .map_err(writing(&file.target.path))?;
        }
        interrupt::check()?;
        self.check_undisturbed(true)?;
        for (path, file) in beside.0.iter().zip(&changed) {
            fs::rename(path, &file.target.path).map_err(writing(&file.target.path))?;
        }

        // What an earlier version of the experiment produced would now mislead.
        let old_tables = old_manifest
            .iter()
            .flat_map(|old| old.files.keys().map(String::as_str).chain([PARQUET]))
            .map(|name| self.destination.table(name));
        let old_figures = old_manifest
            .iter()
            .flat_map(|old| old.figures.keys())
            .map(|name| self.destination.figure(name));
        for old in old_tables
            .chain(old_figures)
            .filter(|old| !published.contains_key(&old.key))
        {
            if file_digest(&old.path).is_ok_and(|digest| {
                written
                    .get(&old.key)
                    .is_some_and(|known| known.contains(&digest))
            }) {
                fs::remove_file(&old.path).map_err(writing(&old.path))?;
            }
        }
        self.record(&published)?;
        self.check_undisturbed(true)
    }

    /// Shields the folder from git's line-end conversion, and edits from a deletion of the cache.
    fn protect(&self) -> Result<()> {
        let (attributes, kept) = (
            self.destination.results.join(".gitattributes"),
            self.destination.results.join(REPLACED),
        );
        if !fs::metadata(&attributes).is_ok_and(|file| file.len() > 0) {
            fs::write(&attributes, ATTRIBUTES).map_err(writing(&attributes))?;
        }
        // Release 0.1 kept them there.
        for file in fs::read_dir(self.cache.join(REPLACED))
            .into_iter()
            .flatten()
            .flatten()
        {
            fs::create_dir_all(&kept)
                .and_then(|()| fs::rename(file.path(), kept.join(file.file_name())))
                .map_err(writing(&kept))?;
        }
        Ok(())
    }

    /// Someone's changes to one of our files are set aside, not lost.
    fn keep_if_edited(&self, target: &Target, present: &str, written: &Written) -> Result<()> {
        let known = written.get(&target.key);
        let unedited =
            |digest: &String| digest == present || differs_in_line_ends(&target.path, digest);
        if known.is_some_and(|known| known.iter().any(unedited)) {
            return Ok(());
        }
        // A signed figure that no list knows may have been edited too.
        let folder = self.destination.results.join(REPLACED);
        let copy = folder.join(format!(
            "{}-{}",
            &present[..8],
            target
                .path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
        ));
        fs::create_dir_all(&folder)
            .and_then(|()| fs::copy(&target.path, &copy))
            .map_err(writing(&copy))?;
        if known.is_some() {
            warn(format!(
                "{} was changed after asynag wrote it; that version is kept as {}",
                target.path.display(),
                copy.display()
            ));
        }
        Ok(())
    }

    fn record(&self, written: &Written) -> Result<()> {
        let (staged, path) = (self.staging.path().join(WRITTEN), self.cache.join(WRITTEN));
        let text = serde_json::to_vec(written).map_err(writing(&path))?;
        fs::write(&staged, text)
            .and_then(|()| fs::rename(&staged, &path))
            .map_err(writing(&path))
    }
}

/// Files that are safely on their target's file system, so that renaming them cannot run out of
/// space.
struct Beside(Vec<PathBuf>);

impl Beside {
    fn add(&mut self, staged: &Path, target: &Path) -> io::Result<()> {
        fs::create_dir_all(target.parent().unwrap_or(target))?;
        // A fixed name, so that the next run takes over whatever a killed one left.
        let path = target.with_file_name(format!(
            ".{}.asynag-new",
            target.file_name().unwrap_or_default().to_string_lossy()
        ));
        self.0.push(path.clone());
        fs::rename(staged, &path).or_else(|_| fs::copy(staged, &path).map(drop))?;
        File::options().append(true).open(&path)?.sync_all()
    }
}

impl Drop for Beside {
    fn drop(&mut self) {
        self.0.iter().for_each(|path| drop(fs::remove_file(path)));
    }
}
