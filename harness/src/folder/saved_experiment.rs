//! `experiment.yaml`: the experiment as it ran, in a form that runs from the results folder.

use super::manifest::input_copies;
use super::names::{EXPERIMENT, SPARE_NAME};
use crate::input::to_exact_yaml;
use crate::plan::Plan;
use crate::spec::Saved;

const COMMENT: &str =
    "# The experiment as it ran, after merges and --set. It runs from this folder.\n";

pub fn is_named(name: &str) -> bool {
    [EXPERIMENT, SPARE_NAME].contains(&name)
}

pub fn text(plan: &Plan) -> String {
    let saved = Saved {
        name: plan.experiment.name.clone(),
        inputs: input_copies(plan),
    };
    let document = saved.heading(&plan.experiment.document.to_json());
    format!("{COMMENT}{}", to_exact_yaml(&document))
}
