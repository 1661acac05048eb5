//! The response to a tangent whose Jacobian is diagonal.
//!
//! Each coordinate of the tangent has its own zero. The response is the feasible point nearest to
//! those zeros, if each coordinate's squared distance is weighted by its curvature J_l.

use super::Tangent;
use crate::games::box_sets::MAX_PASSES;
use crate::games::formula::sets::ActionSets;
use crate::numeric::magnitude;

/// If the budget's multiplier moves a zero by this many times the response, digits have cancelled.
const REPEAT_ABOVE: f64 = 100.0;

fn is_convex(curvature: f64) -> bool {
    curvature > 0.0 && curvature < f64::INFINITY
}

/// On a bound, the curvature may be 0 or infinite, as it is for x³ or x^1.5 at 0. Any positive one
/// tells just as well whether the coordinate stays there. If it leaves, the next step has its true
/// curvature.
pub fn mend_on_bounds(tangent: &mut Tangent, sets: &ActionSets, player: usize) {
    let lower = sets.boxes.lower.row(player);
    let upper = sets.boxes.upper.row(player);
    for (l, curvature) in tangent.jacobian.iter_mut().enumerate() {
        let is_on_bound = tangent.point[l] == lower[l] || tangent.point[l] == upper[l];
        if is_on_bound && !is_convex(*curvature) {
            *curvature = 1.0;
        }
    }
}

/// Writes the response to `x`. False if some curvature is not positive.
pub fn respond(tangent: &Tangent, sets: &ActionSets, player: usize, x: &mut [f64]) -> bool {
    let curvatures = &tangent.jacobian;
    if !curvatures.iter().all(|&curvature| is_convex(curvature)) {
        return false;
    }
    // With equal weights, the nearest point is the projection, on any set.
    if sets.have_cuts()
        && curvatures
            .iter()
            .all(|&curvature| curvature == curvatures[0])
    {
        write_zeros(tangent, 0.0, x);
        sets.project(player, x);
        return true;
    }

    let flattest = curvatures.iter().copied().fold(f64::INFINITY, f64::min);
    let mut multiplier = 0.0;
    for _ in 0..MAX_PASSES {
        write_zeros(tangent, multiplier, x);
        let correction = sets.boxes.minimise(player, x, |l| 1.0 / curvatures[l]);
        if correction.abs() <= REPEAT_ABOVE * flattest * magnitude(x) {
            break;
        }
        multiplier += correction;
    }
    true
}

/// Where each coordinate of the tangent, plus the budget's `multiplier`, is 0.
fn write_zeros(tangent: &Tangent, multiplier: f64, x: &mut [f64]) {
    for (l, x) in x.iter_mut().enumerate() {
        *x = tangent.point[l] - (tangent.value[l] + multiplier) / tangent.jacobian[l];
    }
}
