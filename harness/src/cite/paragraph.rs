//! The sentences of the methods paragraph.

use asynag_algorithms::settings::{Json, same_name};

use super::settings::{self, distinct, listed};
use crate::folder::code::PlugInEntry;
use crate::folder::methods::{Gap, Tuned};
use crate::folder::{CellEntry, MANIFEST, Manifest};
use crate::input::counted;
use crate::report::escape;
use crate::spec::Metric;
use crate::summarise::Origin;

/// Up to this many cells are listed one by one.
const CELLS_SHOWN: usize = 40;

/// The settings that have a sentence of their own. Any other is listed after those.
const WORDED: [&str; 10] = [
    "game",
    "network",
    "algorithm",
    "timing",
    "stop",
    "gap",
    "target",
    "samples",
    "runs",
    "seed",
];

struct Paragraph<'a> {
    manifest: &'a Manifest,
    /// Every setting of each cell that ran.
    cells: Vec<&'a Json>,
}

pub fn of(manifest: &Manifest) -> String {
    let cells: Vec<Json> = manifest
        .cells
        .iter()
        .map(|cell| manifest.settings(cell))
        .collect();
    let paragraph = Paragraph {
        manifest,
        cells: cells.iter().collect(),
    };
    let mut sentences = vec![paragraph.software(), paragraph.model(), paragraph.gap()];
    sentences.extend(paragraph.measures());
    sentences.extend([paragraph.time_to_target(), paragraph.runs()]);
    sentences.extend(paragraph.other_settings());
    sentences.extend(paragraph.grid());
    sentences.extend(paragraph.tuning());
    for (written, copy) in &manifest.inputs {
        if let Some(digest) = manifest.files.get(copy) {
            sentences.push(format!(
                "The input {written} has the BLAKE3 digest {digest}."
            ));
        }
    }
    sentences.extend(manifest.plugins.iter().map(plug_in));
    sentences.push(format!("The digest of all runs is {}.", manifest.digest));
    escape::plain(&sentences.join(" "))
}

