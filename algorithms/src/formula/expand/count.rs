//! The limits on a formula's size.
//!
//! Writing a formula out takes time and memory for each operation. So its operations are first
//! counted from its text, and one that is too large is refused at once.

use super::{Expander, Halt};
use crate::formula::Term;
use crate::formula::operation::Operation;
use crate::formula::syntax::{Form, Function, Loop, Syntax};

/// The most operations in a formula once its loops are written out, over all players.
const MAX_OPERATIONS: usize = 20_000_000;
/// An operation on a vector counts once more for this many of its entries.
const ENTRIES_PER_OPERATION: usize = 8;

/// Memory is looked at each time that this many more operations were written out.
const OPERATIONS_PER_LOOK: usize = 1 << 13;
/// What a term still needs before it is a step of a program, in bytes.
const BYTES_TO_FINISH: f64 = 110.0;
/// Many small formulas can fill the memory too, so this much must always be left.
const LEAST_ROOM: f64 = 32e6;
/// Counting keeps at most this many of the terms that it made for ranges and conditions.
const MOST_SPARE_TERMS: usize = 4096;

const REMEDY: &str = "use S in place of a sum, or fewer players";

/// Says why this many more bytes do not fit in memory, if they do not.
pub type CheckMemory = fn(f64) -> Result<(), String>;

impl Expander<'_> {
    /// Expands a whole formula, unless it is over the limit.
    pub fn count_and_expand(&mut self, syntax: &Syntax) -> Result<Term, Halt> {
        let before = self.operations;
        self.count_ahead(syntax)?;
        self.operations = before;
        self.expand(syntax)
    }

    /// Counts one operation on `len` entries that was written out.
    pub(super) fn count(&mut self, len: usize, column: usize) -> Result<(), Halt> {
        let looks_before = self.operations / OPERATIONS_PER_LOOK;
        self.count_one(len, column)?;
        match self.check_memory {
            Some(check) if self.operations / OPERATIONS_PER_LOOK > looks_before => {
                let wanted = BYTES_TO_FINISH * self.all.nodes.len() as f64;
                check(wanted.max(LEAST_ROOM)).map_err(|why| {
                    Halt::at(column, format!("writing the formula out {why}; {REMEDY}"))
                })
            }
            _ => Ok(()),
        }
    }

    fn count_one(&mut self, len: usize, column: usize) -> Result<(), Halt> {
        self.count_many(1 + len / ENTRIES_PER_OPERATION, column)
    }

    fn count_many(&mut self, operations: usize, column: usize) -> Result<(), Halt> {
        self.check_room_for(operations, column)?;
        self.operations += operations;
        Ok(())
    }

    pub(super) fn check_room_for(&self, operations: usize, column: usize) -> Result<(), Halt> {
        if self.operations.saturating_add(operations) > MAX_OPERATIONS {
            let message = format!(
                "written out for all players, the formula is over the limit of {MAX_OPERATIONS} \
                 operations; {REMEDY}"
            );
            return Err(Halt::at(column, message));
        }
        Ok(())
    }

    /// Counts the operations of a formula without writing it out, and returns its length. The count
    /// leaves out those of the contributions in S, so it is never too high.
    pub fn count_ahead(&mut self, syntax: &Syntax) -> Result<usize, Halt> {
        let len = match &syntax.form {
            Form::Number(_) => 1,
            Form::Name(name, indices) => {
                for index in indices {
                    self.count_ahead(index)?;
                }
                self.length_of_name(name, indices.len())
            }
            Form::Call(Function::Norm | Function::Plain(Operation::Sum), inner) => {
                self.count_ahead(inner)?;
                1
            }
            Form::Chain(..) if let Some(vector) = syntax.within_squared_norm() => {
                self.count_ahead(vector)?;
                1
            }
            Form::Signed(_, inner) | Form::Call(_, inner) => self.count_ahead(inner)?,
            Form::Chain(first, links) => {
                let mut longest = self.count_ahead(first)?;
                for link in links {
                    longest = longest.max(self.count_ahead(&link.operand)?);
                }
                longest
            }
            Form::Reduction(_, body, loops) => {
                self.count_passes(loops, body)?;
                self.length_within(loops, body)
            }
        };
        self.count_one(len, syntax.column)?;
        Ok(len)
    }

    /// A loop whose passes are all alike is counted from one of them.
    fn count_passes(&mut self, loops: &[Loop], body: &Syntax) -> Result<(), Halt> {
        let Some((outer, inner)) = loops.split_first() else {
            return self.count_ahead(body).map(|_| ());
        };
        let passes = self.passes_of(outer)?;
        self.count_many(passes.count, outer.column)?;
        let steers = |one: &Loop| one.is_steered_by(&outer.variable);
        let are_alike = !outer.conditions_name(&outer.variable)
            && !inner.iter().any(steers)
            && !body.has_loop(&steers);
        let made = passes.count - usize::from(passes.left_out.is_some());

        let mark = self.all.mark();
        let aggregate = self.aggregate;
        for value in passes
            .values()
            .filter(|&value| Some(value) != passes.left_out)
        {
            let before = self.operations;
            self.variables.push((outer.variable.clone(), value));
            if self.is_met(&outer.alternatives)? {
                self.count_passes(inner, body)?;
            }
            self.variables.pop();
            if are_alike {
                let for_the_rest = (self.operations - before).saturating_mul(made - 1);
                return self.count_many(for_the_rest, outer.column);
            }
            if self.all.nodes.len() > mark.terms + MOST_SPARE_TERMS {
                self.all.forget_since(mark);
                self.aggregate = aggregate;
                self.summed.retain(|&term| term < mark.terms);
            }
        }
        Ok(())
    }
}
