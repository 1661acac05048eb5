//! A game typed as its cost, such as `(x - r)^2 + (0.04 * S + 5) * x`.
//!
//! The text goes through four steps when the game is built:
//!
//! 1. `parameters` draws the named parameters, such as `r`.
//! 2. `parser` turns the text into an `expression`.
//! 3. `derivative` adds the expression of the gradient.
//! 4. `program` makes each expression ready to evaluate.

mod derivative;
mod expression;
mod parameters;
mod parser;
mod program;

use crate::prelude::*;
use crate::settings::Text;
use expression::{Expressions, Kind};
use parameters::{NamedTable, Sections};
use parser::Name;
use program::{Inputs, Program};

pub struct Formula {
    players: usize,
    dimension: usize,
    sets: BoxSets,
    cost: Program,
    gradient: Program,
    /// `None` if a player contributes its action.
    contribution: Option<Contribution>,
}

struct Contribution {
    program: Program,
    len: usize,
}

impl Formula {
    pub fn new(keys: &mut GameKeys) -> Result<Self, Problem> {
        let sections = Sections::read(keys);
        let players = keys.players(sections.listed_players().unwrap_or(20));
        let dimension = keys.columns("dimension", 1, "The length of an action.");
        let cost = keys.get(
            "cost",
            Text,
            "sum((x - 50)^2 + 0.1 * S * x)",
            "A player's cost, in its action x, the total S, mean = S / n and parameters.",
        );
        let contribution = keys.get("contribution", Text, "x", "What a player adds to S.");
        let sets = BoxSets::read(keys, 0.0)?;
        let parameters = sections.draw(keys)?;
        warn_of_unused(keys, &parameters, [&cost, &contribution]);

        // The contribution may use the parameters, x and n.
        let mut all = Expressions::default();
        let mut names = Vec::new();
        for (index, parameter) in parameters.iter().enumerate() {
            let term = all.add(Kind::Parameter(index), parameter.table.row(0).len());
            names.push(Name::new(&parameter.name, term));
        }
        let x = all.add(Kind::Action, dimension);
        names.push(Name::new("x", x));
        names.push(Name::new("n", all.number(players as f64)));
        let contribution = parser::parse(&contribution, &names, &mut all)
            .map_err(|why| keys.problem("contribution", why))?;

        // The cost may also use the mean and the total, which are as long as a contribution.
        let mean_len = all.nodes[contribution].len;
        let mean = all.add(Kind::Mean, mean_len);
        names.push(Name::new("mean", mean));
        names.push(Name::new("S", all.scaled(players as f64, mean)));
        let cost =
            parser::parse(&cost, &names, &mut all).map_err(|why| keys.problem("cost", why))?;
        if all.nodes[cost].len > 1 {
            return Err(keys.problem(
                "cost",
                format!("has {dimension} entries, but must be one number; put sum(…) around it"),
            ));
        }
        let Some(gradient) = all.gradient(cost, contribution, players) else {
            return Err(keys.problem(
                "cost",
                "does not depend on the player's action; use x in it",
            ));
        };

        let inputs = Inputs {
            players,
            parameters: &parameters,
            action_len: dimension,
            mean_len,
        };
        let contribution = (contribution != x).then(|| Contribution {
            program: Program::new(&all, contribution, &inputs),
            len: mean_len,
        });
        Ok(Self {
            players,
            dimension,
            sets,
            cost: Program::new(&all, cost, &inputs),
            gradient: Program::new(&all, gradient, &inputs),
            contribution,
        })
    }
}

fn warn_of_unused(keys: &mut GameKeys, parameters: &[NamedTable], formulas: [&str; 2]) {
    for NamedTable { name, .. } in parameters {
        let mut words = formulas
            .iter()
            .flat_map(|text| text.split(|c| !parser::is_in_name(c)));
        if !words.any(|word| word == name) {
            keys.warnings.push(format!(
                "the parameter `{name}` is in no formula, so it changes nothing"
            ));
        }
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
        self.contribution
            .as_ref()
            .map(|contribution| contribution.len)
    }

    fn contribute(&self, player: usize, x: &[f64], out: &mut [f64]) {
        match &self.contribution {
            Some(contribution) => contribution.program.evaluate(player, x, &[], out),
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
        // Nothing is known of a typed cost, so only an unbounded set settles anything.
        let compact_and_convex = if self.sets.is_compact() {
            None
        } else {
            Some(false)
        };
        Facts {
            compact_and_convex,
            ..Facts::default()
        }
    }
}
