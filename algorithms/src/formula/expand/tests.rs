//! Counting ahead must agree with writing out, and must write nothing out.

use super::Expander;
use crate::formula::parser;
use crate::formula::scope::{Meaning, Scope};
use crate::formula::symbols::{Contribution, Symbols};

fn symbols(players: usize) -> Symbols {
    Symbols {
        players,
        dimension: 20,
        contribution: Contribution::Part(0..20),
        ..Symbols::default()
    }
}

fn scope_of_player(symbols: &Symbols) -> Scope {
    let mut scope = Scope::default();
    scope.has_player = true;
    scope.add("x", Meaning::Action { why_only_own: None });
    scope.add("i", Meaning::Player);
    scope.add("n", Meaning::Number(symbols.players as f64));
    scope
}

#[test]
fn counting_ahead_gives_the_operations_that_are_then_written_out() {
    let symbols = symbols(7);
    let scope = scope_of_player(&symbols);
    for text in [
        "sum(-x * 2)",
        "sum(norm(x - x[j])^2 for j in others)",
        "sum(x[j,k] for j in players if j < i or j == 5 for k in coordinates)",
        "sum(sum(x[k] for k in range(0, j)) for j in players)",
        "max(x[(j + 1) % n] for j in range(2, n) if i > 0)",
        "sum(x[j] for j in range(3, 1))",
    ] {
        let syntax = parser::formula(text, &scope).unwrap().syntax;
        let mut counting = Expander::new(&symbols, scope.clone(), Some(3));
        let mut writing = Expander::new(&symbols, scope.clone(), Some(3));
        let length = counting.count_ahead(&syntax).ok().unwrap();
        let term = writing.expand(&syntax).ok().unwrap();
        assert_eq!(counting.operations, writing.operations, "{text}");
        assert_eq!(length, writing.all.nodes[term].len, "{text}");
    }
}

#[test]
fn a_formula_over_the_limit_is_refused_with_hardly_a_term_made() {
    let symbols = symbols(5000);
    let scope = scope_of_player(&symbols);
    for text in [
        "sum(j for j in range(0, 1e15))",
        "sum(j for j in range(0, 1e300) if j < 3)",
        "sum(x[j] * x[k] for j in players for k in players)",
        "sum(sum(x[j] * x[k] for k in range(0, j)) for j in others)",
    ] {
        let syntax = parser::formula(text, &scope).unwrap().syntax;
        let mut expander = Expander::new(&symbols, scope.clone(), Some(0));
        let halt = expander.count_and_expand(&syntax).unwrap_err();
        assert!(halt.shown_in(text).contains("over the limit"), "{text}");
        assert!(expander.all.nodes.len() < 5000, "{text}");
    }
}

#[test]
fn a_formula_is_refused_once_the_memory_runs_short() {
    let symbols = symbols(5000);
    let scope = scope_of_player(&symbols);
    let text = "sum(x[j] for j in players)";
    let syntax = parser::formula(text, &scope).unwrap().syntax;
    let mut expander = Expander::new(&symbols, scope, Some(0));
    expander.check_memory = Some(|_| Err("needs more than is free".into()));
    let halt = expander.count_and_expand(&syntax).unwrap_err();
    assert!(
        halt.shown_in(text)
            .contains("writing the formula out needs more")
    );
}
