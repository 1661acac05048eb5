//! The distributions that an experiment can name.

use super::{Stream, ziggurat};
use crate::settings::{
    Json, Keys, Kind, Node, Number, Pair, Problem, Read, Section, describe, json, schema_of,
};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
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
    shape: Shape,
    min: f64,
    max: f64,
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

/// A mean and a width, or only the width around 0.
struct Centred {
    width: &'static str,
    ranges: [Number; 2],
}

impl Centred {
    fn keys(&self, keys: &mut Keys) -> [f64; 2] {
        [
            keys.get("mean", self.ranges[0], 0, "The mean."),
            keys.required(self.width, self.ranges[1], "The width."),
        ]
    }
}

impl Kind for Centred {
    type Value = [f64; 2];

    fn read(&self, node: &Node) -> Read<[f64; 2]> {
        match node.entries() {
            Some(_) => Keys::read(node, |keys| self.keys(keys)),
            None => (self.ranges[1]
                .read(node)
                .map(|(width, resolved)| ([0.0, width], resolved)))
            .map_err(|problem| problem.noting(format!("or {{mean: …, {}: …}}", self.width))),
        }
    }

    fn schema(&self) -> Json {
        json!({"title": format!("{0}, or {{mean, {0}}}", self.width), "anyOf": [self.ranges[1].schema(), schema_of(&describe(|keys| self.keys(keys)))]})
    }
}

/// The kind of a setting that is a distribution over a range of numbers. A number is a constant.
#[derive(Clone, Copy)]
pub struct Distributions(pub Number);

impl Distributions {
    fn keys(self, keys: &mut Keys) -> Option<Distribution> {
        let (edge, size, spread) = match self.0 {
            range if range.is_time() => (Number::Time, Number::Duration, Number::Time),
            Number::Positive | Number::NonNegative => {
                (Number::NonNegative, Number::Positive, Number::NonNegative)
            }
            _ => (Number::Any, Number::Positive, Number::NonNegative),
        };
        let half_normal = |keys: &mut Keys| Shape::HalfNormal {
            offset: keys.get("offset", edge, 0, "The least value."),
            sd: keys.required("sd", spread, "The standard deviation of the normal."),
        };
        let log_normal = |keys: &mut Keys| Shape::LogNormal {
            median: keys.required("median", size, "The median."),
            sigma: keys.required(
                "sigma",
                Number::NonNegative,
                "The standard deviation of the logarithm.",
            ),
        };
        let pareto = |keys: &mut Keys| Shape::Pareto {
            scale: keys.required("scale", size, "The least value."),
            shape: keys.required(
                "shape",
                Number::Positive,
                "The tail index; the mean is finite above 1.",
            ),
        };
        let shapes = [
            keys.optional("constant", self.0, "Always this value.")
                .map(Shape::Constant),
            keys.optional("uniform", Pair(edge), "Uniform between two values.")
                .map(Shape::Uniform),
            keys.optional("exponential", size, "Exponential with this mean.")
                .map(Shape::Exponential),
            keys.optional(
                "normal",
                Centred {
                    width: "sd",
                    ranges: [edge, spread],
                },
                "N(mean, sd²).",
            )
            .map(|[mean, sd]| Shape::Normal { mean, sd }),
            keys.optional(
                "laplace",
                Centred {
                    width: "scale",
                    ranges: [edge, spread],
                },
                "Its density falls as exp(−|x − mean| / scale).",
            )
            .map(|[mean, scale]| Shape::Laplace { mean, scale }),
            keys.optional("half-normal", Section(half_normal), "offset + |N(0, sd²)|."),
            keys.optional(
                "log-normal",
                Section(log_normal),
                "median × exp(N(0, sigma²)).",
            ),
            keys.optional("pareto", Section(pareto), "P(X > x) = (scale / x)^shape."),
        ];
        let min = keys
            .optional("min", edge, "Smaller draws are raised to this.")
            .unwrap_or(f64::NEG_INFINITY);
        let max = keys
            .optional("max", edge, "Larger draws are lowered to this.")
            .unwrap_or(f64::INFINITY);
        if min > max {
            keys.reject("max", format!("must be at least `min`, which is {min}"));
        }
        let mut given = shapes.into_iter().flatten();
        let shape = given.next().filter(|_| given.next().is_none())?;
        if matches!(shape, Shape::Uniform([low, high]) if low > high) {
            keys.reject("uniform", "the lower end must come first");
        }
        Some(Distribution { shape, min, max })
    }
}

impl Kind for Distributions {
    type Value = Distribution;

    fn read(&self, node: &Node) -> Read<Distribution> {
        if node.entries().is_none() {
            let (value, resolved) = self
                .0
                .read(node)
                .map_err(|problem| problem.noting("or a distribution, as in {exponential: 5}"))?;
            return Ok((Distribution::constant(value), resolved));
        }
        let (distribution, resolved) = Keys::read(node, |keys| self.keys(keys))?;
        let names = "name exactly one of constant, uniform, exponential, normal, laplace, \
                     half-normal, log-normal, pareto";
        let distribution = distribution.ok_or_else(|| Problem::at(&node.place, names))?;
        let two_sided = matches!(
            distribution.shape,
            Shape::Normal { .. } | Shape::Laplace { .. }
        );
        if two_sided
            && !distribution
                .support()
                .iter()
                .all(|end| self.0.admits(end.clamp(-1e99, 1e99)))
        {
            return Err(Problem::at(
                &node.place,
                format!(
                    "every draw must be {}; give it a `min` that is",
                    self.0.name()
                ),
            ));
        }
        if !self.0.admits(distribution.median()) {
            let message = format!(
                "its median is {}, but a draw must be {}",
                distribution.median(),
                self.0.name()
            );
            return Err(Problem::at(&node.place, message));
        }
        Ok((distribution, resolved))
    }

    fn schema(&self) -> Json {
        let keys = describe(|keys| self.keys(keys));
        let mut map = schema_of(&keys);
        let shapes = keys.iter().filter(|key| !matches!(key.name, "min" | "max"));
        map["oneOf"] = shapes.map(|key| json!({"required": [key.name]})).collect();
        json!({"title": "distribution", "anyOf": [self.0.schema(), map]})
    }
}
