//! `--set path=value`.
//!
//! A setting wins over the grid and the tuning, by the rule in `layers.rs`. It is written into the
//! document itself, in every place that would otherwise set that path: the base, the candidates
//! under `tune`, and the axes' values. So the manifest's copy of the experiment gives the same runs
//! without any option.

use asynag_algorithms::settings::{Entry, Json, Node, Place, Problem, same_name};

use super::CASE;
use super::grid::plain_value;
use super::layers::overrides;
use super::paths::{canonical, is_within, node_at, same_path, set_path};
use crate::input::parse_yaml_under;

/// One `--set path=value`.
struct Set {
    path: String,
    value: Node,
    place: Place,
}

/// `document` with the `assignment` written into it.
pub fn apply(document: &Node, assignment: &str) -> Result<Node, Problem> {
    let source = format!("--set {assignment}");
    let place = Place::new(&*source, 0);
    let (path, text) = assignment
        .split_once('=')
        .ok_or_else(|| Problem::at(&place, "expected path=value, as in algorithm.step=0.01"))?;
    let path = canonical(path, &place)?;
    let value = if path == "title" {
        Node::scalar(text, &place)
    } else {
        parse_yaml_under(&path, text, &source, false)?
    };
    Set { path, value, place }.into_document(document)
}

/// An item of a list, with its content before and after a change.
struct Changed {
    before: Json,
    after: Json,
    item: Node,
}

/// The items after `change`. Those that it makes alike become one, which loses its label.
fn merged(
    items: &[Node],
    change: impl Fn(&Node) -> Result<Node, Problem>,
) -> Result<Vec<Node>, Problem> {
    let mut kept: Vec<Changed> = Vec::new();
    let mut any_changed = false;
    for old in items {
        let item = change(old)?;
        let before = old.without("label").to_json();
        let after = item.without("label").to_json();
        // While nothing has changed there can be no twin, which spares a long list the search.
        any_changed |= before != after;
        let twin = if any_changed {
            kept.iter_mut()
                .find(|other| other.after == after && other.before != before)
        } else {
            None
        };
        match twin {
            Some(twin) => twin.item = twin.item.without("label"),
            None => kept.push(Changed {
                before,
                after,
                item,
            }),
        }
    }
    Ok(kept.into_iter().map(|changed| changed.item).collect())
}

/// Whether a path says how long or how often something is measured, and not what it is.
fn is_effort(path: &str) -> bool {
    ["runs", "samples", "stop"]
        .iter()
        .any(|effort| is_within(path, effort))
}

impl Set {
    fn into_document(self, document: &Node) -> Result<Node, Problem> {
        let mut document = match self.path.split_once('.') {
            // The keys of these two sections are themselves dotted paths.
            Some((section @ ("grid" | "tune"), key)) => document.with(
                section,
                self.at_key(&document.get(section).cloned().unwrap_or_default(), key),
                &self.place,
            ),
            _ => set_path(document, &self.path, &self.value, &self.place)?,
        };
        if !is_within(&self.path, "tune") {
            document = self.in_tuning_of(&document)?;
        }
        if !is_within(&self.path, "grid")
            && let Some(axes) = document.get("grid").and_then(Node::entries)
        {
            let axes = axes
                .iter()
                .filter_map(|axis| self.in_axis(axis).transpose())
                .collect::<Result<_, _>>()?;
            document = document.with("grid", Node::map(axes, &self.place), &self.place);
        }
        Ok(document)
    }

    /// `map` with the value under `key`. An empty value removes the key.
    fn at_key(&self, map: &Node, key: &str) -> Node {
        if self.value.is_null() {
            map.without(key)
        } else {
            map.with(key, self.value.clone(), &self.place)
        }
    }

    /// `value`, which stands at `path`, with this setting written into it.
    fn in_value(&self, path: &str, value: &Node) -> Result<Node, Problem> {
        let path = canonical(path, &self.place)?;
        let alone = set_path(&Node::default(), &path, value, &self.place)?;
        let changed = set_path(&alone, &self.path, &self.value, &self.place)?;
        Ok(node_at(&changed, path.split('.')).unwrap_or(value).clone())
    }

