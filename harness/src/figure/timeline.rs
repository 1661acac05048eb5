//! The first updates of one run of each cell: who computes when, and where its messages go.

use super::axis::{Axis, BELOW};
use super::canvas::{Align, Canvas, Colour, INK, Pen};
use super::geometry::{Area, clip};
use super::legend::{Key, Mark};
use super::page::{Page, Tile};
use super::text::SMALL;
use super::{chart, first_cell, heading};
use crate::plan::Layout;
use crate::schedule::Journey;
use crate::simulate::{Bar, Events, TIMELINE_PLAYERS, TIMELINE_WINDOW};
use crate::spec::AxisStyle;
use crate::summarise::Study;
const BAR: Colour = Colour(185, 185, 185);
const MESSAGE: Pen = Pen::solid(Colour(213, 94, 0), 0.5);

const LANE_HEIGHT: f64 = 25.0;

pub fn page<'a>(study: &'a Study, layout: &Layout) -> Page<'a> {
    let window = layout.plot.x_style.limits.unwrap_or(TIMELINE_WINDOW);
    let x = Axis::linear(
        if study.plan.has_rounds() {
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
    let cells = layout
        .panels
        .iter()
        .filter_map(|panel| study.cells[first_cell(panel)].as_ref());
    let players = cells
        .map(|cell| cell.setup.graph.players())
        .max()
        .unwrap_or(1);
    let lanes = players.min(TIMELINE_PLAYERS);
    let mut rows = Vec::new();
    for panel in &layout.panels {
        let timeline = Timeline {
            x: x.clone(),
            lanes,
            events: &study.close_ups.timelines[&(layout.file.clone(), first_cell(panel))],
        };
        rows.push(vec![Tile {
            heading: heading(study, layout, panel),
            legend: legend(),
            draw: Box::new(move |canvas, area| timeline.draw(canvas, area)),
        }]);
    }
    let run = layout.plot.run;
    let note = if players > lanes {
        format!("The schedule of run {run}, for the first {lanes} of {players} players.")
    } else {
        format!("The schedule of run {run}.")
    };
    Page {
        rows,
        tile_height: Box::new(move |_| BELOW + 4.0 + LANE_HEIGHT * lanes as f64),
        wide: true,
        note,
    }
}

fn legend() -> Vec<Key> {
    vec![
        Key {
            label: "an update being computed".into(),
            mark: Mark::Patch(BAR),
        },
        Key {
            label: "a message on its way".into(),
            mark: Mark::Arrow(MESSAGE),
        },
    ]
}

/// One cell's updates, with a lane for each player.
struct Timeline<'a> {
    x: Axis,
    lanes: usize,
    events: &'a Events,
}

impl Timeline<'_> {
    /// The middle of a player's lane, as a share of the frame's height. Player 0 is at the top.
    fn middle(&self, player: usize) -> f64 {
        1.0 - (player as f64 + 0.5) / self.lanes as f64
    }

    /// Half of a bar's thickness, as the same kind of share.
    fn half_bar(&self) -> f64 {
        0.15 / self.lanes as f64
    }

    fn draw(&self, canvas: &Canvas, area: Area) {
        let frame = Area {
            left: area.left + 36.0,
            top: area.top + 2.0,
            right: area.right - 9.0,
            bottom: area.bottom - BELOW,
        };
        self.x.draw_below(canvas, frame);
        for player in 0..self.lanes {
            let (left, middle) = frame.at((0.0, self.middle(player)));
            canvas.text(
                (left - 4.0, middle),
                &format!("player {player}"),
                SMALL,
                Align::Right,
                INK,
            );
        }
        for bar in &self.events.bars {
            if bar.end > bar.start && self.x.place(bar.end) > 0.0 {
                self.draw_bar(canvas, frame, bar);
            }
        }
        for journey in &self.events.journeys {
            self.draw_message(canvas, frame, journey);
        }
        chart::outline(canvas, frame);
    }

    fn draw_bar(&self, canvas: &Canvas, frame: Area, bar: &Bar) {
        let middle = self.middle(bar.player);
        let (left, top) = frame.at((self.x.place(bar.start).max(0.0), middle + self.half_bar()));
        let (right, bottom) = frame.at((self.x.place(bar.end).min(1.0), middle - self.half_bar()));
        let area = Area {
            left,
            top,
            right,
            bottom,
        };
        canvas.polygon(&area.corners(), BAR, 1.0);
        chart::outline(canvas, area);
    }

    /// An arrow between the edges of the two lanes' bars that face each other.
    fn draw_message(&self, canvas: &Canvas, frame: Area, journey: &Journey) {
        let towards = if journey.receiver > journey.sender {
            -self.half_bar()
        } else {
            self.half_bar()
        };
        let arrival = self.x.place(journey.arrival);
        let path = [
            (
                self.x.place(journey.sent),
                self.middle(journey.sender) + towards,
            ),
            (arrival, self.middle(journey.receiver) - towards),
        ];
        // A message that arrives beyond the frame has no head.
        let head = if arrival <= 1.0 { 3.5 } else { 0.0 };
        for piece in clip(&path) {
            canvas.arrow(frame.at(piece[0]), frame.at(piece[1]), MESSAGE, head);
        }
    }
}
