//! Figures at their printed size. All lengths are in points, and y grows downwards.
//!
//! Each kind of plot has a file whose `page` function turns a study into a [`Page`] of tiles.
//! `page` arranges the tiles with their headings and legends, `canvas` draws them as SVG, and
//! `export` makes the PNG and the PDF.

mod axis;
mod canvas;
mod chart;
mod curves;
mod export;
mod geometry;
mod leaderboard;
mod legend;
mod load;
mod network;
mod page;
mod paths;
mod profile;
mod summary;
mod text;
mod ticks;
mod timeline;

pub use export::{EXTENSIONS, export, is_signed};

use crate::plan::{Layout, Panel, variant_names};
use crate::spec::PlotKind;
use crate::summarise::{Origin, Study};
use page::Page;

/// The figure as SVG.
pub fn draw(study: &Study, layout: &Layout) -> String {
    let mut page: Page = match layout.plot.kind {
        PlotKind::Curves => curves::page(study, layout),
        PlotKind::Summary => summary::page(study, layout),
        PlotKind::Networks => network::page(study, layout),
        PlotKind::Timeline => timeline::page(study, layout),
        PlotKind::Profile => profile::page(study, layout),
        PlotKind::Actions | PlotKind::Multipliers => paths::page(study, layout),
        PlotKind::Load => load::page(study, layout),
        PlotKind::Leaderboard => leaderboard::page(study, layout),
    };
    if let Some(note) = &layout.plot.note {
        page.note += &format!(" {note}");
    }
    if layout.omitted > 0 {
        page.note += &format!(" {} more cells are in the tables only.", layout.omitted);
    }
    if study.origin == Origin::WallClock {
        page.note += " Measured over MPI in wall-clock time; not seeded.";
    }
    page.draw(
        layout
            .plot
            .title
            .as_ref()
            .unwrap_or(&study.plan.experiment.title),
        layout.plot.size,
    )
}

fn first_cell(panel: &Panel) -> usize {
    panel.values().flatten().copied().next().unwrap_or(0)
}

/// A panel's heading: its labels on the axes that tell panels apart.
fn heading(study: &Study, layout: &Layout, panel: &Panel) -> String {
    study.plan.name_on(first_cell(panel), &layout.panel_axes)
}

/// The name of the line through `cells`.
fn line_name(study: &Study, layout: &Layout, cells: &[usize]) -> String {
    match &layout.line_axes[..] {
        [] => variant_names(
            cells
                .iter()
                .filter_map(|&cell| Some(&*study.chosen(cell)?.setup)),
        ),
        axes => study.plan.name_on(cells[0], axes),
    }
}
