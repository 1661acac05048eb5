//! A formula game's action sets: a box, which a budget, linear `constraints` and a ball may cut.

use crate::formula::linear::{self, Allowance};
use crate::formula::parser;
use crate::formula::symbols::Symbols;
use crate::games::reading::keys::{Drawn, MAX_NUMBERS};
use crate::games::scopes;
use crate::numeric::polyhedron::{HalfSpace, Polyhedron};
use crate::numeric::{dot, magnitude};
use crate::prelude::*;
use crate::settings::{Json, Kind, ListOf, Node, OneOrMany, Read, Text};

const KEY: &str = "constraints";
/// A projection's work grows with the cube of the constraints that bind.
const MOST_CONSTRAINTS: usize = 2000;

/// The statements under `constraints`.
enum Statements {
    ForAll(Vec<String>),
    ForEach(Vec<Vec<String>>),
}

struct StatementLists;

impl Kind for StatementLists {
    type Value = Statements;

    fn read(&self, node: &Node) -> Read<Statements> {
        if node
            .items()
            .is_some_and(|items| items.iter().any(|item| item.items().is_some()))
        {
            return ListOf(ListOf(Text))
                .read(node)
                .map(|(lists, resolved)| (Statements::ForEach(lists), resolved));
        }
        OneOrMany(Text)
            .read(node)
            .map(|(list, resolved)| (Statements::ForAll(list), resolved))
    }

    fn schema(&self) -> Json {
        json!({
            "title": "a list, or a list for each player",
            "anyOf": [OneOrMany(Text).schema(), ListOf(ListOf(Text)).schema()],
        })
    }
}

pub struct WrittenSets {
    boxes: BoxSets,
    statements: Option<Statements>,
    radii: Option<Vec<f64>>,
}

pub struct ActionSets {
    pub boxes: BoxSets,
    /// Each player's box, budget and constraints together. Empty if there are no constraints.
    polyhedra: Vec<Polyhedron>,
    radii: Option<Vec<f64>>,
}

impl WrittenSets {
    pub fn read(keys: &mut GameKeys) -> Result<Self, Problem> {
        let statements = keys.keys.optional(
            KEY,
            StatementLists,
            "A player's own linear constraints, such as x[i,0] + 2 * x[i,1] <= 4.",
        );
        if statements.is_some() {
            keys.drawn
                .push((KEY, Drawn::Scalar(keys.keys.resolved(KEY))));
        }
        let radii = keys.optional_per_player(
            "radius",
            Number::Positive,
            "An action must lie in the ball of this radius about 0.",
        );
        // A ball is meant whole, unless `lower` cuts it.
        let lower = if radii.is_some() {
            f64::NEG_INFINITY
        } else {
            0.0
        };
        Ok(Self {
            boxes: BoxSets::read(keys, lower)?,
            statements,
            radii,
        })
    }

    pub fn texts(&self) -> Vec<&String> {
        match &self.statements {
            None => Vec::new(),
            Some(Statements::ForAll(list)) => list.iter().collect(),
            Some(Statements::ForEach(lists)) => lists.iter().flatten().collect(),
        }
    }

    /// Refuses a set that is empty.
    pub fn compile(self, symbols: &Symbols, keys: &mut GameKeys) -> Result<ActionSets, Problem> {
        let polyhedra = match &self.statements {
            None => Vec::new(),
            Some(statements) => polyhedra(statements, &self.boxes, symbols, keys)?,
        };
        let sets = ActionSets {
            boxes: self.boxes,
            polyhedra,
            radii: self.radii,
        };
        for (player, &radius) in sets.radii.iter().flatten().enumerate() {
            let mut nearest = vec![0.0; symbols.dimension];
            sets.project_without_ball(player, &mut nearest);
            if length(&nearest) > radius * (1.0 + 1e-12) {
                let message = format!(
                    "player {player} has no feasible action, as its other constraints keep it \
                     {} from 0; raise the radius",
                    length(&nearest)
                );
                return Err(keys.problem("radius", message));
            }
        }
        Ok(sets)
    }
}

