//! What the names in a measure stand for.
//!
//! In a user's measure, the first of these that has a name wins: the game's parameters and tables,
//! the built-in values, the earlier measures, and the time. A shipped measure sees only the blocks.

use std::collections::HashSet;

use super::Definition;
use super::blocks::Block;
use crate::formula::Term;
use crate::formula::expand::{CheckMemory, Expander};
use crate::formula::expression::Expressions;
use crate::formula::parser;
use crate::formula::scope::{Meaning, Scope};
use crate::formula::symbols::Symbols;
use crate::games::scopes;

/// A measure that is written out, with all the earlier ones that it builds on.
pub struct Expanded {
    pub all: Expressions,
    pub root: Term,
    pub doubts: Vec<String>,
}

/// The earlier measures are expanded one after another, and not from within each other. So however
/// long a chain of them is, the recursion is only as deep as one formula.
pub fn expand(
    definition: &Definition,
    earlier: &[Definition],
    symbols: &Symbols,
    check_memory: CheckMemory,
) -> Result<Expanded, String> {
    let for_shipped = scope_of_shipped(symbols);
    let mut expander = Expander::new(symbols, scope_of_own(symbols), None);
    expander.check_memory = Some(check_memory);
    let needed = needed(definition, earlier, &expander.scope);
    for (other, is_needed) in earlier.iter().zip(needed) {
        let term = if is_needed {
            let value = value_of(other, &mut expander, &for_shipped);
            value
                .map_err(|why| format!("in `{}`: {why}", other.name))?
                .root
        } else {
            // No formula reads it. It is in the scope only for warnings and suggestions.
            expander.all.number(f64::NAN)
        };
        add_measure(&mut expander.scope, &other.name, term);
    }
    let Value { root, doubts } = value_of(definition, &mut expander, &for_shipped)?;
    Ok(Expanded {
        all: expander.all,
        root,
        doubts,
    })
}

fn scope_of_shipped(symbols: &Symbols) -> Scope {
    let mut scope = Scope::default();
    for block in Block::ALL {
        block.add_to(&mut scope, symbols);
    }
    scope
}

/// The names of a user's measure, but for the earlier measures.
fn scope_of_own(symbols: &Symbols) -> Scope {
    let mut scope = scopes::of_all_players(symbols);
    for block in Block::ALL {
        if block != Block::Actions {
            block.add_to(&mut scope, symbols);
        }
    }
    scope.add("t", Meaning::Time);
    scope
}

/// Whether a measure that is called `name` would have that name in later formulas.
fn is_free_for_measure(name: &str, scope: &Scope) -> bool {
    matches!(
        scope.meaning(name),
        None | Some(Meaning::Value(_) | Meaning::Time)
    )
}

/// A user's measure takes the place of a shipped one of its name.
fn add_measure(scope: &mut Scope, name: &str, term: Term) {
    let hides_time = matches!(scope.meaning(name), Some(Meaning::Time));
    if is_free_for_measure(name, scope) {
        scope.remove(name);
    }
    scope.add(name, Meaning::Value(term));
    if hides_time {
        scope.add(name, Meaning::Time);
    }
}

/// For each `earlier` measure, whether `definition` names it, also by way of others.
fn needed(definition: &Definition, earlier: &[Definition], scope: &Scope) -> Vec<bool> {
    let mut named = words_of_user(definition);
    let mut needed = vec![false; earlier.len()];
    for (position, other) in earlier.iter().enumerate().rev() {
        if is_free_for_measure(&other.name, scope) && named.remove(&*other.name) {
            needed[position] = true;
            named.extend(words_of_user(other));
        }
    }
    needed
}

fn words_of_user(definition: &Definition) -> HashSet<&str> {
    if definition.is_shipped {
        return HashSet::new();
    }
    parser::words(&definition.formula).collect()
}

/// The term of one formula.
struct Value {
    root: Term,
    doubts: Vec<String>,
}

fn value_of(
    definition: &Definition,
    expander: &mut Expander,
    for_shipped: &Scope,
) -> Result<Value, String> {
    let scope = if definition.is_shipped {
        for_shipped.clone()
    } else {
        expander.scope.clone()
    };
    let parsed = parser::formula(&definition.formula, &scope)?;
    let root = expander
        .apart(&scope, |expander| expander.count_and_expand(&parsed.syntax))
        .map_err(|halt| halt.shown_in(&parsed.text))?;
    Ok(Value {
        root,
        doubts: parsed.doubts,
    })
}
