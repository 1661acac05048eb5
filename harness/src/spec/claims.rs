//! The `claims:` section: what an experiment expects to find.

use asynag_algorithms::settings::{
    Json, Keys, Kind, Node, Number, OneOrMany, Place, Problem, Read, Text, json,
};

use super::Measure;

/// A claim about cells, which `C` names: selectors as written, positions once planned.
#[derive(Clone, Debug)]
pub struct Claim<C> {
    pub says: Option<String>,
    pub expectation: Expectation,
    pub cells: Vec<C>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Expectation {
    /// Each cell is faster than the next, by more than this factor.
    Order { by: f64, measure: Measure },
    /// Every run reaches the target.
    Reaches,
    /// No run does.
    Fails,
}

/// Names cells by their labels.
#[derive(Clone, Debug)]
pub struct Selector {
    pub place: Place,
    /// An axis, if one is named, and the label on it.
    pub labels: Vec<(Option<String>, String)>,
}

impl Claim<Selector> {
    pub fn keys(keys: &mut Keys) -> Self {
        let says = keys.optional("says", Text, "The claim in words.");
        let order = keys.optional(
            "order",
            OneOrMany(Selectors),
            "Cells from the fastest to the slowest, by time to target.",
        );
        let by = keys.get(
            "by",
            Number::Positive,
            1,
            "The factor by which each must be faster than the next.",
        );
        let reaches = keys.optional(
            "reaches",
            OneOrMany(Selectors),
            "Cells in which every run reaches the target.",
        );
        let fails = keys.optional("fails", OneOrMany(Selectors), "Cells in which no run does.");
        if order.as_ref().is_some_and(|cells| cells.len() < 2) {
            keys.reject("order", "needs at least two cells, the fastest first");
        }
        let measure = Measure::read(keys);
        if let Some(key) = ["by", "measure"]
            .into_iter()
            .find(|key| order.is_none() && keys.has(key))
        {
            keys.reject(key, "applies only to `order`; remove it");
        }
        let forms = [
            (Expectation::Order { by, measure }, order),
            (Expectation::Reaches, reaches),
            (Expectation::Fails, fails),
        ];
        let mut given: Vec<_> = forms
            .into_iter()
            .filter_map(|(expectation, cells)| Some((expectation, cells?)))
            .collect();
        if given.len() != 1 || given[0].1.is_empty() {
            keys.report(Problem::new(
                "a claim needs exactly one of `order`, `reaches` and `fails`, with its cells",
            ));
        }
        let (expectation, cells) = given.pop().unwrap_or((Expectation::Reaches, Vec::new()));
        Self {
            says,
            expectation,
            cells,
        }
    }
}

struct Selectors;

impl Kind for Selectors {
    type Value = Selector;

    fn read(&self, node: &Node) -> Read<Selector> {
        let label = |node: &Node| {
            let expected = "a cell's label, alone or under its axis as in {algorithm.kind: newton}";
            node.text()
                .map(String::from)
                .ok_or_else(|| Problem::expected(expected, node))
        };
        let labels = match node.entries() {
            Some(entries) => entries
                .iter()
                .map(|entry| Ok((Some(entry.key.to_string()), label(&entry.node)?)))
                .collect::<Result<_, Problem>>()?,
            None if label(node)?.eq_ignore_ascii_case("all") => Vec::new(),
            None => vec![(None, label(node)?)],
        };
        Ok((
            Selector {
                place: node.place.clone(),
                labels,
            },
            Json::Null,
        ))
    }

    fn schema(&self) -> Json {
        json!({"title": "a label or {axis: label}", "type": ["string", "number", "boolean", "object"]})
    }
}
