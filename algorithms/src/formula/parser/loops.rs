//! The rules for loops and comparisons, which are written as in Python:
//!
//! ```text
//! loop         = for, a name, in, a range, and optionally: if, condition
//! condition    = comparisons, joined by `and` and `or`
//! comparisons  = sum, then one or more of: a relation, sum
//! statement    = comparisons, then any number of loops
//! ```

use super::Parser;
use crate::formula::syntax::{Comparison, Form, Loop, Mistake, Over, Relation, Statement, Syntax};

/// A sign must come before any shorter one that it starts with.
const RELATIONS: [(&str, Relation); 11] = [
    ("<=", Relation::AtMost),
    ("≤", Relation::AtMost),
    (">=", Relation::AtLeast),
    ("≥", Relation::AtLeast),
    ("==", Relation::Equal),
    ("=", Relation::Equal),
    ("!=", Relation::Unequal),
    ("~=", Relation::Unequal),
    ("≠", Relation::Unequal),
    ("<", Relation::Less),
    (">", Relation::Greater),
];

impl Parser<'_> {
    pub(super) fn statement(&mut self) -> Result<Statement, Mistake> {
        Ok(Statement {
            comparisons: self.comparisons()?,
            loops: self.loops()?,
        })
    }

    /// `a <= b <= c` is two comparisons.
    fn comparisons(&mut self) -> Result<Vec<Comparison>, Mistake> {
        let mut left = self.sum()?;
        let mut comparisons = Vec::new();
        loop {
            let column = self.cursor.column();
            let Some(relation) = self.cursor.take(&RELATIONS) else {
                if comparisons.is_empty() {
                    return Err(Mistake::at(
                        column,
                        "expected an operator, or a comparison such as `<= 1`, here",
                    ));
                }
                return Ok(comparisons);
            };
            let right = self.sum()?;
            comparisons.push(Comparison {
                column,
                left,
                relation,
                right: right.clone(),
            });
            left = right;
        }
    }

    pub(super) fn loops(&mut self) -> Result<Vec<Loop>, Mistake> {
        let outer_depth = self.depth;
        let mut loops = Vec::new();
        while self.cursor.take_word("for") {
            self.descend()?;
            let column = self.cursor.column();
            let Some(variable) = self
                .cursor
                .take_name()
                .filter(|_| self.cursor.take_word("in"))
            else {
                return Err(Mistake::at(
                    column,
                    "expected a name and `in`, as in `for j in others`",
                ));
            };
            if let Some(doubt) = self.scope.doubt_about_variable(&variable) {
                self.doubt(doubt);
            }
            loops.push(Loop {
                column,
                variable,
                over: self.range()?,
                alternatives: self.condition()?,
            });
        }
        self.depth = outer_depth;
        Ok(loops)
    }

    fn range(&mut self) -> Result<Over, Mistake> {
        let column = self.cursor.column();
        match self.cursor.take_name().as_deref() {
            Some("players") => Ok(Over::Players),
            Some("others") => Ok(Over::Others),
            Some("coordinates") => Ok(Over::Coordinates),
            Some("range") if let Some(opened) = self.open("(", ')') => {
                let first = self.sum()?;
                let ends = match self.cursor.take(&[(",", ())]) {
                    Some(()) => [first, self.sum()?],
                    None => [
                        Syntax {
                            column,
                            form: Form::Number(0.0),
                        },
                        first,
                    ],
                };
                self.close(Some(opened))?;
                Ok(Over::Range(Box::new(ends)))
            }
            _ => Err(Mistake::at(
                column,
                "expected `players`, `others`, `coordinates` or `range(a, b)` here",
            )),
        }
    }

    fn condition(&mut self) -> Result<Vec<Vec<Comparison>>, Mistake> {
        let mut alternatives = Vec::new();
        let mut has_more = self.cursor.take_word("if");
        while has_more {
            let mut all = self.comparisons()?;
            while self.cursor.take_word("and") {
                all.extend(self.comparisons()?);
            }
            alternatives.push(all);
            has_more = self.cursor.take_word("or");
        }
        Ok(alternatives)
    }
}
