//! A game typed as its cost, such as `(x - r)^2 + (0.04 * S + 5) * x`.
//!
//! The text goes through four steps when the game is built:
//!
//! 1. `parameters` draws the named parameters, such as `r`.
//! 2. `parser` turns the text into an `expression`.
//! 3. `derivative` adds the expression of the gradient.
//! 4. `program` makes each expression ready to evaluate.
//!
//! `edges` mends the few points at which plain evaluation fails, and `slips` warns of likely
//! mistakes.

mod derivative;
mod edges;
mod expression;
mod parameters;
mod parser;
mod program;
mod slips;
mod wide;

use crate::numeric::magnitude;
use crate::prelude::*;
use crate::settings::Text;
use expression::{Expressions, Kind, Term};
use parameters::Sections;
use parser::Name;
use program::{Inputs, Point, Program};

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
        keys.warnings
            .extend(slips::unused(&parameters, [&cost, &contribution]));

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
        let contribution = parse(keys, "contribution", &contribution, &names, &mut all)?;

        // The cost may also use the mean and the total, which are as long as a contribution.
        let mean_len = all.nodes[contribution].len;
        let mean = all.add(Kind::Mean, mean_len);
        names.push(Name::new("mean", mean));
        names.push(Name::new("S", all.scaled(players as f64, mean)));
        let cost = parse(keys, "cost", &cost, &names, &mut all)?;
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

/// Parses the formula under `key`, and warns of its likely slips.
fn parse(
    keys: &mut GameKeys,
    key: &str,
    text: &str,
    names: &[Name],
    all: &mut Expressions,
) -> Result<Term, Problem> {
    let parsed = parser::parse(text, names, all).map_err(|why| keys.problem(key, why))?;
    for slip in slips::in_formula(&parsed, all) {
        keys.warnings.push(format!("in `{key}`, {slip}"));
    }
    Ok(parsed.term)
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
            Some(contribution) => {
                edges::value(&contribution.program, player, Point { x, mean: &[] }, out)
            }
            None => out.copy_from_slice(x),
        }
    }

    fn cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        let mut cost = [0.0];
        edges::value(&self.cost, player, Point { x, mean }, &mut cost);
        Some(cost[0])
    }

    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        let point = Point { x, mean };
        let is_tied = self.gradient.evaluate(player, point, out);
        if is_tied || !magnitude(out).is_finite() {
            self.mend_gradient(player, point, is_tied, out);
        }
    }

    fn project(&self, player: usize, x: &mut [f64]) {
        self.sets.project(player, x);
    }

    fn has_box_sets(&self) -> bool {
        self.sets.are_boxes()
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
