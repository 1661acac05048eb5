//! Writes out the passes of `for`.

use super::{Expander, Halt};
use crate::formula::Term;
use crate::formula::operation::Operation;
use crate::formula::syntax::{Comparison, Loop, Over, Syntax};

/// The values that a loop's variable takes, before any condition.
pub struct Passes {
    first: f64,
    pub count: usize,
    /// The value that `others` skips.
    pub left_out: Option<f64>,
}

impl Passes {
    pub fn values(&self) -> impl Iterator<Item = f64> {
        (0..self.count).map(|pass| self.first + pass as f64)
    }
}

impl Expander<'_> {
    /// Joins the body's value in every pass, from the left.
    pub(super) fn reduce(
        &mut self,
        joiner: Operation,
        body: &Syntax,
        loops: &[Loop],
        column: usize,
    ) -> Result<Term, Halt> {
        let mut so_far = None;
        self.for_each_pass(loops, &mut |expander| {
            let term = expander.expand(body)?;
            so_far = Some(match so_far {
                Some(earlier) => expander.apply(joiner, earlier, term, column)?,
                None => term,
            });
            Ok(())
        })?;
        match so_far {
            Some(term) => Ok(term),
            None if joiner == Operation::Add => {
                let zeros = vec![0.0; self.length_within(loops, body)];
                Ok(self.all.constants(&zeros))
            }
            None => Err(Halt::at(
                column,
                format!(
                    "there is no value to choose from{}; widen the loop",
                    self.whereabouts()
                ),
            )),
        }
    }

    /// Calls `visit` with the loops' variables set, once for each pass.
    pub fn for_each_pass(
        &mut self,
        loops: &[Loop],
        visit: &mut dyn FnMut(&mut Self) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let Some((outer, inner)) = loops.split_first() else {
            return visit(self);
        };
        let passes = self.passes_of(outer)?;
        self.check_room_for(passes.count, outer.column)?;
        for value in passes.values() {
            self.count(1, outer.column)?;
            self.variables.push((outer.variable.clone(), value));
            if Some(value) != passes.left_out && self.is_met(&outer.alternatives)? {
                self.for_each_pass(inner, visit)?;
            }
            self.variables.pop();
        }
        Ok(())
    }

    pub(super) fn passes_of(&mut self, one: &Loop) -> Result<Passes, Halt> {
        let [first, end] = match &one.over {
            Over::Players | Over::Others => [0.0, self.symbols.players as f64],
            Over::Coordinates => [0.0, self.symbols.dimension as f64],
            Over::Range(ends) => [self.whole_number(&ends[0])?, self.whole_number(&ends[1])?],
        };
        let left_out = match one.over {
            Over::Others => Some(self.player("others", one.column)? as f64),
            _ => None,
        };
        Ok(Passes {
            first,
            count: (end - first) as usize,
            left_out,
        })
    }

    /// As in Python, a comparison is looked at only if the earlier ones have not decided. So
    /// `j > 0 and r[j - 1] > 0` is sound.
    pub(super) fn is_met(&mut self, alternatives: &[Vec<Comparison>]) -> Result<bool, Halt> {
        for comparisons in alternatives {
            if self.all_hold(comparisons)? {
                return Ok(true);
            }
        }
        Ok(alternatives.is_empty())
    }

    fn all_hold(&mut self, comparisons: &[Comparison]) -> Result<bool, Halt> {
        for Comparison {
            left,
            relation,
            right,
            ..
        } in comparisons
        {
            if !relation.holds(self.constant(left)?, self.constant(right)?) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
