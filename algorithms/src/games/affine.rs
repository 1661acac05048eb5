//! A general game: F(x) = matrix · x + offset, over all actions stacked.
//!
//! Each player contributes n times its action in its own place, so the mean contribution is the
//! whole profile.

use super::keys::Drawn;
use super::parameter::{Parameter, Parameters, Shape};
use super::response;
use crate::numeric::{dense, dot};
use crate::prelude::*;
use crate::settings::Kind;

/// A message holds the whole profile, and the solver its square.
const MAX_PROFILE: usize = 1000;

pub struct Affine {
    dimension: usize,
    matrix: Vec<Vec<f64>>,
    offset: Vec<f64>,
    sets: BoxSets,
    monotone: bool,
}

impl Affine {
    pub fn new(keys: &mut GameKeys) -> Result<Self, Problem> {
        let given = keys.keys.optional(
            "matrix",
            Parameters(Number::Any),
            "A row and a column for each stacked coordinate. Left out, a random stable one.",
        );
        let offset = keys.keys.get(
            "offset",
            Parameters(Number::Any),
            json!({"uniform": [-100, -50]}),
            "A number for each stacked coordinate.",
        );
        let written = keys
            .keys
            .peek("dimension", Count(1..=MAX_PROFILE))
            .unwrap_or(1);
        let players = keys.players(if let Some(Parameter::Rows(rows)) = &given {
            (rows.len() / written).max(1)
        } else {
            10
        });
        let dimension = keys.columns("dimension", 1, "The length of an action.");
        let (size, sets) = (players * dimension, BoxSets::read(keys, f64::NEG_INFINITY)?);
        if size > MAX_PROFILE {
            return Err(keys.problem(
                "players",
                format!(
                    "players × dimension is over the limit of {MAX_PROFILE}; lower one of them"
                ),
            ));
        }
        let stacked = (size, "stacked coordinates");
        let offset = match offset {
            Parameter::Rows(_) => keys.rows("offset", &offset, keys.shape()).values().to_vec(),
            _ => keys.list(
                "offset",
                &offset,
                Shape {
                    rows: stacked,
                    columns: (1, "value"),
                },
            ),
        };
        if matches!(given, Some(Parameter::List(_) | Parameter::Spread(_))) && size > 1 {
            return Err(keys.problem(
                "matrix",
                format!("must be a {size} × {size} table; write it as a list of rows"),
            ));
        }
        let random = Parameters(Number::Any)
            .read(&crate::settings::Node::from_json(
                &json!({"uniform": [-1, 1]}),
                &Default::default(),
            ))?
            .0;
        let drawn = keys.fill_from(
            "matrix",
            "matrix",
            given.as_ref().unwrap_or(&random),
            Shape {
                rows: stacked,
                columns: stacked,
            },
        );
        let diagonal = if given.is_some() {
            0.0
        } else {
            2.0 + 2.0 * (size as f64).sqrt()
        };
        let table = Table::from_fn(size, size, |k, l| {
            drawn.row(k)[l] + if k == l { diagonal } else { 0.0 }
        });
        let matrix: Vec<Vec<f64>> = table.values().chunks(size).map(Vec::from).collect();
        keys.drawn.push(("matrix", Drawn::Rows(table)));

        let is_definite = |entry: &dyn Fn(usize, usize) -> f64| {
            dense::is_positive_definite(
                (0..size)
                    .map(|k| (0..size).map(|l| entry(k, l)).collect())
                    .collect(),
            )
        };
        let firm = |k: usize, l: usize| if k == l { 1.0 - 1e-12 } else { 1.0 };
        let monotone = is_definite(&|k, l| firm(k, l) * (matrix[k][l] + matrix[l][k]));
        // On a box, a diagonal that dominates after some scaling also makes the equilibrium unique.
        let dominant = || {
            sets.totals.is_none()
                && is_definite(&|k, l| {
                    if k == l {
                        firm(k, l) * matrix[k][l]
                    } else {
                        -matrix[k][l].abs()
                    }
                })
        };
        if !monotone && !dominant() {
            return Err(keys.problem(
                "matrix",
                "the game is not strictly monotone, so a unique equilibrium cannot be certified; \
                 raise the diagonal",
            ));
        }
        Ok(Self {
            dimension,
            matrix,
            offset,
            sets,
            monotone,
        })
    }
}

impl Game for Affine {
    fn players(&self) -> usize {
        self.offset.len() / self.dimension
    }

    fn dimension(&self) -> usize {
        self.dimension
    }

    fn contribution_size(&self) -> Option<usize> {
        Some(self.offset.len())
    }

    fn contribute(&self, player: usize, x: &[f64], out: &mut [f64]) {
        out.fill(0.0);
        out[player * self.dimension..]
            .iter_mut()
            .zip(x)
            .for_each(|(out, x)| *out = self.players() as f64 * x);
    }

    fn gradient(&self, player: usize, x: &[f64], profile: &[f64], out: &mut [f64]) {
        let (first, end) = (player * self.dimension, (player + 1) * self.dimension);
        for (k, out) in (first..end).zip(out) {
            let row = &self.matrix[k];
            *out = dot(&row[..first], profile)
                + dot(&row[first..end], x)
                + dot(&row[end..], &profile[end..])
                + self.offset[k];
        }
    }

    fn project(&self, player: usize, x: &mut [f64]) {
        self.sets.project(player, x);
    }

    fn respond(&self, player: usize, x: &mut [f64], profile: &[f64], price: &[f64]) {
        if self.dimension > 1 {
            return response::iterate(self, player, x, profile, price);
        }
        self.gradient(player, &[0.0], profile, x);
        x[0] = -(x[0] + price[0]) / self.matrix[player][player];
        self.project(player, x);
    }

    fn violation(&self, player: usize, x: &[f64]) -> f64 {
        self.sets.violation(player, x)
    }

    fn facts(&self) -> Facts {
        Facts {
            compact_and_convex: Some(self.sets.is_compact()),
            strictly_monotone: Some(self.monotone),
            lipschitz: Some(true),
        }
    }
}
