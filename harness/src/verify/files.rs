//! Compares every file with its recomputed twin, and says what becomes of one that differs.

use std::fs;
use std::path::Path;

use super::listing::Listing;
use super::rounding::Rounded;
use super::rows::lines;
use super::{Pair, Verification, corrections, curves, tables};
use crate::folder::parquet::PARQUET;
use crate::folder::{
    CODE, Extent, FIGURES, INPUTS, MANIFEST, Manifest, Stored, differs_in_line_ends, file_digest,
    is_table, verdicts,
};
use crate::input::on_disk;

/// The files so far.
struct Comparison<'a> {
    pair: Pair<'a>,
    listing: &'a Listing,
    found: &'a mut Verification,
    rounded: Rounded,
    /// Pages and figures that another release has worded or drawn in its own way.
    restyled: Vec<String>,
    /// Files that have no twin, because only a part of the experiment was recomputed.
    not_recomputed: Vec<String>,
}

/// Returns what the tables have shown of the cells that round differently today.
pub fn compare(pair: Pair, listing: &Listing, found: &mut Verification) -> Rounded {
    let mut comparison = Comparison {
        pair,
        listing,
        found,
        rounded: Rounded::default(),
        restyled: Vec::new(),
        not_recomputed: Vec::new(),
    };
    comparison.compare_results();
    comparison.compare_parquet();
    comparison.compare_figures();
    comparison.finish()
}

/// Measurements cannot be recomputed. So their figures are held to the manifest, as their tables are.
pub fn check_measured(stored: Stored, listing: &Listing, found: &mut Verification) {
    for (name, digest) in &stored.manifest.figures {
        let copies = listing.copies_of_figure(name);
        if copies.is_empty() {
            found.absent.push(name.clone());
        }
        for path in copies.iter().filter(|path| !has_digest(path, digest)) {
            found.differences.push(changed_figure(path));
        }
    }
    found.unconfirmed.push(
        "every run and every file. Runs over MPI are not seeded, so they cannot be recomputed"
            .into(),
    );
}

fn has_digest(path: &Path, digest: &str) -> bool {
    file_digest(path).is_ok_and(|found| found == digest)
}

fn changed_figure(path: &Path) -> String {
    format!(
        "the figure {} was changed: its digest is not the manifest's",
        path.display()
    )
}

/// The paths within a folder that its manifest accounts for.
fn named_in(manifest: &Manifest) -> impl Iterator<Item = String> {
    let figures = manifest
        .figures
        .keys()
        .map(|name| format!("{FIGURES}/{name}"));
    manifest.files.keys().cloned().chain(figures)
}

