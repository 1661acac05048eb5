//! From a formula's text to an expression, by recursive descent. Each rule of the grammar is a
//! method:
//!
//! ```text
//! sum      = product, then any number of: + or −, product
//! product  = signed, then any number of: * or /, signed
//! signed   = + or −, signed;  or else power
//! power    = atom, and optionally: ^, a sign, atom
//! atom     = a number, a name, a function's call, or a sum in brackets
//! ```
//!
//! MATLAB's and Python's spellings of the operators are accepted too, and so are those of print.

use super::expression::{Expressions, Operation, Term};
use crate::settings::suggest;

/// In characters. It bounds the size of an expression.
const MAX_LENGTH: usize = 4000;
/// It keeps the recursion far from the end of the stack.
const MAX_DEPTH: usize = 40;
const SUM_SIGNS: [(&str, Operation); 3] = [
    ("+", Operation::Add),
    ("-", Operation::Subtract),
    ("−", Operation::Subtract),
];
const PRODUCT_SIGNS: [(&str, Operation); 6] = [
    ("*", Operation::Multiply),
    (".*", Operation::Multiply),
    ("·", Operation::Multiply),
    ("×", Operation::Multiply),
    ("/", Operation::Divide),
    ("./", Operation::Divide),
];
const POWER_SIGNS: [(&str, ()); 3] = [("^", ()), ("**", ()), (".^", ())];
/// The signs before a value, with the factor that each stands for.
const LEADING_SIGNS: [(&str, f64); 3] = [("-", -1.0), ("−", -1.0), ("+", 1.0)];

const RAISED_DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// Names that other languages have, and how to write each here. Suggesting the nearest name would
/// lead astray.
const FOREIGN_NAMES: [(&str, &str); 5] = [
    ("ln", "did you mean `log`?"),
    ("log2", "write log(…) / log(2)"),
    ("log10", "write log(…) / log(10)"),
    ("e", "write e^x as exp(x), and e alone as exp(1)"),
    ("pi", "write it as 3.141592653589793"),
];

const FUNCTIONS: [(&str, Operation); 7] = [
    ("exp", Operation::Exp),
    ("log", Operation::Log),
    ("sqrt", Operation::Sqrt),
    ("abs", Operation::Abs),
    ("sum", Operation::Sum),
    ("min", Operation::Min),
    ("max", Operation::Max),
];

/// The operation of the function with this name.
pub fn function(name: &str) -> Option<Operation> {
    let (_, operation) = FUNCTIONS.iter().find(|(function, _)| *function == name)?;
    Some(*operation)
}

/// A name that a formula may use, and the term that it stands for.
pub struct Name {
    text: String,
    term: Term,
}

impl Name {
    pub fn new(text: &str, term: Term) -> Self {
        Self {
            text: text.into(),
            term,
        }
    }
}

/// What is wrong at a column, counted from 0.
struct Mistake {
    column: usize,
    message: String,
}

impl Mistake {
    fn at(column: usize, message: impl Into<String>) -> Self {
        Self {
            column,
            message: message.into(),
        }
    }

    /// The message, over up to 100 characters of the formula, with a mark under the column.
    fn shown_in(&self, text: &[char]) -> String {
        let first = self.column.saturating_sub(60);
        let shown: String = text.iter().skip(first).take(100).collect();
        let indent = " ".repeat(self.column - first);
        format!(
            "column {}: {}\n  {shown}\n  {indent}^",
            self.column + 1,
            self.message
        )
    }
}

struct Parser<'a> {
    text: Vec<char>,
    /// The column of the next character.
    at: usize,
    depth: usize,
    names: &'a [Name],
    expressions: &'a mut Expressions,
    parsed: Parsed,
}

/// A formula's term, with what its spelling may give away of a slip.
#[derive(Default)]
pub struct Parsed {
    pub term: Term,
    /// What each `sum` was given.
    pub summed: Vec<Term>,
    /// Whether it has `^1/`.
    pub divides_first_power: bool,
}

