//! The `grid:` section.

use asynag_algorithms::settings::{Entry, Json, Kind, Node, Place, Problem, Text, json};

use super::{WholeKeys, paths, values};

/// The axis whose values are maps of dotted paths, for settings that vary together.
pub const CASE: &str = "case";

pub struct Axis {
    pub path: String,
    pub place: Place,
    pub values: Vec<AxisValue>,
}

pub struct AxisValue {
    pub label: Option<String>,
    pub place: Place,
    /// The paths that this value sets, and what to.
    pub settings: Vec<(String, Node)>,
}

impl Axis {
    pub fn read_all(grid: &Node, whole: &WholeKeys) -> Result<Vec<Self>, Problem> {
        if grid.is_null() {
            return Ok(Vec::new());
        }
        let entries = grid
            .entries()
            .ok_or_else(|| Problem::expected("a map from dotted paths to lists", grid))?;
        entries
            .iter()
            .map(|entry| Self::read(entry, whole).map_err(|problem| problem.under(&entry.key)))
            .collect()
    }

    fn read(entry: &Entry, whole: &WholeKeys) -> Result<Self, Problem> {
        let path = paths::canonical(&entry.key, &entry.place)?;
        let values = values::read(&entry.node, whole.contains(&path))?
            .iter()
            .map(|node| AxisValue::read(&path, node))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            path,
            place: entry.place.clone(),
            values,
        })
    }

    pub fn schema() -> Json {
        json!({"title": "map of lists", "type": "object", "additionalProperties": values::schema()})
    }
}

/// An axis's value without its `label` and `tune`, and out of its `value` if it is wrapped in one.
pub fn plain_value(item: &Node) -> Node {
    let rest = item.without("label").without("tune");
    rest.get("value")
        .filter(|_| rest.entries().is_some_and(|entries| entries.len() == 1))
        .unwrap_or(&rest)
        .clone()
}

impl AxisValue {
    fn read(path: &str, node: &Node) -> Result<Self, Problem> {
        let label = node
            .get("label")
            .map(|label| Text.read(label).map_err(|problem| problem.under("label")))
            .transpose()?;
        let rest = node.without("label");
        let mut settings = Vec::new();
        if path == CASE {
            for entry in rest
                .entries()
                .ok_or_else(|| Problem::expected("a map with a `label` and dotted paths", node))?
            {
                settings.push((
                    paths::canonical(&entry.key, &entry.place)?,
                    entry.node.clone(),
                ));
            }
        } else {
            settings.extend(
                rest.get("tune")
                    .map(|tune| ("tune".to_string(), tune.clone())),
            );
            settings.push((path.into(), plain_value(node)));
        }
        Ok(Self {
            label: label.map(|(label, _)| label),
            place: node.place.clone(),
            settings,
        })
    }
}