impl Paragraph<'_> {
    /// Each cell's value of one of the experiment's keys.
    fn all(&self, key: &str) -> Vec<&Json> {
        self.cells.iter().map(|cell| &cell[key]).collect()
    }

    fn values(&self, key: &str) -> String {
        settings::values(self.all(key))
    }

    /// A sentence that holds for the cells of which `describe` gives it. If cells differ, each
    /// version says for which it holds.
    fn by_cell(&self, describe: impl Fn(&CellEntry, &Json) -> Option<String>) -> Vec<String> {
        let entries = &self.manifest.cells;
        let of_cells: Vec<Option<String>> = entries
            .iter()
            .zip(&self.cells)
            .map(|(entry, cell)| describe(entry, cell))
            .collect();
        let mut sentences = Vec::new();
        for version in distinct(of_cells.iter().flatten().cloned()) {
            let holds = |k: &usize| of_cells[*k].as_ref() == Some(&version);
            let cells: Vec<&CellEntry> = (0..entries.len())
                .filter(holds)
                .map(|k| &entries[k])
                .collect();
            sentences.push(if cells.len() == entries.len() {
                format!("{}.", capitalised(&version))
            } else {
                format!("In {}, {version}.", name_cells(&cells, entries))
            });
        }
        sentences
    }

    fn software(&self) -> String {
        let Manifest {
            version,
            numerics_version,
            format_version,
            ..
        } = self.manifest;
        let verb = match self.manifest.clock {
            Origin::Simulated => "simulated",
            Origin::WallClock => "measured, over MPI in wall-clock time and so not reproducibly,",
        };
        format!(
            "We {verb} the model of Zhu, Zhang, You and Başar (2021) with asynag {version} \
             (numerics version {numerics_version}, format version {format_version})."
        )
    }

    fn model(&self) -> String {
        let [game, network, algorithm, timing, stop] =
            ["game", "network", "algorithm", "timing", "stop"]
                .map(|key| settings::section(&self.all(key)));
        let clock = self
            .by_cell(|_, cell| Some(clock(&cell["timing"]).into()))
            .join(" ");
        format!(
            "The game was {game}. The network was {network}. The algorithm was {algorithm}. {clock} \
             The timing was {timing}. Runs were stopped by {stop}."
        )
    }

    fn gap(&self) -> String {
        let mut sentences = self.by_cell(|entry, cell| Some(self.gap_of(entry, cell)));
        sentences.push(format!(
            "The gap was sampled at {} even steps.",
            self.values("samples")
        ));
        let residuals = self
            .manifest
            .cells
            .iter()
            .filter_map(|cell| cell.equilibrium_residual);
        if let Some(residual) = residuals.reduce(f64::max) {
            sentences.push(format!(
                "The equilibrium x* had a natural residual of at most {residual:.1e}."
            ));
        }
        if self.manifest.cells.iter().any(shows_tracking) {
            sentences
                .push("The tracking error is the mean gap over the second half of a run.".into());
        }
        sentences.join(" ")
    }

    fn gap_of(&self, entry: &CellEntry, cell: &Json) -> String {
        let Some(gap) = entry.gap else {
            return "the gap was of the kind that summary.csv names".into();
        };
        let words = match gap {
            Gap::Relative => "‖x − x*‖∞ / ‖x*‖∞",
            Gap::Absolute => "the distance ‖x‖∞ to x* = 0",
            Gap::Moving => "‖x − x*‖∞ / ‖x*‖∞, with the x* of each sample's time",
            Gap::MovingThroughZero => {
                "‖x − x*‖∞, with the x* of each sample's time, which passes through 0"
            }
            Gap::MeanOfStart => "‖x − m‖∞ / ‖m‖∞, where m is the mean of the run's start",
            Gap::ZeroMean => "the distance ‖x‖∞ to the mean of the start, which is 0",
            Gap::Residual => {
                "the natural residual ‖x − Π[x − F(x) − Aᵀλ]‖∞, with each player's own multipliers"
            }
            Gap::Measure => {
                let written = cell["gap"].as_str().unwrap_or_default();
                let mut names = self.manifest.measures.keys();
                let name = names
                    .find(|name| same_name(name, written))
                    .map_or(written, String::as_str);
                &format!("the size of the measure {name}")
            }
        };
        format!("the gap was {words}")
    }

    fn measures(&self) -> Option<String> {
        let measures = self.manifest.measures.iter();
        let formulas: Vec<String> = measures
            .map(|(name, formula)| format!("{name} = {formula}"))
            .collect();
        (!formulas.is_empty()).then(|| format!("The measures were {}.", formulas.join("; ")))
    }

    fn time_to_target(&self) -> String {
        let meaning = |_: &CellEntry, cell: &Json| {
            let words = if cell["stop"]["gap"].is_number() {
                "the time to target is that of first reaching the target, in the descent that \
                 ended the run at `stop.gap`; what the gap would have done afterwards was not observed"
            } else {
                "the time to target is the first sample from which the gap stays at or under the \
                 target until the run ends"
            };
            Some(words.into())
        };
        format!(
            "The target was {}. {}",
            self.values("target"),
            self.by_cell(meaning).join(" ")
        )
    }

    fn runs(&self) -> String {
        format!(
            "Each cell has {} runs from seed {}, with ChaCha8 streams; runs that diverged or \
             missed the target are counted, never dropped.",
            self.values("runs"),
            self.values("seed")
        )
    }

    fn other_settings(&self) -> Option<String> {
        let keys = settings::keys_of(&self.cells).into_iter();
        let others =
            settings::assignments(&self.cells, keys.filter(|key| !WORDED.contains(&&**key)));
        (!others.is_empty()).then(|| format!("The other settings were {others}."))
    }

    fn grid(&self) -> Option<String> {
        let entries = &self.manifest.cells;
        let count = entries.len();
        if count <= 1 {
            return None;
        }
        if count > CELLS_SHOWN {
            return Some(format!(
                "The {count} cells came from a grid of {}. {MANIFEST} has the settings of each.",
                self.axes()
            ));
        }
        let mut cells = Vec::new();
        for (entry, cell) in entries.iter().zip(&self.cells) {
            let mut own = Vec::new();
            settings::own("", cell, &self.cells, &mut own);
            let own = if own.is_empty() {
                "as above".into()
            } else {
                own.join(", ")
            };
            cells.push(format!("{} ({own})", entry.labels.join(", ")));
        }
        Some(format!("The {count} cells were: {}.", cells.join("; ")))
    }

    /// Each axis of the grid, with its labels.
    fn axes(&self) -> String {
        let experiment = self.manifest.experiment.as_object().into_iter().flatten();
        let grids: Vec<&Json> = experiment
            .filter(|(key, _)| same_name(key, "grid"))
            .map(|(_, grid)| grid)
            .collect();
        let mut axes = Vec::new();
        for (axis, path) in settings::keys_of(&grids).into_iter().enumerate() {
            let labels = self
                .manifest
                .cells
                .iter()
                .filter_map(|cell| cell.labels.get(axis).cloned());
            axes.push(format!(
                "{path} ({})",
                settings::alternatives(&distinct(labels))
            ));
        }
        axes.join(" × ")
    }

    fn tuning(&self) -> Vec<String> {
        self.by_cell(|entry, _| {
            let runs = entry.tuning_runs;
            (runs > 0).then(|| match &entry.tuning {
                Some(tuned) => how_tuned(tuned, runs),
                None => format!(
                    "values were tuned on up to {runs} separate runs each, as tuning.csv shows"
                ),
            })
        })
    }
}

