//! Real machines: players as MPI ranks, and grids as Slurm job arrays.

mod job;
#[cfg(feature = "mpi")]
mod ranks;
mod sbatch;
mod slurm;

use std::path::{Path, PathBuf};

use asynag_algorithms::Registry;
use clap::Args;

#[cfg(feature = "mpi")]
pub use ranks::run_ranks;
pub use slurm::{SlurmOptions, Submission};

use crate::Experiment;
use crate::error::{Error, Result};
use crate::plan::{Plan, Setup};
use crate::simulate::Record;
use crate::spec::PlotKind;

#[derive(Args)]
pub struct MpiOptions {
    /// Record the real schedule of the first run, for `replay`
    #[arg(long, value_name = "TRACE")]
    trace: Option<PathBuf>,
    /// Inject no compute times and no delays, to measure the bare network
    #[arg(long)]
    bare: bool,
    /// Also simulate each cell, and report the two side by side
    #[arg(long)]
    compare: bool,
    /// Offset rank r's clock by r times this many ms, to test that traces do not rely on clocks
    /// agreeing
    #[arg(long, hide = true, value_name = "MS", default_value_t = 0)]
    skew: u16,
}

/// What the ranks measured. Only rank 0 gets it.
pub struct Measured {
    pub experiment: Experiment,
    /// By cell, and then by run.
    pub records: Vec<Vec<Record>>,
}

#[cfg(not(feature = "mpi"))]
pub fn run_ranks(
    _: impl FnOnce() -> Result<Experiment>,
    _: &MpiOptions,
) -> Result<Option<Measured>> {
    Err(Error::input(
        "this build has no MPI support. Install an MPI library and libclang (Debian: \
         libopenmpi-dev openmpi-bin libclang-dev), then build with `cargo build --release \
         --features mpi`",
    ))
}

/// Refuses what ranks cannot run. With `--compare`, a last axis sets each cell beside its
/// simulation.
pub fn load_for_ranks(
    file: &Path,
    overrides: &[&str],
    options: &MpiOptions,
    registry: &Registry,
) -> Result<Experiment> {
    let experiment = Experiment::load_with(file, overrides, registry, |written| {
        if options.compare {
            written.add_empty_axis("driver", &["MPI", "simulator"]);
        }
    })?;
    let plan = &experiment.plan;
    let file = file.display();
    for cell in &plan.cells {
        let Some(candidate) = cell.candidates.first() else {
            continue;
        };
        let about = candidate.setup.algorithm.about();
        if about.centralised {
            return Err(Error::input(format!(
                "{file}: `{}` cannot run over MPI: it needs the true aggregate, which no rank \
                 has. Simulate it with `asynag run`",
                about.name
            )));
        }
        if let Some(what) = only_simulated(plan, &candidate.setup) {
            return Err(Error::input(format!(
                "{file}: {what} is only simulated, not run over MPI; remove it, or use `asynag \
                 run`"
            )));
        }
        if cell.tuning_runs > 0 {
            return Err(Error::input(format!(
                "{file}: tune: MPI runs are not tuned. Tune with `asynag run`, then fix the value \
                 with --set"
            )));
        }
    }
    Ok(experiment)
}

/// The first feature of a setup that ranks do not have.
fn only_simulated(plan: &Plan, setup: &Setup) -> Option<&'static str> {
    let about = setup.algorithm.about();
    let plots_one_run = plan
        .layouts
        .iter()
        .any(|layout| matches!(layout.plot.kind, PlotKind::Actions | PlotKind::Multipliers));
    let features = [
        (setup.timing.time_base.has_rounds(), "`timing: rounds`"),
        (setup.changes.is_some(), "a changing network"),
        (setup.transmission.is_some(), "`timing.bandwidth`"),
        (about.pairwise, "a variant that meets in pairs"),
        (about.silent, "a variant that may stay silent"),
        (plots_one_run, "a plot of `actions` or `multipliers`"),
    ];
    features
        .into_iter()
        .find(|(is_used, _)| *is_used)
        .map(|(_, what)| what)
}
