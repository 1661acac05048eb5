//! The names in each kind of formula that a game has.
//!
//! The user's parameters and tables come first, so they hide a built-in name such as `t` or `pi`.

use crate::formula::scope::Per;
use crate::formula::scope::{Meaning, Scope};
use crate::formula::symbols::Symbols;

const BINDS_OTHERS: &str =
    "a player's own constraint cannot name other players; write x[i,k], or move it to `shared`";
const NAMES_OTHERS: &str = "a contribution cannot name another player; write x, or x[i,k]";
const NO_TIME: &str = "only a cost or a measure can use the time `t`; move it to the cost, or \
                       define a parameter `t`";
const NO_PLAYER: &str =
    "`i` means nothing here, as this formula belongs to no one player; use `for j in players`";

/// The names that every formula of the user's has.
fn common(symbols: &Symbols) -> Scope {
    let mut scope = Scope::default();
    for (position, parameter) in symbols.parameters.iter().enumerate() {
        scope.add(&parameter.name, Meaning::Parameter(position));
    }
    for (position, (name, _)) in symbols.tables.iter().enumerate() {
        scope.add(name, Meaning::Table(position));
    }
    scope.add("n", Meaning::Number(symbols.players as f64));
    scope.add("pi", Meaning::Number(std::f64::consts::PI));
    scope
}

fn of_one_player(symbols: &Symbols, why_only_own: Option<&'static str>) -> Scope {
    let mut scope = common(symbols);
    scope.has_player = true;
    scope.add("x", Meaning::Action { why_only_own });
    scope.add("i", Meaning::Player);
    scope
}

/// For a formula about all players. Their actions are the first numbers that it is given.
pub fn of_all_players(symbols: &Symbols) -> Scope {
    let mut scope = common(symbols);
    let actions = Meaning::Given {
        start: 0,
        per: Per::Entry,
    };
    scope.add("x", actions);
    scope.add("i", Meaning::Refused(NO_PLAYER));
    scope.add("S", Meaning::Total);
    scope.add("mean", Meaning::Mean);
    scope
}

pub fn cost(symbols: &Symbols) -> Scope {
    let mut scope = of_one_player(symbols, None);
    scope.add("S", Meaning::Total);
    scope.add("mean", Meaning::Mean);
    scope.add("t", Meaning::Time);
    scope
}

pub fn contribution(symbols: &Symbols) -> Scope {
    let mut scope = of_one_player(symbols, Some(NAMES_OTHERS));
    scope.add("t", Meaning::Refused(NO_TIME));
    scope
}

pub fn own_constraint(symbols: &Symbols) -> Scope {
    let mut scope = of_one_player(symbols, Some(BINDS_OTHERS));
    scope.is_linear = true;
    scope.add("S", Meaning::Refused(BINDS_OTHERS));
    scope.add("mean", Meaning::Refused(BINDS_OTHERS));
    scope.add("t", Meaning::Refused(NO_TIME));
    scope
}

pub fn shared_constraint(symbols: &Symbols) -> Scope {
    let mut scope = of_all_players(symbols);
    scope.is_linear = true;
    scope.add("t", Meaning::Refused(NO_TIME));
    scope
}
