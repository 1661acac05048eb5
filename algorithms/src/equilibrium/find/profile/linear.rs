//! The linear system of a Newton step, solved one player at a time.
//!
//! Let P be the derivative of the projection at u, so that a step δu moves the point by P δu. The
//! rows of player i are
//!
//! ```text
//! M_i δu_i + U_i δz + A_iᵀ δλ = −G_i        M_i = (B_i + μ D_i) P_i + T_i (I − P_i)
//! ```
//!
//! Players meet only through y = (δz, δu of the multipliers). So each player's step is a_i − C_i y,
//! for a vector a_i and a matrix C_i that it can work out alone. Putting those into the equations
//! of the mean and of the constraints leaves a system in y alone, the Schur complement.

use super::jacobian::Jacobian;
use super::{Players, System, Units};
use crate::numeric::{add_multiple, dense, dot, magnitude, positive_or_one};

pub struct Step {
    /// δu.
    pub in_free_variable: Vec<f64>,
    /// P δu.
    pub in_point: Vec<f64>,
}

/// One player's step as a function of y. Each table has a row [C a] for each coordinate.
struct Reaction {
    /// For δu_i.
    free: Vec<Vec<f64>>,
    /// P_i, as rows.
    projection: Vec<Vec<f64>>,
}

/// What the slopes of a stage's equation depend on.
#[derive(Clone, Copy)]
pub struct Equation<'a> {
    pub system: System<'a>,
    pub units: &'a Units,
    /// μ.
    pub damping: f64,
}

/// Solves for the step from the free variable `u`. `None` if the system is singular.
pub fn solve(equation: Equation, jacobian: &Jacobian, u: &[f64], residual: &[f64]) -> Option<Step> {
    let system = equation.system;
    let multipliers = &u[system.actions()..];
    // P for each multiplier: 0 if it rests on its floor, and else 1.
    let are_free: Vec<f64> = system
        .shared
        .iter()
        .zip(multipliers)
        .map(|(constraint, &u)| f64::from(constraint.equality || u > 0.0))
        .collect();
    let reactions: Vec<Reaction> = (0..system.game.players())
        .map(|player| reaction(equation, jacobian, player, u, residual, &are_free))
        .collect::<Option<_>>()?;
    let y = solve_couplings(equation, jacobian, &reactions, residual, &are_free)?;

    let mut step = Step {
        in_free_variable: Vec::new(),
        in_point: Vec::new(),
    };
    for Reaction { free, projection } in &reactions {
        let own: Vec<f64> = free.iter().map(|row| row[y.len()] - dot(row, &y)).collect();
        step.in_point
            .extend(projection.iter().map(|row| dot(row, &own)));
        step.in_free_variable.extend(own);
    }
    let of_multipliers = &y[jacobian.mean_sizes.len()..];
    step.in_free_variable.extend(of_multipliers);
    step.in_point.extend(
        of_multipliers
            .iter()
            .zip(&are_free)
            .map(|(step, is_free)| step * is_free),
    );
    Some(step)
}

/// Solves M_i [C a] = [U_i  A_iᵀP  −G_i].
fn reaction(
    equation: Equation,
    jacobian: &Jacobian,
    player: usize,
    u: &[f64],
    residual: &[f64],
    are_free: &[f64],
) -> Option<Reaction> {
    let Equation {
        system,
        units,
        damping,
    } = equation;
    let dimension = system.game.dimension();
    let first = player * dimension;
    let projection = projection_slopes(
        system.game,
        player,
        &u[first..][..dimension],
        &units.sizes[first..][..dimension],
    );
    let mut rows = Vec::with_capacity(dimension);
    let mut slopes = vec![0.0; dimension];
    for l in 0..dimension {
        let k = first + l;
        // Row l of M = (B + μ D − T) P + T.
        slopes.copy_from_slice(&jacobian.by_own[k]);
        slopes[l] += damping * units.stiffness[k];
        let mut row = Vec::with_capacity(dimension + system.couplings() + 1);
        combine(&slopes, &projection, &mut row);
        for (j, entry) in row.iter_mut().enumerate() {
            *entry += units.normal[k] * (f64::from(j == l) - projection[l][j]);
        }
        row.extend(&jacobian.by_mean[k]);
        row.extend(
            system
                .shared
                .iter()
                .zip(are_free)
                .map(|(constraint, is_free)| constraint.weights.values()[k] * is_free),
        );
        row.push(-residual[k]);
        scale(&mut row, 1.0 / units.stiffness[k].sqrt());
        rows.push(row);
    }
    Some(Reaction {
        free: dense::solve_many(rows)?,
        projection,
    })
}

