//! From syntax to an expression: loops are written out, and each name and index is looked up.
//!
//! Most costs are the same for all players, and are expanded once. One that asks who the player is,
//! as with `i` or `others`, is expanded for each player.

mod count;
mod indices;
mod lengths;
mod loops;
mod names;
#[cfg(test)]
mod tests;

use super::Term;
use super::expression::{Expressions, Kind};
use super::operation::Operation;
use super::scope::Scope;
use super::symbols::Symbols;
use super::syntax::{Form, Function, Link, Mistake, Syntax};
pub use count::CheckMemory;

/// Why an expansion ended early.
pub enum Halt {
    Mistake(Mistake),
    /// The formula asks who the player is, and that is not known.
    NeedsPlayer,
}

impl Halt {
    pub fn at(column: usize, message: impl Into<String>) -> Self {
        Self::Mistake(Mistake::at(column, message))
    }

    pub fn shown_in(&self, text: &str) -> String {
        match self {
            Self::Mistake(mistake) => mistake.shown_in(text),
            Self::NeedsPlayer => {
                "belongs to no one player; name each by an index, as in x[j]".into()
            }
        }
    }
}

pub struct Expander<'a> {
    pub all: Expressions,
    symbols: &'a Symbols,
    /// The names of the formula that is being expanded.
    pub scope: Scope,
    /// The player whose action is the variable x. `None` stands for any player, or for none.
    owner: Option<usize>,
    /// The player that `i` names. It is the owner, except while another's contribution is expanded.
    player: Option<usize>,
    /// The variables of the open loops, the innermost last.
    variables: Vec<(String, f64)>,
    /// The terms for `mean` and `S`, once they exist.
    aggregate: Option<Aggregate>,
    /// The operations so far. A caller carries it on from player to player.
    pub operations: usize,
    /// Without it, only the limit on operations guards the memory.
    pub check_memory: Option<CheckMemory>,
    /// What each plain `sum` was given.
    pub summed: Vec<Term>,
}

#[derive(Clone, Copy)]
struct Aggregate {
    mean: Term,
    total: Term,
}

impl<'a> Expander<'a> {
    pub fn new(symbols: &'a Symbols, scope: Scope, owner: Option<usize>) -> Self {
        let mut all = Expressions::default();
        // The derivative counts on the action being the first term.
        all.add(Kind::Action, symbols.dimension);
        Self {
            all,
            symbols,
            scope,
            owner,
            player: owner,
            variables: Vec::new(),
            aggregate: None,
            operations: 0,
            check_memory: None,
            summed: Vec::new(),
        }
    }

    pub fn action(&mut self) -> Term {
        self.all.add(Kind::Action, self.symbols.dimension)
    }

    /// Makes `mean` and `S` stand for the mean that a player tracks, which has `len` entries.
    /// Otherwise they are worked out from all players' actions.
    pub fn track_mean(&mut self, len: usize) {
        let mean = self.all.add(Kind::Mean, len);
        let total = self.all.scaled(self.symbols.players as f64, mean);
        self.aggregate = Some(Aggregate { mean, total });
    }

    pub fn expand(&mut self, syntax: &Syntax) -> Result<Term, Halt> {
        let column = syntax.column;
        let term = match &syntax.form {
            Form::Number(value) => self.all.number(*value),
            Form::Name(name, indices) => self.look_up(name, indices, column)?,
            Form::Signed(sign, inner) => {
                let inner = self.expand(inner)?;
                self.all.scaled(*sign, inner)
            }
            // The square of a norm is smooth at 0, though the norm is not.
            Form::Chain(..) if let Some(inner) = syntax.within_squared_norm() => {
                let vector = self.expand(inner)?;
                self.sum_of_squares(vector, column)?
            }
            Form::Chain(first, links) => self.chain(first, links)?,
            Form::Call(function, inner) => self.call(*function, inner, column)?,
            Form::Reduction(joiner, body, loops) => self.reduce(*joiner, body, loops, column)?,
        };
        self.count(self.all.nodes[term].len, column)?;
        Ok(term)
    }

    fn chain(&mut self, first: &Syntax, links: &[Link]) -> Result<Term, Halt> {
        let mut term = self.expand(first)?;
        for link in links {
            let operand = self.expand(&link.operand)?;
            term = self.apply(link.operation, term, operand, link.column)?;
        }
        Ok(term)
    }

