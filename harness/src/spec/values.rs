//! The values of a grid axis or of a tuned parameter: a list, or a range.

use asynag_algorithms::settings::{
    Choice, Count, Json, Keys, Kind, Node, Number, Problem, Section, json, number_json,
};

use crate::limits;

/// With `whole`, the key takes only whole numbers.
fn range(keys: &mut Keys, whole: bool) -> Vec<f64> {
    let from = keys.required("from", Number::Any, "The first value.");
    let to = keys.required("to", Number::Any, "The last value.");
    let count = keys.get(
        "count",
        Count(2..=limits::CELLS),
        9,
        "The number of values.",
    );
    let log = keys.get(
        "scale",
        Choice(&[("log", true), ("linear", false)]),
        "log",
        "How they are spaced.",
    );
    if log && (from <= 0.0 || to <= 0.0) {
        keys.reject(
            "from",
            "a logarithmic range needs positive ends; add `scale: linear`",
        );
    }
    // Rounded, so that the values can be quoted in a paper and typed in again.
    let value = |k: usize| {
        let share = k as f64 / (count - 1) as f64;
        let (exact, digits) = match log {
            true if k > 0 && k < count - 1 => {
                let spacing = libm::log(to / from).abs() / (count - 1) as f64;
                (
                    from * libm::pow(to / from, share),
                    (0.5 - libm::log10(spacing)).ceil().clamp(2.0, 15.0) as usize,
                )
            }
            _ => (from * (1.0 - share) + to * share, 11),
        };
        // A whole number that only the arithmetic has blurred, 0 above all, stays itself.
        let blur = 1e-13 * if log { exact } else { from.abs().max(to.abs()) };
        match exact.round() + 0.0 {
            nearest if whole || ((nearest - exact).abs() <= blur && blur < 1e-6) => nearest,
            _ if exact.abs() <= blur && k > 0 && k < count - 1 => 0.0,
            _ => format!("{exact:.digits$e}").parse().unwrap_or(exact),
        }
    };
    let mut values: Vec<f64> = (0..if keys.failed() { 0 } else { count })
        .map(value)
        .collect();
    values.dedup_by(|a, b| whole && a == b);
    values
}

pub fn read(node: &Node, whole: bool) -> Result<Vec<Node>, Problem> {
    match node.items() {
        Some([]) => Err(Problem::at(
            &node.place,
            "the list is empty; give at least one value",
        )),
        Some(items) => Ok(items.to_vec()),
        None if node.entries().is_some() => {
            let (values, _) = Keys::read(node, |keys| range(keys, whole))?;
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
    json!({"anyOf": [{"type": "array", "minItems": 1}, Section(|keys: &mut Keys| range(keys, false)).schema()]})
}
