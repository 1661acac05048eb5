//! GML: nested `key value` pairs, of which only the nodes' names and the edges' ends and directions
//! matter.

use super::listing::{EdgeList, Listing};
use crate::input::Fault;
use crate::limits;

/// Words, quoted strings with their quotes, and brackets, each with its line.
fn tokens(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let (mut rest, mut line) = (text, 1);
    std::iter::from_fn(move || {
        loop {
            let first = rest.chars().next()?;
            let length = match first {
                '#' => rest.find('\n').unwrap_or(rest.len()),
                '"' => rest[1..].find('"').map_or(rest.len(), |end| end + 2),
                c if c.is_whitespace() || c == '[' || c == ']' => c.len_utf8(),
                _ => rest
                    .find(|c: char| c.is_whitespace() || "[]\"".contains(c))
                    .unwrap_or(rest.len()),
            };
            let (token, starts_on) = (&rest[..length], line);
            (rest, line) = (&rest[length..], line + token.matches('\n').count());
            if first != '#' && !first.is_whitespace() {
                return Some((token, starts_on));
            }
        }
    })
}

pub fn is_gml(text: &str) -> bool {
    let start: Vec<&str> = tokens(text).take(20).map(|(token, _)| token).collect();
    start
        .windows(2)
        .any(|pair| pair[0].eq_ignore_ascii_case("graph") && pair[1] == "[")
}

pub fn parse(text: &str) -> Result<EdgeList, Fault> {
    let mut tokens = tokens(text);
    let (mut listing, mut edges, mut directed, mut graphs) =
        (Listing::default(), Vec::new(), false, 0);
    // The open lists with their lines, and what was read of the open node or edge.
    let mut open: Vec<(String, usize)> = Vec::new();
    let (mut ids, mut own_direction): ([Option<&str>; 2], _) = ([None, None], None);
    while let Some((key, line)) = tokens.next() {
        let in_graph = open.first().is_some_and(|(name, _)| name == "graph");
        if key == "]" {
            let (name, line) = open
                .pop()
                .ok_or((line, "this `]` closes nothing; remove it".to_string()))?;
            if in_graph && open.len() == 1 {
                match (&*name, std::mem::take(&mut ids)) {
                    ("node", [Some(id), label]) => listing.declare(id, label, line)?,
                    ("edge", [Some(from), Some(to)]) => {
                        edges.push(([from, to], own_direction.take(), line))
                    }
                    ("node", _) => return Err((line, "this node has no `id`; add one".into())),
                    ("edge", _) => {
                        return Err((line, "this edge lacks `source` or `target`; add it".into()));
                    }
                    _ => {}
                }
            }
            continue;
        }
        let value = tokens
            .next()
            .map(|(value, _)| value)
            .filter(|&value| value != "]" && key != "[");
        let value = value.ok_or_else(|| {
            (
                line,
                "expected a key and its value; check the brackets and quotes".to_string(),
            )
        })?;
        let key = key.to_lowercase();
        if value == "[" {
            graphs += usize::from(open.is_empty() && key == "graph");
            open.push((key, line));
            if graphs > 1 {
                return Err((
                    line,
                    "a second graph starts here; keep one in each file".into(),
                ));
            }
            if open.len() > limits::NESTING {
                return Err((
                    line,
                    format!(
                        "nested deeper than the limit of {} levels; check the brackets",
                        limits::NESTING
                    ),
                ));
            }
            continue;
        }
        let value = value.trim_matches('"');
        let is_true = value == "1" || value.eq_ignore_ascii_case("true");
        match (
            in_graph,
            open.len(),
            open.last().map_or("", |(name, _)| name),
            &*key,
        ) {
            (true, 1, _, "directed") => directed = is_true,
            (true, 2, "edge", "directed") => own_direction = Some(is_true),
            (true, 2, "node", "id") | (true, 2, "edge", "source") => ids[0] = Some(value),
            (true, 2, "node", "label") | (true, 2, "edge", "target") => ids[1] = Some(value),
            (true, 2, "edge", "weight" | "value") => listing.weighted = true,
            _ => {}
        }
    }
    if let Some((name, line)) = open.pop() {
        return Err((
            line,
            format!("`{name} [` is never closed; the file may be cut short"),
        ));
    }
    edges
        .into_iter()
        .try_for_each(|(ends, own, line)| listing.edge(ends, own.unwrap_or(directed), line))?;
    listing.finish("as GML", true)
}
