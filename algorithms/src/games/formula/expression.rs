//! Expressions as a list of operations, in which equal ones are shared, and their derivatives.
//!
//! Crates for this use the platform's `exp` and `pow`, on which no number of ours may depend.

use std::collections::HashMap;

/// A position in the list.
pub type Term = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    /// 1 where a < b, else 0.
    Less,
    /// b where a is not 0, else 0, even if b is infinite there.
    Keep,
    /// The rest take one operand.
    Exp,
    Log,
    Sqrt,
    Abs,
    /// 1 / a where a is not negative: the slope of a logarithm, which is undefined where that is.
    LogSlope,
    Sum,
}

impl Operation {
    #[inline]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => libm::pow(a, b),
            Self::Min => {
                if a < b || a.is_nan() {
                    a
                } else {
                    b
                }
            }
            Self::Max => {
                if a > b || a.is_nan() {
                    a
                } else {
                    b
                }
            }
            Self::Less => {
                if (a + b).is_nan() && (a - b).is_nan() {
                    f64::NAN
                } else {
                    f64::from(a < b)
                }
            }
            Self::Keep => {
                if a == 0.0 {
                    0.0
                } else {
                    a * b
                }
            }
            Self::Exp => libm::exp(a),
            Self::Log => libm::log(a),
            Self::Sqrt => a.sqrt(),
            Self::Abs => a.abs(),
            Self::LogSlope => {
                if a < 0.0 {
                    f64::NAN
                } else {
                    1.0 / a
                }
            }
            Self::Sum => a,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Its bits.
    Number(u64),
    Parameter(usize),
    Action,
    /// The mean contribution.
    Mean,
    /// One with a single operand has it twice.
    Apply(Operation, Term, Term),
}

#[derive(Clone, Copy)]
pub struct Node {
    pub kind: Kind,
    /// 1, or the game's dimension.
    pub len: usize,
    /// Whether it depends on the action or the mean.
    pub varies: bool,
}

#[derive(Default)]
pub struct Expressions {
    pub nodes: Vec<Node>,
    known: HashMap<Kind, Term>,
}

impl Expressions {
    pub fn add(&mut self, kind: Kind, len: usize) -> Term {
        let varies = match kind {
            Kind::Apply(_, a, b) => self.nodes[a].varies || self.nodes[b].varies,
            _ => matches!(kind, Kind::Action | Kind::Mean),
        };
        *self.known.entry(kind).or_insert_with(|| {
            self.nodes.push(Node { kind, len, varies });
            self.nodes.len() - 1
        })
    }

    pub fn number(&mut self, value: f64) -> Term {
        self.add(Kind::Number(value.to_bits()), 1)
    }

    fn value(&self, term: Term) -> Option<f64> {
        if let Kind::Number(bits) = self.nodes[term].kind {
            Some(f64::from_bits(bits))
        } else {
            None
        }
    }

    pub fn apply(&mut self, operation: Operation, a: Term, b: Term) -> Term {
        use Operation::{Multiply, Power, Sqrt, Sum};
        match (operation, self.value(a), self.value(b)) {
            (_, Some(a), Some(b)) => self.number(operation.apply(a, b)),
            (Multiply, Some(1.0), _) => b,
            (Multiply | Power, _, Some(1.0)) => a,
            (Power, _, Some(2.0)) => self.apply(Multiply, a, a),
            (Power, _, Some(0.5)) => self.apply(Sqrt, a, a),
            (Sum, ..) if self.nodes[a].len == 1 => a,
            (Sum, ..) => self.add(Kind::Apply(Sum, a, a), 1),
            _ => self.add(
                Kind::Apply(operation, a, b),
                self.nodes[a].len.max(self.nodes[b].len),
            ),
        }
    }

    pub fn scaled(&mut self, factor: f64, term: Term) -> Term {
        let factor = self.number(factor);
        self.apply(Operation::Multiply, factor, term)
    }

