//! The `tune:` section: the candidates from which each cell gets its best settings.

use asynag_algorithms::settings::{
    Count, Entry, Flag, Json, Kind, Node, Place, Problem, json, same_name,
};

use super::{Metric, WholeKeys, paths, values};
use crate::limits;

/// The sections whose settings can be tuned.
const TUNABLE: [&str; 4] = ["algorithm", "timing", "network", "game"];

#[derive(Default)]
pub struct Tune {
    /// Runs for each candidate. Left out, as many as are reported.
    pub runs: Option<usize>,
    /// Whether candidates stop as soon as they cannot win.
    pub race: bool,
    /// What the best candidate has least of. Left out, it follows from the game.
    pub measure: Option<Metric>,
    /// A candidate is one combination of their values.
    pub parameters: Vec<TunedPath>,
}

/// A dotted path, and the values to try there.
pub struct TunedPath {
    pub path: String,
    pub place: Place,
    pub values: Vec<Node>,
}

impl Tune {
    pub fn read(node: &Node, whole: &WholeKeys) -> Result<Self, Problem> {
        let mut tune = Self::default();
        if node.is_null() {
            return Ok(tune);
        }
        let Some(entries) = node.entries() else {
            return Err(Problem::expected(
                "a map from dotted paths to candidates",
                node,
            ));
        };
        for entry in entries {
            let path = paths::canonical(&entry.key, &entry.place)?;
            tune.add(path, entry, whole)
                .map_err(|problem| problem.under(&entry.key))?;
        }
        Ok(tune)
    }

    fn add(&mut self, path: String, entry: &Entry, whole: &WholeKeys) -> Result<(), Problem> {
        if same_name(&entry.key, "runs") {
            let (runs, _) = Count(1..=limits::RUNS_PER_CELL).read(&entry.node)?;
            self.runs = Some(runs);
        } else if same_name(&entry.key, "race") {
            (self.race, _) = Flag.read(&entry.node)?;
        } else if same_name(&entry.key, "measure") {
            let (measure, _) = Metric::KIND.read(&entry.node)?;
            self.measure = Some(measure);
        } else if TUNABLE
            .iter()
            .any(|section| paths::is_within(&path, section))
        {
            let values = values::read(&entry.node, whole.contains(&path))?;
            self.parameters.push(TunedPath {
                path,
                place: entry.place.clone(),
                values,
            });
        } else {
            return Err(Problem::at(
                &entry.place,
                "cannot be tuned; name a path under algorithm, timing, network or game, as in \
                 algorithm.step",
            ));
        }
        Ok(())
    }

    /// How many values each path has.
    pub fn sizes(&self) -> Vec<usize> {
        self.parameters
            .iter()
            .map(|tuned| tuned.values.len())
            .collect()
    }

    pub fn schema() -> Json {
        let runs = Count(1..=limits::RUNS_PER_CELL).schema();
        json!({
            "title": "map of lists",
            "type": "object",
            "properties": {"runs": runs, "race": Flag.schema(), "measure": Metric::KIND.schema()},
            "additionalProperties": values::schema(),
        })
    }
}
