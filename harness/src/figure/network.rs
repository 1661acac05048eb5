//! Each cell's network, with its players on a circle.

use asynag_algorithms::Graph;

use super::canvas::{Align, Canvas, Colour, GREY, PAPER, Pen};
use super::geometry::{Area, between, length};
use super::page::{Page, Tile, rows_of};
use super::text::SMALL;
use super::{first_cell, heading};
use crate::plan::{Layout, Panel};
use crate::summarise::Study;

const MOST_LINKS: usize = 5000;

pub fn page<'a>(study: &'a Study, layout: &Layout) -> Page<'a> {
    let tile = |panel: &Panel| {
        let graph = study.cells[first_cell(panel)]
            .as_ref()
            .map(|cell| &*cell.setup.graph);
        let draw = move |canvas: &Canvas, area: Area| {
            graph
                .into_iter()
                .for_each(|graph| draw(canvas, area, graph))
        };
        Tile {
            heading: heading(study, layout, panel),
            legend: Vec::new(),
            draw: Box::new(draw),
        }
    };
    let changing = if study.setups().any(|setup| setup.changes.is_some()) {
        " A changing network shows every link that it can have."
    } else {
        ""
    };
    let note = format!(
        "Arrows point from sender to receiver; a plain line is a link both ways.{changing}"
    );
    Page {
        rows: rows_of(layout.panels.iter().map(tile), 4),
        tile_height: Box::new(|width| width.min(240.0)),
        wide: false,
        note,
    }
}

fn draw(canvas: &Canvas, area: Area, graph: &Graph) {
    let (n, centre) = (graph.players(), area.at((0.5, 0.5)));
    if graph.links() > MOST_LINKS {
        return canvas.text(
            centre,
            &format!("{} links: too many to draw", graph.links()),
            SMALL,
            Align::Centre,
            GREY,
        );
    }
    let is_star = n > 3 && graph.links() == 2 * (n - 1) && graph.receivers(0).len() == n - 1;
    let radius = 0.5 * area.width().min(area.height()) - 8.0;
    let position = |player: usize| {
        let (index, count) = if is_star {
            (player.saturating_sub(1), n - 1)
        } else {
            (player, n)
        };
        let (sine, cosine) = libm::sincos(std::f64::consts::TAU * index as f64 / count as f64);
        if is_star && player == 0 {
            centre
        } else {
            (centre.0 + radius * sine, centre.1 - radius * cosine)
        }
    };
    let node = (1.6 * radius / n as f64).clamp(0.6, 5.5);
    let pen = if graph.links() > 3 * n {
        Pen::solid(Colour(120, 120, 120), 0.3)
    } else {
        Pen::solid(GREY, 0.5)
    };
    for (from, &to) in
        (0..n).flat_map(|from| graph.receivers(from).iter().map(move |to| (from, to)))
    {
        let (a, b) = (position(from), position(to as usize));
        if graph.senders(from).binary_search(&to).is_err() {
            canvas.arrow(
                a,
                between(b, a, node / length(a, b)),
                pen,
                node.clamp(2.0, 3.6),
            );
        } else if from < to as usize {
            canvas.line(&[a, b], pen);
        }
    }
    for player in 0..n {
        let (x, y) = position(player);
        canvas.dot((x, y), node, Pen::of_line(0).colour);
        if node >= 4.0 {
            canvas.text(
                (x, y + 0.5),
                &player.to_string(),
                1.2 * node,
                Align::Centre,
                PAPER,
            );
        }
    }
}
