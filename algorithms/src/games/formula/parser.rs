//! From a formula's text to an expression.

use super::expression::{Expressions, Operation, Term};
use crate::settings::suggest;

const MAX_LENGTH: usize = 4000;
const MAX_DEPTH: usize = 40;
pub const FUNCTIONS: [(&str, Operation); 7] = [
    ("exp", Operation::Exp),
    ("log", Operation::Log),
    ("sqrt", Operation::Sqrt),
    ("abs", Operation::Abs),
    ("sum", Operation::Sum),
    ("min", Operation::Min),
    ("max", Operation::Max),
];

/// A column, counted from 0, and what is wrong there.
type Mistake = (usize, String);

struct Parser<'a> {
    text: Vec<char>,
    at: usize,
    depth: usize,
    names: &'a [(String, Term)],
    expressions: &'a mut Expressions,
}

/// A mistake is shown under the formula, at its column.
pub fn parse(
    text: &str,
    names: &[(String, Term)],
    expressions: &mut Expressions,
) -> Result<Term, String> {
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
    };
    parser
        .sum()
        .and_then(|term| parser.close(None).map(|()| term))
        .map_err(|(column, message)| {
            let first = column.saturating_sub(60);
            let shown: String = parser.text.iter().skip(first).take(100).collect();
            format!(
                "column {}: {message}\n  {shown}\n  {}^",
                column + 1,
                " ".repeat(column - first)
            )
        })
}

impl Parser<'_> {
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

    fn sum(&mut self) -> Result<Term, Mistake> {
        self.chain(
            &[
                ("+", Operation::Add),
                ("-", Operation::Subtract),
                ("−", Operation::Subtract),
            ],
            Self::product,
        )
    }

    fn product(&mut self) -> Result<Term, Mistake> {
        use Operation::{Divide, Multiply};
        self.chain(
            &[
                ("*", Multiply),
                (".*", Multiply),
                ("·", Multiply),
                ("×", Multiply),
                ("/", Divide),
                ("./", Divide),
            ],
            Self::signed,
        )
    }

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
            return Err((
                self.at,
                format!("nested deeper than the limit of {MAX_DEPTH} levels; simplify it"),
            ));
        }
        let term = match self.take(&[("-", -1.0), ("−", -1.0), ("+", 1.0)]) {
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
        if self.take(&[("^", ()), ("**", ()), (".^", ())]).is_none() {
            return Ok(base);
        }
        // MATLAB and Python read a^b^c in opposite ways.
        let sign = self
            .take(&[("-", -1.0), ("−", -1.0), ("+", 1.0)])
            .unwrap_or(1.0);
        let exponent = self
            .atom()
            .map(|term| self.expressions.scaled(sign, term))?;
        let column = self.peek().map_or(0, |_| self.at);
        match self.take(&[("^", ()), ("**", ()), (".^", ())]) {
            Some(()) => Err((column, "a^b^c is ambiguous; add brackets".into())),
            None => Ok(self.expressions.apply(Operation::Power, base, exponent)),
        }
    }

    /// Expects the bracket that closes the one `opened` at a column, or else the end.
    fn close(&mut self, opened: Option<usize>) -> Result<(), Mistake> {
        let message = match (self.peek(), opened) {
            (None, None) => return Ok(()),
            (Some(')'), Some(_)) => {
                self.at += 1;
                return Ok(());
            }
            (None, Some(column)) => {
                return Err((column, "this bracket is never closed; add `)`".into()));
            }
            (Some(')'), None) => "this bracket closes nothing; remove it".into(),
            (Some('²'), _) => "write a square as `^2`".into(),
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
        Err((self.at, message))
    }

    fn atom(&mut self) -> Result<Term, Mistake> {
        let (next, start) = (self.peek(), self.at);
        let is_digit = |k: usize| self.text.get(k).is_some_and(char::is_ascii_digit);
        if next == Some('(') {
            self.at += 1;
            return self
                .sum()
                .and_then(|term| self.close(Some(start)).map(|()| term));
        }
        if is_digit(start) || (next == Some('.') && is_digit(start + 1)) {
            return self.number();
        }
        if !next.is_some_and(char::is_alphabetic) {
            return Err((start, "expected a number, a name or `(` here".into()));
        }
        let name: String = self.text[start..]
            .iter()
            .take_while(|&&c| is_in_name(c))
            .collect();
        self.at += name.chars().count();
        if let Some((_, operation)) = FUNCTIONS.iter().find(|(function, _)| *function == name) {
            return self.call(*operation, &name);
        }
        let known = self
            .names
            .iter()
            .map(|(name, _)| &**name)
            .chain(FUNCTIONS.map(|(name, _)| name));
        let remedy = match &*name {
            "ln" => "did you mean `log`?".into(),
            _ => known
                .clone()
                .find(|other| other.eq_ignore_ascii_case(&name))
                .map_or_else(
                    || suggest(&name, known),
                    |other| format!("did you mean `{other}`?"),
                ),
        };
        let unknown = || {
            (
                start,
                format!(
                    "unknown name `{name}`, which is not under per_player, per_coordinate or \
                     per_entry; {remedy}"
                ),
            )
        };
        self.names
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, term)| *term)
            .ok_or_else(unknown)
    }

    fn number(&mut self) -> Result<Term, Mistake> {
        let start = self.at;
        // The longest start that is a number, so that `2e3` is one, and `2*exp(x)` and `2.^x` have
        // none but 2.
        let longest = self.text[start..]
            .iter()
            .take_while(|c| c.is_ascii_digit() || ".eE+-".contains(**c))
            .count()
            .min(60);
        let parsed = (1..=longest).rev().find_map(|length| {
            Some((
                length,
                String::from_iter(&self.text[start..start + length])
                    .parse::<f64>()
                    .ok()?,
            ))
        });
        let (length, value) = parsed
            .filter(|(_, value)| value.is_finite())
            .ok_or((start, "this number is too large; rescale it".to_string()))?;
        self.at += length;
        Ok(self.expressions.number(value))
    }

    fn call(&mut self, operation: Operation, name: &str) -> Result<Term, Mistake> {
        let opened = self.peek().map_or(self.at, |_| self.at);
        self.take(&[("(", ())])
            .ok_or((opened, format!("`{name}` is a function; write {name}(…)")))?;
        let first = self.sum()?;
        let term = match operation {
            Operation::Min | Operation::Max => {
                self.take(&[(",", ())]).ok_or((
                    self.at,
                    format!(
                        "`{name}` goes entry by entry, and needs two values, as in {name}(S, 1)"
                    ),
                ))?;
                let rest = self.chain(&[(",", operation)], Self::sum)?;
                self.expressions.apply(operation, first, rest)
            }
            _ => self.expressions.apply(operation, first, first),
        };
        self.close(Some(opened)).map(|()| term)
    }
}

pub fn is_in_name(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
}
