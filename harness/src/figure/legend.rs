//! A legend. It stands under the panels, where it hides nothing.

use super::canvas::{Align, Canvas, Colour, INK, PAPER, Pen};
use super::geometry::{Area, Point};
use super::text::{self, LEADING, SMALL};

/// The length of the piece of line that a key shows.
const SAMPLE: f64 = 18.0;
/// Where a key's words begin.
const INDENT: f64 = SAMPLE + 4.0;
/// The space between columns of keys.
const GAP: f64 = 10.0;

/// One entry of a legend.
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

/// A dot on a line.
#[derive(Clone, Copy)]
pub enum Marker {
    Filled,
    Open,
}

impl Marker {
    pub fn draw(self, canvas: &Canvas, at: Point, colour: Colour) {
        canvas.dot(at, 2.0, colour);
        if let Self::Open = self {
            canvas.dot(at, 1.3, PAPER);
        }
    }
}

/// Keys in rows and columns.
struct Arrangement {
    keys: Vec<Placed>,
    height: f64,
}

struct Placed {
    /// From the top centre of the legend.
    offset: Point,
    lines: Vec<String>,
}

/// The width of each column, if the keys fill this many columns row by row.
fn column_widths(keys: &[Key], columns: usize, room: f64) -> Vec<f64> {
    let mut widths = vec![0.0_f64; columns];
    for (k, key) in keys.iter().enumerate() {
        let own = (INDENT + text::width(&key.label, SMALL)).min(room);
        widths[k % columns] = widths[k % columns].max(own);
    }
    widths
}

fn total_width(keys: &[Key], columns: usize, room: f64) -> f64 {
    column_widths(keys, columns, room).iter().sum::<f64>() + GAP * (columns - 1) as f64
}

/// The number of columns that gives as few rows as fit, and fills them evenly.
fn column_count(keys: &[Key], room: f64) -> usize {
    let fitting: Vec<usize> = (1..=keys.len())
        .filter(|&columns| total_width(keys, columns, room) <= room)
        .collect();
    let rows = |columns: &usize| keys.len().div_ceil(*columns);
    // Of equal minima, this takes the first.
    fitting.into_iter().min_by_key(rows).unwrap_or(1)
}

fn arrange(keys: &[Key], room: f64) -> Arrangement {
    let columns = column_count(keys, room);
    let widths = column_widths(keys, columns, room);
    let mut placed = Vec::new();
    let mut top = 0.0;
    for row in keys.chunks(columns) {
        let mut left = -0.5 * total_width(keys, columns, room);
        let mut most_lines = 1;
        for (key, width) in row.iter().zip(&widths) {
            let lines = text::wrap(&key.label, SMALL, room - INDENT, 4);
            most_lines = most_lines.max(lines.len());
            placed.push(Placed {
                offset: (left, top),
                lines,
            });
            left += width + GAP;
        }
        top += most_lines as f64 * SMALL * LEADING + 0.5;
    }
    Arrangement {
        keys: placed,
        height: top,
    }
}

pub fn height(keys: &[Key], room: f64) -> f64 {
    if keys.is_empty() {
        0.0
    } else {
        arrange(keys, room).height + 4.0
    }
}

pub fn draw(canvas: &Canvas, keys: &[Key], (centre, top): Point, room: f64) {
    for (
        key,
        Placed {
            offset: (x, y),
            lines,
        },
    ) in keys.iter().zip(arrange(keys, room).keys)
    {
        let left = centre + x;
        let top = top + y + 2.0;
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
            Marker::Filled.draw(canvas, (left + 0.5 * SAMPLE, middle), pen.colour);
        }
        canvas.paragraph((left + INDENT, top), &lines, SMALL, Align::Left, INK);
    }
}
