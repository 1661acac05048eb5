//! Finds the cells that claims name.

use asynag_algorithms::settings::{Place, Problem, parse_number, same_name, suggest};

use super::Plan;
use crate::spec::{Claim, Expectation, Selector};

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

pub(super) fn axis_named(plan: &Plan, name: &str, place: &Place) -> Result<usize, Problem> {
    let missing = || {
        Problem::at(
            place,
            format!(
                "the grid has no axis `{name}`; {}",
                suggest(name, plan.axes())
            ),
        )
    };
    plan.axes()
        .position(|path| same_name(path, name.trim()))
        .ok_or_else(missing)
}

fn select(
    plan: &Plan,
    selector: &Selector,
    expectation: Expectation,
) -> Result<Vec<usize>, Problem> {
    let mut cells: Vec<usize> = (0..plan.cells.len())
        .filter(|&cell| plan.cells[cell].skipped.is_none())
        .collect();
    for (axis, wanted) in &selector.labels {
        let axes = match axis {
            Some(name) => vec![axis_named(plan, name, &selector.place)?],
            None => (0..plan.labels.len()).collect(),
        };
        let known = || {
            axes.iter()
                .flat_map(|&axis| &plan.labels[axis])
                .map(String::as_str)
        };
        let exact = known().any(|label| label == wanted);
        let alike = |label: &str| {
            same_name(label, wanted)
                || parse_number(label).is_some_and(|value| Some(value) == parse_number(wanted))
        };
        let matches = |label: &str| if exact { label == wanted } else { alike(label) };
        // A value whose label was replaced still answers to the one written.
        let answers = |axis: usize, value: usize| {
            matches(&plan.labels[axis][value])
                || (!exact
                    && plan.experiment.axes[axis].values[value]
                        .label
                        .as_deref()
                        .is_some_and(alike))
        };
        cells.retain(|&cell| {
            axes.iter()
                .any(|&axis| answers(axis, plan.cells[cell].position[axis]))
        });
        if cells.is_empty() {
            return Err(Problem::at(
                &selector.place,
                format!(
                    "no cell that runs is labelled `{wanted}`; {}",
                    suggest(wanted, known())
                ),
            ));
        }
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
