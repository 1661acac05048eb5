//! How many entries a formula has. That follows from its text, so it is known even of a loop's body
//! that is never expanded.

use super::Expander;
use crate::formula::operation::Operation;
use crate::formula::scope::Meaning;
use crate::formula::scope::Per;
use crate::formula::symbols::Contribution;
use crate::formula::syntax::{Form, Function, Loop, Syntax};

impl Expander<'_> {
    /// Mistakes are left to the expansion, and count as one entry here.
    pub(super) fn length(&mut self, syntax: &Syntax) -> usize {
        match &syntax.form {
            Form::Number(_) | Form::Call(Function::Norm | Function::Plain(Operation::Sum), _) => 1,
            Form::Name(name, indices) => self.length_of_name(name, indices.len()),
            Form::Signed(_, inner) | Form::Call(_, inner) => self.length(inner),
            Form::Chain(first, links) => {
                let mut longest = self.length(first);
                for link in links {
                    longest = longest.max(self.length(&link.operand));
                }
                longest
            }
            Form::Reduction(_, body, loops) => self.length_within(loops, body),
        }
    }

    /// The length of the `body` of some loops. The values of their variables do not matter.
    pub(super) fn length_within(&mut self, loops: &[Loop], body: &Syntax) -> usize {
        let open = self.variables.len();
        let variables = loops.iter().map(|one| (one.variable.clone(), 0.0));
        self.variables.extend(variables);
        let length = self.length(body);
        self.variables.truncate(open);
        length
    }

    pub(super) fn length_of_name(&mut self, name: &str, indices: usize) -> usize {
        let symbols = self.symbols;
        let is_own = indices == 0 && self.scope.has_player;
        let shape = match self.meaning(name) {
            Some(Meaning::Parameter(position)) if is_own => {
                return symbols.parameters[position].table.row(0).len();
            }
            Some(Meaning::Action { .. }) if is_own => return symbols.dimension,
            Some(Meaning::Parameter(position)) => symbols.shape(symbols.parameters[position].per),
            Some(Meaning::Action { .. }) => symbols.shape(Per::Entry),
            Some(Meaning::Table(position)) => symbols.tables[position].1.shape.clone(),
            Some(Meaning::Given { per, .. }) => symbols.shape(per),
            Some(Meaning::Total | Meaning::Mean) => vec![self.length_of_contribution()],
            _ => Vec::new(),
        };
        shape.iter().skip(indices).product()
    }

    fn length_of_contribution(&mut self) -> usize {
        match &self.symbols.contribution {
            Contribution::Part(part) => part.len(),
            Contribution::Formula(formula, scope) => {
                self.apart(scope, |expander| expander.length(&formula.syntax))
            }
            Contribution::Unknown => 1,
        }
    }
}
