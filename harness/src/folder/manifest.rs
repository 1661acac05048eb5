//! `manifest.json`: what was run, and a digest of all that it produced.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Component, Path};

use asynag_algorithms::settings::{Json, Place, Problem};
use serde::{Deserialize, Serialize};

use super::code::PlugInEntry;
use super::methods::{self, Gap, Tuned};
use super::names::{EXPERIMENT, INPUTS, MANIFEST, SPARE_NAME};
use super::parquet::PARQUET;
use crate::error::{Result, writing};
use crate::input::{decode, read_bytes};
use crate::plan::Plan;
use crate::plan::SOLVER_VERSION;
use crate::simulate::NUMERICS_VERSION;
use crate::summarise::{CellSummary, Origin, Study};

/// Changes when older releases could no longer read a results folder.
pub(super) const FORMAT_VERSION: u64 = 1;
/// Changes when the same runs get other statistics or labels.
pub const STATISTICS_VERSION: u64 = 2;
pub(super) const SOFTWARE: &str = "asynag";

/// A million cells with long settings stay under this.
const MOST_BYTES: u64 = 4 << 30;

/// Each file's path within a folder, and its digest.
pub type Digests = BTreeMap<String, String>;

/// The contents of `manifest.json`. Its fields are part of the format.
#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub format_version: u64,
    pub numerics_version: u64,
    #[serde(default = "first_version")]
    pub statistics_version: u64,
    #[serde(default = "first_version")]
    pub solver_version: u64,
    pub software: String,
    pub version: String,
    pub name: String,
    pub clock: Origin,
    pub seeded: bool,
    /// A digest of the digests of all runs.
    pub digest: String,
    /// The file as written, after merges and `--set`. `verify` starts from this.
    pub experiment: Json,
    /// Every setting of the first cell that ran.
    pub spec: Json,
    /// For each data file named, its copy in this folder.
    pub inputs: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub plugins: Vec<PlugInEntry>,
    /// The formula of each measure that the runs used.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub measures: BTreeMap<String, String>,
    /// The sources of the variants that ran.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub citations: Vec<String>,
    pub files: Digests,
    pub figures: Digests,
    pub cells: Vec<CellEntry>,
}

/// A version that a release did not write yet.
fn first_version() -> u64 {
    1
}

/// A cell that ran.
#[derive(Serialize, Deserialize, PartialEq)]
pub struct CellEntry {
    pub cell: usize,
    pub labels: Vec<String>,
    /// The dotted paths at which its settings differ from `spec`.
    pub differs: BTreeMap<String, Json>,
    pub runs: usize,
    /// The number of tuning runs for each candidate.
    pub tuning_runs: usize,
    /// `None` under `equilibrium: none`.
    pub equilibrium_residual: Option<f64>,
    /// Whether its game depends on the time. The residual is then the largest at any sample.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub moves: bool,
    /// Releases up to 0.3 record neither the gap nor the tuning.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<Gap>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tuning: Option<Tuned>,
    pub digest: String,
}

/// A digest as we write it: the first 128 bits of the hash.
pub(super) fn hex(hasher: &blake3::Hasher) -> String {
    hasher.finalize().to_hex()[..32].into()
}

pub fn file_digest(path: &Path) -> std::io::Result<String> {
    // A link in a stranger's folder may lead to a device that never ends.
    if !fs::metadata(path)?.is_file() {
        return Err(std::io::Error::other("it is not a plain file"));
    }
    Ok(hex(blake3::Hasher::new().update_reader(File::open(path)?)?))
}

/// The digests of the files in a folder that we filled.
pub fn digests(folder: &Path) -> Result<Digests> {
    let mut digests = Digests::new();
    for entry in fs::read_dir(folder).map_err(writing(folder))? {
        let path = entry.map_err(writing(folder))?.path();
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        if path.is_dir() {
            digests.extend(
                self::digests(&path)?
                    .into_iter()
                    .map(|(inner, digest)| (format!("{name}/{inner}"), digest)),
            );
        } else {
            digests.insert(name, file_digest(&path).map_err(writing(&path))?);
        }
    }
    Ok(digests)
}

/// Where a results folder keeps its copy of a data file.
pub fn input_copy(written: &str, bytes: &[u8]) -> String {
    let name = written.rsplit(['/', '\\']).next().unwrap_or(written);
    format!("{INPUTS}{}-{name}", &blake3::hash(bytes).to_hex()[..8])
}

/// For each data file of a plan, where a results folder keeps its copy.
pub fn input_copies(plan: &Plan) -> BTreeMap<String, String> {
    let contents = plan.files.contents().iter();
    contents
        .map(|(written, bytes)| (written.clone(), input_copy(written, bytes)))
        .collect()
}

/// Adds to `found` each dotted path under `path` at which `other` differs from `base`, with the
/// other's value. Maps with different keys differ as a whole.
fn differences(path: &str, base: &Json, other: &Json, found: &mut BTreeMap<String, Json>) {
    if base == other {
        return;
    }
    if let (Some(base), Some(other)) = (base.as_object(), other.as_object())
        && base.keys().eq(other.keys())
    {
        let dot = if path.is_empty() { "" } else { "." };
        for (key, value) in other {
            differences(&format!("{path}{dot}{key}"), &base[key], value, found);
        }
    } else {
        found.insert(path.into(), other.clone());
    }
}

/// A digest of the digests of some runs. A run that panicked has none.
pub fn digest_of_runs<'a>(digests: impl IntoIterator<Item = Option<&'a str>>) -> String {
    let mut hasher = blake3::Hasher::new();
    for digest in digests {
        hasher.update(digest.unwrap_or("panicked").as_bytes());
    }
    hex(&hasher)
}

