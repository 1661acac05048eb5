//! `submit`: an experiment as a chain of Slurm jobs.
//!
//! 1. If any cell is tuned, an array of tasks shares out the tuning runs.
//! 2. An array of `run --shard` tasks shares out the reported runs.
//! 3. A plain `run` follows. It finds every run in the store, and only reports.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;

use super::job::{Job, check_sbatch};
use super::sbatch::Passed;
use crate::Experiment;
use crate::error::{Error, Result, print, writing};
use crate::store::{CACHE, create_cache};
use crate::system::shell::{Program, quote, spelt_out};
use crate::work::Shard;

/// Slurm's default MaxArraySize allows no higher index. More tasks go into several arrays.
const ARRAY_SIZE: u32 = 1000;
/// The number of threads for a task, as the shell expands it. With --exclusive, only the second
/// variable is set.
const THREADS: &str = "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}";

#[derive(Args)]
pub struct SlurmOptions {
    /// The number of tasks in the array
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=Shard::MAX as i64))]
    tasks: u32,
    /// The most tasks of an array that run at a time
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    at_once: Option<u32>,
    /// Print the scripts and the sbatch commands, and submit nothing
    #[arg(long)]
    dry_run: bool,
    /// Passed to sbatch
    #[arg(long, short)]
    partition: Option<String>,
    /// Passed to sbatch: the limit for each task
    #[arg(long, short)]
    time: Option<String>,
    /// Passed to sbatch
    #[arg(long, short = 'A')]
    account: Option<String>,
    /// Passed to sbatch
    #[arg(long)]
    mem: Option<String>,
    /// Passed to sbatch; a task uses that many threads
    #[arg(long, short)]
    cpus_per_task: Option<String>,
    /// After `--`: any other options for sbatch
    #[arg(last = true, value_name = "SBATCH_OPTION")]
    others: Vec<String>,
}

impl SlurmOptions {
    /// Every option that the user gave for `sbatch`.
    fn passed(&self) -> Result<Passed> {
        let named = [
            ("partition", &self.partition),
            ("time", &self.time),
            ("account", &self.account),
            ("mem", &self.mem),
            ("cpus-per-task", &self.cpus_per_task),
        ];
        let given = named
            .iter()
            .filter_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?)));
        Passed::sort(given.chain(self.others.clone()))
    }
}

/// An experiment to submit, as the command line gave it.
pub struct Submission<'a> {
    pub program: &'a Program,
    pub file: &'a Path,
    /// The values of `--set`.
    pub assignments: &'a [&'a str],
    pub out: &'a Path,
    pub figures: &'a Path,
    pub experiment: &'a Experiment,
}

impl Submission<'_> {
    pub fn submit(&self, options: &SlurmOptions) -> Result<()> {
        let results = self.out.join(self.experiment.name());
        let logs: PathBuf = results.join(CACHE).join("slurm");
        let is_tuned = self
            .experiment
            .plan
            .cells
            .iter()
            .any(|cell| cell.tuning_runs > 0);
        let mut chain = Chain {
            run: self.run_command()?,
            passed: options.passed()?,
            logs: Some(spelt_out(&logs)?).filter(|folder| !folder.contains('\\')),
            tasks: options.tasks,
            at_once: options.at_once,
            stages: if is_tuned {
                &[" --stage tuning", " --stage reported"]
            } else {
                &[""]
            },
        };
        if options.dry_run {
            return print(chain.describe());
        }
        check_sbatch()?;
        if chain.passed.test_only {
            chain.array(0, chain.stages[0], "").hand_over()?;
            return print("sbatch would accept the array. Nothing was submitted.");
        }
        create_cache(&results)?;
        fs::create_dir_all(&logs).map_err(writing(&logs))?;
        print(chain.submit()?)
    }

    /// The `run` command as a line of shell. Its paths are absolute, as a job may start anywhere.
    fn run_command(&self) -> Result<String> {
        let mut words = vec![
            "run".into(),
            spelt_out(self.file)?,
            "--out".into(),
            spelt_out(self.out)?,
            "--figures".into(),
            spelt_out(self.figures)?,
        ];
        words.extend(
            self.assignments
                .iter()
                .map(|assignment| format!("--set={assignment}")),
        );
        let mut line = self.program.for_scripts()?;
        for word in words {
            line += &format!(" {}", quote(&word));
        }
        Ok(line)
    }
}

/// Builds the jobs of one submission.
struct Chain {
    run: String,
    /// Its `clusters` narrows to the cluster that the first job gets.
    passed: Passed,
    /// The folder for logs. `None` if its path has a backslash, which sbatch has no way to spell.
    logs: Option<String>,
    tasks: u32,
    at_once: Option<u32>,
    /// What each stage adds to the command.
    stages: &'static [&'static str],
}

