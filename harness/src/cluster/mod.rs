//! Real machines: players as MPI ranks, and grids as Slurm job arrays.

#[cfg(feature = "mpi")]
mod ranks;
mod sbatch;
mod slurm;

use std::path::{Path, PathBuf};

use asynag_algorithms::Registry;
use clap::Args;

#[cfg(feature = "mpi")]
pub use ranks::run_ranks;
pub use slurm::{SlurmOptions, submit};

use crate::Experiment;
use crate::error::{Error, Result};
use crate::simulate::Record;
use crate::spec::{PlotKind, TimeBase};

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

/// The experiment, and each cell's records. Only rank 0 gets them.
pub type Measured = Option<(Experiment, Vec<Vec<Record>>)>;

#[cfg(not(feature = "mpi"))]
pub fn run_ranks(_: impl FnOnce() -> Result<Experiment>, _: &MpiOptions) -> Result<Measured> {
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
    for (cell, candidate) in experiment
        .plan
        .cells
        .iter()
        .flat_map(|cell| Some((cell, cell.candidates.first()?)))
    {
        let (about, file) = (candidate.setup.algorithm.about(), file.display());
        if about.centralised {
            let why = "it needs the true aggregate, which no rank has";
            return Err(Error::input(format!(
                "{file}: `{}` cannot run over MPI: {why}. Simulate it with `asynag run`",
                about.name
            )));
        }
        let one_run =
            experiment.plan.layouts.iter().any(|layout| {
                matches!(layout.plot.kind, PlotKind::Actions | PlotKind::Multipliers)
            });
        let unfit = [
            (
                candidate.setup.timing.time_base == TimeBase::Rounds,
                "`timing: rounds`",
            ),
            (candidate.setup.changes.is_some(), "a changing network"),
            (about.pairwise, "a variant that meets in pairs"),
            (about.silent, "a variant that may stay silent"),
            (one_run, "a plot of `actions` or `multipliers`"),
        ];
        if let Some((_, what)) = unfit.iter().find(|(given, _)| *given) {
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
