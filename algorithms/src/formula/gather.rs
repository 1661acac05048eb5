//! Gathers the fixed factors of each product, so that they are multiplied only once for a player.
//!
//! The chain rule leaves products such as (1/n) · (n · (−1 · x)). Each step of those would be worked
//! out in every evaluation, as each depends on x. So we write every term as
//!
//! ```text
//! factor · rest        where the factor depends only on parameters
//! ```
//!
//! and multiply the two only where the term's own value is needed. Sums keep their order, so no
//! digits cancel that did not cancel as the user wrote them.

use std::collections::HashMap;

use super::Term;
use super::expression::{Expressions, Kind};
use super::operation::Operation;

/// The product `factor` · `rest`. Either may be the number 1.
#[derive(Clone, Copy)]
struct Product {
    factor: Term,
    rest: Term,
}

impl Expressions {
    /// A term with the value of `root`, up to rounding, that takes fewer steps to evaluate.
    pub fn gathered(&mut self, root: Term) -> Term {
        let one = self.number(1.0);
        let mut products = vec![
            Product {
                factor: one,
                rest: one
            };
            root + 1
        ];
        // What each power has become.
        let mut powers = HashMap::new();
        for term in self.needed(&[root], |term| self.nodes[term].varies) {
            let node = self.nodes[term];
            products[term] = match node.kind {
                _ if node.is_fixed() => Product {
                    factor: term,
                    rest: one,
                },
                Kind::Apply(operation, a, b) if node.varies => {
                    self.combine(operation, products[a], products[b], node.len)
                }
                _ => Product {
                    factor: one,
                    rest: term,
                },
            };
            if let Kind::Apply(Operation::Power, ..) = node.kind {
                powers.insert(term, products[term].rest);
                self.keep_pair_of_powers(term, &powers);
            }
        }
        self.whole(products[root])
    }

    /// If `lower` was a^(b − 1) beside an a^b, their `gathered` forms are such a pair too.
    fn keep_pair_of_powers(&mut self, lower: Term, gathered: &HashMap<Term, Term>) {
        if let Some(higher) = self.higher_power(lower)
            && let Some(&new_higher) = gathered.get(&higher)
        {
            self.note_higher_power(gathered[&lower], new_higher);
        }
    }

    /// operation(a, b), which has `len` entries.
    fn combine(&mut self, operation: Operation, a: Product, b: Product, len: usize) -> Product {
        use Operation::{Add, Divide, Keep, Multiply, Subtract};
        let one = self.number(1.0);
        match operation {
            Multiply => Product {
                factor: self.apply(Multiply, a.factor, b.factor),
                rest: self.apply(Multiply, a.rest, b.rest),
            },
            Divide if b.rest == one => Product {
                factor: self.apply(Divide, a.factor, b.factor),
                rest: a.rest,
            },
            Keep if b.rest != one => {
                let condition = self.whole(a);
                Product {
                    factor: b.factor,
                    rest: self.apply(Keep, condition, b.rest),
                }
            }
            Add | Subtract if a.rest == b.rest => Product {
                factor: self.apply(operation, a.factor, b.factor),
                rest: a.rest,
            },
            Add if self.is_negation(b) => {
                let a = self.whole(a);
                Product {
                    factor: one,
                    rest: self.apply(Subtract, a, b.rest),
                }
            }
            _ => {
                let operands = Kind::Apply(operation, self.whole(a), self.whole(b));
                Product {
                    factor: one,
                    rest: self.add(operands, len),
                }
            }
        }
    }

    fn is_negation(&self, product: Product) -> bool {
        self.value(product.factor) == Some(-1.0)
    }

    fn whole(&mut self, product: Product) -> Term {
        self.apply(Operation::Multiply, product.factor, product.rest)
    }
}