impl Chain {
    /// The number of tasks before each of a stage's arrays.
    fn offsets(&self) -> Vec<u32> {
        (0..self.tasks).step_by(ARRAY_SIZE as usize).collect()
    }

    fn output(&self, name: &str) -> String {
        match &self.logs {
            // sbatch reads % in an output path as a pattern.
            Some(folder) => format!("--output={}/{name}.txt", folder.replace('%', "%%")),
            None => format!("--output=asynag-{name}.txt"),
        }
    }

    /// A job with its `own` options for sbatch, and its own `arguments` for `run`.
    fn job(&self, own: Vec<String>, arguments: &str) -> Job {
        let mut options = vec!["--parsable".into()];
        options.extend(own);
        options.extend(self.passed.common.iter().cloned());
        if let Some(names) = &self.passed.clusters {
            options.push(format!("--clusters={names}"));
        }
        Job {
            options,
            script: format!(
                "#!/bin/sh\nexec {} --jobs \"{THREADS}\"{arguments}\n",
                self.run
            ),
        }
    }

    /// The array of the tasks after the first `offset`. It waits for the jobs `earlier`, if there
    /// are any.
    fn array(&self, offset: u32, stage: &str, earlier: &str) -> Job {
        let size = ARRAY_SIZE.min(self.tasks - offset);
        let throttle = self
            .at_once
            .map(|most| format!("%{most}"))
            .unwrap_or_default();
        let mut own = vec![
            "--job-name=asynag".into(),
            self.output("task-%A-%a"),
            format!("--array=1-{size}{throttle}"),
        ];
        if !earlier.is_empty() {
            own.extend(waiting_for(earlier));
        } else if let Some(jobs) = &self.passed.dependency {
            own.push(format!("--dependency={jobs}"));
        }
        if self.passed.test_only {
            own.push("--test-only".into());
        }
        let shard = format!("$(({offset} + SLURM_ARRAY_TASK_ID))/{}", self.tasks);
        self.job(own, &format!(" --shard \"{shard}\"{stage}"))
    }

    fn report(&self, arrays: &str) -> Job {
        let mut own = vec!["--job-name=asynag-report".into(), self.output("report-%j")];
        own.extend(waiting_for(arrays));
        self.job(own, "")
    }

    /// Every script, with placeholders for what only submitting would tell.
    fn describe(&mut self) -> String {
        let mut scripts = Vec::new();
        for (stage, earlier) in self.stages.iter().zip(["", "TUNING_JOB_ID"]) {
            for offset in self.offsets() {
                scripts.push(self.array(offset, stage, earlier).describe());
                if let Some(names) = &mut self.passed.clusters
                    && (names.contains(',') || names == "all")
                {
                    *names = "ARRAY_CLUSTER".into();
                }
            }
        }
        scripts.push(self.report("ARRAY_JOB_ID").describe());
        scripts.join("\n")
    }

    /// Submits every job, and returns what to tell the user.
    fn submit(&mut self) -> Result<String> {
        let mut arrays: Vec<String> = Vec::new();
        for stage in self.stages {
            let earlier = arrays.join(":");
            for offset in self.offsets() {
                let submitted = self
                    .array(offset, stage, &earlier)
                    .submit()
                    .map_err(|error| after(&arrays, error))?;
                arrays.push(submitted.id);
                if submitted.cluster.is_some() {
                    self.passed.clusters = submitted.cluster;
                }
            }
        }
        let (tuning, last) = arrays.split_at(arrays.len() - self.offsets().len());
        let report = self
            .report(&last.join(":"))
            .submit()
            .map_err(|error| after(&arrays, error))?
            .id;

        let array = last.join(", ");
        let tasks = self.tasks;
        let tuning = if tuning.is_empty() {
            String::new()
        } else {
            format!(" They wait for the tuning in {}.", tuning.join(", "))
        };
        let logs = self.logs.as_deref().unwrap_or("the working folder");
        Ok(format!(
            "Submitted the array {array} with {tasks} tasks, and the report job {report}.{tuning} \
             Their logs are in {logs}.\nIf a task fails or is cancelled, submit again: only what \
             is missing is computed."
        ))
    }
}

/// Options that make a job wait for `arrays`, and drop it if one of them fails.
fn waiting_for(arrays: &str) -> [String; 2] {
    [
        format!("--dependency=afterok:{arrays}"),
        "--kill-on-invalid-dep=yes".into(),
    ]
}

/// Adds to an error which arrays were submitted before it.
fn after(arrays: &[String], error: Error) -> Error {
    if arrays.is_empty() {
        return error;
    }
    Error::Failed(format!(
        "{error}. The array {} was submitted; when it ends, `asynag run` does the rest",
        arrays.join(", ")
    ))
}
