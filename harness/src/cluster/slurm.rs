//! `submit`: a job array of `run --shard`, and a plain `run` after it that only reports. Tuning
//! gets an array before those.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use clap::Args;

use super::sbatch::Passed;
use crate::Experiment;
use crate::error::{Error, Result, print, writing};
use crate::shell::{Program, quote, spelt_out};
use crate::store::{CACHE, create_cache};
use crate::work::Shard;

/// Slurm's default MaxArraySize allows no higher index. More tasks go into several arrays.
const ARRAY_SIZE: u32 = 1000;
/// With --exclusive, only the second is set.
const THREADS: &str = "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}";

#[derive(Args)]
pub struct SlurmOptions {
    /// The number of tasks in the array
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=Shard::MAX as i64))]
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

struct Job {
    options: Vec<String>,
    script: String,
}

pub fn submit(
    program: &Program,
    file: &Path,
    assignments: &[&str],
    [out, figures]: [&PathBuf; 2],
    experiment: &Experiment,
    options: &SlurmOptions,
) -> Result<()> {
    let results = &out.join(experiment.name());
    let stages = match experiment
        .plan
        .cells
        .iter()
        .any(|cell| cell.tuning_runs > 0)
    {
        true => &[" --stage tuning", " --stage reported"][..],
        false => &[""],
    };
    let mut words = vec![
        "run".into(),
        spelt_out(file)?,
        "--out".into(),
        spelt_out(out)?,
        "--figures".into(),
        spelt_out(figures)?,
    ];
    words.extend(
        assignments
            .iter()
            .map(|assignment| format!("--set={assignment}")),
    );
    let run = words.iter().fold(program.for_scripts()?, |line, word| {
        format!("{line} {}", quote(word))
    });

    let logs = results.join(CACHE).join("slurm");
    let passed = [
        ("partition", &options.partition),
        ("time", &options.time),
        ("account", &options.account),
        ("mem", &options.mem),
        ("cpus-per-task", &options.cpus_per_task),
    ];
    let passed = passed
        .iter()
        .filter_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?)));
    let mut passed = Passed::sort(passed.chain(options.others.clone()))?;
    // sbatch reads % in an output path as a pattern, and has no way to spell a backslash.
    let folder = spelt_out(&logs)?;
    let output = |name: &str| match folder.contains('\\') {
        true => format!("--output=asynag-{name}.txt"),
        false => format!("--output={}/{name}.txt", folder.replace('%', "%%")),
    };
    let job = |own: Vec<String>, clusters: &Option<String>, arguments: &str| Job {
        options: [
            vec!["--parsable".into()],
            own,
            passed.common.clone(),
            clusters
                .iter()
                .map(|names| format!("--clusters={names}"))
                .collect(),
        ]
        .concat(),
        script: format!("#!/bin/sh\nexec {run} --jobs \"{THREADS}\"{arguments}\n"),
    };
    let (tasks, throttle) = (
        options.tasks,
        options
            .at_once
            .map(|most| format!("%{most}"))
            .unwrap_or_default(),
    );
    let offsets = || (0..tasks).step_by(ARRAY_SIZE as usize);
    let waiting_for = |arrays: &str| {
        [
            format!("--dependency=afterok:{arrays}"),
            "--kill-on-invalid-dep=yes".into(),
        ]
    };
    let array = |offset: u32, stage: &str, earlier: &str, clusters: &Option<String>| {
        let indices = format!("--array=1-{}{throttle}", ARRAY_SIZE.min(tasks - offset));
        let mut own = vec!["--job-name=asynag".into(), output("task-%A-%a"), indices];
        match earlier {
            "" => own.extend(
                passed
                    .dependency
                    .iter()
                    .map(|jobs| format!("--dependency={jobs}")),
            ),
            _ => own.extend(waiting_for(earlier)),
        }
        own.extend(passed.test_only.then(|| "--test-only".into()));
        job(
            own,
            clusters,
            &format!(" --shard \"$(({offset} + SLURM_ARRAY_TASK_ID))/{tasks}\"{stage}"),
        )
    };
    let report = |arrays: &str, clusters: &Option<String>| {
        job(
            [
                ["--job-name=asynag-report".into(), output("report-%j")],
                waiting_for(arrays),
            ]
            .concat(),
            clusters,
            "",
        )
    };
    let mut clusters = passed.clusters.take();
    if options.dry_run {
        let chosen = clusters.as_ref().map(|names| {
            if names.contains(',') || names == "all" {
                "ARRAY_CLUSTER"
            } else {
                names
            }
            .into()
        });
        let all = stages
            .iter()
            .zip(["", "TUNING_JOB_ID"])
            .flat_map(|stage| offsets().map(move |offset| (offset, stage)));
        let arrays = all.enumerate().map(|(k, (offset, (stage, earlier)))| {
            array(
                offset,
                stage,
                earlier,
                if k == 0 { &clusters } else { &chosen },
            )
        });
        let scripts: Vec<String> = arrays
            .chain([report("ARRAY_JOB_ID", &chosen)])
            .map(|job| job.describe())
            .collect();
        return print(scripts.join("\n"));
    }
    Command::new("sbatch")
        .arg("--version")
        .output()
        .map_err(not_found)?;
    if passed.test_only {
        array(0, stages[0], "", &clusters).hand_over()?;
        return print("sbatch would accept the array. Nothing was submitted.");
    }
    create_cache(results)?;
    fs::create_dir_all(&logs).map_err(writing(&logs))?;
    let mut arrays: Vec<String> = Vec::new();
    let after = |arrays: &[String], error: Error| match arrays {
        [] => error,
        _ => Error::Failed(format!(
            "{error}. The array {} was submitted; when it ends, `asynag run` does the rest",
            arrays.join(", ")
        )),
    };
    for stage in stages {
        let earlier = arrays.join(":");
        for offset in offsets() {
            let (id, cluster) = array(offset, stage, &earlier, &clusters)
                .submit()
                .map_err(|error| after(&arrays, error))?;
            arrays.push(id);
            clusters = cluster.or(clusters);
        }
    }
    let (tuning, last) = arrays.split_at(arrays.len() - offsets().count());
    let tuning = if tuning.is_empty() {
        String::new()
    } else {
        format!(" They wait for the tuning in {}.", tuning.join(", "))
    };
    let (report, _) = report(&last.join(":"), &clusters)
        .submit()
        .map_err(|error| after(&arrays, error))?;
    let array = last.join(", ");
    print(format_args!(
        "Submitted the array {array} with {tasks} tasks, and the report job {report}.{tuning} \
         Their logs are in {}.\nIf a task fails or is cancelled, submit again: only what is \
         missing is computed.",
        if folder.contains('\\') {
            "the working folder"
        } else {
            &folder
        }
    ))
}

