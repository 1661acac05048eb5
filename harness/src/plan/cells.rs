//! Multiplies the grid out.

use std::collections::HashMap;

use asynag_algorithms::settings::{Count, Json, Kind, Node, Problem, parse_number};

use super::builder::{Builder, Built};
use super::labels::{self, Naming};
use super::{Candidate, Cell, TunedValue};
use crate::limits;
use crate::spec::layers::{Layer, Layers, remainder};
use crate::spec::{Axis, CASE, Experiment, Inapplicable, Tune, same_path};

/// Every combination of positions, the last varying fastest.
fn combinations(sizes: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    (0..sizes.iter().product()).map(move |mut index: usize| {
        let mut position = vec![0; sizes.len()];
        for (value, size) in position.iter_mut().zip(&sizes).rev() {
            (*value, index) = (index % size, index / size);
        }
        position
    })
}

fn product(sizes: &[usize]) -> usize {
    sizes
        .iter()
        .fold(1, |product: usize, &size| product.saturating_mul(size))
}

/// The cells, and for each axis the labels of its values.
pub fn expand(
    experiment: &Experiment,
    builder: &mut Builder,
) -> Result<(Vec<Cell>, Vec<Vec<String>>), Problem> {
    let axes = &experiment.axes;
    let sizes: Vec<usize> = axes.iter().map(|axis| axis.values.len()).collect();
    check_size(experiment, &sizes)?;
    warn_of_replaced_keys(experiment, builder);
    let mut namings: Vec<Vec<Naming>> = sizes
        .iter()
        .map(|&size| vec![Naming::default(); size])
        .collect();
    let mut cells = Vec::new();
    for position in combinations(sizes) {
        let in_cell = |problem: Problem| match axes.len() {
            0 => problem.or_at(&experiment.document.place),
            _ => problem
                .or_at(&axes[0].place)
                .noting(format!("in the cell {}", as_written(axes, &position))),
        };
        cells.push(read_cell(&position, experiment, builder, &mut namings).map_err(in_cell)?);
    }
    if let Some(reason) = cells[0]
        .skipped
        .as_ref()
        .filter(|_| cells.iter().all(|cell| cell.skipped.is_some()))
    {
        return Err(Problem::at(
            &experiment.document.place,
            format!("no cell is left to run: {reason}"),
        ));
    }
    let labels = axes
        .iter()
        .zip(&namings)
        .map(|(axis, namings)| labels::of_axis(axis, namings, &mut builder.warnings));
    let labels: Vec<Vec<String>> = labels.collect::<Result<_, _>>()?;
    check_for_twins(axes, &cells, &namings, &mut builder.warnings)?;
    Ok((cells, labels))
}

/// Cells with the same settings are the same runs. That is refused if an override made them so.
fn check_for_twins(
    axes: &[Axis],
    cells: &[Cell],
    namings: &[Vec<Naming>],
    warnings: &mut Vec<String>,
) -> Result<(), Problem> {
    let (mut first_with, mut warned) = (HashMap::new(), false);
    for cell in cells.iter().filter(|cell| cell.skipped.is_none()) {
        let settings: Vec<&str> = cell
            .candidates
            .iter()
            .map(|one| &*one.setup.resolved)
            .collect();
        let twin: &Cell = first_with
            .entry((settings, cell.tuning_runs))
            .or_insert(cell);
        for (k, axis) in axes
            .iter()
            .enumerate()
            .filter(|&(k, _)| twin.position[k] != cell.position[k])
        {
            let values = [twin.position[k], cell.position[k]];
            let names = [twin, cell].map(|cell| as_written(axes, &cell.position));
            let same = format!(
                "the cells ({}) and ({}) are the same runs",
                names[0], names[1]
            );
            if let Some((value, path)) = values
                .iter()
                .find_map(|&value| Some((value, namings[k][value].overridden_at.as_ref()?)))
            {
                return Err(labels::overridden(axis, &axis.values[value], path, &same));
            }
            if !warned
                && values
                    .iter()
                    .any(|&value| !axis.values[value].settings.is_empty())
            {
                warnings.push(format!(
                    "{}: {same}, as their settings are equal",
                    axis.place
                ));
                warned = true;
            }
        }
    }
    Ok(())
}

