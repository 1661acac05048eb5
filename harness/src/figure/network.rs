//! Each cell's network, with its players on a circle.

use asynag_algorithms::Graph;

use super::canvas::{Align, Canvas, Colour, GREY, PAPER, Pen};
use super::geometry::{Area, Point, between, length};
use super::page::{Page, Tile, rows_of};
use super::text::SMALL;
use super::{first_cell, heading};
use crate::plan::{Layout, Panel};
use crate::summarise::Study;

/// More links than these would be a grey disc, and a large file.
const MOST_LINKS: usize = 5000;

pub fn page<'a>(study: &'a Study, layout: &Layout) -> Page<'a> {
    let changing = if study.setups().any(|setup| setup.changes.is_some()) {
        " A changing network shows every link that it can have."
    } else {
        ""
    };
    let note = format!(
        "Arrows point from sender to receiver; a plain line is a link both ways.{changing}"
    );
    Page {
        rows: rows_of(
            layout.panels.iter().map(|panel| tile(study, layout, panel)),
            4,
        ),
        tile_height: Box::new(|width| width.min(240.0)),
        wide: false,
        note,
    }
}

fn tile<'a>(study: &'a Study, layout: &Layout, panel: &Panel) -> Tile<'a> {
    let cell = &study.cells[first_cell(panel)];
    Tile {
        heading: heading(study, layout, panel),
        legend: Vec::new(),
        draw: Box::new(move |canvas, area| {
            if let Some(cell) = cell {
                draw(canvas, area, &cell.setup.graph);
            }
        }),
    }
}

/// Where each player is drawn. A star has its hub, player 0, in the middle.
fn positions(graph: &Graph, centre: Point, radius: f64) -> Vec<Point> {
    let players = graph.players();
    let has_hub = graph.receivers(0).len() == players - 1;
    let has_only_spokes = graph.links() == 2 * (players - 1);
    if players > 3 && has_hub && has_only_spokes {
        return std::iter::once(centre)
            .chain(on_circle(players - 1, centre, radius))
            .collect();
    }
    on_circle(players, centre, radius).collect()
}

/// Evenly spaced points, clockwise from the top.
fn on_circle(count: usize, (x, y): Point, radius: f64) -> impl Iterator<Item = Point> {
    (0..count).map(move |index| {
        let angle = std::f64::consts::TAU * index as f64 / count as f64;
        let (sine, cosine) = libm::sincos(angle);
        (x + radius * sine, y - radius * cosine)
    })
}

fn draw(canvas: &Canvas, area: Area, graph: &Graph) {
    if graph.links() > MOST_LINKS {
        let excuse = format!("{} links: too many to draw", graph.links());
        return canvas.text(area.centre(), &excuse, SMALL, Align::Centre, GREY);
    }
    let radius = 0.5 * area.width().min(area.height()) - 8.0;
    let positions = positions(graph, area.centre(), radius);
    // The nodes cover about half of the circle, within limits.
    let node_radius = (1.6 * radius / graph.players() as f64).clamp(0.6, 5.5);
    draw_links(canvas, graph, &positions, node_radius);
    for (player, &(x, y)) in positions.iter().enumerate() {
        canvas.dot((x, y), node_radius, Pen::of_line(0).colour);
        let has_room_for_number = node_radius >= 4.0;
        if has_room_for_number {
            canvas.text(
                (x, y + 0.5),
                &player.to_string(),
                1.2 * node_radius,
                Align::Centre,
                PAPER,
            );
        }
    }
}

fn draw_links(canvas: &Canvas, graph: &Graph, positions: &[Point], node_radius: f64) {
    let is_dense = graph.links() > 3 * graph.players();
    let pen = if is_dense {
        Pen::solid(Colour(120, 120, 120), 0.3)
    } else {
        Pen::solid(GREY, 0.5)
    };
    for (sender, &from) in positions.iter().enumerate() {
        for &receiver in graph.receivers(sender) {
            let to = positions[receiver as usize];
            let is_one_way = graph.senders(sender).binary_search(&receiver).is_err();
            if is_one_way {
                let rim = between(to, from, node_radius / length(from, to));
                canvas.arrow(from, rim, pen, node_radius.clamp(2.0, 3.6));
            } else if sender < receiver as usize {
                canvas.line(&[from, to], pen);
            }
        }
    }
}
