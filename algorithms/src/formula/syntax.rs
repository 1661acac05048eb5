//! A formula as it was written. Its names mean nothing yet.

use super::operation::Operation;

/// A part of a formula, and the column at which it is reported, counted from 0.
#[derive(Clone, Debug)]
pub struct Syntax {
    pub column: usize,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub enum Form {
    Number(f64),
    /// A name with its indices, if it has any: `r`, `x[j]` or `A[i,j]`.
    Name(String, Vec<Syntax>),
    /// A value times 1 or −1.
    Signed(f64, Box<Syntax>),
    /// A first operand, and then operations that are applied from the left.
    Chain(Box<Syntax>, Vec<Link>),
    /// A function of one value.
    Call(Function, Box<Syntax>),
    /// `sum`, `min` or `max` over the passes of some loops. The operation joins two passes.
    Reduction(Operation, Box<Syntax>, Vec<Loop>),
}

#[derive(Clone, Debug)]
pub struct Link {
    /// The column of the operator.
    pub column: usize,
    pub operation: Operation,
    pub operand: Syntax,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Function {
    Plain(Operation),
    /// The Euclidean length of a vector.
    Norm,
}

/// `for j in others if A[i,j] > 0`.
#[derive(Clone, Debug)]
pub struct Loop {
    pub column: usize,
    pub variable: String,
    pub over: Over,
    /// A pass is made if all comparisons of one alternative hold. With no `if`, there are none.
    pub alternatives: Vec<Vec<Comparison>>,
}

#[derive(Clone, Debug)]
pub enum Over {
    Players,
    Others,
    Coordinates,
    /// From the first up to, but not including, the second.
    Range(Box<[Syntax; 2]>),
}

#[derive(Clone, Debug)]
pub struct Comparison {
    /// The column of the sign.
    pub column: usize,
    pub left: Syntax,
    pub relation: Relation,
    pub right: Syntax,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    AtMost,
    AtLeast,
    Equal,
    Unequal,
    Less,
    Greater,
}

impl Relation {
    pub fn holds(self, left: f64, right: f64) -> bool {
        match self {
            Self::AtMost => left <= right,
            Self::AtLeast => left >= right,
            Self::Equal => left == right,
            Self::Unequal => left != right,
            Self::Less => left < right,
            Self::Greater => left > right,
        }
    }
}

/// A constraint: one comparison, or several as in `0 <= x <= 1`, for each pass of any loops.
#[derive(Clone, Debug)]
pub struct Statement {
    pub comparisons: Vec<Comparison>,
    pub loops: Vec<Loop>,
}

/// What is wrong at a column, counted from 0.
#[derive(Clone, Debug)]
pub struct Mistake {
    pub column: usize,
    pub message: String,
}

impl Mistake {
    pub fn at(column: usize, message: impl Into<String>) -> Self {
        Self {
            column,
            message: message.into(),
        }
    }

    /// The message, over up to 100 characters of the formula, with a mark under the column.
    pub fn shown_in(&self, text: &str) -> String {
        let first = self.column.saturating_sub(60);
        let shown: String = on_one_line(text)
            .into_iter()
            .skip(first)
            .take(100)
            .collect();
        let indent = " ".repeat(self.column - first);
        format!(
            "column {}: {}\n  {shown}\n  {indent}^",
            self.column + 1,
            self.message
        )
    }
}

/// A formula's characters, with a space for each line break or tab.
pub fn on_one_line(text: &str) -> Vec<char> {
    text.trim_end()
        .chars()
        .map(|c| if c.is_whitespace() { ' ' } else { c })
        .collect()
}
