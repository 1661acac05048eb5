//! The indices that a game's formulas give a table.

use crate::formula::parser;
use crate::formula::scope::{Meaning, Scope};
use crate::formula::syntax::{Form, Loop, Over, Syntax};

/// What an index runs over, as far as its text shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Index {
    /// `i`, or the variable of a loop over players.
    Player,
    /// Something that is made of those, such as `(i + 1) % n`.
    OfPlayer,
    Coordinate,
    Time,
    Unclear,
}

/// The indices of a table, at each place where it is named.
pub struct Uses(Vec<Vec<Index>>);

impl Uses {
    pub fn most_indices(&self) -> usize {
        self.0.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// The index of the rows (side 0) or of the columns (side 1), at each place.
    pub fn of_side(&self, side: usize) -> Vec<Index> {
        let index = |indices: &Vec<Index>| indices.get(side).copied().unwrap_or(Index::Unclear);
        self.0.iter().map(index).collect()
    }
}

/// The parts of all formulas that are valid. Mistakes are reported when they are compiled.
pub struct Formulas {
    /// Each with the loops around it.
    parts: Vec<(Syntax, Vec<Loop>)>,
    /// The user's parameters and tables, which may hide `i` and `t`.
    scope: Scope,
}

impl Formulas {
    pub fn parse<'a>(texts: &[String], names: impl Iterator<Item = &'a str>) -> Self {
        let mut scope = Scope::default();
        for (position, name) in names.enumerate() {
            scope.add(name, Meaning::Table(position));
        }
        let mut parts = Vec::new();
        for text in texts {
            if let Ok(formula) = parser::formula(text, &scope) {
                parts.push((formula.syntax, Vec::new()));
            } else if let Ok(constraint) = parser::constraint(text, &scope) {
                let statement = constraint.syntax;
                let sides = statement.comparisons.iter().flat_map(|one| one.sides());
                let heads = statement.loops.iter().flat_map(Loop::parts);
                for part in sides.chain(heads) {
                    parts.push((part.clone(), statement.loops.clone()));
                }
            }
        }
        Self { parts, scope }
    }

    pub fn uses_of(&self, table: &str) -> Uses {
        let mut uses = Uses(Vec::new());
        for (part, loops) in &self.parts {
            self.collect(table, part, &mut loops.iter().collect(), &mut uses);
        }
        uses
    }

    fn collect<'a>(
        &self,
        table: &str,
        syntax: &'a Syntax,
        open_loops: &mut Vec<&'a Loop>,
        uses: &mut Uses,
    ) {
        let outer_loops = open_loops.len();
        match &syntax.form {
            Form::Reduction(_, _, loops) => open_loops.extend(loops),
            Form::Name(name, indices) if name == table => {
                let kinds = indices.iter().map(|index| self.kind(index, open_loops));
                uses.0.push(kinds.collect());
            }
            _ => {}
        }
        for part in syntax.parts() {
            self.collect(table, part, open_loops, uses);
        }
        open_loops.truncate(outer_loops);
    }

    fn kind(&self, index: &Syntax, open_loops: &[&Loop]) -> Index {
        if let Form::Name(name, indices) = &index.form
            && indices.is_empty()
        {
            return self.kind_of_name(name, open_loops);
        }
        let has = |kind: Index| index.has_name(&|name| self.kind_of_name(name, open_loops) == kind);
        let counts_players = index.has_name(&|name| name == "n");
        if has(Index::Time) && !counts_players {
            // As in `demand[(floor(t) + zone[i]) % 24]`.
            Index::Time
        } else if looks_up(index) || has(Index::Time) {
            // `partner[i]` is a player, and `zone[i]` is none.
            Index::Unclear
        } else if has(Index::Player) {
            Index::OfPlayer
        } else if has(Index::Coordinate) {
            Index::Coordinate
        } else {
            Index::Unclear
        }
    }

    fn kind_of_name(&self, name: &str, open_loops: &[&Loop]) -> Index {
        if let Some(own) = open_loops.iter().rfind(|one| one.variable == name) {
            return match &own.over {
                Over::Players | Over::Others => Index::Player,
                Over::Coordinates => Index::Coordinate,
                Over::Range(ends) if ends[1].has_name(&|name| name == "n") => Index::Player,
                Over::Range(_) => Index::Unclear,
            };
        }
        match name {
            _ if self.scope.meaning(name).is_some() => Index::Unclear,
            "i" => Index::Player,
            "t" => Index::Time,
            _ => Index::Unclear,
        }
    }
}

/// Whether some name in it has an index.
fn looks_up(syntax: &Syntax) -> bool {
    matches!(&syntax.form, Form::Name(_, indices) if !indices.is_empty())
        || syntax.parts().into_iter().any(looks_up)
}