fn as_written(axes: &[Axis], position: &[usize]) -> String {
    let part = |(axis, &value): (&Axis, &usize)| {
        let value = &axis.values[value];
        let written = || {
            value
                .settings
                .last()
                .map(|(_, node)| crate::input::flow(&node.to_json()))
                .unwrap_or_default()
        };
        format!(
            "{} = {}",
            axis.path,
            value.label.clone().unwrap_or_else(written)
        )
    };
    axes.iter()
        .zip(position)
        .map(part)
        .collect::<Vec<_>>()
        .join(", ")
}

/// What the axes set in one cell.
fn grid_layers<'a>(experiment: &'a Experiment, position: &[usize]) -> Vec<Layer<'a>> {
    let mut layers = Vec::new();
    for (index, (axis, &value)) in experiment.axes.iter().zip(position).enumerate() {
        layers.extend(
            axis.values[value]
                .settings
                .iter()
                .map(|(path, value)| Layer {
                    path,
                    value,
                    place: if *path == axis.path {
                        &axis.place
                    } else {
                        &value.place
                    },
                    axis: Some(index),
                }),
        );
    }
    // A value that says how it is tuned knows better than the case.
    let is_case = |layer: &Layer| {
        layer
            .axis
            .is_some_and(|axis| experiment.axes[axis].path == CASE)
    };
    let own_tune = layers
        .iter()
        .any(|layer| layer.path == "tune" && !is_case(layer));
    layers.retain(|layer| !(own_tune && layer.path == "tune" && is_case(layer)));
    layers
}

/// A cell's settings before tuning, and how it is tuned.
fn untuned(experiment: &Experiment, layers: &[Layer]) -> Result<(Node, Tune), Problem> {
    let document = Layers::new(layers.iter().copied())?.on_top_of(&experiment.base)?;
    let tune = Tune::read(
        document.get("tune").unwrap_or(&Node::default()),
        &experiment.whole_keys,
    );
    Ok((document, tune.map_err(|problem| problem.under("tune"))?))
}

/// Refuses an oversized grid before building any of it.
fn check_size(experiment: &Experiment, sizes: &[usize]) -> Result<(), Problem> {
    let place = &experiment
        .document
        .get("grid")
        .unwrap_or(&experiment.document)
        .place;
    let over = |what: String| {
        Problem::at(
            place,
            format!("{what}; shrink the grid, or split the experiment"),
        )
        .under("grid")
    };
    if product(sizes) > limits::CELLS {
        return Err(over(format!(
            "the axes multiply to more than the limit of {} cells",
            limits::CELLS
        )));
    }
    // Only axes that set `runs` or `tune` change a cell's cost; the others multiply it.
    let matters = |axis: &Axis| {
        axis.values
            .iter()
            .flat_map(|value| &value.settings)
            .any(|(path, _)| path == "runs" || path == "tune")
    };
    let varied: Vec<usize> = experiment
        .axes
        .iter()
        .map(|axis| if matters(axis) { axis.values.len() } else { 1 })
        .collect();
    let copies = product(sizes) / product(&varied);
    let (mut runs, mut setups, mut tuned) = (0_usize, 0_usize, false);
    for position in combinations(varied) {
        let (document, tune) = untuned(experiment, &grid_layers(experiment, &position))?;
        let reported = document.get("runs").map_or(Ok((50, Json::Null)), |runs| {
            Count(1..=limits::RUNS_PER_CELL).read(runs)
        });
        let reported = reported.map_err(|problem| problem.under("runs"))?.0;

        let candidates = product(
            &tune
                .parameters
                .iter()
                .map(|(.., values)| values.len())
                .collect::<Vec<_>>(),
        );
        let tuning = if tune.parameters.is_empty() {
            0
        } else {
            candidates.saturating_mul(tune.runs.unwrap_or(reported))
        };
        runs = runs.saturating_add(tuning.saturating_add(reported).saturating_mul(copies));
        setups = setups.saturating_add(candidates.saturating_mul(copies));
        tuned |= tuning > 0;
    }
    let counting = if tuned {
        ", counting those for tuning,"
    } else {
        ""
    };
    for (count, what, limit) in [
        (runs, "runs", limits::RUNS),
        (setups, "cells", limits::CELLS),
    ] {
        if count > limit {
            return Err(over(format!(
                "{count} {what}{counting} are over the limit of {limit} {what}"
            )));
        }
    }
    Ok(())
}

