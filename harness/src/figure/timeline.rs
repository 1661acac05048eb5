//! The first updates of each cell's run 0: who computes when, and where its messages go.

use super::axis::{Axis, BELOW};
use super::canvas::{Align, Canvas, Colour, INK, Pen};
use super::geometry::{Area, clip};
use super::legend::{Key, Mark};
use super::page::{Page, Tile};
use super::text::SMALL;
use super::{chart, first_cell, heading};
use crate::plan::{Layout, Panel};
use crate::simulate::{Bar, TIMELINE_PLAYERS, TIMELINE_WINDOW};
use crate::spec::{AxisStyle, TimeBase};
use crate::summarise::Study;
const BAR: Colour = Colour(185, 185, 185);
const MESSAGE: Pen = Pen::solid(Colour(213, 94, 0), 0.5);

pub fn page<'a>(study: &'a Study, layout: &Layout) -> Page<'a> {
    let window = layout.plot.x_style.limits.unwrap_or(TIMELINE_WINDOW);
    let x = Axis::linear(
        if study.plan.time_base() == TimeBase::Rounds {
            "Rounds"
        } else {
            "Simulated time (ms)"
        }
        .into(),
        window.into_iter(),
        false,
    )
    .styled(&AxisStyle {
        limits: None,
        ..layout.plot.x_style.clone()
    });
    let setup = |panel: &Panel| {
        study.cells[first_cell(panel)]
            .as_ref()
            .map(|cell| &*cell.setup)
    };
    let players = layout
        .panels
        .iter()
        .filter_map(setup)
        .map(|setup| setup.graph.players())
        .max()
        .unwrap_or(1);
    let lanes = players.min(TIMELINE_PLAYERS);
    let row = |panel: &Panel| {
        let (x, bars) = (
            x.clone(),
            &study.close_ups.timelines[&(layout.file.clone(), first_cell(panel))],
        );
        let legend = vec![
            Key {
                label: "an update being computed".into(),
                mark: Mark::Patch(BAR),
            },
            Key {
                label: "a message on its way".into(),
                mark: Mark::Arrow(MESSAGE),
            },
        ];
        vec![Tile {
            heading: heading(study, layout, panel),
            legend,
            draw: Box::new(move |canvas: &Canvas, area: Area| draw(canvas, area, &x, bars, lanes)),
        }]
    };
    let note = if players > lanes {
        format!("The schedule of run 0, for the first {lanes} of {players} players.")
    } else {
        "The schedule of run 0.".into()
    };
    Page {
        rows: layout.panels.iter().map(row).collect(),
        tile_height: Box::new(move |_| BELOW + 4.0 + 25.0 * lanes as f64),
        wide: true,
        note,
    }
}

fn draw(canvas: &Canvas, area: Area, x: &Axis, bars: &[Bar], lanes: usize) {
    let frame = Area {
        left: area.left + 36.0,
        top: area.top + 2.0,
        right: area.right - 9.0,
        bottom: area.bottom - BELOW,
    };
    let middle = |player: usize| 1.0 - (player as f64 + 0.5) / lanes as f64;
    let half = 0.15 / lanes as f64;
    x.draw_below(canvas, frame);
    for player in 0..lanes {
        canvas.text(
            (frame.left - 4.0, frame.at((0.0, middle(player))).1),
            &format!("player {player}"),
            SMALL,
            Align::Right,
            INK,
        );
    }
    for bar in bars
        .iter()
        .filter(|bar| bar.end > bar.start && x.place(bar.end) > 0.0)
    {
        let (left, top) = frame.at((x.place(bar.start).max(0.0), middle(bar.player) + half));
        let (right, bottom) = frame.at((x.place(bar.end).min(1.0), middle(bar.player) - half));
        canvas.polygon(
            &Area {
                left,
                top,
                right,
                bottom,
            }
            .corners(),
            BAR,
            1.0,
        );
        chart::outline(
            canvas,
            Area {
                left,
                top,
                right,
                bottom,
            },
        );
    }
    for (bar, &crate::simulate::Delivery { receiver, arrival }) in bars
        .iter()
        .flat_map(|bar| bar.copies.iter().map(move |copy| (bar, copy)))
    {
        let towards = if receiver > bar.player { -half } else { half };
        let path = [
            (x.place(bar.end), middle(bar.player) + towards),
            (x.place(arrival), middle(receiver) - towards),
        ];
        for piece in clip(&path) {
            let head = if x.place(arrival) <= 1.0 { 3.5 } else { 0.0 };
            canvas.arrow(frame.at(piece[0]), frame.at(piece[1]), MESSAGE, head);
        }
    }
    chart::outline(canvas, frame);
}
