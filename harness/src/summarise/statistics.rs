//! Order statistics and a line fit. Infinity stands for a censored or diverged value.

/// A quantity that is known only to lie between two values. `most` may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub least: f64,
    pub most: f64,
}

/// The chance that a 95% interval misses on one side.
const TAIL: f64 = 0.025;

pub fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// Interpolates linearly between order statistics, as numpy and R do by default. NaN if there are
/// none, or if one is NaN.
pub fn quantile(sorted: &[f64], share: f64) -> f64 {
    // Sorting puts a NaN at one of the ends.
    if sorted
        .first()
        .into_iter()
        .chain(sorted.last())
        .any(|end| end.is_nan())
    {
        return f64::NAN;
    }
    let position = share * sorted.len().saturating_sub(1) as f64;
    let below = position as usize;
    let fraction = position.fract();
    match sorted[below..] {
        [] => f64::NAN,
        [low, high, ..] if fraction > 0.0 && low != high => low + fraction * (high - low),
        [value, ..] => value,
    }
}

/// The interval that covers the true median with a chance of at least 95%, whatever the
/// distribution.
///
/// Each of the n values is below the median with chance ½, so their number B is binomial. The
/// interval runs from the r-th least value to the r-th greatest, for the largest r with P(B < r) ≤
/// 0.025. It needs n ≥ 6.
pub fn median_interval(sorted: &[f64]) -> Option<Bounds> {
    let n = sorted.len();
    let mut rank = 0;
    // ln P(B = rank). The chance itself would underflow beyond about 1,000 values.
    let mut log_term = -(n as f64) * std::f64::consts::LN_2;
    // P(B ≤ rank), once the term is added.
    let mut tail = 0.0;
    while rank < n {
        tail += libm::exp(log_term);
        if tail > TAIL {
            break;
        }
        rank += 1;
        log_term += libm::log((n - rank + 1) as f64 / rank as f64);
    }
    (rank > 0).then(|| Bounds {
        least: sorted[rank - 1],
        most: sorted[n - rank],
    })
}

/// A straight line that was fitted to some values.
pub struct Fit {
    pub slope: f64,
    /// The share of the values' variance that the line explains.
    pub r_squared: f64,
}

/// Fits `values` against their positions 0, 1, 2… by least squares.
///
/// With x and y measured from their means, the slope is Σxy / Σx², and R² is (Σxy)² / (Σx² Σy²).
pub fn fit_line(values: &[f64]) -> Fit {
    let middle = (values.len() - 1) as f64 / 2.0;
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let mut xx = 0.0;
    let mut xy = 0.0;
    let mut yy = 0.0;
    for (k, value) in values.iter().enumerate() {
        let x = k as f64 - middle;
        let y = value - mean;
        xx += x * x;
        xy += x * y;
        yy += y * y;
    }
    // A line fits constant values perfectly.
    let r_squared = if yy > 0.0 {
        (xy * xy / (xx * yy)).min(1.0)
    } else {
        1.0
    };
    Fit {
        slope: xy / xx,
        r_squared,
    }
}
