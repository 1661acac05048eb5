//! What a game gives its formulas to name.

use std::ops::Range;
use std::sync::Arc;

use super::parser::Parsed;
use super::scope::{Per, Scope};
use crate::numeric::table::Table;

/// A parameter as drawn, with a row for each player.
pub struct NamedParameter {
    pub name: String,
    pub per: Per,
    pub table: Table,
}

/// Constants with any number of indices. The last index varies fastest.
#[derive(Clone, Default)]
pub struct Array {
    pub shape: Vec<usize>,
    pub values: Arc<[f64]>,
}

/// What a player adds to the total S.
#[derive(Default)]
pub enum Contribution {
    /// These coordinates of its action.
    Part(Range<usize>),
    /// The value of a formula, which has these names.
    Formula(Parsed, Scope),
    /// Only the game's own code knows.
    #[default]
    Unknown,
}

#[derive(Default)]
pub struct Symbols {
    pub players: usize,
    pub dimension: usize,
    pub parameters: Vec<NamedParameter>,
    pub tables: Vec<(String, Array)>,
    pub contribution: Contribution,
}

impl Symbols {
    /// The extent of each index of something that has one number `per` player, coordinate or entry.
    pub fn shape(&self, per: Per) -> Vec<usize> {
        match per {
            Per::Player => vec![self.players],
            Per::Coordinate => vec![self.dimension],
            Per::Entry => vec![self.players, self.dimension],
        }
    }

    /// The names that the user chose.
    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        let parameters = self.parameters.iter().map(|parameter| &*parameter.name);
        parameters.chain(self.tables.iter().map(|(name, _)| &**name))
    }

    /// The memory that the parameters and the tables hold.
    pub fn bytes(&self) -> usize {
        let parameters = self.parameters.iter().map(|one| one.table.values());
        let tables = self.tables.iter().map(|(_, array)| &array.values[..]);
        parameters.chain(tables).map(size_of_val).sum()
    }

    pub fn has(&self, name: &str) -> bool {
        self.names().any(|known| known == name)
    }
}
