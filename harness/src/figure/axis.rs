//! An axis: its range, where a value falls on it, and how it is drawn.
//!
//! plotters draws the mesh. Its own ticks and logarithmic scale use the platform's `ln` and `powf`,
//! have no place for 0, and leave a narrow range without numbers. So those are ours.

use libm::log10;

use super::canvas::{Align, Canvas, INK, PAPER, Pen};
use super::geometry::Area;
use super::text::{self, LABEL, SMALL};
use super::ticks::{self, Tick, round_step};
use crate::spec::AxisStyle;

/// The share of a logarithmic axis that is set apart for 0, or for "not reached".
const RESERVED: f64 = 0.09;
/// The room that ticks and the label need under a frame.
pub const BELOW: f64 = 24.0;
/// The pen of frames and ticks.
pub const RULE: Pen = Pen::solid(INK, 0.5);
/// The number of labels that is assumed while their width is being found.
const USUAL_LABELS: f64 = 6.0;

#[derive(Clone)]
pub struct Axis {
    pub label: String,
    log: bool,
    /// In decades if the axis is logarithmic.
    range: [f64; 2],
    /// Whether 0 has a place of its own, below a break at the lower end.
    has_zero: bool,
    /// Whether infinity has one, above a break at the upper end.
    has_infinity: bool,
}

/// The least and the greatest value. Values near overflow are left out, as no range could be
/// measured from them.
fn extent(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    values
        .filter(|value| value.abs() < 1e300)
        .map(|value| [value; 2])
        .reduce(|[low, high], [value, _]| [low.min(value), high.max(value)])
}

/// Widens a range that is a single value, up to rounding. One that starts at 0 still does.
fn widened([low, high]: [f64; 2]) -> [f64; 2] {
    if high - low > 1e-9 * high.abs().max(1e-290) {
        return [low, high];
    }
    let margin = if high.abs() < 1e-280 {
        1.0
    } else {
        0.5 * high.abs()
    };
    [if low == 0.0 { 0.0 } else { low - margin }, high + margin]
}

fn tick_length(tick: &Tick) -> f64 {
    if tick.label.is_empty() { 1.4 } else { 2.6 }
}

impl Axis {
    fn new(label: String, log: bool, range: [f64; 2]) -> Self {
        Self {
            label,
            log,
            range,
            has_zero: false,
            has_infinity: false,
        }
    }

    /// A linear axis over `values`. With `pad`, it ends on round numbers.
    pub fn linear(label: String, values: impl Iterator<Item = f64>, pad: bool) -> Self {
        let [mut low, mut high] = widened(extent(values).unwrap_or([0.0, 1.0]));
        if pad {
            let step = round_step((high - low) / USUAL_LABELS);
            low = (low / step + 1e-9).floor() * step;
            high = (high / step - 1e-9).ceil() * step;
        }
        Self::new(label, false, [low, high])
    }

    /// A logarithmic axis over the positive `values`. With `pad`, it ends on powers of ten.
    pub fn log(label: String, values: impl Iterator<Item = f64>, pad: bool) -> Self {
        let decades = values.filter(|&value| value > 0.0).map(log10);
        let [mut low, mut high] = extent(decades).unwrap_or([-1.0, 0.0]);
        if pad || high - low < 1e-9 {
            low = (low - 0.01).floor();
            high = (high + 0.01).ceil();
        }
        Self::new(label, true, [low, high])
    }

    /// Gives 0 and infinity, which a logarithm cannot place, a tick each beyond a break.
    pub fn reserving(self, zero: bool, infinity: bool) -> Self {
        Self {
            has_zero: zero && self.log,
            has_infinity: infinity,
            ..self
        }
    }

    /// Leaves a little room at both ends, so that markers clear the frame.
    pub fn with_margin(self) -> Self {
        let [low, high] = self.range;
        let margin = 0.04 * (high - low);
        Self {
            range: [low - margin, high + margin],
            ..self
        }
    }

    /// Applies the user's label and limits. Limits that are not positive make the axis linear.
    pub fn styled(self, style: &AxisStyle) -> Self {
        let label = style.label.clone().unwrap_or(self.label);
        match style.limits {
            Some([low, high]) if self.log && low > 0.0 => Self {
                has_infinity: self.has_infinity,
                ..Self::new(label, true, [log10(low), log10(high)])
            },
            Some(range) => Self::new(label, false, range),
            None => Self { label, ..self },
        }
    }

