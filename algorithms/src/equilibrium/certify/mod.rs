//! The second job: judging whether a point is an equilibrium.
//!
//! The tests use the game's gradient, projection and cost, and nothing of the search that found the
//! point.
//!
//! - `rest`: no gradient pulls a player away, and the shared constraints hold.
//! - `deviation`: no player gains by a large move either. This needs the costs.

mod deviation;
mod residual;
mod rest;

pub use deviation::{gain_from_switching, undefined_cost};
pub use residual::natural_residual;
pub use rest::Candidate;

use super::Equilibrium;
use crate::Instance;
use crate::numeric::magnitude;
use deviation::Gain;

/// Why a point is no equilibrium.
pub enum Fault {
    /// A gradient pulls, or a shared constraint is broken.
    NotAtRest,
    /// The gradient there is only a guard; see [`Game::is_exact_at`](crate::Game::is_exact_at).
    Guarded,
    /// This player's cost or gradient is not finite.
    Undefined {
        player: usize,
        mean: Vec<f64>,
    },
    Gain(Gain),
}

/// The point if it is an equilibrium, or 0 if it is that up to rounding.
pub fn certify(instance: &Instance, point: &Equilibrium) -> Result<Equilibrium, Fault> {
    let size = magnitude(&point.x);
    let zero = Equilibrium::at(
        instance,
        vec![0.0; point.x.len()],
        point.multipliers.clone(),
    );
    if zero.candidate(instance).is_equilibrium(size) && check_costs(instance, &zero).is_ok() {
        return Ok(zero);
    }
    certify_as_it_is(instance, point)?;
    Ok(point.clone())
}

/// The same for a search that set out from a point of `start_size`, and was to stay near it. The
/// point 0 may be another equilibrium, so it is preferred only if the search went there.
pub fn certify_nearby(
    instance: &Instance,
    point: &Equilibrium,
    start_size: f64,
) -> Result<Equilibrium, Fault> {
    /// Under this share of the start, a point may be 0 but for rounding.
    const VANISHED: f64 = 1e-9;
    /// Under this share, a search may still have been on its way to 0.
    const SMALL: f64 = 1e-2;
    let size = magnitude(&point.x);
    if size <= VANISHED * start_size {
        return certify(instance, point);
    }
    match certify_as_it_is(instance, point) {
        Ok(()) => Ok(point.clone()),
        Err(_) if size <= SMALL * start_size => certify(instance, point),
        Err(fault) => Err(fault),
    }
}

/// Whether a point passes the same tests with far fewer deviations. Each `draw` tries other ones.
pub fn passes_briefly(instance: &Instance, point: &Equilibrium, draw: u64) -> bool {
    const TRIALS: usize = 400;
    point
        .candidate(instance)
        .is_equilibrium(magnitude(&point.x))
        && instance.game().is_exact_at(&instance.mean(&point.x))
        && undefined_cost(instance, &point.x).is_none()
        && deviation::gain_among(instance, point, TRIALS, draw).is_none()
}

pub fn certify_as_it_is(instance: &Instance, point: &Equilibrium) -> Result<(), Fault> {
    let size = magnitude(&point.x);
    if size.is_finite() && !instance.game().is_exact_at(&instance.mean(&point.x)) {
        return Err(Fault::Guarded);
    }
    if !point.candidate(instance).is_equilibrium(size) {
        return Err(Fault::NotAtRest);
    }
    check_costs(instance, point)
}

/// The tests of a point at which no gradient pulls.
pub fn check_costs(instance: &Instance, point: &Equilibrium) -> Result<(), Fault> {
    if !instance.game().is_exact_at(&instance.mean(&point.x)) {
        return Err(Fault::Guarded);
    }
    if let Some(fault) = undefined_cost(instance, &point.x) {
        return Err(fault);
    }
    match deviation::random_gain(instance, point) {
        Some(gain) => Err(Fault::Gain(gain)),
        None => Ok(()),
    }
}
