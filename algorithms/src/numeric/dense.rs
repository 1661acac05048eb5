//! Dense matrices, stored as lists of rows.
//!
//! Most linear-algebra crates choose their kernels by the CPU, which changes the last bits of a
//! result. nalgebra's elimination does not. But it cannot skip zeros, and the solver's large
//! matrices are mostly zeros: separate markets give diagonal blocks, and a bound that binds gives an
//! empty column.

use super::{dot, magnitude, subtract_multiple};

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

/// Solves A X = B, given the rows of [A B] for a square A. Returns the rows of X, or `None` if A is
/// singular.
///
/// Pivots are chosen by size, so the rows should have like scales. The work falls with each 0 in A.
pub fn solve_many(mut rows: Vec<Vec<f64>>) -> Option<Vec<Vec<f64>>> {
    let size = rows.len();
    for k in 0..size {
        let pivot = (k..size).max_by(|&i, &j| rows[i][k].abs().total_cmp(&rows[j][k].abs()))?;
        rows.swap(k, pivot);
        let (above, below) = rows.split_at_mut(k + 1);
        let pivot = &above[k];
        for row in below.iter_mut().filter(|row| row[k] != 0.0) {
            let factor = row[k] / pivot[k];
            subtract_multiple(&mut row[k..], factor, &pivot[k..]);
        }
    }
    // A is now upper triangular. From the last row up, B is overwritten by X.
    for k in (0..size).rev() {
        let (above, solved) = rows.split_at_mut(k + 1);
        let (triangle, right) = above[k].split_at_mut(size);
        for (&factor, other) in triangle[k + 1..].iter().zip(solved) {
            if factor != 0.0 {
                subtract_multiple(right, factor, &other[size..]);
            }
        }
        for value in right {
            *value /= triangle[k];
        }
    }
    for row in &mut rows {
        row.drain(..size);
    }
    rows.iter()
        .all(|row| magnitude(row).is_finite())
        .then_some(rows)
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

/// Whether a symmetric matrix is positive semidefinite, up to rounding.
pub fn is_positive_semidefinite(mut a: Vec<Vec<f64>>) -> bool {
    for (k, row) in a.iter_mut().enumerate() {
        row[k] += (1e-12 * magnitude(row)).max(f64::MIN_POSITIVE);
    }
    is_positive_definite(a)
}
