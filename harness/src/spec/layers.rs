//! The one rule by which settings are layered.
//!
//! 1. The file's own settings lie at the bottom. Grid values and tuning candidates go on top:
//!    shorter paths first, and on one path the candidate last. Each replaces all that is at its
//!    path.
//! 2. `--set` wins over all of those. It is written into each that it meets (`overrides.rs`).
//! 3. A grid value that loses part of itself to a later layer is named after what is left of it.

use asynag_algorithms::settings::{Json, Node, Place, Problem, parse_number, same_key, same_name};

use super::paths::{is_within, node_at, same_path, set_path};

/// A value that an axis or the tuning puts at a path.
#[derive(Clone, Copy)]
pub struct Layer<'a> {
    pub path: &'a str,
    pub value: &'a Node,
    pub place: &'a Place,
    /// The axis that it comes from; none for a tuning candidate.
    pub axis: Option<usize>,
}

/// A layer, and a later one that sets something within it.
#[derive(Clone, Copy)]
pub struct Overlap<'a> {
    pub under: Layer<'a>,
    pub over: Layer<'a>,
}

/// Layers in the order in which they apply.
pub struct Layers<'a>(Vec<Layer<'a>>);

impl<'a> Layers<'a> {
    /// Sorts the layers, and refuses two axes that set the same path.
    pub fn new(layers: impl IntoIterator<Item = Layer<'a>>) -> Result<Self, Problem> {
        let mut layers: Vec<Layer> = layers.into_iter().collect();
        layers.sort_by_key(|layer| (layer.path.split('.').count(), layer.axis.is_none()));
        for (k, layer) in layers
            .iter()
            .enumerate()
            .filter(|(_, layer)| layer.axis.is_some())
        {
            if layers[..k]
                .iter()
                .any(|earlier| same_path(earlier.path, layer.path))
            {
                let message = "two axes of the grid set this; leave it to one";
                return Err(Problem::at(&layer.value.place, message).under(layer.path));
            }
        }
        Ok(Self(layers))
    }

    pub fn on_top_of(&self, base: &Node) -> Result<Node, Problem> {
        let mut document = base.clone();
        for layer in &self.0 {
            document = set_path(&document, layer.path, layer.value, layer.place)?;
        }
        Ok(document)
    }

    /// Where layers overlap. The layers of one value of an axis are meant to, so those do not
    /// count.
    pub fn overlaps(&self) -> Vec<Overlap<'a>> {
        let mut overlaps = Vec::new();
        for (k, &under) in self.0.iter().enumerate() {
            for &over in &self.0[k + 1..] {
                let is_from_same_axis = over.axis.is_some() && over.axis == under.axis;
                if is_within(over.path, under.path) && !is_from_same_axis {
                    overlaps.push(Overlap { under, over });
                }
            }
        }
        overlaps
    }
}

/// What is left of `json`, which stands at `path`, once the path `inner` is set anew. Null if
/// nothing is.
pub fn remainder(json: &Json, path: &str, inner: &str) -> Json {
    let parts = parts_below(path, inner);
    // A bare name such as `newton` says only the kind, so setting another key takes nothing from
    // it.
    let is_bare_name =
        json.is_string() && ["game", "network", "algorithm", "timing"].contains(&path);
    let sets_other_key = parts
        .first()
        .is_some_and(|key| !["kind", "rounds"].contains(key));
    if is_bare_name && sets_other_key {
        json.clone()
    } else {
        without(json, path, &parts)
    }
}

/// The keys that lead from `path` down to `inner`.
fn parts_below<'a>(path: &str, inner: &'a str) -> Vec<&'a str> {
    inner.split('.').skip(path.split('.').count()).collect()
}

/// `json`, which stands under `parent`, without the value that `parts` lead to. In a list, `…`
/// keeps that value's place.
fn without(json: &Json, parent: &str, parts: &[&str]) -> Json {
    let Some((part, rest)) = parts.split_first() else {
        return Json::Null;
    };
    match json {
        Json::Object(map) => {
            let mut kept = serde_json::Map::new();
            for (key, value) in map {
                let is_on_path = same_key(parent, key, part);
                let left = if is_on_path {
                    without(value, part, rest)
                } else {
                    value.clone()
                };
                if !(is_on_path && left.is_null()) {
                    kept.insert(key.clone(), left);
                }
            }
            Json::Object(kept)
        }
        Json::Array(items) => {
            let mut kept = items.clone();
            if let Some(item) = part.parse().ok().and_then(|k: usize| kept.get_mut(k)) {
                *item = match without(item, part, rest) {
                    Json::Null => "…".into(),
                    left => left,
                };
            }
            Json::Array(kept)
        }
        _ => Json::Null,
    }
}

/// Whether setting the path `inner` to `new` takes back something that `value` says at `path`.
pub fn overrides(inner: &str, new: &Node, path: &str, value: &Node) -> bool {
    let json = value.to_json();
    if remainder(&json, path, inner) == json {
        return false;
    }
    // Saying the same again takes nothing back.
    let spelt_out = if inner.ends_with(".kind") {
        value.with_kind_spelt_out()
    } else {
        value.clone()
    };
    let old = node_at(&spelt_out, parts_below(path, inner));
    match (old.and_then(Node::text), new.text()) {
        (Some(old), Some(new)) => !mean_the_same(old, new),
        _ => true,
    }
}

/// Whether two words are the same name, or the same number.
pub fn mean_the_same(a: &str, b: &str) -> bool {
    same_name(a, b) || parse_number(a).is_some_and(|a| Some(a) == parse_number(b))
}
