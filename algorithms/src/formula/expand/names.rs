//! What a name and its indices stand for.
//!
//! A loop's variable hides every other name. A user's parameter or table hides the built-in names.

use super::indices::{Slice, Use};
use super::{Aggregate, Expander, Halt, Role};
use crate::formula::expression::{Kind, Term};
use crate::formula::measure::Block;
use crate::formula::operation::Operation;
use crate::formula::parser::{self, FUNCTIONS};
use crate::formula::symbols::{Array, Contribution, Per};
use crate::formula::syntax::Syntax;
use crate::settings::suggest;

impl<'a> Expander<'a> {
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
        if let Some(&(_, value)) = self
            .variables
            .iter()
            .rfind(|(variable, _)| variable == name)
        {
            return self.plain_number(used, value);
        }
        if let Some(position) = symbols
            .parameters
            .iter()
            .position(|parameter| parameter.name == name)
        {
            return self.parameter(used, position);
        }
        if let Some((_, array)) = symbols.tables.iter().find(|(table, _)| table == name) {
            return self.table(used, array);
        }
        match name {
            "x" if self.has_player() => self.action_of_player(used),
            "x" => self.block(used, Block::Actions),
            "S" | "mean" if !matches!(self.role, Role::Contribution | Role::OwnConstraint) => {
                self.aggregate(used)
            }
            "S" | "mean" if matches!(self.role, Role::OwnConstraint) => Err(binds_others(column)),
            "n" => self.plain_number(used, symbols.players as f64),
            "pi" => self.plain_number(used, std::f64::consts::PI),
            "i" => self.plain_number(used, self.player(name, column)? as f64),
            _ => match self.name_of_measures(used) {
                Some(term) => term,
                None if name == "t" => self.time(used),
                None => Err(self.unknown(used)),
            },
        }
    }

    fn time(&mut self, used: Use) -> Result<Term, Halt> {
        if !matches!(self.role, Role::Cost | Role::Measure(_)) {
            return Err(Halt::at(
                used.column,
                "only a cost or a measure can use the time `t`; move it to the cost, or \
                 define a parameter `t`",
            ));
        }
        self.slice(used, &[])?;
        Ok(self.all.add(Kind::Time, 1))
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
        if used.indices.is_empty() && self.has_player() {
            return Ok(match self.player {
                Some(player) => self.all.constants(table.row(player)),
                None => self.all.add(Kind::Parameter(position), table.row(0).len()),
            });
        }
        let (shape, values) = match parameter.per {
            Per::Player => (vec![symbols.players], table.values()),
            Per::Coordinate => (vec![symbols.dimension], table.row(0)),
            Per::Entry => (vec![symbols.players, symbols.dimension], table.values()),
        };
        self.constants(used, &shape, values, || values.into())
    }

    /// With its last index left out, a table gives a vector.
    fn table(&mut self, used: Use, array: &Array) -> Result<Term, Halt> {
        let open = array.shape.get(used.indices.len()..).unwrap_or_default();
        let len: usize = open.iter().product();
        let fits_an_action = len == 1 || len == self.symbols.dimension;
        if open.iter().filter(|&&extent| extent > 1).count() > 1
            || (self.has_player() && !fits_an_action)
        {
            let shape: Vec<String> = array.shape.iter().map(usize::to_string).collect();
            let message = format!(
                "`{}` is a table of {}; give it an index for each of those",
                used.name,
                shape.join(" × ")
            );
            return Err(Halt::at(used.column, message));
        }
        self.constants(used, &array.shape, &array.values, || array.values.clone())
    }

    /// `x`, `x[j]` or `x[j,k]`, in a formula of one player.
    fn action_of_player(&mut self, used: Use) -> Result<Term, Halt> {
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
        match self.role {
            _ if slice.start / dimension == player => Ok(self.part_of_profile(slice)),
            Role::Cost => Ok(self.part_of_profile(slice)),
            Role::OwnConstraint => Err(binds_others(used.column)),
            _ => Err(Halt::at(
                used.column,
                "a contribution cannot name another player; write x, or x[i,k]",
            )),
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

    /// Without an index, it is all of the block.
    fn block(&mut self, used: Use, block: Block) -> Result<Term, Halt> {
        let Slice { start, len } = self.slice(used, &block.shape(self.symbols))?;
        Ok(self.all.add(
            Kind::Given {
                start: block.start(self.symbols) + start,
                len,
            },
            len,
        ))
    }

    fn aggregate(&mut self, used: Use) -> Result<Term, Halt> {
        let aggregate = match self.aggregate {
            Some(known) => known,
            None => {
                let total = self.total_of_contributions(used.column)?;
                let players = self.all.number(self.symbols.players as f64);
                Aggregate {
                    total,
                    mean: self.all.apply(Operation::Divide, total, players),
                }
            }
        };
        self.aggregate = Some(aggregate);
        let vector = if used.name == "S" {
            aggregate.total
        } else {
            aggregate.mean
        };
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
        if matches!(self.role, Role::SharedConstraint) && !self.all.is_linear(total) {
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
            Contribution::Formula(formula) => {
                let outer_player = self.player.replace(player);
                let term = self.apart(Role::Contribution, &formula.syntax, column);
                self.player = outer_player;
                term
            }
            Contribution::Unknown => Err(Halt::at(
                column,
                "this game's contributions are not known here; write a sum over x[j]",
            )),
        }
    }

    /// Expands another formula within this one. It sees no loop's variable, and its mistakes are
    /// reported at `column`.
    fn apart(&mut self, role: Role<'a>, syntax: &Syntax, column: usize) -> Result<Term, Halt> {
        let outer_role = std::mem::replace(&mut self.role, role);
        let outer_variables = std::mem::take(&mut self.variables);
        let term = self.expand(syntax);
        self.role = outer_role;
        self.variables = outer_variables;
        term.map_err(|halt| match halt {
            Halt::Mistake(mistake) => Halt::at(column, mistake.message),
            other => other,
        })
    }

    /// A name that only measures have, such as `x_star`, or that of an earlier measure.
    fn name_of_measures(&mut self, used: Use) -> Option<Result<Term, Halt>> {
        let Role::Measure(earlier) = self.role else {
            return None;
        };
        if let Some(block) = Block::ALL
            .into_iter()
            .find(|block| block.name() == used.name)
        {
            return Some(self.block(used, block));
        }
        let position = earlier
            .iter()
            .rposition(|definition| definition.name == used.name)?;
        Some(self.slice(used, &[]).and_then(|_| {
            if let Some(&(_, term)) = self
                .named_measures
                .iter()
                .find(|(known, _)| *known == position)
            {
                return Ok(term);
            }
            let parsed = parser::formula(&earlier[position].formula, self.symbols)
                .map_err(|why| Halt::at(used.column, why))?;
            let term = self.apart(
                Role::Measure(&earlier[..position]),
                &parsed.syntax,
                used.column,
            )?;
            self.named_measures.push((position, term));
            Ok(term)
        }))
    }

    fn unknown(&self, used: Use) -> Halt {
        let name = used.name;
        let mut known: Vec<&str> = self.symbols.names().chain(["x", "n"]).collect();
        known.extend(self.variables.iter().map(|(variable, _)| &**variable));
        match self.role {
            Role::Contribution | Role::OwnConstraint => {}
            Role::Cost => known.extend(["S", "mean", "t"]),
            Role::SharedConstraint => known.extend(["S", "mean"]),
            Role::Measure(earlier) => {
                known.extend(
                    Block::ALL
                        .map(Block::name)
                        .into_iter()
                        .chain(["S", "mean", "t"]),
                );
                known.extend(earlier.iter().map(|definition| &*definition.name));
            }
        }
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

fn binds_others(column: usize) -> Halt {
    Halt::at(
        column,
        "a player's own constraint cannot name other players; write x[i,k], or move it to `shared`",
    )
}
