//! Puts the values of a labelled parameter in the players' order.
//!
//! Rows or columns that run over the players are matched to the network's nodes. Any others are
//! taken in their order, which must then agree among all parameters that have the same labels.

use super::parameter::{Extent, Parameter, Shape};
use crate::settings::labelled::{
    Labels, Matching, are_numbers, first_few, is_reordered, match_to_players,
};

/// Labels that were taken in their order, and the key that had them.
struct InOrder {
    key: String,
    labels: Vec<String>,
}

/// Arranges the parameters of one game.
pub(crate) struct Arranger<'a> {
    /// The network's nodes. Empty if it is generated.
    names: &'a [String],
    in_order: Vec<InOrder>,
    /// Whether any parameter had labels, so that the game depends on `names`.
    pub has_read_names: bool,
    /// The keys whose values went to the players in their order, and are not all the same.
    pub unlabelled: Vec<String>,
    pub warnings: Vec<String>,
}

/// The items at these positions, or all of them.
fn picked<T: Clone>(items: &[T], matching: &Matching) -> Vec<T> {
    match matching {
        Matching::ByLabel(positions) => positions.iter().map(|&k| items[k].clone()).collect(),
        Matching::InOrder => items.to_vec(),
    }
}

fn differ<T: PartialEq>(items: &[T]) -> bool {
    items.iter().any(|item| *item != items[0])
}

impl<'a> Arranger<'a> {
    pub fn new(names: &'a [String]) -> Self {
        Self {
            names,
            in_order: Vec::new(),
            has_read_names: false,
            unlabelled: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The values of the `parameter` at `key`, without labels, to fill `shape`.
    pub fn arrange(
        &mut self,
        key: &str,
        parameter: &Parameter,
        shape: Shape,
    ) -> Result<Parameter, String> {
        let Parameter::Labelled(labels, values) = parameter else {
            self.note_if_listed(key, parameter, shape);
            return Ok(parameter.clone());
        };
        self.has_read_names = true;
        if labels.rows.is_empty() {
            self.note_if_listed(key, values, shape);
        }
        match &**values {
            Parameter::Rows(rows) => self.table(key, labels, rows, shape),
            Parameter::List(list) => self.list(key, labels, list, shape),
            _ => Err("has labels, so its `values` must be a list or a table".into()),
        }
    }

    fn note_if_listed(&mut self, key: &str, parameter: &Parameter, shape: Shape) {
        let tells_players_apart = match parameter {
            Parameter::List(list) => shape.list_runs_over_rows() && differ(list),
            Parameter::Rows(rows) => differ(rows),
            _ => false,
        };
        if shape.rows.is_players && tells_players_apart {
            self.unlabelled.push(key.into());
        }
    }

    fn table(
        &mut self,
        key: &str,
        labels: &Labels,
        rows: &[Vec<f64>],
        shape: Shape,
    ) -> Result<Parameter, String> {
        let of_rows = self.side(key, &labels.rows, labels.are_nodes, rows.len(), shape.rows)?;
        let of_columns = self.side(key, &labels.columns, false, rows[0].len(), shape.columns)?;
        let rows = picked(rows, &of_rows);
        Ok(Parameter::Rows(
            rows.iter().map(|row| picked(row, &of_columns)).collect(),
        ))
    }

    fn list(
        &mut self,
        key: &str,
        labels: &Labels,
        list: &[f64],
        shape: Shape,
    ) -> Result<Parameter, String> {
        let over_rows = shape.list_runs_over_rows();
        let one_for_each_player = !over_rows && self.names_players(labels, shape);
        let extent = if over_rows || one_for_each_player {
            shape.rows
        } else {
            shape.columns
        };
        let matching = self.side(key, &labels.rows, labels.are_nodes, list.len(), extent)?;
        let list = picked(list, &matching);
        if one_for_each_player {
            let rows = list.iter().map(|&value| vec![value; shape.columns.count]);
            return Ok(Parameter::Rows(rows.collect()));
        }
        Ok(Parameter::List(list))
    }

    /// Whether a list's labels show it to run over the players, where a plain one would run over
    /// the columns. Numbers could be those of either, so then the length must tell.
    fn names_players(&self, labels: &Labels, shape: Shape) -> bool {
        let may_be_columns = are_numbers(&labels.rows) && labels.rows.len() == shape.columns.count;
        let has_a_node = labels.rows.iter().any(|label| self.names.contains(label));
        shape.rows.is_players && (labels.are_nodes || (has_a_node && !may_be_columns))
    }

    /// Matches the labels of `length` rows or columns, which are to fill `extent`.
    fn side(
        &mut self,
        key: &str,
        labels: &[String],
        are_nodes: bool,
        length: usize,
        extent: Extent,
    ) -> Result<Matching, String> {
        if labels.is_empty() {
            return Ok(Matching::InOrder);
        }
        if labels.len() != length {
            return Err(format!(
                "has {} labels for {length} values; give one for each",
                labels.len()
            ));
        }
        if extent.is_players {
            let matching = match_to_players(labels, are_nodes, self.names, extent.count)?;
            if matching != Matching::InOrder {
                return Ok(matching);
            }
            self.warn_of_other_labels(key, labels);
        } else if are_nodes {
            return Err(format!(
                "is a map from nodes to values, but runs over the {}; give a list",
                extent.name
            ));
        }
        self.check_order(key, labels)?;
        Ok(Matching::InOrder)
    }

    fn warn_of_other_labels(&mut self, key: &str, labels: &[String]) {
        if !self.names.is_empty() {
            self.warnings.push(format!(
                "the labels of `{key}` ({}) are not the network's nodes ({}), so its values go to \
                 the players in their order; label it by node, or give a plain list",
                first_few(labels),
                first_few(self.names)
            ));
        }
    }

    /// Refuses labels that the network or an earlier parameter has in another order.
    fn check_order(&mut self, key: &str, labels: &[String]) -> Result<(), String> {
        if !are_numbers(labels) && is_reordered(labels, self.names) {
            return Err(format!(
                "is labelled by node where it does not run over the players, and in another order \
                 than theirs ({}); transpose it, or sort it",
                first_few(self.names)
            ));
        }
        if let Some(earlier) = self
            .in_order
            .iter()
            .find(|one| is_reordered(&one.labels, labels))
        {
            return Err(format!(
                "has the labels of `{}` in another order: {} against {}; sort both alike",
                earlier.key,
                first_few(labels),
                first_few(&earlier.labels)
            ));
        }
        self.in_order.push(InOrder {
            key: key.into(),
            labels: labels.to_vec(),
        });
        Ok(())
    }
}
