//! A methods paragraph and BibTeX, from a manifest.

use std::collections::BTreeSet;

use asynag_algorithms::Registry;
use asynag_algorithms::driver::SHIPPED_MEASURES;
use asynag_algorithms::settings::{Json, same_name};

use super::manifest::{CellEntry, Manifest};
use crate::input::flow;
use crate::summarise::Origin;

const PAPER: &str = r"@misc{zhu2021asynchronous,
  author        = {Zhu, Rongping and Zhang, Jiaqi and You, Keyou and Ba{\c{s}}ar, Tamer},
  title         = {Asynchronous Networked Aggregative Games},
  year          = {2021},
  howpublished  = {arXiv:2101.08973},
  eprint        = {2101.08973},
  archivePrefix = {arXiv}
}";

/// A paragraph lists this many cells. For more, it gives the grid.
const CELLS_SHOWN: usize = 40;

/// A section of an experiment in words: `cournot (players = 20, …)`.
fn section(json: &Json) -> String {
    let entries = json
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(key, _)| *key != "kind");
    let settings = entries
        .map(|(key, value)| format!("{key} = {}", flow(value)))
        .collect::<Vec<_>>()
        .join(", ");
    match json["kind"].as_str() {
        Some(kind) if settings.is_empty() => kind.into(),
        Some(kind) => format!("{kind} ({settings})"),
        None => settings,
    }
}

fn software(manifest: &Manifest) -> String {
    let Manifest {
        version,
        numerics_version,
        format_version,
        ..
    } = manifest;
    let verb = match manifest.clock {
        Origin::Simulated => "simulated",
        Origin::WallClock => "measured, over MPI in wall-clock time and so not reproducibly,",
    };
    format!(
        "We {verb} the model of Zhu, Zhang, You and Başar (2021) with asynag {version} (numerics \
         version {numerics_version}, format version {format_version})."
    )
}

fn model(spec: &Json) -> String {
    let [game, network, algorithm, timing, stop] =
        ["game", "network", "algorithm", "timing", "stop"].map(|name| section(&spec[name]));
    let clock = if spec["timing"]["dt"].is_number() {
        "Players updated in rounds of dt seconds, with no delay, and other times are in \
         milliseconds"
    } else if spec["timing"]["rounds"] == true {
        "Players updated in rounds, with no delay"
    } else {
        "Times are in milliseconds"
    };
    format!(
        "The game was {game}, the network {network}, and the algorithm {algorithm}. {clock}: \
         {timing}. Runs were stopped by {stop}."
    )
}

fn measurement(manifest: &Manifest) -> String {
    let [samples, target, runs, seed] =
        ["samples", "target", "runs", "seed"].map(|name| &manifest.spec[name]);
    format!(
        "{} The time to target is the first sample from which it stays at or under {target}. Each \
         cell has {runs} runs from seed {seed}, with ChaCha8 streams; runs that diverged or \
         missed the target are counted, never dropped.",
        named_gap(manifest, samples).unwrap_or_else(|| gap(&manifest.cells, samples))
    )
}

/// If some cell's gap is a measure: each such measure, with its formula.
fn named_gap(manifest: &Manifest, samples: &Json) -> Option<String> {
    let of_cells = manifest
        .cells
        .iter()
        .filter_map(|cell| cell.differs.get("gap"));
    let names: BTreeSet<&str> = of_cells
        .chain([&manifest.spec["gap"]])
        .filter_map(Json::as_str)
        .collect();
    let mut measures = Vec::new();
    for &name in &names {
        let own = manifest.experiment["measures"][name].as_str();
        let shipped = SHIPPED_MEASURES
            .into_iter()
            .find(|(known, _)| same_name(known, name))
            .map(|(_, formula)| formula);
        measures.push(
            own.or(shipped)
                .map_or(name.into(), |formula| format!("{name} = {formula}")),
        );
    }
    (!names.is_empty()).then(|| {
        format!(
            "The gap was the size of the measure {}, and was sampled at {samples} even steps.",
            measures.join(" or ")
        )
    })
}

