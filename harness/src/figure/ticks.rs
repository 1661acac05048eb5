//! Chooses the round numbers at which an axis has ticks.

use libm::{exp10, log10};

use crate::report::digits::{exact, typeset};

/// A tick that rounding has pushed this far beyond the end of a range still belongs to it.
const SLACK: f64 = 1e-9;
/// Over more decades than these, ticks between the powers of ten would crowd.
const MANY_DECADES: f64 = 4.5;

pub struct Tick {
    pub value: f64,
    /// Empty for a minor tick.
    pub label: String,
}

/// The least step of 1, 2 or 5 times a power of ten that is about `least` or more.
pub fn round_step(least: f64) -> f64 {
    let power = exp10(log10(least).floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|&step| step >= least * 0.999)
        .unwrap_or(10.0 * power)
}

/// Ticks for a linear axis, with about `most` labels at most.
pub fn linear(range: [f64; 2], most: f64) -> Vec<Tick> {
    evenly_spaced(range, most, 2)
}

/// Ticks for a logarithmic axis, whose range is given in `decades`.
pub fn logarithmic(decades: [f64; 2], most: f64) -> Vec<Tick> {
    let [low, high] = decades;
    // Between two of 1, 2 and 5, a logarithmic axis is nearly linear.
    if high - low < 1.0 && count_within(decades, &[1, 2, 5]) < 2 {
        evenly_spaced(decades.map(exp10), most, 3)
    } else if high - low > MANY_DECADES {
        powers_of_ten(decades, most)
    } else {
        every_digit(decades)
    }
}

fn evenly_spaced(range: [f64; 2], most: f64, fewest: usize) -> Vec<Tick> {
    let [low, high] = range;
    let mut step = round_step((high - low) / most);
    while multiples(range, step).count() < fewest {
        // The next smaller round step.
        step = round_step(0.4 * step);
    }
    multiples(range, step)
        .map(|value| Tick {
            value,
            label: typeset(&exact(tidy(value))),
        })
        .collect()
}

/// A tick at each power of ten, unless even those would crowd. Only some of them get a label.
fn powers_of_ten(decades: [f64; 2], most: f64) -> Vec<Tick> {
    let [low, high] = decades;
    let decades_per_label = (high - low) / most;
    let label_step = if decades_per_label > 5.0 {
        round_step(decades_per_label)
    } else {
        decades_per_label.ceil()
    };
    let tick_step = if label_step > 5.0 { label_step } else { 1.0 };
    let mut ticks = Vec::new();
    for power in multiples(decades, tick_step) {
        let label = if power % label_step == 0.0 {
            typeset(&format!("1e{}", power + 0.0))
        } else {
            String::new()
        };
        ticks.push(Tick {
            value: exp10(power),
            label,
        });
    }
    ticks
}

/// A tick at 1, 2, … 9 times each power of ten. The powers get labels, and so do 2 and 5 if there
/// are few powers.
fn every_digit(decades: [f64; 2]) -> Vec<Tick> {
    let is_narrow = count_within(decades, &[1]) < 2;
    let mut ticks = Vec::new();
    for power in powers_around(decades) {
        for digit in 1..10 {
            let value = f64::from(digit) * exp10(f64::from(power));
            let text = format!("{digit}e{power}");
            let label = match digit {
                1 | 2 | 5 if is_narrow => typeset(&exact(text.parse().unwrap_or(value))),
                1 => typeset(&text),
                _ => String::new(),
            };
            if is_within(decades, log10(value)) {
                ticks.push(Tick { value, label });
            }
        }
    }
    ticks
}

fn multiples([low, high]: [f64; 2], step: f64) -> impl Iterator<Item = f64> {
    let first = (low / step - SLACK).ceil() as i64;
    let last = (high / step + SLACK).floor() as i64;
    (first..=last).map(move |k| k as f64 * step)
}

fn powers_around([low, high]: [f64; 2]) -> std::ops::RangeInclusive<i32> {
    low.floor() as i32..=high.ceil() as i32
}

fn is_within([low, high]: [f64; 2], value: f64) -> bool {
    (low - SLACK..=high + SLACK).contains(&value)
}

/// How many numbers in the range are one of these digits times a power of ten.
fn count_within(decades: [f64; 2], digits: &[u32]) -> usize {
    powers_around(decades)
        .flat_map(|power| {
            digits
                .iter()
                .map(move |&digit| log10(f64::from(digit)) + f64::from(power))
        })
        .filter(|&value| is_within(decades, value))
        .count()
}

/// Rounds 0.30000000000000004 to 0.3. Adding 0 turns −0 into 0.
fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value) + 0.0
}
