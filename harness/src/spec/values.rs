//! The values of a grid axis or of a tuned parameter: a list, or a range.

use asynag_algorithms::settings::{
    Choice, Count, Json, Keys, Kind, Node, Number, Problem, Section, json, number_json,
};

use crate::limits;

/// `count` values from `from` to `to`, evenly spaced on a linear or a logarithmic scale.
struct Range {
    from: f64,
    to: f64,
    count: usize,
    is_logarithmic: bool,
}

impl Range {
    fn keys(keys: &mut Keys) -> Self {
        let scales = [("log", true), ("linear", false)];
        let range = Self {
            from: keys.required("from", Number::Any, "The first value."),
            to: keys.required("to", Number::Any, "The last value."),
            count: keys.get(
                "count",
                Count(2..=limits::CELLS),
                9,
                "The number of values.",
            ),
            is_logarithmic: keys.get("scale", Choice(&scales), "log", "How they are spaced."),
        };
        if range.is_logarithmic && (range.from <= 0.0 || range.to <= 0.0) {
            keys.reject(
                "from",
                "a logarithmic range needs positive ends; add `scale: linear`",
            );
        }
        range
    }

    /// With `whole`, the key takes only whole numbers.
    fn values(&self, whole: bool) -> Vec<f64> {
        let mut values: Vec<f64> = (0..self.count).map(|k| self.value(k, whole)).collect();
        if whole {
            values.dedup();
        }
        values
    }

    /// Value number k. It is rounded, so that it can be quoted in a paper and typed in again.
    fn value(&self, k: usize, whole: bool) -> f64 {
        let Self {
            from,
            to,
            count,
            is_logarithmic,
        } = *self;
        let share = k as f64 / (count - 1) as f64;
        let is_inner = k > 0 && k < count - 1;
        let mut exact = from * (1.0 - share) + to * share;
        let mut decimals = 11;
        if is_logarithmic && is_inner {
            exact = from * libm::pow(to / from, share);
            // Just enough digits to keep neighbours apart.
            let spacing = libm::log(to / from).abs() / (count - 1) as f64;
            decimals = (0.5 - libm::log10(spacing)).ceil().clamp(2.0, 15.0) as usize;
        }

        // A whole number that only the arithmetic has blurred, 0 above all, stays itself.
        let size = if is_logarithmic {
            exact
        } else {
            from.abs().max(to.abs())
        };
        let blur = 1e-13 * size;
        // Adding 0 turns −0 into 0.
        let nearest = exact.round() + 0.0;
        let is_blurred_whole = (nearest - exact).abs() <= blur && blur < 1e-6;
        if whole || is_blurred_whole {
            nearest
        } else if is_inner && exact.abs() <= blur {
            0.0
        } else {
            format!("{exact:.decimals$e}").parse().unwrap_or(exact)
        }
    }
}

/// The values that `node` lists or spans. With `whole`, the key takes only whole numbers.
pub fn read(node: &Node, whole: bool) -> Result<Vec<Node>, Problem> {
    match node.items() {
        Some([]) => Err(Problem::at(
            &node.place,
            "the list is empty; give at least one value",
        )),
        Some(items) => Ok(items.to_vec()),
        None if node.entries().is_some() => {
            let (range, _) = Keys::read(node, Range::keys)?;
            let values = range.values(whole);
            Ok(values
                .into_iter()
                .map(|value| Node::from_json(&number_json(value), &node.place))
                .collect())
        }
        None => Err(Problem::expected(
            "a list of values, or a range {from, to, count}",
            node,
        )),
    }
}

pub fn schema() -> Json {
    json!({"anyOf": [{"type": "array", "minItems": 1}, Section(Range::keys).schema()]})
}
