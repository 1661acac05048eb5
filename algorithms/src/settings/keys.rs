//! Reading a map of settings, key by key.
//!
//! A reader returns each value together with its resolved form: the same settings with every
//! default filled in, and one spelling for each meaning. Runs are stored under that form.

use serde_json::Map;

use super::{Choice, Entry, Json, Kind, Node, Place, Problem, Read, json, same_name, suggest};

/// What `list` and `schema` say about a key.
#[derive(Clone, Debug)]
pub struct KeyDoc {
    /// The key.
    pub name: &'static str,
    /// Its meaning.
    pub doc: &'static str,
    /// Its JSON Schema, whose `title` names the type.
    pub schema: Json,
    /// Its default; null if it has none.
    pub default: Json,
}

/// What can go wrong in a run, and a setting may mend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trouble {
    /// Lost messages take their mass along.
    LostMass,
    /// A weight falls so low that the estimate goes wild.
    CollapsedWeight,
    /// The actions grow without bound.
    Divergence,
    /// Noise in the gradients keeps the actions from settling.
    Noise,
    /// The steps have a finite sum, so the actions stop short.
    FadedStep,
}

/// Who has a variant's key `compression`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CompressionKey {
    /// Push-sum may offer it, and nobody has set it.
    Unused,
    /// The variant has a key of its own by that name.
    Variants,
    /// It is push-sum's, and is set.
    CompressesShares,
}

/// Marks the schema of a required key, until that of its map lists it.
const REQUIRED: &str = "x-required";

/// The keys of one map.
///
/// Asking never fails: a bad value yields the default, and is reported once every key has been
/// asked for. So ask for all keys, unconditionally. Those not asked for are reported as unknown.
pub struct Keys {
    node: Node,
    /// The keys that were asked for so far. Any other key of `node` is unknown.
    asked: Vec<&'static str>,
    resolved: Map<String, Json>,
    /// The first problem that was found.
    problem: Option<Problem>,
    /// Collected only when the keys are being described, and not read.
    docs: Option<Vec<KeyDoc>>,
    pub(crate) advice: Vec<(Trouble, &'static str)>,
    pub(crate) compression: CompressionKey,
}

impl Keys {
    fn new(node: &Node) -> Self {
        Self {
            node: node.clone(),
            asked: Vec::new(),
            resolved: Map::new(),
            problem: None,
            docs: None,
            advice: Vec::new(),
            compression: CompressionKey::Unused,
        }
    }

    /// Reads a map with `ask`, and returns the result with the map's resolved form.
    pub fn read<T>(node: &Node, ask: impl FnOnce(&mut Keys) -> T) -> Read<T> {
        if node.entries().is_none() && !node.is_null() {
            return Err(Problem::expected("a map of keys and values", node));
        }
        let mut keys = Keys::new(node);
        let value = ask(&mut keys);
        for entry in node.entries().unwrap_or_default() {
            if !keys.was_asked(&entry.key) {
                return Err(keys.unknown(entry));
            }
        }
        match keys.problem {
            Some(problem) => Err(problem.or_at(&node.place)),
            None => Ok((value, keys.resolved.into())),
        }
    }

    /// The problem with a key that was not asked for.
    fn unknown(&self, entry: &Entry) -> Problem {
        // YAML reads `{cost: max(S, 1)}` as the two keys `cost` and `1)`.
        let is_end_of_formula = entry.node.is_null() && entry.key.contains(')');
        let remedy = if is_end_of_formula {
            "within { }, a comma ends a value, so put the formula before it in quotes".into()
        } else {
            suggest(&entry.key, self.asked.iter().copied())
        };
        Problem::at(&entry.place, format!("unknown key; {remedy}")).under(&entry.key)
    }

    /// The value of `name`, or else `default`, written as a user would write it.
    ///
    /// # Panics
    /// If `default` is not of the given kind.
    pub fn get<K: Kind>(
        &mut self,
        name: &'static str,
        kind: K,
        default: impl Into<Json>,
        doc: &'static str,
    ) -> K::Value {
        let default = default.into();
        self.declare(name, &kind, &default, doc);
        if let Some(value) = self.given(name, &kind) {
            return value;
        }
        let (value, resolved) = kind
            .read(&Node::from_json(&default, &Place::default()))
            .unwrap_or_else(|problem| panic!("the default of `{name}` is invalid: {problem}"));
        self.resolved.insert(name.into(), resolved);
        value
    }

    /// The value of a key that may be left out.
    pub fn optional<K: Kind>(
        &mut self,
        name: &'static str,
        kind: K,
        doc: &'static str,
    ) -> Option<K::Value> {
        self.declare(name, &kind, &Json::Null, doc);
        self.written(name)?;
        self.given(name, &kind)
    }

    /// What `name` will give when it is asked for, if it is written and valid.
    pub fn peek<K: Kind>(&self, name: &str, kind: K) -> Option<K::Value> {
        let (value, _) = kind.read(self.written(name)?).ok()?;
        Some(value)
    }