impl Comparison<'_> {
    fn is_whole(&self) -> bool {
        *self.pair.extent == Extent::Whole
    }

    /// Whether the recomputed file of this name says all or some of what the stored one should.
    fn has_twin(&self, name: &str) -> bool {
        let is_there = self.pair.fresh.manifest.files.contains_key(name);
        is_there
            && (self.is_whole()
                || name.starts_with(INPUTS)
                || tables::has_twin(name, self.pair.extent))
    }

    /// All files but the manifest, the figures, the code and `curves.parquet`.
    fn compare_results(&mut self) {
        let Pair {
            stored,
            fresh,
            release,
            ..
        } = self.pair;
        for name in stored
            .manifest
            .files
            .keys()
            .filter(|name| !name.starts_with(CODE))
        {
            if self.has_twin(name) {
                self.compare_file(name, &fresh.manifest.files[name]);
            } else if self.is_whole() {
                self.found.differences.push(format!(
                    "{MANIFEST}: it lists {name}, which the experiment does not give"
                ));
            } else {
                self.not_recomputed.push(name.clone());
            }
        }
        for (name, digest) in &fresh.manifest.files {
            let is_listed = stored.manifest.files.contains_key(name);
            if is_listed || !self.has_twin(name) || name.starts_with(CODE) {
                continue;
            }
            if release.may_lack(name) {
                self.found.absent.push(name.clone());
                continue;
            }
            self.found.differences.push(format!(
                "{MANIFEST}: `files` leaves out {name}, which the experiment gives"
            ));
            self.compare_file(name, digest);
        }
    }

    /// `digest` is that of the recomputed file.
    fn compare_file(&mut self, name: &str, digest: &str) {
        let stored = on_disk(&self.pair.stored.folder.join(name));
        let fresh = self.pair.fresh.tables().join(name);
        if has_digest(&stored, digest) {
            self.found.files_matched += 1;
            return;
        }
        let is_listed = self
            .pair
            .stored
            .manifest
            .files
            .get(name)
            .is_some_and(|listed| listed == digest);
        if is_listed && differs_in_line_ends(&stored, digest) {
            // That was said when the file was held to the manifest.
            return;
        }

        let differences_before = self.found.differences.len();
        let is_table = is_table(name);
        if is_table {
            tables::compare(self.pair, name, self.found, &mut self.rounded);
        }
        if self.pair.is_exact() || name.starts_with(INPUTS) {
            if self.found.differences.len() == differences_before {
                let line = first_differing_line(&stored, &fresh);
                self.found.differences.push(format!(
                    "{name}: line {line} differs from the recomputed file"
                ));
            }
        } else if !is_table {
            self.compare_page(name, &stored, &fresh);
        }
    }

    /// An earlier release may have worded a page differently, but must have given the same verdicts.
    fn compare_page(&mut self, name: &str, stored: &Path, fresh: &Path) {
        self.restyled.push(name.into());
        if name != "claims.md" {
            return;
        }
        let [old, new] = [stored, fresh].map(|path| fs::read_to_string(path).unwrap_or_default());
        if self.pair.release.has_old_statistics() {
            for correction in corrections::of_claims(&old, &new) {
                self.found.corrections.push(format!("{name}: {correction}"));
            }
            return;
        }
        for (old, new) in verdicts(&old).into_iter().zip(verdicts(&new)) {
            if old.verdict != new.verdict {
                self.found.differences.push(format!(
                    "{name}: the verdict on “{}” is `{}`, but recomputed `{}`",
                    old.claim, old.verdict, new.verdict
                ));
            }
        }
    }

    /// The manifest does not list this file, and it need not be there.
    fn compare_parquet(&mut self) {
        let stored = self.pair.stored.folder.join(PARQUET);
        let fresh = file_digest(&self.pair.fresh.tables().join(PARQUET));
        match (stored.exists(), fresh) {
            (false, Err(_)) => {}
            (false, Ok(_)) => self.found.absent.push(PARQUET.into()),
            (true, Ok(digest)) if has_digest(&stored, &digest) => self.found.files_matched += 1,
            (true, Ok(_)) => curves::compare(self.pair, self.found),
            (true, Err(_)) => self.not_recomputed.push(PARQUET.into()),
        }
    }

    fn compare_figures(&mut self) {
        let listed = &self.pair.stored.manifest.figures;
        let drawn = &self.pair.fresh.manifest.figures;
        let must_match = self.pair.is_exact();
        if must_match && listed.keys().ne(drawn.keys()) {
            self.found.differences.push(format!(
                "{MANIFEST}: `figures` differs from the recomputed one"
            ));
        }
        for (name, listed) in listed {
            let drawn = drawn.get(name);
            let copies = self.listing.copies_of_figure(name);
            if copies.is_empty() {
                self.note_absent_figure(name, must_match && drawn != Some(listed));
            }
            for path in copies {
                let shown = path.display().to_string();
                if !has_digest(&path, listed) {
                    self.found.differences.push(changed_figure(&path));
                } else if drawn == Some(listed) {
                    self.found.files_matched += 1;
                } else if must_match {
                    self.found.differences.push(format!(
                        "the figure {shown} differs from the recomputed one"
                    ));
                } else if self.is_whole() {
                    self.restyled.push(shown);
                } else {
                    self.not_recomputed.push(shown);
                }
            }
        }
    }

    fn note_absent_figure(&mut self, name: &str, has_other_digest: bool) {
        self.found.absent.push(name.into());
        if let Some(folder) = &self.listing.other_figures {
            self.found
                .unconfirmed
                .push(format!("{name}, which is not in {}", folder.display()));
        }
        // A build with other versions of the drawing crates may draw other pixels.
        if has_other_digest {
            self.found.unconfirmed.push(format!(
                "the digest that {MANIFEST} gives for {name}, as the recomputed figure has another"
            ));
        }
    }

    fn finish(mut self) -> Rounded {
        let Pair {
            stored,
            fresh,
            release,
            ..
        } = self.pair;
        if !release.is_current() && self.is_whole() {
            self.restyled.push(MANIFEST.into());
        } else if !self.is_whole() {
            self.not_recomputed.push(MANIFEST.into());
        }
        // A file that has a twin was compared even if the manifest leaves it out.
        let compared = fresh.manifest.files.keys().filter(|name| {
            self.has_twin(name) && !release.may_lack(name) && !name.starts_with(CODE)
        });
        let known = named_in(stored.manifest)
            .chain(compared.cloned())
            .chain([MANIFEST.into(), PARQUET.into()]);
        let strangers = self.listing.strangers(known);

        let version = release.version;
        for (names, why) in [
            (
                self.restyled,
                format!("asynag {version} wrote or drew these in another way than this build"),
            ),
            (self.not_recomputed, "these could not be recomputed".into()),
            (strangers, "the experiment does not give these".into()),
        ] {
            if !names.is_empty() {
                self.found
                    .unconfirmed
                    .push(format!("{}: {why}", names.join(", ")));
            }
        }
        self.rounded
    }
}

/// Counted from 1.
fn first_differing_line(one: &Path, other: &Path) -> usize {
    let pairs = lines(one).zip(lines(other));
    pairs.take_while(|(one, other)| one == other).count() + 1
}
