//! The quantities that a run records only when a plot asks.

use asynag_algorithms::driver::Population;
use asynag_algorithms::equilibrium::natural_residual;
use asynag_algorithms::numeric::{distance, magnitude};

use crate::plan::{Probe, Setup};

/// None if the variant has no such thing. `actions` are those that show, and `reference` what they
/// should become.
pub fn read(
    probe: Probe,
    setup: &Setup,
    population: &dyn Population,
    actions: &[f64],
    reference: &[f64],
) -> Option<f64> {
    let (instance, players) = (&setup.instance, 0..setup.graph.players());
    let value = match probe {
        Probe::Absent => return None,
        Probe::Action(position) => return Some(actions[position]),
        Probe::Multiplier { player, constraint } => {
            return population.multipliers(player).get(constraint).copied();
        }
        Probe::Own(name) => magnitude(
            &players
                .map(|player| population.quantity(player, name))
                .collect::<Vec<_>>(),
        ),
        Probe::Residual => natural_residual(instance, actions, &setup.equilibrium.multipliers),
        Probe::EstimateError => {
            population.estimate(0).first()?;
            let truth = setup.reference.true_mean(instance, actions, reference);
            let limit = setup.reference.true_mean(instance, reference, reference);
            let errors: Vec<f64> = players
                .map(|player| distance(population.estimate(player), &truth))
                .collect();
            magnitude(&errors)
                / Some(magnitude(&limit))
                    .filter(|&size| size > 1e-12 * magnitude(reference))
                    .unwrap_or(1.0)
        }
    };
    Some(if value.is_nan() { f64::INFINITY } else { value })
}
