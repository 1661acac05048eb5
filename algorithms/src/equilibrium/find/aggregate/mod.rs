//! The fast search, in the dimension of the aggregate.
//!
//! It needs each player's response to a fixed mean to be unique and easy to find. For any
//! multipliers λ, [`Responses`] then gives the equilibrium of the game in which the shared
//! constraints are only prices. Newton's method seeks the λ at which each constraint's slack there
//! is 0, or is positive with λ = 0.
//!
//! Released runs are measured against what this search finds, so its bits must not change.

mod active_set;
mod effort;
mod newton;
mod responses;

pub use active_set::solve as with_active_set;
pub use effort::Effort;

use crate::Instance;
use crate::equilibrium::Equilibrium;
use responses::Responses;

/// Where a search ended. The point may or may not be an equilibrium.
pub struct End {
    pub point: Equilibrium,
    /// The last multipliers that were tried, which may be far from the best ones.
    pub last_tried: Vec<f64>,
}

/// Searches from actions of 1 and multipliers of 0.
pub fn from_default_start(instance: &Instance, effort: &Effort) -> End {
    from(instance, None, vec![0.0; instance.shared().len()], effort)
}

/// Searches from the given actions, if any, and multipliers.
pub fn from(
    instance: &Instance,
    actions: Option<Vec<f64>>,
    mut multipliers: Vec<f64>,
    effort: &Effort,
) -> End {
    let mut responses = Responses::new(instance, instance.shared(), actions, effort);
    let mut last_tried = Vec::new();
    if !multipliers.is_empty() {
        let floors = responses.floors();
        let root = newton::find_root(
            |tried| {
                tried.clone_into(&mut last_tried);
                responses.slacks(tried)
            },
            multipliers,
            &floors,
            effort,
        );
        multipliers = root.point;
    }
    let x = responses.settle(&multipliers).to_vec();
    End {
        point: Equilibrium::at(instance, x, multipliers),
        last_tried,
    }
}

/// Searches in units that make prices and actions about 1.
pub fn in_natural_units(instance: &Instance, effort: &Effort) -> Equilibrium {
    let mut responses = Responses::new(instance, instance.shared(), None, effort);
    let multipliers = responses.multipliers_in_natural_units();
    let x = responses.settle(&multipliers).to_vec();
    Equilibrium::at(instance, x, multipliers)
}
