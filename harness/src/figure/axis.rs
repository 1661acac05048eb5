//! An axis: its range, its ticks, and where a value falls on it.
//!
//! plotters draws the mesh. Its own ticks and logarithmic scale use the platform's `ln` and `powf`,
//! have no place for 0, and leave a narrow range without numbers, so those are ours.

use libm::{exp10, log10};

use super::canvas::{Align, Canvas, INK, PAPER, Pen};
use super::geometry::Area;
use super::text::{self, LABEL, SMALL};
use crate::report::digits::{exact, typeset};
use crate::spec::AxisStyle;

/// The share of a logarithmic axis that is set apart for 0, or for "not reached".
const RESERVED: f64 = 0.09;
/// The room that ticks and the label need under a frame.
pub const BELOW: f64 = 24.0;

#[derive(Clone)]
pub struct Axis {
    pub label: String,
    log: bool,
    /// In decades if the axis is logarithmic.
    range: [f64; 2],
    /// Whether 0 has a place of its own at the bottom, and infinity one at the top.
    reserved: [bool; 2],
}

fn extent(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    values
        .filter(|value| value.abs() < 1e300)
        .map(|value| [value; 2])
        .reduce(|[low, high], [value, _]| [low.min(value), high.max(value)])
}

fn labelled(ticks: &[(f64, String)]) -> Vec<f64> {
    ticks
        .iter()
        .filter(|(_, label)| !label.is_empty())
        .map(|(place, _)| *place)
        .collect()
}

/// 1, 2 or 5 times a power of ten.
fn round_step(least: f64) -> f64 {
    let power = exp10(log10(least).floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|&step| step >= least * 0.999)
        .unwrap_or(10.0 * power)
}

impl Axis {
    /// A linear axis over `values`. With `pad`, it ends on round numbers.
    pub fn linear(label: String, values: impl Iterator<Item = f64>, pad: bool) -> Self {
        let [mut low, mut high] = extent(values).unwrap_or([0.0, 1.0]);
        if high - low <= 1e-9 * high.abs().max(1e-290) {
            let margin = if high.abs() < 1e-280 {
                1.0
            } else {
                0.5 * high.abs()
            };
            (low, high) = (if low == 0.0 { 0.0 } else { low - margin }, high + margin);
        }
        if pad {
            let step = round_step((high - low) / 6.0);
            (low, high) = (
                (low / step + 1e-9).floor() * step,
                (high / step - 1e-9).ceil() * step,
            );
        }
        Self {
            label,
            log: false,
            range: [low, high],
            reserved: [false; 2],
        }
    }

    /// A logarithmic axis over the positive `values`. With `pad`, it ends on powers of ten.
    pub fn log(label: String, values: impl Iterator<Item = f64>, pad: bool) -> Self {
        let [low, high] =
            extent(values.filter(|&value| value > 0.0).map(log10)).unwrap_or([-1.0, 0.0]);
        let range = if pad || high - low < 1e-9 {
            [(low - 0.01).floor(), (high + 0.01).ceil()]
        } else {
            [low, high]
        };
        Self {
            label,
            log: true,
            range,
            reserved: [false; 2],
        }
    }

    /// Gives 0 and infinity, which a logarithm cannot place, a tick each beyond a break.
    pub fn reserving(self, zero: bool, infinity: bool) -> Self {
        Self {
            reserved: [zero && self.log, infinity],
            ..self
        }
    }

    /// Leaves a little room at both ends, so that markers clear the frame.
    pub fn with_margin(self) -> Self {
        let margin = 0.04 * (self.range[1] - self.range[0]);
        Self {
            range: [self.range[0] - margin, self.range[1] + margin],
            ..self
        }
    }

    /// Applies the user's label and limits.
    pub fn styled(self, style: &AxisStyle) -> Self {
        let label = style.label.clone().unwrap_or(self.label);
        match style.limits {
            Some(limits) if self.log && limits[0] > 0.0 => Self {
                label,
                log: true,
                range: limits.map(log10),
                reserved: [false, self.reserved[1]],
            },
            Some(range) => Self {
                label,
                log: false,
                range,
                reserved: [false; 2],
            },
            None => Self { label, ..self },
        }
    }

    fn span(&self) -> [f64; 2] {
        [
            if self.reserved[0] { RESERVED } else { 0.0 },
            if self.reserved[1] {
                1.0 - RESERVED
            } else {
                1.0
            },
        ]
    }

    /// 0 at the lower end and 1 at the upper. Values off the axis land far beyond it; NaN stays
    /// NaN.
    pub fn place(&self, value: f64) -> f64 {
        let ([low, high], [from, to]) = (self.range, self.span());
        match value {
            _ if self.reserved[0] && value <= 0.0 => 0.3 * RESERVED,
            _ if self.reserved[1] && value == f64::INFINITY => 1.0 - 0.4 * RESERVED,
            _ => {
                let value = if self.log {
                    log10(if value < 0.0 { 0.0 } else { value })
                } else {
                    value
                };
                (from + (to - from) * (value - low) / (high - low)).clamp(-1e3, 1e3)
            }
        }
    }

