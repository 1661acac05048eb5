//! A whole experiment file.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use asynag_algorithms::settings::{
    Choice, Flag, Json, Keys, ListOf, Node, OneOrMany, Place, Problem, Raw, Section, Text,
    describe, json, same_name,
};

use super::grid::AxisValue;
use super::measures::MeasureLists;
use super::{
    Axis, Claim, Measures, Metric, Plot, Quantity, Saved, Selector, Settings, WholeKeys, overrides,
};
use crate::input::{decode, parse_yaml, read_bytes};
use crate::limits;
use asynag_algorithms::Registry;

/// An experiment as its file describes it. Nothing is drawn, solved or built yet.
pub struct Experiment {
    /// The file's stem, which names the results.
    pub name: String,
    /// The file after merges and `--set`.
    pub document: Node,
    /// The part of it that a grid can vary.
    pub base: Node,
    pub title: String,
    pub axes: Vec<Axis>,
    pub inapplicable: Inapplicable,
    pub claims: Vec<Claim<Selector>>,
    pub measures: Measures,
    pub plots: Vec<Plot>,
    pub writes_curves: bool,
    /// Whether `--set` changed the grid, so that claims and plots may name what is gone.
    pub regridded: bool,
    /// The paths on which a range of values is rounded to whole numbers.
    pub whole_keys: WholeKeys,
    /// The keys that apply to the experiment as a whole, with their defaults.
    pub defaults: Json,
    pub solver: Solver,
    /// Only if it comes from a results folder.
    pub saved: Option<Saved>,
    /// If given, all other cells are skipped unread.
    pub only_cells: Option<BTreeSet<usize>>,
}

/// What becomes of a cell whose variant does not suit its game or network.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inapplicable {
    Error,
    Skip,
    /// For `solve`, which runs no variant.
    Keep,
}

/// The keys that apply to the experiment as a whole.
pub(super) struct Header {
    title: Option<String>,
    grid: Option<Node>,
    inapplicable: Inapplicable,
    claims: Option<Vec<Claim<Selector>>>,
    measures: Option<Measures>,
    plots: Vec<Plot>,
    writes_curves: bool,
    saved: Option<Saved>,
}

impl Header {
    pub fn keys(keys: &mut Keys) -> Self {
        let policies = [("error", Inapplicable::Error), ("skip", Inapplicable::Skip)];
        keys.optional(
            "definitions",
            Raw(|| json!({"title": "anything"})),
            "Ignored: a place for YAML anchors.",
        );
        keys.optional(
            "$schema",
            Text,
            "Ignored: where an editor finds the output of `asynag schema`.",
        );
        Self {
            title: keys.optional("title", Text, "The title of tables and figures."),
            grid: keys.optional(
                "grid",
                Raw(Axis::schema),
                "Dotted paths with their values. The axes multiply.",
            ),
            inapplicable: keys.get(
                "inapplicable",
                Choice(&policies),
                "error",
                "What to do with a cell whose variant does not suit its game or network.",
            ),
            claims: keys.optional(
                "claims",
                ListOf(Section(Claim::keys)),
                "What the experiment expects to find.",
            ),
            measures: keys.optional(
                "measures",
                MeasureLists,
                "Named formulas of all actions, which every run samples like the gap.",
            ),
            writes_curves: keys.get(
                "curves",
                Flag,
                true,
                "Whether to write curves.csv and curves.parquet, which a large grid makes large.",
            ),
            plots: keys.get(
                "plot",
                OneOrMany(Section(Plot::keys)),
                json!({}),
                "The figures.",
            ),
            saved: keys.optional(
                Saved::KEY,
                Section(Saved::keys),
                "Written by asynag, in the experiment.yaml of a results folder.",
            ),
        }
    }

    /// Asks for the header's keys in a document that holds a cell's settings too.
    fn among_settings(keys: &mut Keys) -> Self {
        // Only the settings' names are checked here, since the grid may replace their values.
        for key in describe(Settings::keys) {
            keys.optional(key.name, Raw(|| Json::Null), key.doc);
        }
        let header = Self::keys(keys);
        // Some file systems ignore letter case.
        let mut names = HashSet::new();
        for plot in &header.plots {
            if !names.insert(plot.name.as_deref().map(str::to_lowercase)) {
                keys.reject(
                    "plot",
                    "two plots would share a file; give each a `name` of its own",
                );
            }
        }
        header
    }
}

impl Experiment {
    /// Reads a file, and applies each `--set path=value` of `assignments`.
    pub fn load(path: &Path, assignments: &[&str], registry: &Registry) -> Result<Self, Problem> {
        let source = path.display().to_string();
        let here = Place::new(&*source, 0);
        let text = decode(&read_bytes(path, limits::EXPERIMENT_BYTES)?)
            .map_err(|problem| problem.or_at(&here))?;
        let written = parse_yaml(&text, &source, true)?;
        if written.is_null() {
            return Err(Problem::at(
                &here,
                "the file is empty; `asynag new NAME` writes a starter",
            ));
        }
        Self::new(
            &path.file_stem().unwrap_or_default().to_string_lossy(),
            written,
            assignments,
            registry,
        )
    }

