//! A game typed as its cost, such as `(x - r)^2 + (0.04 * S + 5) * x`.
//!
//! `parameters` and `tables` read what the formulas may name, and `sets` the players' constraints.
//! `compile` makes programs of the cost and its derivatives. `edges` mends the few points at which
//! plain evaluation fails, `respond` finds a player's response, and `slips` warns of likely
//! mistakes.
//!
//! A cost that names another player makes the game a [general](super::general) one.

mod compile;
mod edges;
mod parameters;
mod respond;
mod sets;
mod slips;
mod tables;

use super::{general, response, scopes};
use crate::formula::parser::{self, Parsed};
use crate::formula::program::Point;
use crate::formula::scope::Scope;
use crate::formula::symbols::{Contribution, Symbols};
use crate::numeric::magnitude;
use crate::prelude::*;
use crate::settings::{Json, Kind, ListOf, Node, Read, Text};
use compile::{Compiled, Programs};
use parameters::Sections;
use sets::{ActionSets, WrittenSets};
pub use tables::Adjacency;

pub struct Formula {
    players: usize,
    dimension: usize,
    sets: ActionSets,
    /// One for all players, or one for each.
    programs: Vec<Programs>,
    /// The length of a contribution, unless a player contributes its action.
    contribution_size: Option<usize>,
    is_general: bool,
    moves: bool,
}

/// The kind of `cost`: one formula, or a list with one for each player.
struct Costs;

impl Kind for Costs {
    type Value = Vec<String>;

    fn read(&self, node: &Node) -> Read<Self::Value> {
        if node.items().is_some() {
            return ListOf(Text).read(node);
        }
        Text.read(node)
            .map(|(text, resolved)| (vec![text], resolved))
    }

    fn schema(&self) -> Json {
        json!({"title": "a formula, or a list", "anyOf": [Text.schema(), ListOf(Text).schema()]})
    }
}

impl Formula {
    pub fn new(keys: &mut GameKeys) -> Result<Self, Problem> {
        let sections = Sections::read(keys);
        let listed_costs = keys
            .keys
            .peek("cost", ListOf(Text))
            .map(|costs| costs.len())
            .filter(|&count| count > 1);
        let players = keys.players(listed_costs.or(sections.listed_players()).unwrap_or(20));
        let dimension = keys.columns("dimension", 1, "The length of an action.");
        let costs = keys.get(
            "cost",
            Costs,
            "sum((x - 50)^2 + 0.1 * S * x)",
            "A player's cost, in its action x, the total S, the others' x[j], the time t and \
             parameters. A list has one for each player.",
        );
        let contribution = keys.get("contribution", Text, "x", "What a player adds to S.");
        let tables = tables::ask(keys);
        let written_sets = WrittenSets::read(keys)?;

        let mut symbols = Symbols {
            players,
            dimension,
            parameters: sections.draw(keys)?,
            ..Symbols::default()
        };
        let own_texts = costs
            .iter()
            .chain([&contribution])
            .chain(written_sets.texts());
        let texts = with_other_formulas(own_texts.cloned().collect(), keys);
        tables::add(tables, &texts, keys, &mut symbols)?;
        slips::warn_of_unused(&symbols, &texts, keys);
        let scope = scopes::contribution(&symbols);
        symbols.contribution =
            Contribution::Formula(parse("contribution", &contribution, &scope, keys)?, scope);
        let costs = parse_costs(&costs, &symbols, keys)?;
        let Compiled {
            programs,
            contribution_size,
            is_general,
        } = compile::compile(&costs, &symbols, keys)?;
        let sets = written_sets.compile(&symbols, keys)?;
        keys.formula_bytes = symbols.bytes() + programs.iter().map(Programs::bytes).sum::<usize>();
        keys.symbols = Some(symbols);
        Ok(Self {
            players,
            dimension,
            sets,
            moves: programs.iter().any(|own| own.cost.moves()),
            programs,
            contribution_size,
            is_general,
        })
    }

