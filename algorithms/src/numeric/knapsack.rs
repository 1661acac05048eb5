//! The continuous quadratic knapsack, which is behind every projection onto a box with one
//! equality.
//!
//! The point of {lower ≤ y ≤ upper, Σy = total} that minimises Σ (y_l − c_l)² / slope_l is
//!
//! ```text
//! y_l = clip(c_l − slope_l·μ, lower_l, upper_l)
//! ```
//!
//! where μ is the multiplier of the equality. So the whole problem is to find that one number.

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

/// The linear piece of the terms' sum on which some μ lies.
/// From `left` to `right`, the sum less the total is `excess` − `slope`·μ.
struct Piece {
    left: f64,
    right: f64,
    excess: f64,
    slope: f64,
}

impl Piece {
    #[inline]
    fn around(multiplier: f64, terms: impl Iterator<Item = Term>, total: f64) -> Self {
        let mut piece = Self {
            left: f64::NEG_INFINITY,
            right: f64::INFINITY,
            excess: -total,
            slope: 0.0,
        };
        for term in terms {
            // As μ grows, a term leaves its upper bound, falls, and then stays on its lower bound.
            let leaves_upper = (term.centre - term.upper) / term.slope;
            let meets_lower = (term.centre - term.lower) / term.slope;
            if multiplier < leaves_upper {
                piece.right = lesser(leaves_upper, piece.right);
                piece.excess += term.upper;
            } else if multiplier >= meets_lower {
                piece.left = greater(meets_lower, piece.left);
                piece.excess += term.lower;
            } else {
                piece.left = greater(leaves_upper, piece.left);
                piece.right = lesser(meets_lower, piece.right);
                piece.excess += term.centre;
                piece.slope += term.slope;
            }
        }
        piece
    }
}

/// The μ at which `terms` sum to `total`, exact up to rounding.
///
/// The sum is piecewise linear. Each pass solves the piece around the current guess, and either
/// ends there or rules that piece out, so a good `guess` needs one pass and any guess finitely
/// many.
#[inline]
pub fn knapsack(terms: impl Iterator<Item = Term> + Clone, total: f64, guess: f64) -> f64 {
    // The answer lies between these two.
    let mut low = f64::NEG_INFINITY;
    let mut high = f64::INFINITY;
    let mut multiplier = guess;
    while multiplier.is_finite() {
        let piece = Piece::around(multiplier, terms.clone(), total);
        let is_flat = piece.slope == 0.0;
        let root = if is_flat && piece.excess == 0.0 {
            multiplier
        } else {
            piece.excess / piece.slope
        };
        if root > piece.right {
            low = piece.right;
        } else if root < piece.left {
            high = piece.left;
        } else if is_flat && root.is_infinite() {
            // The total is at the very end of what the terms can reach, and rounding put it beyond.
            return multiplier;
        } else {
            return root;
        }
        if low >= high {
            return low;
        }
        multiplier = next_guess(root, low, high);
    }
    f64::NAN
}

/// A finite number in [low, high): the last piece's root if that is one, or else the middle or an
/// end.
#[inline]
fn next_guess(root: f64, low: f64, high: f64) -> f64 {
    let middle = 0.5 * low + 0.5 * high;
    if root.is_finite() && (low..high).contains(&root) {
        root
    } else if middle.is_finite() && (low..high).contains(&middle) {
        middle
    } else if low.is_finite() {
        low
    } else {
        high.next_down()
    }
}
