//! What a name and its indices stand for.
//!
//! A loop's variable hides every name of the scope.

use super::indices::{Slice, Use};
use super::{Aggregate, Expander, Halt};
use crate::formula::Term;
use crate::formula::expression::Kind;
use crate::formula::operation::Operation;
use crate::formula::parser::FUNCTIONS;
use crate::formula::scope::Per;
use crate::formula::scope::{Meaning, Scope};
use crate::formula::symbols::{Array, Contribution};
use crate::formula::syntax::Syntax;
use crate::settings::suggest;

impl Expander<'_> {
    pub(super) fn meaning(&self, name: &str) -> Option<Meaning> {
        match self
            .variables
            .iter()
            .rfind(|(variable, _)| variable == name)
        {
            Some(&(_, value)) => Some(Meaning::Number(value)),
            None => self.scope.meaning(name),
        }
    }

    pub(super) fn look_up(
        &mut self,
        name: &str,
        indices: &[Syntax],
        column: usize,
    ) -> Result<Term, Halt> {
        let used = Use {
            name,
            indices,
            column,
        };
        let symbols = self.symbols;
        match self.meaning(name).ok_or_else(|| self.unknown(used))? {
            Meaning::Number(value) => self.plain_number(used, value),
            Meaning::Player => self.plain_number(used, self.player(name, column)? as f64),
            Meaning::Time => {
                self.slice(used, &[])?;
                Ok(self.all.add(Kind::Time, 1))
            }
            Meaning::Parameter(position) => self.parameter(used, position),
            Meaning::Table(position) => self.table(used, &symbols.tables[position].1),
            Meaning::Action { why_only_own } => self.action_of_player(used, why_only_own),
            Meaning::Given { start, per } => self.given(used, start, per),
            Meaning::Total => {
                let total = self.aggregate(column)?.total;
                self.vector_or_entry(used, total)
            }
            Meaning::Mean => {
                let mean = self.aggregate(column)?.mean;
                self.vector_or_entry(used, mean)
            }
            Meaning::Value(term) => self.slice(used, &[]).map(|_| term),
            Meaning::Refused(why) => Err(Halt::at(column, why)),
        }
    }

    fn plain_number(&mut self, used: Use, value: f64) -> Result<Term, Halt> {
        self.slice(used, &[])?;
        Ok(self.all.number(value))
    }

    /// Without an index, it is the player's own. Where there is no player, it is everyone's.
    fn parameter(&mut self, used: Use, position: usize) -> Result<Term, Halt> {
        let symbols = self.symbols;
        let parameter = &symbols.parameters[position];
        let table = &parameter.table;
        if used.indices.is_empty() && self.scope.has_player {
            return Ok(match self.player {
                Some(player) => self.all.constants(table.row(player)),
                None => self.all.add(Kind::Parameter(position), table.row(0).len()),
            });
        }
        // Each player has the same row of a parameter per coordinate, so the first serves.
        self.constants(used, &symbols.shape(parameter.per), table.shared_values())
    }

    /// With its last index left out, a table gives a vector.
    fn table(&mut self, used: Use, array: &Array) -> Result<Term, Halt> {
        let open = array.shape.get(used.indices.len()..).unwrap_or_default();
        let len: usize = open.iter().product();
        let fits_an_action = len == 1 || len == self.symbols.dimension;
        if open.iter().filter(|&&extent| extent > 1).count() > 1
            || (self.scope.has_player && !fits_an_action)
        {
            let shape: Vec<String> = array.shape.iter().map(usize::to_string).collect();
            let message = format!(
                "`{}` is a table of {}; give it an index for each of those",
                used.name,
                shape.join(" × ")
            );
            return Err(Halt::at(used.column, message));
        }
        self.constants(used, &array.shape, &array.values)
    }

    /// `x`, `x[j]` or `x[j,k]`, in a formula of one player.
    fn action_of_player(&mut self, used: Use, why_only_own: Option<&str>) -> Result<Term, Halt> {
        let dimension = self.symbols.dimension;
        if used.indices.is_empty() {
            return Ok(match self.player {
                Some(player) => self.part_of_profile(Slice {
                    start: player * dimension,
                    len: dimension,
                }),
                None => self.action(),
            });
        }
        let player = self.player("x", used.column)?;
        let slice = self.slice(used, &[self.symbols.players, dimension])?;
        match why_only_own {
            Some(why) if slice.start / dimension != player => Err(Halt::at(used.column, why)),
            _ => Ok(self.part_of_profile(slice)),
        }
    }

    /// Some coordinates of one player, by their place among all actions.
    fn part_of_profile(&mut self, Slice { start, len }: Slice) -> Term {
        let dimension = self.symbols.dimension;
        if self.owner != Some(start / dimension) {
            return self.all.add(Kind::Given { start, len }, len);
        }
        let action = self.action();
        if len == dimension {
            action
        } else {
            self.all.entry(action, start % dimension)
        }
    }

    /// Without an index, it is all of these numbers.
    fn given(&mut self, used: Use, first: usize, per: Per) -> Result<Term, Halt> {
        let Slice { start, len } = self.slice(used, &self.symbols.shape(per))?;
        let start = first + start;
        Ok(self.all.add(Kind::Given { start, len }, len))
    }

    fn aggregate(&mut self, column: usize) -> Result<Aggregate, Halt> {
        if let Some(known) = self.aggregate {
            return Ok(known);
        }
        let total = self.total_of_contributions(column)?;
        let players = self.all.number(self.symbols.players as f64);
        let mean = self.all.apply(Operation::Divide, total, players);
        Ok(*self.aggregate.insert(Aggregate { total, mean }))
    }

    fn vector_or_entry(&mut self, used: Use, vector: Term) -> Result<Term, Halt> {
        let slice = self.slice(used, &[self.all.nodes[vector].len])?;
        Ok(if used.indices.is_empty() {
            vector
        } else {
            self.all.entry(vector, slice.start)
        })
    }

    fn total_of_contributions(&mut self, column: usize) -> Result<Term, Halt> {
        let mut total = self.contribution_of(0, column)?;
        for player in 1..self.symbols.players {
            let own = self.contribution_of(player, column)?;
            self.count(self.all.nodes[own].len, column)?;
            total = self.apply(Operation::Add, total, own, column)?;
        }
        if self.scope.is_linear && !self.all.is_linear(total) {
            return Err(Halt::at(
                column,
                "the contributions are not linear in the actions, as a constraint must be",
            ));
        }
        Ok(total)
    }

    fn contribution_of(&mut self, player: usize, column: usize) -> Result<Term, Halt> {
        let symbols = self.symbols;
        match &symbols.contribution {
            Contribution::Part(part) => Ok(self.part_of_profile(Slice {
                start: player * symbols.dimension + part.start,
                len: part.len(),
            })),
            Contribution::Formula(formula, scope) => {
                let outer_player = self.player.replace(player);
                let term = self.apart(scope, |expander| expander.expand(&formula.syntax));
                self.player = outer_player;
                term.map_err(|halt| match halt {
                    Halt::Mistake(mistake) => Halt::at(column, mistake.message),
                    other => other,
                })
            }
            Contribution::Unknown => Err(Halt::at(
                column,
                "this game's contributions are not known here; write a sum over x[j]",
            )),
        }
    }

    /// Does some `work` on another formula, which has its own `scope` and sees no loop's variable.
    pub fn apart<T>(&mut self, scope: &Scope, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer_scope = std::mem::replace(&mut self.scope, scope.clone());
        let outer_variables = std::mem::take(&mut self.variables);
        let result = work(self);
        self.scope = outer_scope;
        self.variables = outer_variables;
        result
    }

    fn unknown(&self, used: Use) -> Halt {
        let name = used.name;
        let mut known: Vec<&str> = self.symbols.names().chain(self.scope.names()).collect();
        known.extend(self.variables.iter().map(|(variable, _)| &**variable));
        known.extend(FUNCTIONS.map(|(function, _)| function));
        let remedy = match known.iter().find(|other| other.eq_ignore_ascii_case(name)) {
            Some(other) => format!("did you mean `{other}`?"),
            None if name == "e" => "write e^x as exp(x), and e alone as exp(1)".into(),
            None if matches!(name, "j" | "k") => {
                format!("an index needs a loop, as in sum(… for {name} in players)")
            }
            None => suggest(name, known),
        };
        let message = format!(
            "unknown name `{name}`, which is not under per_player, per_coordinate, per_entry \
             or tables; {remedy}"
        );
        Halt::at(used.column, message)
    }
}
