//! A search for shared constraints that are nearly parallel, where multipliers lose their digits.
//!
//! We guess which constraints bind, the active set, and treat those as equalities. They are
//! replaced by orthonormal equalities with the same solutions, whose multipliers are well
//! determined. If the answer shows that the guess was wrong, one constraint leaves or joins the
//! active set, and we solve again.

use super::Effort;
use super::responses::Responses;
use crate::equilibrium::Equilibrium;
use crate::equilibrium::certify::Candidate;
use crate::numeric::{dot, magnitude, subtract_multiple};
use crate::{Constraint, Instance, Table};

/// A constraint with no more than this share of itself outside the span of the others repeats them.
const DEPENDENT: f64 = 1e-13;

/// Orthonormal equalities that span the active constraints.
#[derive(Default)]
struct Basis {
    constraints: Vec<Constraint>,
    /// Where each of them came from.
    origins: Vec<Origin>,
}

/// The shared constraint that added an equality to the basis.
struct Origin {
    index: usize,
    /// The shared constraint as a combination of the basis, up to and including the new equality.
    coordinates: Vec<f64>,
}

impl Basis {
    fn of(instance: &Instance, active: &[usize]) -> Self {
        let mut basis = Self::default();
        for &index in active {
            basis.add(instance, index);
        }
        basis
    }

    /// Adds the part of a shared constraint that is orthogonal to the basis, by Gram and Schmidt's
    /// method.
    fn add(&mut self, instance: &Instance, index: usize) {
        let shared = &instance.shared()[index];
        let mut weights = shared.weights.values().to_vec();
        let mut limit = shared.limit;
        let mut coordinates = vec![0.0; self.constraints.len()];
        // The second pass removes the overlap that rounding left in the first.
        for _ in 0..2 {
            for (other, coordinate) in self.constraints.iter().zip(&mut coordinates) {
                let overlap = dot(&weights, other.weights.values());
                subtract_multiple(&mut weights, overlap, other.weights.values());
                limit -= overlap * other.limit;
                *coordinate += overlap;
            }
        }
        let length = dot(&weights, &weights).sqrt();
        if length > DEPENDENT * magnitude(shared.weights.values()) {
            let dimension = instance.game().dimension();
            self.constraints.push(Constraint {
                weights: Table::from_fn(weights.len() / dimension, dimension, |i, l| {
                    weights[i * dimension + l] / length
                }),
                limit: limit / length,
                equality: true,
            });
            coordinates.push(length);
            self.origins.push(Origin { index, coordinates });
        }
    }

    /// The multipliers of the `count` shared constraints that set the same prices as the basis'
    /// `own`. The coordinates form a triangular matrix, so this is a back substitution.
    fn shared_multipliers(&self, mut own: Vec<f64>, count: usize) -> Vec<f64> {
        let mut multipliers = vec![0.0; count];
        for (k, origin) in self.origins.iter().enumerate().rev() {
            let multiplier = own[k] / origin.coordinates[k];
            subtract_multiple(&mut own, multiplier, &origin.coordinates);
            multipliers[origin.index] = multiplier;
        }
        multipliers
    }
}

/// Starts from the constraints in `active`, drops any with a negative multiplier, and adds the most
/// violated.
pub fn solve(instance: &Instance, mut active: Vec<usize>, effort: &Effort) -> Option<Equilibrium> {
    let shared = instance.shared();
    // The guesses could go round in a circle, so each constraint gets about four changes.
    for _ in 0..4 * shared.len() + 1 {
        if effort.is_spent() {
            break;
        }
        let basis = Basis::of(instance, &active);
        let mut responses = Responses::new(instance, &basis.constraints, None, effort);
        let own = responses.multipliers_in_natural_units();
        let x = responses.settle(&own).to_vec();
        let multipliers = basis.shared_multipliers(own.clone(), shared.len());
        if let Some(loose) = most_negative(shared, &multipliers) {
            active.retain(|&k| k != loose);
            continue;
        }
        let candidate = Candidate {
            instance,
            actions: &x,
            constraints: &basis.constraints,
            multipliers: &own,
        };
        let are_tight = basis
            .constraints
            .iter()
            .all(|constraint| Candidate::is_tight(constraint, &x));
        if are_tight && candidate.is_equilibrium(magnitude(&x)) {
            return Some(Equilibrium::at(instance, x, multipliers));
        }
        active.insert(0, most_violated(shared, &active, &x)?);
    }
    None
}

/// The inequality whose multiplier is furthest below 0, for the size of its weights.
fn most_negative(shared: &[Constraint], multipliers: &[f64]) -> Option<usize> {
    let shortfalls = shared
        .iter()
        .zip(multipliers)
        .map(|(constraint, &multiplier)| {
            (constraint.admissible(multiplier) - multiplier)
                * magnitude(constraint.weights.values())
        });
    largest_positive(shortfalls)
}

/// The constraint outside the active set that `x` breaks most, for the size of its weights.
fn most_violated(shared: &[Constraint], active: &[usize], x: &[f64]) -> Option<usize> {
    let violations = shared.iter().enumerate().map(|(k, constraint)| {
        if active.contains(&k) {
            0.0
        } else {
            constraint.violation(x) / magnitude(constraint.weights.values())
        }
    });
    largest_positive(violations)
}

/// The position of the largest value, if any is above 0.
fn largest_positive(values: impl Iterator<Item = f64>) -> Option<usize> {
    values
        .enumerate()
        .filter(|&(_, value)| value > 0.0)
        .max_by(|(_, a), (_, b)| a.total_cmp(b))
        .map(|(position, _)| position)
}
