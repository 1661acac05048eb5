//! What decided a cell's numbers besides its settings. The manifest records it for `cite`.

use std::collections::BTreeMap;

use asynag_algorithms::driver::{Definition, SHIPPED_MEASURES};
use serde::{Deserialize, Serialize};

use crate::plan::{Cell, GapKind, Plan, Reference, Setup};
use crate::spec::Metric;

/// What a cell's gap is. The names are part of the format.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Gap {
    Relative,
    /// x* is 0.
    Absolute,
    Moving,
    MovingThroughZero,
    MeanOfStart,
    ZeroMean,
    Residual,
    /// The one that the setting `gap` names.
    Measure,
}

impl Gap {
    pub fn of(setup: &Setup) -> Self {
        match (setup.gap_kind(), &setup.reference) {
            (GapKind::Measure(_), _) => Self::Measure,
            (_, Reference::NoPoint) => Self::Residual,
            (_, Reference::MeanOfStart) => Self::MeanOfStart,
            (_, Reference::ZeroMean) => Self::ZeroMean,
            (GapKind::Relative, Reference::Moving(_)) => Self::Moving,
            (_, Reference::Moving(_)) => Self::MovingThroughZero,
            (GapKind::Relative, Reference::Equilibrium(_)) => Self::Relative,
            (_, Reference::Equilibrium(_)) => Self::Absolute,
        }
    }
}

/// How a cell was tuned. Its fields are part of the format.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Tuned {
    /// What the best candidate has least of.
    pub measure: Metric,
    pub race: bool,
    /// The values that were tried for each path.
    pub candidates: BTreeMap<String, String>,
}

impl Tuned {
    pub fn of(cell: &Cell) -> Option<Self> {
        if cell.tuning_runs == 0 {
            return None;
        }
        let mut tried: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for value in cell.candidates.iter().flat_map(|one| &one.values) {
            let labels = tried.entry(&value.path).or_default();
            if !labels.contains(&&*value.label) {
                labels.push(&value.label);
            }
        }
        let candidates = tried
            .into_iter()
            .map(|(path, labels)| (path.into(), labels.join(", ")));
        Some(Self {
            measure: cell.tuned_for,
            race: cell.race,
            candidates: candidates.collect(),
        })
    }
}

/// The formula of each measure that is the experiment's own, or that serves as a gap.
pub fn formulas(plan: &Plan) -> BTreeMap<String, String> {
    let measures = &plan.experiment.measures;
    let gaps = plan
        .setups()
        .filter_map(|setup| measures.position(&setup.gap.as_ref()?.name));
    let used = gaps
        .map(|position| &measures.all[position])
        .chain(measures.own());
    let mut formulas = BTreeMap::new();
    for Definition { name, formula, .. } in used {
        // A formula that is only the name of a shipped measure is spelt out.
        let shipped = SHIPPED_MEASURES
            .into_iter()
            .find(|(shipped, _)| shipped == formula);
        let formula = shipped.map_or(&**formula, |(_, formula)| formula);
        formulas.insert(name.clone(), formula.into());
    }
    formulas
}

/// The sources of the variants that ran. Those of plug-ins are in their own entries.
pub fn citations<'a>(setups: impl Iterator<Item = &'a Setup>) -> Vec<String> {
    let mut citations = Vec::new();
    for setup in setups {
        let is_plug_in = setup.plug_ins.iter().any(|one| one.section == "algorithm");
        let citation = setup.algorithm.about().citation.to_string();
        if !is_plug_in && !citation.is_empty() && !citations.contains(&citation) {
            citations.push(citation);
        }
    }
    citations
}
