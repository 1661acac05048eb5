//! The types that a setting can have, numbers aside.

use super::{Json, Node, Problem, json, same_name, suggest};

/// A value and its resolved form: defaults filled in, one spelling for each meaning.
pub type Read<T> = Result<(T, Json), Problem>;

/// The type of a setting.
pub trait Kind {
    /// What reading yields.
    type Value;

    /// Validates and converts what the user wrote.
    fn read(&self, node: &Node) -> Read<Self::Value>;

    /// A JSON Schema, with a `title` that names the type in a few words.
    fn schema(&self) -> Json;
}

/// True or false.
pub struct Flag;

impl Kind for Flag {
    type Value = bool;

    fn read(&self, node: &Node) -> Read<bool> {
        match node.text().map(str::to_lowercase).as_deref() {
            Some("true" | "yes" | "on") => Ok((true, true.into())),
            Some("false" | "no" | "off") => Ok((false, false.into())),
            _ => Err(Problem::expected("true or false", node)),
        }
    }

    fn schema(&self) -> Json {
        json!({"title": "true or false", "type": "boolean"})
    }
}

/// Free text.
pub struct Text;

impl Kind for Text {
    type Value = String;

    fn read(&self, node: &Node) -> Read<String> {
        let Some(text) = node.text() else {
            return Err(Problem::expected(
                "text (quote it if it has brackets or a colon)",
                node,
            ));
        };
        Ok((text.into(), text.into()))
    }

    fn schema(&self) -> Json {
        json!({"title": "text", "type": ["string", "number"]})
    }
}

/// One of a few names, each standing for a value.
pub struct Choice<'a, T>(pub &'a [(&'a str, T)]);

impl<T> Choice<'_, T> {
    fn names(&self) -> Vec<&str> {
        self.0.iter().map(|(name, _)| *name).collect()
    }
}

impl<T: Clone> Kind for Choice<'_, T> {
    type Value = T;

    fn read(&self, node: &Node) -> Read<T> {
        let Some(given) = node.text().map(str::trim) else {
            return Err(Problem::expected(
                format!("one of {}", self.names().join(", ")),
                node,
            ));
        };
        match self.0.iter().find(|(name, _)| same_name(name, given)) {
            Some((name, value)) => Ok((value.clone(), (*name).into())),
            None => {
                let remedy = suggest(given, self.names());
                let message = format!("unknown name {}; {remedy}", node.describe());
                Err(Problem::at(&node.place, message))
            }
        }
    }

    fn schema(&self) -> Json {
        let names = self.names();
        json!({"title": names.join(" | "), "enum": names})
    }
}

/// A list of values of one kind.
pub struct ListOf<K>(pub K);

fn read_items<K: Kind>(kind: &K, items: &[Node]) -> Read<Vec<K::Value>> {
    let mut values = Vec::with_capacity(items.len());
    let mut resolved = Vec::with_capacity(items.len());
    for (index, item) in items.iter().enumerate() {
        let (value, form) = kind
            .read(item)
            .map_err(|problem| problem.under(&format!("[{index}]")))?;
        values.push(value);
        resolved.push(form);
    }
    Ok((values, resolved.into()))
}

impl<K: Kind> Kind for ListOf<K> {
    type Value = Vec<K::Value>;

    fn read(&self, node: &Node) -> Read<Self::Value> {
        read_items(
            &self.0,
            node.items()
                .ok_or_else(|| Problem::expected("a list in [brackets]", node))?,
        )
    }

    fn schema(&self) -> Json {
        json!({"title": "list", "type": "array", "items": self.0.schema()})
    }
}

/// A map whose keys the user chooses, with values of one kind.
pub struct MapOf<K>(pub K);

impl<K: Kind> Kind for MapOf<K> {
    type Value = Vec<(String, K::Value)>;

    fn read(&self, node: &Node) -> Read<Self::Value> {
        let Some(entries) = node.entries() else {
            return Err(Problem::expected("a map from names to values", node));
        };
        let mut values = Vec::new();
        let mut resolved = serde_json::Map::new();
        for entry in entries {
            let (value, form) = self
                .0
                .read(&entry.node)
                .map_err(|problem| problem.or_at(&entry.place).under(&entry.key))?;
            values.push((entry.key.to_string(), value));
            resolved.insert(entry.key.to_string(), form);
        }
        Ok((values, resolved.into()))
    }

    fn schema(&self) -> Json {
        json!({"title": "map of names", "type": "object", "additionalProperties": self.0.schema()})
    }
}

/// A list, or a single value that stands for a list of one.
pub struct OneOrMany<K>(pub K);

impl<K: Kind> Kind for OneOrMany<K> {
    type Value = Vec<K::Value>;

    fn read(&self, node: &Node) -> Read<Self::Value> {
        match node.items() {
            Some(items) => read_items(&self.0, items),
            None => self
                .0
                .read(node)
                .map(|(value, resolved)| (vec![value], json!([resolved]))),
        }
    }

    fn schema(&self) -> Json {
        let one = self.0.schema();
        let title = format!("{}, or a list", one["title"].as_str().unwrap_or("value"));
        json!({"title": title, "anyOf": [one, {"type": "array", "items": one}]})
    }
}

/// A list of exactly two values.
pub struct Pair<K>(pub K);

impl<K: Kind> Kind for Pair<K> {
    type Value = [K::Value; 2];

    fn read(&self, node: &Node) -> Read<Self::Value> {
        let (values, resolved) = read_items(&self.0, node.items().unwrap_or_default())?;
        let pair = values
            .try_into()
            .map_err(|_| Problem::expected("two values, as in [1, 2]", node))?;
        Ok((pair, resolved))
    }

    fn schema(&self) -> Json {
        json!({
            "title": "pair",
            "type": "array",
            "items": self.0.schema(),
            "minItems": 2,
            "maxItems": 2,
        })
    }
}

/// Anything, left for later reading. The field is its schema.
pub struct Raw<F>(pub F);

impl<F: Fn() -> Json> Kind for Raw<F> {
    type Value = Node;

    fn read(&self, node: &Node) -> Read<Node> {
        Ok((node.clone(), Json::Null))
    }

    fn schema(&self) -> Json {
        self.0()
    }
}
