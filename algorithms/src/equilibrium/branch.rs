//! Keeps to the branch of a moving equilibrium that the user chose among several.
//!
//! A search from the last sample's point can end on another branch, if the game has moved further
//! than the branches are apart. So the branch is traced in steps of its own. Each step predicts the
//! next point along the last secant, and corrects it by Newton's method. A step counts only if the
//! correction is small, and is otherwise tried again with a shorter one.

use super::certify::passes_briefly;
use super::find::profile::Manner;
use super::follow::{Care, STEPS, follow};
use super::{Equilibrium, find};
use crate::Instance;
use crate::numeric::{distance, magnitude, positive_or_one};
use crate::settings::Problem;

/// A correction may be at most these shares of the step's own move, and of the actions' size.
const SHARE_OF_MOVE: f64 = 0.1;
const SHARE_OF_SIZE: f64 = 1e-3;
/// Points that are nearer than this share of the actions' size count as one.
const SAME: f64 = 1e-6;
/// As shares of the time between two samples. A move that no step can resolve is a jump.
const FIRST_STEP: f64 = 1e-3;
const SHORTEST_STEP: f64 = 1e-9;
/// So many corrections may be made in all, and so many more for each sample.
const CORRECTIONS: usize = 20_000;
const CORRECTIONS_PER_SAMPLE: usize = 10;

/// A chosen equilibrium, as far as it has been followed.
pub struct Branch<'a> {
    instance: &'a Instance,
    time: f64,
    point: Equilibrium,
    /// How fast the actions and the multipliers moved in the last step.
    velocity: Vec<f64>,
    /// The next step in time, once one was made.
    step: Option<f64>,
    /// The largest action so far.
    size: f64,
    corrections_left: usize,
    /// The time after which it could not be traced. Later points may lie on another branch.
    pub lost_at: Option<f64>,
}

impl<'a> Branch<'a> {
    /// The branch through the equilibrium `first` of a moving game.
    pub fn new(instance: &'a Instance, time: f64, first: &Equilibrium) -> Self {
        Self {
            instance,
            time,
            velocity: vec![0.0; first.stacked().len()],
            step: None,
            size: magnitude(&first.x),
            point: first.clone(),
            corrections_left: CORRECTIONS,
            lost_at: None,
        }
    }

    /// Goes on to a later `time`, and returns the certified equilibrium there.
    pub fn follow_to(&mut self, time: f64, care: Care) -> Result<Equilibrium, Problem> {
        let now = self.instance.at_time(time);
        let mut found = follow(&now, &self.point, care);
        if self.lost_at.is_none() {
            if let Ok(direct) = &found {
                self.size = self.size.max(magnitude(&direct.x));
            }
            let is_traced = self.trace_to(time);
            let is_on_branch = |point: &Equilibrium| self.is_joined_to(point, &now);
            if !is_traced {
                self.lost_at = Some(self.time);
            } else if !found.as_ref().is_ok_and(is_on_branch) {
                match follow(&now, &self.point, care) {
                    Ok(traced) if is_on_branch(&traced) => found = Ok(traced),
                    _ => self.lost_at = Some(time),
                }
            }
        }
        self.time = time;
        self.point = found?;
        Ok(self.point.clone())
    }

    /// False if the branch jumps, ends, or needs too many steps.
    fn trace_to(&mut self, end: f64) -> bool {
        let interval = end - self.time;
        let mut step = self.step.unwrap_or(FIRST_STEP * interval);
        self.corrections_left += CORRECTIONS_PER_SAMPLE;
        while self.time < end {
            // A tiny last step would give a poor secant.
            let is_last = self.time + 1.5 * step >= end;
            let time = if is_last { end } else { self.time + step };
            let is_possible = step >= SHORTEST_STEP * interval
                && time > self.time
                && self.corrections_left > 0
                && self.instance.game().check_time(time).is_ok();
            if !is_possible {
                return false;
            }
            self.corrections_left -= 1;
            let tried = time - self.time;
            step = match self.step_to(time) {
                Some(error) if error < 0.25 => 2.0 * tried,
                Some(_) => tried,
                None => 0.25 * tried,
            };
        }
        self.step = Some(step);
        true
    }

    /// Makes one step, unless its correction is too large. Returns the correction, as a share of
    /// the largest that is allowed.
    fn step_to(&mut self, time: f64) -> Option<f64> {
        let step = time - self.time;
        let before = self.point.stacked();
        let predicted: Vec<f64> = (0..before.len())
            .map(|k| before[k] + step * self.velocity[k])
            .collect();
        let then = self.instance.at_time(time);
        let corrected = find::search_from(&then, &predicted, Manner::Bold, STEPS);

        let correction = distance(&corrected.x, &predicted[..corrected.x.len()]);
        let moved = distance(&corrected.x, &self.point.x);
        let allowed = (SHARE_OF_MOVE * moved)
            .min(SHARE_OF_SIZE * self.size)
            .max(self.resolution());
        if correction.is_nan() || correction > allowed {
            return None;
        }
        let after = corrected.stacked();
        if !self.arrives_along_chord(&before, &after, step, allowed) {
            return None;
        }
        for (k, velocity) in self.velocity.iter_mut().enumerate() {
            *velocity = (after[k] - before[k]) / step;
        }
        self.time = time;
        self.size = self.size.max(magnitude(&corrected.x));
        self.point = corrected;
        Some(correction / allowed)
    }

    /// Whether the equilibrium lies on a step's chord shortly before its end too. If the branch
    /// turns within the step, the prediction can hit another branch that merely crosses the chord.
    fn arrives_along_chord(&self, before: &[f64], after: &[f64], step: f64, allowed: f64) -> bool {
        const SHARE: f64 = 0.85;
        let time = self.time + SHARE * step;
        if self.instance.game().check_time(time).is_err() {
            return false;
        }
        let on_chord = between(before, after, SHARE);
        let then = self.instance.at_time(time);
        let found = find::search_from(&then, &on_chord, Manner::Bold, STEPS);
        distance(&found.x, &on_chord[..found.x.len()]) <= allowed
    }

    /// The least distance that tells two points apart.
    fn resolution(&self) -> f64 {
        SAME * positive_or_one(self.size)
    }

    /// Whether `other` is the traced point of the game `now`, or lies on one line of equilibria with
    /// it.
    fn is_joined_to(&self, other: &Equilibrium, now: &Instance) -> bool {
        // Halfway between two branches there is often a third, so another point is tried.
        const SHARE: f64 = 0.382;
        let apart = distance(&self.point.x, &other.x);
        if apart <= self.resolution() {
            return true;
        }
        let on_line = between(&self.point.stacked(), &other.stacked(), SHARE);
        let nearest = find::search_from(now, &on_line, Manner::Bold, STEPS);
        let stays = distance(&nearest.x, &on_line[..other.x.len()]) <= 1e-3 * apart;
        stays && passes_briefly(now, &nearest, 0)
    }
}

/// The point that lies this `share` of the way from `from` to `to`.
fn between(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    let ends = from.iter().zip(to);
    ends.map(|(from, to)| from + share * (to - from)).collect()
}
