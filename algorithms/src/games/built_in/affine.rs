//! A [general](crate::games::general) game with F(x) = matrix · x + offset, over all players' actions
//! stacked into one vector, the profile.

use crate::formula::symbols::{Contribution, Symbols};
use crate::games::general;
use crate::games::general::MAX_PROFILE;
use crate::games::reading::keys::Drawn;
use crate::games::reading::parameter::{Extent, Parameter, Parameters, Shape};
use crate::games::{Wanted, response};
use crate::numeric::{dense, dot};
use crate::prelude::*;
use crate::random::Distribution;

/// The diagonal is scaled by this before a test, so that a singular matrix cannot pass by rounding.
const JUST_UNDER_ONE: f64 = 1.0 - 1e-12;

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
        let written_dimension = keys
            .keys
            .peek("dimension", Count(1..=MAX_PROFILE))
            .unwrap_or(1);
        let players = keys.players(match given.as_ref().map(Parameter::values) {
            Some(Parameter::Rows(rows)) => (rows.len() / written_dimension).max(1),
            _ => 10,
        });
        let dimension = keys.columns("dimension", 1, "The length of an action.");
        let sets = BoxSets::read(keys, f64::NEG_INFINITY)?;
        general::check_size(keys)?;
        keys.symbols = Some(Symbols {
            players,
            dimension,
            contribution: Contribution::Part(0..dimension),
            ..Symbols::default()
        });

        let stacked = Extent {
            is_players: dimension == 1,
            ..Extent::new(players * dimension, "stacked coordinates")
        };
        let square = Shape {
            rows: stacked,
            columns: stacked,
        };
        let offset = match offset.values() {
            Parameter::Rows(_) => keys.rows("offset", &offset, keys.shape()).values().to_vec(),
            _ => keys.list("offset", &offset, square.one_column()),
        };
        let matrix = draw_matrix(keys, given, square)?;

        // On a box, a dominant diagonal makes the equilibrium unique too.
        let monotone = is_strictly_monotone(&matrix);
        let is_unique = monotone || (sets.totals.is_none() && has_dominant_diagonal(&matrix));
        if !is_unique && !Wanted::is_chosen(keys) {
            return Err(keys.problem(
                "matrix",
                "the game is not strictly monotone, so a unique equilibrium cannot be certified; \
                 raise the diagonal, or choose one with `equilibrium`",
            ));
        }
        if !is_unique
            && let Some(player) =
                (0..players).find(|&player| !is_convex(&matrix, player, dimension))
        {
            return Err(keys.problem(
                "matrix",
                format!(
                    "the cost of player {player} is not convex in its own action; raise the \
                     diagonal"
                ),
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

/// The matrix that was given, or else a random one that is strictly monotone.
fn draw_matrix(
    keys: &mut GameKeys,
    given: Option<Parameter>,
    square: Shape,
) -> Result<Vec<Vec<f64>>, Problem> {
    let size = square.rows.count;
    let values = given.as_ref().map(Parameter::values);
    if matches!(values, Some(Parameter::List(_) | Parameter::Spread(_))) && size > 1 {
        return Err(keys.problem(
            "matrix",
            format!("must be a {size} × {size} table; write it as a list of rows"),
        ));
    }
    // The eigenvalues of a random matrix' symmetric part are about ±0.8·√size at most.
    let diagonal = if given.is_some() {
        0.0
    } else {
        2.0 + 2.0 * (size as f64).sqrt()
    };
    let entries = given.unwrap_or(Parameter::Drawn(Distribution::uniform(-1.0, 1.0)));
    let drawn = keys.fill_from("matrix", "matrix", &entries, square);
    let table = Table::from_fn(size, size, |k, l| {
        drawn.row(k)[l] + if k == l { diagonal } else { 0.0 }
    });
    let matrix = table.values().chunks(size).map(Vec::from).collect();
    keys.drawn.push(("matrix", Drawn::Rows(table)));
    Ok(matrix)
}

/// Whether M + Mᵀ is positive definite.
fn is_strictly_monotone(matrix: &[Vec<f64>]) -> bool {
    dense::is_positive_definite(dense::square(matrix.len(), |k, l| {
        let sum = matrix[k][l] + matrix[l][k];
        if k == l { JUST_UNDER_ONE * sum } else { sum }
    }))
}

/// Whether a player's own block of the matrix is positive semidefinite.
fn is_convex(matrix: &[Vec<f64>], player: usize, dimension: usize) -> bool {
    let first = player * dimension;
    dense::is_positive_semidefinite(dense::square(dimension, |k, l| {
        matrix[first + k][first + l] + matrix[first + l][first + k]
    }))
}

/// Whether the diagonal dominates each row after some scaling of the coordinates. It does if all
/// pivots stay positive when each entry off the diagonal is replaced by minus its size.
fn has_dominant_diagonal(matrix: &[Vec<f64>]) -> bool {
    dense::is_positive_definite(dense::square(matrix.len(), |k, l| {
        if k == l {
            JUST_UNDER_ONE * matrix[k][l]
        } else {
            -matrix[k][l].abs()
        }
    }))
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
        general::contribute(self.players(), player, x, out);
    }

    /// xᵀ(½ M_ii x + Σ_{j≠i} M_ij x_j + offset). Only a symmetric M_ii is the curvature of a cost.
    fn cost(&self, player: usize, x: &[f64], profile: &[f64]) -> Option<f64> {
        let own = player * self.dimension..(player + 1) * self.dimension;
        let is_symmetric = own
            .clone()
            .all(|k| own.clone().all(|l| self.matrix[k][l] == self.matrix[l][k]));
        let mut slopes = x.to_vec();
        let halfway: Vec<f64> = x.iter().map(|x| 0.5 * x).collect();
        self.gradient(player, &halfway, profile, &mut slopes);
        is_symmetric.then(|| dot(x, &slopes))
    }

    fn has_untested_cost(&self) -> bool {
        false
    }

    fn gradient(&self, player: usize, x: &[f64], profile: &[f64], out: &mut [f64]) {
        // The own coordinates come from `x`, and the others' from the estimated profile.
        let first = player * self.dimension;
        let end = first + self.dimension;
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
        if self.dimension > 1 || self.matrix[player][player] == 0.0 {
            return response::iterate(self, 0.0, player, x, profile, price);
        }
        // A scalar gradient is its value at 0, plus M_ii·x. We solve for its zero.
        self.gradient(player, &[0.0], profile, x);
        x[0] = -(x[0] + price[0]) / self.matrix[player][player];
        self.project(player, x);
    }

    fn has_box_sets(&self) -> bool {
        self.sets.are_boxes()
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