    /// `holder` with this setting fixed in its `tune`.
    fn in_tuning_of(&self, holder: &Node) -> Result<Node, Problem> {
        let Some(mut tune) = holder.get("tune").cloned() else {
            return Ok(holder.clone());
        };
        if self.path == "tune" {
            return Ok(holder.without("tune"));
        }
        if let Some(key) = self.path.strip_prefix("tune.")
            && (["runs", "race", "measure"].contains(&key) || tune.get(key).is_some())
        {
            tune = self.at_key(&tune, key);
        }
        let written = tune.clone();
        for Entry { key, node, .. } in written.entries().unwrap_or_default() {
            // `tune.runs` is no path, and has nothing to do with the setting `runs`.
            if same_name(key, "runs") {
                continue;
            }
            if is_within(key, &self.path) {
                tune = tune.without(key);
            } else if is_within(&self.path, key) {
                let candidates = merged(node.items().unwrap_or(&[Node::default()]), |item| {
                    self.in_value(key, item)
                })?;
                tune = tune.with(key, Node::list(candidates, &node.place), &self.place);
            }
        }
        Ok(holder.with("tune", tune, &self.place))
    }

    /// The axis once this is set, if anything is left of it.
    fn in_axis(&self, axis: &Entry) -> Result<Option<Entry>, Problem> {
        // An axis on this very path keeps the one value. An axis within the path goes.
        if is_within(&axis.key, &self.path) && self.path != CASE {
            return Ok(same_path(&axis.key, &self.path)
                .then(|| with_values(axis, vec![self.value.clone()])));
        }
        let is_case = same_path(&axis.key, CASE);
        let values = match axis.node.items() {
            Some(cases) if is_case => merged(cases, |case| self.in_case(case))?,
            Some(items) => merged(items, |item| self.in_axis_value(&axis.key, item))?,
            None if is_within(&self.path, &axis.key) => {
                vec![self.in_value(&axis.key, &Node::default())?]
            }
            None => return Ok(Some(axis.clone())),
        };
        let emptied =
            is_case && matches!(&values[..], [only] if only.entries().is_some_and(<[_]>::is_empty));
        Ok((!emptied).then(|| with_values(axis, values)))
    }

    /// Whether `item` tunes this path itself, and so was not named after its own value for it.
    fn is_tuned_by(&self, item: &Node) -> bool {
        item.get("tune")
            .is_some_and(|tune| tune.get(&self.path).is_some())
    }

    /// One value of the axis on `path`, once this is set.
    fn in_axis_value(&self, path: &str, item: &Node) -> Result<Node, Problem> {
        let changed = self.in_tuning_of(item)?;
        if !is_within(&self.path, path) {
            return Ok(changed);
        }
        let old = plain_value(item);
        let keeps_label =
            self.is_tuned_by(item) || !self.takes_back(&canonical(path, &self.place)?, &old);
        // A bare name stays the value's label.
        let label = item
            .get("label")
            .or(old.text().map(|_| &old))
            .filter(|_| keeps_label);
        let parts = [
            ("label", label.cloned()),
            ("tune", changed.get("tune").cloned()),
            ("value", Some(self.in_value(path, &old)?)),
        ];
        let entries = parts.into_iter().filter_map(|(key, node)| {
            Some(Entry {
                key: key.into(),
                place: item.place.clone(),
                node: node?,
            })
        });
        Ok(Node::map(entries.collect(), &item.place))
    }

    /// Whether this setting takes back something that `value` says at `path`.
    fn takes_back(&self, path: &str, value: &Node) -> bool {
        overrides(&self.path, &self.value, path, value)
    }

    /// One value of the axis `case`, once this is set.
    fn in_case(&self, case: &Node) -> Result<Node, Problem> {
        let mut changed = self.in_tuning_of(case)?;
        let mut overridden = false;
        let settings = case.without("label").without("tune");
        let settings = settings.entries().unwrap_or_default();
        for Entry { key, node, .. } in settings {
            if is_within(key, &self.path) {
                overridden |= !same_path(key, &self.path) || self.takes_back(&self.path, node);
                changed = changed.without(key);
            } else if is_within(&self.path, key) {
                overridden |= self.takes_back(&canonical(key, &self.place)?, node);
                changed = changed.with(key, self.in_value(key, node)?, &self.place);
            }
        }
        // A case keeps its label when only its effort changes, unless effort is all that it sets.
        let is_incidental =
            is_effort(&self.path) && !settings.iter().all(|entry| is_effort(&entry.key));
        let loses_label = overridden && !is_incidental && !self.is_tuned_by(case);
        Ok(if loses_label {
            changed.without("label")
        } else {
            changed
        })
    }
}

fn with_values(axis: &Entry, values: Vec<Node>) -> Entry {
    Entry {
        node: Node::list(values, &axis.node.place),
        ..axis.clone()
    }
}
