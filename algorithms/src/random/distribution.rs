//! The distributions that an experiment can name: how each is sampled, its support and its median.

use super::{Stream, ziggurat};

/// A distribution without its bounds. `Uniform` holds its two ends, and `Exponential` its mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Constant(f64),
    Uniform([f64; 2]),
    Exponential(f64),
    Normal { mean: f64, sd: f64 },
    Laplace { mean: f64, scale: f64 },
    HalfNormal { offset: f64, sd: f64 },
    LogNormal { median: f64, sigma: f64 },
    Pareto { scale: f64, shape: f64 },
}

/// A distribution. Draws beyond its optional bounds are moved onto them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Distribution {
    pub(super) shape: Shape,
    pub(super) min: f64,
    pub(super) max: f64,
}

impl Distribution {
    /// Always `value`.
    pub fn constant(value: f64) -> Self {
        Self {
            shape: Shape::Constant(value),
            min: f64::NEG_INFINITY,
            max: f64::INFINITY,
        }
    }

    /// Uniform from `low` to `high`.
    pub(crate) fn uniform(low: f64, high: f64) -> Self {
        Self {
            shape: Shape::Uniform([low, high]),
            ..Self::constant(low)
        }
    }

    /// One draw.
    pub fn sample(&self, stream: &mut Stream) -> f64 {
        let value = match self.shape {
            Shape::Constant(value) => return value.clamp(self.min, self.max),
            Shape::Uniform([low, high]) => low + (high - low) * stream.uniform(),
            Shape::Exponential(mean) => mean * stream.exponential(),
            Shape::Normal { mean, sd } => mean + sd * stream.normal(),
            Shape::Laplace { mean, scale } => mean + scale * stream.laplace(),
            Shape::HalfNormal { offset, sd } => offset + sd * stream.normal().abs(),
            Shape::LogNormal { median, sigma } => median * libm::exp(sigma * stream.normal()),
            Shape::Pareto { scale, shape } => scale * libm::exp(stream.exponential() / shape),
        };
        value.clamp(self.min, self.max).min(f64::MAX)
    }

    /// The same draws as repeated calls of [`Distribution::sample`], but faster.
    pub fn fill(&self, stream: &mut Stream, out: &mut [f64]) {
        match self.shape {
            Shape::Exponential(mean) if self.min <= 0.0 && self.max.is_infinite() => {
                ziggurat::fill(stream, mean, out)
            }
            _ => out.fill_with(|| self.sample(stream)),
        }
    }

    /// The least and the greatest value that a draw can come close to.
    pub fn support(&self) -> [f64; 2] {
        let ends = match self.shape {
            Shape::Constant(value) => [value; 2],
            Shape::Uniform(ends) => ends,
            Shape::Normal { mean, sd: 0.0 } | Shape::Laplace { mean, scale: 0.0 } => [mean; 2],
            Shape::Normal { .. } | Shape::Laplace { .. } => [f64::NEG_INFINITY, f64::INFINITY],
            Shape::HalfNormal { offset, sd: 0.0 } => [offset; 2],
            Shape::LogNormal { median, sigma: 0.0 } => [median; 2],
            Shape::Exponential(_) | Shape::LogNormal { .. } => [0.0, f64::INFINITY],
            Shape::HalfNormal { offset: least, .. } | Shape::Pareto { scale: least, .. } => {
                [least, f64::INFINITY]
            }
        };
        ends.map(|end| end.clamp(self.min, self.max))
    }

    /// The median.
    pub fn median(&self) -> f64 {
        use std::f64::consts::LN_2;
        /// Φ⁻¹(3/4), which is the median of |N(0, 1)|.
        const NORMAL_UPPER_QUARTILE: f64 = 0.674_489_750_196_081_7;
        let median = match self.shape {
            Shape::Constant(median) | Shape::LogNormal { median, .. } => median,
            Shape::Uniform([low, high]) => 0.5 * (low + high),
            Shape::Normal { mean, .. } | Shape::Laplace { mean, .. } => mean,
            Shape::Exponential(mean) => mean * LN_2,
            Shape::HalfNormal { offset, sd } => offset + NORMAL_UPPER_QUARTILE * sd,
            Shape::Pareto { scale, shape } => scale * libm::exp(LN_2 / shape),
        };
        median.clamp(self.min, self.max)
    }
}
