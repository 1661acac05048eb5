//! Makes programs of a game's costs and their gradients.
//!
//! The cheapest form that fits is taken: one program for all players, or one for each, or one for
//! each that reads the other players' actions.

use super::respond::Jacobian;
use super::slips;
use crate::GameKeys;
use crate::formula::Term;
use crate::formula::derivative::OwnEffect;
use crate::formula::expand::{Expander, Halt};
use crate::formula::parser::Parsed;
use crate::formula::program::{Inputs, Program};
use crate::formula::scope::Scope;
use crate::formula::symbols::{Contribution, Symbols};
use crate::games::{general, scopes};
use crate::settings::Problem;

pub struct Programs {
    pub cost: Program,
    pub gradient: Program,
    /// `None` if Newton's method is of no use for a response.
    pub jacobian: Option<Jacobian>,
    /// `None` if a player contributes its action.
    pub contribution: Option<Program>,
}

impl Programs {
    /// The memory that they hold.
    pub fn bytes(&self) -> usize {
        self.cost.bytes()
            + self.gradient.bytes()
            + self.jacobian.as_ref().map_or(0, Jacobian::bytes)
            + self.contribution.as_ref().map_or(0, Program::bytes)
    }
}

pub struct Compiled {
    pub programs: Vec<Programs>,
    /// The length of a contribution, unless a player contributes its action.
    pub contribution_size: Option<usize>,
    pub is_general: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Shared,
    Separate,
    General,
}

/// Why a form was given up.
enum Stop {
    Needs(Form),
    Problem(Problem),
}

pub fn compile(
    costs: &[Parsed],
    symbols: &Symbols,
    keys: &mut GameKeys,
) -> Result<Compiled, Problem> {
    let mut form = if costs.len() == 1 {
        Form::Shared
    } else {
        Form::Separate
    };
    loop {
        if form == Form::General {
            general::check_size(keys)?;
        }
        let compiler = Compiler {
            costs,
            scope: scopes::cost(symbols),
            symbols,
            keys,
            form,
            operations: 0,
            mean_len: None,
            contribution_size: None,
        };
        match compiler.all() {
            Ok(compiled) => return Ok(compiled),
            Err(Stop::Needs(other)) => form = other,
            Err(Stop::Problem(problem)) => return Err(problem),
        }
    }
}

struct Compiler<'a, 'k> {
    costs: &'a [Parsed],
    /// The names in a cost.
    scope: Scope,
    symbols: &'a Symbols,
    keys: &'a mut GameKeys<'k>,
    form: Form,
    operations: usize,
    /// The length of the contributions so far.
    mean_len: Option<usize>,
    contribution_size: Option<usize>,
}

