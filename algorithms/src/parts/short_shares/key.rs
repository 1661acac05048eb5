//! The key `compression` of a push-sum variant.

use crate::settings::{Choice, Count, Json, Keys, Kind, Node, Read, Section, json};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Compression {
    /// Each entry has this many bits, and all else is exact.
    Bits(usize),
    /// Everything is short, and the slopes of a model are sent only where they changed most.
    Auto,
}

/// The kind of the key.
pub struct Compressions;

const AUTO: Choice<Compression> = Choice(&[("auto", Compression::Auto)]);

fn bits(keys: &mut Keys) -> Compression {
    Compression::Bits(keys.required(
        "bits",
        Count(2..=52),
        "Round each entry to this many bits of the largest, the sign included.",
    ))
}

impl Kind for Compressions {
    type Value = Compression;

    fn read(&self, node: &Node) -> Read<Compression> {
        if node.entries().is_some() {
            return Section(bits).read(node);
        }
        AUTO.read(node)
            .map_err(|problem| problem.noting("or a number of bits, as in {bits: 8}"))
    }

    fn schema(&self) -> Json {
        json!({"title": "auto, or {bits}", "anyOf": [AUTO.schema(), Section(bits).schema()]})
    }
}
