//! Constraints that bind all players together.

use super::GameKeys;
use super::reading::parameter::{Parameter, Parameters, Shape};
use crate::Table;
use crate::formula::linear::{self, Allowance};
use crate::formula::parser;
use crate::formula::symbols::Symbols;
use crate::numeric::add_multiple;
use crate::numeric::polyhedron::HalfSpace;
use crate::numeric::{CompensatedSum, dot};
use crate::settings::{Json, Keys, Kind, ListOf, Node, Number, Read, Section, json};

/// Σ_i weights_i · x_i ≤ limit, or = limit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constraint {
    /// A row for each player, as long as an action.
    pub weights: Table,
    /// The bound on the weighted total.
    pub limit: f64,
    /// Whether the total must equal the limit. Its multiplier may then be negative.
    pub equality: bool,
}

impl Constraint {
    /// The weighted total of all actions, less the limit.
    pub fn excess(&self, actions: &[f64]) -> f64 {
        let mut sum = CompensatedSum::default();
        for (weight, x) in self.weights.values().iter().zip(actions) {
            sum.add(weight * x);
        }
        sum.add(-self.limit);
        sum.value()
    }

    /// By how much the actions break it; negative if they leave it slack.
    pub fn violation(&self, actions: &[f64]) -> f64 {
        if self.equality {
            self.excess(actions).abs()
        } else {
            self.excess(actions)
        }
    }

    /// One player's part of the weighted total.
    #[inline]
    pub fn load(&self, player: usize, x: &[f64]) -> f64 {
        dot(self.weights.row(player), x)
    }

    /// The nearest value that its multiplier may have.
    #[inline]
    pub fn admissible(&self, multiplier: f64) -> f64 {
        if self.equality {
            multiplier
        } else {
            multiplier.max(0.0)
        }
    }

    pub(super) fn to_json(&self) -> Json {
        let bound = if self.equality { "equals" } else { "limit" };
        json!({"weights": self.weights.rows_json(), bound: self.limit})
    }
}

/// Writes A_iᵀλ: the price that the constraints put on each coordinate of player i, where A_i holds
/// its weights and λ the multipliers.
pub(crate) fn dual_price(
    constraints: &[Constraint],
    player: usize,
    multipliers: &[f64],
    out: &mut [f64],
) {
    out.fill(0.0);
    for (constraint, &multiplier) in constraints.iter().zip(multipliers) {
        add_multiple(out, multiplier, constraint.weights.row(player));
    }
}

/// One number for the weighted total, or a list with one for each coordinate's.
#[derive(Default)]
struct Bounds {
    values: Vec<f64>,
    /// The list as written, with any labels.
    per_coordinate: Option<Parameter>,
}

impl Kind for Bounds {
    type Value = Self;

    fn read(&self, node: &Node) -> Read<Self> {
        if let Ok((list, resolved)) = Parameters(Number::Any).read(node)
            && let Parameter::List(values) = list.values()
        {
            let bounds = Self {
                values: values.clone(),
                per_coordinate: Some(list),
            };
            return Ok((bounds, resolved));
        }
        let (value, resolved) = Number::Any
            .read(node)
            .map_err(|problem| problem.noting("or a list of numbers, one for each coordinate"))?;
        Ok((
            Self {
                values: vec![value],
                per_coordinate: None,
            },
            resolved,
        ))
    }

    fn schema(&self) -> Json {
        json!({"title": "a number, or a list", "anyOf": [
            Number::Any.schema(),
            ListOf(Number::Any).schema(),
            {"type": "object", "required": ["file"]},
            {"type": "object", "required": ["values"]},
        ]})
    }
}

/// An entry of `shared`, as written.
pub(super) enum Entry {
    Weighted(Written),
    /// As a paper prints it.
    Text(String),
}

/// The kind of an [`Entry`].
pub(super) struct Entries;

impl Kind for Entries {
    type Value = Entry;

    fn read(&self, node: &Node) -> Read<Entry> {
        match node.text() {
            Some(text) => Ok((Entry::Text(text.into()), text.into())),
            None => Section(Written::keys)
                .read(node)
                .map(|(written, resolved)| (Entry::Weighted(written), resolved)),
        }
    }

    fn schema(&self) -> Json {
        json!({
            "title": "a linear constraint, or {weights, limit}",
            "anyOf": [{"type": "string"}, Section(Written::keys).schema()],
        })
    }
}

/// The constraints that a text stands for, unless they are more than `most`.
pub(super) fn of_text(
    text: &str,
    symbols: &Symbols,
    most: usize,
    keys: &mut GameKeys,
) -> Result<Vec<Constraint>, String> {
    let scope = super::scopes::shared_constraint(symbols);
    let statement = parser::constraint(text, &scope)?;
    keys.warn_of_doubts("shared", &statement.doubts);
    let rows = linear::constraints(
        &statement,
        symbols,
        &scope,
        None,
        &mut Allowance {
            constraints: most,
            operations: 0,
        },
    )?;
    let Symbols {
        players, dimension, ..
    } = *symbols;
    let mut constraints = Vec::new();
    for HalfSpace {
        weights,
        limit,
        equality,
    } in rows
    {
        let weights = Table::from_fn(players, dimension, |i, l| weights[i * dimension + l]);
        constraints.push(Constraint {
            weights,
            limit,
            equality,
        });
    }
    Ok(constraints)
}

/// An entry that gives its weights and its bound as numbers.
pub(super) struct Written {
    weights: Parameter,
    bounds: Bounds,
    equality: bool,
}

impl Written {
    pub fn keys(keys: &mut Keys) -> Self {
        let weights = keys.get(
            "weights",
            Parameters(Number::Any),
            1,
            "The weight of each player's coordinates.",
        );
        let limit = keys.optional(
            "limit",
            Bounds::default(),
            "The most that the weighted total may be. A list bounds each coordinate's.",
        );
        let equals = keys.optional(
            "equals",
            Bounds::default(),
            "In place of `limit`: what it must be.",
        );
        if limit.is_some() == equals.is_some() {
            keys.reject("limit", "give exactly one of `limit` and `equals`");
        }
        Self {
            weights,
            equality: equals.is_some(),
            bounds: limit.or(equals).unwrap_or_default(),
        }
    }

    /// How many constraints the entry stands for.
    pub fn count(&self) -> usize {
        self.bounds.values.len()
    }

    /// The constraints of entry number `index`.
    pub fn draw(&self, index: usize, keys: &mut GameKeys, shape: Shape) -> Vec<Constraint> {
        let players = shape.rows.count;
        let dimension = shape.columns.count;
        if self.bounds.per_coordinate.is_some() && self.count() != dimension {
            keys.keys.reject(
                "shared",
                format!(
                    "entry {index} lists {} bounds, but there are {dimension} coordinates; give \
                     one for each",
                    self.count()
                ),
            );
        }
        if let Some(list) = &self.bounds.per_coordinate {
            // Its labels must not contradict those of other parameters.
            keys.fitted_at("shared", list, shape.one_row());
        }
        let all = keys.fill_from("shared", &format!("shared.{index}"), &self.weights, shape);
        let mut constraints = Vec::new();
        for (k, &limit) in self.bounds.values.iter().enumerate() {
            // In a list of bounds, number k weighs coordinate k alone.
            let weights = Table::from_fn(players, dimension, |i, l| {
                if l == k || self.bounds.per_coordinate.is_none() {
                    all.row(i)[l]
                } else {
                    0.0
                }
            });
            constraints.push(Constraint {
                weights,
                limit,
                equality: self.equality,
            });
        }
        constraints
    }
}
