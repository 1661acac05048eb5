//! Dotted paths such as `algorithm.step` or `game.shared.0.limit`.

use asynag_algorithms::settings::{Json, Keys, Node, Place, Problem, same_name};

use super::Timing;
use crate::limits;

/// The path in lower case, or why it is none.
pub fn canonical(path: &str, place: &Place) -> Result<String, Problem> {
    let parts: Vec<&str> = path.split('.').map(str::trim).collect();
    if parts.contains(&"") || parts.len() > limits::NESTING {
        return Err(Problem::at(
            place,
            format!("`{path}` is not a path; write it as in algorithm.step"),
        ));
    }
    Ok(parts.join(".").to_lowercase())
}

/// Whether `path` is `outer` or lies under it.
pub fn is_within(path: &str, outer: &str) -> bool {
    let mut parts = path.split('.');
    outer
        .split('.')
        .all(|part| parts.next().is_some_and(|other| same_name(part, other)))
}

pub fn same_path(a: &str, b: &str) -> bool {
    is_within(a, b) && is_within(b, a)
}

/// The resolved value at `path`.
pub fn lookup<'a>(json: &'a Json, path: &str) -> Option<&'a Json> {
    path.split('.').try_fold(json, |json, part| match json {
        Json::Array(items) => items.get(part.parse::<usize>().ok()?),
        _ => json
            .as_object()?
            .iter()
            .find(|(key, _)| same_name(key, part))
            .map(|(_, value)| value),
    })
}

/// The written value that these keys lead to.
pub fn node_at<'a, 'k>(
    node: &'a Node,
    keys: impl IntoIterator<Item = &'k str>,
) -> Option<&'a Node> {
    keys.into_iter().try_fold(node, Node::get)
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
                &parts[..2],
                &Node::from_json(default, place),
                place,
            )?;
        }
    }
    set(&document, &parts, value, place).map_err(|problem| problem.under(path))
}

/// `node` with `value` where `parts` lead. A part is a key of a map, or a position in a list.
fn set(node: &Node, parts: &[&str], value: &Node, place: &Place) -> Result<Node, Problem> {
    let Some((part, rest)) = parts.split_first() else {
        return Ok(value.clone());
    };
    let Some(items) = node.items() else {
        let child = set(
            node.get(part).unwrap_or(&Node::default()),
            rest,
            value,
            place,
        )?;
        return Ok(node.with(part, child, place));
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
    items[index] = set(&items[index], rest, value, place)?;
    Ok(Node::list(items, &node.place))
}
