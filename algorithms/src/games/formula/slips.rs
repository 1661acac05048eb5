//! Warnings about formulas that are valid, but hardly what was meant.

use crate::GameKeys;
use crate::formula::Term;
use crate::formula::expand::Expander;
use crate::formula::expression::{Expressions, Kind};
use crate::formula::operation::Operation;
use crate::formula::parser;
use crate::formula::symbols::Symbols;

/// A parameter or a table that none of the `texts` names.
pub fn warn_of_unused(symbols: &Symbols, texts: &[String], keys: &mut GameKeys) {
    for name in symbols.names() {
        if !texts
            .iter()
            .flat_map(|text| parser::words(text))
            .any(|word| word == name)
        {
            keys.warn(format!(
                "the parameter `{name}` is in no formula, so it changes nothing"
            ));
        }
    }
}

/// Looks at the sums that were expanded since the last call.
pub fn warn_of_sums(key: &str, expander: &mut Expander, keys: &mut GameKeys) {
    let summed = std::mem::take(&mut expander.summed);
    if summed
        .into_iter()
        .any(|term| is_own_scalar(term, &expander.all))
    {
        let warning = format!(
            "in `{key}`, `sum` adds up the coordinates of the own action, and x has only one, \
             so sum(x) is just x. For the total of all players, write `S`"
        );
        keys.warn(warning);
    }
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
