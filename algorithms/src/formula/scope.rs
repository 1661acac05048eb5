//! The names that a formula may use, and what each stands for.
//!
//! The compiler knows no name but those of its functions. Whoever has a formula compiled brings a
//! scope, so a formula cannot see what was not meant for it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Term;

/// What a parameter has one number for.
#[derive(Clone, Copy, PartialEq)]
pub enum Per {
    Player,
    Coordinate,
    Entry,
}

/// What a name stands for.
#[derive(Clone, Copy)]
pub enum Meaning {
    Number(f64),
    /// The number of the player whose formula this is.
    Player,
    Time,
    /// A parameter, by its position among the game's.
    Parameter(usize),
    /// A table, by its position among the game's.
    Table(usize),
    /// The player's own action. An index chooses any player's, unless that is refused for a reason.
    Action {
        why_only_own: Option<&'static str>,
    },
    /// A part of the numbers that are given to each evaluation.
    Given {
        start: usize,
        per: Per,
    },
    /// The sum of all players' contributions.
    Total,
    /// Their mean.
    Mean,
    /// The value of another formula, which was expanded before.
    Value(Term),
    /// Other formulas have this name. The text says why this one cannot.
    Refused(&'static str),
}

impl Meaning {
    /// What a message calls it.
    fn description(self) -> &'static str {
        match self {
            Self::Parameter(_) => "your parameter",
            Self::Table(_) => "your table",
            Self::Value(_) => "the measure",
            Self::Time => "the time",
            Self::Player => "the player's number",
            _ => "the built-in value",
        }
    }

    /// Whether the game's author chose its name.
    pub fn is_named_by_game(self) -> bool {
        matches!(self, Self::Parameter(_) | Self::Table(_))
    }
}

#[derive(Clone)]
struct Entry {
    meaning: Meaning,
    /// Another meaning of the same name, which this one hides.
    hidden: Option<Meaning>,
}

/// Cloning is cheap.
#[derive(Clone, Default)]
pub struct Scope {
    names: Arc<BTreeMap<String, Entry>>,
    /// Whether the formula belongs to a player, and not to all of them together.
    pub has_player: bool,
    /// Whether it must be linear in the actions.
    pub is_linear: bool,
}

impl Scope {
    /// Adds a name. If it has a meaning already, it keeps that one.
    pub fn add(&mut self, name: &str, meaning: Meaning) {
        let names = Arc::make_mut(&mut self.names);
        match names.get_mut(name) {
            Some(_) if matches!(meaning, Meaning::Refused(_)) => {}
            Some(entry) => entry.hidden = Some(meaning),
            None => {
                let hidden = None;
                names.insert(name.into(), Entry { meaning, hidden });
            }
        }
    }

    pub fn remove(&mut self, name: &str) {
        Arc::make_mut(&mut self.names).remove(name);
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        self.names.get(name).map(|entry| entry.meaning)
    }

    /// The names that a formula can use.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let usable = self
            .names
            .iter()
            .filter(|(_, entry)| !matches!(entry.meaning, Meaning::Refused(_)));
        usable.map(|(name, _)| &**name)
    }

    /// A warning for a formula that uses `name`, if that could mean two things.
    pub fn doubt_about(&self, name: &str) -> Option<String> {
        let Entry { meaning, hidden } = self.names.get(name)?;
        Some(two_meanings(name, meaning.description(), (*hidden)?))
    }

    /// A warning for a loop whose variable hides a parameter or a table.
    pub fn doubt_about_variable(&self, name: &str) -> Option<String> {
        let hidden = self.meaning(name)?;
        hidden
            .is_named_by_game()
            .then(|| two_meanings(name, "the loop's variable", hidden))
    }
}

fn two_meanings(name: &str, taken: &str, hidden: Meaning) -> String {
    format!(
        "`{name}` has two meanings. It is read as {taken}, and not as {}; choose another name to \
         be sure",
        hidden.description()
    )
}
