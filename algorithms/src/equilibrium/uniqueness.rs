//! Whether an equilibrium is the only one.
//!
//! A game that knows whether it is strictly monotone has settled that when it was built. For any
//! other game, we search again from starts around the equilibrium. Finding no second one proves
//! nothing.

use super::{Equilibrium, deviation, search};
use crate::Instance;
use crate::numeric::{distance, magnitude};
use crate::random::Stream;
use crate::settings::Problem;

/// Two certified points that differ by more than this share of their size are two equilibria.
/// It is far above the certificate's tolerance, so that rounding never makes two of one.
const DISTINCT: f64 = 1e-6;

/// The centre of each start, as a multiple of the known point's size.
/// They lie on both sides of 0, and both near and far.
const CENTRES: [f64; 8] = [10.0, -10.0, 0.1, -0.1, 1e3, -1e3, 0.0, 0.0];

/// With more coordinates than this, a search is so slow that only the first start is tried.
const LARGE_GAME: usize = 10_000;

/// Refuses shared constraints in a game that is known not to be strictly monotone.
pub fn check_before_solving(instance: &Instance) -> Result<(), Problem> {
    let is_not_monotone = instance.game().facts().strictly_monotone == Some(false);
    if is_not_monotone && !instance.shared().is_empty() {
        let message = "the game is not strictly monotone, so with shared constraints it may have \
                       several equilibria; remove them, or make each cost more convex in the own \
                       action";
        return Err(Problem::new(message).under("shared"));
    }
    Ok(())
}

/// Refuses the game if a second equilibrium turns up.
pub fn check(instance: &Instance, found: &Equilibrium) -> Result<(), Problem> {
    if instance.game().facts().strictly_monotone.is_some() {
        return Ok(());
    }
    match from_other_starts(instance, found).find(|other| are_distinct(&other.x, &found.x)) {
        Some(other) => Err(several(instance, &found.x, &other.x)),
        None => Ok(()),
    }
}

fn are_distinct(a: &[f64], b: &[f64]) -> bool {
    distance(a, b) > DISTINCT * magnitude(a).max(magnitude(b))
}

/// Names the coordinate in which two equilibria differ most.
fn several(instance: &Instance, one: &[f64], other: &[f64]) -> Problem {
    let farthest = distance(one, other);
    let k = (0..one.len())
        .find(|&k| (one[k] - other[k]).abs() == farthest)
        .unwrap_or(0);
    let player = k / instance.game().dimension();
    Problem::new(format!(
        "the game has several equilibria, so a gap to one means nothing: player {player} plays \
         {:.6e} in one and {:.6e} in another. Change the costs or the bounds so that one is left",
        one[k], other[k]
    ))
}

/// The equilibria that searches find from starts on the scale of a `known` point.
pub fn from_other_starts<'a>(
    instance: &'a Instance,
    known: &'a Equilibrium,
) -> impl Iterator<Item = Equilibrium> + 'a {
    let starts = if known.x.len() > LARGE_GAME {
        1
    } else {
        CENTRES.len()
    };
    (0..starts).filter_map(move |start| from_start(instance, known, start))
}

fn from_start(instance: &Instance, known: &Equilibrium, start: usize) -> Option<Equilibrium> {
    let size = scale_of(&known.x);
    let price = scale_of(&known.multipliers);
    let centre = CENTRES[start];
    let spread = centre.abs().max(1.0) * 0.5;

    let mut stream = Stream::new(0, "solver", start as u64);
    let actions = (0..known.x.len())
        .map(|_| size * (centre + spread * stream.normal()))
        .collect();
    let multipliers = (0..known.multipliers.len())
        .map(|_| price * libm::exp(2.0 * stream.normal()))
        .collect();
    let end = search::from(instance, Some(actions), multipliers).point;

    // `certified` prefers 0 where that is an equilibrium, which must not hide another.
    let own_size = magnitude(&end.x);
    let stands_apart_from_zero =
        own_size > DISTINCT * size && end.candidate(instance).is_equilibrium(own_size);
    let other = if stands_apart_from_zero {
        end
    } else {
        end.certified(instance)?
    };

    let is_exact = instance.game().is_exact_at(&instance.mean(&other.x));
    (is_exact && deviation::check_no_gain(instance, &other).is_ok()).then_some(other)
}

/// The size of `values`, or 1 if they are all 0 or come from a search that ran away.
fn scale_of(values: &[f64]) -> f64 {
    let size = magnitude(values);
    if size.is_normal() && size < 1e50 {
        size
    } else {
        1.0
    }
}
