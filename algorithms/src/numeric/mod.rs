//! Arithmetic that games, variants and the solver share.

pub(crate) mod dense;
mod knapsack;
pub(crate) mod polyhedron;
#[doc(hidden)]
pub mod simd;
pub(crate) mod table;

pub use knapsack::{Term, knapsack};

/// ‖a − b‖∞. It is NaN if any difference is.
#[inline]
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    // Non-negative floats order as their bits do, with NaN on top, and integer maxima vectorise.
    let differences = a.iter().zip(b).map(|(a, b)| (a - b).abs().to_bits());
    f64::from_bits(differences.fold(0, u64::max))
}

/// ‖a‖∞. It is NaN if any entry is.
pub fn magnitude(a: &[f64]) -> f64 {
    f64::from_bits(a.iter().map(|a| a.abs().to_bits()).fold(0, u64::max))
}

/// The inner product, summed from the left.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}

/// The Euclidean distance ‖a − b‖₂.
pub(crate) fn euclidean_distance(a: &[f64], b: &[f64]) -> f64 {
    let squares = a.iter().zip(b).map(|(a, b)| (a - b) * (a - b));
    squares.sum::<f64>().sqrt()
}

/// y ← y + factor·x.
#[inline]
pub(crate) fn add_multiple(y: &mut [f64], factor: f64, x: &[f64]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y += factor * x;
    }
}

/// y ← y − factor·x.
#[inline]
pub(crate) fn subtract_multiple(y: &mut [f64], factor: f64, x: &[f64]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y -= factor * x;
    }
}

/// A copy of `x` with `shift` added to every entry.
pub(crate) fn shifted(x: &[f64], shift: f64) -> Vec<f64> {
    x.iter().map(|x| x + shift).collect()
}

/// A size to measure other things by: `size` itself, or 1 if it is 0 or NaN.
pub(crate) fn positive_or_one(size: f64) -> f64 {
    if size > 0.0 { size } else { 1.0 }
}

/// A size to divide by: `size` itself, or 1 if it is 0, subnormal, infinite or NaN.
pub(crate) fn normal_or_one(size: f64) -> f64 {
    if size.is_normal() { size } else { 1.0 }
}

/// `a` if it is less than `b`, else `b`. Unlike `f64::min` it is one instruction, as it does not
/// look for NaN.
#[inline]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// `a` if it is greater than `b`, else `b`.
#[inline]
pub fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// `value` moved into [`lower`, `upper`]. NaN stays NaN, so that divergence stays visible.
#[inline(always)]
pub fn clip(value: f64, lower: f64, upper: f64) -> f64 {
    lesser(upper, greater(lower, value))
}

/// A sum whose error does not grow with the number of terms (Neumaier).
#[derive(Clone, Copy, Default)]
pub(crate) struct CompensatedSum {
    sum: f64,
    /// What rounding has dropped from `sum` so far.
    lost: f64,
}

impl CompensatedSum {
    pub fn add(&mut self, term: f64) {
        let next = self.sum + term;
        self.lost += if self.sum.abs() >= term.abs() {
            (self.sum - next) + term
        } else {
            (term - next) + self.sum
        };
        self.sum = next;
    }

    pub fn value(self) -> f64 {
        self.sum + self.lost
    }
}