impl<'a> Compiler<'a, '_> {
    fn all(mut self) -> Result<Compiled, Stop> {
        let Symbols {
            players, dimension, ..
        } = *self.symbols;
        let programs = match self.form {
            Form::Shared => {
                self.count_ahead([None])?;
                vec![self.one(None)?]
            }
            Form::Separate | Form::General => self.one_for_each()?,
        };
        let is_general = self.form == Form::General;
        let contribution_size = if is_general {
            Some(players * dimension)
        } else {
            self.contribution_size
        };
        Ok(Compiled {
            programs,
            contribution_size,
            is_general,
        })
    }

    /// The first player usually shows whether this form fits. Only then are the others counted.
    fn one_for_each(&mut self) -> Result<Vec<Programs>, Stop> {
        let others = (1..self.symbols.players).map(Some);
        self.count_ahead([Some(0)])?;
        let mut programs = vec![self.one(Some(0))?];
        self.count_ahead(others.clone())?;
        for owner in others {
            programs.push(self.one(owner)?);
        }
        Ok(programs)
    }

    /// Refuses formulas that would pass the limit on operations if they were written out for these
    /// `owners` too.
    fn count_ahead(&self, owners: impl IntoIterator<Item = Option<usize>>) -> Result<(), Stop> {
        let mut operations = self.operations;
        for owner in owners {
            let mut expander = Expander::new(self.symbols, self.scope.clone(), owner);
            expander.operations = operations;
            if let Contribution::Formula(formula, scope) = &self.symbols.contribution {
                expander
                    .apart(scope, |expander| expander.count_ahead(&formula.syntax))
                    .map_err(|halt| self.stop_in_contribution(formula, halt))?;
            }
            expander
                .count_ahead(&self.cost_of(owner).syntax)
                .map_err(|halt| self.stop_in_cost(owner, halt))?;
            operations = expander.operations;
        }
        Ok(())
    }

    /// The programs of one player, or of any.
    fn one(&mut self, owner: Option<usize>) -> Result<Programs, Stop> {
        let symbols = self.symbols;
        let mut expander = Expander::new(symbols, self.scope.clone(), owner);
        expander.operations = self.operations;
        expander.check_memory = self.keys.around.check_memory;
        let action = expander.action();
        let contribution = self.contribution(&mut expander)?;
        let mean_len = if self.form == Form::General {
            0
        } else {
            expander.all.nodes[contribution].len
        };
        if self.form != Form::General {
            expander.track_mean(mean_len);
        }
        let cost = self.cost(&mut expander, owner)?;
        self.operations = expander.operations;

        let mut all = expander.all;
        let effect = OwnEffect {
            contribution,
            players: symbols.players,
        };
        let Some(gradient) = all.derivative(cost, Some(effect)) else {
            let whose = owner.map_or("the player's action".into(), |player| {
                format!("the action of player {player}")
            });
            return Err(
                self.fault_of_cost(owner, format!("does not depend on {whose}; use x in it"))
            );
        };
        let gradient = all.gathered(gradient);
        let inputs = Inputs {
            players: if owner.is_some() { 1 } else { symbols.players },
            parameters: &symbols.parameters,
            action_len: symbols.dimension,
            mean_len,
        };
        let has_own_contribution = contribution != action && self.form != Form::General;
        if has_own_contribution {
            self.contribution_size = Some(mean_len);
        }
        Ok(Programs {
            cost: Program::new(&all, cost, &inputs),
            gradient: Program::new(&all, gradient, &inputs),
            jacobian: Jacobian::of(&mut all, gradient, &inputs),
            contribution: has_own_contribution.then(|| {
                Program::new(
                    &all,
                    contribution,
                    &Inputs {
                        mean_len: 0,
                        ..inputs
                    },
                )
            }),
        })
    }

    fn contribution(&mut self, expander: &mut Expander) -> Result<Term, Stop> {
        let Contribution::Formula(formula, scope) = &self.symbols.contribution else {
            return Ok(expander.action());
        };
        let term = expander
            .apart(scope, |expander| expander.expand(&formula.syntax))
            .map_err(|halt| self.stop_in_contribution(formula, halt))?;
        slips::warn_of_sums("contribution", expander, self.keys);
        let len = expander.all.nodes[term].len;
        if len != *self.mean_len.get_or_insert(len) {
            let message = "has more entries for some players than for others; make it the same length \
                 for all";
            return Err(Stop::Problem(self.keys.problem("contribution", message)));
        }
        Ok(term)
    }

    fn cost(&mut self, expander: &mut Expander, owner: Option<usize>) -> Result<Term, Stop> {
        let formula = self.cost_of(owner);
        let cost = expander
            .expand(&formula.syntax)
            .map_err(|halt| self.stop_in_cost(owner, halt))?;
        slips::warn_of_sums("cost", expander, self.keys);
        let entries = expander.all.nodes[cost].len;
        if entries > 1 {
            let hint = if formula.text.contains("x[") {
                ". x[j] is the action of player j, and x[i,k] one own coordinate"
            } else {
                ""
            };
            return Err(self.fault_of_cost(
                owner,
                format!(
                    "has {entries} entries, but must be one number; put sum(…) around it{hint}"
                ),
            ));
        }
        if self.form == Form::Separate && !expander.all.given_starts(cost).is_empty() {
            return Err(Stop::Needs(Form::General));
        }
        Ok(cost)
    }

    fn cost_of(&self, owner: Option<usize>) -> &'a Parsed {
        &self.costs[owner.unwrap_or(0).min(self.costs.len() - 1)]
    }

    fn stop_in_contribution(&self, formula: &Parsed, halt: Halt) -> Stop {
        match halt {
            Halt::NeedsPlayer => Stop::Needs(Form::Separate),
            Halt::Mistake(_) => Stop::Problem(
                self.keys
                    .problem("contribution", halt.shown_in(&formula.text)),
            ),
        }
    }

    fn stop_in_cost(&self, owner: Option<usize>, halt: Halt) -> Stop {
        match halt {
            Halt::NeedsPlayer => Stop::Needs(Form::Separate),
            Halt::Mistake(_) => self.fault_of_cost(owner, halt.shown_in(&self.cost_of(owner).text)),
        }
    }

    fn fault_of_cost(&self, owner: Option<usize>, message: String) -> Stop {
        Stop::Problem(match owner {
            Some(player) if self.costs.len() > 1 => {
                self.keys.problem_in_item("cost", &[player], message)
            }
            _ => self.keys.problem("cost", message),
        })
    }
}
