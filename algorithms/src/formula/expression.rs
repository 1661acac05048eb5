//! Expressions, kept as one list of terms. Each term is a number, a name, or an operation on
//! earlier terms. Equal terms are stored once, so nothing is computed twice.
//!
//! The crates that do this use the platform's `exp` and `pow`, on which no number of ours may
//! depend.

use std::collections::HashMap;

use super::Term;
use super::operation::Operation;
use super::series::Series;

/// What a term is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A constant, as its bits, which unlike a float can be hashed.
    Number(u64),
    /// A named parameter, by its position among them.
    Parameter(usize),
    /// A vector of constants, by its position among them.
    Constants(usize),
    /// The time t.
    Time,
    /// A [`Series`], by its position among them.
    Series(usize),
    /// The own action.
    Action,
    /// A part of the numbers that are given beside the action. For a cost, those are all actions.
    Given { start: usize, len: usize },
    /// The mean contribution.
    Mean,
    /// A vector as long as the action, which chooses a row of a second derivative.
    Direction,
    /// An operation and its operands. A unary one has the same operand twice.
    Apply(Operation, Term, Term),
}

#[derive(Clone, Copy)]
pub struct Node {
    pub kind: Kind,
    /// The number of its entries.
    pub len: usize,
    /// Whether it depends on some action.
    pub varies: bool,
    /// Whether it depends on the time.
    pub moves: bool,
}

impl Node {
    /// Whether it is the same in every evaluation for one player.
    pub fn is_fixed(self) -> bool {
        !self.varies && !self.moves
    }
}

#[derive(Default)]
pub struct Expressions {
    pub nodes: Vec<Node>,
    pub constants: Vec<Vec<f64>>,
    pub series: Vec<Series>,
    known: HashMap<Kind, Term>,
    /// For a term a^(b − 1), the term a^b.
    higher_powers: HashMap<Term, Term>,
}

/// How long the lists of some [`Expressions`] were.
#[derive(Clone, Copy)]
pub struct Mark {
    pub terms: usize,
    constants: usize,
    series: usize,
}

impl Expressions {
    pub fn mark(&self) -> Mark {
        Mark {
            terms: self.nodes.len(),
            constants: self.constants.len(),
            series: self.series.len(),
        }
    }

    /// Removes the terms that were added since the `mark`. Nobody may still hold one.
    pub fn forget_since(&mut self, mark: Mark) {
        for node in self.nodes.drain(mark.terms..) {
            self.known.remove(&node.kind);
        }
        self.constants.truncate(mark.constants);
        self.series.truncate(mark.series);
    }

    /// Frees the memory that only serves to find equal terms.
    pub fn finish(&mut self) {
        self.known = HashMap::new();
        self.nodes.shrink_to_fit();
    }

    /// The memory that it holds once it is finished.
    pub fn bytes(&self) -> usize {
        let constants: usize = self.constants.iter().map(|one| size_of_val(&one[..])).sum();
        size_of_val(&self.nodes[..]) + constants
    }

    /// The term of this kind, which is added unless it is there already.
    pub fn add(&mut self, kind: Kind, len: usize) -> Term {
        let varies = match kind {
            Kind::Apply(_, a, b) => self.nodes[a].varies || self.nodes[b].varies,
            _ => matches!(
                kind,
                Kind::Action | Kind::Mean | Kind::Given { .. } | Kind::Direction
            ),
        };
        let moves = match kind {
            Kind::Apply(_, a, b) => self.nodes[a].moves || self.nodes[b].moves,
            _ => matches!(kind, Kind::Time | Kind::Series(_)),
        };
        *self.known.entry(kind).or_insert_with(|| {
            self.nodes.push(Node {
                kind,
                len,
                varies,
                moves,
            });
            self.nodes.len() - 1
        })
    }

    pub fn number(&mut self, value: f64) -> Term {
        self.add(Kind::Number(value.to_bits()), 1)
    }

