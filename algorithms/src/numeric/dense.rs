//! Small dense matrices, stored as lists of rows.
//!
//! Linear-algebra crates choose their kernels by the CPU, which changes the last bits of a result.

use super::{dot, subtract_multiple};

/// Solves A x = b by elimination with partial pivoting. `None` if A is singular.
pub fn solve(mut a: Vec<Vec<f64>>, mut b: Vec<f64>) -> Option<Vec<f64>> {
    let size = b.len();
    for k in 0..size {
        let pivot = (k..size).max_by(|&i, &j| a[i][k].abs().total_cmp(&a[j][k].abs()))?;
        a.swap(k, pivot);
        b.swap(k, pivot);
        for (i, factor) in eliminate(&mut a, k).into_iter().enumerate() {
            b[k + 1 + i] -= factor * b[k];
        }
    }
    // A is now upper triangular. From the last row up, b is overwritten by x.
    for k in (0..size).rev() {
        b[k] = (b[k] - dot(&a[k][k + 1..], &b[k + 1..])) / a[k][k];
    }
    b.iter().all(|value| value.is_finite()).then_some(b)
}

/// The square matrix whose entry in row k and column l is `entry(k, l)`.
pub fn square(size: usize, entry: impl Fn(usize, usize) -> f64) -> Vec<Vec<f64>> {
    (0..size)
        .map(|k| (0..size).map(|l| entry(k, l)).collect())
        .collect()
}

/// Clears column `k` below the diagonal, and returns the multiples of row `k` that it subtracted.
fn eliminate(a: &mut [Vec<f64>], k: usize) -> Vec<f64> {
    let (above, below) = a.split_at_mut(k + 1);
    let pivot = &above[k];
    let mut factors = Vec::with_capacity(below.len());
    for row in below {
        let factor = row[k] / pivot[k];
        subtract_multiple(&mut row[k..], factor, &pivot[k..]);
        factors.push(factor);
    }
    factors
}

/// The inverse of a symmetric matrix, or `None` if it is singular.
pub fn invert_symmetric(a: &[Vec<f64>]) -> Option<Vec<Vec<f64>>> {
    // Each solution is a column of the inverse, which by symmetry is also its row.
    let identity = square(a.len(), |k, l| f64::from(k == l));
    identity
        .into_iter()
        .map(|unit| solve(a.to_vec(), unit))
        .collect()
}

/// Whether a symmetric matrix is positive definite: whether all its pivots are positive.
pub fn is_positive_definite(mut a: Vec<Vec<f64>>) -> bool {
    (0..a.len()).all(|k| {
        eliminate(&mut a, k);
        a[k][k] > 0.0
    })
}
