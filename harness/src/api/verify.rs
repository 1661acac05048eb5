//! Recomputes a results folder from its own files, and cites it.

use std::path::Path;
use std::sync::Arc;

use asynag_algorithms::Registry;

use crate::error::{Error, Result, warn, writing};
use crate::folder::rounding::{self, Rounding};
use crate::folder::{self, MANIFEST, Manifest, STATISTICS_VERSION, Side, Tables, as_it_ran};
use crate::input::Files;
use crate::pipeline;
use crate::plan::Plan;
use crate::plan::SOLVER_VERSION;
use crate::simulate::NUMERICS_VERSION;
use crate::spec::Experiment;
use crate::spec::Solver;
use crate::store::Store;
use crate::summarise::Origin;
use crate::work::Terminal;

/// How a results folder compares with what its experiment gives. It prints as the command line's
/// verdict.
#[non_exhaustive]
pub struct Verification {
    /// Each run, field or file that differs. The folder passes if there is none.
    pub differences: Vec<String>,
    /// Statistics and labels that an earlier release drew wrongly from the same runs.
    pub corrections: Vec<String>,
    /// Each cell of a formula game that an earlier release rounded differently, and whether it still
    /// agrees within the tolerance.
    pub rounded: Vec<String>,
    /// Whether the runs of some such cell magnify rounding, so that no tolerance can confirm them.
    has_unconfirmed: bool,
    manifest: Manifest,
}

/// A methods paragraph and BibTeX for a results folder.
pub fn cite(folder: impl AsRef<Path>, registry: &Registry) -> Result<String> {
    Ok(folder::cite(&Manifest::read(folder.as_ref())?, registry))
}

/// Recomputes a results folder with no store, and changes nothing in it.
pub fn verify(folder: impl AsRef<Path>, registry: &Registry) -> Result<Verification> {
    let folder = folder.as_ref();
    let manifest = Manifest::read(folder)?;
    check_plug_ins(folder, &manifest, registry)?;
    let mut verification = Verification {
        differences: folder::damaged_files(folder, &manifest),
        corrections: Vec::new(),
        rounded: Vec::new(),
        has_unconfirmed: false,
        manifest,
    };
    if verification.manifest.clock == Origin::Simulated {
        // If the folder is damaged or old, an experiment that no longer loads is a finding, and not
        // the user's mistake.
        let may_not_load = !verification.differences.is_empty()
            || verification.manifest.statistics_version < STATISTICS_VERSION;
        match verification.recompute(folder, registry) {
            Ok(()) => {}
            Err(Error::Input(problem)) if may_not_load => verification
                .differences
                .push(format!("cannot recompute: {problem}")),
            Err(Error::Interrupted) => {
                return Err(Error::Failed("interrupted; nothing was changed".into()));
            }
            Err(error) => return Err(error),
        }
    }
    Ok(verification)
}

/// A folder only names the code that it needs. Loading that is the user's decision.
fn check_plug_ins(folder: &Path, manifest: &Manifest, registry: &Registry) -> Result<()> {
    for needed in &manifest.plugins {
        let wanted = format!("{} needs the plug-in {needed}", folder.display());
        let loaded = registry
            .plug_ins
            .iter()
            .find(|one| one.section == needed.section && one.name == needed.name);
        let loaded = loaded.ok_or_else(|| {
            Error::input(format!(
                "{wanted}. If you trust that code, give it to the Python package with --plugin, \
                 or as `plugins`"
            ))
        })?;
        if loaded.digest != needed.digest {
            warn(format_args!(
                "{wanted}, but {} has the digest {}; recomputing with that",
                loaded.source, loaded.digest
            ));
        }
    }
    Ok(())
}

impl std::fmt::Display for Verification {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Manifest {
            version,
            files,
            cells,
            clock,
            ..
        } = &self.manifest;
        let runs: usize = cells.iter().map(|cell| cell.runs).sum();
        if !self.differences.is_empty() {
            write!(f, "DIFFERS\n  {}", self.differences.join("\n  "))
        } else if *clock == Origin::WallClock {
            f.write_str(
                "ok: its files are whole. They are wall-clock measurements, not seeded, so they \
                 cannot be recomputed",
            )
        } else if !self.rounded.is_empty() {
            let extent = if self.has_unconfirmed {
                "ok in part"
            } else {
                "ok"
            };
            write!(
                f,
                "{extent}: {runs} runs recomputed. Formulas have other last digits than in asynag \
                 {version}, so the numbers of these cells were compared to within {}. Any other \
                 cell matches bit for bit:\n  {}",
                rounding::tolerance(),
                self.rounded.join("\n  ")
            )
        } else if self.corrections.is_empty() {
            write!(
                f,
                "ok: {runs} runs recomputed, and all {} files match",
                files.len()
            )
        } else {
            let corrections = self.corrections.join("\n  corrected: ");
            write!(
                f,
                "ok: {runs} runs recomputed, and no run changed. Since asynag {version} wrote it, \
                 these were corrected; run the experiment again before you cite them:\n  \
                 corrected: {corrections}"
            )
        }
    }
}