fn polyhedra(
    statements: &Statements,
    boxes: &BoxSets,
    symbols: &Symbols,
    keys: &mut GameKeys,
) -> Result<Vec<Polyhedron>, Problem> {
    if let Statements::ForEach(lists) = statements
        && lists.len() != symbols.players
    {
        let message = format!(
            "has {} lists, but there are {} players; give one for each, and [] for a player \
             with none",
            lists.len(),
            symbols.players
        );
        return Err(keys.problem(KEY, message));
    }
    let mut allowance = Allowance {
        constraints: MOST_CONSTRAINTS,
        operations: 0,
    };
    let scope = scopes::own_constraint(symbols);
    let mut polyhedra = Vec::new();
    let mut weights = 0;
    for player in 0..symbols.players {
        let (texts, outer_item) = match statements {
            Statements::ForAll(list) => (list, Vec::new()),
            Statements::ForEach(lists) => (&lists[player], vec![player]),
        };
        let mut cuts = Vec::new();
        if let Some(totals) = &boxes.totals {
            cuts.push(HalfSpace {
                weights: vec![1.0; symbols.dimension],
                limit: totals[player],
                equality: true,
            });
        }
        for (item, text) in texts.iter().enumerate() {
            let own = parser::constraint(text, &scope).and_then(|parsed| {
                keys.warn_of_doubts(KEY, &parsed.doubts);
                linear::constraints(&parsed, symbols, &scope, Some(player), &mut allowance)
            });
            cuts.extend(own.map_err(|why| {
                keys.problem_in_item(KEY, &[&outer_item[..], &[item]].concat(), why)
            })?);
        }
        weights += cuts.len() * symbols.dimension;
        if weights > MAX_NUMBERS {
            return Err(keys.problem(
                KEY,
                format!("is over the limit of {MAX_NUMBERS} weights in all; remove some"),
            ));
        }
        let Some(polyhedron) =
            Polyhedron::new(boxes.lower.row(player), boxes.upper.row(player), cuts)
        else {
            let message = format!(
                "player {player} has no feasible action; loosen its constraints, or its \
                 bounds (`lower` is 0 by default)"
            );
            return Err(keys.problem(KEY, message));
        };
        polyhedra.push(polyhedron);
    }
    Ok(polyhedra)
}

/// The Euclidean length, which does not overflow before the entries do.
fn length(x: &[f64]) -> f64 {
    let plain = dot(x, x).sqrt();
    if plain.is_finite() {
        return plain;
    }
    let size = magnitude(x);
    size * x
        .iter()
        .map(|x| (x / size) * (x / size))
        .sum::<f64>()
        .sqrt()
}

fn scale(x: &mut [f64], factor: f64) {
    for entry in x {
        *entry *= factor;
    }
}

impl ActionSets {
    #[inline]
    pub fn project(&self, player: usize, x: &mut [f64]) {
        match &self.radii {
            None => self.project_without_ball(player, x),
            Some(radii) => self.project_with_ball(player, x, radii[player]),
        }
    }

    #[inline]
    fn project_without_ball(&self, player: usize, x: &mut [f64]) {
        match self.polyhedra.get(player) {
            Some(polyhedron) => polyhedron.project(x),
            None if self.boxes.are_boxes() => self.boxes.clip(player, x),
            None => self.boxes.project(player, x),
        }
    }

    /// Let P project onto the rest of the set. With a multiplier μ for the ball, the nearest point
    /// is P(s·x) for s = 1 / (1 + μ). Its length grows with s, so bisection finds the s at which it
    /// meets the ball.
    fn project_with_ball(&self, player: usize, x: &mut [f64], radius: f64) {
        /// Enough to reach neighbouring floats, also for a tiny s.
        const MOST_HALVINGS: usize = 1200;
        if self.is_cone(player) {
            // Then P(s·x) = s·P(x).
            self.project_without_ball(player, x);
            return scale(x, (radius / length(x)).min(1.0));
        }
        let wanted = x.to_vec();
        let is_inside_at = |share: f64, x: &mut [f64]| {
            x.copy_from_slice(&wanted);
            scale(x, share);
            self.project_without_ball(player, x);
            length(x) <= radius
        };
        if is_inside_at(1.0, x) || !magnitude(&wanted).is_finite() {
            return;
        }
        let [mut inside, mut outside] = [0.0, 1.0];
        for _ in 0..MOST_HALVINGS {
            let middle = 0.5 * (inside + outside);
            if middle == inside || middle == outside {
                break;
            } else if is_inside_at(middle, x) {
                inside = middle;
            } else {
                outside = middle;
            }
        }
        is_inside_at(inside, x);
    }

    /// Whether the rest of the set has no bound but 0.
    fn is_cone(&self, player: usize) -> bool {
        let mut bounds = self
            .boxes
            .lower
            .row(player)
            .iter()
            .chain(self.boxes.upper.row(player));
        self.polyhedra.is_empty()
            && self.boxes.are_boxes()
            && bounds.all(|&bound| bound == 0.0 || bound.is_infinite())
    }

    pub fn violation(&self, player: usize, x: &[f64]) -> f64 {
        let of_cuts = self
            .polyhedra
            .get(player)
            .map(|polyhedron| polyhedron.violation(x));
        let of_ball = self.radii.as_ref().map(|radii| length(x) - radii[player]);
        of_cuts
            .into_iter()
            .chain(of_ball)
            .fold(self.boxes.violation(player, x), f64::max)
    }

    /// Whether constraints or a ball cut the boxes and budgets.
    pub fn have_cuts(&self) -> bool {
        !self.polyhedra.is_empty() || self.radii.is_some()
    }

    pub fn are_boxes(&self) -> bool {
        self.boxes.are_boxes() && !self.have_cuts()
    }

    /// Whether some set is known to have no end.
    pub fn are_unbounded(&self) -> bool {
        !self.have_cuts() && !self.boxes.is_compact()
    }
}
