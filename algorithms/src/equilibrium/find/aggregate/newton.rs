//! Newton's method for a small, piecewise smooth, roughly monotone map g, with lower bounds.
//!
//! We seek a point u ≥ floor at which each entry g_k(u) is 0, or is positive with u_k on its floor.
//! An iteration does three things:
//!
//! 1. It solves J d = −g(u) for a direction d, in the coordinates that are free to move. The
//!    Jacobian J comes from finite differences.
//! 2. It searches along u + t·d for the step t at which the slope ⟨g, d⟩ is 0. If g is the gradient
//!    of a convex function, that is an exact line search, so kinks cannot make the method cycle.
//! 3. It measures J again, unless the step shows that the old one still serves.
//!
//! The constants are empirical. A poor value can slow the search or make it fail, but it cannot
//! make a wrong point pass, because the caller certifies the result.

use super::Effort;
use crate::numeric::{dense, distance, dot, magnitude, positive_or_one};

const MAX_STEPS: usize = 300;
/// Beyond this size the search has run away.
const RUNAWAY: f64 = 1e60;
/// The widths of the Jacobian's differences, as shares of the point's size.
const WIDEST: f64 = 1e-7;
const NARROWEST: f64 = 1e-11;
/// A move of this share of the point's size is rounding.
const STILL: f64 = 1e-14;
/// A Jacobian is kept while each step cuts the error to this share.
const FAST_PROGRESS: f64 = 1e-3;

/// The search ends after this many steps in a row that get nowhere.
const MAX_STALLS: usize = 3;
/// The line search takes the full step if that cuts the error to this share.
const GOOD_PROGRESS: f64 = 0.25;
/// Otherwise it stops where the slope along the line has fallen to this share.
const FLAT_ENOUGH: f64 = 0.01;
/// It lengthens a step by this factor until the slope turns.
const GROWTH: f64 = 4.0;
/// A secant step goes at least this share of the way from the short step to the long one.
const LEAST_SHARE: f64 = 1e-3;
/// The most steps that one line search tries.
const MAX_TRIALS: usize = 100;

/// Where the search ended.
pub struct Root {
    /// The best point found. The caller judges whether it is good enough.
    pub point: Vec<f64>,
    /// The last Jacobian, as rows.
    pub jacobian: Vec<Vec<f64>>,
}

/// A point, the map's value there, and how far that is from a solution.
#[derive(Clone)]
struct Trial {
    point: Vec<f64>,
    value: Vec<f64>,
    error: f64,
}

/// A point u + step·d of the line search, and the slope ⟨g(u + step·d), d⟩ there.
#[derive(Clone, Copy)]
struct LinePoint {
    step: f64,
    slope: f64,
}

struct Search<F> {
    map: F,
    floors: Vec<f64>,
    /// Whether any floor is finite.
    bounded: bool,
}

/// Seeks u ≥ `floors`, if any, at which each entry of `map(u)` is 0, or is positive where u is on
/// its floor.
pub fn find_root(
    map: impl FnMut(&[f64]) -> Vec<f64>,
    guess: Vec<f64>,
    floors: &[f64],
    effort: &Effort,
) -> Root {
    let mut floors = floors.to_vec();
    floors.resize(guess.len(), f64::NEG_INFINITY);
    let bounded = floors.iter().any(|floor| floor.is_finite());
    let mut search = Search {
        map,
        floors,
        bounded,
    };

    let mut here = search.evaluate(guess);
    let mut best = here.clone();
    let mut jacobian = search.jacobian(&here, WIDEST);
    let mut stalls = 0;
    for _ in 0..MAX_STEPS {
        let has_run_away = !here.error.is_finite() || magnitude(&here.point) > RUNAWAY;
        if here.error == 0.0 || has_run_away || effort.is_spent() {
            break;
        }
        let direction = search.direction(&here, &jacobian);
        let next = search.advance(&here, &direction);
        let size = magnitude(&here.point).max(f64::MIN_POSITIVE);
        let moved = distance(&next.point, &here.point) / size;
        let jacobian_serves = next.error < FAST_PROGRESS * here.error;
        here = next;

        let creeps_in_vain = moved < NARROWEST && here.error > 0.9 * best.error;
        stalls = if moved < STILL || creeps_in_vain {
            stalls + 1
        } else {
            0
        };
        if here.error < best.error {
            best = here.clone();
        }
        if stalls == MAX_STALLS {
            break;
        }
        if !jacobian_serves && stalls == 0 {
            // Differences wider than the last move would straddle the kinks that shortened it.
            jacobian = search.jacobian(&here, (1e-2 * moved).clamp(NARROWEST, WIDEST));
        }
    }
    Root {
        point: best.point,
        jacobian,
    }
}

impl<F: FnMut(&[f64]) -> Vec<f64>> Search<F> {
    /// Whether coordinate k rests on its floor, with the map pressing it down.
    fn is_held(&self, point: &[f64], value: &[f64], k: usize) -> bool {
        point[k] <= self.floors[k] && value[k] > 0.0
    }

    fn evaluate(&mut self, point: Vec<f64>) -> Trial {
        let value = (self.map)(&point);
        let errors: Vec<f64> = (0..point.len())
            .map(|k| {
                if self.is_held(&point, &value, k) {
                    0.0
                } else {
                    value[k]
                }
            })
            .collect();
        Trial {
            error: dot(&errors, &errors).sqrt(),
            point,
            value,
        }
    }

    /// The Jacobian by forward differences.
    fn jacobian(&mut self, at: &Trial, relative_width: f64) -> Vec<Vec<f64>> {
        let size = at.point.len();
        let largest = magnitude(&at.point);
        let mut rows = vec![vec![0.0; size]; size];
        for column in 0..size {
            let mut probe = at.point.clone();
            probe[column] += relative_width * positive_or_one(largest);
            // The width that the addition really gave, after rounding.
            let width = probe[column] - at.point[column];
            for (row, value) in (self.map)(&probe).iter().enumerate() {
                rows[row][column] = (value - at.value[row]) / width;
            }
        }
        rows
    }

