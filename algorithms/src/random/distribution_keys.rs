//! How an experiment writes a distribution, as in `{normal: {mean: 5, sd: 2}, min: 0}`.

use super::distribution::{Distribution, Shape};
use crate::settings::{
    Json, Keys, Kind, Node, Number, Pair, Problem, Read, Section, describe, json, same_name,
    schema_of,
};

/// The values that a distribution's own parameters may take. For a time they may have units.
#[derive(Clone, Copy)]
struct Ranges {
    /// For a point on the axis, such as a mean or a bound.
    location: Number,
    /// For a scale, which cannot be 0.
    scale: Number,
    /// For a standard deviation, which can.
    spread: Number,
}

impl Ranges {
    fn for_draws_in(range: Number) -> Self {
        if range.is_time() {
            return Self {
                location: Number::Time,
                scale: Number::Duration,
                spread: Number::Time,
            };
        }
        let location = match range {
            Number::Positive | Number::NonNegative => Number::NonNegative,
            _ => Number::Any,
        };
        Self {
            location,
            scale: Number::Positive,
            spread: Number::NonNegative,
        }
    }

    fn half_normal(self, keys: &mut Keys) -> Shape {
        Shape::HalfNormal {
            offset: keys.get("offset", self.location, 0, "The least value."),
            sd: keys.required("sd", self.spread, "The standard deviation of the normal."),
        }
    }

    fn log_normal(self, keys: &mut Keys) -> Shape {
        Shape::LogNormal {
            median: keys.required("median", self.scale, "The median."),
            sigma: keys.required(
                "sigma",
                Number::NonNegative,
                "The standard deviation of the logarithm.",
            ),
        }
    }

    fn pareto(self, keys: &mut Keys) -> Shape {
        Shape::Pareto {
            scale: keys.required("scale", self.scale, "The least value."),
            shape: keys.required(
                "shape",
                Number::Positive,
                "The tail index; the mean is finite above 1.",
            ),
        }
    }
}

/// The kind of a mean and a width. A plain number is the width, around a mean of 0.
struct Centred {
    width_key: &'static str,
    ranges: Ranges,
}

impl Centred {
    fn keys(&self, keys: &mut Keys) -> [f64; 2] {
        let mean = keys.get("mean", self.ranges.location, 0, "The mean.");
        let width = keys.required(self.width_key, self.ranges.spread, "The width.");
        [mean, width]
    }
}

impl Kind for Centred {
    type Value = [f64; 2];

    fn read(&self, node: &Node) -> Read<[f64; 2]> {
        if node.entries().is_some() {
            return Keys::read(node, |keys| self.keys(keys));
        }
        match self.ranges.spread.read(node) {
            Ok((width, resolved)) => Ok(([0.0, width], resolved)),
            Err(problem) => Err(problem.noting(format!("or {{mean: …, {}: …}}", self.width_key))),
        }
    }

    fn schema(&self) -> Json {
        let title = format!("{0}, or {{mean, {0}}}", self.width_key);
        let map = schema_of(&describe(|keys| self.keys(keys)));
        json!({"title": title, "anyOf": [self.ranges.spread.schema(), map]})
    }
}

/// The kind of a setting that is a distribution over a range of numbers. A number is a constant.
#[derive(Clone, Copy)]
pub struct Distributions(pub Number);

/// The keys of which a distribution has exactly one.
const SHAPES: [&str; 8] = [
    "constant",
    "uniform",
    "exponential",
    "normal",
    "laplace",
    "half-normal",
    "log-normal",
    "pareto",
];

impl Distributions {
    /// Whether a map with this key is meant as a distribution.
    pub(crate) fn is_shape(key: &str) -> bool {
        SHAPES.iter().any(|shape| same_name(shape, key))
    }

    /// Asks for every shape, and returns those that were given.
    fn shapes(self, keys: &mut Keys) -> Vec<Shape> {
        let ranges = Ranges::for_draws_in(self.0);
        let normal = Centred {
            width_key: "sd",
            ranges,
        };
        let laplace = Centred {
            width_key: "scale",
            ranges,
        };
        let shapes = [
            keys.optional("constant", self.0, "Always this value.")
                .map(Shape::Constant),
            keys.optional(
                "uniform",
                Pair(ranges.location),
                "Uniform between two values.",
            )
            .map(Shape::Uniform),
            keys.optional("exponential", ranges.scale, "Exponential with this mean.")
                .map(Shape::Exponential),
            keys.optional("normal", normal, "N(mean, sd²).")
                .map(|[mean, sd]| Shape::Normal { mean, sd }),
            keys.optional(
                "laplace",
                laplace,
                "Its density falls as exp(−|x − mean| / scale).",
            )
            .map(|[mean, scale]| Shape::Laplace { mean, scale }),
            keys.optional(
                "half-normal",
                Section(|keys: &mut Keys| ranges.half_normal(keys)),
                "offset + |N(0, sd²)|.",
            ),
            keys.optional(
                "log-normal",
                Section(|keys: &mut Keys| ranges.log_normal(keys)),
                "median × exp(N(0, sigma²)).",
            ),
            keys.optional(
                "pareto",
                Section(|keys: &mut Keys| ranges.pareto(keys)),
                "P(X > x) = (scale / x)^shape.",
            ),
        ];
        shapes.into_iter().flatten().collect()
    }

    /// `None` unless exactly one shape was given.
    fn keys(self, keys: &mut Keys) -> Option<Distribution> {
        let shapes = self.shapes(keys);
        let bound = Ranges::for_draws_in(self.0).location;
        let min = keys
            .optional("min", bound, "Smaller draws are raised to this.")
            .unwrap_or(f64::NEG_INFINITY);
        let max = keys
            .optional("max", bound, "Larger draws are lowered to this.")
            .unwrap_or(f64::INFINITY);
        if min > max {
            keys.reject("max", format!("must be at least `min`, which is {min}"));
        }
        let [shape] = shapes[..] else { return None };
        if matches!(shape, Shape::Uniform([low, high]) if low > high) {
            keys.reject("uniform", "the lower end must come first");
        }
        Some(Distribution { shape, min, max })
    }

    /// Says why the draws would not lie in the range, if they would not.
    fn check(self, distribution: Distribution) -> Result<(), String> {
        /// Stands for an infinite end, and is just under the limit on all numbers.
        const HUGE: f64 = 1e99;
        let Self(range) = self;
        let is_two_sided = matches!(
            distribution.shape,
            Shape::Normal { .. } | Shape::Laplace { .. }
        );
        let ends = distribution.support().map(|end| end.clamp(-HUGE, HUGE));
        if is_two_sided && !ends.iter().all(|&end| range.admits(end)) {
            return Err(format!(
                "every draw must be {}; give it a `min` that is",
                range.name()
            ));
        }
        let median = distribution.median();
        if !range.admits(median) {
            return Err(format!(
                "its median is {median}, but a draw must be {}",
                range.name()
            ));
        }
        Ok(())
    }
}

impl Kind for Distributions {
    type Value = Distribution;

    fn read(&self, node: &Node) -> Read<Distribution> {
        if node.entries().is_none() {
            return match self.0.read(node) {
                Ok((value, resolved)) => Ok((Distribution::constant(value), resolved)),
                Err(problem) => Err(problem.noting("or a distribution, as in {exponential: 5}")),
            };
        }
        let (Some(distribution), resolved) = Keys::read(node, |keys| self.keys(keys))? else {
            return Err(Problem::at(
                &node.place,
                format!("name exactly one of {}", SHAPES.join(", ")),
            ));
        };
        self.check(distribution)
            .map_err(|why| Problem::at(&node.place, why))?;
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
