//! A player's response to a fixed mean, by Newton's method.
//!
//! Let G be the player's gradient plus the dual price, and J its Jacobian in the own action. Each
//! step replaces G by its tangent at the present point p, and finds the response to that:
//!
//! ```text
//! the x in the player's set with    x = Π[x − (G(p) + J(p)·(x − p))]
//! ```
//!
//! `separable` does that for a diagonal J, and `coupled` for any other. For a quadratic cost the
//! tangent is G itself, so one step is exact.
//!
//! Newton's method can fail: at a kink, far from the response, or where the cost is not convex. It
//! then says so, and the game falls back on the slow [iteration](crate::games::response).

mod coupled;
mod separable;

use std::cell::RefCell;

use super::Formula;
use crate::formula::Term;
use crate::formula::expression::Expressions;
use crate::formula::program::{Inputs, Point, Program};
use crate::formula::second_derivative::Shape;
use crate::games::response::{self, OwnProblem};
use crate::numeric::{distance, magnitude};

/// A full Jacobian costs the cube of the dimension to solve with. Beyond this we iterate, and a
/// change would give those games other last digits.
const MOST_COUPLED: usize = 32;
const MOST_STEPS: usize = 30;
/// The error after a step is about the square of its move. So a move of this share of the action
/// is the last, provided that J has settled too. Next to a pole, moves are tiny and J has not.
const LAST_MOVE: f64 = 1e-9;
/// J has settled if no entry has changed by more than this share in a step.
const SETTLED: f64 = 1e-5;
/// A constraint is kept if it is broken by no more than this share of ‖x‖₁.
const ROUNDING: f64 = 1e-13;

/// The program of J.
pub struct Jacobian {
    program: Program,
    shape: Shape,
}

impl Jacobian {
    /// `None` if J is 0, or is too large to be of use.
    pub fn of(all: &mut Expressions, gradient: Term, inputs: &Inputs) -> Option<Self> {
        let shape = all.shape_of(gradient);
        if !shape.is_separable && inputs.action_len > MOST_COUPLED {
            return None;
        }
        let derivative = all.second_derivative(gradient, shape, inputs.action_len)?;
        let derivative = all.gathered(derivative);
        Some(Self {
            program: Program::new(all, derivative, inputs),
            shape,
        })
    }

    pub fn bytes(&self) -> usize {
        self.program.bytes()
    }
}

/// G(x) ≈ `value` + `jacobian`·(x − `point`).
#[derive(Default)]
struct Tangent {
    point: Vec<f64>,
    value: Vec<f64>,
    /// Its diagonal if the cost is separable, and otherwise its rows.
    jacobian: Vec<f64>,
}

/// What a search writes on.
#[derive(Default)]
struct Room {
    tangent: Tangent,
    /// J at the point before.
    earlier_jacobian: Vec<f64>,
    /// The latest response to a tangent.
    next: Vec<f64>,
    pivoting: coupled::Pivoting,
}

thread_local! {
    /// Kept between calls, so that a response allocates nothing.
    static ROOM: RefCell<Room> = RefCell::default();
}

impl OwnProblem<'_, Formula> {
    /// Turns the feasible guess `x` into the response. If none is found, `x` stays and the result
    /// is false.
    pub fn solve(&self, x: &mut [f64]) -> bool {
        let Some(jacobian) = &self.game.programs(self.player).jacobian else {
            return false;
        };
        ROOM.with_borrow_mut(|room| {
            let is_exact = jacobian.shape.is_affine && self.solve_at_once(jacobian, x, room);
            let is_found = (is_exact || self.solve_in_steps(jacobian, x, room))
                && self.is_feasible(&room.next);
            if is_found {
                x.copy_from_slice(&room.next);
            }
            is_found
        })
    }

    /// For a quadratic cost. The tangent is taken at 0, so that a wild guess cancels no digits.
    fn solve_at_once(&self, jacobian: &Jacobian, guess: &[f64], room: &mut Room) -> bool {
        guess.clone_into(&mut room.next);
        room.tangent.point.clear();
        room.tangent.point.resize(guess.len(), 0.0);
        self.measure(jacobian, &mut room.tangent);
        self.respond_to_tangent(jacobian.shape, room)
    }

    fn solve_in_steps(&self, jacobian: &Jacobian, guess: &[f64], room: &mut Room) -> bool {
        guess.clone_into(&mut room.next);
        for step in 0..MOST_STEPS {
            room.tangent.point.clone_from(&room.next);
            std::mem::swap(&mut room.tangent.jacobian, &mut room.earlier_jacobian);
            self.measure(jacobian, &mut room.tangent);
            if jacobian.shape.is_separable {
                separable::mend_on_bounds(&mut room.tangent, &self.game.sets, self.player);
            }
            if !self.respond_to_tangent(jacobian.shape, room) {
                return false;
            }
            let moved = distance(&room.next, &room.tangent.point);
            let is_last_move = moved <= LAST_MOVE * magnitude(&room.next);
            if step > 0
                && is_last_move
                && has_settled(&room.earlier_jacobian, &room.tangent.jacobian)
            {
                return true;
            }
        }
        false
    }

    /// Takes the tangent at its `point`.
    fn measure(&self, jacobian: &Jacobian, tangent: &mut Tangent) {
        let Self {
            time, player, mean, ..
        } = *self;
        let x = &tangent.point;
        tangent.value.resize(x.len(), 0.0);
        self.slope_at(x, &mut tangent.value);

        let point = Point { time, x, mean };
        let rows = if jacobian.shape.is_separable {
            1
        } else {
            x.len()
        };
        tangent.jacobian.resize(rows * x.len(), 0.0);
        if jacobian.shape.is_separable {
            jacobian
                .program
                .evaluate(player, point, &mut tangent.jacobian);
        } else {
            jacobian
                .program
                .evaluate_rows(player, point, &mut tangent.jacobian);
        }
        // A row counts as one step of the iteration.
        response::count(rows, false);
    }

    /// Replaces the guess `room.next` by the response to the tangent. False if none is found.
    fn respond_to_tangent(&self, shape: Shape, room: &mut Room) -> bool {
        let Room {
            tangent,
            next,
            pivoting,
            ..
        } = room;
        if !magnitude(&tangent.value).is_finite() {
            return false;
        }
        let sets = &self.game.sets;
        let is_found = if shape.is_separable {
            separable::respond(tangent, sets, self.player, next)
        } else {
            pivoting.respond(tangent, &sets.boxes, self.player, next)
        };
        is_found && magnitude(next).is_finite()
    }

    /// Most steps heed only the box and the budget. Their result is the response if it happens to
    /// meet the other constraints too.
    fn is_feasible(&self, x: &[f64]) -> bool {
        let sets = &self.game.sets;
        let size: f64 = x.iter().map(|x| x.abs()).sum();
        sets.are_boxes() || sets.violation(self.player, x) <= ROUNDING * size
    }
}

/// A NaN counts as unchanged. It belongs to a coordinate that a bound holds, or the step would have
/// failed.
fn has_settled(before: &[f64], now: &[f64]) -> bool {
    !before
        .iter()
        .zip(now)
        .any(|(before, now)| (now - before).abs() > SETTLED * now.abs())
}