    #[inline]
    fn programs(&self, player: usize) -> &Programs {
        &self.programs[player.min(self.programs.len() - 1)]
    }
}

/// Adds the shared constraints and the user's measures, which may name the game's parameters too.
fn with_other_formulas(mut texts: Vec<String>, keys: &GameKeys) -> Vec<String> {
    let shared = keys.keys.written("shared").and_then(Node::items);
    let shared_texts = shared.unwrap_or_default().iter().filter_map(Node::text);
    texts.extend(shared_texts.map(String::from));
    let measures = keys.around.measures.iter();
    let own_measures = measures.filter(|measure| !measure.is_shipped);
    texts.extend(own_measures.map(|measure| measure.formula.clone()));
    texts
}

fn parse(key: &str, text: &str, scope: &Scope, keys: &mut GameKeys) -> Result<Parsed, Problem> {
    let parsed = parser::formula(text, scope).map_err(|why| keys.problem(key, why))?;
    keys.warn_of_doubts(key, &parsed.doubts);
    Ok(parsed)
}

fn parse_costs(
    texts: &[String],
    symbols: &Symbols,
    keys: &mut GameKeys,
) -> Result<Vec<Parsed>, Problem> {
    let scope = scopes::cost(symbols);
    if let [only] = texts {
        return Ok(vec![parse("cost", only, &scope, keys)?]);
    }
    if texts.len() != symbols.players {
        let message = format!(
            "has {} formulas, but there are {} players; give one for each, or one for all. \
             Within [ ], quote a formula that has a comma",
            texts.len(),
            symbols.players
        );
        return Err(keys.problem("cost", message));
    }
    let mut costs = Vec::new();
    for (player, text) in texts.iter().enumerate() {
        let parsed = parser::formula(text, &scope)
            .map_err(|why| keys.problem_in_item("cost", &[player], why))?;
        keys.warn_of_doubts("cost", &parsed.doubts);
        costs.push(parsed);
    }
    Ok(costs)
}

impl Game for Formula {
    fn players(&self) -> usize {
        self.players
    }

    fn dimension(&self) -> usize {
        self.dimension
    }

    fn contribution_size(&self) -> Option<usize> {
        self.contribution_size
    }

    fn contribute(&self, player: usize, x: &[f64], out: &mut [f64]) {
        match &self.programs(player).contribution {
            _ if self.is_general => general::contribute(self.players, player, x, out),
            Some(program) => program.value(
                player,
                Point {
                    time: 0.0,
                    x,
                    mean: &[],
                },
                out,
            ),
            None => out.copy_from_slice(x),
        }
    }

    fn cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        self.cost_at(0.0, player, x, mean)
    }

    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        self.gradient_at(0.0, player, x, mean, out);
    }

    fn respond(&self, player: usize, x: &mut [f64], mean: &[f64], dual_price: &[f64]) {
        self.respond_at(0.0, player, x, mean, dual_price);
    }

    fn respond_at(
        &self,
        time: f64,
        player: usize,
        x: &mut [f64],
        mean: &[f64],
        dual_price: &[f64],
    ) {
        let problem = response::OwnProblem {
            game: self,
            time,
            player,
            mean,
            dual_price,
        };
        if !problem.solve(x) {
            response::iterate(self, time, player, x, mean, dual_price);
        }
    }

    fn moves(&self) -> bool {
        self.moves
    }

    fn check_time(&self, time: f64) -> Result<(), String> {
        self.programs
            .iter()
            .try_for_each(|own| own.cost.check_time(time))
    }

    fn cost_at(&self, time: f64, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        let mut cost = [0.0];
        self.programs(player)
            .cost
            .value(player, Point { time, x, mean }, &mut cost);
        Some(cost[0])
    }

    #[inline]
    fn gradient_at(&self, time: f64, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        let point = Point { time, x, mean };
        let is_tied = self.programs(player).gradient.evaluate(player, point, out);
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
        Facts {
            compact_and_convex: self.sets.are_unbounded().then_some(false),
            ..Facts::default()
        }
    }
}

#[cfg(test)]
mod tests;