    /// Where a value falls: 0 at the lower end and 1 at the upper. A value off the axis lands
    /// beyond it, and NaN stays NaN.
    pub fn place(&self, value: f64) -> f64 {
        if self.has_zero && value <= 0.0 {
            return 0.3 * RESERVED;
        }
        if self.has_infinity && value == f64::INFINITY {
            return 1.0 - 0.4 * RESERVED;
        }
        let from = if self.has_zero { RESERVED } else { 0.0 };
        let to = if self.has_infinity {
            1.0 - RESERVED
        } else {
            1.0
        };
        let [low, high] = self.range;
        let value = if self.log {
            log10(if value < 0.0 { 0.0 } else { value })
        } else {
            value
        };
        // A line to an infinite place could not be clipped.
        (from + (to - from) * (value - low) / (high - low)).clamp(-1e3, 1e3)
    }

    /// Ticks with about `most` labels at most.
    fn ticks(&self, most: f64) -> Vec<Tick> {
        let mut ticks = if self.log {
            ticks::logarithmic(self.range, most)
        } else {
            ticks::linear(self.range, most)
        };
        if self.has_zero {
            ticks.push(Tick {
                value: 0.0,
                label: "0".into(),
            });
        }
        if self.has_infinity {
            ticks.push(Tick {
                value: f64::INFINITY,
                label: "n.r.".into(),
            });
        }
        ticks
    }

    /// The places of the ticks that have a label. The mesh has its lines there.
    fn labelled_places(&self, ticks: &[Tick]) -> Vec<f64> {
        ticks
            .iter()
            .filter(|tick| !tick.label.is_empty())
            .map(|tick| self.place(tick.value))
            .collect()
    }

    fn widest_label(&self) -> f64 {
        self.ticks(USUAL_LABELS)
            .iter()
            .map(|tick| text::width(&tick.label, SMALL))
            .fold(0.0, f64::max)
    }

    /// The room that a vertical axis needs to the left of its frame.
    pub fn room_at_left(&self) -> f64 {
        17.0 + self.widest_label().max(12.0)
    }

    pub fn draw_below(&self, canvas: &Canvas, frame: Area) {
        let room_per_label = (self.widest_label() + 12.0).max(26.0);
        let ticks = self.ticks((frame.width() / room_per_label).clamp(2.0, 10.0));
        canvas.mesh(frame, self.labelled_places(&ticks), Vec::new());
        for tick in ticks {
            let (x, y) = frame.at((self.place(tick.value), 0.0));
            if !tick.label.is_empty() {
                canvas.text((x, y + 8.5), &tick.label, SMALL, Align::Centre, INK);
            }
            canvas.line(&[(x, y), (x, y + tick_length(&tick))], RULE);
        }
        let label = text::wrap(&self.label, LABEL, frame.width() + 16.0, 1);
        let (centre, _) = frame.centre();
        canvas.paragraph(
            (centre, frame.bottom + 13.5),
            &label,
            LABEL,
            Align::Centre,
            INK,
        );
    }

    /// `room` is the width that is free to the left of the frame.
    pub fn draw_at_left(&self, canvas: &Canvas, frame: Area, room: f64) {
        let room_per_label = 15.0;
        let ticks = self.ticks((frame.height() / room_per_label).clamp(2.0, 8.0));
        canvas.mesh(frame, Vec::new(), self.labelled_places(&ticks));
        for tick in ticks {
            let (x, y) = frame.at((0.0, self.place(tick.value)));
            if !tick.label.is_empty() {
                canvas.text((x - 4.0, y + 0.6), &tick.label, SMALL, Align::Right, INK);
            }
            canvas.line(&[(x, y), (x - tick_length(&tick), y)], RULE);
        }
        let (_, middle) = frame.centre();
        for label in text::wrap(&self.label, LABEL, frame.height() + 24.0, 1) {
            canvas.text(
                (frame.left - room + 6.0, middle),
                &label,
                LABEL,
                Align::Upright,
                INK,
            );
        }
    }

    /// Marks where the axis is broken.
    pub fn draw_breaks(&self, canvas: &Canvas, frame: Area, vertical: bool) {
        if self.has_zero {
            draw_break(canvas, frame, 0.68 * RESERVED, vertical);
        }
        if self.has_infinity {
            draw_break(canvas, frame, 1.0 - 0.72 * RESERVED, vertical);
        }
    }
}

/// A gap in the frame between two slanted strokes.
fn draw_break(canvas: &Canvas, frame: Area, place: f64, vertical: bool) {
    let (x, y) = frame.at(if vertical { (0.0, place) } else { (place, 0.0) });
    let at = |across: f64, along: f64| {
        if vertical {
            (x + across, y + along)
        } else {
            (x + along, y + across)
        }
    };
    canvas.line(&[at(0.0, -0.8), at(0.0, 0.8)], Pen::solid(PAPER, 1.0));
    for shift in [-0.8, 0.8] {
        canvas.line(&[at(-2.0, shift + 0.8), at(2.0, shift - 0.8)], RULE);
    }
}
