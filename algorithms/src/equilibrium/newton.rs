//! Newton's method for small, piecewise smooth, roughly monotone maps, with a lower bound.

use crate::numeric::{dense, distance, dot, magnitude};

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

/// The line search takes the full step if it cuts the error to this share,
const GOOD_PROGRESS: f64 = 0.25;
/// and else stops where the slope along the line has fallen to this share.
const FLAT_ENOUGH: f64 = 0.01;
/// It lengthens a step by this factor until the slope turns,
const GROWTH: f64 = 4.0;
/// and then tries no nearer to the bracket's lower end than this share of it.
const LEAST_SHARE: f64 = 1e-3;
const MAX_TRIALS: usize = 100;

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

struct Search<F> {
    map: F,
    floors: Vec<f64>,
    /// Whether any floor is finite.
    bounded: bool,
}

/// Seeks u ≥ `floors`, if any, at which each entry of `map(u)` is 0, or is positive where u is on
/// its floor.
pub fn find_root(map: impl FnMut(&[f64]) -> Vec<f64>, guess: Vec<f64>, floors: &[f64]) -> Root {
    let floors: Vec<f64> = (0..guess.len())
        .map(|k| floors.get(k).copied().unwrap_or(f64::NEG_INFINITY))
        .collect();
    let mut search = Search {
        map,
        bounded: floors.iter().any(|floor| floor.is_finite()),
        floors,
    };
    let mut here = search.evaluate(guess);
    let mut best = here.clone();
    let mut jacobian = search.jacobian(&here, WIDEST);
    let mut stalled = 0;
    for _ in 0..MAX_STEPS {
        if here.error == 0.0 || !here.error.is_finite() || magnitude(&here.point) > RUNAWAY {
            break;
        }
        let direction = search.direction(&here, &jacobian);
        let next = search.advance(&here, &direction);
        let moved =
            distance(&next.point, &here.point) / magnitude(&here.point).max(f64::MIN_POSITIVE);
        let jacobian_serves = next.error < FAST_PROGRESS * here.error;
        here = next;
        stalled = if moved < STILL || (moved < NARROWEST && here.error > 0.9 * best.error) {
            stalled + 1
        } else {
            0
        };
        if here.error < best.error {
            best = here.clone();
        }
        if stalled == 3 {
            break;
        }
        if !jacobian_serves && stalled == 0 {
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
    fn evaluate(&mut self, point: Vec<f64>) -> Trial {
        let value = (self.map)(&point);
        let errors: Vec<f64> = point
            .iter()
            .zip(&value)
            .zip(&self.floors)
            .map(|((&u, &g), &floor)| if u <= floor && g > 0.0 { 0.0 } else { g })
            .collect();
        Trial {
            error: dot(&errors, &errors).sqrt(),
            point,
            value,
        }
    }

    fn jacobian(&mut self, at: &Trial, relative_width: f64) -> Vec<Vec<f64>> {
        let size = at.point.len();
        let largest = magnitude(&at.point);
        let mut rows = vec![vec![0.0; size]; size];
        for column in 0..size {
            let mut probe = at.point.clone();
            probe[column] += relative_width * if largest > 0.0 { largest } else { 1.0 };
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
        let on_floor = |k: usize| at.point[k] <= self.floors[k];
        let movable: Vec<usize> = (0..at.point.len())
            .filter(|&k| !(on_floor(k) && at.value[k] > 0.0))
            .collect();
        let spread = |free: &[usize], steps: Vec<f64>| {
            let mut direction = vec![0.0; at.point.len()];
            free.iter()
                .zip(steps)
                .for_each(|(&k, step)| direction[k] = step);
            direction
        };
        let downhill = |free: &[usize]| free.iter().map(|&k| -at.value[k]).collect();
        let mut free = movable.clone();
        while !free.is_empty() {
            // Damping copes with constraints that repeat each other, or that no free coordinate
            // feels.
            let largest = free.iter().map(|&k| jacobian[k][k]).fold(0.0, f64::max);
            let damped = |value: f64| {
                if self.bounded {
                    value.max(1e-9 * largest) * (1.0 + 1e-5)
                } else {
                    value
                }
            };
            let entry = |i: usize, j: usize| {
                if i == j {
                    damped(jacobian[i][i])
                } else {
                    jacobian[i][j]
                }
            };
            let block = free
                .iter()
                .map(|&i| free.iter().map(|&j| entry(i, j)).collect())
                .collect();
            let Some(steps) = dense::solve(block, downhill(&free)) else {
                break;
            };
            let direction = spread(&free, steps);
            match free.iter().position(|&k| on_floor(k) && direction[k] < 0.0) {
                Some(blocked) => drop(free.remove(blocked)),
                None if dot(&direction, &at.value) < 0.0 => return direction,
                None if free.len() > 1 && !self.bounded => return direction,
                None => break,
            }
        }
        spread(&movable, downhill(&movable))
    }

    /// Takes the full step if it helps a lot. Otherwise goes to where the map turns against the
    /// direction, which for the gradient of a convex function is an exact line search.
    fn advance(&mut self, from: &Trial, direction: &[f64]) -> Trial {
        let floors = self.floors.clone();
        let room = |k: usize| {
            if direction[k] < 0.0 {
                (floors[k] - from.point[k]) / direction[k]
            } else {
                f64::INFINITY
            }
        };
        let longest = (0..direction.len()).map(room).fold(f64::INFINITY, f64::min);
        let mut along = |t: f64| {
            let coordinate = |k: usize| {
                if t >= room(k) {
                    floors[k]
                } else {
                    from.point[k] + t * direction[k]
                }
            };
            let trial = self.evaluate((0..direction.len()).map(coordinate).collect());
            (dot(&trial.value, direction), trial)
        };
        let first_slope = dot(&from.value, direction);
        let downhill = first_slope < 0.0;
        // The steps, with their slopes, that are known to be too short and too long.
        let (mut short, mut long) = ((0.0, first_slope), None);
        let (mut t, mut last) = (longest.min(1.0), from.clone());
        for round in 0..MAX_TRIALS {
            let (slope, trial) = along(t);
            let full_step_helps = round == 0 && trial.error <= GOOD_PROGRESS * from.error;
            // Where the Newton direction is not downhill, only the error can judge a step.
            let far_enough = if downhill {
                slope.abs() <= FLAT_ENOUGH * first_slope.abs()
            } else {
                trial.error < from.error
            };
            let stuck =
                distance(&trial.point, &last.point) <= 4.0 * f64::EPSILON * magnitude(&last.point);
            let meets_floor = slope < 0.0 && t >= longest;
            if full_step_helps || far_enough || stuck || meets_floor {
                return trial;
            }
            if downhill && slope < 0.0 {
                short = (t, slope);
            } else {
                long = Some((t, slope));
            }
            t = match long {
                None => longest.min(GROWTH * t),
                Some((end, end_slope)) => {
                    // Every other trial bisects, as secants alone can creep.
                    let secant = short.1 / (short.1 - end_slope);
                    let share = if round % 2 == 0 && secant > 0.0 && secant < 1.0 {
                        secant.max(LEAST_SHARE)
                    } else {
                        0.5
                    };
                    short.0 + (end - short.0) * share
                }
            };
            if trial.error.is_finite() {
                last = trial;
            }
        }
        last
    }
}