fn clock(timing: &Json) -> &'static str {
    if timing["dt"].is_number() {
        "players updated in rounds of dt seconds, with no delay, and other times are in milliseconds"
    } else if timing["rounds"] == true {
        "players updated in rounds, with no delay"
    } else {
        "times are in milliseconds"
    }
}

fn shows_tracking(cell: &CellEntry) -> bool {
    let is_tuned_for_it = cell
        .tuning
        .as_ref()
        .is_some_and(|tuned| tuned.measure == Metric::TrackingError);
    cell.moves || is_tuned_for_it
}

fn how_tuned(tuned: &Tuned, runs: usize) -> String {
    let candidates = tuned.candidates.iter();
    let paths: Vec<String> = candidates
        .map(|(path, values)| format!("{path} from [{values}]"))
        .collect();
    let criterion = match tuned.measure {
        Metric::Time => "fewest runs short of the target and then by median time",
        Metric::Bits => "fewest runs short of the target and then by median bits to the target",
        Metric::TrackingError => "fewest diverged runs and then by median tracking error",
    };
    let runs = counted(runs, "separate run");
    let effort = if tuned.race {
        format!("in a race of up to {runs} each")
    } else {
        format!("on {runs} each")
    };
    format!(
        "tuning chose {} {effort}, by {criterion}",
        listed(&paths, "and")
    )
}

/// Some of `all` cells in words. If they are exactly those with certain labels, the labels name them.
fn name_cells(cells: &[&CellEntry], all: &[CellEntry]) -> String {
    let axes = all[0].labels.len();
    let label = |cell: &CellEntry, axis: usize| cell.labels.get(axis).cloned().unwrap_or_default();
    let theirs: Vec<Vec<String>> = (0..axes)
        .map(|axis| distinct(cells.iter().map(|cell| label(cell, axis))))
        .collect();
    let has_their_labels =
        |cell: &&CellEntry| (0..axes).all(|axis| theirs[axis].contains(&label(cell, axis)));
    if all.iter().filter(has_their_labels).count() != cells.len() {
        let numbers: Vec<String> = cells.iter().map(|cell| cell.cell.to_string()).collect();
        return format!("the cells numbered {}", listed(&numbers, "and"));
    }
    let mut conditions = Vec::new();
    for (axis, labels) in theirs.iter().enumerate() {
        if all.iter().any(|cell| !labels.contains(&label(cell, axis))) {
            conditions.push(settings::alternatives(labels));
        }
    }
    format!("the cells with {}", conditions.join(", and with "))
}

fn plug_in(entry: &PlugInEntry) -> String {
    let mut sentence = format!(
        "The {} {entry}, is Python, so its last digits may differ between machines.",
        entry.section
    );
    if !entry.packages.is_empty() {
        let packages = entry.packages.iter();
        let versions: Vec<String> = packages
            .map(|(name, version)| format!("{name} {version}"))
            .collect();
        sentence += &format!(" It ran with {}.", listed(&versions, "and"));
    }
    sentence
}

fn capitalised(sentence: &str) -> String {
    let mut characters = sentence.chars();
    let first = characters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(characters).collect()
}
