//! The command line. `args` declares the commands, and `dispatch` hands each one to the function
//! that does it.

mod args;
mod catalogue;
mod inspect;
mod run;
mod starter;
mod stored;

use std::ffi::OsString;
use std::process::ExitCode;

use asynag_algorithms::Registry;
use asynag_algorithms::numeric::simd;
use clap::Parser;

use crate::VerifyOptions;
use crate::cluster::Submission;
use crate::error::{Error, Result, print, tell};
use crate::system::shell::Program;
use args::{Cli, Command, Work};

/// Runs the whole `asynag` command line with the variants and games of `registry`.
pub fn main(registry: &Registry) -> ExitCode {
    main_with(std::env::args_os(), None, registry).into()
}

/// Returns the exit code. `launcher` is given by a program that has loaded any `--plugin` already:
/// it has the words that start that program.
pub fn main_with(
    arguments: impl Iterator<Item = OsString>,
    launcher: Option<Vec<String>>,
    registry: &Registry,
) -> u8 {
    simd::allow(std::env::var("ASYNAG_SIMD").as_deref() != Ok("off"));
    let Cli { command, plugin } = Cli::parse_from(arguments);
    match dispatch(
        command,
        &Program {
            launcher,
            plug_ins: plugin,
        },
        registry,
    ) {
        Ok(()) | Err(Error::OutputClosed) => 0,
        Err(error) => {
            if !matches!(error, Error::Silent(_)) {
                tell(format_args!("error: {error}"));
            }
            error.exit_code()
        }
    }
}

fn dispatch(command: Command, program: &Program, registry: &Registry) -> Result<()> {
    if program.launcher.is_none() && !program.plug_ins.is_empty() {
        return Err(Error::input(
            "this program cannot run Python. For --plugin, install the Python package with `pip \
             install .`, and use its `asynag`",
        ));
    }
    match command {
        Command::Run {
            files,
            set,
            folders,
            jobs,
            mut shard,
            stage,
        } => {
            if let Some(shard) = &mut shard {
                shard.stage = stage;
            }
            jobs.apply()?;
            run::run(&files, &set.overrides(), &folders, shard, registry)
        }
        Command::Solve { choice, time } => inspect::solve(&choice, time, registry),
        Command::Trace { choice, run } => inspect::trace(&choice, run, registry),
        Command::Audit { choice, run } => inspect::audit(&choice, run, program, registry),
        Command::Replay { trace } => inspect::replay(&trace, registry),
        Command::Check { files, set } => files
            .iter()
            .try_for_each(|file| inspect::check(file, &set.overrides(), registry)),
        Command::Verify {
            folders,
            strict,
            figures,
            jobs,
        } => {
            jobs.apply()?;
            stored::verify(&folders, &VerifyOptions { figures, strict }, registry)
        }
        Command::Cite { folder } => stored::cite(&folder, registry),
        Command::Show { file, set } => print(
            crate::Experiment::load(file, &set.overrides(), registry)?
                .to_yaml(registry)?
                .trim_end(),
        ),
        Command::List => print(catalogue::list(registry)),
        Command::Schema => print(format_args!("{:#}", crate::spec::schema(registry))),
        Command::New { name } => starter::write(&name),
        Command::Mpi {
            work: Work { file, set, folders },
            options,
        } => run::mpi(&file, &set.overrides(), &folders, &options, registry),
        Command::Submit {
            work: Work { file, set, folders },
            options,
        } => {
            let experiment = run::prepare(&file, &set.overrides(), &folders, registry)?;
            run::check_storable(&experiment)?;
            let submission = Submission {
                program,
                file: &file,
                assignments: &set.overrides(),
                out: &folders.out,
                figures: &folders.figures,
                experiment: &experiment,
            };
            submission.submit(&options)
        }
    }
}
