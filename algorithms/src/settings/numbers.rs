//! Numbers, counts and times as people write them.

use std::ops::RangeInclusive;

use super::{Json, Kind, Node, Problem, Read, json};

/// Larger magnitudes are refused, so that products of a few settings stay finite.
const LARGEST: f64 = 1e100;

/// Parses `0.5`, `1e6`, `1_000`, `−2` and `.inf`. NaN is not a number.
pub fn parse_number(text: &str) -> Option<f64> {
    let text = text.trim();
    let value: f64 = text
        .parse()
        .or_else(|_| in_rust_spelling(text).parse())
        .ok()?;
    // Adding 0 turns −0 into 0.
    (!value.is_nan()).then_some(value + 0.0)
}

fn in_rust_spelling(text: &str) -> String {
    text.replace('_', "")
        .replace('−', "-")
        .to_lowercase()
        .replace(".inf", "inf")
}

/// Parses a whole number, which may be written as `1_000` or `1e6`.
fn parse_count(text: &str) -> Option<usize> {
    /// Floats hold every whole number up to 2⁵³, which is just above this.
    const EXACT_BELOW: f64 = 9e15;
    if let Ok(count) = text.trim().replace('_', "").parse() {
        return Some(count);
    }
    let value = parse_number(text)?;
    let is_whole = value.fract() == 0.0 && (0.0..EXACT_BELOW).contains(&value);
    is_whole.then_some(value as usize)
}

/// The resolved form of a number. Whole numbers have no fraction, and infinities are text.
pub fn number_json(value: f64) -> Json {
    if value.is_infinite() {
        value.to_string().into()
    } else if value.fract() == 0.0 && value.abs() < 1e15 {
        (value as i64).into()
    } else {
        value.into()
    }
}

/// Parses a time, such as `250` or `20 s`, into ms.
fn parse_time(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    if let Some(milliseconds) = parse_number(&text) {
        return Some(milliseconds);
    }
    let units = ["ms", "us", "µs", "seconds", "sec", "s", "min", "h"];
    units.into_iter().find_map(|unit| {
        let amount = parse_number(text.strip_suffix(unit)?)?;
        Some(match unit {
            "ms" => amount,
            "us" | "µs" => amount / 1e3,
            "min" => amount * 6e4,
            "h" => amount * 3.6e6,
            _ => amount * 1e3,
        })
    })
}

/// A real number in some range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Number {
    /// Any finite number.
    Any,
    /// Above zero.
    Positive,
    /// Zero or above.
    NonNegative,
    /// From 0 up to, but not including, 1.
    Fraction,
    /// Any number, or an infinity.
    Bound,
    /// Milliseconds above zero, or a time with a unit such as `20 s`.
    Duration,
    /// Like `Duration`, but zero is allowed.
    Time,
}

impl Number {
    /// Whether `value` is in the range.
    pub fn admits(self, value: f64) -> bool {
        let in_range = match self {
            Self::Any => true,
            Self::Positive | Self::Duration => value > 0.0,
            Self::NonNegative | Self::Time => value >= 0.0,
            Self::Fraction => (0.0..1.0).contains(&value),
            Self::Bound => return !value.is_nan(),
        };
        in_range && value.abs() <= LARGEST
    }

    /// The range in words.
    pub fn name(self) -> &'static str {
        match self {
            Self::Any => "a finite number",
            Self::Positive => "a positive number",
            Self::NonNegative => "a number that is 0 or more",
            Self::Fraction => "a fraction from 0 to below 1",
            Self::Bound => "a number or inf",
            Self::Duration => "a positive time (ms, or as in `20 s`)",
            Self::Time => "a time that is 0 or more (ms, or as in `20 s`)",
        }
    }

    pub(crate) fn is_time(self) -> bool {
        matches!(self, Self::Duration | Self::Time)
    }
}

/// The problem with a value that is not `what`, with a hint at the likely slip.
fn not_a_number(what: impl std::fmt::Display, node: &Node) -> Problem {
    let problem = Problem::expected(what, node);
    match node.text() {
        Some(text) if text.contains(',') => {
            problem.noting("write decimals with a point, and thousands as 1_000")
        }
        Some(text) if parse_number(text).is_some_and(|value| value.abs() > LARGEST) => {
            problem.noting("the limit is 1e100")
        }
        _ => problem,
    }
}

impl Kind for Number {
    type Value = f64;

    fn read(&self, node: &Node) -> Read<f64> {
        let parse = if self.is_time() {
            parse_time
        } else {
            parse_number
        };
        match node.text().and_then(parse) {
            Some(value) if self.admits(value) => Ok((value, number_json(value))),
            _ => Err(not_a_number(self.name(), node)),
        }
    }

    fn schema(&self) -> Json {
        // YAML 1.1 readers hand `1e-6` to a validator as text.
        let pattern = match self {
            Self::Duration | Self::Time => r"^[0-9._eE+-]+ ?[a-zA-Zµ]*$",
            Self::Bound => r"^([0-9._eE+-]+|[+-]?\.?inf)$",
            _ => r"^[0-9._eE+-]+$",
        };
        let mut schema =
            json!({"title": self.name(), "type": ["number", "string"], "pattern": pattern});
        match self {
            Self::Positive | Self::Duration => schema["exclusiveMinimum"] = 0.into(),
            Self::NonNegative | Self::Time | Self::Fraction => schema["minimum"] = 0.into(),
            Self::Any | Self::Bound => {}
        }
        schema
    }
}

/// A whole number in a range.
pub struct Count(pub RangeInclusive<usize>);

impl Count {
    fn name(&self) -> String {
        format!("a whole number from {} to {}", self.0.start(), self.0.end())
    }
}

impl Kind for Count {
    type Value = usize;

    fn read(&self, node: &Node) -> Read<usize> {
        match node.text().and_then(parse_count) {
            Some(count) if self.0.contains(&count) => Ok((count, count.into())),
            _ => Err(not_a_number(self.name(), node)),
        }
    }

    fn schema(&self) -> Json {
        json!({
            "title": self.name(), "type": ["integer", "string"], "pattern": "^[0-9._eE+]+$",
            "minimum": self.0.start(), "maximum": self.0.end(),
        })
    }
}
