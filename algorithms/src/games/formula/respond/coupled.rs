//! The response to a tangent whose Jacobian is full, on a box that a budget may cut.
//!
//! The method is principal pivoting. It guesses which coordinates are held on a bound, and solves
//! for the free ones:
//!
//! ```text
//! G_l + Σ_k J_lk (x_k − p_k) + μ = 0    for each free l        Σ x = total
//! ```
//!
//! Here μ is the budget's multiplier. A guess is wrong for a free coordinate that leaves the box, and
//! for a held one that is pulled away from its bound. Those change sides, until none is left.

use super::Tangent;
use crate::games::BoxSets;
use crate::numeric::{magnitude, subtract_multiple};

/// In this many rounds, all wrong coordinates change sides. That is quick, but can cycle. Later
/// only the first one does.
const BOLD_ROUNDS: usize = 8;
const ROUNDS_PER_COORDINATE: usize = 4;
/// A pivot under this share of its diagonal entry leaves too few digits.
const LEAST_PIVOT: f64 = 1e-8;
/// A free coordinate may leave the box by this share of the action.
const ROUNDING: f64 = 1e-14;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Lower,
    Free,
    Upper,
}

/// One player's box and budget.
#[derive(Clone, Copy)]
struct Set<'a> {
    lower: &'a [f64],
    upper: &'a [f64],
    total: Option<f64>,
}

/// The present guess, and room for its linear system.
#[derive(Default)]
pub struct Pivoting {
    sides: Vec<Side>,
    free: Vec<usize>,
    /// The rows [J_ff  −G  1], for the free coordinates f.
    system: Vec<f64>,
}

impl Pivoting {
    /// Replaces the guess `x` by the response. False if none is found.
    pub(super) fn respond(
        &mut self,
        tangent: &Tangent,
        boxes: &BoxSets,
        player: usize,
        x: &mut [f64],
    ) -> bool {
        let set = Set {
            lower: boxes.lower.row(player),
            upper: boxes.upper.row(player),
            total: boxes.totals.as_ref().map(|totals| totals[player]),
        };
        self.sides.clear();
        self.sides
            .extend((0..x.len()).map(|l| set.side_of(l, x[l])));
        for round in 0..BOLD_ROUNDS + ROUNDS_PER_COORDINATE * x.len() {
            // A budget needs a free coordinate to settle its multiplier.
            if set.total.is_some() && !self.sides.contains(&Side::Free) {
                self.sides.fill(Side::Free);
            }
            let Some(multiplier) = self.solve_for_free(tangent, set, x) else {
                return false;
            };
            let most_changes = if round < BOLD_ROUNDS { x.len() } else { 1 };
            if self.change_sides(tangent, set, x, multiplier, most_changes) == 0 {
                boxes.clip(player, x);
                return true;
            }
        }
        false
    }

    /// Writes the point that the present sides give, and returns μ. `None` if the cost is not
    /// convex in the free coordinates.
    fn solve_for_free(&mut self, tangent: &Tangent, set: Set, x: &mut [f64]) -> Option<f64> {
        self.free.clear();
        for (l, side) in self.sides.iter().enumerate() {
            x[l] = match side {
                Side::Lower => set.lower[l],
                Side::Upper => set.upper[l],
                Side::Free => {
                    self.free.push(l);
                    tangent.point[l]
                }
            };
        }
        self.system.clear();
        for &l in &self.free {
            let row = tangent.row(l);
            self.system.extend(self.free.iter().map(|&k| row[k]));
            self.system.extend([-tangent.at(l, x), 1.0]);
        }
        self.eliminate(tangent)?;

        // Each row now ends in its coordinate's move if μ = 0, and in how far that falls with μ.
        let size = self.free.len();
        let rows = self.system.chunks(size + 2);
        let multiplier = set.total.map_or(0.0, |total| {
            let moves: f64 = rows.clone().map(|row| row[size]).sum();
            let falls: f64 = rows.clone().map(|row| row[size + 1]).sum();
            (x.iter().sum::<f64>() + moves - total) / falls
        });
        for (&l, row) in self.free.iter().zip(rows) {
            x[l] += row[size] - multiplier * row[size + 1];
        }
        multiplier.is_finite().then_some(multiplier)
    }

    /// Solves the system for its last two columns. Rows are not swapped, as a convex cost has
    /// positive pivots.
    fn eliminate(&mut self, tangent: &Tangent) -> Option<()> {
        let size = self.free.len();
        let width = size + 2;
        for (k, &l) in self.free.iter().enumerate() {
            let (above, rest) = self.system.split_at_mut(k * width);
            let (own, below) = rest.split_at_mut(width);
            let pivot = own[k];
            let is_convex = pivot > LEAST_PIVOT * tangent.row(l)[l].abs();
            if !is_convex {
                return None;
            }
            for entry in &mut own[k..] {
                *entry /= pivot;
            }
            for row in above.chunks_mut(width).chain(below.chunks_mut(width)) {
                let factor = row[k];
                subtract_multiple(&mut row[k..], factor, &own[k..]);
            }
        }
        Some(())
    }

    /// Moves up to `most` coordinates that are on the wrong side, and returns their number.
    fn change_sides(
        &mut self,
        tangent: &Tangent,
        set: Set,
        x: &[f64],
        multiplier: f64,
        most: usize,
    ) -> usize {
        let rounding = ROUNDING * magnitude(x);
        let mut changes = 0;
        for (l, side) in self.sides.iter_mut().enumerate() {
            let has_room = set.lower[l] < set.upper[l];
            let right_side = match *side {
                Side::Free if x[l] < set.lower[l] - rounding => Side::Lower,
                Side::Free if x[l] > set.upper[l] + rounding => Side::Upper,
                Side::Free => Side::Free,
                Side::Lower if !has_room || tangent.at(l, x) + multiplier >= 0.0 => Side::Lower,
                Side::Upper if !has_room || tangent.at(l, x) + multiplier <= 0.0 => Side::Upper,
                Side::Lower | Side::Upper => Side::Free,
            };
            if right_side != *side && changes < most {
                *side = right_side;
                changes += 1;
            }
        }
        changes
    }
}

impl Set<'_> {
    fn side_of(self, l: usize, value: f64) -> Side {
        if value <= self.lower[l] {
            Side::Lower
        } else if value >= self.upper[l] {
            Side::Upper
        } else {
            Side::Free
        }
    }
}

impl Tangent {
    fn row(&self, l: usize) -> &[f64] {
        let dimension = self.point.len();
        &self.jacobian[l * dimension..][..dimension]
    }

    /// Coordinate l of the tangent at `x`. A slope may be infinite in a coordinate that has not
    /// moved, so those are left out.
    fn at(&self, l: usize, x: &[f64]) -> f64 {
        let mut value = self.value[l];
        for ((slope, x), point) in self.row(l).iter().zip(x).zip(&self.point) {
            if x != point {
                value += slope * (x - point);
            }
        }
        value
    }
}
