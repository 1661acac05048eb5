//! Numbers for people to read.

use crate::spec::Unit;
use crate::summarise::Bounds;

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
    if !(-3..=5).contains(&exponent) {
        return scientific;
    }
    // Reading the scientific form back rounds the digits before the point too: 1234.5 becomes 1230.
    let rounded: f64 = scientific.parse().unwrap_or(value);
    let decimals = (digits as i32 - 1 - exponent).max(0) as usize;
    format!("{rounded:.decimals$}")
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

/// A cost that is known within bounds: `7.45`, `19.7 to 19.8`, or `>20`.
///
/// If the target was reached by the first sample, the true cost may be any smaller one.
/// `is_upper_bound` says so.
pub fn bounded(cost: Bounds, is_upper_bound: bool, unit: Unit) -> String {
    let least = in_unit(cost.least, unit);
    let most = in_unit(cost.most, unit);
    if cost.least.is_infinite() {
        "inf".into()
    } else if cost.most.is_infinite() {
        format!(">{}", exact(least.parse().unwrap_or(unit.of(cost.least))))
    } else if least != most {
        format!("{least} to {most}")
    } else if is_upper_bound {
        format!("≤{most}")
    } else {
        most
    }
}

/// Writes `1e-4` as 10⁻⁴ and `2.5e-7` as 2.5×10⁻⁷.
pub fn typeset(number: &str) -> String {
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

/// A digit or a minus sign as a superscript.
fn raise(c: char) -> char {
    let digit = c
        .to_digit(10)
        .and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize));
    digit.unwrap_or('⁻')
}
