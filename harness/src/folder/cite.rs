//! A methods paragraph and BibTeX, from a manifest.

use asynag_algorithms::Registry;
use asynag_algorithms::settings::Json;

use super::Manifest;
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

const CELLS_SHOWN: usize = 40;

/// `cournot (players = 20, …)`.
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

fn methods(manifest: &Manifest) -> String {
    let Manifest {
        spec,
        experiment,
        version,
        numerics_version,
        format_version,
        digest,
        cells,
        ..
    } = manifest;
    let verb = if manifest.clock == Origin::Simulated {
        "simulated"
    } else {
        "measured, over MPI in wall-clock time and so not reproducibly,"
    };
    let mut sentences = vec![
        format!(
            "We {verb} the model of Zhu, Zhang, You and Başar (2021) with asynag {version} \
             (numerics version {numerics_version}, format version {format_version})."
        ),
        format!(
            "The game was {}, the network {}, and the algorithm {}.",
            section(&spec["game"]),
            section(&spec["network"]),
            section(&spec["algorithm"])
        ),
        format!(
            "{}: {}. Runs were stopped by {}.",
            if spec["timing"]["rounds"] == true {
                "Players updated in rounds, with no delay"
            } else {
                "Times are in milliseconds"
            },
            section(&spec["timing"]),
            section(&spec["stop"])
        ),
        format!(
            "The gap ‖x − x*‖∞ / ‖x*‖∞ (the distance itself if x* = 0) was sampled at {} even \
             steps, against an equilibrium x* with a natural residual of at most {:.1e}. The time \
             to target is the first sample from which it stays at or under {}.",
            spec["samples"],
            cells
                .iter()
                .map(|cell| cell.equilibrium_residual)
                .fold(0.0, f64::max),
            spec["target"]
        ),
        format!(
            "Each cell has {} runs from seed {}, with ChaCha8 streams; runs that diverged or \
             missed the target are counted, never dropped.",
            spec["runs"], spec["seed"]
        ),
    ];
    let describe = |cell: &super::manifest::CellEntry| {
        let changes: Vec<String> = cell
            .differs
            .iter()
            .map(|(path, value)| format!("{path} = {}", flow(value)))
            .collect();
        format!(
            "{} ({})",
            cell.labels.join(", "),
            if changes.is_empty() {
                "as above".into()
            } else {
                changes.join(", ")
            }
        )
    };
    match cells.len() {
        0 | 1 => {}
        count @ ..=CELLS_SHOWN => sentences.push(format!(
            "The {count} cells were: {}.",
            cells.iter().map(describe).collect::<Vec<_>>().join("; ")
        )),
        count => sentences.push(format!(
            "These are the settings of the first of {count} cells; the grid was {}.",
            flow(&experiment["grid"])
        )),
    }
    if let Some(runs) = cells
        .iter()
        .map(|cell| cell.tuning_runs)
        .max()
        .filter(|&runs| runs > 0)
    {
        let candidates = experiment
            .get("tune")
            .map_or("the candidates in the manifest".into(), flow);
        sentences.push(format!(
            "Tuned values were chosen from {candidates} on up to {runs} separate runs each, by \
             fewest failures and then by median time."
        ));
    }
    let inputs = manifest.inputs.iter().filter_map(|(written, copy)| {
        Some(format!(
            "The input {written} has the BLAKE3 digest {}.",
            manifest.files.get(copy)?
        ))
    });
    sentences.extend(inputs);
    sentences.extend(manifest.plugins.iter().map(|one| {
        format!(
            "The {} {one}, is Python, so its last digits may differ between machines.",
            one.section
        )
    }));
    sentences.push(format!("The digest of all runs is {digest}."));
    sentences.join(" ")
}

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
