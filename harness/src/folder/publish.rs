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

use super::damage::differs_in_line_ends;
use super::destination::{Destination, Target, WRITTEN, Written};
use super::lock::Lock;
use super::manifest::{Manifest, digests, file_digest};
use super::names::{INPUTS, MANIFEST};
use super::parquet::PARQUET;
use super::provenance::{PROVENANCE, Provenance};
use crate::error::{Error, Result, tell, warn, writing};
use crate::store::create_cache;
use crate::system::interrupt;

/// In a results folder: the versions of our files that someone edited.
pub const REPLACED: &str = "replaced";
const ATTRIBUTES: &str = "# Digests cover every byte, so no line end may be converted.\n* -text\n";

/// One replacement of an experiment's files. The caller fills `tables` and `figures`, and then
/// commits.
pub struct Publication<'a> {
    destination: &'a Destination,
    cache: PathBuf,
    pub tables: PathBuf,
    pub figures: PathBuf,
    staging: TempDir,
    lock: Lock,
}

/// A file that is written in full, and where it is to go.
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

    /// Fails if another process has taken over the lock, or if what was staged is no longer
    /// `whole`.
    fn check_undisturbed(&self, whole: bool) -> Result<()> {
        if whole && self.lock.is_held() {
            return Ok(());
        }
        Err(Error::Failed(format!(
            "another process wrote to {} at the same time; run the same command again",
            self.destination.results.display()
        )))
    }

    /// All that was staged, with the manifest last.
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

    /// Moves the staged files into place.
    pub fn commit(self, manifest: &Manifest, mut provenance: Provenance) -> Result<()> {
        provenance.parquet_digest = file_digest(&self.tables.join(PARQUET)).ok();
        super::write::save(&self.tables, PROVENANCE, provenance.to_text())?;
        let (mut written, old_manifest) = self.destination.written()?;
        let staged_files = self.staged_files()?;
        let mut promised = manifest.files.values().chain(manifest.figures.values());
        self.check_undisturbed(
            promised.all(|digest| staged_files.iter().any(|file| file.digest == *digest)),
        )?;
        self.protect()?;

        let mut changed = Vec::new();
        let mut published = Written::new();
        for file in staged_files {
            published.insert(file.target.key.clone(), vec![file.digest.clone()]);
            if self.clear_the_way(&file, &written)? {
                written
                    .entry(file.target.key.clone())
                    .or_default()
                    .push(file.digest.clone());
                changed.push(file);
            }
        }
        // If this process is killed from here on, the next one knows both versions of each file as
        // ours.
        self.record(&written)?;
        self.move_into_place(&changed)?;
        if let Some(old) = old_manifest {
            self.remove_leftovers(&old, &published, &written)?;
        }
        self.record(&published)?;
        self.check_undisturbed(true)
    }

    /// Makes sure that nothing is lost if `file` replaces its target. Returns false if the two are
    /// the same already.
    fn clear_the_way(&self, file: &StagedFile, written: &Written) -> Result<bool> {
        let target = &file.target;
        match file_digest(&target.path) {
            Ok(present) if present == file.digest => return Ok(false),
            Ok(present) if target.is_ours(written) => {
                self.keep_if_edited(target, &present, written)?
            }
            _ if target.exists() => return Err(Error::Failed(target.refusal().to_string())),
            _ => {}
        }
        Ok(true)
    }

    /// Brings every file beside its target first. After that only renames remain, which do not fail
    /// for want of space.
    fn move_into_place(&self, files: &[StagedFile]) -> Result<()> {
        let mut beside = Beside { paths: Vec::new() };
        for file in files {
            beside
                .add(&file.staged, &file.target.path)
                .map_err(writing(&file.target.path))?;
        }
        interrupt::check()?;
        self.check_undisturbed(true)?;
        for (path, file) in beside.paths.iter().zip(files) {
            fs::rename(path, &file.target.path).map_err(writing(&file.target.path))?;
        }
        Ok(())
    }

    /// Removes what only an earlier version of the experiment produced, as that would now mislead.
    /// An edited file stays.
    fn remove_leftovers(
        &self,
        old: &Manifest,
        published: &Written,
        written: &Written,
    ) -> Result<()> {
        let tables = old
            .files
            .keys()
            .map(String::as_str)
            .chain([PARQUET])
            .map(|name| self.destination.table(name));
        let figures = old.figures.keys().map(|name| self.destination.figure(name));
        let mut removed = Vec::new();
        for target in tables.chain(figures) {
            if !published.contains_key(&target.key)
                && let Some(known) = written.get(&target.key)
                && file_digest(&target.path).is_ok_and(|digest| known.contains(&digest))
            {
                fs::remove_file(&target.path).map_err(writing(&target.path))?;
                // The copies of data files go with the lines that named them.
                if !target.key.starts_with(INPUTS) {
                    removed.push(target.path.display().to_string());
                }
            }
        }
        if !removed.is_empty() {
            tell(format_args!(
                "note: removed {}, which the experiment no longer gives",
                removed.join(", ")
            ));
        }
        Ok(())
    }

    /// Shields the folder from git's line-end conversion, and edits from a deletion of the cache.
    fn protect(&self) -> Result<()> {
        let attributes = self.destination.results.join(".gitattributes");
        if !fs::metadata(&attributes).is_ok_and(|file| file.len() > 0) {
            fs::write(&attributes, ATTRIBUTES).map_err(writing(&attributes))?;
        }
        // Release 0.1 kept edited files in the cache.
        let kept = self.destination.results.join(REPLACED);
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
        let is_unedited = known
            .into_iter()
            .flatten()
            .any(|digest| digest == present || differs_in_line_ends(&target.path, digest));
        if is_unedited {
            return Ok(());
        }
        // A file of ours whose digest no list knows may have been edited too.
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
        if known.is_some_and(|digests| !digests.is_empty()) {
            warn(format!(
                "{} was changed after asynag wrote it; that version is kept as {}",
                target.path.display(),
                copy.display()
            ));
        }
        Ok(())
    }

    /// Replaces the list of our files.
    fn record(&self, written: &Written) -> Result<()> {
        let staged = self.staging.path().join(WRITTEN);
        let path = self.cache.join(WRITTEN);
        let text = serde_json::to_vec(written).map_err(writing(&path))?;
        fs::write(&staged, text)
            .and_then(|()| fs::rename(&staged, &path))
            .map_err(writing(&path))
    }
}

/// Files that are safely on their target's file system, so that renaming them cannot run out of
/// space.
struct Beside {
    paths: Vec<PathBuf>,
}

impl Beside {
    fn add(&mut self, staged: &Path, target: &Path) -> io::Result<()> {
        fs::create_dir_all(target.parent().unwrap_or(target))?;
        // A fixed name, so that the next run takes over whatever a killed one left.
        let path = target.with_file_name(format!(
            ".{}.asynag-new",
            target.file_name().unwrap_or_default().to_string_lossy()
        ));
        self.paths.push(path.clone());
        // A rename fails across file systems.
        fs::rename(staged, &path).or_else(|_| fs::copy(staged, &path).map(drop))?;
        File::options().append(true).open(&path)?.sync_all()
    }
}

impl Drop for Beside {
    fn drop(&mut self) {
        // After a commit they are all gone already.
        for path in &self.paths {
            let _ = fs::remove_file(path);
        }
    }
}
