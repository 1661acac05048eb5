//! From YAML to documents that remember their lines.
//!
//! An alias repeats its anchor's value, so a short file can stand for a huge or very deep document.
//! The loader therefore counts values and levels as if every alias were written out.

use std::collections::HashMap;
use std::sync::Arc;

use asynag_algorithms::settings::{Entry, Node, Place, Problem, Value, same_key};
use saphyr_parser::{Event, Parser, ScalarStyle, StrInput};

use crate::limits;

/// A long text counts as a further value for each of these many bytes.
const BYTES_PER_VALUE: usize = 64;

/// A node, and the number of levels below it.
#[derive(Clone)]
struct Tree {
    node: Node,
    height: usize,
}

/// What an alias repeats.
#[derive(Clone)]
struct Anchor {
    tree: Tree,
    values: usize,
}

struct Loader<'a> {
    parser: Parser<'a, StrInput<'a>>,
    source: Arc<str>,
    numbered: bool,
    anchors: HashMap<usize, Anchor>,
    /// The values so far.
    values: usize,
    /// The key that the next value stands under.
    parent: String,
}

/// Parses one document. `numbered` tells whether `source` has lines worth naming.
pub fn parse_yaml(text: &str, source: &str, numbered: bool) -> Result<Node, Problem> {
    parse_yaml_under("", text, source, numbered)
}

/// The same for a value that will stand at the dotted `path`.
pub fn parse_yaml_under(
    path: &str,
    text: &str,
    source: &str,
    numbered: bool,
) -> Result<Node, Problem> {
    // JSON spells some letters as two escapes, which YAML lacks. Without them it is YAML, line for
    // line.
    let text = if text.to_lowercase().contains("\\ud") {
        &join_surrogates(text)
    } else {
        text
    };
    let parser = Parser::new_from_str(text);
    let mut loader = Loader {
        parser,
        source: source.into(),
        numbered,
        anchors: HashMap::new(),
        values: 0,
        parent: path.into(),
    };
    let mut document = Node {
        value: Value::Null,
        place: Place::new(source, 0),
    };
    loop {
        match loader.next()? {
            (Event::StreamEnd, _) => return Ok(document),
            (Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd, _) => {}
            (event, place) => match loader.node(event, place.clone(), 0)?.node {
                node if node.is_null() => {}
                node if document.is_null() => document = node,
                _ => {
                    return Err(Problem::at(
                        &place,
                        "a second document starts here; keep one experiment in each file",
                    ));
                }
            },
        }
    }
}

/// Replaces each pair of escapes such as `\ud83d\ude00` by its one letter, if the text is JSON.
fn join_surrogates(text: &str) -> String {
    const PAIR: usize = r"\ud83d\ude00".len();
    if serde_json::from_str::<serde::de::IgnoredAny>(text).is_err() {
        return text.into();
    }
    let mut joined = String::new();
    let mut rest = text;
    while let Some(at) = rest.find('\\') {
        joined += &rest[..at];
        rest = &rest[at..];
        let letter = rest
            .get(..PAIR)
            .and_then(|pair| serde_json::from_str::<char>(&format!("\"{pair}\"")).ok());
        if let Some(letter) = letter {
            joined.push(letter);
            rest = &rest[PAIR..];
        } else {
            // Any other escape stays. Its second character may be a backslash, which starts
            // nothing.
            joined += &rest[..2];
            rest = &rest[2..];
        }
    }
    joined + rest
}

impl<'a> Loader<'a> {
    fn place(&self, line: usize) -> Place {
        Place::new(self.source.clone(), if self.numbered { line } else { 0 })
    }

    fn next(&mut self) -> Result<(Event<'a>, Place), Problem> {
        match self.parser.next_event() {
            Some(Ok((event, span))) => Ok((event, self.place(span.start.line()))),
            None => Ok((Event::StreamEnd, self.place(0))),
            Some(Err(error)) => {
                let remedy = "check brackets and indentation (spaces, not tabs), and quote text \
                              that has a colon, a comma or a bracket";
                let message = format!(
                    "not valid YAML at column {}: {}; {remedy}",
                    error.marker().col() + 1,
                    error.info()
                );
                Err(Problem::at(&self.place(error.marker().line()), message))
            }
        }
    }

