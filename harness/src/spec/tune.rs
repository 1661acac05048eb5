//! The `tune:` section.

use asynag_algorithms::settings::{Count, Flag, Json, Kind, Node, Place, Problem, json, same_name};

use super::{WholeKeys, paths, values};
use crate::limits;

#[derive(Default)]
pub struct Tune {
    /// Runs for each candidate. Left out, as many as are reported.
    pub runs: Option<usize>,
    /// Whether candidates stop as soon as they cannot win.
    pub race: bool,
    /// Each path, where it was written, and its candidates.
    pub parameters: Vec<(String, Place, Vec<Node>)>,
}

impl Tune {
    pub fn read(node: &Node, whole: &WholeKeys) -> Result<Self, Problem> {
        let mut tune = Self::default();
        if node.is_null() {
            return Ok(tune);
        }
        for entry in node
            .entries()
            .ok_or_else(|| Problem::expected("a map from dotted paths to candidates", node))?
        {
            let under = |problem: Problem| problem.under(&entry.key);
            if same_name(&entry.key, "runs") {
                tune.runs = Some(
                    Count(1..=limits::RUNS_PER_CELL)
                        .read(&entry.node)
                        .map_err(under)?
                        .0,
                );
                continue;
            }
            if same_name(&entry.key, "race") {
                tune.race = Flag.read(&entry.node).map_err(under)?.0;
                continue;
            }
            let path = paths::canonical(&entry.key, &entry.place)?;
            if !["algorithm", "timing", "network", "game"]
                .iter()
                .any(|section| paths::is_within(&path, section))
            {
                let message = "cannot be tuned; name a path under algorithm, timing, network or \
                               game, as in algorithm.step";
                return Err(under(Problem::at(&entry.place, message)));
            }
            let candidates = values::read(&entry.node, whole.contains(&path)).map_err(under)?;
            tune.parameters
                .push((path, entry.place.clone(), candidates));
        }
        Ok(tune)
    }

    pub fn schema() -> Json {
        let runs = Count(1..=limits::RUNS_PER_CELL).schema();
        json!({"title": "map of lists", "type": "object", "properties": {"runs": runs, "race": Flag.schema()}, "additionalProperties": values::schema()})
    }
}
