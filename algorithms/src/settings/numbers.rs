//! Numbers, counts and times as people write them.

use std::ops::RangeInclusive;

use super::{Json, Kind, Node, Problem, Read, json};

/// Larger magnitudes are refused, so that products of a few settings stay finite.
const LARGEST: f64 = 1e100;

/// Parses `0.5`, `1e6`, `1_000`, `−2` and `.inf`. NaN is not a number.
pub fn parse_number(text: &str) -> Option<f64> {
    let text = text.trim();
    let respelt = || {
        text.replace('_', "")
            .replace('−', "-")
            .to_lowercase()
            .replace(".inf", "inf")
    };
    let value: f64 = text.parse().or_else(|_| respelt().parse()).ok()?;
    (!value.is_nan()).then_some(value + 0.0)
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

fn parse_time(text: &str) -> Option<f64> {
    const UNITS: [(&str, f64, f64); 8] = [
        ("ms", 1.0, 1.0),
        ("us", 1.0, 1e3),
        ("µs", 1.0, 1e3),
        ("seconds", 1e3, 1.0),
        ("sec", 1e3, 1.0),
        ("s", 1e3, 1.0),
        ("min", 6e4, 1.0),
        ("h", 3.6e6, 1.0),
    ];
    let text = text.trim().to_lowercase();
    let with_unit = |(unit, times, over): &(&str, f64, f64)| {
        Some(parse_number(text.strip_suffix(unit)?)? * times / over)
    };
    parse_number(&text).or_else(|| UNITS.iter().find_map(with_unit))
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
        let whole = |text: &str| {
            text.trim()
                .replace('_', "")
                .parse::<usize>()
                .ok()
                .or_else(|| {
                    let value = parse_number(text)?;
                    (value.fract() == 0.0 && (0.0..9e15).contains(&value)).then_some(value as usize)
                })
        };
        match node.text().and_then(whole) {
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