/// Solves the equations of the mean, δz = Σ V_i P_i δu_i, and those of the constraints.
fn solve_couplings(
    equation: Equation,
    jacobian: &Jacobian,
    reactions: &[Reaction],
    residual: &[f64],
    are_free: &[f64],
) -> Option<Vec<f64>> {
    let Equation {
        system,
        units,
        damping,
    } = equation;
    let means = jacobian.mean_sizes.len();
    let size = system.couplings();
    let mut rows = vec![vec![0.0; size + 1]; size];
    for (k, row) in rows[..means].iter_mut().enumerate() {
        row[k] = 1.0;
    }
    for (c, row) in rows[means..].iter_mut().enumerate() {
        let k = system.actions() + c;
        row[means + c] = if are_free[c] == 1.0 {
            damping * units.stiffness[k]
        } else {
            units.normal[k]
        };
        row[size] = -residual[k];
    }

    let dimension = system.game.dimension();
    let mut moves = Vec::new();
    for (player, Reaction { free, projection }) in reactions.iter().enumerate() {
        for (l, slopes) in projection.iter().enumerate() {
            let k = player * dimension + l;
            combine(slopes, free, &mut moves);
            let loads = system
                .shared
                .iter()
                .map(|constraint| &constraint.weights.values()[k]);
            for (row, &effect) in rows.iter_mut().zip(jacobian.on_mean[k].iter().chain(loads)) {
                if effect != 0.0 {
                    add_multiple(row, effect, &moves);
                }
            }
        }
    }

    // Each row is divided by the size of its terms, so that pivots compare.
    for (row, size) in rows.iter_mut().zip(&jacobian.mean_sizes) {
        scale(row, 1.0 / size);
    }
    for (k, row) in (system.actions()..).zip(&mut rows[means..]) {
        scale(row, 1.0 / (units.stiffness[k] * units.sizes[k]));
    }
    Some(dense::solve_many(rows)?.concat())
}

/// The derivative of a player's projection at `u`, as rows. On a bound, it is that of the feasible
/// side.
fn projection_slopes(game: &dyn Players, player: usize, u: &[f64], sizes: &[f64]) -> Vec<Vec<f64>> {
    let mut nearest = u.to_vec();
    game.project(player, &mut nearest);
    if game.has_box_sets() {
        return dense::square(u.len(), |k, l| f64::from(k == l && nearest[k] == u[k]));
    }

    let width = 1e-7 * positive_or_one(magnitude(u).max(magnitude(sizes)));
    let mut rows = vec![vec![0.0; u.len()]; u.len()];
    for column in 0..u.len() {
        let mut probe = u.to_vec();
        probe[column] += width;
        game.project(player, &mut probe);
        for (k, row) in rows.iter_mut().enumerate() {
            row[column] = (probe[k] - nearest[k]) / width;
        }
    }
    rows
}

/// Replaces `sum` by Σ_k factors_k · rows_k.
fn combine(factors: &[f64], rows: &[Vec<f64>], sum: &mut Vec<f64>) {
    sum.clear();
    sum.resize(rows[0].len(), 0.0);
    for (&factor, row) in factors.iter().zip(rows) {
        if factor != 0.0 {
            add_multiple(sum, factor, row);
        }
    }
}

fn scale(row: &mut [f64], factor: f64) {
    for entry in row {
        *entry *= factor;
    }
}
