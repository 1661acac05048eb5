//! The first job: finding a point.
//!
//! There are two searches. `aggregate` is fast, but assumes that each player has one response to a
//! given mean. `profile` assumes little, and takes over where the first fails. Neither judges its
//! own result: each point goes to `certify`, and the search goes on until one passes.

pub mod aggregate;
pub mod profile;
pub mod starts;

use super::certify::{Fault, certify, certify_nearby};
use super::{Equilibrium, Options, Phase};
use crate::Instance;
use crate::numeric::{distance, magnitude};
use aggregate::Effort;
use profile::{Manner, System};

/// The Newton steps of one search in the space of all actions.
pub const MOST_STEPS: usize = 400;
/// No further start is tried after this much work, which is about half a minute.
const MOST_WORK: f64 = 5e10;
/// The search in the space of all actions is left out if its Jacobian has more numbers than these.
const MOST_STORAGE: f64 = 1e8;
/// A point of the fast search is checked by Newton's method if a step costs no more than this.
pub const CHEAP_STEP: f64 = 2e7;
/// If that moves the point by more than this share, the fast search had not converged.
const UNCONVERGED: f64 = 1e-7;

/// What the searches have seen, for explaining why they failed.
pub struct Failure {
    /// The point with the least residual.
    pub best: Equilibrium,
    /// The first point at which no gradient pulled, and why it was no equilibrium all the same.
    pub false_rest: Option<Fault>,
    /// Where the multipliers of some searches ended.
    pub multipliers: Vec<Vec<f64>>,
}

/// Collects the points that searches end at.
struct Attempts<'a> {
    instance: &'a Instance,
    failure: Failure,
    /// The size of the point that the searches are to stay near, if there is one.
    near: Option<f64>,
}

impl Attempts<'_> {
    /// The point if it is certified. Otherwise what is wrong with it is noted.
    fn submit(&mut self, point: Equilibrium) -> Option<Equilibrium> {
        let verdict = match self.near {
            Some(size) => certify_nearby(self.instance, &point, size),
            None => certify(self.instance, &point),
        };
        match verdict {
            Ok(found) => return Some(found),
            Err(Fault::NotAtRest) => {}
            Err(fault) => {
                self.failure.false_rest.get_or_insert(fault);
            }
        }
        self.failure.multipliers.push(point.multipliers.clone());
        if point.residual < self.failure.best.residual || !self.failure.best.residual.is_finite() {
            self.failure.best = point;
        }
        None
    }

    /// The fast search again, in other ways. Its `first` point has failed.
    fn repair(&mut self, first: &Equilibrium, effort: &Effort) -> Option<Equilibrium> {
        let instance = self.instance;
        // The costs or the constraints may be badly scaled.
        if !effort.is_spent()
            && let Some(found) = self.submit(aggregate::in_natural_units(instance, effort))
        {
            return Some(found);
        }
        // The constraints may be nearly parallel. Those that were priced are likely to bind.
        let priced = (0..first.multipliers.len()).filter(|&k| first.multipliers[k] != 0.0);
        for active in [priced.collect(), Vec::new()] {
            // Its multipliers are too large to be tested again, so only the costs are.
            if let Some(point) = aggregate::with_active_set(instance, active, effort) {
                match super::certify::check_costs(instance, &point) {
                    Ok(()) => return Some(point),
                    Err(fault) => {
                        self.failure.false_rest.get_or_insert(fault);
                    }
                }
            }
        }
        for number in 0..starts::CENTRES.len() {
            if effort.is_spent() {
                break;
            }
            let mut actions = starts::around(first, number);
            let multipliers = actions.split_off(first.x.len());
            if let Some(found) =
                self.submit(aggregate::from(instance, Some(actions), multipliers, effort).point)
            {
                return Some(found);
            }
        }
        None
    }

    /// The sure search, from starts on every scale.
    fn search_profile(&mut self, options: Options) -> Option<Equilibrium> {
        let system = System::of(self.instance);
        if system.storage() > MOST_STORAGE {
            return None;
        }
        let starts = starts::on_every_scale(system);
        let cautious = starts.iter().map(|start| (start, Manner::Cautious));
        let bold = starts.iter().map(|start| (start, Manner::Bold));
        let affordable = (MOST_WORK / (system.work() * MOST_STEPS as f64)).max(2.0) as usize;
        for (number, (start, manner)) in cautious.chain(bold).take(affordable).enumerate() {
            (options.report)(Phase::SureSearch { start: number + 1 });
            if let Some(found) = self.submit(search_from(self.instance, start, manner, MOST_STEPS))
            {
                return Some(found);
            }
        }
        None
    }
}

/// A certified equilibrium. The methods are tried from the cheapest on.
pub fn any(instance: &Instance, options: Options) -> Result<Equilibrium, Box<Failure>> {
    (options.report)(Phase::FastSearch);
    let effort = if options.as_released {
        Effort::unlimited()
    } else {
        Effort::limited(instance)
    };
    let first = aggregate::from_default_start(instance, &effort);
    let failure = Failure {
        best: first.point.clone(),
        false_rest: None,
        multipliers: vec![first.last_tried],
    };
    let mut attempts = Attempts {
        instance,
        failure,
        near: None,
    };
    match attempts
        .submit(first.point.clone())
        .or_else(|| attempts.repair(&first.point, &effort))
    {
        Some(found) if options.as_released => Ok(found),
        Some(found) => Ok(converged(instance, found)),
        None => attempts
            .search_profile(options)
            .ok_or(Box::new(attempts.failure)),
    }
}

/// A certified equilibrium that the sure search reaches from these actions.
pub fn near(instance: &Instance, actions: &[f64]) -> Result<Equilibrium, Box<Failure>> {
    let given = Equilibrium::unpriced(instance, actions);
    let start = given.stacked();
    let failure = Failure {
        best: given.clone(),
        false_rest: None,
        multipliers: Vec::new(),
    };
    let mut attempts = Attempts {
        instance,
        failure,
        near: Some(magnitude(&given.x)),
    };
    if let Some(found) = attempts.submit(given) {
        return Ok(found);
    }
    // The two manners may end at different equilibria. The nearer one is meant.
    [Manner::Bold, Manner::Cautious]
        .into_iter()
        .filter_map(|manner| attempts.submit(search_from(instance, &start, manner, MOST_STEPS)))
        .min_by(|a, b| distance(&a.x, actions).total_cmp(&distance(&b.x, actions)))
        .ok_or(Box::new(attempts.failure))
}

/// Where the sure search ends, right or wrong.
pub fn search_from(
    instance: &Instance,
    start: &[f64],
    manner: Manner,
    most_steps: usize,
) -> Equilibrium {
    let system = System::of(instance);
    let mut x = profile::search(system, start, manner, most_steps).point;
    let multipliers = x.split_off(system.actions());
    Equilibrium::at(instance, x, multipliers)
}

/// `found` with its bits as they are, unless Newton's method shows that it was still some way off.
///
/// The certificate looks at one player at a time. In a badly conditioned game, a point can pass it
/// and yet be further from the equilibrium than a user's target.
fn converged(instance: &Instance, found: Equilibrium) -> Equilibrium {
    let system = System::of(instance);
    if system.work() > CHEAP_STEP || magnitude(&found.x) == 0.0 {
        return found;
    }
    let polished = search_from(instance, &found.stacked(), Manner::Bold, 10);
    if distance(&polished.x, &found.x) > UNCONVERGED * magnitude(&found.x) {
        return certify(instance, &polished).unwrap_or(found);
    }
    found
}