fn not_found(error: std::io::Error) -> Error {
    Error::Failed(format!(
        "cannot run sbatch: {error}. Submit from a machine with Slurm, or see the scripts with \
         --dry-run"
    ))
}

impl Job {
    /// The script, with the command that submits it as a comment.
    fn describe(&self) -> String {
        let command: Vec<String> = self
            .options
            .iter()
            .map(|option| quote(option).replace('\n', "\n# "))
            .collect();
        self.script
            .replacen('\n', &format!("\n# sbatch {}\n", command.join(" ")), 1)
    }

    /// Returns the job's id, and its cluster if sbatch names one.
    fn submit(&self) -> Result<(String, Option<String>)> {
        let answer = self.hand_over()?;
        let mut fields = answer.lines().last().unwrap_or_default().split(';');
        let id = fields
            .next()
            .and_then(|field| field.split(' ').find(|word| word.parse::<u64>().is_ok()));
        let silent = || {
            Error::Failed(
                "sbatch gave no job id, though it may have submitted the job; look with squeue"
                    .into(),
            )
        };
        Ok((
            id.ok_or_else(silent)?.into(),
            fields.next().map(|cluster| cluster.trim().into()),
        ))
    }

    /// Returns what sbatch prints.
    fn hand_over(&self) -> Result<String> {
        let mut sbatch = Command::new("sbatch")
            .args(&self.options)
            .env_remove("SBATCH_ARRAY_INX")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(not_found)?;
        // If sbatch refuses its options it stops reading, and its status tells.
        let _ = sbatch
            .stdin
            .take()
            .map(|mut input| input.write_all(self.script.as_bytes()));
        let output = sbatch.wait_with_output().map_err(not_found)?;
        match output.status.success() {
            true => Ok(String::from_utf8_lossy(&output.stdout).into()),
            false => Err(Error::Failed(
                "sbatch refused the job; correct the options that it names above".into(),
            )),
        }
    }
}
