//! The named parameters of a formula game.

use crate::formula::parser;
use crate::formula::scope::Per;
use crate::formula::symbols::NamedParameter;
use crate::games::reading::keys::{Drawn, MAX_NUMBERS};
use crate::games::reading::parameter::{Parameter, Parameters, Shape};
use crate::settings::{MapOf, Number, Problem};
use crate::{GameKeys, Table};

impl Per {
    fn key(self) -> &'static str {
        match self {
            Self::Player => "per_player",
            Self::Coordinate => "per_coordinate",
            Self::Entry => "per_entry",
        }
    }

    fn doc(self) -> &'static str {
        match self {
            Self::Player => "Named parameters with a number for each player.",
            Self::Coordinate => {
                "Named parameters with a number for each coordinate, the same for all players."
            }
            Self::Entry => "Named parameters with a number for each player and coordinate.",
        }
    }

    fn shape(self, actions: Shape) -> Shape {
        match self {
            Self::Player => actions.one_column(),
            Self::Coordinate => actions.one_row(),
            Self::Entry => actions,
        }
    }
}

/// The parameters under one key, as written.
struct Section {
    per: Per,
    parameters: Vec<(String, Parameter)>,
}

/// The parameters under all three keys.
pub struct Sections {
    per_player: Section,
    per_coordinate: Section,
    per_entry: Section,
}

impl Sections {
    pub fn read(keys: &mut GameKeys) -> Self {
        Self {
            per_player: Section::read(keys, Per::Player),
            per_coordinate: Section::read(keys, Per::Coordinate),
            per_entry: Section::read(keys, Per::Entry),
        }
    }

    /// The length of the first list under `per_player`, which sets the number of players.
    pub fn listed_players(&self) -> Option<usize> {
        self.per_player
            .parameters
            .iter()
            .find_map(|(_, parameter)| match parameter.values() {
                Parameter::List(list) if list.len() > 1 => Some(list.len()),
                _ => None,
            })
    }

    pub fn draw(self, keys: &mut GameKeys) -> Result<Vec<NamedParameter>, Problem> {
        let mut tables = Vec::new();
        for section in [self.per_player, self.per_coordinate, self.per_entry] {
            section.draw(keys, &mut tables)?;
        }
        Ok(tables)
    }
}

impl Section {
    fn read(keys: &mut GameKeys, per: Per) -> Self {
        let parameters = keys
            .keys
            .optional(per.key(), MapOf(Parameters(Number::Any)), per.doc());
        Self {
            per,
            parameters: parameters.unwrap_or_default(),
        }
    }

    /// Adds this section's parameters to `tables`, and notes them for traces.
    fn draw(self, keys: &mut GameKeys, tables: &mut Vec<NamedParameter>) -> Result<(), Problem> {
        let key = self.per.key();
        let actions = keys.shape();
        let shape = self.per.shape(actions);
        let mut for_traces = Vec::new();
        for (name, parameter) in self.parameters {
            check_name(
                key,
                &name,
                tables.iter().any(|other| other.name == name),
                keys,
            )?;
            let path = format!("{key}.{name}");
            let parameter = keys
                .fitted(&path, &parameter, shape)
                .map_err(|misfit| keys.problem(key, format!("`{name}` {misfit}")))?;
            if (tables.len() + 1) * actions.entries() > MAX_NUMBERS {
                return Err(keys.problem(
                    key,
                    format!("is over the limit of {MAX_NUMBERS} numbers; remove some"),
                ));
            }
            let drawn = keys.draw(key, &path, &parameter, shape);
            // A single row is repeated for every player.
            let table = Table::from_fn(actions.rows.count, shape.columns.count, |i, l| {
                drawn.row(i % shape.rows.count)[l]
            });
            let drawn = if self.per == Per::Entry {
                Drawn::Rows(drawn)
            } else {
                Drawn::List(drawn)
            };
            for_traces.push((name.clone(), drawn));
            tables.push(NamedParameter {
                name,
                per: self.per,
                table,
            });
        }
        keys.drawn.push((key, Drawn::Named(for_traces)));
        Ok(())
    }
}

/// Refuses a `name` under `key` that no formula could use.
pub fn check_name(key: &str, name: &str, is_taken: bool, keys: &GameKeys) -> Result<(), Problem> {
    if is_taken || !parser::is_free_name(name) {
        return Err(keys.problem(
            key,
            format!("`{name}` is taken, or is no name; choose another, of letters, digits and _"),
        ));
    }
    Ok(())
}
