//! Warnings about formulas that are valid, but hardly what was meant.

use super::expression::{Expressions, Kind, Operation, Term};
use super::parameters::NamedTable;
use super::parser::{self, Parsed};

/// A parameter that no formula names.
pub fn unused(parameters: &[NamedTable], formulas: [&str; 2]) -> Vec<String> {
    let words: Vec<&str> = formulas
        .iter()
        .flat_map(|text| text.split(|c| !parser::is_in_name(c)))
        .collect();
    let unused = parameters
        .iter()
        .filter(|parameter| !words.contains(&parameter.name.as_str()));
    unused
        .map(|NamedTable { name, .. }| {
            format!("the parameter `{name}` is in no formula, so it changes nothing")
        })
        .collect()
}

/// What looks like a slip of the pen in a formula.
pub fn in_formula(formula: &Parsed, all: &Expressions) -> Vec<String> {
    let mut warnings = Vec::new();
    if formula.summed.iter().any(|&term| is_own_scalar(term, all)) {
        warnings.push(
            "`sum` adds up the coordinates of the own action, and x has only one, so sum(x) is \
             just x. For the total of all players, write `S`"
                .into(),
        );
    }
    if formula.divides_first_power {
        warnings
            .push("`a^1/b` is read as (a^1)/b, which is a/b. For a root, write `a^(1/b)`".into());
    }
    warnings
}

/// Whether a term is a scalar action, perhaps with a weight.
fn is_own_scalar(term: Term, all: &Expressions) -> bool {
    let node = all.nodes[term];
    match node.kind {
        Kind::Action => node.len == 1,
        Kind::Apply(Operation::Multiply, a, b) if !all.nodes[a].varies => is_own_scalar(b, all),
        Kind::Apply(Operation::Multiply, a, b) if !all.nodes[b].varies => is_own_scalar(a, all),
        _ => false,
    }
}
