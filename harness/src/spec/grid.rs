//! The `grid:` section. Each of its keys is an axis: a dotted path, and the values that it takes.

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
    /// The name that the user gave it, if any.
    pub label: Option<String>,
    pub place: Place,
    /// What it sets. A case may set several paths, and any value may set `tune` besides its own
    /// path.
    pub settings: Vec<Assignment>,
}

/// A value for a dotted path.
pub struct Assignment {
    pub path: String,
    pub value: Node,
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
    match (rest.get("value"), rest.entries()) {
        (Some(wrapped), Some([_])) => wrapped.clone(),
        _ => rest,
    }
}

impl AxisValue {
    fn read(path: &str, node: &Node) -> Result<Self, Problem> {
        let mut label = None;
        if let Some(written) = node.get("label") {
            let (text, _) = Text
                .read(written)
                .map_err(|problem| problem.under("label"))?;
            label = Some(text);
        }
        let rest = node.without("label");
        let mut settings = Vec::new();
        if path == CASE {
            let Some(entries) = rest.entries() else {
                return Err(Problem::expected(
                    "a map with a `label` and dotted paths",
                    node,
                ));
            };
            for entry in entries {
                settings.push(Assignment {
                    path: paths::canonical(&entry.key, &entry.place)?,
                    value: entry.node.clone(),
                });
            }
        } else {
            if let Some(tune) = rest.get("tune") {
                settings.push(Assignment {
                    path: "tune".into(),
                    value: tune.clone(),
                });
            }
            settings.push(Assignment {
                path: path.into(),
                value: plain_value(node),
            });
        }
        Ok(Self {
            label,
            place: node.place.clone(),
            settings,
        })
    }
}
