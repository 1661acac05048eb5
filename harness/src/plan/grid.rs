//! The grid's combinations: what each sets, and whether there are too many.
//!
//! A position says which value a cell has on each axis.

use asynag_algorithms::settings::{Count, Kind, Node, Problem};

use crate::input::flow;
use crate::limits;
use crate::spec::layers::{Layer, Layers};
use crate::spec::{Assignment, Axis, CASE, Experiment, Settings, Tune};

/// Every position on axes of these sizes. The last axis varies fastest.
pub fn combinations(sizes: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    (0..sizes.iter().product()).map(move |mut index: usize| {
        let mut position = vec![0; sizes.len()];
        for (value, size) in position.iter_mut().zip(&sizes).rev() {
            *value = index % size;
            index /= size;
        }
        position
    })
}

fn product(sizes: &[usize]) -> usize {
    sizes
        .iter()
        .fold(1, |product: usize, &size| product.saturating_mul(size))
}

/// A cell in the user's own words, for errors that arise before it has labels.
pub fn as_written(axes: &[Axis], position: &[usize]) -> String {
    let mut parts = Vec::new();
    for (axis, &index) in axes.iter().zip(position) {
        let value = &axis.values[index];
        let words = match (&value.label, value.settings.last()) {
            (Some(label), _) => label.clone(),
            (None, Some(own)) => flow(&own.value.to_json()),
            (None, None) => String::new(),
        };
        parts.push(format!("{} = {words}", axis.path));
    }
    parts.join(", ")
}

/// What the axes set in one cell.
pub fn layers<'a>(experiment: &'a Experiment, position: &[usize]) -> Vec<Layer<'a>> {
    let mut layers = Vec::new();
    for (index, axis) in experiment.axes.iter().enumerate() {
        for Assignment { path, value } in &axis.values[position[index]].settings {
            let place = if *path == axis.path {
                &axis.place
            } else {
                &value.place
            };
            layers.push(Layer {
                path,
                value,
                place,
                axis: Some(index),
            });
        }
    }
    // A value that says how it is tuned knows better than the case.
    let case = experiment.axes.iter().position(|axis| axis.path == CASE);
    if layers
        .iter()
        .any(|layer| layer.path == "tune" && layer.axis != case)
    {
        layers.retain(|layer| !(layer.path == "tune" && layer.axis == case));
    }
    layers
}

/// A cell's settings before any tuning candidate is put on top.
pub fn untuned(experiment: &Experiment, layers: &[Layer]) -> Result<Node, Problem> {
    Layers::new(layers.iter().copied())?.on_top_of(&experiment.base)
}

/// How a cell with these settings is tuned.
pub fn tuning(experiment: &Experiment, document: &Node) -> Result<Tune, Problem> {
    let Some(node) = document.get("tune") else {
        return Ok(Tune::default());
    };
    Tune::read(node, &experiment.whole_keys).map_err(|problem| problem.under("tune"))
}

/// How much work a grid asks for.
#[derive(Default)]
struct Work {
    runs: usize,
    setups: usize,
    is_tuned: bool,
}

/// Refuses an oversized grid before building any of it.
pub fn check_size(experiment: &Experiment, sizes: &[usize]) -> Result<(), Problem> {
    if product(sizes) > limits::CELLS {
        return Err(too_large(
            experiment,
            format!(
                "the axes multiply to more than the limit of {} cells",
                limits::CELLS
            ),
        ));
    }
    let work = count_work(experiment, product(sizes))?;
    let counting = if work.is_tuned {
        ", counting those for tuning,"
    } else {
        ""
    };
    for (count, what, limit) in [
        (work.runs, "runs", limits::RUNS),
        (work.setups, "cells", limits::CELLS),
    ] {
        if count > limit {
            return Err(too_large(
                experiment,
                format!("{count} {what}{counting} are over the limit of {limit} {what}"),
            ));
        }
    }
    Ok(())
}

fn too_large(experiment: &Experiment, why: String) -> Problem {
    let grid = experiment
        .document
        .get("grid")
        .unwrap_or(&experiment.document);
    Problem::at(
        &grid.place,
        format!("{why}; shrink the grid, or split the experiment"),
    )
    .under("grid")
}

fn count_work(experiment: &Experiment, cells: usize) -> Result<Work, Problem> {
    // Only the axes that change a cell's work are gone through. The others multiply it.
    let varied: Vec<usize> = experiment
        .axes
        .iter()
        .map(|axis| {
            if changes_work(axis) {
                axis.values.len()
            } else {
                1
            }
        })
        .collect();
    let copies = cells / product(&varied);
    let mut work = Work::default();
    for position in combinations(varied) {
        let document = untuned(experiment, &layers(experiment, &position))?;
        let tune = tuning(experiment, &document)?;
        let reported = reported_runs(&document)?;
        let candidates = product(&tune.sizes());
        let mut runs = reported;
        if !tune.parameters.is_empty() {
            work.is_tuned = true;
            runs = runs.saturating_add(candidates.saturating_mul(tune.runs.unwrap_or(reported)));
        }
        work.runs = work.runs.saturating_add(runs.saturating_mul(copies));
        work.setups = work
            .setups
            .saturating_add(candidates.saturating_mul(copies));
    }
    Ok(work)
}

fn changes_work(axis: &Axis) -> bool {
    let mut settings = axis.values.iter().flat_map(|value| &value.settings);
    settings.any(|setting| setting.path == "runs" || setting.path == "tune")
}

fn reported_runs(document: &Node) -> Result<usize, Problem> {
    let Some(written) = document.get("runs") else {
        return Ok(Settings::DEFAULT_RUNS);
    };
    let (runs, _) = Count(1..=limits::RUNS_PER_CELL)
        .read(written)
        .map_err(|problem| problem.under("runs"))?;
    Ok(runs)
}