    fn call(&mut self, function: Function, inner: &Syntax, column: usize) -> Result<Term, Halt> {
        let inner = self.expand(inner)?;
        match function {
            Function::Plain(operation) => {
                if operation == Operation::Sum {
                    self.summed.push(inner);
                }
                self.apply(operation, inner, inner, column)
            }
            Function::Norm if self.all.nodes[inner].len == 1 => {
                self.apply(Operation::Abs, inner, inner, column)
            }
            Function::Norm => {
                let squares = self.sum_of_squares(inner, column)?;
                self.apply(Operation::Sqrt, squares, squares, column)
            }
        }
    }

    fn sum_of_squares(&mut self, vector: Term, column: usize) -> Result<Term, Halt> {
        let squares = self.apply(Operation::Multiply, vector, vector, column)?;
        self.apply(Operation::Sum, squares, squares, column)
    }

    /// operation(a, b), if their lengths fit and the scope allows it.
    pub fn apply(
        &mut self,
        operation: Operation,
        a: Term,
        b: Term,
        column: usize,
    ) -> Result<Term, Halt> {
        let [a_len, b_len] = [a, b].map(|term| self.all.nodes[term].len);
        if a_len != b_len && a_len.min(b_len) > 1 {
            let message = format!(
                "one side has {a_len} entries, and the other {b_len}; give one of them an index"
            );
            return Err(Halt::at(column, message));
        }
        if self.scope.is_linear && !self.all.keeps_linear(operation, a, b) {
            return Err(Halt::at(
                column,
                "this is not linear in the actions, as a constraint must be; for a ball, use \
                 `radius`",
            ));
        }
        // A formula that is written out for each player may meet a sparse table.
        if self.owner.is_some()
            && let Some(term) = self.all.without_zeros(operation, a, b)
        {
            return Ok(term);
        }
        let has_vector = a_len.max(b_len) > 1;
        if self.owner.is_some()
            && has_vector
            && let Some(term) = self.all.folded(operation, a, b)
        {
            return Ok(term);
        }
        Ok(self.all.apply(operation, a, b))
    }

    /// The value of a part that must not depend on any action, such as an index.
    fn constant(&mut self, syntax: &Syntax) -> Result<f64, Halt> {
        let term = self.expand(syntax)?;
        self.value_of(term, syntax.column)
    }

    fn value_of(&self, term: Term, column: usize) -> Result<f64, Halt> {
        let node = self.all.nodes[term];
        match self.all.value(term) {
            Some(value) => Ok(value),
            None if node.moves && !node.varies => Err(Halt::at(
                column,
                "this cannot depend on `t`; only an index of a table or a parameter can, and \
                 it must be one number",
            )),
            // It is a parameter of the player's own.
            None if !node.varies && self.player.is_none() && self.scope.has_player => {
                Err(Halt::NeedsPlayer)
            }
            None => Err(Halt::at(
                column,
                "this must be one number that no action changes; build it from indices, n and \
                 parameters",
            )),
        }
    }

    fn whole_number(&mut self, syntax: &Syntax) -> Result<f64, Halt> {
        let term = self.expand(syntax)?;
        self.whole_value_of(term, syntax.column)
    }

    fn whole_value_of(&self, term: Term, column: usize) -> Result<f64, Halt> {
        let value = self.value_of(term, column)?;
        if value.fract() != 0.0 {
            return Err(Halt::at(
                column,
                format!(
                    "this is {value}{}, but must be a whole number; use floor(…)",
                    self.whereabouts()
                ),
            ));
        }
        Ok(value)
    }

    /// ` for i = 4, j = 2`, to say at which pass a mistake shows.
    fn whereabouts(&self) -> String {
        let player = self.player.map(|player| format!("i = {player}"));
        let variables = self
            .variables
            .iter()
            .map(|(name, value)| format!("{name} = {value}"));
        let all: Vec<String> = player.into_iter().chain(variables).collect();
        if all.is_empty() {
            String::new()
        } else {
            format!(" for {}", all.join(", "))
        }
    }

    /// The player that `i` names.
    fn player(&self, name: &str, column: usize) -> Result<usize, Halt> {
        if !self.scope.has_player {
            let message = format!(
                "`{name}` means nothing here, as this formula belongs to no one player; use \
                 `for j in players`"
            );
            return Err(Halt::at(column, message));
        }
        self.player.ok_or(Halt::NeedsPlayer)
    }
}