/// The plan that gives a folder's runs.
struct Replanned {
    plan: Plan,
    /// If the stored experiment now means something else: why. The plan is then rebuilt from each
    /// cell's settings.
    reinterpreted: Option<String>,
}

fn replan(folder: &Path, stored: &Manifest, registry: &Registry) -> Result<Replanned> {
    let source = folder.join(MANIFEST).display().to_string();
    let files = || Files::stored(folder.into(), stored.inputs.clone());
    let solver = if stored.solver_version < SOLVER_VERSION {
        Solver::Patient
    } else {
        Solver::Current
    };
    let plan = Experiment::from_json(&stored.name, &stored.experiment, &source, registry).and_then(
        |experiment| {
            Plan::new(
                Experiment {
                    solver,
                    ..experiment
                },
                files(),
                registry,
            )
        },
    );
    let reinterpreted = match &plan {
        _ if stored.statistics_version >= STATISTICS_VERSION => None,
        Ok(plan) => {
            as_it_ran::reinterpretation(stored, plan).or_else(|| as_it_ran::other_reference(plan))
        }
        Err(problem) => Some(format!("the experiment is now refused: {problem}")),
    };
    if reinterpreted.is_none() {
        return Ok(Replanned {
            plan: plan?,
            reinterpreted,
        });
    }
    let rebuilt = as_it_ran::experiment(stored, &mut files());
    let mut experiment = Experiment::from_json(&stored.name, &rebuilt, &source, registry)?;
    experiment.solver = Solver::Uncertified;
    Ok(Replanned {
        plan: Plan::new(experiment, files(), registry)?,
        reinterpreted,
    })
}

/// Results that were just computed. Their folder goes when they do.
struct Scratch {
    folder: tempfile::TempDir,
    manifest: Manifest,
}

impl Scratch {
    fn of(plan: &Arc<Plan>) -> Result<Self> {
        let terminal = Terminal::new(&plan.experiment.name);
        let (study, _) = pipeline::run(plan, Store::temporary()?, &terminal)?;
        let folder =
            tempfile::TempDir::with_prefix("asynag-").map_err(writing(&std::env::temp_dir()))?;
        let manifest = folder::write(&study, &Tables::of(&study)?, folder.path(), None)?;
        Ok(Self { folder, manifest })
    }

    fn side(&self) -> Side<'_> {
        Side {
            folder: self.folder.path(),
            manifest: &self.manifest,
        }
    }
}

impl Verification {
    /// Runs the folder's experiment again, and notes how the two compare.
    fn recompute(&mut self, folder: &Path, registry: &Registry) -> Result<()> {
        let manifest = &self.manifest;
        warn_if_newer(folder, manifest);
        let Replanned {
            plan,
            reinterpreted,
        } = replan(folder, manifest, registry)?;
        let plan = Arc::new(plan);
        let mut fresh = Scratch::of(&plan)?;
        if reinterpreted.is_some() {
            // Its tables have other labels, so only the runs can be compared.
            fresh.manifest.files.clear();
        }
        let stored = Side { folder, manifest };
        let axes = plan.labels.len();
        let mut rounding = Rounding::of(manifest, &plan);
        let mut comparison = folder::compare(stored, fresh.side(), axes, &rounding);
        if !comparison.beyond_rounding.is_empty() {
            // A run that does not settle can magnify its last digits until none is left. To tell that
            // from a wrong number, we see whether today's runs do the same.
            let nudged_plan = replan(folder, manifest, registry)?.plan.nudged();
            let nudged = Scratch::of(&Arc::new(nudged_plan))?;
            rounding.sensitive =
                folder::compare(fresh.side(), nudged.side(), axes, &rounding).beyond_rounding;
            comparison = folder::compare(stored, fresh.side(), axes, &rounding);
        }

        self.differences.append(&mut comparison.differences);
        self.corrections.append(&mut comparison.corrections);
        if let Some(cause) = reinterpreted {
            self.corrections.push(format!(
                "{cause}. The runs were recomputed from their stored settings"
            ));
        }
        if !comparison.beyond_rounding.is_subset(&rounding.sensitive) {
            self.differences.push(format!(
                "formulas have other last digits than in asynag {}, but these numbers differ by \
                 more than {}; verify with that release to be sure",
                self.manifest.version,
                rounding::tolerance()
            ));
            return Ok(());
        }
        self.rounded = rounding::describe(&comparison, &plan);
        self.has_unconfirmed = !comparison.beyond_rounding.is_empty();
        Ok(())
    }
}

fn warn_if_newer(folder: &Path, stored: &Manifest) {
    if stored.numerics_version > NUMERICS_VERSION {
        warn(format_args!(
            "{} has numerics version {}, and this build {NUMERICS_VERSION}; only asynag {} is \
             sure to give its numbers",
            folder.display(),
            stored.numerics_version,
            stored.version
        ));
    }
}
