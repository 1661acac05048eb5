//! For shared constraints that are nearly parallel, where multipliers lose their digits.
//!
//! The constraints that bind are treated as equalities, and replaced by orthonormal ones with the
//! same solutions.

use super::Equilibrium;
use super::certificate::Candidate;
use super::responses::Responses;
use crate::numeric::{dot, magnitude};
use crate::{Constraint, Instance, Table};

/// A constraint with no more than this share of itself outside the span of the others repeats them.
const DEPENDENT: f64 = 1e-13;

#[derive(Default)]
struct Basis {
    constraints: Vec<Constraint>,
    /// For each of those, the shared constraint that gave it, and that one's coordinates in the
    /// basis so far.
    origins: Vec<(usize, Vec<f64>)>,
}

impl Basis {
    /// Gram and Schmidt's method, twice over so that rounding leaves no overlap.
    fn of(instance: &Instance, active: &[usize]) -> Self {
        let (mut basis, dimension) = (Self::default(), instance.game().dimension());
        for &index in active {
            let shared = &instance.shared()[index];
            let (mut weights, mut limit) = (shared.weights.values().to_vec(), shared.limit);
            let mut coordinates = vec![0.0; basis.constraints.len()];
            for (k, other) in basis
                .constraints
                .iter()
                .enumerate()
                .cycle()
                .take(2 * coordinates.len())
            {
                let overlap = dot(&weights, other.weights.values());
                weights
                    .iter_mut()
                    .zip(other.weights.values())
                    .for_each(|(weight, other)| *weight -= overlap * other);
                (limit, coordinates[k]) = (limit - overlap * other.limit, coordinates[k] + overlap);
            }
            let length = dot(&weights, &weights).sqrt();
            if length > DEPENDENT * magnitude(shared.weights.values()) {
                let weights = Table::from_fn(weights.len() / dimension, dimension, |i, l| {
                    weights[i * dimension + l] / length
                });
                basis.constraints.push(Constraint {
                    weights,
                    limit: limit / length,
                    equality: true,
                });
                coordinates.push(length);
                basis.origins.push((index, coordinates));
            }
        }
        basis
    }

    /// The multipliers of the shared constraints that set the same prices as `own` of the basis.
    fn shared_multipliers(&self, mut own: Vec<f64>, count: usize) -> Vec<f64> {
        let mut multipliers = vec![0.0; count];
        for (k, (index, coordinates)) in self.origins.iter().enumerate().rev() {
            multipliers[*index] = own[k] / coordinates[k];
            own.iter_mut()
                .zip(coordinates)
                .for_each(|(own, coordinate)| *own -= multipliers[*index] * coordinate);
        }
        multipliers
    }
}

/// Starts from the constraints in `active`, drops any with a negative multiplier, and adds the most
/// violated.
pub fn solve(instance: &Instance, mut active: Vec<usize>) -> Option<Equilibrium> {
    let shared = instance.shared();
    for _ in 0..4 * shared.len() + 1 {
        let basis = Basis::of(instance, &active);
        let mut responses = Responses::new(instance, &basis.constraints, None);
        let own = responses.multipliers_in_natural_units();
        let x = responses.settle(&own).to_vec();
        let multipliers = basis.shared_multipliers(own.clone(), shared.len());
        let length = |k: usize| magnitude(shared[k].weights.values());
        let most = |value: &dyn Fn(usize) -> f64| {
            (0..shared.len())
                .filter(|&k| value(k) > 0.0)
                .max_by(|&a, &b| value(a).total_cmp(&value(b)))
        };
        if let Some(loose) =
            most(&|k| (shared[k].admissible(multipliers[k]) - multipliers[k]) * length(k))
        {
            active.retain(|&k| k != loose);
            continue;
        }
        let candidate = Candidate {
            instance,
            actions: &x,
            constraints: &basis.constraints,
            multipliers: &own,
        };
        let is_tight = |constraint: &Constraint| Candidate::is_tight(constraint, &x);
        if basis.constraints.iter().all(is_tight) && candidate.is_equilibrium(magnitude(&x)) {
            return Some(Equilibrium::at(instance, x, multipliers));
        }
        active.insert(
            0,
            most(&|k| {
                if active.contains(&k) {
                    0.0
                } else {
                    shared[k].violation(&x) / length(k)
                }
            })?,
        );
    }
    None
}
