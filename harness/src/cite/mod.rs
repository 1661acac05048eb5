//! `cite`: a methods paragraph and BibTeX for a results folder.
//!
//! The paragraph is made of the settings that the cells ran with, as the manifest lists them. Every
//! setting appears, whether or not this code knows it by name.

mod paragraph;
mod settings;

use std::path::Path;

use asynag_algorithms::Registry;

use crate::error::{Result, visible, warn};
use crate::folder::methods::{self, Gap, Tuned};
use crate::folder::{Extent, Manifest, Release, Replanned, Stored};

const PAPER: &str = r"@misc{zhu2021asynchronous,
  author        = {Zhu, Rongping and Zhang, Jiaqi and You, Keyou and Ba{\c{s}}ar, Tamer},
  title         = {Asynchronous Networked Aggregative Games},
  year          = {2021},
  howpublished  = {arXiv:2101.08973},
  eprint        = {2101.08973},
  archivePrefix = {arXiv}
}";

/// A methods paragraph and BibTeX for a results folder.
pub fn cite(folder: impl AsRef<Path>, registry: &Registry) -> Result<String> {
    let folder = folder.as_ref();
    let mut manifest = Manifest::read(folder)?;
    if manifest.cells.iter().any(|cell| cell.gap.is_none()) {
        add_methods(folder, &mut manifest, registry);
        add_citations(&mut manifest, registry);
    }

    let mut parts = vec![paragraph::of(&manifest), PAPER.into()];
    let of_plug_ins = manifest.plugins.iter().map(|one| &one.citation);
    for citation in manifest.citations.iter().chain(of_plug_ins) {
        if !citation.is_empty() && !parts.contains(citation) {
            parts.push(citation.clone());
        }
    }
    parts.push(software(&manifest));
    Ok(visible(parts.join("\n\n")))
}

/// Releases up to 0.3 did not record what the gap was, or how they tuned. Planning their experiment
/// again tells both. Where that fails, the paragraph says what it does not know.
fn add_methods(folder: &Path, manifest: &mut Manifest, registry: &Registry) {
    let stored = Stored { folder, manifest };
    let release = Release::of(manifest).ok();
    let replanned = release.and_then(|release| stored.replan(release, registry).ok());
    let Some(Replanned { plan, extent }) = replanned else {
        return;
    };
    manifest.measures = methods::formulas(&plan);
    for (position, entry) in manifest.cells.iter_mut().enumerate() {
        let index = match extent {
            Extent::RunsAsTheyRan(_) => position,
            Extent::Whole | Extent::Cells(_) => entry.cell,
        };
        if let Some(cell) = plan.cells.get(index) {
            entry.gap = cell.candidates.first().map(|first| Gap::of(&first.setup));
            entry.tuning = Tuned::of(cell);
        }
    }
}

/// Nor did they record the sources of their variants.
fn add_citations(manifest: &mut Manifest, registry: &Registry) {
    let mut kinds = Vec::new();
    for cell in &manifest.cells {
        let kind = manifest.settings(cell)["algorithm"]["kind"].take();
        if !kinds.contains(&kind) {
            kinds.push(kind);
        }
    }
    for kind in kinds {
        match registry.variants().find(|(about, _)| kind == about.name) {
            Some((about, _)) => manifest.citations.push(about.citation.into()),
            None => warn(format_args!(
                "asynag {} did not record the citation of the variant {kind}; to get it, load that \
                 variant, as with --plugin",
                manifest.version
            )),
        }
    }
}

fn software(manifest: &Manifest) -> String {
    let Manifest {
        version,
        numerics_version,
        ..
    } = manifest;
    format!(
        "@misc{{asynag,\n  author = {{{{The asynag developers}}}},\n  title  = {{asynag: \
         distributed {{Nash}}-equilibrium seeking in networked aggregative games}},\n  year   = \
         {{2026}},\n  note   = {{Software, version {version}, numerics version \
         {numerics_version}}}\n}}"
    )
}
