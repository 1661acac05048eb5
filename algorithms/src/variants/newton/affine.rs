//! The root of an affine map G(p) = M p − b, for the variant `newton`.
//!
//! The point p = (z, λ) is the mean followed by the multipliers. A map is stored row after row, and
//! row k is [M_k…, b_k]. At the root, G is 0 in the rows of z and of equalities. In the row of an
//! inequality, G and λ are not negative, and one of them is 0.
//!
//! The map is a player's estimate of an average, so it can be poor for a while. Each step of the
//! solution therefore has a safeguard that holds the root near the old p. None of them moves a root
//! that has settled. Their constants are empirical.
//!
//! This runs in every update, so nothing allocates after `new`.

use std::ops::Range;

use crate::Constraint;
use crate::numeric::{dot, subtract_multiple};

/// The z block is shifted until its pivots are above this. A game with no coupling has pivots of 1.
const LEAST_PIVOT: f64 = 0.01;
/// Keeps constraints that repeat each other from making a pivot 0.
const LEAST_DAMPING: f64 = 1e-9;
/// A multiplier moves by at most this share of its size plus its unit.
const REACH: f64 = 0.5;

/// The shift about doubles each time, so this many take it past any sensible slope.
const MAX_SHIFTS: usize = 64;

/// Clears the first `count` columns under the diagonal, without exchanging rows. False unless all
/// pivots are above `least`.
fn eliminate(rows: &mut [f64], width: usize, count: usize, least: f64) -> bool {
    (0..count).all(|k| {
        let (above, below) = rows.split_at_mut((k + 1) * width);
        let pivot_row = &above[k * width + k..];
        let inverse = 1.0 / pivot_row[0];
        for row in below.chunks_exact_mut(width).filter(|row| row[k] != 0.0) {
            let factor = row[k] * inverse;
            subtract_multiple(&mut row[k..], factor, pivot_row);
        }
        pivot_row[0] > least && inverse.is_finite()
    })
}

/// Fills the first `count` entries of `p` from eliminated rows, given its others.
fn substitute(rows: &[f64], count: usize, p: &mut [f64]) {
    let size = p.len();
    for (k, row) in rows.chunks_exact(size + 1).enumerate().take(count).rev() {
        p[k] = (row[size] - dot(&row[k + 1..size], &p[k + 1..])) / row[k];
    }
}

/// One row's value at `p`.
pub fn value(row: &[f64], p: &[f64]) -> f64 {
    dot(row, p) - row[p.len()]
}

/// Room to solve for p = (z, λ).
pub struct Solver {
    /// The length of z.
    free: usize,
    /// The map, with z eliminated.
    rows: Vec<f64>,
    /// The rows of λ once z is eliminated, with those of inactive constraints replaced by λ_k = 0.
    reduced: Vec<f64>,
    /// Which constraints are taken to bind.
    active: Vec<bool>,
    pub root: Vec<f64>,
}

impl Solver {
    pub fn new(free: usize, multipliers: usize) -> Self {
        let size = free + multipliers;
        Self {
            free,
            rows: vec![0.0; size * (size + 1)],
            reduced: vec![0.0; multipliers * (multipliers + 1)],
            active: vec![false; multipliers],
            root: vec![0.0; size],
        }
    }

    /// Whether the z block of a map has positive pivots. `entry` gives the map's numbers by their
    /// position.
    pub fn has_positive_pivots(&mut self, entry: impl Fn(usize) -> f64) -> bool {
        let free = self.free;
        let width = self.root.len() + 1;
        for (k, row) in self.rows.chunks_exact_mut(free).take(free).enumerate() {
            for (l, own) in row.iter_mut().enumerate() {
                *own = entry(k * width + l);
            }
        }
        eliminate(&mut self.rows[..free * free], free, free, 0.0)
    }

