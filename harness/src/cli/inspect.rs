//! The commands that look at an experiment, one cell or one run, and write no file.

use std::io;
use std::path::Path;
use std::sync::Arc;

use asynag_algorithms::Registry;
use asynag_algorithms::settings::json;

use super::args::CellChoice;
use crate::Experiment;
use crate::audit::{self, Assumption, CheckStatus, Standing};
use crate::error::{Error, Result, print, tell, warn};
use crate::input::counted;
use crate::memory::size;
use crate::plan::{Footprint, Setup};
use crate::shell::{self, Program};
use crate::simulate;
use crate::spec::Inapplicable;

const CELLS_LISTED: usize = 30;

/// The chosen cell and its setup. A tuned cell is tuned first, unless its candidates are all alike.
fn choose(
    choice: &CellChoice,
    registry: &Registry,
    only_the_game: bool,
) -> Result<(usize, Arc<Setup>)> {
    let experiment =
        Experiment::load_with(&choice.file, &choice.set.overrides(), registry, |written| {
            written.inapplicable = if only_the_game {
                Inapplicable::Keep
            } else {
                written.inapplicable
            };
        })?;
    experiment.warnings().iter().for_each(warn);
    let cells = &experiment.plan.cells;
    let index = choice
        .cell
        .or(cells.iter().position(|cell| cell.skipped.is_none()))
        .unwrap_or(0);
    if cells.len() > 1 && choice.cell.is_none() {
        tell(format_args!(
            "note: this is cell {index} of {} ({}); choose another with --cell or --set",
            cells.len(),
            experiment.plan.name(index)
        ));
    }
    let cell = match only_the_game {
        true => {
            experiment.cell_unless_alike(index, |a, b| Arc::ptr_eq(&a.instance, &b.instance))?
        }
        false => experiment.cell(index)?,
    };
    cell.tuned
        .iter()
        .for_each(|(path, value)| tell(format_args!("note: tuning chose {path} = {value}")));
    Ok((index, cell.setup))
}

pub fn solve(choice: &CellChoice, registry: &Registry) -> Result<()> {
    let (_, setup) = choose(choice, registry, true)?;
    let rows: Vec<&[f64]> = setup
        .equilibrium
        .x
        .chunks(setup.instance.game().dimension())
        .collect();
    let mut solution = json!({"game": setup.instance.to_json(), "x": rows, "residual": setup.equilibrium.residual});
    if !setup.instance.shared().is_empty() {
        solution["multipliers"] = json!(setup.equilibrium.multipliers);
    }
    print(solution)
}

pub fn trace(choice: &CellChoice, run: u64, registry: &Registry) -> Result<()> {
    let (_, setup) = choose(choice, registry, false)?;
    simulate::write_trace(&setup, run, io::stdout().lock())
}

pub fn audit(choice: &CellChoice, run: u64, program: &Program, registry: &Registry) -> Result<()> {
    let (cell, setup) = choose(choice, registry, false)?;
    let findings = audit::audit(&setup, run)?;
    let mut lines = vec![format!(
        "Audit of `{}`: cell {cell}, run {run}, seed {}",
        setup.algorithm.about().name,
        setup.seed
    )];
    for finding in &findings {
        let mark = finding.status.mark();
        lines.push(format!("  {mark:<5} {}: {}", finding.name, finding.detail));
    }
    let assumptions = audit::assumptions(&setup);
    lines.push("\nThe theorem's assumptions".into());
    for Assumption { standing, words } in &assumptions {
        lines.push(format!("  {:<8} {words}", standing.name()));
    }
    let failed: Vec<&str> = findings
        .iter()
        .filter(|finding| finding.status == CheckStatus::Failed)
        .map(|finding| finding.name)
        .collect();
    lines.push(conclusion(&assumptions, failed.is_empty()).into());
    // The exit code must tell the verdict even if nobody reads the output.
    let printed = print(lines.join("\n"));
    if failed.is_empty() {
        return printed;
    }

    let sets: String = choice
        .set
        .assignments
        .iter()
        .map(|set| format!(" --set {}", shell::quote(set)))
        .collect();
    let (program, file) = (
        program.as_typed()?,
        shell::quote(&choice.file.to_string_lossy()),
    );
    Err(Error::Failed(format!(
        "failed: {}. To reproduce:\n  {program} audit {file}{sets} --cell {cell} --run {run}",
        failed.join(", ")
    )))
}

/// What the theorem says of an experiment, given its assumptions and whether its run `passed` every
/// check.
fn conclusion(assumptions: &[Assumption], passed: bool) -> &'static str {
    let standings: Vec<Standing> = assumptions.iter().map(|one| one.standing).collect();
    if standings.contains(&Standing::NotMet) {
        "The theorem does not cover this experiment: its results are empirical."
    } else if standings.contains(&Standing::Unknown) {
        "It is not established that the theorem applies: its results are empirical."
    } else if !passed {
        "The settings meet the theorem's assumptions, but a check failed, so this run is not what \
         it analyses."
    } else {
        "The theorem covers this experiment."
    }
}

pub fn replay(trace: &Path, registry: &Registry) -> Result<()> {
    let updates = if trace == Path::new("-") {
        simulate::replay(io::stdin().lock(), "standard input", registry)?
    } else {
        simulate::replay_file(trace, registry)?
    };
    print(format_args!("ok: all {updates} updates match bit for bit"))
}

pub fn check(file: &Path, overrides: &[&str], registry: &Registry) -> Result<()> {
    let plan = Experiment::load(file, overrides, registry)?.plan;
    plan.warnings.iter().for_each(warn);
    let unit = plan.time_base().unit();
    let runs: usize = plan
        .cells
        .iter()
        .filter_map(|cell| Some(cell.candidates.first()?.setup.runs))
        .sum();
    let tuning: usize = plan
        .cells
        .iter()
        .map(|cell| cell.tuning_runs * cell.candidates.len())
        .sum();

    let tuning = if tuning > 0 {
        format!(" and {tuning} for tuning")
    } else {
        String::new()
    };
    let mut lines = vec![format!(
        "{}: ok. {}, {}{tuning}",
        file.display(),
        counted(plan.cells.len(), "cell"),
        counted(runs, "run")
    )];
    lines.extend(plan.files.understood.iter().map(|line| format!("  {line}")));
    for (index, cell) in plan.cells.iter().enumerate().take(CELLS_LISTED) {
        let size = cell.candidates.first().map_or("skipped".into(), |first| {
            let Setup { graph, stop, .. } = &*first.setup;
            format!(
                "{}, {}, {} {}",
                counted(graph.players(), "player"),
                counted(graph.links(), "link"),
                unit.of(stop.time),
                unit.symbol()
            )
        });
        lines.push(format!("  cell {index}: {} ({size})", plan.name(index)));
    }
    lines.extend(
        (plan.cells.len() > CELLS_LISTED)
            .then(|| format!("  … and {} more", plan.cells.len() - CELLS_LISTED)),
    );
    let footprint = Footprint::of(&plan);
    let memory = size(footprint.memory(rayon::current_num_threads().min(runs)));
    lines.push(format!(
        "  needs about {memory} of memory, and up to {} of disk",
        size(footprint.disk)
    ));
    footprint
        .runs_at_once(&plan)
        .err()
        .iter()
        .for_each(|error| warn(format_args!("{error}, so `run` would refuse it")));
    print(lines.join("\n"))
}