    /// Given `slope`, the derivative in `result` = operation(a, b), the derivative in a or, if
    /// `second`, in b.
    fn chain(
        &mut self,
        result: Term,
        operation: Operation,
        [a, b]: [Term; 2],
        second: bool,
        slope: Term,
    ) -> Term {
        use Operation::*;
        let [zero, one] = [0.0, 1.0].map(|value| self.number(value));
        let factor = match (operation, second) {
            (Add | Sum, _) | (Subtract, false) => one,
            (Subtract, true) => self.number(-1.0),
            (Multiply, _) => {
                if second {
                    a
                } else {
                    b
                }
            }
            (Divide, false) => self.apply(Divide, one, b),
            (Divide, true) => {
                let ratio = self.apply(Divide, result, b);
                self.scaled(-1.0, ratio)
            }
            (Power, false) => {
                let lowered = self.apply(Subtract, b, one);
                let power = self.apply(Power, a, lowered);
                self.apply(Multiply, b, power)
            }
            (Power, true) => {
                let log = self.apply(Log, a, a);
                self.apply(Multiply, result, log)
            }
            (Min | Max, _) => {
                let second_wins = if operation == Min {
                    self.apply(Less, b, a)
                } else {
                    self.apply(Less, a, b)
                };
                let wins = if second {
                    second_wins
                } else {
                    self.apply(Subtract, one, second_wins)
                };
                return self.apply(Keep, wins, slope);
            }
            (Exp, _) => result,
            (Log, _) => self.apply(LogSlope, a, a),
            (Sqrt, _) => {
                let half = self.number(0.5);
                self.apply(Divide, half, result)
            }
            (Abs, _) => {
                let [positive, negative] =
                    [(zero, a), (a, zero)].map(|(low, high)| self.apply(Less, low, high));
                self.apply(Subtract, positive, negative)
            }
            (Less | Keep | LogSlope, _) => {
                unreachable!("only derivatives have these, and none is differentiated")
            }
        };
        self.apply(Multiply, slope, factor)
    }

    /// The derivative of `cost` in the action, by the chain rule from the top. The mean moves with
    /// 1/n of the `contribution`, which comes before it in the list. A scalar stands for the same
    /// slope in every entry.
    pub fn gradient(&mut self, cost: Term, contribution: Term, players: usize) -> Option<Term> {
        let mut slopes = vec![None; cost.max(contribution) + 1];
        slopes[cost] = Some(self.number(1.0));
        for term in (0..slopes.len()).rev() {
            let (Some(slope), Node { kind, len, .. }) = (slopes[term], self.nodes[term]) else {
                continue;
            };
            let parts = match kind {
                Kind::Action => return Some(slope),
                Kind::Mean => vec![(contribution, self.scaled(1.0 / players as f64, slope))],
                Kind::Apply(operation, a, b) => {
                    let unary = matches!(
                        operation,
                        Operation::Exp
                            | Operation::Log
                            | Operation::Sqrt
                            | Operation::Abs
                            | Operation::Sum
                    );
                    let operands: Vec<_> = [(a, false), (b, true)]
                        .into_iter()
                        .filter(|&(own, second)| self.nodes[own].varies && !(second && unary))
                        .collect();
                    operands
                        .into_iter()
                        .map(|(own, second)| {
                            (own, self.chain(term, operation, [a, b], second, slope))
                        })
                        .collect()
                }
                _ => Vec::new(),
            };
            for (operand, mut part) in parts {
                // A scalar that was used in every entry feels them all.
                if self.nodes[operand].len < len {
                    part = if self.nodes[part].len == 1 {
                        self.scaled(len as f64, part)
                    } else {
                        self.apply(Operation::Sum, part, part)
                    };
                }
                slopes[operand] = Some(
                    slopes[operand].map_or(part, |other| self.apply(Operation::Add, other, part)),
                );
            }
        }
        None
    }
}
