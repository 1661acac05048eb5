//! The quantities that a run records only when a plot asks.

use asynag_algorithms::Instance;
use asynag_algorithms::driver::Population;
use asynag_algorithms::equilibrium::natural_residual;
use asynag_algorithms::equilibrium::residual_at_own_multipliers;
use asynag_algorithms::numeric::{distance, magnitude};

use super::BLOWN_UP;
use super::gauge::Gauge;
use crate::plan::{Probe, Setup};

/// A limit of this share of the reference is rounding, and stands for 0.
const ROUNDING: f64 = 1e-12;

/// The probe's value, or `None` if the variant has no such thing.
///
/// `actions` are those that show at the sample.
pub fn read(
    probe: Probe,
    setup: &Setup,
    gauge: &Gauge,
    population: &dyn Population,
    actions: &[f64],
) -> Option<f64> {
    let reference = &*gauge.reference;
    let value = match probe {
        Probe::Measure(position) => gauge.value_of(&setup.measures[position].measure, actions),
        Probe::Absent => return None,
        Probe::Action(position) => return Some(actions[position]),
        Probe::Multiplier { player, constraint } => {
            return population.multipliers(player).get(constraint).copied();
        }
        Probe::Own(name) => {
            let values: Vec<f64> = (0..setup.graph.players())
                .map(|player| population.quantity(player, name))
                .collect();
            magnitude(&values)
        }
        Probe::Residual if !setup.equilibrium.exists() => {
            own_residual(&gauge.game, population, actions)
        }
        Probe::Residual => natural_residual(&gauge.game, actions, gauge.multipliers),
        // With nothing to reach, the error is relative to the true mean at this sample.
        Probe::EstimateError if reference.is_empty() => {
            estimate_error(setup, population, actions, actions)?
        }
        Probe::EstimateError => estimate_error(setup, population, actions, reference)?,
    };
    if !value.is_nan() {
        return Some(value);
    }
    // In a run that has blown up, ∞ − ∞ stands for a huge number. Elsewhere a user's quantity is
    // undefined. Processors differ in the sign of a NaN, so it is replaced by one that does not.
    let is_users = matches!(probe, Probe::Measure(_) | Probe::Own(_));
    let is_undefined = is_users && magnitude(actions) < BLOWN_UP;
    Some(if is_undefined {
        f64::NAN
    } else {
        f64::INFINITY
    })
}

/// The natural residual if each player pays its own multipliers. A variant that has none pays 0.
pub fn own_residual(instance: &Instance, population: &dyn Population, actions: &[f64]) -> f64 {
    let multipliers: Vec<&[f64]> = (0..instance.game().players())
        .map(|player| population.multipliers(player))
        .collect();
    residual_at_own_multipliers(instance, actions, &multipliers)
}

/// maxᵢ ‖zᵢ − z‖∞ / ‖z*‖∞, for player i's estimate zᵢ, the true mean z, and its limit z*. If z* is
/// 0, nothing is divided.
fn estimate_error(
    setup: &Setup,
    population: &dyn Population,
    actions: &[f64],
    reference: &[f64],
) -> Option<f64> {
    if population.estimate(0).is_empty() {
        return None;
    }
    let truth = setup
        .reference
        .true_mean(&setup.instance, actions, reference);
    let limit = setup
        .reference
        .true_mean(&setup.instance, reference, reference);
    let errors: Vec<f64> = (0..setup.graph.players())
        .map(|player| distance(population.estimate(player), &truth))
        .collect();
    let size = magnitude(&limit);
    let passes_zero = setup
        .reference
        .moving()
        .is_some_and(|moving| moving.passes_zero);
    let scale = if size > ROUNDING * magnitude(reference) && !passes_zero {
        size
    } else {
        1.0
    };
    Some(magnitude(&errors) / scale)
}
