//! An expression made ready to evaluate.
//!
//! What depends only on parameters is worked out once for each player. The rest becomes a list of
//! instructions. They work on one array of numbers, the registers, which hold in this order: the
//! player's fixed values, the action, the mean, and each instruction's result.

use std::cell::RefCell;

use super::expression::{Expressions, Kind, Operation, Term};
use super::parameters::NamedTable;
use crate::Table;

thread_local! {
    /// Kept between calls, so that an evaluation allocates nothing.
    static REGISTERS: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

/// What a formula's names stand for.
pub struct Inputs<'a> {
    pub players: usize,
    pub parameters: &'a [NamedTable],
    pub action_len: usize,
    pub mean_len: usize,
}

/// Where a value lies among the registers.
#[derive(Clone, Copy, Default)]
struct Place {
    start: usize,
    len: usize,
}

impl Place {
    /// The next `len` registers, after the `used` ones.
    fn claim(used: &mut usize, len: usize) -> Self {
        let start = *used;
        *used += len;
        Self { start, len }
    }

    #[inline]
    fn of(self, registers: &[f64]) -> &[f64] {
        &registers[self.start..self.start + self.len]
    }

    /// Copies `values` to the start of this place.
    #[inline]
    fn load(self, registers: &mut [f64], values: &[f64]) {
        registers[self.start..self.start + values.len()].copy_from_slice(values);
    }
}

#[derive(Clone, Copy)]
struct Instruction {
    operation: Operation,
    operands: [Place; 2],
    result: Place,
}

/// Evaluates one expression for any player.
pub struct Program {
    /// Each player's values of the terms that depend only on parameters.
    fixed: Table,
    action: Place,
    mean: Place,
    instructions: Vec<Instruction>,
    result: Place,
    /// How many registers it needs.
    registers: usize,
}

/// Applies an operation to each pair of entries. A scalar goes with every entry of the other
/// operand.
#[inline]
fn entry_by_entry(a: &[f64], b: &[f64], out: &mut [f64], apply: impl Fn(f64, f64) -> f64) {
    match (a, b) {
        (&[a], _) => out
            .iter_mut()
            .zip(b)
            .for_each(|(out, &b)| *out = apply(a, b)),
        (_, &[b]) => out
            .iter_mut()
            .zip(a)
            .for_each(|(out, &a)| *out = apply(a, b)),
        _ => out
            .iter_mut()
            .zip(a)
            .zip(b)
            .for_each(|((out, &a), &b)| *out = apply(a, b)),
    }
}

#[inline]
fn compute(operation: Operation, a: &[f64], b: &[f64], out: &mut [f64]) {
    // The common ones get loops of their own, which vectorise.
    match operation {
        Operation::Sum => out[0] = a.iter().sum(),
        _ if out.len() == 1 => out[0] = operation.apply(a[0], b[0]),
        Operation::Add => entry_by_entry(a, b, out, |a, b| a + b),
        Operation::Subtract => entry_by_entry(a, b, out, |a, b| a - b),
        Operation::Multiply => entry_by_entry(a, b, out, |a, b| a * b),
        _ => entry_by_entry(a, b, out, |a, b| operation.apply(a, b)),
    }
}

/// Which terms `roots` need, through the operations that `descend` allows.
fn needed(expressions: &Expressions, roots: &[Term], descend: impl Fn(Term) -> bool) -> Vec<Term> {
    let mut needed = vec![false; expressions.nodes.len()];
    for &root in roots {
        needed[root] = true;
    }
    for term in (0..needed.len()).rev() {
        if needed[term]
            && descend(term)
            && let Kind::Apply(_, a, b) = expressions.nodes[term].kind
        {
            needed[a] = true;
            needed[b] = true;
        }
    }
    (0..needed.len()).filter(|&term| needed[term]).collect()
}

/// The values of `terms`, which depend only on parameters, side by side for each player.
fn fixed_values(expressions: &Expressions, terms: &[Term], inputs: &Inputs) -> Table {
    let Inputs {
        players,
        parameters,
        ..
    } = *inputs;
    let all = needed(expressions, terms, |_| true);
    let mut rows = Vec::new();
    let mut values: Vec<Vec<f64>> = expressions
        .nodes
        .iter()
        .map(|node| vec![0.0; node.len])
        .collect();
    for player in 0..players {
        for &term in &all {
            let (earlier, own) = values.split_at_mut(term);
            match expressions.nodes[term].kind {
                Kind::Number(bits) => own[0][0] = f64::from_bits(bits),
                Kind::Parameter(index) => {
                    own[0].copy_from_slice(parameters[index].table.row(player))
                }
                Kind::Apply(operation, a, b) => {
                    compute(operation, &earlier[a], &earlier[b], &mut own[0])
                }
                Kind::Action | Kind::Mean => {}
            }
        }
        rows.extend(terms.iter().flat_map(|&term| &values[term]));
    }
    let width = rows.len() / players;
    Table::from_fn(players, width, |player, k| rows[player * width + k])
}

impl Program {
    /// The program that computes the term `root`.
    pub fn new(expressions: &Expressions, root: Term, inputs: &Inputs) -> Self {
        let nodes = &expressions.nodes;
        let terms = needed(expressions, &[root], |term| nodes[term].varies);
        let (varying, fixed): (Vec<Term>, Vec<Term>) =
            terms.into_iter().partition(|&term| nodes[term].varies);

        let mut places = vec![Place::default(); nodes.len()];
        let mut registers = 0;
        for &term in &fixed {
            places[term] = Place::claim(&mut registers, nodes[term].len);
        }
        let action = Place::claim(&mut registers, inputs.action_len);
        let mean = Place::claim(&mut registers, inputs.mean_len);
        let mut instructions = Vec::new();
        for term in varying {
            places[term] = match nodes[term].kind {
                Kind::Apply(operation, a, b) => {
                    let result = Place::claim(&mut registers, nodes[term].len);
                    instructions.push(Instruction {
                        operation,
                        operands: [places[a], places[b]],
                        result,
                    });
                    result
                }
                Kind::Mean => mean,
                _ => action,
            };
        }
        Self {
            fixed: fixed_values(expressions, &fixed, inputs),
            action,
            mean,
            instructions,
            result: places[root],
            registers,
        }
    }

    /// Fills `out`, with one value throughout if the expression is a scalar.
    pub fn evaluate(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        REGISTERS.with_borrow_mut(|registers| {
            registers.resize(registers.len().max(self.registers), 0.0);
            let fixed = self.fixed.row(player);
            registers[..fixed.len()].copy_from_slice(fixed);
            self.action.load(registers, x);
            self.mean.load(registers, mean);
            for instruction in &self.instructions {
                let [a, b] = instruction.operands;
                let (earlier, rest) = registers.split_at_mut(instruction.result.start);
                let result = &mut rest[..instruction.result.len];
                compute(instruction.operation, a.of(earlier), b.of(earlier), result);
            }
            match *self.result.of(registers) {
                [scalar] => out.fill(scalar),
                ref vector => out.copy_from_slice(vector),
            }
        });
    }
}
