//! Numbers for people to read.

use crate::spec::Unit;

/// `value` to this many significant digits, in scientific form if it is very small or large.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return value.to_string();
    }
    let scientific = format!("{value:.*e}", digits - 1);
    let exponent: i32 = scientific
        .split_once('e')
        .and_then(|(_, exponent)| exponent.parse().ok())
        .unwrap_or(0);
    match exponent {
        -3..=5 => format!(
            "{:.*}",
            (digits as i32 - 1 - exponent).max(0) as usize,
            scientific.parse().unwrap_or(value)
        ),
        _ => scientific,
    }
}

/// The shortest form that reads back exactly.
pub fn exact(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// A time in ms, in the unit shown. Rounds are given in full.
pub fn in_unit(value: f64, unit: Unit) -> String {
    if unit == Unit::Rounds {
        value.to_string()
    } else {
        significant(unit.of(value), 3)
    }
}

/// A time from its least and greatest value. One within the first sample has only an upper bound.
pub fn bounded([least, most]: [f64; 2], first_sample: f64, unit: Unit) -> String {
    let rounded = |value: f64| in_unit(value, unit);
    match () {
        _ if most.is_infinite() => format!(
            ">{}",
            exact(rounded(least).parse().unwrap_or(unit.of(least)))
        ),
        _ if rounded(least) != rounded(most) => format!("{} to {}", rounded(least), rounded(most)),
        _ if most == first_sample => format!("≤{}", rounded(most)),
        _ => rounded(most),
    }
}

/// Writes `1e-4` as 10⁻⁴ and `2.5e-7` as 2.5×10⁻⁷.
pub fn typeset(number: &str) -> String {
    let raise = |c: char| {
        c.to_digit(10)
            .and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize))
            .unwrap_or('⁻')
    };
    match number.split_once('e') {
        Some(("1", exponent)) => format!("10{}", exponent.chars().map(raise).collect::<String>()),
        Some((mantissa, exponent)) => format!(
            "{}×{}",
            typeset(mantissa),
            typeset(&format!("1e{exponent}"))
        ),
        None => number.replace('-', "−"),
    }
}
