//! What depends only on parameters, and so is worked out once for each player.

use super::Inputs;
use crate::formula::Term;
use crate::formula::expression::{Expressions, Kind};
use crate::formula::operation::compute;
use crate::formula::symbols::NamedParameter;
use crate::numeric::table::Table;

/// Works out `terms` for one player, with all actions at 0. They must come with all that they need,
/// ascending. `values` has an entry for each term up to the last of them.
pub fn evaluate_at_zero(
    expressions: &Expressions,
    terms: &[Term],
    parameters: &[NamedParameter],
    player: usize,
    values: &mut [Vec<f64>],
) {
    for &term in terms {
        let (earlier, rest) = values.split_at_mut(term);
        let own = &mut rest[0];
        own.resize(expressions.nodes[term].len, 0.0);
        match expressions.nodes[term].kind {
            Kind::Number(bits) => own[0] = f64::from_bits(bits),
            Kind::Parameter(index) => own.copy_from_slice(parameters[index].table.row(player)),
            Kind::Constants(index) => own.copy_from_slice(&expressions.constants[index]),
            Kind::Apply(operation, a, b) => compute(operation, &earlier[a], &earlier[b], own),
            Kind::Action
            | Kind::Mean
            | Kind::Given { .. }
            | Kind::Direction
            | Kind::Time
            | Kind::Series(_) => {}
        }
    }
}

/// The values of `terms`, which depend only on parameters, side by side for each player.
pub fn fixed_values(expressions: &Expressions, terms: &[Term], inputs: &Inputs) -> Table {
    let Inputs {
        players,
        parameters,
        ..
    } = *inputs;
    let all = expressions.needed(terms, |_| true);
    let mut rows = Vec::new();
    let mut values = vec![Vec::new(); all.last().map_or(0, |last| last + 1)];
    for player in 0..players {
        evaluate_at_zero(expressions, &all, parameters, player, &mut values);
        rows.extend(terms.iter().flat_map(|&term| &values[term]));
    }
    let width = rows.len() / players;
    Table::from_fn(players, width, |player, k| rows[player * width + k])
}
