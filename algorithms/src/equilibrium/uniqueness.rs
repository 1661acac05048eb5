//! The third job: judging whether an equilibrium is the only one.
//!
//! Only a second certified equilibrium counts against it. That is sought in two ways:
//!
//! - **Next to it.** If the Jacobian on the free coordinates is singular, a whole line of
//!   equilibria may pass through the point. A singular Jacobian alone proves nothing, as (x − 1)⁴
//!   shows. So we search along that line.
//! - **Elsewhere.** Searches start from points around it, and from anywhere in the players' sets.
//!
//! Finding no second equilibrium is no proof that there is none.

use super::certify::{certify, certify_as_it_is, gain_from_switching};
use super::find::profile::{self, Manner, System};
use super::find::{self, starts};
use super::{Equilibrium, Options, Phase};
use crate::Instance;
use crate::numeric::{add_multiple, distance, magnitude};

/// Two certified points that differ by more than this share of their size are two equilibria. It is
/// far above the certificate's tolerance, so that rounding never makes two of one.
const DISTINCT: f64 = 1e-6;
/// The steps along a flat direction, as shares of the point's size. A line of equilibria may be
/// short, or bent.
const PROBES: [f64; 3] = [1e-1, 1e-2, 1e-4];
/// The only such step in a game whose searches are dear.
const ONE_PROBE: [f64; 1] = [1e-3];
/// The Newton steps after that probe.
const FEW_STEPS: usize = 2;
/// The Newton steps of each search.
const STEPS: usize = 100;
/// A small game gets this many starts.
const MOST_STARTS: usize = 48;
/// A game that is said to be strictly monotone gets only these, in case that was said wrongly.
const STARTS_IF_PROVED: usize = 2;
/// A larger game gets as many starts as keep the work of one step from each under this.
const WORK_OF_ALL_STARTS: f64 = 1.5e6;
/// If a step costs more than this, the fast search takes the place of the sure one.
const DEAR_STEP: f64 = 1e10;
/// With this many unknowns, a whole sure search is too dear, though its first step may not be.
const MANY_UNKNOWNS: usize = 20_000;
/// If a step costs more than this, a game that is said to be strictly monotone is believed, and any
/// other is probed only briefly.
const CHEAP_STEP: f64 = 2e7;

/// Whether a game is said to be strictly monotone, and is too large for that to be checked.
fn is_believed(instance: &Instance) -> bool {
    instance.game().facts().strictly_monotone.is_some() && System::of(instance).work() > CHEAP_STEP
}

/// Whether [`find_another`] forms the Jacobian.
pub fn tests_jacobian(instance: &Instance) -> bool {
    !is_believed(instance) && System::of(instance).work() <= DEAR_STEP
}

/// Another equilibrium than `known`, if one turns up.
pub fn find_another(
    instance: &Instance,
    known: &Equilibrium,
    options: Options,
) -> Option<Equilibrium> {
    let system = System::of(instance);
    let is_proved = instance.game().facts().strictly_monotone.is_some();
    if is_believed(instance) {
        return None;
    }
    if !tests_jacobian(instance) {
        return by_fast_search(instance, known);
    }
    (options.report)(Phase::Uniqueness { start: 0 });
    if let Some(neighbour) = along_flat_directions(instance, known) {
        return Some(neighbour);
    }
    if system.actions() > MANY_UNKNOWNS && !is_proved {
        return by_fast_search(instance, known);
    }

    let fewest = match system.work() {
        _ if is_proved => 0,
        work if work < CHEAP_STEP / 4.0 => 3,
        _ => 1,
    };
    let most = if is_proved {
        STARTS_IF_PROVED
    } else {
        MOST_STARTS
    };
    let count = ((WORK_OF_ALL_STARTS / system.work()) as usize).clamp(fewest, most);
    (0..count).find_map(|number| {
        (options.report)(Phase::Uniqueness { start: number + 1 });
        let round = number / 3;
        let start = match number % 3 {
            0 => starts::around(known, round),
            1 => starts::anywhere(system, round),
            _ => starts::rescaled(known, round),
        };
        // Each centre is tried in both manners.
        let is_first_pass = round < starts::CENTRES.len();
        let manner = if is_first_pass {
            Manner::Bold
        } else {
            Manner::Cautious
        };
        as_another(
            instance,
            known,
            find::search_from(instance, &start, manner, STEPS),
        )
    })
}

fn along_flat_directions(instance: &Instance, known: &Equilibrium) -> Option<Equilibrium> {
    let system = System::of(instance);
    let point = known.stacked();
    let size = starts::scale_of(&known.x);
    // On a straight line of equilibria, a probe is nearly one already, and needs few steps.
    let (probes, steps) = if system.work() > CHEAP_STEP {
        (&ONE_PROBE[..], FEW_STEPS)
    } else {
        (&PROBES[..], STEPS / 4)
    };
    for direction in profile::flat_directions(system, &point) {
        for share in probes.iter().flat_map(|&share| [share, -share]) {
            let mut start = point.clone();
            add_multiple(&mut start, share * size / magnitude(&direction), &direction);
            if let Some(other) = as_another(
                instance,
                known,
                find::search_from(instance, &start, Manner::Bold, steps),
            ) {
                return Some(other);
            }
        }
    }
    None
}

fn by_fast_search(instance: &Instance, known: &Equilibrium) -> Option<Equilibrium> {
    let mut actions = starts::around(known, 0);
    let multipliers = actions.split_off(known.x.len());
    let effort = find::aggregate::Effort::limited(instance);
    as_another(
        instance,
        known,
        find::aggregate::from(instance, Some(actions), multipliers, &effort).point,
    )
}

/// `end`, if it is an equilibrium and not the `known` one.
fn as_another(instance: &Instance, known: &Equilibrium, end: Equilibrium) -> Option<Equilibrium> {
    let size = starts::scale_of(&known.x);
    let is_apart = distance(&end.x, &known.x) > DISTINCT * size.max(magnitude(&end.x));
    if !is_apart {
        return None;
    }
    // `certify` prefers 0 where that is an equilibrium, which must not hide another.
    let other = if magnitude(&end.x) > DISTINCT * size {
        certify_as_it_is(instance, &end).ok().map(|()| end)?
    } else {
        certify(instance, &end).ok()?
    };
    // Far out, a gradient may vanish only by underflow. Random deviations can miss the way back.
    gain_from_switching(instance, &other, &known.x)
        .is_none()
        .then_some(other)
}
