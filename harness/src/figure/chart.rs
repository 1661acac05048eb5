//! Lines and bands between two axes.

use super::axis::{Axis, BELOW};
use super::canvas::{Canvas, INK, Pen};
use super::geometry::{Area, Point, clip, thin};
use super::legend::{Key, Mark, marker};
use super::page::{Page, Tile, rows_of};

#[derive(Clone, Copy)]
pub struct Sample {
    pub x: f64,
    pub y: f64,
    pub band: Option<[f64; 2]>,
    /// Whether the point has a marker, and if so whether that is filled.
    pub marker: Option<bool>,
}

impl Sample {
    /// The values that the y axis should cover.
    pub fn heights(&self) -> impl Iterator<Item = f64> + use<> {
        [self.y].into_iter().chain(self.band.into_iter().flatten())
    }
}

pub struct Series {
    pub label: String,
    pub pen: Pen,
    pub samples: Vec<Sample>,
}

/// The panels of one quantity, each with a heading and its series. They share the y axis.
pub struct Charts {
    pub y: Axis,
    pub panels: Vec<(String, Axis, Vec<Series>)>,
}

/// One row of panels for each quantity; a lone panel's quantities stand side by side.
pub fn page(quantities: Vec<Charts>, note: String) -> Page<'static> {
    let room = quantities
        .iter()
        .map(|charts| charts.y.room_at_left())
        .fold(0.0, f64::max);
    let tiles = |Charts { y, panels }: Charts| -> Vec<Tile> {
        panels
            .into_iter()
            .map(|(heading, x, series)| tile(heading, x, y.clone(), series, room))
            .collect()
    };
    let groups: Vec<Vec<Tile>> = quantities.into_iter().map(tiles).collect();
    let rows = match groups.iter().all(|group| group.len() == 1) {
        true => rows_of(
            groups.into_iter().flatten().collect::<Vec<_>>().into_iter(),
            3,
        ),
        false => groups
            .into_iter()
            .flat_map(|group| rows_of(group.into_iter(), 3))
            .collect(),
    };
    Page {
        rows,
        tile_height: Box::new(|width| (0.66 * width).clamp(135.0, 235.0)),
        wide: false,
        note,
    }
}

fn tile(heading: String, x: Axis, y: Axis, series: Vec<Series>, room: f64) -> Tile<'static> {
    let key = |series: &Series| {
        let markers = series.samples.iter().any(|sample| sample.marker.is_some());
        Key {
            label: series.label.clone(),
            mark: if markers {
                Mark::LineWithMarkers(series.pen)
            } else {
                Mark::Line(series.pen)
            },
        }
    };
    let legend = series
        .iter()
        .filter(|series| !series.label.is_empty())
        .map(key)
        .collect();
    let draw = move |canvas: &Canvas, area: Area| {
        let frame = Area {
            left: area.left + room.min(0.5 * area.width()),
            top: area.top + 4.0,
            right: area.right - 9.0,
            bottom: area.bottom - BELOW,
        };
        x.draw_below(canvas, frame);
        y.draw_at_left(canvas, frame, room);
        series
            .iter()
            .for_each(|series| draw_band(canvas, frame, [&x, &y], series));
        outline(canvas, frame);
        x.draw_breaks(canvas, frame, false);
        y.draw_breaks(canvas, frame, true);
        for (k, line) in series.iter().enumerate() {
            draw_line(
                canvas,
                frame,
                [&x, &y],
                line,
                3.0 * (k as f64 - 0.5 * (series.len() - 1) as f64),
            );
        }
    };
    Tile {
        heading,
        legend,
        draw: Box::new(draw),
    }
}

pub fn outline(canvas: &Canvas, frame: Area) {
    let [a, b, c, d] = frame.corners();
    canvas.line(&[a, b, c, d, a, b], Pen::solid(INK, 0.5));
}

fn draw_band(canvas: &Canvas, frame: Area, [x, y]: [&Axis; 2], series: &Series) {
    let is_drawn = |sample: &Sample| {
        sample
            .band
            .is_some_and(|[low, high]| !(low + high).is_nan())
    };
    for stretch in series
        .samples
        .split(|sample| !is_drawn(sample))
        .filter(|stretch| stretch.len() > 1)
    {
        let edge = |end: usize| {
            let point = |sample: &Sample| {
                Some((
                    x.place(sample.x).clamp(0.0, 1.0),
                    y.place(sample.band?[end]).clamp(0.0, 1.0),
                ))
            };
            thin(stretch.iter().filter_map(point).collect())
        };
        let (lower, upper) = (edge(0), edge(1));
        if lower != upper {
            let corners: Vec<Point> = lower
                .into_iter()
                .chain(upper.into_iter().rev())
                .map(|point| frame.at(point))
                .collect();
            canvas.polygon(&corners, series.pen.colour, 0.17);
        }
    }
}

/// Markers at "not reached" move aside by `stagger`, as they would cover each other.
fn draw_line(canvas: &Canvas, frame: Area, [x, y]: [&Axis; 2], series: &Series, stagger: f64) {
    let place = |sample: &Sample| (x.place(sample.x), y.place(sample.y));
    // No line leads to a marker at "not reached".
    let joined = |sample: &Sample| {
        if sample.marker.is_some() && sample.y.is_infinite() {
            (f64::NAN, f64::NAN)
        } else {
            place(sample)
        }
    };
    for piece in clip(&series.samples.iter().map(joined).collect::<Vec<_>>()) {
        canvas.line(
            &thin(piece)
                .into_iter()
                .map(|point| frame.at(point))
                .collect::<Vec<_>>(),
            series.pen,
        );
    }
    for sample in &series.samples {
        let inside = <[f64; 2]>::from(place(sample))
            .iter()
            .all(|share| (-1e-9..=1.0 + 1e-9).contains(share));
        if let (Some(filled), true) = (sample.marker, inside) {
            let (left, top) = frame.at(place(sample));
            marker(
                canvas,
                (
                    if sample.y.is_infinite() {
                        left + stagger
                    } else {
                        left
                    },
                    top,
                ),
                series.pen.colour,
                filled,
            );
        }
    }
}
