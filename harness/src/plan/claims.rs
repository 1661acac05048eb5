//! Finds the cells that claims name.

use asynag_algorithms::settings::{Place, Problem, same_key, same_name, suggest};

use super::Plan;
use crate::spec::layers::mean_the_same;
use crate::spec::{Claim, Expectation, Selector, WantedLabel};

/// Fills in the plan's claims. One that names no cell is an error, unless `--set` changed the grid.
pub fn resolve(plan: &mut Plan) -> Result<(), Problem> {
    for (index, claim) in plan.experiment.claims.iter().enumerate() {
        let cells: Result<Vec<Vec<usize>>, _> = claim
            .cells
            .iter()
            .map(|selector| select(plan, selector, claim.expectation))
            .collect();
        match cells.map_err(|problem| problem.under(&format!("claims[{index}]"))) {
            Ok(cells) => plan.claims.push(Claim {
                says: claim.says.clone(),
                expectation: claim.expectation,
                cells: cells.concat(),
            }),
            Err(problem) if plan.experiment.regridded => plan
                .warnings
                .push(format!("{problem}. The claim is left out")),
            Err(problem) => return Err(problem),
        }
    }
    Ok(())
}

/// The position of the axis with this path.
pub(super) fn axis_named(plan: &Plan, name: &str, place: &Place) -> Result<usize, Problem> {
    // A name in the wrong case still finds its axis, unless another axis has that very name.
    let exact = plan.axes().position(|path| same_key("", path, name.trim()));
    match exact.or_else(|| plan.axes().position(|path| same_name(path, name.trim()))) {
        Some(axis) => Ok(axis),
        None => Err(Problem::at(
            place,
            format!(
                "the grid has no axis `{name}`; {}",
                suggest(name, plan.axes())
            ),
        )),
    }
}

/// Keeps the `cells` that have the wanted label, and refuses to leave none.
fn narrow(
    plan: &Plan,
    cells: &mut Vec<usize>,
    wanted: &WantedLabel,
    place: &Place,
) -> Result<(), Problem> {
    let axes = match &wanted.axis {
        Some(name) => vec![axis_named(plan, name, place)?],
        None => (0..plan.labels.len()).collect(),
    };
    let wanted = wanted.label.as_str();
    let known: Vec<&str> = axes
        .iter()
        .flat_map(|&axis| &plan.labels[axis])
        .map(String::as_str)
        .collect();
    // Other spellings count only if no label has this very one.
    let has_exact_match = known.contains(&wanted);
    cells.retain(|&cell| {
        axes.iter().any(|&axis| {
            let value = plan.cells[cell].position[axis];
            if has_exact_match {
                plan.labels[axis][value] == wanted
            } else {
                answers_to(plan, axis, value, wanted)
            }
        })
    });
    if cells.is_empty() {
        return Err(Problem::at(
            place,
            format!(
                "no cell that runs is labelled `{wanted}`; {}",
                suggest(wanted, known)
            ),
        ));
    }
    Ok(())
}

/// Whether `wanted` is a spelling of the value's label, or of a written label that was replaced.
fn answers_to(plan: &Plan, axis: usize, value: usize, wanted: &str) -> bool {
    let written = &plan.experiment.axes[axis].values[value].label;
    mean_the_same(&plan.labels[axis][value], wanted)
        || written
            .as_ref()
            .is_some_and(|label| mean_the_same(label, wanted))
}

fn select(
    plan: &Plan,
    selector: &Selector,
    expectation: Expectation,
) -> Result<Vec<usize>, Problem> {
    let mut cells: Vec<usize> = (0..plan.cells.len())
        .filter(|&cell| plan.cells[cell].skipped.is_none())
        .collect();
    for wanted in &selector.labels {
        narrow(plan, &mut cells, wanted, &selector.place)?;
    }
    if cells.len() > 1 && matches!(expectation, Expectation::Order { .. }) {
        let example: Vec<String> = plan
            .axes()
            .zip(plan.labels_of(cells[0]))
            .map(|(axis, label)| format!("{axis}: {label}"))
            .collect();
        let message = format!(
            "this names {} cells, but an order needs one; write it as in {{{}}}",
            cells.len(),
            example.join(", ")
        );
        return Err(Problem::at(&selector.place, message));
    }
    Ok(cells)
}