    /// Eliminates z. Where responses rise so steeply with the mean that the root would lie the
    /// wrong way, the z block gets a multiple of I that holds z toward its value in `p`.
    fn eliminate_mean(&mut self, map: &[f64], p: &[f64]) -> bool {
        let width = p.len() + 1;
        let mut shift = 0.0;
        for _ in 0..MAX_SHIFTS {
            self.rows.copy_from_slice(map);
            if shift > 0.0 {
                for (k, row) in self
                    .rows
                    .chunks_exact_mut(width)
                    .take(self.free)
                    .enumerate()
                {
                    hold(row, k, shift, p);
                }
            }
            if eliminate(&mut self.rows, width, self.free, LEAST_PIVOT) {
                return true;
            }
            shift = 2.0 * shift + 0.25;
        }
        false
    }

    /// Finds λ by active sets. Changing only the first that is wrong cannot cycle (Murty's rule).
    fn find_multipliers(&mut self, shared: &[Constraint]) -> bool {
        let count = shared.len();
        for _ in 0..=4 * count {
            self.fill_reduced();
            if !eliminate(&mut self.reduced, count + 1, count, 0.0) {
                return false;
            }
            substitute(&self.reduced, count, &mut self.root[self.free..]);
            match (0..count).find(|&k| !shared[k].equality && self.is_misjudged(k)) {
                Some(k) => self.active[k] = !self.active[k],
                None => return true,
            }
        }
        false
    }

    /// Where the row of multiplier k lies in `rows`, without the columns of z.
    fn multiplier_row(&self, k: usize) -> Range<usize> {
        let width = self.root.len() + 1;
        let start = (self.free + k) * width;
        start + self.free..start + width
    }

    /// Writes the equations for the present guess: G_k = 0 if constraint k is active, and else λ_k
    /// = 0.
    fn fill_reduced(&mut self) {
        let width = self.active.len() + 1;
        for k in 0..self.active.len() {
            let own = &self.rows[self.multiplier_row(k)];
            let row = &mut self.reduced[k * width..][..width];
            if self.active[k] {
                row.copy_from_slice(own);
            } else {
                row.fill(0.0);
                row[k] = 1.0;
            }
        }
    }

    /// Whether an active inequality has a negative multiplier, or an inactive one a negative slack.
    fn is_misjudged(&self, k: usize) -> bool {
        let lambda = &self.root[self.free..];
        if self.active[k] {
            lambda[k] < 0.0
        } else {
            value(&self.rows[self.multiplier_row(k)], lambda) < 0.0
        }
    }

    /// Seeks the `root` of `map` near `p`, and says whether it found one.
    /// `units` are the typical sizes of the multipliers.
    pub fn solve(&mut self, map: &[f64], p: &[f64], units: &[f64], shared: &[Constraint]) -> bool {
        if !self.eliminate_mean(map, p) {
            return false;
        }
        let free = self.free;
        let old = &p[free..];
        for k in 0..old.len() {
            let place = self.multiplier_row(k);
            let row = &mut self.rows[place];
            // Averaging can leave a slope negative for a while, which no player's is.
            let firmness = (-2.0 * row[k]).max(LEAST_DAMPING * row[k]);
            // Where the slope is flat, this keeps λ from moving further than its size plus its
            // unit.
            let caution = value(row, old).abs() / (old[k].abs() + units[k]);
            hold(row, k, caution + firmness, old);
            self.active[k] = old[k] != 0.0 || shared[k].equality;
        }
        if !self.find_multipliers(shared) {
            return false;
        }
        let overshoot = leap(&self.root[free..], old, units) / REACH;
        if overshoot > 1.0 {
            for (new, old) in self.root[free..].iter_mut().zip(old) {
                *new = old + (*new - old) / overshoot;
            }
        }
        substitute(&self.rows, free, &mut self.root);
        self.root.iter().all(|entry| entry.is_finite())
    }
}

/// Adds `weight`·(p′_k − p_k) to a row, which pulls the root p′ toward `p`.
fn hold(row: &mut [f64], k: usize, weight: f64, p: &[f64]) {
    row[k] += weight;
    row[p.len()] += weight * p[k];
}

/// The largest change in a multiplier, as a share of its size plus its unit.
pub fn leap(new: &[f64], old: &[f64], units: &[f64]) -> f64 {
    (0..new.len())
        .map(|k| (new[k] - old[k]).abs() / (old[k].abs() + units[k]))
        .fold(0.0, f64::max)
}
