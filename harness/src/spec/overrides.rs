//! `--set path=value`, written into the document so that the result stands on its own. See
//! `layers.rs`.

use asynag_algorithms::settings::{Entry, Json, Node, Place, Problem, same_name};

use super::CASE;
use super::grid::plain_value;
use super::layers::overrides;
use super::paths::{canonical, is_within, same_path, set_path};
use crate::input::parse_yaml;

struct Set {
    path: String,
    value: Node,
    place: Place,
}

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
        parse_yaml(text, &source, false)?
    };
    Set { path, value, place }.into_document(document)
}

/// The items after `change`. Those that it makes alike become one, which no label can tell from the
/// others.
fn merged(
    items: &[Node],
    change: impl Fn(&Node) -> Result<Node, Problem>,
) -> Result<Vec<Node>, Problem> {
    let content = |item: &Node| item.without("label").to_json();
    let mut kept: Vec<(Json, Json, Node)> = Vec::new();
    for item in items {
        let (before, new) = (content(item), change(item)?);
        let after = content(&new);
        // An item that was left alone cannot have become like another such.
        let twin =
            (before != after || kept.iter().any(|(before, after, _)| before != after)).then(|| {
                kept.iter_mut()
                    .find(|other| other.1 == after && other.0 != before)
            });
        match twin.flatten() {
            Some((.., twin)) => *twin = twin.without("label"),
            None => kept.push((before, after, new)),
        }
    }
    Ok(kept.into_iter().map(|(.., item)| item).collect())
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
        if let Some(axes) = document
            .get("grid")
            .and_then(Node::entries)
            .filter(|_| !is_within(&self.path, "grid"))
        {
            let axes = axes
                .iter()
                .filter_map(|axis| self.in_axis(axis).transpose())
                .collect::<Result<_, _>>()?;
            document = document.with("grid", Node::map(axes, &self.place), &self.place);
        }
        Ok(document)
    }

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
        let whole = set_path(
            &set_path(&Node::default(), &path, value, &self.place)?,
            &self.path,
            &self.value,
            &self.place,
        )?;
        Ok(path
            .split('.')
            .try_fold(&whole, |node, part| node.get(part))
            .unwrap_or(value)
            .clone())
    }

    /// `holder` with this setting fixed in its `tune`.
    fn in_tuning_of(&self, holder: &Node) -> Result<Node, Problem> {
        let Some(mut tune) = holder.get("tune").cloned() else {
            return Ok(holder.clone());
        };
        match self.path.strip_prefix("tune.") {
            _ if self.path == "tune" => return Ok(holder.without("tune")),
            Some(key) if ["runs", "race"].contains(&key) || tune.get(key).is_some() => {
                tune = self.at_key(&tune, key)
            }
            _ => {}
        }
        for Entry { key, node, .. } in tune
            .clone()
            .entries()
            .unwrap_or_default()
            .iter()
            .filter(|entry| !same_name(&entry.key, "runs"))
        {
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
        let with_values = |values| Entry {
            node: Node::list(values, &axis.node.place),
            ..axis.clone()
        };
        if is_within(&axis.key, &self.path) && self.path != CASE {
            return Ok(
                same_path(&axis.key, &self.path).then(|| with_values(vec![self.value.clone()]))
            );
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
        Ok((!emptied).then(|| with_values(values)))
    }

    /// Whether `item` tunes this path itself, and so was not named after its own value for it.
    fn is_tuned_by(&self, item: &Node) -> bool {
        item.get("tune")
            .is_some_and(|tune| tune.get(&self.path).is_some())
    }

    fn in_axis_value(&self, path: &str, item: &Node) -> Result<Node, Problem> {
        let changed = self.in_tuning_of(item)?;
        if !is_within(&self.path, path) {
            return Ok(changed);
        }
        let old = plain_value(item);
        let keeps_label = self.is_tuned_by(item)
            || !overrides((&self.path, &self.value), (&path.to_lowercase(), &old));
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
        let entry = |(key, node): (&str, Option<Node>)| {
            Some(Entry {
                key: key.into(),
                place: item.place.clone(),
                node: node?,
            })
        };
        Ok(Node::map(
            parts.into_iter().filter_map(entry).collect(),
            &item.place,
        ))
    }

    fn in_case(&self, case: &Node) -> Result<Node, Problem> {
        let (mut changed, mut overridden) = (self.in_tuning_of(case)?, false);
        let settings = case.without("label").without("tune");
        let settings = settings.entries().unwrap_or_default();
        for Entry { key, node, .. } in settings {
            if is_within(key, &self.path) {
                overridden |= !same_path(key, &self.path)
                    || overrides((&self.path, &self.value), (&self.path, node));
                changed = changed.without(key);
            } else if is_within(&self.path, key) {
                overridden |= overrides((&self.path, &self.value), (&key.to_lowercase(), node));
                changed = changed.with(key, self.in_value(key, node)?, &self.place);
            }
        }
        // How long and how often a case is measured does not say what it is, unless nothing else
        // does.
        let is_effort = |path: &str| {
            ["runs", "samples", "stop"]
                .iter()
                .any(|effort| is_within(path, effort))
        };
        let incidental =
            is_effort(&self.path) && !settings.iter().all(|entry| is_effort(&entry.key));
        Ok(if overridden && !incidental && !self.is_tuned_by(case) {
            changed.without("label")
        } else {
            changed
        })
    }
}
