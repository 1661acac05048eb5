//! Multiplies the grid out into cells, and each cell's tuning into candidates.

use asynag_algorithms::settings::{Json, Node, Problem, parse_number};

use super::builder::Builder;
use super::goal::Goal;
use super::labels::{self, Naming};
use super::{Candidate, Cell, TunedValue, grid, twins};
use crate::spec::layers::{Layer, Layers, Overlap, remainder};
use crate::spec::{Axis, Experiment, Inapplicable, Metric, Tune, TunedPath, same_path};

pub struct Expanded {
    pub cells: Vec<Cell>,
    /// For each axis, the label of each value.
    pub labels: Vec<Vec<String>>,
}

pub fn expand(experiment: &Experiment, builder: &mut Builder) -> Result<Expanded, Problem> {
    let axes = &experiment.axes;
    let sizes: Vec<usize> = axes.iter().map(|axis| axis.values.len()).collect();
    grid::check_size(experiment, &sizes)?;
    builder.warnings.extend(
        axes.iter()
            .filter_map(|axis| replaced_key(experiment, axis)),
    );

    // Labels come from resolved values, so they are known only once the cells are built.
    let mut namings: Vec<Vec<Naming>> = sizes
        .iter()
        .map(|&size| vec![Naming::default(); size])
        .collect();
    let mut cells = Vec::new();
    for (index, position) in grid::combinations(sizes).enumerate() {
        if experiment
            .only_cells
            .as_ref()
            .is_some_and(|wanted| !wanted.contains(&index))
        {
            cells.push(left_out(position, axes, &mut namings));
            continue;
        }
        let cell = read_cell(&position, experiment, builder, &mut namings);
        cells.push(cell.map_err(|problem| in_cell(problem, experiment, &position))?);
    }
    if cells.iter().all(|cell| cell.skipped.is_some())
        && let Some(reason) = &cells[0].skipped
    {
        return Err(Problem::at(
            &experiment.document.place,
            format!("no cell is left to run: {reason}"),
        ));
    }

    let mut labels = Vec::new();
    for (axis, namings) in axes.iter().zip(&namings) {
        labels.push(labels::of_axis(axis, namings, &mut builder.warnings)?);
    }
    twins::check(axes, &cells, &namings, &mut builder.warnings)?;
    Ok(Expanded { cells, labels })
}

/// A cell that is not wanted. Its values are labelled as they were written.
fn left_out(position: Vec<usize>, axes: &[Axis], namings: &mut [Vec<Naming>]) -> Cell {
    for (k, &value) in position.iter().enumerate() {
        namings[k][value].see_cell(&axes[k], &axes[k].values[value], &Json::Null, false);
    }
    Cell {
        skipped: Some("its code is not loaded".into()),
        ..Cell::empty(position)
    }
}

/// Says in which cell a problem arose.
fn in_cell(problem: Problem, experiment: &Experiment, position: &[usize]) -> Problem {
    let Some(first_axis) = experiment.axes.first() else {
        return problem.or_at(&experiment.document.place);
    };
    let cell = grid::as_written(&experiment.axes, position);
    problem
        .or_at(&first_axis.place)
        .noting(format!("in the cell {cell}"))
}

/// A warning if `axis` replaces a whole section, and so drops a key that the file gave that
/// section.
fn replaced_key(experiment: &Experiment, axis: &Axis) -> Option<String> {
    let path = &axis.path;
    if path.contains('.') || axis.values.len() < 2 {
        return None;
    }
    let written = experiment.base.get(path)?.entries()?;
    let dropped = written.iter().find(|entry| {
        let mut replacements = axis.values.iter().filter_map(|value| value.settings.last());
        &*entry.key != "kind" && replacements.any(|section| section.value.get(&entry.key).is_none())
    })?;
    Some(format!(
        "{}: {path}.{} is dropped, as the grid replaces all of `{path}`; vary {path}.kind to keep \
         it",
        dropped.place, dropped.key
    ))
}

