//! A game typed as its cost.

mod expression;
mod parser;
mod program;

use super::keys::{Drawn, MAX_TABLE};
use super::parameter::{Parameter, Parameters, Shape};
use crate::prelude::*;
use crate::settings::{MapOf, Text};
use expression::{Expressions, Kind, Term};
use program::Program;

const SECTIONS: [(&str, &str); 3] = [
    (
        "per_player",
        "Named parameters with a number for each player.",
    ),
    (
        "per_coordinate",
        "Named parameters with a number for each coordinate, the same for all players.",
    ),
    (
        "per_entry",
        "Named parameters with a number for each player and coordinate.",
    ),
];

pub struct Formula {
    players: usize,
    dimension: usize,
    sets: BoxSets,
    cost: Program,
    gradient: Program,
    /// With its length, unless it is the action.
    contribution: Option<(Program, usize)>,
}

type Named<T> = Vec<(String, T)>;

/// Draws each parameter, with a row for each player.
fn draw(keys: &mut GameKeys, sections: [Named<Parameter>; 3]) -> Result<Named<Table>, Problem> {
    let (whole, mut tables) = (keys.shape(), Named::new());
    let shapes = [
        Shape {
            columns: (1, "value"),
            ..whole
        },
        Shape {
            rows: (1, "row"),
            ..whole
        },
        whole,
    ];
    for (((section, _), shape), parameters) in SECTIONS.into_iter().zip(shapes).zip(sections) {
        let mut drawn = serde_json::Map::new();
        for (name, parameter) in parameters {
            let mut reserved = ["x", "S", "mean", "n"]
                .into_iter()
                .chain(parser::FUNCTIONS.map(|(name, _)| name));
            if reserved.any(|other| other == name)
                || tables.iter().any(|(other, _)| *other == name)
                || !name.starts_with(char::is_alphabetic)
                || !name.chars().all(parser::is_in_name)
            {
                return Err(keys.problem(
                    section,
                    format!(
                        "`{name}` is taken, or is no name; choose another, of letters, digits and \
                         _"
                    ),
                ));
            }
            if let Some(misfit) = parameter.misfit(shape) {
                return Err(keys.problem(section, format!("`{name}` {misfit}")));
            }
            if (tables.len() + 1) * whole.rows.0 * whole.columns.0 > 5 * MAX_TABLE {
                return Err(keys.problem(
                    section,
                    format!(
                        "is over the limit of {} numbers; remove some",
                        5 * MAX_TABLE
                    ),
                ));
            }
            let table = keys.fill_from(section, &format!("{section}.{name}"), &parameter, shape);
            drawn.insert(
                name.clone(),
                if section == "per_entry" {
                    Drawn::Rows(table.clone())
                } else {
                    Drawn::List(table.clone())
                }
                .to_json(),
            );
            tables.push((
                name,
                Table::from_fn(whole.rows.0, shape.columns.0, |i, l| {
                    table.row(i % shape.rows.0)[l]
                }),
            ));
        }
        keys.drawn.push((section, Drawn::Scalar(drawn.into())));
    }
    Ok(tables)
}

impl Formula {
    pub fn new(keys: &mut GameKeys) -> Result<Self, Problem> {
        let sections = SECTIONS.map(|(name, doc)| {
            keys.keys
                .optional(name, MapOf(Parameters(Number::Any)), doc)
                .unwrap_or_default()
        });
        let listed = sections[0]
            .iter()
            .find_map(|(_, parameter)| match parameter {
                Parameter::List(list) if list.len() > 1 => Some(list.len()),
                _ => None,
            });
        let (players, dimension) = (
            keys.players(listed.unwrap_or(20)),
            keys.columns("dimension", 1, "The length of an action."),
        );
        let cost = keys.get(
            "cost",
            Text,
            "sum((x - 50)^2 + 0.1 * S * x)",
            "A player's cost, in its action x, the total S, mean = S / n and parameters.",
        );
        let contribution = keys.get("contribution", Text, "x", "What a player adds to S.");
        let sets = BoxSets::read(keys, 0.0)?;
        let (names, parameters): (Vec<String>, Vec<Table>) =
            draw(keys, sections)?.into_iter().unzip();

        let is_used = |name: &str| {
            [&cost, &contribution].iter().any(|text| {
                text.split(|c| !parser::is_in_name(c))
                    .any(|word| word == name)
            })
        };
        keys.warnings.extend(
            names.iter().filter(|name| !is_used(name)).map(|name| {
                format!("the parameter `{name}` is in no formula, so it changes nothing")
            }),
        );

        let mut all = Expressions::default();
        let mut names: Named<Term> = names
            .into_iter()
            .enumerate()
            .map(|(k, name)| {
                (
                    name,
                    all.add(Kind::Parameter(k), parameters[k].row(0).len()),
                )
            })
            .collect();
        let x = all.add(Kind::Action, dimension);
        names.extend([("x".into(), x), ("n".into(), all.number(players as f64))]);
        let own = parser::parse(&contribution, &names, &mut all)
            .map_err(|why| keys.problem("contribution", why))?;
        let lengths = [dimension, all.nodes[own].len];
        let mean = all.add(Kind::Mean, lengths[1]);
        names.extend([
            ("mean".into(), mean),
            ("S".into(), all.scaled(players as f64, mean)),
        ]);
        let cost =
            parser::parse(&cost, &names, &mut all).map_err(|why| keys.problem("cost", why))?;
        if all.nodes[cost].len > 1 {
            return Err(keys.problem(
                "cost",
                format!("has {dimension} entries, but must be one number; put sum(…) around it"),
            ));
        }
        let gradient = all.gradient(cost, own, players).ok_or_else(|| {
            keys.problem(
                "cost",
                "does not depend on the player's action; use x in it",
            )
        })?;
        let program = |root: Term| Program::new(&all, root, &parameters, players, lengths);
        let contribution = (own != x).then(|| (program(own), lengths[1]));
        Ok(Self {
            players,
            dimension,
            sets,
            cost: program(cost),
            gradient: program(gradient),
            contribution,
        })
    }
}

impl Game for Formula {
    fn players(&self) -> usize {
        self.players
    }

    fn dimension(&self) -> usize {
        self.dimension
    }

    fn contribution_size(&self) -> Option<usize> {
        self.contribution.as_ref().map(|(_, len)| *len)
    }

    fn contribute(&self, player: usize, x: &[f64], out: &mut [f64]) {
        match &self.contribution {
            Some((program, _)) => program.evaluate(player, x, &[], out),
            None => out.copy_from_slice(x),
        }
    }

    fn cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        let mut cost = [0.0];
        self.cost.evaluate(player, x, mean, &mut cost);
        Some(cost[0])
    }

    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        self.gradient.evaluate(player, x, mean, out);
    }

    fn project(&self, player: usize, x: &mut [f64]) {
        self.sets.project(player, x);
    }

    fn violation(&self, player: usize, x: &[f64]) -> f64 {
        self.sets.violation(player, x)
    }

    fn facts(&self) -> Facts {
        Facts {
            compact_and_convex: Some(false).filter(|_| !self.sets.is_compact()),
            ..Facts::default()
        }
    }
}