    pub fn new(
        name: &str,
        written: Node,
        assignments: &[&str],
        registry: &Registry,
    ) -> Result<Self, Problem> {
        if written.entries().is_none() {
            return Err(Problem::expected(
                "an experiment: lines of `key: value`",
                &written,
            ));
        }
        let mut document = written.clone();
        for assignment in assignments {
            document = overrides::apply(&document, assignment)?;
        }
        let regridded =
            written.get("grid").map(Node::to_json) != document.get("grid").map(Node::to_json);
        Self::read(name, document, regridded, registry)
    }

    /// An experiment from JSON, as a manifest holds it.
    pub fn from_json(
        name: &str,
        json: &Json,
        source: &str,
        registry: &Registry,
    ) -> Result<Self, Problem> {
        Self::read(
            name,
            Node::from_json(json, &Place::new(source, 0)),
            true,
            registry,
        )
    }

    /// What runs must record besides the gap: the experiment's measures, and whatever else plots ask
    /// for by name.
    pub fn named_quantities(&self) -> Vec<&str> {
        let own = self.measures.own();
        let mut names: Vec<&str> = own.iter().map(|measure| &*measure.name).collect();
        for quantity in self.plots.iter().flat_map(|plot| &plot.y) {
            if let Quantity::Named(name) = quantity
                && !names.contains(&&**name)
                && !own.iter().any(|measure| same_name(&measure.name, name))
            {
                names.push(&**name);
            }
        }
        names
    }

    /// Adds a last axis that sets nothing and gives the figures' lines, for cells that a driver
    /// tells apart.
    pub fn add_empty_axis(&mut self, name: &str, labels: &[&str]) {
        let place = &self.document.place;
        let values = labels.iter().map(|label| AxisValue {
            label: Some(label.to_string()),
            place: place.clone(),
            settings: Vec::new(),
        });
        self.axes.push(Axis {
            path: name.into(),
            place: place.clone(),
            values: values.collect(),
        });
        for plot in &mut self.plots {
            plot.lines = Some(Node::scalar(name, place));
        }
        self.regridded = true;
    }

    fn read(
        stem: &str,
        document: Node,
        regridded: bool,
        registry: &Registry,
    ) -> Result<Self, Problem> {
        let whole_keys = WholeKeys::of(registry);
        let (mut header, resolved) = Keys::read(&document, Header::among_settings)?;
        let name = header
            .saved
            .as_ref()
            .map_or(stem, |saved| saved.name_for(stem));
        if name.trim_matches('.').is_empty() || name.contains('/') {
            return Err(Problem::at(
                &document.place,
                format!("`{name}` cannot name a results folder; rename it"),
            ));
        }
        let document = document.without(Saved::KEY);
        let measures = header.measures.unwrap_or_default();
        if !is_tracking_error_taken(&measures, registry) {
            for plot in &mut header.plots {
                plot.resolve_tracking_error();
            }
        }
        let mut base = document.clone();
        for key in describe(Header::keys) {
            base = base.without(key.name);
        }
        Ok(Self {
            name: name.into(),
            base,
            defaults: json!({
                "title": header.title.as_deref().unwrap_or(name),
                "inapplicable": resolved["inapplicable"],
                "curves": resolved["curves"],
                "plot": resolved["plot"],
            }),
            title: header.title.unwrap_or_else(|| name.into()),
            axes: Axis::read_all(&header.grid.unwrap_or_default(), &whole_keys)
                .map_err(|problem| problem.under("grid"))?,
            inapplicable: header.inapplicable,
            claims: header.claims.unwrap_or_default(),
            measures,
            plots: header.plots,
            writes_curves: header.writes_curves,
            document,
            // A saved experiment may have had its grid changed before it ran.
            regridded: regridded || header.saved.is_some(),
            whole_keys,
            solver: Solver::Current,
            saved: header.saved,
            only_cells: None,
        })
    }
}

/// Whether a measure or a variant's quantity is called `tracking_error`. Files of earlier releases
/// were free to use that name, so their meaning of it comes before the built-in one.
fn is_tracking_error_taken(measures: &Measures, registry: &Registry) -> bool {
    let is_the_name = |name: &str| same_name(name, Metric::TRACKING_ERROR);
    let is_reported = registry
        .variants()
        .any(|(about, _)| about.quantities.iter().any(|name| is_the_name(name)));
    is_reported || measures.names().any(is_the_name)
}

/// Which release's x* is wanted. The earlier ones serve to verify results that they stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Solver {
    Current,
    /// Release 0.2, whose fast search never gave up.
    Patient,
    /// Release 0.1, which did not certify its point.
    Uncertified,
}
