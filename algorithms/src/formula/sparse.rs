//! Drops what the zeros of a table multiply.
//!
//! A sum such as Σ_j A[i,j]·(x − x[j])² is written out for each player, with a term for every j.
//! Most of those have the factor 0. Without them, a gradient costs only as much as the player has
//! neighbours.

use super::Term;
use super::expression::{Expressions, Kind};
use super::operation::{Operation, compute};

impl Expressions {
    fn is_zero(&self, term: Term) -> bool {
        match self.nodes[term].kind {
            Kind::Constants(position) => self.constants[position].iter().all(|&value| value == 0.0),
            _ => self.value(term) == Some(0.0),
        }
    }

    /// operation(a, b), if an operand of 0 makes it plain. The result keeps its length.
    pub fn without_zeros(&mut self, operation: Operation, a: Term, b: Term) -> Option<Term> {
        let [a_len, b_len] = [a, b].map(|term| self.nodes[term].len);
        match operation {
            Operation::Multiply if self.is_zero(a) || self.is_zero(b) => {
                Some(self.constants(&vec![0.0; a_len.max(b_len)]))
            }
            Operation::Add if self.is_zero(a) && a_len <= b_len => Some(b),
            Operation::Add | Operation::Subtract if self.is_zero(b) && b_len <= a_len => Some(a),
            Operation::Divide if self.is_zero(a) && self.nodes[b].varies && b_len <= a_len => {
                Some(a)
            }
            Operation::Sum if self.is_zero(a) => Some(self.number(0.0)),
            _ => None,
        }
    }

    /// The entries of a term that is a number, or a vector of numbers.
    fn entries(&self, term: Term) -> Option<Vec<f64>> {
        match self.nodes[term].kind {
            Kind::Constants(position) => Some(self.constants[position].clone()),
            _ => self.value(term).map(|value| vec![value]),
        }
    }

    /// operation(a, b) for vectors of numbers, worked out now. A 0 that a sparse table has put into a
    /// vector then stays known as one.
    pub fn folded(&mut self, operation: Operation, a: Term, b: Term) -> Option<Term> {
        let [first, second] = [self.entries(a)?, self.entries(b)?];
        let len = match operation {
            Operation::Sum => 1,
            _ => first.len().max(second.len()),
        };
        let mut values = vec![0.0; len];
        compute(operation, &first, &second, &mut values);
        Some(self.constants(&values))
    }
}
