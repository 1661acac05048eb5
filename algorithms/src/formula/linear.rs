//! From a constraint such as `x[0,0] + 2 * x[1,1] <= 14` to its weights and its limit.

use super::Term;
use super::expand::{Expander, Halt};
use super::expression::{Expressions, Kind};
use super::operation::Operation;
use super::parser::Parsed;
use super::program::evaluate_at_zero;
use super::scope::Scope;
use super::symbols::Symbols;
use super::syntax::{Comparison, Relation, Statement};
use crate::numeric::polyhedron::HalfSpace;

/// How many constraints one statement may stand for, and how many operations were used so far.
pub struct Allowance {
    pub constraints: usize,
    pub operations: usize,
}

/// The constraints that a statement stands for: one for each pass of its loops and each entry.
///
/// With an `owner` they weigh that player's action. Otherwise they weigh all actions.
pub fn constraints(
    statement: &Parsed<Statement>,
    symbols: &Symbols,
    scope: &Scope,
    owner: Option<usize>,
    allowance: &mut Allowance,
) -> Result<Vec<HalfSpace>, String> {
    let unknowns = match owner {
        Some(_) => symbols.dimension,
        None => symbols.players * symbols.dimension,
    };
    let mut expander = Expander::new(symbols, scope.clone(), owner);
    expander.operations = allowance.operations;
    let mut found = Vec::new();
    let mut add_pass = |expander: &mut Expander| {
        for comparison in &statement.syntax.comparisons {
            let excess = excess(expander, comparison)?;
            if found.len() + expander.all.nodes[excess].len > allowance.constraints {
                let message = format!(
                    "this gives more than the limit of {} constraints; remove some",
                    allowance.constraints
                );
                return Err(Halt::at(comparison.column, message));
            }
            found.extend(rows(&expander.all, excess, unknowns, comparison)?);
        }
        Ok(())
    };
    expander
        .for_each_pass(&statement.syntax.loops, &mut add_pass)
        .map_err(|halt| halt.shown_in(&statement.text))?;
    allowance.operations = expander.operations;
    Ok(found)
}

/// The term that the comparison says is at most 0, or is 0.
fn excess(expander: &mut Expander, comparison: &Comparison) -> Result<Term, Halt> {
    let left = expander.count_and_expand(&comparison.left)?;
    let right = expander.count_and_expand(&comparison.right)?;
    match comparison.relation {
        Relation::AtMost | Relation::Equal => {
            expander.apply(Operation::Subtract, left, right, comparison.column)
        }
        Relation::AtLeast => expander.apply(Operation::Subtract, right, left, comparison.column),
        _ => Err(Halt::at(
            comparison.column,
            "a constraint must include its boundary; write <=, >= or ==",
        )),
    }
}

/// A constraint for each entry of `excess`. One that weighs nothing and always holds is left out.
fn rows(
    all: &Expressions,
    excess: Term,
    unknowns: usize,
    comparison: &Comparison,
) -> Result<Vec<HalfSpace>, Halt> {
    let terms = all.needed(&[excess], |_| true);
    let mut values = vec![Vec::new(); excess + 1];
    evaluate_at_zero(all, &terms, &[], 0, &mut values);
    let equality = comparison.relation == Relation::Equal;
    let mut rows = Vec::new();
    for (entry, at_zero) in values[excess].iter().enumerate() {
        let weights = weights(all, &terms, &values, entry, unknowns);
        let limit = 0.0 - at_zero;
        if !limit.is_finite() || !weights.iter().all(|weight| weight.is_finite()) {
            return Err(Halt::at(
                comparison.column,
                "a weight or the limit is not a finite number; check for a division by 0",
            ));
        }
        if weights.iter().any(|&weight| weight != 0.0) {
            rows.push(HalfSpace {
                weights,
                limit,
                equality,
            });
        } else if limit < 0.0 || (equality && limit != 0.0) {
            return Err(Halt::at(
                comparison.column,
                "no action can make this hold, as none has a weight in it; correct it",
            ));
        }
    }
    Ok(rows)
}

/// The slopes of one entry of the last of `terms`. As in `derivative`, each term hands its slope on
/// to its operands, but here the slopes are numbers.
fn weights(
    all: &Expressions,
    terms: &[Term],
    values: &[Vec<f64>],
    entry: usize,
    unknowns: usize,
) -> Vec<f64> {
    let mut weights = vec![0.0; unknowns];
    let mut slopes: Vec<Vec<f64>> = values.iter().map(|value| vec![0.0; value.len()]).collect();
    slopes[values.len() - 1][entry] = 1.0;
    for &term in terms.iter().rev().filter(|&&term| all.nodes[term].varies) {
        for (k, slope) in std::mem::take(&mut slopes[term]).into_iter().enumerate() {
            match all.nodes[term].kind {
                Kind::Given { start, .. } => weights[start + k] += slope,
                Kind::Apply(Operation::Sum, a, _) => {
                    slopes[a].iter_mut().for_each(|own| *own += slope)
                }
                Kind::Apply(Operation::Entry, a, b) => slopes[a][values[b][0] as usize] += slope,
                Kind::Apply(operation, a, b) => {
                    // A scalar goes with every entry.
                    let [in_a, in_b] = [a, b].map(|operand| k.min(values[operand].len() - 1));
                    let [for_a, for_b] =
                        hand_on(slope, operation, values[a][in_a], values[b][in_b]);
                    slopes[a][in_a] += for_a;
                    slopes[b][in_b] += for_b;
                }
                _ => weights[k] += slope,
            }
        }
    }
    weights
}

/// The slopes of a and b, given that of operation(a, b), which is linear in the actions.
fn hand_on(slope: f64, operation: Operation, a: f64, b: f64) -> [f64; 2] {
    match operation {
        Operation::Subtract => [slope, -slope],
        Operation::Multiply => [slope * b, slope * a],
        Operation::Divide => [slope / b, 0.0],
        // A sum, or a to the power 1.
        _ => [slope, slope],
    }
}
