//! Reads a cell's `algorithm:` section, which may hold keys that are meant for other cells.
//!
//! A grid over `algorithm.kind` gives `algorithm.step` to `newton` too, which has no step. That is
//! no typing mistake, so the cell counts as inapplicable, and the user may choose to skip it.

use std::sync::Arc;

use asynag_algorithms::driver::Algorithm;
use asynag_algorithms::settings::{Entry, Json, KeyDoc, Node, Problem, same_name};
use asynag_algorithms::{About, Registry};

pub struct ReadVariant {
    pub algorithm: Arc<dyn Algorithm>,
    pub resolved: Json,
    /// About the first key that was left out because only other variants have it.
    pub foreign_key: Option<Problem>,
}

pub fn read(registry: &Registry, node: &Node) -> Result<ReadVariant, Problem> {
    let problem = match registry.read_algorithm(node) {
        Ok((algorithm, resolved)) => {
            return Ok(ReadVariant {
                algorithm,
                resolved,
                foreign_key: None,
            });
        }
        Err(problem) => problem,
    };
    let Some(name) = name_of(registry, node) else {
        return Err(problem);
    };
    let variants: Vec<_> = registry.variants().collect();
    let entries = node.entries().unwrap_or_default().iter();
    let foreign: Vec<&Entry> = entries
        .filter(|entry| is_foreign(&entry.key, name, &variants))
        .collect();
    let Some(Entry { key, place, .. }) = foreign.first() else {
        return Err(problem);
    };

    let mut own_keys = node.clone();
    for entry in &foreign {
        own_keys = own_keys.without(&entry.key);
    }
    let (algorithm, resolved) = registry.read_algorithm(&own_keys)?;
    let message = format!(
        "unknown key: `{name}` has no `{key}`. Remove it, list each variant with its own keys \
         under `grid.algorithm`, or leave such cells out with `inapplicable: skip`"
    );
    Ok(ReadVariant {
        algorithm,
        resolved,
        foreign_key: Some(Problem::at(place, message).under(key)),
    })
}

/// The variant that `node` names, whatever else it holds.
fn name_of(registry: &Registry, node: &Node) -> Option<&'static str> {
    let only_the_kind = match node.get("kind") {
        Some(kind) => Node::default().with("kind", kind.clone(), &kind.place),
        None => Node::default(),
    };
    let (algorithm, _) = registry.read_algorithm(&only_the_kind).ok()?;
    Some(algorithm.about().name)
}

/// Whether some variant has `key`, but not the one called `name`.
fn is_foreign(key: &str, name: &str, variants: &[(About, Vec<KeyDoc>)]) -> bool {
    let owners: Vec<&str> = variants
        .iter()
        .filter(|(_, keys)| keys.iter().any(|own| same_name(own.name, key)))
        .map(|(about, _)| about.name)
        .collect();
    !owners.is_empty() && !owners.contains(&name)
}
