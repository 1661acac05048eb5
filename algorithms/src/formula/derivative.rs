//! The gradient of an expression, as another expression.
//!
//! This is reverse-mode differentiation. The slope of a term is the derivative of the cost in that
//! term. The cost's own slope is 1. Going down the list, each term hands its slope on to its
//! operands, by the chain rule. Operands come earlier in the list, so a term's slope is complete
//! when we reach it.

use super::Term;
use super::expression::{Expressions, Kind, Node};
use super::operation::Operation;

/// A term of the form `result` = operation(a, b).
#[derive(Clone, Copy)]
struct Applied {
    result: Term,
    operation: Operation,
    a: Term,
    b: Term,
}

/// One of the two operands.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    A,
    B,
}

/// What one term adds to the slope of an operand.
struct Share {
    operand: Term,
    slope: Term,
}

/// The mean moves with 1/n of the player's `contribution`, which comes before it in the list.
#[derive(Clone, Copy)]
pub struct OwnEffect {
    pub contribution: Term,
    pub players: usize,
}

impl Expressions {
    /// The derivative of the number `root` in the action, or `None` if it does not depend on the
    /// action. Without an `effect`, the mean is held fixed.
    ///
    /// A scalar result stands for the same slope in every entry.
    pub fn derivative(&mut self, root: Term, effect: Option<OwnEffect>) -> Option<Term> {
        let mut slopes = vec![None; root + 1];
        slopes[root] = Some(self.number(1.0));
        for term in (0..slopes.len()).rev() {
            let Some(slope) = slopes[term] else { continue };
            let Node { kind, len, .. } = self.nodes[term];
            let shares = match kind {
                Kind::Action => return Some(slope),
                Kind::Mean => match effect {
                    Some(OwnEffect {
                        contribution,
                        players,
                    }) => vec![Share {
                        operand: contribution,
                        slope: self.scaled(1.0 / players as f64, slope),
                    }],
                    None => Vec::new(),
                },
                Kind::Apply(operation, a, b) => self.shares(
                    Applied {
                        result: term,
                        operation,
                        a,
                        b,
                    },
                    slope,
                ),
                Kind::Number(_)
                | Kind::Parameter(_)
                | Kind::Constants(_)
                | Kind::Direction
                | Kind::Time
                | Kind::Series(_)
                | Kind::Given { .. } => Vec::new(),
            };
            for Share { operand, mut slope } in shares {
                // A scalar that was used in every entry feels them all.
                let is_in_one_entry = matches!(kind, Kind::Apply(Operation::Spread, ..));
                if self.nodes[operand].len < len && !is_in_one_entry {
                    slope = self.sum_of_entries(slope, len);
                }
                if let Some(earlier) = slopes[operand] {
                    slope = self.apply(Operation::Add, earlier, slope);
                }
                slopes[operand] = Some(slope);
            }
        }
        None
    }

    /// The sum of `len` entries. A scalar `term` stands for that many equal ones.
    fn sum_of_entries(&mut self, term: Term, len: usize) -> Term {
        if self.nodes[term].len == 1 {
            self.scaled(len as f64, term)
        } else {
            self.apply(Operation::Sum, term, term)
        }
    }

    /// Hands the `slope` of a result on to each operand that depends on the action.
    fn shares(&mut self, applied: Applied, slope: Term) -> Vec<Share> {
        let mut shares = Vec::new();
        // A comparison is flat on both sides of its jump.
        if applied.operation == Operation::Less {
            return shares;
        }
        if self.nodes[applied.a].varies && applied.operation != Operation::Keep {
            shares.push(Share {
                operand: applied.a,
                slope: self.chain(applied, Side::A, slope),
            });
        }
        if self.nodes[applied.b].varies && !applied.operation.is_unary() {
            shares.push(Share {
                operand: applied.b,
                slope: self.chain(applied, Side::B, slope),
            });
        }
        shares
    }

    /// The chain rule: `slope` times the derivative of the result in one operand.
    fn chain(&mut self, applied: Applied, side: Side, slope: Term) -> Term {
        use Operation::*;
        let Applied {
            result,
            operation,
            a,
            b,
        } = applied;
        let zero = self.number(0.0);
        let one = self.number(1.0);
        let factor = match (operation, side) {
            (Add | Sum, _) | (Subtract | Remainder, Side::A) => one,
            // −⌊a / b⌋
            (Remainder, Side::B) => {
                let ratio = self.apply(Divide, a, b);
                let whole = self.apply(Floor, ratio, ratio);
                self.scaled(-1.0, whole)
            }
            (Entry, _) => return self.add(Kind::Apply(Spread, slope, b), self.nodes[a].len),
            (Floor, _) => return zero,
            (Less, _) => unreachable!("a comparison gets no share of a slope"),
            (Keep, _) => return self.apply(Keep, a, slope),
            (Spread, _) if self.nodes[slope].len == 1 => return slope,
            (Spread, _) => return self.add(Kind::Apply(Entry, slope, b), 1),
            // −1 / a²
            (LogSlope, _) => {
                let square = self.apply(Multiply, result, result);
                self.scaled(-1.0, square)
            }
            (Sin, _) => self.apply(Cos, a, a),
            (Cos, _) => {
                let sine = self.apply(Sin, a, a);
                self.scaled(-1.0, sine)
            }
            // 1 − tanh²
            (Tanh, _) => {
                let square = self.apply(Multiply, result, result);
                self.apply(Subtract, one, square)
            }
            (Log2, _) => {
                let of_log = self.apply(LogSlope, a, a);
                self.scaled(std::f64::consts::LOG2_E, of_log)
            }
            (Subtract, Side::B) => self.number(-1.0),
            (Multiply, Side::A) => b,
            (Multiply, Side::B) => a,
            (Divide, Side::A) => self.apply(Divide, one, b),
            // −a / b²
            (Divide, Side::B) => {
                let ratio = self.apply(Divide, result, b);
                self.scaled(-1.0, ratio)
            }
            // b · a^(b − 1)
            (Power, Side::A) => {
                let power = self.lower_power(result, a, b);
                self.apply(Multiply, b, power)
            }
            // a^b · log a
            (Power, Side::B) => {
                let log = self.apply(Log, a, a);
                self.apply(Multiply, result, log)
            }
            // The operand that wins gets the whole slope. At a tie, that is the first.
            (Min | Max, _) => {
                let b_wins = if operation == Min {
                    self.apply(Less, b, a)
                } else {
                    self.apply(Less, a, b)
                };
                let wins = match side {
                    Side::A => self.apply(Subtract, one, b_wins),
                    Side::B => b_wins,
                };
                return self.apply(Keep, wins, slope);
            }
            (Exp, _) => result,
            (Log, _) => self.apply(LogSlope, a, a),
            (Sqrt, _) => {
                let half = self.number(0.5);
                self.apply(Divide, half, result)
            }
            // The sign of a, which is 0 at 0.
            (Abs, _) => {
                let positive = self.apply(Less, zero, a);
                let negative = self.apply(Less, a, zero);
                self.apply(Subtract, positive, negative)
            }
        };
        self.apply(Multiply, slope, factor)
    }
}
