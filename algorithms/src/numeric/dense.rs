//! Small dense matrices, as rows. Linear-algebra crates pick kernels by CPU, which changes the
//! bits.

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
    for k in (0..size).rev() {
        b[k] = (b[k] - super::dot(&a[k][k + 1..], &b[k + 1..])) / a[k][k];
    }
    b.iter().all(|value| value.is_finite()).then_some(b)
}

/// Clears column `k` below the diagonal, and returns the multiples of row `k` that it subtracted.
fn eliminate(a: &mut [Vec<f64>], k: usize) -> Vec<f64> {
    let (above, below) = a.split_at_mut(k + 1);
    let pivot = &above[k];
    let reduce = |row: &mut Vec<f64>| {
        let factor = row[k] / pivot[k];
        row[k..]
            .iter_mut()
            .zip(&pivot[k..])
            .for_each(|(entry, p)| *entry -= factor * p);
        factor
    };
    below.iter_mut().map(reduce).collect()
}

/// The inverse of a symmetric matrix, or `None` if it is singular.
pub fn invert_symmetric(a: &[Vec<f64>]) -> Option<Vec<Vec<f64>>> {
    let unit = |k: usize| (0..a.len()).map(|i| f64::from(i == k)).collect();
    (0..a.len()).map(|k| solve(a.to_vec(), unit(k))).collect()
}

/// Whether a symmetric matrix is positive definite: whether all its pivots are positive.
pub fn is_positive_definite(mut a: Vec<Vec<f64>>) -> bool {
    (0..a.len()).all(|k| {
        eliminate(&mut a, k);
        a[k][k] > 0.0
    })
}
