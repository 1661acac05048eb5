//! Follows the equilibrium of a moving game from one time to the next.
//!
//! Each search starts at the last point, which is usually near. If its result is not certified, the
//! full search takes over.

use super::certify::{certify_nearby, passes_briefly};
use super::find::aggregate::{self, Effort};
use super::find::profile::{Manner, System};
use super::{Equilibrium, Options, diagnosis, find, uniqueness};
use crate::Instance;
use crate::numeric::magnitude;
use crate::settings::Problem;

/// The Newton steps of a search from the last point.
pub(super) const STEPS: usize = 30;

/// How thoroughly a point is tested. The full tests search again from other starts.
#[derive(Clone, Copy, PartialEq)]
pub enum Care {
    /// With a few random deviations.
    Brief {
        /// Which random numbers are taken.
        draw: u64,
    },
    /// As a fixed game's point is, also for a second equilibrium.
    Full,
}

/// The equilibrium of `instance`, which is the game that had the equilibrium `last` a moment ago.
///
/// If the user has chosen one of several equilibria, this is the one that `last` leads to.
pub fn follow(instance: &Instance, last: &Equilibrium, care: Care) -> Result<Equilibrium, Problem> {
    let is_unique = instance.must_be_unique();
    let found = match from_last(instance, last, care) {
        Some(found) => Ok(found),
        None if is_unique => find::any(instance, Options::QUIET),
        None => find::near(instance, &last.x),
    };
    let found = found.map_err(|failure| diagnosis::not_found(instance, &failure))?;
    if is_unique
        && care == Care::Full
        && let Some(other) = uniqueness::find_another(instance, &found, Options::QUIET)
    {
        return Err(diagnosis::several(instance, &found, &other));
    }
    Ok(found)
}

fn from_last(instance: &Instance, last: &Equilibrium, care: Care) -> Option<Equilibrium> {
    // The fast search may jump to another equilibrium, if there is one.
    let point = if instance.must_be_unique() && System::of(instance).work() > find::CHEAP_STEP {
        let effort = Effort::limited(instance);
        aggregate::from(
            instance,
            Some(last.x.clone()),
            last.multipliers.clone(),
            &effort,
        )
        .point
    } else {
        find::search_from(instance, &last.stacked(), Manner::Bold, STEPS)
    };
    match care {
        Care::Brief { draw } if passes_briefly(instance, &point, draw) => Some(point),
        _ => certify_nearby(instance, &point, magnitude(&last.x)).ok(),
    }
}