    /// About `most` labelled ticks at most, and unlabelled ones between them.
    fn ticks(&self, most: f64) -> Vec<(f64, String)> {
        let [low, high] = self.range;
        let multiples = |low: f64, high: f64, step: f64| {
            ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64)
                .map(move |k| k as f64 * step)
        };
        let mut ticks: Vec<(f64, String)> = Vec::new();
        let count = |digits: &[u32]| {
            let values = (low.floor() as i32..=high.ceil() as i32).flat_map(|power| {
                digits
                    .iter()
                    .map(move |&digit| log10(f64::from(digit)) + f64::from(power))
            });
            values
                .filter(|value| (low - 1e-9..=high + 1e-9).contains(value))
                .count()
        };
        // Between two of 1, 2 and 5, a logarithmic axis is nearly linear.
        if !self.log || (high - low < 1.0 && count(&[1, 2, 5]) < 2) {
            let [low, high] = if self.log {
                [exp10(low), exp10(high)]
            } else {
                [low, high]
            };
            let mut step = round_step((high - low) / most);
            while multiples(low, high, step).count() < 2 + usize::from(self.log) {
                step = round_step(0.4 * step);
            }
            let tidy = |value: f64| format!("{value:.11e}").parse().unwrap_or(value);
            ticks.extend(
                multiples(low, high, step).map(|value| (value, typeset(&exact(tidy(value) + 0.0)))),
            );
        } else if high - low > 4.5 {
            let step = if (high - low) / most > 5.0 {
                round_step((high - low) / most)
            } else {
                ((high - low) / most).ceil()
            };
            let label = |power: f64| {
                if power % step == 0.0 {
                    typeset(&format!("1e{power}"))
                } else {
                    String::new()
                }
            };
            ticks.extend(
                multiples(low, high, if step > 5.0 { step } else { 1.0 })
                    .map(|power| (exp10(power), label(power + 0.0))),
            );
        } else {
            let narrow = count(&[1]) < 2;
            for (power, digit) in (low.floor() as i32..=high.ceil() as i32)
                .flat_map(|power| (1..10).map(move |digit| (power, digit)))
            {
                let (text, value) = (
                    format!("{digit}e{power}"),
                    f64::from(digit) * exp10(f64::from(power)),
                );
                let label = match digit {
                    1 | 2 | 5 if narrow => typeset(&exact(text.parse().unwrap_or(value))),
                    1 => typeset(&text),
                    _ => String::new(),
                };
                ticks.extend(
                    (low - 1e-9..=high + 1e-9)
                        .contains(&log10(value))
                        .then_some((value, label)),
                );
            }
        }
        ticks.extend(self.reserved[0].then(|| (0.0, "0".into())));
        ticks.extend(self.reserved[1].then(|| (f64::INFINITY, "n.r.".into())));
        ticks
            .into_iter()
            .map(|(value, label)| (self.place(value), label))
            .collect()
    }

    /// The room that a vertical axis needs to the left of its frame.
    pub fn room_at_left(&self) -> f64 {
        17.0 + self
            .ticks(6.0)
            .iter()
            .map(|(_, label)| text::width(label, SMALL))
            .fold(12.0, f64::max)
    }

    pub fn draw_below(&self, canvas: &Canvas, frame: Area) {
        let widest = self
            .ticks(6.0)
            .iter()
            .map(|(_, label)| text::width(label, SMALL))
            .fold(0.0, f64::max);
        let ticks = self.ticks((frame.width() / (widest + 12.0).max(26.0)).clamp(2.0, 10.0));
        canvas.mesh(frame, labelled(&ticks), Vec::new());
        for (place, label) in ticks {
            let (x, y) = frame.at((place, 0.0));
            if !label.is_empty() {
                canvas.text((x, y + 8.5), &label, SMALL, Align::Centre, INK);
            }
            canvas.line(
                &[(x, y), (x, y + if label.is_empty() { 1.4 } else { 2.6 })],
                Pen::solid(INK, 0.5),
            );
        }
        let label = text::wrap(&self.label, LABEL, frame.width() + 16.0, 1);
        canvas.paragraph(
            (frame.at((0.5, 0.0)).0, frame.bottom + 13.5),
            &label,
            LABEL,
            Align::Centre,
            INK,
        );
    }

    pub fn draw_at_left(&self, canvas: &Canvas, frame: Area, room: f64) {
        let ticks = self.ticks((frame.height() / 15.0).clamp(2.0, 8.0));
        canvas.mesh(frame, Vec::new(), labelled(&ticks));
        for (place, label) in ticks {
            let (x, y) = frame.at((0.0, place));
            if !label.is_empty() {
                canvas.text((x - 4.0, y + 0.6), &label, SMALL, Align::Right, INK);
            }
            canvas.line(
                &[(x, y), (x - if label.is_empty() { 1.4 } else { 2.6 }, y)],
                Pen::solid(INK, 0.5),
            );
        }
        for label in text::wrap(&self.label, LABEL, frame.height() + 24.0, 1) {
            canvas.text(
                (frame.left - room + 6.0, frame.at((0.0, 0.5)).1),
                &label,
                LABEL,
                Align::Upright,
                INK,
            );
        }
    }

    /// Marks where the axis is broken.
    pub fn draw_breaks(&self, canvas: &Canvas, frame: Area, vertical: bool) {
        for (_, place) in self
            .reserved
            .into_iter()
            .zip([0.68 * RESERVED, 1.0 - 0.72 * RESERVED])
            .filter(|(reserved, _)| *reserved)
        {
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
                canvas.line(
                    &[at(-2.0, shift + 0.8), at(2.0, shift - 0.8)],
                    Pen::solid(INK, 0.5),
                );
            }
        }
    }
}
