//! From a formula's text to its syntax, by recursive descent. Each rule of the grammar is a method:
//!
//! ```text
//! sum      = product, then any number of: + or −, product
//! product  = signed, then any number of: *, / or %, signed
//! signed   = + or −, signed;  or else power
//! power    = atom, and optionally: ^, a sign, atom
//! atom     = a number, a name with any [indices], a function's call, or a sum in brackets
//! ```
//!
//! `loops` has the rules for `for`, `if` and comparisons. MATLAB's and Python's spellings of the
//! operators are accepted too, and so are those of print.

mod cursor;
mod loops;

use super::operation::Operation;
use super::scope::{Meaning, Scope};
use super::syntax::{Form, Function, Link, Mistake, Statement, Syntax, on_one_line};
use cursor::{Cursor, is_in_name};

/// In characters.
const MAX_LENGTH: usize = 4000;
/// It keeps the recursion far from the end of the stack.
const MAX_DEPTH: usize = 40;

const SUM_SIGNS: [(&str, Operation); 3] = [
    ("+", Operation::Add),
    ("-", Operation::Subtract),
    ("−", Operation::Subtract),
];
const PRODUCT_SIGNS: [(&str, Operation); 7] = [
    ("*", Operation::Multiply),
    (".*", Operation::Multiply),
    ("·", Operation::Multiply),
    ("×", Operation::Multiply),
    ("/", Operation::Divide),
    ("./", Operation::Divide),
    ("%", Operation::Remainder),
];
const POWER_SIGNS: [(&str, ()); 3] = [("^", ()), ("**", ()), (".^", ())];
/// The signs before a value, with the factor that each stands for.
const LEADING_SIGNS: [(&str, f64); 3] = [("-", -1.0), ("−", -1.0), ("+", 1.0)];
const RAISED_DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// No parameter may have the name of one of the first `RESERVED`. A parameter that is named like a
/// later one hides that function.
pub const FUNCTIONS: [(&str, Function); 13] = [
    ("exp", Function::Plain(Operation::Exp)),
    ("log", Function::Plain(Operation::Log)),
    ("sqrt", Function::Plain(Operation::Sqrt)),
    ("abs", Function::Plain(Operation::Abs)),
    ("sum", Function::Plain(Operation::Sum)),
    ("min", Function::Plain(Operation::Min)),
    ("max", Function::Plain(Operation::Max)),
    ("sin", Function::Plain(Operation::Sin)),
    ("cos", Function::Plain(Operation::Cos)),
    ("tanh", Function::Plain(Operation::Tanh)),
    ("log2", Function::Plain(Operation::Log2)),
    ("floor", Function::Plain(Operation::Floor)),
    ("norm", Function::Norm),
];
const RESERVED: usize = 7;

/// Whether a parameter or a table may be called so.
pub fn is_free_name(name: &str) -> bool {
    let is_name = name.starts_with(char::is_alphabetic) && name.chars().all(is_in_name);
    let is_function = FUNCTIONS[..RESERVED]
        .iter()
        .any(|(function, _)| *function == name);
    is_name && !is_function && !["x", "S", "mean", "n"].contains(&name)
}

/// The words of a text. Every name that it uses is among them.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_in_name(c))
}

/// A formula's text, and what it says.
#[derive(Clone, Debug)]
pub struct Parsed<T = Syntax> {
    pub text: String,
    pub syntax: T,
    /// What is valid in it, but may not be what was meant.
    pub doubts: Vec<String>,
}

/// An error shows where the mistake is.
pub fn formula(text: &str, scope: &Scope) -> Result<Parsed, String> {
    parse(text, scope, |parser| parser.sum())
}

pub fn constraint(text: &str, scope: &Scope) -> Result<Parsed<Statement>, String> {
    parse(text, scope, |parser| parser.statement())
}

fn parse<T>(
    text: &str,
    scope: &Scope,
    rule: fn(&mut Parser) -> Result<T, Mistake>,
) -> Result<Parsed<T>, String> {
    let characters = on_one_line(text);
    if characters.len() > MAX_LENGTH {
        return Err(format!(
            "is over the limit of {MAX_LENGTH} characters; move numbers into parameters"
        ));
    }
    let mut parser = Parser {
        cursor: Cursor::new(characters),
        depth: 0,
        scope,
        open_angles: 0,
        doubts: Vec::new(),
    };
    match rule(&mut parser).and_then(|syntax| parser.close(None).map(|()| syntax)) {
        Ok(syntax) => Ok(Parsed {
            text: text.into(),
            syntax,
            doubts: parser.doubts,
        }),
        Err(mistake) => Err(mistake.shown_in(text)),
    }
}

struct Parser<'a> {
    cursor: Cursor,
    depth: usize,
    scope: &'a Scope,
    /// How many calls of `sin` and `cos` are open.
    open_angles: usize,
    doubts: Vec<String>,
}

