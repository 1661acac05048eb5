//! Gives a table its shape, and puts a side that runs over the players in their order.

use super::uses::{Index, Uses};
use super::{KEY, Written};
use crate::GameKeys;
use crate::formula::symbols::Array;
use crate::games::reading::parameter::{Extent, Parameter, Shape};
use crate::settings::labelled::{Labels, Matching, are_numbers, first_few, match_to_players};
use crate::settings::{FileTable, Problem};

pub fn array_of(
    name: &str,
    written: Written,
    uses: &Uses,
    keys: &mut GameKeys,
) -> Result<Array, Problem> {
    let mut table = Arranging { name, uses, keys };
    match written {
        Written::Array(array) => Ok(array),
        Written::Flat(labels, file) => {
            let values = table.list_or_rows(&labels, &file);
            table.labelled(labels, values)
        }
        Written::Labelled(labels, values) => table.labelled(labels, values),
        Written::Network(labels, values) => {
            let players = table.keys.shape().rows;
            table.fitted(labels, values, &[players, players])
        }
    }
}

struct Arranging<'a, 'k> {
    name: &'a str,
    uses: &'a Uses,
    keys: &'a mut GameKeys<'k>,
}

impl Arranging<'_, '_> {
    /// A file of one row or one column is a list, unless something shows that it has two sides.
    fn list_or_rows(&mut self, labels: &Labels, file: &FileTable) -> Parameter {
        if self.uses.most_indices() > 1 || !labels.columns.is_empty() {
            return Parameter::Rows(file.rows.clone());
        }
        let list = file.rows.concat();
        let dimension = self.keys.shape().columns.count;
        let may_be_a_vector = file.rows.len() == 1 && list.len() == dimension && dimension > 1;
        let may_choose_the_row = |index: &Index| matches!(index, Index::Time | Index::Unclear);
        let is_indexed = self.uses.most_indices() == 1;
        if may_be_a_vector && is_indexed && self.uses.of_side(0).iter().all(may_choose_the_row) {
            let name = self.name;
            self.keys.warn(format!(
                "{} has one row, which is read as a list, so `{name}[0]` is one number; for the \
                 whole row write `{name}`, or save a list as a column",
                file.path
            ));
        }
        Parameter::List(list)
    }

    fn labelled(&mut self, labels: Labels, values: Parameter) -> Result<Array, Problem> {
        let extents = match &values {
            Parameter::List(list) => vec![self.extent(0, list.len(), &labels)],
            Parameter::Rows(rows) => vec![
                self.extent(0, rows.len(), &labels),
                self.extent(1, rows[0].len(), &labels),
            ],
            _ => return Err(self.problem("has labels, so its `values` must be a list or a table")),
        };
        self.fitted(labels, values, &extents)
    }

    /// What the rows (side 0) or the columns (side 1) run over. There are `length` of them.
    fn extent(&mut self, side: usize, length: usize, labels: &Labels) -> Extent {
        let players = self.keys.shape().rows;
        let own_labels = [&labels.rows, &labels.columns][side];
        let indices = self.uses.of_side(side);
        let runs_over_players = if length == players.count {
            (side == 0 && labels.are_nodes) || self.means_players(own_labels, &indices)
        } else {
            // A network may have kept only its largest component.
            length > players.count
                && !indices.is_empty()
                && indices.iter().all(|&index| index == Index::Player)
                && (self.names_a_node(own_labels) || self.order_of_players(own_labels).is_some())
        };
        if runs_over_players {
            players
        } else {
            Extent::new(length, "entries")
        }
    }

    /// Whether a side that is as long as there are players runs over them.
    fn means_players(&mut self, labels: &[String], indices: &[Index]) -> bool {
        let is_of_player = |index: &Index| matches!(index, Index::Player | Index::OfPlayer);
        if self.names_a_node(labels) || indices.iter().any(is_of_player) {
            return true;
        }
        let is_unclear = indices.contains(&Index::Unclear);
        let order = self.order_of_players(labels);
        if order.is_some_and(|positions| !positions.is_sorted()) {
            let taken = if is_unclear {
                "They are taken for players, and the values are put in their order"
            } else {
                "No player's number is its index, so the values keep their order"
            };
            self.keys.warn(format!(
                "the labels of `{KEY}.{}` ({}) may or may not be the players' numbers. {taken}; \
                 to be sure, sort it, or leave its labels out",
                self.name,
                first_few(labels)
            ));
        }
        is_unclear
    }

    /// Whether a label is a node's name. A number could stand for anything.
    fn names_a_node(&self, labels: &[String]) -> bool {
        let nodes = self.keys.around.names;
        !are_numbers(labels) && labels.iter().any(|label| nodes.contains(label))
    }

    /// For each player, the position of its label, if all have one.
    fn order_of_players(&self, labels: &[String]) -> Option<Vec<usize>> {
        let players = self.keys.shape().rows.count;
        match match_to_players(labels, true, self.keys.around.names, players) {
            Ok(Matching::ByLabel(positions)) => Some(positions),
            _ => None,
        }
    }

    fn fitted(
        &mut self,
        labels: Labels,
        values: Parameter,
        extents: &[Extent],
    ) -> Result<Array, Problem> {
        let has_labels = !(labels.rows.is_empty() && labels.columns.is_empty());
        let shape = Shape {
            rows: extents[0],
            columns: extents.get(1).copied().unwrap_or(Extent::new(1, "value")),
        };
        let arranged = if has_labels {
            let parameter = Parameter::Labelled(labels, Box::new(values));
            let path = format!("{KEY}.{}", self.name);
            let fitted = self.keys.fitted(&path, &parameter, shape);
            fitted.map_err(|misfit| self.problem(&misfit))?
        } else {
            values
        };
        let values = match arranged {
            Parameter::Rows(rows) => rows.concat(),
            Parameter::List(list) => list,
            _ => unreachable!("a table has its numbers written out"),
        };
        Ok(Array {
            shape: extents.iter().map(|extent| extent.count).collect(),
            values: values.into(),
        })
    }

    fn problem(&self, fault: &str) -> Problem {
        self.keys.problem(KEY, format!("`{}` {fault}", self.name))
    }
}
