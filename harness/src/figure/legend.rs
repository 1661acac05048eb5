//! A legend. It stands under the panels, where it hides nothing.

use super::canvas::{Align, Canvas, Colour, INK, PAPER, Pen};
use super::geometry::{Area, Point};
use super::text::{self, LEADING, SMALL};

const SAMPLE: f64 = 18.0;
const INDENT: f64 = SAMPLE + 4.0;
const GAP: f64 = 10.0;

#[derive(Clone, PartialEq)]
pub struct Key {
    pub label: String,
    pub mark: Mark,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Line(Pen),
    LineWithMarkers(Pen),
    Patch(Colour),
    Arrow(Pen),
}

pub fn marker(canvas: &Canvas, at: Point, colour: Colour, filled: bool) {
    canvas.dot(at, 2.0, colour);
    if !filled {
        canvas.dot(at, 1.3, PAPER);
    }
}

/// Each key's offset from the top centre with its lines of text, and the height of it all.
fn arrange(keys: &[Key], room: f64) -> (Vec<(Point, Vec<String>)>, f64) {
    let width = |key: &Key| (INDENT + text::width(&key.label, SMALL)).min(room);
    let widths = |columns: usize| -> Vec<f64> {
        (0..columns)
            .map(|k| {
                keys.iter()
                    .skip(k)
                    .step_by(columns)
                    .map(width)
                    .fold(0.0, f64::max)
            })
            .collect()
    };
    let total = |columns: usize| widths(columns).iter().sum::<f64>() + GAP * (columns - 1) as f64;
    let most = (1..=keys.len())
        .rev()
        .find(|&columns| total(columns) <= room)
        .unwrap_or(1);
    // As few rows as fit, filled evenly.
    let columns = (1..=most)
        .find(|&columns| {
            keys.len().div_ceil(columns) == keys.len().div_ceil(most) && total(columns) <= room
        })
        .unwrap_or(most);
    let (mut placed, mut top) = (Vec::new(), 0.0);
    for row in keys.chunks(columns) {
        let (mut left, mut lines) = (-0.5 * total(columns), 1);
        for (key, width) in row.iter().zip(widths(columns)) {
            let wrapped = text::wrap(&key.label, SMALL, room - INDENT, 4);
            lines = lines.max(wrapped.len());
            placed.push(((left, top), wrapped));
            left += width + GAP;
        }
        top += lines as f64 * SMALL * LEADING + 0.5;
    }
    (placed, top)
}

pub fn height(keys: &[Key], room: f64) -> f64 {
    if keys.is_empty() {
        0.0
    } else {
        arrange(keys, room).1 + 4.0
    }
}

pub fn draw(canvas: &Canvas, keys: &[Key], (centre, top): Point, room: f64) {
    for (key, ((x, y), lines)) in keys.iter().zip(arrange(keys, room).0) {
        let (left, top) = (centre + x, top + y + 2.0);
        let middle = top + 0.5 * SMALL * LEADING;
        let ends = [(left, middle), (left + SAMPLE, middle)];
        match key.mark {
            Mark::Line(pen) | Mark::LineWithMarkers(pen) => canvas.line(&ends, pen),
            Mark::Patch(colour) => canvas.polygon(
                &Area {
                    left,
                    top: middle - 3.0,
                    right: left + SAMPLE,
                    bottom: middle + 3.0,
                }
                .corners(),
                colour,
                1.0,
            ),
            Mark::Arrow(pen) => canvas.arrow(ends[0], ends[1], pen, 3.5),
        }
        if let Mark::LineWithMarkers(pen) = key.mark {
            marker(canvas, (left + 0.5 * SAMPLE, middle), pen.colour, true);
        }
        canvas.paragraph((left + INDENT, top), &lines, SMALL, Align::Left, INK);
    }
}
