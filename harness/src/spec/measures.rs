//! The key `measures`: numbers that formulas make of a run's actions.

use asynag_algorithms::driver::{Definition, SHIPPED_MEASURES};
use asynag_algorithms::settings::{
    Choice, Json, Kind, ListOf, MapOf, Node, Problem, Read, Text, json, same_name,
};

use super::Quantity;
use super::columns::{COLUMNS, Holds};

/// What every variant can record, and what a measure's formula may name.
const OTHER_NAMES: [&str; 6] = [
    "estimate_error",
    "residual",
    "x",
    "x_star",
    "x_start",
    "costs",
];

/// The names that a measure cannot have, as it gets a column of its own name. Flags stand only in
/// tables that have no measures.
fn taken_names() -> impl Iterator<Item = &'static str> {
    let columns = COLUMNS.iter().filter(|(_, holds)| *holds != Holds::Flag);
    let names = columns.map(|&(name, _)| name);
    names.chain(OTHER_NAMES).chain(Quantity::names())
}

/// The shipped measures, and then the experiment's own. Each may name those before it.
#[derive(Clone)]
pub struct Measures {
    pub all: Vec<Definition>,
}

fn shipped((name, formula): (&str, &str)) -> Definition {
    Definition {
        name: name.into(),
        formula: formula.into(),
        is_shipped: true,
    }
}

impl Default for Measures {
    fn default() -> Self {
        Self {
            all: SHIPPED_MEASURES.map(shipped).into(),
        }
    }
}

impl Measures {
    /// Those that the experiment lists. Every run records them.
    pub fn own(&self) -> &[Definition] {
        &self.all[SHIPPED_MEASURES.len()..]
    }

    /// The position in `all` of the measure with this name. An own one hides a shipped one.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.all
            .iter()
            .rposition(|measure| same_name(&measure.name, name))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.all.iter().map(|measure| &*measure.name)
    }

    fn add(&mut self, definition: Definition) -> Result<(), Problem> {
        let name = &definition.name;
        let is_name = name.starts_with(char::is_alphabetic)
            && name
                .chars()
                .all(|c| c.is_alphanumeric() || "_-".contains(c));
        let is_taken = taken_names().any(|other| same_name(other, name))
            || self.own().iter().any(|other| same_name(&other.name, name));
        if !is_name || is_taken {
            return Err(Problem::new(
                "is taken, or is no name; choose another, of letters, digits and _",
            )
            .under(name));
        }
        self.all.push(definition);
        Ok(())
    }
}

/// The kind of the key: a map from names to formulas, or a list of shipped names.
pub struct MeasureLists;

impl Kind for MeasureLists {
    type Value = Measures;

    fn read(&self, node: &Node) -> Read<Measures> {
        let mut measures = Measures::default();
        if node.items().is_some() {
            let choices = SHIPPED_MEASURES.map(|(name, formula)| (name, (name, formula)));
            let (listed, resolved) = ListOf(Choice(&choices)).read(node)?;
            for measure in listed {
                measures.add(shipped(measure))?;
            }
            return Ok((measures, resolved));
        }
        // YAML reads `{top: max(x[0], 1)}` as the two keys `top` and `1)`.
        if let Some(cut) = node
            .entries()
            .unwrap_or_default()
            .iter()
            .find(|entry| entry.node.is_null())
        {
            return Err(Problem::at(
                &cut.place,
                "has no formula. Within { }, a comma ends a value, so put each formula in quotes",
            )
            .under(&cut.key));
        }
        let (written, resolved) = MapOf(Text).read(node)?;
        for (name, formula) in written {
            measures.add(Definition {
                name,
                formula,
                is_shipped: false,
            })?;
        }
        Ok((measures, resolved))
    }

    fn schema(&self) -> Json {
        json!({
            "title": "names with formulas, or a list of shipped names",
            "anyOf": [MapOf(Text).schema(), ListOf(Text).schema()],
        })
    }
}
