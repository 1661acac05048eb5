//! The continuous quadratic knapsack, behind every projection onto a box with one equality.

use super::{clip, greater, lesser};

/// The function μ ↦ clip(`centre` − `slope`·μ, `lower`, `upper`), with a positive slope.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    /// The unclipped value at μ = 0.
    pub centre: f64,
    /// How fast the value falls with μ.
    pub slope: f64,
    /// The least value, which may be −∞.
    pub lower: f64,
    /// The greatest value, which may be ∞.
    pub upper: f64,
}

impl Term {
    /// The value at `multiplier`.
    #[inline]
    pub fn at(self, multiplier: f64) -> f64 {
        clip(
            self.centre - self.slope * multiplier,
            self.lower,
            self.upper,
        )
    }
}

/// The μ at which `terms` sum to `total`, exact up to rounding.
///
/// The sum is piecewise linear. Each pass solves the piece around the current guess, and either
/// ends there or rules that piece out, so a good `guess` needs one pass and any guess finitely
/// many.
#[inline]
pub fn knapsack(terms: impl Iterator<Item = Term> + Clone, total: f64, guess: f64) -> f64 {
    let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
    let mut multiplier = guess;
    while multiplier.is_finite() {
        let (mut left, mut right) = (f64::NEG_INFINITY, f64::INFINITY);
        let (mut excess, mut slope) = (-total, 0.0);
        for term in terms.clone() {
            let leaves_upper = (term.centre - term.upper) / term.slope;
            let meets_lower = (term.centre - term.lower) / term.slope;
            let (from, to, level, falls) = if multiplier < leaves_upper {
                (f64::NEG_INFINITY, leaves_upper, term.upper, 0.0)
            } else if multiplier >= meets_lower {
                (meets_lower, f64::INFINITY, term.lower, 0.0)
            } else {
                (leaves_upper, meets_lower, term.centre, term.slope)
            };
            (left, right) = (greater(from, left), lesser(to, right));
            excess += level;
            slope += falls;
        }
        let root = if excess == 0.0 && slope == 0.0 {
            multiplier
        } else {
            excess / slope
        };
        if root > right {
            low = right;
        } else if root < left {
            high = left;
        } else if root.is_infinite() && slope == 0.0 {
            // The total is at the very end of what the terms can reach, and rounding put it beyond.
            return multiplier;
        } else {
            return root;
        }
        if low >= high {
            return low;
        }
        let middle = 0.5 * low + 0.5 * high;
        multiplier = if low <= root && root < high && root.is_finite() {
            root
        } else if low <= middle && middle < high && middle.is_finite() {
            middle
        } else if low.is_finite() {
            low
        } else {
            high.next_down()
        };
    }
    f64::NAN
}
