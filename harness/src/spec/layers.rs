//! The one rule by which settings are layered.
//!
//! 1. The file's own settings lie at the bottom. Grid values and tuning candidates go on top:
//!    shorter paths first, and on one path the candidate last. Each replaces all that is at its
//!    path.
//! 2. `--set` wins over all of those. It is written into each that it meets (`overrides.rs`).
//! 3. A grid value that loses part of itself to a later layer is named after what is left of it.

use asynag_algorithms::settings::{Json, Node, Place, Problem, parse_number, same_name};

use super::paths::{is_within, same_path, set_path};

/// A value that an axis or the tuning puts at a path.
#[derive(Clone, Copy)]
pub struct Layer<'a> {
    pub path: &'a str,
    pub value: &'a Node,
    pub place: &'a Place,
    /// The axis that it comes from; none for a tuning candidate.
    pub axis: Option<usize>,
}

/// Layers in the order in which they apply.
pub struct Layers<'a>(Vec<Layer<'a>>);

impl<'a> Layers<'a> {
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
        self.0.iter().try_fold(base.clone(), |document, layer| {
            set_path(&document, layer.path, layer.value, layer.place)
        })
    }

    /// Each layer with each later one, from elsewhere, that reaches into it.
    pub fn overlaps(&self) -> impl Iterator<Item = (Layer<'a>, Layer<'a>)> {
        self.0.iter().enumerate().flat_map(|(k, &under)| {
            let reaches = move |over: &&Layer| {
                is_within(over.path, under.path) && (over.axis != under.axis || over.axis.is_none())
            };
            self.0[k + 1..]
                .iter()
                .filter(reaches)
                .map(move |&over| (under, over))
        })
    }
}

/// What is left of `json`, which stands at `path`, once the path `inner` is set anew. Null if
/// nothing is.
pub fn remainder(json: &Json, path: &str, inner: &str) -> Json {
    let parts: Vec<&str> = inner.split('.').skip(path.split('.').count()).collect();
    let is_kind = json.is_string() && ["game", "network", "algorithm", "timing"].contains(&path);
    if is_kind
        && parts
            .first()
            .is_some_and(|&key| !["kind", "rounds"].contains(&key))
    {
        json.clone()
    } else {
        without(json, &parts)
    }
}

fn without(json: &Json, parts: &[&str]) -> Json {
    let Some((part, rest)) = parts.split_first() else {
        return Json::Null;
    };
    match json {
        Json::Object(map) => {
            let kept = map
                .iter()
                .filter_map(|(key, value)| match same_name(key, part) {
                    true => Some(without(value, rest))
                        .filter(|left| !left.is_null())
                        .map(|left| (key.clone(), left)),
                    false => Some((key.clone(), value.clone())),
                });
            Json::Object(kept.collect())
        }
        Json::Array(items) => {
            let item = |(k, item): (usize, &Json)| match (part.parse() == Ok(k))
                .then(|| without(item, rest))
            {
                Some(Json::Null) => "…".into(),
                left => left.unwrap_or_else(|| item.clone()),
            };
            items.iter().enumerate().map(item).collect()
        }
        _ => Json::Null,
    }
}

/// Whether setting `inner` to `new` takes back something that `value` says at `path`.
pub fn overrides((inner, new): (&str, &Node), (path, value): (&str, &Node)) -> bool {
    let json = value.to_json();
    let spelt_out = if inner.ends_with(".kind") {
        value.with_kind_spelt_out()
    } else {
        value.clone()
    };
    let old = inner
        .split('.')
        .skip(path.split('.').count())
        .try_fold(&spelt_out, |node, part| node.get(part));
    let alike = |(old, new): (&str, &str)| {
        same_name(old, new) || parse_number(old).is_some_and(|old| Some(old) == parse_number(new))
    };
    remainder(&json, path, inner) != json
        && !old.and_then(Node::text).zip(new.text()).is_some_and(alike)
}
