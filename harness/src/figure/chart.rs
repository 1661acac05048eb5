//! Lines and bands between two axes. Most kinds of plot are drawn this way.

use super::axis::{Axis, BELOW, RULE};
use super::canvas::{Canvas, Pen};
use super::geometry::{Area, Point, clip, thin};
use super::legend::{Key, Mark, Marker};
use super::page::{Page, Tile, rows_of};

/// More panels than these in a row would be too narrow to read.
const MOST_ACROSS: usize = 3;
/// Faint enough for bands to show through each other.
const BAND_OPACITY: f64 = 0.17;
/// The distance between markers at "not reached", which would otherwise cover each other.
const STAGGER: f64 = 3.0;

#[derive(Clone, Copy)]
pub struct Sample {
    pub x: f64,
    pub y: f64,
    /// The lower and the upper edge of a band around the line.
    pub band: Option<[f64; 2]>,
    pub marker: Option<Marker>,
}

impl Sample {
    /// A point of a bare line.
    pub fn at(x: f64, y: f64) -> Self {
        Self {
            x,
            y,
            band: None,
            marker: None,
        }
    }

    /// The values that the y axis should cover.
    pub fn heights(&self) -> impl Iterator<Item = f64> + use<> {
        [self.y].into_iter().chain(self.band.into_iter().flatten())
    }

    fn has_band(&self) -> bool {
        self.band.is_some_and(|[low, high]| !(low + high).is_nan())
    }
}

pub struct Series {
    /// Empty if the legend leaves it out.
    pub label: String,
    pub pen: Pen,
    pub samples: Vec<Sample>,
}

impl Series {
    fn key(&self) -> Key {
        let has_markers = self.samples.iter().any(|sample| sample.marker.is_some());
        Key {
            label: self.label.clone(),
            mark: if has_markers {
                Mark::LineWithMarkers(self.pen)
            } else {
                Mark::Line(self.pen)
            },
        }
    }
}

/// One panel's lines.
pub struct Chart {
    pub heading: String,
    pub x: Axis,
    pub series: Vec<Series>,
}

/// The panels of one quantity. They share the y axis.
pub struct Charts {
    pub y: Axis,
    pub panels: Vec<Chart>,
}

/// Every sample of these panels.
pub fn samples_of(panels: &[Chart]) -> impl Iterator<Item = &Sample> + Clone {
    panels
        .iter()
        .flat_map(|chart| &chart.series)
        .flat_map(|series| &series.samples)
}

/// One row of panels for each quantity. If each quantity has only one panel, they stand side by
/// side.
pub fn page(quantities: Vec<Charts>, note: String) -> Page<'static> {
    // With the same room at the left of every panel, the frames line up.
    let room = quantities
        .iter()
        .map(|charts| charts.y.room_at_left())
        .fold(0.0, f64::max);
    let mut groups: Vec<Vec<Tile>> = Vec::new();
    for Charts { y, panels } in quantities {
        groups.push(
            panels
                .into_iter()
                .map(|chart| tile(chart, y.clone(), room))
                .collect(),
        );
    }
    if groups.iter().all(|group| group.len() == 1) {
        groups = vec![groups.into_iter().flatten().collect()];
    }
    Page {
        rows: groups
            .into_iter()
            .flat_map(|group| rows_of(group.into_iter(), MOST_ACROSS))
            .collect(),
        tile_height: Box::new(|width| (0.66 * width).clamp(135.0, 235.0)),
        wide: false,
        note,
    }
}

fn tile(chart: Chart, y: Axis, room: f64) -> Tile<'static> {
    let labelled = chart
        .series
        .iter()
        .filter(|series| !series.label.is_empty());
    Tile {
        heading: chart.heading.clone(),
        legend: labelled.map(Series::key).collect(),
        draw: Box::new(move |canvas, area| draw(canvas, area, &chart, &y, room)),
    }
}

fn draw(canvas: &Canvas, area: Area, chart: &Chart, y: &Axis, room: f64) {
    let frame = Area {
        left: area.left + room.min(0.5 * area.width()),
        top: area.top + 4.0,
        right: area.right - 9.0,
        bottom: area.bottom - BELOW,
    };
    let x = &chart.x;
    let plane = Plane {
        canvas,
        frame,
        x,
        y,
    };
    x.draw_below(canvas, frame);
    y.draw_at_left(canvas, frame, room);
    for series in &chart.series {
        plane.draw_band(series);
    }
    outline(canvas, frame);
    x.draw_breaks(canvas, frame, false);
    y.draw_breaks(canvas, frame, true);
    for (k, series) in chart.series.iter().enumerate() {
        let from_middle = k as f64 - 0.5 * (chart.series.len() - 1) as f64;
        plane.draw_line(series);
        plane.draw_markers(series, STAGGER * from_middle);
    }
}

pub fn outline(canvas: &Canvas, frame: Area) {
    let [a, b, c, d] = frame.corners();
    // Going on to the second corner again closes the first one neatly.
    canvas.line(&[a, b, c, d, a, b], RULE);
}

/// A frame on the canvas, with its two axes.
struct Plane<'a, 'svg> {
    canvas: &'a Canvas<'svg>,
    frame: Area,
    x: &'a Axis,
    y: &'a Axis,
}

impl Plane<'_, '_> {
    /// Where a sample falls, as shares of the frame.
    fn place(&self, sample: &Sample) -> Point {
        (self.x.place(sample.x), self.y.place(sample.y))
    }

    /// The same for a point of a band, which is pressed onto the frame if it lies outside.
    fn place_inside(&self, x: f64, y: f64) -> Point {
        (
            self.x.place(x).clamp(0.0, 1.0),
            self.y.place(y).clamp(0.0, 1.0),
        )
    }

    fn on_page(&self, shares: impl IntoIterator<Item = Point>) -> Vec<Point> {
        shares
            .into_iter()
            .map(|point| self.frame.at(point))
            .collect()
    }

    fn draw_band(&self, series: &Series) {
        for stretch in series.samples.split(|sample| !sample.has_band()) {
            let mut lower = Vec::new();
            let mut upper = Vec::new();
            for sample in stretch {
                if let Some([low, high]) = sample.band {
                    lower.push(self.place_inside(sample.x, low));
                    upper.push(self.place_inside(sample.x, high));
                }
            }
            let [lower, upper] = [lower, upper].map(thin);
            if stretch.len() > 1 && lower != upper {
                let corners = self.on_page(lower.into_iter().chain(upper.into_iter().rev()));
                self.canvas
                    .polygon(&corners, series.pen.colour, BAND_OPACITY);
            }
        }
    }

    fn draw_line(&self, series: &Series) {
        let mut path = Vec::new();
        for sample in &series.samples {
            // No line leads to a marker at "not reached".
            let is_apart = sample.marker.is_some() && sample.y.is_infinite();
            path.push(if is_apart {
                (f64::NAN, f64::NAN)
            } else {
                self.place(sample)
            });
        }
        for piece in clip(&path) {
            self.canvas.line(&self.on_page(thin(piece)), series.pen);
        }
    }

    /// Markers at "not reached" move aside by `stagger`.
    fn draw_markers(&self, series: &Series, stagger: f64) {
        let inside = -1e-9..=1.0 + 1e-9;
        for sample in &series.samples {
            let (across, up) = self.place(sample);
            if let Some(marker) = sample.marker
                && inside.contains(&across)
                && inside.contains(&up)
            {
                let (x, y) = self.frame.at((across, up));
                let x = if sample.y.is_infinite() {
                    x + stagger
                } else {
                    x
                };
                marker.draw(self.canvas, (x, y), series.pen.colour);
            }
        }
    }
}
