//! Drawing through plotters, whose whole-number coordinates here count tenths of a point.

use plotters::coord::Shift;
use plotters::coord::cartesian::MeshLine;
use plotters::coord::combinators::WithKeyPoints;
use plotters::coord::ranged1d::BoldPoints;
use plotters::coord::types::RangedCoordf64;
use plotters::element::{Drawable, PointCollection};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub use plotters::style::RGBColor as Colour;

use super::export::SIGNATURE;
use super::geometry::{Area, Point, between, dashes, length};

/// plotters has whole-number coordinates. We let it count tenths of a point.
const SCALE: f64 = 10.0;
/// plotters divides a font's size by this.
const FONT_FACTOR: f64 = 1.24;
const FONT: &str = "DejaVu Sans, Verdana, sans-serif";

pub const INK: Colour = Colour(0, 0, 0);
pub const GREY: Colour = Colour(90, 90, 90);
const FAINT: Colour = Colour(228, 228, 228);
pub const PAPER: Colour = Colour(255, 255, 255);

/// Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
const COLOURS: [Colour; 7] = [
    Colour(0, 114, 178),
    Colour(213, 94, 0),
    Colour(0, 158, 115),
    Colour(204, 121, 167),
    Colour(230, 159, 0),
    Colour(86, 180, 233),
    INK,
];
/// Lengths of ink and of gaps, in turn. Five patterns and seven colours give 35 lines before one
/// repeats.
const DASHES: [&[f64]; 5] = [
    &[],
    &[5.0, 2.0],
    &[5.5, 1.6, 1.2, 1.6],
    &[1.3, 1.5],
    &[9.0, 2.5],
];

#[derive(Clone, Copy, PartialEq)]
pub struct Pen {
    pub colour: Colour,
    pub width: f64,
    pub dash: &'static [f64],
}

impl Pen {
    pub const fn solid(colour: Colour, width: f64) -> Self {
        Self {
            colour,
            width,
            dash: &[],
        }
    }

    /// The pen of a figure's k-th line.
    pub fn of_line(k: usize) -> Self {
        Self {
            colour: COLOURS[k % COLOURS.len()],
            width: 1.1,
            dash: DASHES[k % DASHES.len()],
        }
    }
}

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and reading upwards.
    Upright,
}

pub struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

/// A coordinate from 0 to 1, with the places of its mesh lines.
type Shares = WithKeyPoints<RangedCoordf64>;

fn pixel((x, y): Point) -> (i32, i32) {
    ((x * SCALE).round() as i32, (y * SCALE).round() as i32)
}

/// A signed SVG of this size, on white.
pub fn paint(width: f64, height: f64, draw: impl FnOnce(&Canvas)) -> String {
    let (across, down) = pixel((width, height));
    let mut svg = String::new();
    {
        let canvas = Canvas(
            SVGBackend::with_string(&mut svg, (across as u32, down as u32)).into_drawing_area(),
        );
        canvas.polygon(
            &Area {
                left: 0.0,
                top: 0.0,
                right: width,
                bottom: height,
            }
            .corners(),
            PAPER,
            1.0,
        );
        draw(&canvas);
    }
    // plotters' opening tag has no unit, so it is replaced by one in points.
    let body = svg
        .split_once('>')
        .map_or("", |(_, body)| body)
        .replace(" opacity=\"1\"", "");
    let size = format!(
        "width=\"{}pt\" height=\"{}pt\" viewBox=\"0 0 {across} {down}\"",
        f64::from(across) / SCALE,
        f64::from(down) / SCALE
    );
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} stroke-linejoin=\"round\">\n<!-- \
         {SIGNATURE} -->{body}"
    )
}

impl<'a> Canvas<'a> {
    fn add<E: Drawable<SVGBackend<'a>>>(&self, element: E)
    where
        for<'e> &'e E: PointCollection<'e, (i32, i32)>,
    {
        // Only writing to a file can fail, and this backend writes to a string.
        let _ = self.0.draw(&element);
    }

    pub fn line(&self, path: &[Point], pen: Pen) {
        for dash in dashes(path, pen.dash) {
            let mut points: Vec<(i32, i32)> = dash.into_iter().map(pixel).collect();
            points.dedup();
            self.add(PathElement::new(
                points,
                pen.colour.stroke_width((pen.width * SCALE).round() as u32),
            ));
        }
    }

    /// Faint lines across a frame, at these shares of its width and of its height.
    pub fn mesh(&self, frame: Area, across: Vec<f64>, up: Vec<f64>) {
        let (left, top) = pixel((frame.left, frame.top));
        let (right, bottom) = pixel((frame.right, frame.bottom));
        let upright_lines = BoldPoints(across.len());
        let level_lines = BoldPoints(up.len());
        let [x, y] = [across, up].map(|shares| (0.0..1.0).with_key_points(shares));
        let plane = Cartesian2d::<Shares, Shares>::new(x, y, (left..right, bottom..top));
        let _: Result<(), ()> = plane.draw_mesh(level_lines, upright_lines, |line| {
            let (MeshLine::XMesh(from, to, _) | MeshLine::YMesh(from, to, _)) = line;
            self.add(PathElement::new([from, to], FAINT.stroke_width(4)));
            Ok(())
        });
    }

    pub fn polygon(&self, corners: &[Point], colour: Colour, opacity: f64) {
        self.add(Polygon::new(
            corners.iter().copied().map(pixel).collect::<Vec<_>>(),
            colour.mix(opacity),
        ));
    }

    pub fn dot(&self, centre: Point, radius: f64, colour: Colour) {
        self.add(Circle::new(
            pixel(centre),
            (radius * SCALE).round() as i32,
            colour.filled(),
        ));
    }

    /// `head` is the length of the arrow's head.
    pub fn arrow(&self, from: Point, to: Point, pen: Pen, head: f64) {
        let whole = length(from, to);
        if whole > 0.0 {
            let (tip_x, tip_y) = to;
            let (x, y) = between(to, from, head.min(whole) / whole);
            // From the middle of the head's base to a corner: a third of its length, at a right
            // angle.
            let side_x = 0.33 * (tip_y - y);
            let side_y = -0.33 * (tip_x - x);
            self.line(&[from, (x, y)], pen);
            self.polygon(
                &[to, (x + side_x, y + side_y), (x - side_x, y - side_y)],
                pen.colour,
                1.0,
            );
        }
    }

    /// `at` is halfway up the lower-case letters.
    pub fn text(&self, at: Point, text: &str, size: f64, align: Align, colour: Colour) {
        let (anchor, turn) = match align {
            Align::Left => (HPos::Left, FontTransform::None),
            Align::Centre => (HPos::Center, FontTransform::None),
            Align::Right => (HPos::Right, FontTransform::None),
            Align::Upright => (HPos::Center, FontTransform::Rotate270),
        };
        let font = (FONT, size * SCALE * FONT_FACTOR)
            .into_font()
            .transform(turn);
        self.add(Text::new(
            text.to_string(),
            pixel(at),
            font.color(&colour).pos(Pos::new(anchor, VPos::Center)),
        ));
    }

    /// Lines of text downwards from `top`. Returns the height used.
    pub fn paragraph(
        &self,
        (x, top): Point,
        lines: &[String],
        size: f64,
        align: Align,
        colour: Colour,
    ) -> f64 {
        let leading = size * super::text::LEADING;
        for (k, line) in lines.iter().enumerate() {
            self.text(
                (x, top + (k as f64 + 0.55) * leading),
                line,
                size,
                align,
                colour,
            );
        }
        lines.len() as f64 * leading
    }
}