/// Adds the formula's terms to `expressions`. An error shows where the
/// mistake is.
pub fn parse(text: &str, names: &[Name], expressions: &mut Expressions) -> Result<Parsed, String> {
    let text: Vec<char> = text
        .trim_end()
        .chars()
        .map(|c| if c.is_whitespace() { ' ' } else { c })
        .collect();
    if text.len() > MAX_LENGTH {
        return Err(format!(
            "is over the limit of {MAX_LENGTH} characters; move numbers into parameters"
        ));
    }
    let mut parser = Parser {
        text,
        at: 0,
        depth: 0,
        names,
        expressions,
        parsed: Parsed::default(),
    };
    match parser.sum_until_close(None) {
        Ok(term) => Ok(Parsed {
            term,
            ..parser.parsed
        }),
        Err(mistake) => Err(mistake.shown_in(&parser.text)),
    }
}

impl Parser<'_> {
    /// Skips spaces, and returns the next character.
    fn peek(&mut self) -> Option<char> {
        self.at += self.text[self.at..]
            .iter()
            .take_while(|&&c| c == ' ')
            .count();
        self.text.get(self.at).copied()
    }

    /// Takes the first of these signs that comes next.
    fn take<T: Copy>(&mut self, signs: &[(&str, T)]) -> Option<T> {
        self.peek();
        let (sign, meaning) = signs.iter().find(|(sign, _)| {
            self.text[self.at..]
                .iter()
                .copied()
                .take(sign.chars().count())
                .eq(sign.chars())
        })?;
        self.at += sign.chars().count();
        Some(*meaning)
    }

    /// A sum that reaches to the bracket that closes the one `opened` at a column, or else to the
    /// end.
    fn sum_until_close(&mut self, opened: Option<usize>) -> Result<Term, Mistake> {
        let term = self.sum()?;
        self.close(opened)?;
        Ok(term)
    }

    fn sum(&mut self) -> Result<Term, Mistake> {
        self.chain(&SUM_SIGNS, Self::product)
    }

    fn product(&mut self) -> Result<Term, Mistake> {
        self.chain(&PRODUCT_SIGNS, Self::signed)
    }

    /// Operands with one of `signs` between each two, grouped from the left.
    fn chain(
        &mut self,
        signs: &[(&str, Operation)],
        operand: fn(&mut Self) -> Result<Term, Mistake>,
    ) -> Result<Term, Mistake> {
        let mut term = operand(self)?;
        while let Some(operation) = self.take(signs) {
            let next = operand(self)?;
            term = self.expressions.apply(operation, term, next);
        }
        Ok(term)
    }

    /// −x^2 is −(x²), and 2^-x is allowed.
    fn signed(&mut self) -> Result<Term, Mistake> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Mistake::at(
                self.at,
                format!("nested deeper than the limit of {MAX_DEPTH} levels; simplify it"),
            ));
        }
        let term = match self.take(&LEADING_SIGNS) {
            Some(sign) => self
                .signed()
                .map(|term| self.expressions.scaled(sign, term)),
            None => self.power(),
        };
        self.depth -= 1;
        term
    }

    fn power(&mut self) -> Result<Term, Mistake> {
        let base = self.atom()?;
        if self.take(&POWER_SIGNS).is_none() {
            return Ok(base);
        }

        let sign = self.take(&LEADING_SIGNS).unwrap_or(1.0);
        let exponent = self
            .atom()
            .map(|term| self.expressions.scaled(sign, term))?;
        if self.peek() == Some('/') && exponent == self.expressions.number(1.0) {
            self.parsed.divides_first_power = true;
        }
        // MATLAB and Python read a^b^c in opposite ways.
        let column = self.at;
        match self.take(&POWER_SIGNS) {
            Some(()) => Err(Mistake::at(column, "a^b^c is ambiguous; add brackets")),
            None => Ok(self.expressions.apply(Operation::Power, base, exponent)),
        }
    }

    /// Expects the bracket that closes the one `opened` at a column, or else the end.
    fn close(&mut self, opened: Option<usize>) -> Result<(), Mistake> {
        let message: String = match (self.peek(), opened) {
            (None, None) => return Ok(()),
            (Some(')'), Some(_)) => {
                self.at += 1;
                return Ok(());
            }
            (None, Some(column)) => {
                return Err(Mistake::at(column, "this bracket is never closed; add `)`"));
            }
            (Some(')'), None) => "this bracket closes nothing; remove it".into(),
            (Some('²'), _) => "write a square as `^2`".into(),
            (Some(c), _)
                if let Some(digit) = RAISED_DIGITS.chars().position(|raised| raised == c) =>
            {
                format!("write this power as `^{digit}`")
            }
            (Some('[' | '\''), _) => "operations go entry by entry; take an entry or an inner \
                                      product as in sum(w * x)"
                .into(),
            (Some(','), _) => {
                "only `min` and `max` take several values; write decimals with a point".into()
            }
            (Some(c), _) if c.is_alphanumeric() || c == '(' => {
                "an operator is missing here; did you mean `*`?".into()
            }
            (Some(c), _) => format!("`{c}` is no operator; use + - * / ^"),
        };
        Err(Mistake::at(self.at, message))
    }

    fn atom(&mut self) -> Result<Term, Mistake> {
        let next = self.peek();
        let start = self.at;
        if next == Some('(') {
            self.at += 1;
            return self.sum_until_close(Some(start));
        }
        if self.is_digit(start) || (next == Some('.') && self.is_digit(start + 1)) {
            return self.number();
        }
        if !next.is_some_and(char::is_alphabetic) {
            return Err(Mistake::at(start, "expected a number, a name or `(` here"));
        }
        let name: String = self.text[start..]
            .iter()
            .take_while(|&&c| is_in_name(c))
            .collect();
        self.at += name.chars().count();
        if let Some(operation) = function(&name) {
            return self.call(operation, &name);
        }
        match self.names.iter().find(|known| known.text == name) {
            Some(known) => Ok(known.term),
            None => Err(Mistake::at(
                start,
                format!(
                    "unknown name `{name}`, which is not under per_player, per_coordinate or \
                     per_entry; {}",
                    self.remedy_for(&name)
                ),
            )),
        }
    }

    fn is_digit(&self, column: usize) -> bool {
        self.text.get(column).is_some_and(char::is_ascii_digit)
    }

    fn remedy_for(&self, unknown: &str) -> String {
        if let Some((_, remedy)) = FOREIGN_NAMES.iter().find(|(name, _)| *name == unknown) {
            return remedy.to_string();
        }
        let known = self
            .names
            .iter()
            .map(|name| name.text.as_str())
            .chain(FUNCTIONS.map(|(name, _)| name));
        match known
            .clone()
            .find(|name| name.eq_ignore_ascii_case(unknown))
        {
            Some(name) => format!("did you mean `{name}`?"),
            None => suggest(unknown, known),
        }
    }

    fn number(&mut self) -> Result<Term, Mistake> {
        let start = self.at;
        // The longest start that is a number, so that `2e3` is one, and `2*exp(x)` and `2.^x` have
        // none but 2.
        let mut digits: String = self.text[start..]
            .iter()
            .take_while(|c| c.is_ascii_digit() || ".eE+-".contains(**c))
            .take(60)
            .collect();
        while !digits.is_empty() && digits.parse::<f64>().is_err() {
            digits.pop();
        }
        self.at += digits.len();
        match digits.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(self.expressions.number(value)),
            _ => Err(Mistake::at(start, "this number is too large; rescale it")),
        }
    }

    fn call(&mut self, operation: Operation, name: &str) -> Result<Term, Mistake> {
        self.peek();
        let opened = self.at;
        if self.take(&[("(", ())]).is_none() {
            return Err(Mistake::at(
                opened,
                format!("`{name}` is a function; write {name}(…)"),
            ));
        }
        let first = self.sum()?;
        let second = if operation.is_unary() {
            first
        } else {
            if self.take(&[(",", ())]).is_none() {
                return Err(Mistake::at(
                    self.at,
                    format!(
                        "`{name}` goes entry by entry, and needs two values, as in {name}(S, 1)"
                    ),
                ));
            }
            self.chain(&[(",", operation)], Self::sum)?
        };
        if operation == Operation::Sum {
            self.parsed.summed.push(first);
        }
        let term = self.expressions.apply(operation, first, second);
        self.close(Some(opened))?;
        Ok(term)
    }
}

pub fn is_in_name(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
}