fn read_cell(
    position: &[usize],
    experiment: &Experiment,
    builder: &mut Builder,
    namings: &mut [Vec<Naming>],
) -> Result<Cell, Problem> {
    let axes = &experiment.axes;
    let from_grid = grid::layers(experiment, position);
    let tune = grid::tuning(experiment, &grid::untuned(experiment, &from_grid)?)?;
    check_not_an_axis(&tune, axes)?;

    let mut cell = Cell::empty(position.into());
    for choice in grid::combinations(tune.sizes()) {
        let from_tuning = tune
            .parameters
            .iter()
            .zip(&choice)
            .map(|(tuned, &k)| Layer {
                path: &tuned.path,
                value: &tuned.values[k],
                place: &tuned.place,
                axis: None,
            });
        let layers = Layers::new(from_grid.iter().copied().chain(from_tuning))?;
        for overlap in layers.overlaps() {
            match overlap.under.axis {
                Some(k) => {
                    namings[k][position[k]].see_overlap(&axes[k].values[position[k]], overlap)
                }
                None => check_candidate_survives(overlap)?,
            }
        }

        let built = builder.build(&layers.on_top_of(&experiment.base)?, experiment)?;
        for (k, &value) in position.iter().enumerate() {
            namings[k][value].see_cell(
                &axes[k],
                &axes[k].values[value],
                &built.resolved,
                built.setup.is_ok(),
            );
        }
        match built.setup {
            Ok(setup) => {
                if !choice.is_empty() {
                    cell.tuning_runs = tune.runs.unwrap_or(setup.runs);
                    let usual = match setup.goal {
                        Goal::Track => Metric::TrackingError,
                        Goal::Converge | Goal::Average => Metric::Time,
                    };
                    cell.tuned_for = tune.measure.unwrap_or(usual);
                    // Only a time can be bounded by a run that is cut short.
                    cell.race = tune.race && cell.tuned_for == Metric::Time;
                }
                let chosen = tune.parameters.iter().zip(&choice);
                let values = chosen
                    .map(|(tuned, &k)| tuned_value(tuned, k, &built.resolved))
                    .collect();
                cell.candidates.push(Candidate { values, setup });
            }
            Err(problem) if experiment.inapplicable == Inapplicable::Error => return Err(problem),
            Err(problem) => cell.skipped = Some(problem.message().into()),
        }
    }
    // One candidate that applies is enough.
    if !cell.candidates.is_empty() {
        cell.skipped = None;
    }
    Ok(cell)
}

fn check_not_an_axis(tune: &Tune, axes: &[Axis]) -> Result<(), Problem> {
    for TunedPath { path, place, .. } in &tune.parameters {
        if axes.iter().any(|axis| same_path(&axis.path, path)) {
            return Err(
                Problem::at(place, "is both tuned and a grid axis; keep one")
                    .under(path)
                    .under("tune"),
            );
        }
    }
    Ok(())
}

/// Refuses a tuning candidate of which a later layer leaves nothing.
fn check_candidate_survives(Overlap { under, over }: Overlap) -> Result<(), Problem> {
    if remainder(&under.value.to_json(), under.path, over.path).is_null() {
        let message = format!(
            "{} overrides its candidates; set it in one place",
            over.path
        );
        return Err(Problem::at(under.place, message)
            .under(under.path)
            .under("tune"));
    }
    Ok(())
}

fn tuned_value(tuned: &TunedPath, index: usize, resolved: &Json) -> TunedValue {
    let value = &tuned.values[index];
    TunedValue {
        path: tuned.path.clone(),
        label: labels::of(value, &tuned.path, resolved),
        at_edge: is_at_edge(value, &tuned.values),
    }
}

/// Whether a better value than `value` might lie beyond the `values` that were tried.
fn is_at_edge(value: &Node, values: &[Node]) -> bool {
    let Some(value) = number_in(value) else {
        return false;
    };
    let mut numbers = values.iter().filter_map(number_in);
    let is_least = numbers.clone().all(|other| other >= value);
    let is_greatest = numbers.all(|other| other <= value);
    // Most settings cannot go under 0.
    values.len() > 1 && (is_greatest || (is_least && value != 0.0))
}

fn number_in(node: &Node) -> Option<f64> {
    parse_number(node.text()?)
}
