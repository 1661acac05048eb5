//! An expression made ready to evaluate. What depends only on parameters is worked out once for
//! each player.

use std::cell::RefCell;

use super::expression::{Expressions, Kind, Operation, Term};
use crate::Table;

thread_local! {
    static REGISTERS: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

/// Where a value lies among the registers.
#[derive(Clone, Copy, Default)]
struct Place {
    start: usize,
    len: usize,
}

#[derive(Clone, Copy)]
struct Instruction {
    operation: Operation,
    operands: [Place; 2],
    result: Place,
}

/// The registers hold the player's fixed values, the action, the mean, and then the results in
/// order.
pub struct Program {
    fixed: Table,
    inputs: [Place; 2],
    instructions: Vec<Instruction>,
    result: Place,
    registers: usize,
}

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
    roots.iter().for_each(|&root| needed[root] = true);
    for term in (0..needed.len()).rev() {
        if let (true, Kind::Apply(_, a, b)) =
            (needed[term] && descend(term), expressions.nodes[term].kind)
        {
            (needed[a], needed[b]) = (true, true);
        }
    }
    (0..needed.len()).filter(|&term| needed[term]).collect()
}

/// The values of `terms`, which depend only on parameters, side by side for each player.
fn fixed_values(
    expressions: &Expressions,
    terms: &[Term],
    parameters: &[Table],
    players: usize,
) -> Table {
    let (all, mut rows) = (needed(expressions, terms, |_| true), Vec::new());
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
                Kind::Parameter(index) => own[0].copy_from_slice(parameters[index].row(player)),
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
    /// `lengths` are those of the action and of the mean.
    pub fn new(
        expressions: &Expressions,
        root: Term,
        parameters: &[Table],
        players: usize,
        lengths: [usize; 2],
    ) -> Self {
        let nodes = &expressions.nodes;
        let (varying, fixed): (Vec<Term>, Vec<Term>) =
            needed(expressions, &[root], |term| nodes[term].varies)
                .into_iter()
                .partition(|&term| nodes[term].varies);
        let (mut places, mut registers) = (vec![Place::default(); nodes.len()], 0);
        let mut next = |len: usize| {
            registers += len;
            Place {
                start: registers - len,
                len,
            }
        };
        fixed
            .iter()
            .for_each(|&term| places[term] = next(nodes[term].len));
        let (inputs, mut instructions) = (lengths.map(&mut next), Vec::new());
        for term in varying {
            places[term] = match nodes[term].kind {
                Kind::Apply(operation, a, b) => {
                    let result = next(nodes[term].len);
                    instructions.push(Instruction {
                        operation,
                        operands: [places[a], places[b]],
                        result,
                    });
                    result
                }
                kind => inputs[usize::from(kind == Kind::Mean)],
            };
        }
        Self {
            fixed: fixed_values(expressions, &fixed, parameters, players),
            inputs,
            instructions,
            result: places[root],
            registers,
        }
    }

    /// Fills `out`, with one value throughout if the expression is a scalar.
    pub fn evaluate(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        REGISTERS.with_borrow_mut(|registers| {
            registers.resize(registers.len().max(self.registers), 0.0);
            for (start, values) in [
                (0, self.fixed.row(player)),
                (self.inputs[0].start, x),
                (self.inputs[1].start, mean),
            ] {
                registers[start..start + values.len()].copy_from_slice(values);
            }
            for &Instruction {
                operation,
                operands: [a, b],
                result,
            } in &self.instructions
            {
                let (earlier, own) = registers.split_at_mut(result.start);
                compute(
                    operation,
                    &earlier[a.start..a.start + a.len],
                    &earlier[b.start..b.start + b.len],
                    &mut own[..result.len],
                );
            }
            match registers[self.result.start..][..self.result.len] {
                [scalar] => out.fill(scalar),
                ref vector => out.copy_from_slice(vector),
            }
        });
    }
}