fn gap(cells: &[CellEntry], samples: &Json) -> String {
    const RESIDUAL: &str =
        "the natural residual ‖x − Π[x − F(x) − Aᵀλ]‖∞, with each player's own multipliers";
    let residuals: Vec<f64> = cells
        .iter()
        .filter_map(|cell| cell.equilibrium_residual)
        .collect();
    let Some(residual) = residuals.iter().copied().reduce(f64::max) else {
        return format!("The gap was {RESIDUAL}, and was sampled at {samples} even steps.");
    };
    let mut text = format!(
        "The gap ‖x − x*‖∞ / ‖x*‖∞ (the distance itself if x* = 0) was sampled at {samples} even \
         steps, against an equilibrium x* with a natural residual of at most {residual:.1e}."
    );
    if cells.iter().any(|cell| cell.moves) {
        text += " Where the game depends on the time t, x* was that of each sample's time, and \
             the gap was not divided if x* passes through 0. The tracking error is the mean \
             gap over the second half of a run.";
    }
    if residuals.len() < cells.len() {
        text += &format!(" In cells with no x*, the gap was {RESIDUAL}.");
    }
    text
}

/// A cell's labels, and how its settings differ from the first cell's.
fn describe(cell: &CellEntry) -> String {
    let changes: Vec<String> = cell
        .differs
        .iter()
        .map(|(path, value)| format!("{path} = {}", flow(value)))
        .collect();
    let changes = if changes.is_empty() {
        "as above".into()
    } else {
        changes.join(", ")
    };
    format!("{} ({changes})", cell.labels.join(", "))
}

fn grid(manifest: &Manifest) -> Option<String> {
    let count = manifest.cells.len();
    if count <= 1 {
        return None;
    }
    if count > CELLS_SHOWN {
        let grid = flow(&manifest.experiment["grid"]);
        return Some(format!(
            "These are the settings of the first of {count} cells; the grid was {grid}."
        ));
    }
    let cells: Vec<String> = manifest.cells.iter().map(describe).collect();
    Some(format!("The {count} cells were: {}.", cells.join("; ")))
}

fn tuning(manifest: &Manifest) -> Option<String> {
    let runs = manifest
        .cells
        .iter()
        .map(|cell| cell.tuning_runs)
        .max()
        .filter(|&runs| runs > 0)?;
    let candidates = manifest
        .experiment
        .get("tune")
        .map_or("the candidates in the manifest".into(), flow);
    Some(format!(
        "Tuned values were chosen from {candidates} on up to {runs} separate runs each, by fewest \
         failures and then by median time."
    ))
}

fn methods(manifest: &Manifest) -> String {
    let mut sentences = vec![
        software(manifest),
        model(&manifest.spec),
        measurement(manifest),
    ];
    sentences.extend(grid(manifest));
    sentences.extend(tuning(manifest));
    for (written, copy) in &manifest.inputs {
        if let Some(digest) = manifest.files.get(copy) {
            sentences.push(format!(
                "The input {written} has the BLAKE3 digest {digest}."
            ));
        }
    }
    for plug_in in &manifest.plugins {
        sentences.push(format!(
            "The {} {plug_in}, is Python, so its last digits may differ between machines.",
            plug_in.section
        ));
    }
    sentences.push(format!("The digest of all runs is {}.", manifest.digest));
    sentences.join(" ")
}

/// The paragraph, then the entries of the paper, of each variant that ran, and of asynag.
pub fn cite(manifest: &Manifest, registry: &Registry) -> String {
    let Manifest {
        version,
        numerics_version,
        ..
    } = manifest;
    let software = format!(
        "@misc{{asynag,\n  author = {{{{The asynag developers}}}},\n  title  = {{asynag: \
         distributed {{Nash}}-equilibrium seeking in networked aggregative games}},\n  year   = \
         {{2026}},\n  note   = {{Software, version {version}, numerics version \
         {numerics_version}}}\n}}"
    );
    let kinds: Vec<Json> = manifest
        .cells
        .iter()
        .map(|cell| manifest.settings(cell)["algorithm"]["kind"].take())
        .collect();
    let mut parts = vec![methods(manifest), PAPER.into()];
    for (about, _) in registry
        .variants()
        .filter(|(about, _)| kinds.contains(&about.name.into()))
    {
        if !about.citation.is_empty() && !parts.iter().any(|part| part == about.citation) {
            parts.push(about.citation.into());
        }
    }
    parts.push(software);
    parts.join("\n\n")
}