    /// A number, or a vector of them.
    pub fn constants(&mut self, values: &[f64]) -> Term {
        if let [only] = *values {
            return self.number(only);
        }
        self.constants.push(values.into());
        self.add(Kind::Constants(self.constants.len() - 1), values.len())
    }

    /// `len` constants that the time chooses.
    pub fn series(&mut self, series: Series, len: usize) -> Term {
        self.series.push(series);
        self.add(Kind::Series(self.series.len() - 1), len)
    }

    /// One entry of a vector.
    pub fn entry(&mut self, vector: Term, position: usize) -> Term {
        if self.nodes[vector].len == 1 {
            return vector;
        }
        let position = self.number(position as f64);
        self.add(Kind::Apply(Operation::Entry, vector, position), 1)
    }

    /// The terms that `roots` need, ascending. Only operations that `descend` allows are followed.
    pub fn needed(&self, roots: &[Term], descend: impl Fn(Term) -> bool) -> Vec<Term> {
        let mut is_needed = vec![false; roots.iter().max().map_or(0, |last| last + 1)];
        for &root in roots {
            is_needed[root] = true;
        }
        for term in (0..is_needed.len()).rev() {
            if !is_needed[term] || !descend(term) {
                continue;
            }
            match self.nodes[term].kind {
                Kind::Apply(_, a, b) => {
                    is_needed[a] = true;
                    is_needed[b] = true;
                }
                Kind::Series(position) => {
                    for index in &self.series[position].indices {
                        is_needed[index.term] = true;
                    }
                }
                _ => {}
            }
        }
        (0..is_needed.len())
            .filter(|&term| is_needed[term])
            .collect()
    }

    /// Where each part of the given numbers starts that `root` reads.
    pub fn given_starts(&self, root: Term) -> Vec<usize> {
        let kinds = self
            .needed(&[root], |_| true)
            .into_iter()
            .map(|term| self.nodes[term].kind);
        kinds
            .filter_map(|kind| {
                if let Kind::Given { start, .. } = kind {
                    Some(start)
                } else {
                    None
                }
            })
            .collect()
    }

    /// Whether operation(a, b) is linear in the actions, if a and b are.
    pub fn keeps_linear(&self, operation: Operation, a: Term, b: Term) -> bool {
        let [a_varies, b_varies] = [a, b].map(|term| self.nodes[term].varies);
        match operation {
            Operation::Add | Operation::Subtract | Operation::Sum | Operation::Entry => true,
            Operation::Multiply => !(a_varies && b_varies),
            Operation::Divide => !b_varies,
            Operation::Power if self.value(b) == Some(1.0) => true,
            _ => !a_varies && !b_varies,
        }
    }

    pub fn is_linear(&self, root: Term) -> bool {
        self.needed(&[root], |_| true)
            .into_iter()
            .all(|term| match self.nodes[term].kind {
                Kind::Apply(operation, a, b) => self.keeps_linear(operation, a, b),
                _ => true,
            })
    }

    /// The term's value, if it is a number.
    pub fn value(&self, term: Term) -> Option<f64> {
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

    /// The term a^(b − 1), where `higher` is a^b.
    pub fn lower_power(&mut self, higher: Term, a: Term, b: Term) -> Term {
        let one = self.number(1.0);
        let lowered = self.apply(Operation::Subtract, b, one);
        let lower = self.apply(Operation::Power, a, lowered);
        if self.nodes[lower].kind == Kind::Apply(Operation::Power, a, lowered) {
            self.note_higher_power(lower, higher);
        }
        lower
    }

    pub fn note_higher_power(&mut self, lower: Term, higher: Term) {
        self.higher_powers.insert(lower, higher);
    }

    pub fn higher_power(&self, lower: Term) -> Option<Term> {
        self.higher_powers.get(&lower).copied()
    }

    pub fn scaled(&mut self, factor: f64, term: Term) -> Term {
        let factor = self.number(factor);
        self.apply(Operation::Multiply, factor, term)
    }
}
