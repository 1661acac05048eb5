//! Finding a point: Newton's method on the multipliers λ, around the equilibrium for given λ.
//!
//! For any λ, [`Responses`] gives the equilibrium of the game in which the shared constraints are
//! only prices. We seek the λ at which each constraint's slack there is 0, or is positive with λ =
//! 0.

use super::responses::Responses;
use super::{Equilibrium, newton};
use crate::Instance;

/// Where a search ended. The point may or may not be an equilibrium.
pub struct End {
    pub point: Equilibrium,
    /// The last multipliers that were tried, which may be far from the best ones.
    pub last_tried: Vec<f64>,
}

/// Searches from actions of 1 and multipliers of 0.
pub fn from_default_start(instance: &Instance) -> End {
    from(instance, None, vec![0.0; instance.shared().len()])
}

/// Searches from the given actions, if any, and multipliers.
pub fn from(instance: &Instance, actions: Option<Vec<f64>>, mut multipliers: Vec<f64>) -> End {
    let mut responses = Responses::new(instance, instance.shared(), actions);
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
pub fn in_natural_units(instance: &Instance) -> Equilibrium {
    let mut responses = Responses::new(instance, instance.shared(), None);
    let multipliers = responses.multipliers_in_natural_units();
    let x = responses.settle(&multipliers).to_vec();
    Equilibrium::at(instance, x, multipliers)
}