fn warn_of_replaced_keys(experiment: &Experiment, builder: &mut Builder) {
    for axis in &experiment.axes {
        let base = axis
            .path
            .split('.')
            .try_fold(&experiment.base, |node, part| node.get(part));
        let section = !axis.path.contains('.') && axis.values.len() > 1;
        let keys = base
            .and_then(Node::entries)
            .filter(|_| section)
            .unwrap_or_default();
        let lost = |key: &str| {
            axis.values
                .iter()
                .flat_map(|value| value.settings.last())
                .any(|(_, node)| node.get(key).is_none())
        };
        if let Some(entry) = keys
            .iter()
            .find(|entry| &*entry.key != "kind" && lost(&entry.key))
        {
            let (path, key) = (&axis.path, &entry.key);
            builder.warnings.push(format!(
                "{}: {path}.{key} is dropped, as the grid replaces all of `{path}`; vary \
                 {path}.kind to keep it",
                entry.place
            ));
        }
    }
}

fn read_cell(
    position: &[usize],
    experiment: &Experiment,
    builder: &mut Builder,
    namings: &mut [Vec<Naming>],
) -> Result<Cell, Problem> {
    let (axes, grid) = (&experiment.axes, grid_layers(experiment, position));
    let (_, tune) = untuned(experiment, &grid)?;
    let mut cell = Cell {
        position: position.into(),
        candidates: Vec::new(),
        tuning_runs: 0,
        race: tune.race,
        skipped: None,
    };
    if let Some((path, place, _)) = tune
        .parameters
        .iter()
        .find(|(path, ..)| axes.iter().any(|axis| same_path(&axis.path, path)))
    {
        return Err(
            Problem::at(place, "is both tuned and a grid axis; keep one")
                .under(path)
                .under("tune"),
        );
    }
    for choice in combinations(
        tune.parameters
            .iter()
            .map(|(.., values)| values.len())
            .collect(),
    ) {
        let chosen = || {
            tune.parameters
                .iter()
                .zip(&choice)
                .map(|((path, place, values), &k)| (path, place, values, &values[k]))
        };
        let tuned = chosen().map(|(path, place, _, value)| Layer {
            path,
            value,
            place,
            axis: None,
        });
        let layers = Layers::new(grid.iter().copied().chain(tuned))?;
        for (under, over) in layers.overlaps() {
            match under.axis {
                Some(k) => {
                    namings[k][position[k]].see_overlap(&axes[k].values[position[k]], under, over)
                }
                None if remainder(&under.value.to_json(), under.path, over.path).is_null() => {
                    let message = format!(
                        "{} overrides its candidates; set it in one place",
                        over.path
                    );
                    return Err(Problem::at(under.place, message)
                        .under(under.path)
                        .under("tune"));
                }
                None => {}
            }
        }
        let (built, resolved) = builder.build(&layers.on_top_of(&experiment.base)?, experiment)?;
        for (k, &value) in position.iter().enumerate() {
            namings[k][value].see_cell(
                &axes[k],
                &axes[k].values[value],
                &resolved,
                matches!(built, Built::Ready(_)),
            );
        }
        match built {
            Built::Inapplicable(problem) if experiment.inapplicable == Inapplicable::Error => {
                return Err(problem);
            }
            Built::Inapplicable(problem) => cell.skipped = Some(problem.message().into()),
            Built::Ready(setup) => {
                let value =
                    |(path, _, values, value): (&String, _, &Vec<Node>, &Node)| TunedValue {
                        path: path.clone(),
                        label: labels::of(value, path, &resolved),
                        at_edge: is_at_edge(value, values),
                    };
                cell.tuning_runs = if choice.is_empty() {
                    0
                } else {
                    tune.runs.unwrap_or(setup.runs)
                };
                cell.candidates.push(Candidate {
                    values: chosen().map(value).collect(),
                    setup,
                });
            }
        }
    }
    cell.skipped = cell.skipped.filter(|_| cell.candidates.is_empty());
    Ok(cell)
}

fn is_at_edge(value: &Node, values: &[Node]) -> bool {
    let number = |node: &Node| node.text().and_then(parse_number);
    let Some(value) = number(value) else {
        return false;
    };
    let others = || values.iter().filter_map(number);
    // Most settings cannot go under 0.
    values.len() > 1
        && ((value != 0.0 && others().all(|other| other >= value))
            || others().all(|other| other <= value))
}
