//! `verify`: is a results folder what its experiment gives?
//!
//! There is one rule. Everything that the experiment gives is recomputed. Every file is compared,
//! whatever the manifest lists. What does not match byte for byte either fails, or is named.
//!
//! | file | checks |
//! | --- | --- |
//! | `consistency` | that the folder agrees with itself, which needs no recomputation |
//! | `listing` | which files are there |
//! | `files`, `tables`, `curves`, `manifests`, `code` | each against its recomputed twin |
//! | `corrections`, `rounding`, `statuses` | what an earlier release may have got differently |

mod code;
mod consistency;
mod corrections;
mod curves;
mod files;
mod listing;
mod manifests;
mod rounding;
mod rows;
mod scratch;
mod statuses;
mod tables;
mod verdict;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use asynag_algorithms::Registry;

use crate::error::{Error, Result};
use crate::folder::missing_code::{how_to_load, missing};
use crate::folder::{Extent, Manifest, Release, Replanned, Stored, damaged_files};
use crate::plan::Plan;
use crate::summarise::Origin;
use listing::Listing;
use rounding::Rounding;
use scratch::Scratch;
pub use verdict::Verification;

/// What [`verify_with`] checks, and how strictly.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// A folder with the study's figures. Those in the results folder are checked in any case.
    pub figures: Option<PathBuf>,
    /// Whether to pass only if everything was recomputed, and matched.
    pub strict: bool,
}

/// Recomputes a results folder with no store, and changes nothing in it.
pub fn verify(folder: impl AsRef<Path>, registry: &Registry) -> Result<Verification> {
    verify_with(folder, &VerifyOptions::default(), registry)
}

/// The same, with options.
pub fn verify_with(
    folder: impl AsRef<Path>,
    options: &VerifyOptions,
    registry: &Registry,
) -> Result<Verification> {
    let folder = folder.as_ref();
    let manifest = &Manifest::read(folder)?;
    let stored = Stored { folder, manifest };
    let listing = Listing::of(folder, options.figures.as_deref())?;

    let mut found = Verification::new(manifest, options.strict);
    found.not_results = listing.not_results.clone();
    let Some(release) = consistency::check(stored, &mut found) else {
        return Ok(found);
    };
    let missing = missing(manifest, registry);
    if !missing.is_empty() {
        let how = how_to_load(folder, manifest, &missing, "verify");
        found.unconfirmed.push(format!("the study {how}"));
    }
    if manifest.clock == Origin::WallClock {
        files::check_measured(stored, &listing, &mut found);
        return Ok(found);
    }

    // From other data, every file would differ. That would only hide the cause.
    let is_data = |name: &str| manifest.inputs.values().any(|copy| copy == name);
    if !damaged_files(folder, manifest, is_data).is_empty() {
        found
            .unconfirmed
            .push("every run, as an input is not as it was".into());
        return Ok(found);
    }

    match recompute(stored, release, &listing, registry, &mut found) {
        Ok(()) => {}
        Err(Error::Input(problem)) if !missing.is_empty() => {
            found
                .unconfirmed
                .push(format!("no run and no file was recomputed: {problem}"));
        }
        // If the folder is damaged or old, an experiment that no longer loads is a finding, and not
        // the user's mistake.
        Err(Error::Input(problem))
            if !found.differences.is_empty() || release.has_old_statistics() =>
        {
            found
                .differences
                .push(format!("cannot recompute: {problem}"));
        }
        Err(Error::Interrupted) => {
            return Err(Error::Failed("interrupted; nothing was changed".into()));
        }
        Err(error) => return Err(error),
    }

    // A check of nothing must not pass. Nor has a folder of an earlier release ever passed without
    // its plug-ins.
    let lacks_too_much = found.runs_recomputed == 0 || !release.saves_whole_study();
    if !missing.is_empty() && lacks_too_much && found.passes() {
        return Err(Error::input(format!(
            "{}: {}",
            folder.display(),
            found.incomplete()
        )));
    }
    Ok(found)
}

/// A stored folder and its recomputed twin, with all that may excuse a difference between them.
#[derive(Clone, Copy)]
struct Pair<'a> {
    stored: Stored<'a>,
    fresh: &'a Scratch,
    plan: &'a Plan,
    release: Release,
    extent: &'a Extent,
    rounding: &'a Rounding,
}

impl Pair<'_> {
    /// Whether nothing excuses a difference: this release wrote the folder, and all was recomputed.
    fn is_exact(self) -> bool {
        self.release.is_current() && *self.extent == Extent::Whole
    }
}

/// Runs the folder's experiment again, and notes how the two compare.
fn recompute(
    stored: Stored,
    release: Release,
    listing: &Listing,
    registry: &Registry,
    found: &mut Verification,
) -> Result<()> {
    let Replanned { plan, extent } = stored.replan(release, registry)?;
    let plan = Arc::new(plan);
    let fresh = Scratch::of(&plan, stored.manifest.experiment_file())?;
    found.runs_recomputed = fresh.manifest.cells.iter().map(|cell| cell.runs).sum();

    let rounding = Rounding::of(release, &plan);
    let pair = Pair {
        stored,
        fresh: &fresh,
        plan: &plan,
        release,
        extent: &extent,
        rounding: &rounding,
    };
    let rounding = with_sensitive_rows(pair, registry)?;
    let pair = Pair {
        rounding: &rounding,
        ..pair
    };

    let rounded = files::compare(pair, listing, found);
    manifests::compare(pair, found);
    code::compare(pair, found);
    statuses::check(pair, found)?;
    rounded.report(pair, found);
    if let Extent::RunsAsTheyRan(cause) = extent {
        found.corrections.push(format!(
            "{cause}. The runs were recomputed from their stored settings"
        ));
    }
    Ok(())
}

/// A run that does not settle can magnify its last digits until none is left. To tell that from a
/// wrong number, we see whether today's runs do the same when their start is nudged.
fn with_sensitive_rows(pair: Pair, registry: &Registry) -> Result<Rounding> {
    let mut rounding = pair.rounding.clone();
    if rounding.is_empty() || tables::beyond_rounding(pair).is_empty() {
        return Ok(rounding);
    }
    let nudged = pair.stored.replan(pair.release, registry)?.plan.nudged();
    let nudged = Scratch::of(&Arc::new(nudged), pair.stored.manifest.experiment_file())?;
    let tables = nudged.tables();
    let stored = Stored {
        folder: &tables,
        manifest: &nudged.manifest,
    };
    rounding.sensitive = tables::beyond_rounding(Pair { stored, ..pair });
    Ok(rounding)
}
