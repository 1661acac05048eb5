//! Dotted paths such as `algorithm.step` or `game.shared.0.limit`.

use asynag_algorithms::settings::{
    Json, Keys, Node, Place, Problem, holds_own_names, same_key, same_name,
};

use super::Timing;
use crate::limits;

/// The path in lower case but for the user's own names, or why it is none.
pub fn canonical(path: &str, place: &Place) -> Result<String, Problem> {
    let parts: Vec<&str> = path.split('.').map(str::trim).collect();
    if parts.contains(&"") || parts.len() > limits::NESTING {
        return Err(Problem::at(
            place,
            format!("`{path}` is not a path; write it as in algorithm.step"),
        ));
    }
    let folded: Vec<String> = with_parents(parts)
        .map(|(parent, part)| {
            if holds_own_names(parent) {
                part.into()
            } else {
                part.to_lowercase()
            }
        })
        .collect();
    Ok(folded.join("."))
}

/// Each part of a path, after the part before it.
fn with_parents<'a>(
    parts: impl IntoIterator<Item = &'a str>,
) -> impl Iterator<Item = (&'a str, &'a str)> {
    let mut parent = "";
    parts
        .into_iter()
        .map(move |part| (std::mem::replace(&mut parent, part), part))
}

/// Whether `path` is `outer` or lies under it.
pub fn is_within(path: &str, outer: &str) -> bool {
    let mut parts = path.split('.');
    with_parents(outer.split('.')).all(|(parent, part)| {
        parts
            .next()
            .is_some_and(|other| same_key(parent, part, other))
    })
}

pub fn same_path(a: &str, b: &str) -> bool {
    is_within(a, b) && is_within(b, a)
}

/// The resolved value at `path`.
pub fn lookup<'a>(json: &'a Json, path: &str) -> Option<&'a Json> {
    with_parents(path.split('.')).try_fold(json, |json, (parent, part)| match json {
        Json::Array(items) => items.get(part.parse::<usize>().ok()?),
        _ => json
            .as_object()?
            .iter()
            .find(|(key, _)| same_key(parent, key, part))
            .map(|(_, value)| value),
    })
}

/// The written value that these keys lead to.
pub fn node_at<'a, 'k>(
    node: &'a Node,
    keys: impl IntoIterator<Item = &'k str>,
) -> Option<&'a Node> {
    with_parents(keys).try_fold(node, |node, (parent, key)| node.get_under(parent, key))
}

/// A section that may be written as one word, in its long form.
pub fn spelt_out(section: &str, node: &Node) -> Node {
    match section {
        "game" | "network" | "algorithm" => node.with_kind_spelt_out(),
        "timing" if node.text().is_some_and(|word| same_name(word, "rounds")) => {
            node.with("rounds", Node::scalar("true", &node.place), &node.place)
        }
        _ => node.clone(),
    }
}

/// `document` with `value` at `path`. New keys are placed at `place`.
pub fn set_path(document: &Node, path: &str, value: &Node, place: &Place) -> Result<Node, Problem> {
    let parts: Vec<&str> = path.split('.').collect();
    let mut document = document.clone();
    if let [section, _, ..] = parts[..]
        && let Some(node) = document.get(section)
    {
        document = document.with(section, spelt_out(section, node), place);
    }
    // Changing part of a default distribution keeps the rest of it.
    if let ["timing", key, part, ..] = parts[..]
        && node_at(&document, ["timing", key]).is_none()
    {
        let (_, defaults) = Keys::read(&Node::default(), Timing::keys)?;
        let default = &defaults[key];
        let is_part_of_it = lookup(default, part).is_some() || matches!(part, "min" | "max");
        if default.is_object() && is_part_of_it {
            document = set(
                &document,
                "",
                &parts[..2],
                &Node::from_json(default, place),
                place,
            )?;
        }
    }
    set(&document, "", &parts, value, place).map_err(|problem| problem.under(path))
}

/// `node`, which stands under `parent`, with `value` where `parts` lead. A part is a key of a map,
/// or a position in a list.
fn set(
    node: &Node,
    parent: &str,
    parts: &[&str],
    value: &Node,
    place: &Place,
) -> Result<Node, Problem> {
    let Some((part, rest)) = parts.split_first() else {
        return Ok(value.clone());
    };
    let Some(items) = node.items() else {
        let child = set(
            node.get_under(parent, part).unwrap_or(&Node::default()),
            part,
            rest,
            value,
            place,
        )?;
        return Ok(node.with_under(parent, part, child, place));
    };
    let Some(index) = part
        .parse::<usize>()
        .ok()
        .filter(|&index| index < items.len())
    else {
        return Err(Problem::at(
            place,
            format!(
                "`{part}` names nothing in a list of {}; use a position, counted from 0",
                items.len()
            ),
        ));
    };
    let mut items = items.to_vec();
    items[index] = set(&items[index], part, rest, value, place)?;
    Ok(Node::list(items, &node.place))
}
