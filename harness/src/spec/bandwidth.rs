//! The key `timing.bandwidth`.

use asynag_algorithms::settings::{
    Json, Kind, Node, Problem, Read, json, number_json, parse_number,
};

/// Longer units come first, as each ends like a later one.
const UNITS: [(&str, f64); 8] = [
    ("kbit/s", 1e3),
    ("mbit/s", 1e6),
    ("gbit/s", 1e9),
    ("bit/s", 1.0),
    ("kbps", 1e3),
    ("mbps", 1e6),
    ("gbps", 1e9),
    ("bps", 1.0),
];
const FORM: &str = "bits a second, as in `1 Mbit/s` or `250 kbit/s`";

/// The kind of a bandwidth. Its value is in bits a second, and may be infinite.
pub struct Bandwidths;

fn parse(text: &str) -> Option<f64> {
    // A capital B stands for bytes.
    if text.contains("Bps") {
        return None;
    }
    let text = text.trim().to_lowercase();
    if text == "unlimited" {
        return Some(f64::INFINITY);
    }
    for (unit, factor) in UNITS {
        if let Some(amount) = text.strip_suffix(unit) {
            return Some(parse_number(amount)? * factor);
        }
    }
    parse_number(&text)
}

impl Kind for Bandwidths {
    type Value = f64;

    fn read(&self, node: &Node) -> Read<f64> {
        match node.text().and_then(parse) {
            Some(rate) if rate > 0.0 => Ok((rate, number_json(rate))),
            _ => Err(Problem::expected(
                format!("a positive number of {FORM}"),
                node,
            )),
        }
    }

    fn schema(&self) -> Json {
        json!({"title": FORM, "type": ["number", "string"], "exclusiveMinimum": 0})
    }
}