/// A bracket that is open.
#[derive(Clone, Copy)]
struct Opened {
    column: usize,
    closer: char,
}

fn chained(first: Syntax, links: Vec<Link>) -> Syntax {
    if links.is_empty() {
        first
    } else {
        Syntax {
            column: first.column,
            form: Form::Chain(Box::new(first), links),
        }
    }
}

impl Parser<'_> {
    fn sum(&mut self) -> Result<Syntax, Mistake> {
        self.chain(&SUM_SIGNS, Self::product)
    }

    fn product(&mut self) -> Result<Syntax, Mistake> {
        self.chain(&PRODUCT_SIGNS, Self::signed)
    }

    /// Operands with one of `signs` between each two, grouped from the left.
    fn chain(
        &mut self,
        signs: &[(&str, Operation)],
        operand: fn(&mut Self) -> Result<Syntax, Mistake>,
    ) -> Result<Syntax, Mistake> {
        let first = operand(self)?;
        let mut links = Vec::new();
        loop {
            let column = self.cursor.column();
            match self.cursor.take(signs) {
                Some(operation) => links.push(Link {
                    column,
                    operation,
                    operand: operand(self)?,
                }),
                None => return Ok(chained(first, links)),
            }
        }
    }

    fn doubt(&mut self, doubt: String) {
        if !self.doubts.contains(&doubt) {
            self.doubts.push(doubt);
        }
    }

    /// Goes one level deeper.
    fn descend(&mut self) -> Result<(), Mistake> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            let message =
                format!("nested deeper than the limit of {MAX_DEPTH} levels; simplify it");
            return Err(Mistake::at(self.cursor.column(), message));
        }
        Ok(())
    }

    /// −x^2 is −(x²), and 2^-x is allowed.
    fn signed(&mut self) -> Result<Syntax, Mistake> {
        self.descend()?;
        let column = self.cursor.column();
        let syntax = match self.cursor.take(&LEADING_SIGNS) {
            Some(sign) => Syntax {
                column,
                form: Form::Signed(sign, Box::new(self.signed()?)),
            },
            None => self.power()?,
        };
        self.depth -= 1;
        Ok(syntax)
    }

    fn power(&mut self) -> Result<Syntax, Mistake> {
        let base = self.atom()?;
        let column = self.cursor.column();
        if self.cursor.take(&POWER_SIGNS).is_none() {
            return Ok(base);
        }
        let sign = self.cursor.take(&LEADING_SIGNS);
        let mut exponent = self.atom()?;
        if let Some(sign) = sign {
            exponent = Syntax {
                column,
                form: Form::Signed(sign, Box::new(exponent)),
            };
        }
        if self.cursor.peek() == Some('/') && matches!(exponent.form, Form::Number(1.0)) {
            self.doubt(
                "`a^1/b` is read as (a^1)/b, which is a/b. For a root, write `a^(1/b)`".into(),
            );
        }
        // MATLAB and Python read a^b^c in opposite ways.
        let second_column = self.cursor.column();
        if self.cursor.take(&POWER_SIGNS).is_some() {
            return Err(Mistake::at(
                second_column,
                "a^b^c is ambiguous; add brackets",
            ));
        }
        Ok(chained(
            base,
            vec![Link {
                column,
                operation: Operation::Power,
                operand: exponent,
            }],
        ))
    }

    /// Takes an opening bracket, if it comes next.
    fn open(&mut self, opener: &str, closer: char) -> Option<Opened> {
        let column = self.cursor.column();
        self.cursor.take(&[(opener, Opened { column, closer })])
    }

    /// Expects the bracket that closes the one that was `opened`, or else the end.
    fn close(&mut self, opened: Option<Opened>) -> Result<(), Mistake> {
        let column = self.cursor.column();
        let message: String = match (self.cursor.peek(), opened) {
            (None, None) => return Ok(()),
            (Some(next), Some(Opened { closer, .. })) if next == closer => {
                self.cursor.advance();
                return Ok(());
            }
            (None | Some(')' | ']'), Some(Opened { column, closer })) => {
                return Err(Mistake::at(
                    column,
                    format!("this bracket is never closed; add `{closer}`"),
                ));
            }
            (Some(')' | ']'), None) => "this bracket closes nothing; remove it".into(),
            (Some('²'), _) => "write a square as `^2`".into(),
            (Some(c), _)
                if let Some(digit) = RAISED_DIGITS.chars().position(|raised| raised == c) =>
            {
                format!("write this power as `^{digit}`")
            }
            (Some('['), _) => "only a name can have an index, as in x[j,k]".into(),
            (Some('\'' | '@'), _) => {
                "operations go entry by entry; write an inner product as sum(w * x)".into()
            }
            (Some(','), _) => {
                "only `min` and `max` take several values; write decimals with a point".into()
            }
            _ if self.cursor.take_word("for") => {
                "`for` belongs within sum(…), min(…) or max(…)".into()
            }
            (Some(c), _) if c.is_alphanumeric() || c == '(' => {
                "an operator is missing here; did you mean `*`?".into()
            }
            (Some(c), _) => format!("`{c}` is no operator; use + - * / ^ %"),
        };
        Err(Mistake::at(column, message))
    }

    fn atom(&mut self) -> Result<Syntax, Mistake> {
        let column = self.cursor.column();
        if let Some(opened) = self.open("(", ')') {
            let inside = self.sum()?;
            self.close(Some(opened))?;
            return Ok(inside);
        }
        if let Some(value) = self.cursor.take_number() {
            if !value.is_finite() {
                return Err(Mistake::at(column, "this number is too large; rescale it"));
            }
            return Ok(Syntax {
                column,
                form: Form::Number(value),
            });
        }
        let Some(name) = self.cursor.take_name() else {
            return Err(Mistake::at(column, "expected a number, a name or `(` here"));
        };
        let is_hidden = self
            .scope
            .meaning(&name)
            .is_some_and(Meaning::is_named_by_game);
        match FUNCTIONS.iter().find(|(function, _)| *function == name) {
            Some(&(_, function)) if !is_hidden => self.call(function, &name, column),
            _ if self.cursor.peek() == Some('(') => Err(self.no_function(&name, column)),
            _ => self.name(name, column),
        }
    }

    fn name(&mut self, name: String, column: usize) -> Result<Syntax, Mistake> {
        // Papers often call a price π. Only in an angle could that be taken for 3.14….
        let is_plain = name == "pi" && self.open_angles == 0;
        if let Some(doubt) = self.scope.doubt_about(&name).filter(|_| !is_plain) {
            self.doubt(doubt);
        }
        Ok(Syntax {
            column,
            form: Form::Name(name, self.indices()?),
        })
    }

    /// A bracket follows a name that is no function.
    fn no_function(&mut self, name: &str, column: usize) -> Mistake {
        if self.scope.meaning(name).is_some() {
            let message =
                "an operator is missing here; did you mean `*`? An index stands in square brackets";
            return Mistake::at(self.cursor.column(), message);
        }
        let remedy = match name {
            "ln" => "did you mean `log`?".into(),
            "log10" => "write log(…) / log(10)".into(),
            "mod" => "write a % b".into(),
            _ => crate::settings::suggest(name, FUNCTIONS.map(|(function, _)| function)),
        };
        Mistake::at(
            column,
            format!("unknown name `{name}`, which is no function; {remedy}"),
        )
    }

    /// `[i,j]`, or `[i][j]`.
    fn indices(&mut self) -> Result<Vec<Syntax>, Mistake> {
        let mut indices = Vec::new();
        while let Some(opened) = self.open("[", ']') {
            indices.push(self.sum()?);
            while self.cursor.take(&[(",", ())]).is_some() {
                indices.push(self.sum()?);
            }
            self.close(Some(opened))?;
        }
        Ok(indices)
    }

    fn call(&mut self, function: Function, name: &str, column: usize) -> Result<Syntax, Mistake> {
        let Some(opened) = self.open("(", ')') else {
            return Err(Mistake::at(
                self.cursor.column(),
                format!("`{name}` is a function; write {name}(…)"),
            ));
        };
        let takes_angle = matches!(function, Function::Plain(Operation::Sin | Operation::Cos));
        self.open_angles += usize::from(takes_angle);
        let first = self.sum()?;
        self.open_angles -= usize::from(takes_angle);
        let joiner = match function {
            Function::Plain(Operation::Sum) => Some(Operation::Add),
            Function::Plain(operation @ (Operation::Min | Operation::Max)) => Some(operation),
            _ => None,
        };
        let loops = if joiner.is_some() {
            self.loops()?
        } else {
            Vec::new()
        };
        let form = match joiner {
            Some(joiner) if !loops.is_empty() => Form::Reduction(joiner, Box::new(first), loops),
            Some(operation @ (Operation::Min | Operation::Max)) => {
                if self.cursor.take(&[(",", ())]).is_none() {
                    let message = format!(
                        "`{name}` goes entry by entry, and needs two values, as in {name}(S, \
                         1), or a `for`"
                    );
                    return Err(Mistake::at(self.cursor.column(), message));
                }
                let operand = self.chain(&[(",", operation)], Self::sum)?;
                Form::Chain(
                    Box::new(first),
                    vec![Link {
                        column,
                        operation,
                        operand,
                    }],
                )
            }
            _ => Form::Call(function, Box::new(first)),
        };
        self.close(Some(opened))?;
        Ok(Syntax { column, form })
    }
}