fn digest_of<'a>(cells: impl IntoIterator<Item = &'a CellSummary>) -> String {
    digest_of_runs(cells.into_iter().flat_map(|cell| cell.runs.texts("digest")))
}

impl CellEntry {
    fn of(plan: &Plan, index: usize, cell: &CellSummary, spec: &Json) -> Self {
        let mut differs = BTreeMap::new();
        differences("", spec, &cell.setup.resolved(), &mut differs);
        let equilibrium = &cell.setup.equilibrium;
        let later = cell
            .setup
            .reference
            .moving()
            .map_or(&[][..], |moving| &moving.points);
        let residual = later
            .iter()
            .map(|point| point.residual)
            .fold(equilibrium.residual, f64::max);
        Self {
            cell: index,
            labels: plan.labels_of(index).map(String::from).collect(),
            differs,
            runs: cell.runs.len(),
            tuning_runs: plan.cells[index].tuning_runs,
            equilibrium_residual: equilibrium.exists().then_some(residual),
            moves: cell.setup.instance.moves(),
            gap: Some(Gap::of(&cell.setup)),
            tuning: Tuned::of(&plan.cells[index]),
            digest: digest_of([cell]),
        }
    }
}

impl Manifest {
    /// The manifest of a study whose other files have been written to these folders.
    pub(super) fn of(
        results: &Study,
        tables: &Path,
        figures: &Path,
        plugins: Vec<PlugInEntry>,
    ) -> Result<Self> {
        let plan = &results.plan;
        let spec = results
            .setups()
            .next()
            .map(|setup| setup.resolved())
            .unwrap_or_default();
        let cells = results
            .ran()
            .map(|(index, cell)| CellEntry::of(plan, index, cell, &spec))
            .collect();
        let mut files = digests(tables)?;
        // That file is large, and is seldom passed on with the folder.
        files.remove(PARQUET);
        Ok(Self {
            format_version: FORMAT_VERSION,
            numerics_version: NUMERICS_VERSION,
            statistics_version: STATISTICS_VERSION,
            solver_version: SOLVER_VERSION,
            software: SOFTWARE.into(),
            version: env!("CARGO_PKG_VERSION").into(),
            name: plan.experiment.name.clone(),
            clock: results.origin,
            seeded: results.origin == Origin::Simulated,
            digest: digest_of(results.cells.iter().flatten()),
            experiment: plan.experiment.document.to_json(),
            spec,
            inputs: input_copies(plan),
            plugins,
            measures: methods::formulas(plan),
            citations: methods::citations(results.setups().map(|setup| &**setup)),
            files,
            figures: digests(figures)?,
            cells,
        })
    }

    /// Every setting of a cell.
    pub fn settings(&self, cell: &CellEntry) -> Json {
        let mut settings = self.spec.clone();
        for (path, value) in &cell.differs {
            let pointer: String = path
                .split_terminator('.')
                .map(|key| format!("/{key}"))
                .collect();
            if let Some(old) = settings.pointer_mut(&pointer) {
                *old = value.clone();
            }
        }
        settings
    }

    /// The number of axes in the grid. So many columns at the left of a table hold labels.
    pub fn axes(&self) -> usize {
        self.cells.first().map_or(0, |cell| cell.labels.len())
    }

    /// The name under which the folder holds its experiment.
    pub fn experiment_file(&self) -> &'static str {
        if self.files.contains_key(SPARE_NAME) {
            SPARE_NAME
        } else {
            EXPERIMENT
        }
    }

    pub fn to_text(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    pub fn read(folder: &Path) -> Result<Self, Problem> {
        Self::read_if_whole(folder)?
    }

    /// The outer error is a newer format, which must be left alone. The inner is a missing or
    /// broken file.
    pub fn read_if_whole(folder: &Path) -> Result<Result<Self, Problem>, Problem> {
        #[derive(Deserialize)]
        struct Version {
            format_version: u64,
        }
        let path = folder.join(MANIFEST);
        let at = |line: usize, message: String| {
            Problem::at(&Place::new(path.display().to_string(), line), message)
        };
        let text = match read_bytes(&path, MOST_BYTES).and_then(|bytes| decode(&bytes)) {
            Ok(text) => text,
            Err(problem) => return Ok(Err(problem)),
        };
        if let Ok(Version { format_version }) = serde_json::from_str(&text)
            && format_version > FORMAT_VERSION
        {
            let versions = format!(
                "these results have format version {format_version}, newer than this build's \
                 {FORMAT_VERSION}"
            );
            return Err(at(
                0,
                format!("{versions}; upgrade asynag, or use another folder"),
            ));
        }
        let remedy = "restore it, or run the experiment again";
        Ok(match serde_json::from_str::<Self>(&text) {
            Ok(manifest) if manifest.stays_inside() => Ok(manifest),
            Ok(_) => Err(at(
                0,
                format!("it names a file outside its folder; {remedy}"),
            )),
            Err(error) => Err(at(
                error.line(),
                format!("not a manifest of asynag: {error}; {remedy}"),
            )),
        })
    }

    /// A manifest may come from a stranger. None of its names may lead out of its folder.
    fn stays_inside(&self) -> bool {
        let mut names = self
            .files
            .keys()
            .chain(self.figures.keys())
            .chain(self.inputs.values())
            .chain(
                self.plugins
                    .iter()
                    .flat_map(|one| one.files.iter().chain(&one.load)),
            )
            .chain([&self.name]);
        names.all(|name| {
            Path::new(name)
                .components()
                .all(|part| matches!(part, Component::Normal(_)))
        })
    }
}