    /// The Newton direction in the coordinates that the floor leaves free, or else steepest
    /// descent.
    fn direction(&self, at: &Trial, jacobian: &[Vec<f64>]) -> Vec<f64> {
        let size = at.point.len();
        let movable: Vec<usize> = (0..size)
            .filter(|&k| !self.is_held(&at.point, &at.value, k))
            .collect();
        let mut free = movable.clone();
        while !free.is_empty() {
            let block = self.damped_block(jacobian, &free);
            let Some(steps) = dense::solve(block, downhill(at, &free)) else {
                break;
            };
            let direction = scatter(size, &free, steps);
            let blocked = free
                .iter()
                .position(|&k| at.point[k] <= self.floors[k] && direction[k] < 0.0);
            if let Some(blocked) = blocked {
                free.remove(blocked);
                continue;
            }
            // A map that rotates can have a good Newton direction that is not downhill.
            let is_downhill = dot(&direction, &at.value) < 0.0;
            let may_rotate = free.len() > 1 && !self.bounded;
            if is_downhill || may_rotate {
                return direction;
            }
            break;
        }
        scatter(size, &movable, downhill(at, &movable))
    }

    /// The Jacobian's rows and columns in `free`.
    ///
    /// With floors, the unknowns are multipliers, and the diagonal is raised a little. That copes
    /// with constraints that repeat each other, or that no free coordinate of an action feels.
    fn damped_block(&self, jacobian: &[Vec<f64>], free: &[usize]) -> Vec<Vec<f64>> {
        let mut block = dense::square(free.len(), |k, l| jacobian[free[k]][free[l]]);
        if self.bounded {
            let largest = free.iter().map(|&k| jacobian[k][k]).fold(0.0, f64::max);
            for (k, row) in block.iter_mut().enumerate() {
                row[k] = row[k].max(1e-9 * largest) * (1.0 + 1e-5);
            }
        }
        block
    }

    /// Takes the full step if it helps a lot. Otherwise goes to where the map turns against the
    /// direction, which for the gradient of a convex function is an exact line search.
    fn advance(&mut self, from: &Trial, direction: &[f64]) -> Trial {
        let rooms = self.steps_to_floors(&from.point, direction);
        let longest = rooms.iter().copied().fold(f64::INFINITY, f64::min);
        let first_slope = dot(&from.value, direction);
        let is_downhill = first_slope < 0.0;

        // The steps that are known to be too short and too long.
        let mut short = LinePoint {
            step: 0.0,
            slope: first_slope,
        };
        let mut long = None;
        let mut step = longest.min(1.0);
        let mut last = from.clone();
        for round in 0..MAX_TRIALS {
            // A coordinate that reaches its floor lands on it exactly.
            let point = (0..direction.len())
                .map(|k| {
                    if step >= rooms[k] {
                        self.floors[k]
                    } else {
                        from.point[k] + step * direction[k]
                    }
                })
                .collect();
            let trial = self.evaluate(point);
            let slope = dot(&trial.value, direction);

            let full_step_helps = round == 0 && trial.error <= GOOD_PROGRESS * from.error;
            // Where the Newton direction is not downhill, only the error can judge a step.
            let is_far_enough = if is_downhill {
                slope.abs() <= FLAT_ENOUGH * first_slope.abs()
            } else {
                trial.error < from.error
            };
            let rounding = 4.0 * f64::EPSILON * magnitude(&last.point);
            let is_stuck = distance(&trial.point, &last.point) <= rounding;
            let meets_floor = slope < 0.0 && step >= longest;
            if full_step_helps || is_far_enough || is_stuck || meets_floor {
                return trial;
            }

            if is_downhill && slope < 0.0 {
                short = LinePoint { step, slope };
            } else {
                long = Some(LinePoint { step, slope });
            }
            step = match long {
                None => longest.min(GROWTH * step),
                Some(long) => step_between(short, long, round),
            };
            if trial.error.is_finite() {
                last = trial;
            }
        }
        last
    }

    /// For each coordinate, the step along `direction` at which it meets its floor.
    fn steps_to_floors(&self, point: &[f64], direction: &[f64]) -> Vec<f64> {
        (0..point.len())
            .map(|k| {
                if direction[k] < 0.0 {
                    (self.floors[k] - point[k]) / direction[k]
                } else {
                    f64::INFINITY
                }
            })
            .collect()
    }
}

/// −g in the given coordinates.
fn downhill(at: &Trial, coordinates: &[usize]) -> Vec<f64> {
    coordinates.iter().map(|&k| -at.value[k]).collect()
}

/// The vector with `values` in the given coordinates, and 0 in the others.
fn scatter(size: usize, coordinates: &[usize], values: Vec<f64>) -> Vec<f64> {
    let mut vector = vec![0.0; size];
    for (&k, value) in coordinates.iter().zip(values) {
        vector[k] = value;
    }
    vector
}

/// The next step to try, between one that was too short and one that was too long.
///
/// A secant through the two slopes estimates where the slope is 0. Secants alone can creep up on
/// that point from one side, so every other round bisects.
fn step_between(short: LinePoint, long: LinePoint, round: usize) -> f64 {
    let secant = short.slope / (short.slope - long.slope);
    let lies_between = secant > 0.0 && secant < 1.0;
    let share = if round.is_multiple_of(2) && lies_between {
        secant.max(LEAST_SHARE)
    } else {
        0.5
    };
    short.step + (long.step - short.step) * share
}
