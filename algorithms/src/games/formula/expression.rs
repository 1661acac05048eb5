//! Expressions, kept as one list of terms. Each term is a number, a name, or an operation on
//! earlier terms. Equal terms are stored once, so nothing is computed twice.
//!
//! The crates that do this use the platform's `exp` and `pow`, on which no number of ours may
//! depend.

use std::collections::HashMap;

/// A position in the list.
pub type Term = usize;

/// An operation on two values a and b, entry by entry. `Less`, `Keep` and `LogSlope` occur only in
/// derivatives.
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
    /// Adds up the entries of a vector.
    Sum,
}

impl Operation {
    pub fn is_unary(self) -> bool {
        matches!(
            self,
            Self::Exp | Self::Log | Self::Sqrt | Self::Abs | Self::LogSlope | Self::Sum
        )
    }

    /// The value for one entry. A NaN in an operand shows in the result, also for `Min` and `Max`.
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
                // Infinite operands make at most one of these NaN, and a NaN operand makes both so.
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

/// What a term is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A constant, as its bits, which unlike a float can be hashed.
    Number(u64),
    /// A named parameter, by its position among them.
    Parameter(usize),
    Action,
    /// The mean contribution.
    Mean,
    /// An operation and its operands. A unary one has the same operand twice.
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
    /// The term of this kind, which is added unless it is there already.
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

    /// The term operation(a, b), simplified where that is safe.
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
}