    /// The value of a key that must be there.
    pub fn required<K: Kind<Value: Default>>(
        &mut self,
        name: &'static str,
        kind: K,
        doc: &'static str,
    ) -> K::Value {
        let value = self.optional(name, kind, doc);
        if let Some(key) = self.docs.as_mut().and_then(|docs| docs.last_mut()) {
            key.schema[REQUIRED] = true.into();
        }
        value.unwrap_or_else(|| {
            self.reject(name, format!("missing; add it. {doc}"));
            Default::default()
        })
    }

    /// Reports that the value of `name` cannot be used.
    pub fn reject(&mut self, name: &str, message: impl Into<String>) {
        self.report(self.problem(name, message));
    }

    /// A problem placed at the value of `name`.
    pub fn problem(&self, name: &str, message: impl Into<String>) -> Problem {
        Problem::at(&self.node.get(name).unwrap_or(&self.node).place, message).under(name)
    }

    /// Whether the user gave `name` a value. Runs are stored under their values, defaults included,
    /// so let no number depend on this for a key that has a default.
    pub fn has(&self, name: &str) -> bool {
        self.written(name).is_some()
    }

    pub(crate) fn was_asked(&self, name: &str) -> bool {
        self.asked.iter().any(|other| same_name(other, name))
    }

    pub(crate) fn written(&self, name: &str) -> Option<&Node> {
        self.node.get(name).filter(|node| !node.is_null())
    }

    /// Says what a user can do about `trouble`, as in "lower `algorithm.step`". The last advice
    /// counts.
    pub fn advise(&mut self, trouble: Trouble, remedy: &'static str) {
        self.advice.push((trouble, remedy));
    }

    pub(crate) fn resolved(&self, name: &str) -> Json {
        self.resolved.get(name).cloned().unwrap_or_default()
    }

    /// Whether a problem was found so far.
    pub fn failed(&self) -> bool {
        self.problem.is_some()
    }

    /// Reports a problem, unless an earlier one was found.
    pub fn report(&mut self, problem: Problem) {
        self.problem.get_or_insert(problem);
    }

    /// Notes that `name` is a known key.
    fn declare(&mut self, name: &'static str, kind: &impl Kind, default: &Json, doc: &'static str) {
        self.asked.push(name);
        if let Some(docs) = &mut self.docs {
            docs.push(KeyDoc {
                name,
                doc,
                schema: kind.schema(),
                default: default.clone(),
            });
        }
    }

    /// The value that was written for `name`. A bad one is reported, and gives `None`.
    fn given<K: Kind>(&mut self, name: &'static str, kind: &K) -> Option<K::Value> {
        let node = self.node.get(name)?;
        match kind.read(node) {
            Ok((value, resolved)) => {
                self.resolved.insert(name.into(), resolved);
                Some(value)
            }
            Err(problem) => {
                self.report(problem.or_at(&node.place).under(name));
                None
            }
        }
    }
}

/// The keys that `ask` asks for.
pub fn describe<T>(ask: impl FnOnce(&mut Keys) -> T) -> Vec<KeyDoc> {
    let mut keys = Keys {
        docs: Some(Vec::new()),
        ..Keys::new(&Node::default())
    };
    ask(&mut keys);
    keys.docs.unwrap_or_default()
}

/// The JSON Schema of a map with these keys.
pub fn schema_of(keys: &[KeyDoc]) -> Json {
    let properties: Json = keys.iter().map(|key| (key.name, property(key))).collect();
    let mut schema = json!({
        "title": "map",
        "type": "object",
        "properties": properties,
        "additionalProperties": false,
    });
    let required: Vec<&str> = keys
        .iter()
        .filter(|key| key.schema[REQUIRED] == true)
        .map(|key| key.name)
        .collect();
    if !required.is_empty() {
        schema["required"] = required.into();
    }
    schema
}

/// The JSON Schema of one key's value, with its meaning and default.
fn property(key: &KeyDoc) -> Json {
    let mut schema = key.schema.clone();
    if let Some(schema) = schema.as_object_mut() {
        schema.shift_remove(REQUIRED);
    }
    schema["description"] = key.doc.into();
    if !key.default.is_null() {
        schema["default"] = key.default.clone();
    }
    schema
}

/// A nested map, read by a function of its own.
pub struct Section<F>(pub F);

impl<T, F: Fn(&mut Keys) -> T> Kind for Section<F> {
    type Value = T;

    fn read(&self, node: &Node) -> Read<T> {
        Keys::read(node, &self.0)
    }

    fn schema(&self) -> Json {
        schema_of(&describe(&self.0))
    }
}

/// Reads `name` or `{kind: name, …}`, whose other keys depend on the kind. The first kind is the
/// default.
pub fn read_kind<E: Clone, T>(
    node: &Node,
    kinds: &[(&str, E)],
    ask: impl FnOnce(E, &mut Keys) -> T,
) -> Read<T> {
    let node = node.with_kind_spelt_out();
    if let Some(kind) = node.get("kind") {
        Choice(kinds)
            .read(kind)
            .map_err(|problem| problem.under("kind"))?;
    }
    let (default, _) = kinds[0];
    Keys::read(&node, |keys| {
        let kind = keys.get("kind", Choice(kinds), default, "Which one.");
        ask(kind, keys)
    })
}
