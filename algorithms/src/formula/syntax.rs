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

impl Syntax {
    /// The formulas directly within this one, with those in the heads of its loops.
    pub fn parts(&self) -> Vec<&Self> {
        match &self.form {
            Form::Number(_) => Vec::new(),
            Form::Name(_, indices) => indices.iter().collect(),
            Form::Signed(_, inner) | Form::Call(_, inner) => vec![inner],
            Form::Chain(first, links) => {
                let operands = links.iter().map(|link| &link.operand);
                std::iter::once(&**first).chain(operands).collect()
            }
            Form::Reduction(_, body, loops) => {
                let heads = loops.iter().flat_map(Loop::parts);
                heads.chain([&**body]).collect()
            }
        }
    }

    /// Whether a name that is `wanted` occurs anywhere in it.
    pub fn has_name(&self, wanted: &dyn Fn(&str) -> bool) -> bool {
        matches!(&self.form, Form::Name(name, _) if wanted(name))
            || self.parts().iter().any(|part| part.has_name(wanted))
    }

    /// Whether a loop that is `wanted` occurs anywhere in it.
    pub fn has_loop(&self, wanted: &dyn Fn(&Loop) -> bool) -> bool {
        matches!(&self.form, Form::Reduction(_, _, loops) if loops.iter().any(wanted))
            || self.parts().iter().any(|part| part.has_loop(wanted))
    }

    /// v, if this is norm(v)^2.
    pub fn within_squared_norm(&self) -> Option<&Self> {
        let Form::Chain(first, links) = &self.form else {
            return None;
        };
        let (Form::Call(Function::Norm, vector), [link]) = (&first.form, &links[..]) else {
            return None;
        };
        let is_square =
            link.operation == Operation::Power && matches!(link.operand.form, Form::Number(2.0));
        is_square.then_some(vector)
    }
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

impl Loop {
    /// The sides of its comparisons.
    fn conditions(&self) -> impl Iterator<Item = &Syntax> {
        self.alternatives
            .iter()
            .flatten()
            .flat_map(Comparison::sides)
    }

    /// The ends of its range, and the sides of its comparisons.
    pub fn parts(&self) -> impl Iterator<Item = &Syntax> {
        let ends = match &self.over {
            Over::Range(ends) => &ends[..],
            _ => &[],
        };
        ends.iter().chain(self.conditions())
    }

    pub fn conditions_name(&self, variable: &str) -> bool {
        self.conditions()
            .any(|side| side.has_name(&|name| name == variable))
    }

    /// Whether its passes depend on this variable.
    pub fn is_steered_by(&self, variable: &str) -> bool {
        self.parts()
            .any(|part| part.has_name(&|name| name == variable))
    }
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

impl Comparison {
    pub fn sides(&self) -> [&Syntax; 2] {
        [&self.left, &self.right]
    }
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