    /// Reads the node that `event` starts, `depth` levels below the document.
    fn node(&mut self, event: Event<'a>, place: Place, depth: usize) -> Result<Tree, Problem> {
        let values_before = self.values;
        self.count(1, depth, &place)?;
        let mut height = 0;
        let (value, anchor) = match event {
            Event::Scalar(text, style, anchor, _) => {
                let null = style == ScalarStyle::Plain
                    && matches!(&*text, "" | "~" | "null" | "Null" | "NULL");
                self.count(text.len() / BYTES_PER_VALUE, depth, &place)?;
                (
                    if null {
                        Value::Null
                    } else {
                        Value::Scalar(text.into())
                    },
                    anchor,
                )
            }
            Event::SequenceStart(anchor, _) => (
                Value::List(self.children(false, depth, &mut height)?.into()),
                anchor,
            ),
            Event::MappingStart(anchor, _) => (
                Value::Map(entries(self.children(true, depth, &mut height)?, &self.parent)?.into()),
                anchor,
            ),
            Event::Alias(anchor) => {
                // An anchor is known only once its value has ended.
                let Some(Anchor { tree, values }) = self.anchors.get(&anchor).cloned() else {
                    return Err(Problem::at(
                        &place,
                        "an anchor is used inside its own value; remove the alias",
                    ));
                };
                self.count(values, depth + tree.height, &place)?;
                return Ok(tree);
            }
            _ => {
                return Err(Problem::at(
                    &place,
                    "not valid YAML: a value is missing here",
                ));
            }
        };
        let tree = Tree {
            node: Node { value, place },
            height,
        };
        // The parser numbers anchors from 1.
        if anchor != 0 {
            self.anchors.insert(
                anchor,
                Anchor {
                    tree: tree.clone(),
                    values: self.values - values_before,
                },
            );
        }
        Ok(tree)
    }

    /// Reads up to the end of a list or a map, and raises `height` to cover each child.
    fn children(
        &mut self,
        is_map: bool,
        depth: usize,
        height: &mut usize,
    ) -> Result<Vec<Node>, Problem> {
        let mut children: Vec<Node> = Vec::new();
        let parent = self.parent.clone();
        loop {
            let (event, place) = self.next()?;
            if matches!(event, Event::SequenceEnd | Event::MappingEnd) {
                self.parent = parent;
                return Ok(children);
            }
            if is_map && children.len() % 2 == 1 {
                // A merged map, and the `value` of an axis, stand where their own map does.
                let key = children.last().and_then(Node::text);
                self.parent = key
                    .filter(|key| !["<<", "value"].contains(key))
                    .unwrap_or(&parent)
                    .into();
            }
            let child = self.node(event, place, depth + 1)?;
            *height = (*height).max(child.height + 1);
            children.push(child.node);
        }
    }

    /// Counts `values` more, at this depth, and refuses a document that is over a limit.
    fn count(&mut self, values: usize, depth: usize, place: &Place) -> Result<(), Problem> {
        self.values += values;
        if depth > limits::NESTING {
            return Err(Problem::at(
                place,
                format!(
                    "nested deeper than the limit of {} levels; flatten it",
                    limits::NESTING
                ),
            ));
        }
        if self.values > limits::VALUES {
            let limit = format!(
                "over the limit of {} values, counting each use of an anchor",
                limits::VALUES
            );
            return Err(Problem::at(
                place,
                format!("{limit}; move large tables to CSV files"),
            ));
        }
        Ok(())
    }
}

/// Pairs up keys and values. Merged maps supply the keys that are not written out.
fn entries(children: Vec<Node>, parent: &str) -> Result<Vec<Entry>, Problem> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut merged = Vec::new();
    for [name, node] in children.as_chunks().0 {
        let place = name.place.clone();
        let node = node.clone();
        let key = name
            .text()
            .ok_or_else(|| Problem::expected("a name as a key", name))?
            .trim();
        if key == "<<" {
            for map in node.items().unwrap_or(std::slice::from_ref(&node)) {
                merged.extend_from_slice(
                    map.entries()
                        .ok_or_else(|| Problem::expected("a map to merge", map).under(key))?,
                );
            }
        } else if let Some(first) = entries
            .iter()
            .find(|entry| same_key(parent, &entry.key, key))
        {
            return Err(Problem::at(
                &place,
                format!("repeated key, first given at {}; keep one", first.place),
            )
            .under(key));
        } else {
            // An empty value has no position of its own.
            let node = if node.is_null() {
                Node {
                    place: place.clone(),
                    ..node
                }
            } else {
                node
            };
            entries.push(Entry {
                key: key.into(),
                place: place.clone(),
                node,
            });
        }
        if entries.len() + merged.len() > limits::KEYS {
            return Err(Problem::at(
                &place,
                format!(
                    "over the limit of {} keys in one map; remove some",
                    limits::KEYS
                ),
            ));
        }
    }
    for entry in merged {
        if !entries
            .iter()
            .any(|other| same_key(parent, &other.key, &entry.key))
        {
            entries.push(entry);
        }
    }
    Ok(entries)
}
