//! Order statistics and a line fit. Infinity stands for a censored or diverged value.

pub fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// Interpolates linearly between order statistics, as numpy and R do by default. NaN if there are
/// none.
pub fn quantile(sorted: &[f64], share: f64) -> f64 {
    let position = share * sorted.len().saturating_sub(1) as f64;
    let (below, fraction) = (position as usize, position.fract());
    match sorted[below..] {
        [] => f64::NAN,
        [low, high, ..] if fraction > 0.0 && low != high => low + fraction * (high - low),
        [value, ..] => value,
    }
}

/// The distribution-free interval that covers the median with at least 95%. It needs six values.
pub fn median_interval(sorted: &[f64]) -> Option<[f64; 2]> {
    let n = sorted.len();
    let (mut log_term, mut tail, mut rank) = (-(n as f64) * std::f64::consts::LN_2, 0.0, 0);
    // `tail` is P(Binomial(n, ½) ≤ rank).
    while rank < n {
        tail += libm::exp(log_term);
        if tail > 0.025 {
            break;
        }
        rank += 1;
        log_term += libm::log((n - rank + 1) as f64 / rank as f64);
    }
    (rank > 0).then(|| [sorted[rank - 1], sorted[n - rank]])
}

/// The least-squares slope of `values` against their positions, and R².
pub fn fit_line(values: &[f64]) -> (f64, f64) {
    let (middle, mean) = (
        (values.len() - 1) as f64 / 2.0,
        values.iter().sum::<f64>() / values.len() as f64,
    );
    let (mut xx, mut xy, mut yy) = (0.0, 0.0, 0.0);
    for (k, value) in values.iter().enumerate() {
        let (x, y) = (k as f64 - middle, value - mean);
        (xx, xy, yy) = (xx + x * x, xy + x * y, yy + y * y);
    }
    (
        xy / xx,
        if yy > 0.0 {
            (xy * xy / (xx * yy)).min(1.0)
        } else {
            1.0
        },
    )
}
