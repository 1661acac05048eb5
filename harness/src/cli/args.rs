//! The commands and their options.

use std::num::NonZeroU16;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::cluster::{MpiOptions, SlurmOptions};
use crate::error::{Error, Result};
use crate::work::{Shard, Stage};

const AFTER_HELP: &str = "\
Start with:
  asynag new study && asynag run study.yaml

Exit codes: 0 done (a diverged run is a result); 1 a check failed or the work could not be
finished; 2 bad input, and nothing was written.";

/// Seeded experiments on distributed Nash-equilibrium seeking in networked aggregative games
#[derive(Parser)]
#[command(name = "asynag", version, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Load the variants and games of a Python file. It needs the command of the Python package.
    /// May be repeated
    #[arg(long, global = true, value_name = "FILE.py")]
    pub plugin: Vec<PathBuf>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Simulate experiments and write their tables and figures; only missing runs are computed
    Run {
        /// Experiment files, or results folders
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        set: Set,
        #[command(flatten)]
        folders: Folders,
        #[command(flatten)]
        jobs: Jobs,
        /// Only compute share K of N (K counts from 1) into the store; a plain run then reports
        #[arg(long, value_name = "K/N")]
        shard: Option<Shard>,
        /// With --shard: share out a tuned cell too, in two passes over all shares
        #[arg(long, requires = "shard")]
        stage: Option<Stage>,
    },
    /// Validate experiments and size their grids, without simulating
    Check {
        /// Experiment files, or results folders
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        set: Set,
    },
    /// Print an experiment as YAML, with every default filled in
    Show {
        /// An experiment file, or a results folder
        file: PathBuf,
        #[command(flatten)]
        set: Set,
    },
    /// Print the game as drawn and its equilibrium, as JSON
    Solve {
        #[command(flatten)]
        choice: CellChoice,
        /// The t at which a moving game is solved: seconds, or rounds under `timing: rounds`
        #[arg(
            long,
            value_name = "T",
            default_value_t = 0.0,
            allow_negative_numbers = true
        )]
        time: f64,
    },
    /// Print every update of one run, as JSON Lines
    Trace {
        #[command(flatten)]
        choice: CellChoice,
        /// The run, counted from 0
        #[arg(long, value_name = "K", default_value_t = 0)]
        run: u64,
    },
    /// Check one run against the paper's analysis
    Audit {
        #[command(flatten)]
        choice: CellChoice,
        /// The run, counted from 0
        #[arg(long, value_name = "K", default_value_t = 0)]
        run: u64,
    },
    /// Run a recorded schedule again and compare every update
    Replay {
        /// A file from `trace` or `mpi --trace`; - reads standard input
        trace: PathBuf,
    },
    /// Recompute results from their folder alone, and compare
    Verify {
        /// An experiment's results folder, or a folder of those
        #[arg(required = true, value_name = "DIR")]
        folders: Vec<PathBuf>,
        /// Exit with 1 unless everything was recomputed and matched. Referees should use this
        #[arg(long)]
        strict: bool,
        /// Also check the study's figures in this folder
        #[arg(long, value_name = "DIR")]
        figures: Option<PathBuf>,
        #[command(flatten)]
        jobs: Jobs,
    },
    /// Print a methods paragraph and BibTeX for some results
    Cite {
        /// An experiment's results folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// List the variants, games, networks and keys that an experiment can name
    List,
    /// Print the JSON Schema of experiment files
    Schema,
    /// Write a starter experiment, NAME.yaml
    New {
        /// The experiment's name
        name: PathBuf,
    },
    /// Run with one real process for each player; start it with mpirun
    Mpi {
        #[command(flatten)]
        work: Work,
        #[command(flatten)]
        options: MpiOptions,
    },
    /// Submit an experiment to Slurm, as a job array and a report job
    Submit {
        #[command(flatten)]
        work: Work,
        #[command(flatten)]
        options: SlurmOptions,
    },
}

#[derive(Args)]
pub struct Work {
    /// An experiment file, or a results folder
    pub file: PathBuf,
    #[command(flatten)]
    pub set: Set,
    #[command(flatten)]
    pub folders: Folders,
}

#[derive(Args)]
pub struct Set {
    /// Override a setting, as in algorithm.step=0.01; the value is YAML. May be repeated
    #[arg(long = "set", value_name = "PATH=VALUE")]
    pub assignments: Vec<String>,
}

impl Set {
    pub fn overrides(&self) -> Vec<&str> {
        self.assignments.iter().map(String::as_str).collect()
    }
}

#[derive(Args)]
pub struct Folders {
    /// Tables go to DIR/<stem>/
    #[arg(long, value_name = "DIR", default_value = "results")]
    pub out: PathBuf,
    /// Figures go to DIR/<stem>.{svg,png,pdf}
    #[arg(long, value_name = "DIR", default_value = "figures")]
    pub figures: PathBuf,
}

#[derive(Args)]
pub struct Jobs {
    /// The number of threads [default: one for each core]. It never changes a result
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroU16>,
}

impl Jobs {
    pub fn apply(&self) -> Result<()> {
        let Some(jobs) = self.jobs else { return Ok(()) };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.get().into());
        pool.build_global().map_err(|error| {
            Error::Failed(format!(
                "cannot start {jobs} threads: {error}; lower --jobs"
            ))
        })
    }
}

#[derive(Args)]
pub struct CellChoice {
    /// An experiment file, or a results folder
    pub file: PathBuf,
    #[command(flatten)]
    pub set: Set,
    /// The cell of the grid, counted from 0, as `check` lists them [default: the first]
    #[arg(long, value_name = "C")]
    pub cell: Option<usize>,
}
