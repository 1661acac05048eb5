//! The `claims:` section: what an experiment expects to find.

use asynag_algorithms::settings::{
    Json, Keys, Kind, Node, Number, OneOrMany, Place, Problem, Read, Text, json,
};

use super::Metric;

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
    Order { by: f64, measure: Metric },
    /// Every run reaches the target.
    Reaches,
    /// No run does.
    Fails,
}

/// Names cells by their labels.
#[derive(Clone, Debug)]
pub struct Selector {
    pub place: Place,
    /// A cell must have all of these. An empty list names every cell.
    pub labels: Vec<WantedLabel>,
}

#[derive(Clone, Debug)]
pub struct WantedLabel {
    /// The axis on which the cell must have the label. `None` if any axis will do.
    pub axis: Option<String>,
    pub label: String,
}

impl Claim<Selector> {
    pub fn keys(keys: &mut Keys) -> Self {
        let says = keys.optional("says", Text, "The claim in words.");
        let order = keys.optional(
            "order",
            OneOrMany(Selectors),
            "Cells from the best to the worst, by time to target or by `measure`.",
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
        let measure = Metric::read(keys);
        if let Some(key) = ["by", "measure"]
            .into_iter()
            .find(|key| order.is_none() && keys.has(key))
        {
            keys.reject(key, "applies only to `order`; remove it");
        }
        let forms = usize::from(order.is_some())
            + usize::from(reaches.is_some())
            + usize::from(fails.is_some());
        let expectation = if order.is_some() {
            Expectation::Order { by, measure }
        } else if fails.is_some() {
            Expectation::Fails
        } else {
            Expectation::Reaches
        };
        let cells = order.or(reaches).or(fails).unwrap_or_default();
        if forms != 1 || cells.is_empty() {
            keys.report(Problem::new(
                "a claim needs exactly one of `order`, `reaches` and `fails`, with its cells",
            ));
        }
        Self {
            says,
            expectation,
            cells,
        }
    }
}

/// The kind of a [`Selector`].
struct Selectors;

impl Kind for Selectors {
    type Value = Selector;

    fn read(&self, node: &Node) -> Read<Selector> {
        let mut labels = Vec::new();
        if let Some(entries) = node.entries() {
            for entry in entries {
                labels.push(WantedLabel {
                    axis: Some(entry.key.to_string()),
                    label: label_in(&entry.node)?,
                });
            }
        } else {
            let label = label_in(node)?;
            if !label.eq_ignore_ascii_case("all") {
                labels.push(WantedLabel { axis: None, label });
            }
        }
        Ok((
            Selector {
                place: node.place.clone(),
                labels,
            },
            Json::Null,
        ))
    }

    fn schema(&self) -> Json {
        let types = ["string", "number", "boolean", "object"];
        json!({"title": "a label or {axis: label}", "type": types})
    }
}

fn label_in(node: &Node) -> Result<String, Problem> {
    let expected = "a cell's label, alone or under its axis as in {algorithm.kind: newton}";
    node.text()
        .map(String::from)
        .ok_or_else(|| Problem::expected(expected, node))
}
