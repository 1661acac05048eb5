//! Affine maps p ↦ M p − b, stored as the rows [M_k…, b_k], and their roots. Nothing here allocates
//! after `new`.

use crate::Constraint;
use crate::numeric::dot;

/// The z block is shifted until its pivots are above this. A game with no coupling has pivots of 1.
const LEAST_PIVOT: f64 = 0.01;
/// Keeps constraints that repeat each other from making a pivot 0.
const LEAST_DAMPING: f64 = 1e-9;
/// A multiplier moves by at most this share of its size plus its unit.
const REACH: f64 = 0.5;

/// Clears the first `count` columns under the diagonal, without exchanging rows. False unless all
/// pivots are above `least`.
fn eliminate(rows: &mut [f64], width: usize, count: usize, least: f64) -> bool {
    (0..count).all(|k| {
        let (above, below) = rows.split_at_mut((k + 1) * width);
        let pivot_row = &above[k * width + k..];
        let inverse = 1.0 / pivot_row[0];
        for row in below.chunks_exact_mut(width).filter(|row| row[k] != 0.0) {
            let factor = row[k] * inverse;
            row[k..]
                .iter_mut()
                .zip(pivot_row)
                .for_each(|(entry, pivot)| *entry -= factor * pivot);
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
    free: usize,
    rows: Vec<f64>,
    /// The rows of λ once z is eliminated, with those of inactive constraints replaced by λ_k = 0.
    reduced: Vec<f64>,
    active: Vec<bool>,
    pub root: Vec<f64>,
}

impl Solver {
    pub fn new(free: usize, multipliers: usize) -> Self {
        let size = free + multipliers;
        let (rows, reduced) = (
            vec![0.0; size * (size + 1)],
            vec![0.0; multipliers * (multipliers + 1)],
        );
        Self {
            free,
            rows,
            reduced,
            active: vec![false; multipliers],
            root: vec![0.0; size],
        }
    }

    /// Whether the z block with these entries has positive pivots.
    pub fn has_positive_pivots(&mut self, entry: impl Fn(usize) -> f64) -> bool {
        let (free, width) = (self.free, self.root.len() + 1);
        for (k, row) in self.rows.chunks_exact_mut(free).take(free).enumerate() {
            row.iter_mut()
                .enumerate()
                .for_each(|(l, own)| *own = entry(k * width + l));
        }
        eliminate(&mut self.rows[..free * free], free, free, 0.0)
    }

    /// Eliminates z. Where responses rise so steeply with the mean that the root would lie the
    /// wrong way, the z block gets a multiple of I that holds z toward its value in `p`.
    fn eliminate_mean(&mut self, map: &[f64], p: &[f64]) -> bool {
        let width = p.len() + 1;
        std::iter::successors(Some(0.0), |shift| Some(2.0 * shift + 0.25))
            .take(64)
            .any(|shift| {
                self.rows.copy_from_slice(map);
                for (k, row) in self
                    .rows
                    .chunks_exact_mut(width)
                    .enumerate()
                    .take(if shift > 0.0 { self.free } else { 0 })
                {
                    hold(row, k, shift, p);
                }
                eliminate(&mut self.rows, width, self.free, LEAST_PIVOT)
            })
    }

    /// Finds λ by active sets. Changing only the first that is wrong cannot cycle (Murty's rule).
    fn find_multipliers(&mut self, shared: &[Constraint]) -> bool {
        let (free, count) = (self.free, shared.len());
        let own_rows = || {
            self.rows
                .chunks_exact(free + count + 1)
                .skip(free)
                .map(|row| &row[free..])
        };
        for _ in 0..=4 * count {
            for (k, (row, own)) in self
                .reduced
                .chunks_exact_mut(count + 1)
                .zip(own_rows())
                .enumerate()
            {
                row.iter_mut()
                    .zip(own)
                    .enumerate()
                    .for_each(|(l, (entry, own))| {
                        *entry = if self.active[k] {
                            *own
                        } else {
                            f64::from(l == k)
                        }
                    });
            }
            if !eliminate(&mut self.reduced, count + 1, count, 0.0) {
                return false;
            }
            let lambda = &mut self.root[free..];
            substitute(&self.reduced, count, lambda);
            let is_wrong = |(k, row): (usize, &[f64])| {
                !shared[k].equality
                    && if self.active[k] {
                        lambda[k] < 0.0
                    } else {
                        value(row, lambda) < 0.0
                    }
            };
            let Some(wrong) = own_rows().enumerate().position(is_wrong) else {
                return true;
            };
            self.active[wrong] = !self.active[wrong];
        }
        false
    }

    /// Seeks the `root` of `map` near `p`: 0 in the rows of z and of equalities, and complementary
    /// to λ ≥ 0 in the others. `units` are the typical sizes of the multipliers.
    pub fn solve(&mut self, map: &[f64], p: &[f64], units: &[f64], shared: &[Constraint]) -> bool {
        if !self.eliminate_mean(map, p) {
            return false;
        }
        let (free, old) = (self.free, &p[self.free..]);
        for (k, row) in self
            .rows
            .chunks_exact_mut(p.len() + 1)
            .skip(free)
            .map(|row| &mut row[free..])
            .enumerate()
        {
            // Averaging can leave a slope negative for a while, which no player's is.
            let firmness = (-2.0 * row[k]).max(LEAST_DAMPING * row[k]);
            hold(
                row,
                k,
                value(row, old).abs() / (old[k].abs() + units[k]) + firmness,
                old,
            );
            self.active[k] = old[k] != 0.0 || shared[k].equality;
        }
        if !self.find_multipliers(shared) {
            return false;
        }
        let excess = leap(&self.root[free..], old, units) / REACH;
        if excess > 1.0 {
            self.root[free..]
                .iter_mut()
                .zip(old)
                .for_each(|(new, old)| *new = old + (*new - old) / excess);
        }
        substitute(&self.rows, free, &mut self.root);
        self.root.iter().all(|entry| entry.is_finite())
    }
}

/// Adds `weight` · (p′_k − p_k) to a row.
fn hold(row: &mut [f64], k: usize, weight: f64, p: &[f64]) {
    row[k] += weight;
    row[p.len()] += weight * p[k];
}

/// The largest change in a multiplier, as a share of its size plus its unit.
pub fn leap(new: &[f64], old: &[f64], units: &[f64]) -> f64 {
    new.iter()
        .zip(old)
        .zip(units)
        .map(|((new, old), unit)| (new - old).abs() / (old.abs() + unit))
        .fold(0.0, f64::max)
}
