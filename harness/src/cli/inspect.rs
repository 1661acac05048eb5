//! The commands that look at an experiment, one cell or one run, and write no file.

use std::io;
use std::path::Path;

use asynag_algorithms::Registry;
use asynag_algorithms::settings::json;

use super::args::CellChoice;
use crate::Experiment;
use crate::api::{self, Needed};
use crate::audit::{self, Assumption, CheckStatus, Standing};
use crate::error::{Error, Result, print, tell, warn};
use crate::input::counted;
use crate::plan::{Cell, Setup};
use crate::simulate;
use crate::system::memory::size;
use crate::system::shell;
use crate::system::shell::Program;
use crate::work::Footprint;

/// `check` lists this many cells, and counts the rest.
const CELLS_LISTED: usize = 30;

/// The chosen cell and its setup. A tuned cell is tuned first, unless that cannot change what is
/// `needed`.
fn choose(choice: &CellChoice, registry: &Registry, needed: Needed) -> Result<(usize, api::Cell)> {
    let experiment =
        Experiment::load_with(&choice.file, &choice.set.overrides(), registry, |written| {
            needed.relax(written)
        })?;
    experiment.warnings().iter().for_each(warn);
    let cells = &experiment.plan.cells;
    let first_that_runs = cells.iter().position(|cell| cell.skipped.is_none());
    let index = choice.cell.or(first_that_runs).unwrap_or(0);
    if cells.len() > 1 && choice.cell.is_none() {
        tell(format_args!(
            "note: this is cell {index} of {} ({}); choose another with --cell or --set",
            cells.len(),
            experiment.plan.name(index)
        ));
    }
    let cell = experiment.cell_for(index, needed)?;
    for (path, value) in &cell.tuned {
        tell(format_args!("note: tuning chose {path} = {value}"));
    }
    Ok((index, cell))
}

pub fn solve(choice: &CellChoice, time: f64, registry: &Registry) -> Result<()> {
    let (_, cell) = choose(choice, registry, Needed::OnlyTheGame)?;
    let instance = cell.game();
    let found = cell.equilibrium_at(time)?;
    if !found.exists() {
        tell("note: the game has `equilibrium: none`, so it was not solved");
    }
    let rows: Vec<&[f64]> = found.x.chunks(instance.game().dimension()).collect();
    let mut solution = json!({
        "game": instance.to_json(),
        "x": found.exists().then_some(rows),
        "residual": found.residual,
    });
    if found.exists() && !instance.shared().is_empty() {
        solution["multipliers"] = json!(found.multipliers);
    }
    if instance.moves() {
        solution["time"] = json!(time);
    } else if time != 0.0 {
        tell("note: the game does not depend on the time, so --time changes nothing");
    }
    print(solution)
}

pub fn trace(choice: &CellChoice, run: u64, registry: &Registry) -> Result<()> {
    let (_, cell) = choose(choice, registry, Needed::Everything)?;
    simulate::write_trace(&cell.setup, run, io::stdout().lock())
}

pub fn audit(choice: &CellChoice, run: u64, program: &Program, registry: &Registry) -> Result<()> {
    let (cell, api::Cell { setup, .. }) = choose(choice, registry, Needed::Everything)?;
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
    let program = program.as_typed()?;
    let file = shell::quote(&choice.file.to_string_lossy());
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
    let replayed = if trace == Path::new("-") {
        simulate::replay(io::stdin().lock(), "standard input", registry)?
    } else {
        simulate::replay_file(trace, registry)?
    };
    print(replayed)
}

pub fn check(file: &Path, overrides: &[&str], registry: &Registry) -> Result<()> {
    let plan = Experiment::load(file, overrides, registry)?.plan;
    plan.warnings.iter().for_each(warn);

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
    let understood = plan.files.understood.iter().flat_map(|file| file.lines());
    lines.extend(understood.map(|line| format!("  {line}")));
    for (index, cell) in plan.cells.iter().enumerate().take(CELLS_LISTED) {
        lines.push(format!(
            "  cell {index}: {} ({})",
            plan.name(index),
            size_of(cell)
        ));
    }
    if plan.cells.len() > CELLS_LISTED {
        lines.push(format!("  … and {} more", plan.cells.len() - CELLS_LISTED));
    }
    let footprint = Footprint::of(&plan);
    let memory = size(footprint.memory(rayon::current_num_threads().min(runs)));
    lines.push(format!(
        "  needs about {memory} of memory, and up to {} of disk",
        size(footprint.disk)
    ));
    if let Err(error) = footprint.runs_at_once(&plan) {
        warn(format_args!("{error}, so `run` would refuse it"));
    }
    print(lines.join("\n"))
}

/// `20 players, 80 links, 60 s`.
fn size_of(cell: &Cell) -> String {
    let Some(first) = cell.candidates.first() else {
        return "skipped".into();
    };
    let Setup {
        graph,
        stop,
        timing,
        ..
    } = &*first.setup;
    let unit = timing.time_base.unit();
    format!(
        "{}, {}, {} {}",
        counted(graph.players(), "player"),
        counted(graph.links(), "link"),
        unit.of(stop.time * timing.time_base.tick_ms()),
        unit.symbol()
    )
}
