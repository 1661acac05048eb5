//! A player's response to a fixed mean, for games that have no closed form for it.
//!
//! The response is the x at which x = Π[x − α G(x)] for any step α, where G is the gradient plus
//! the dual price. The extragradient method finds it if G is monotone:
//!
//! ```text
//! probe = Π[x − α G(x)]        x ← Π[x − α G(probe)]
//! ```
//!
//! That needs α below 1 / L, for the Lipschitz constant L of G. We estimate L from each probe.

use std::cell::Cell;

use super::Game;
use crate::numeric::{
    distance, euclidean_distance, magnitude, positive_or_one, shifted, subtract_multiple,
};

const MAX_ITERATIONS: usize = 20_000;
/// A step is taken only if it is at most this share of 1 / L.
const SAFETY: f64 = 0.7;
/// A move of this share of x is close to rounding.
const CALM: f64 = 1e-14;
/// The last digits take this many more such moves, after which only rounding moves x.
const CALM_STEPS: usize = 16;

/// The work of all iterations on one thread. Only the difference between two readings means
/// anything.
#[derive(Clone, Copy, Default)]
pub struct StepsTaken {
    pub steps: u64,
    /// The iterations that ended without an answer.
    pub failures: u64,
    /// The gradients that overflowed, and took a second evaluation in wide numbers.
    pub overflows: u64,
}

thread_local! {
    /// `Game::respond` is public, returns nothing, and may be a user's own that calls ours. So what
    /// it took can only be noted on the side. [`attempt`] makes an ordinary result of that.
    static TAKEN: Cell<StepsTaken> = const {
        Cell::new(StepsTaken { steps: 0, failures: 0, overflows: 0 })
    };
}

/// How the search for one response went.
pub struct Attempt {
    /// 0 for a response in closed form.
    pub steps: u64,
    pub has_failed: bool,
}

/// Calls [`Game::respond`], and says how that went.
pub fn attempt(
    game: &dyn Game,
    player: usize,
    x: &mut [f64],
    mean: &[f64],
    dual_price: &[f64],
) -> Attempt {
    let before = steps_taken();
    game.respond(player, x, mean, dual_price);
    let after = steps_taken();
    Attempt {
        steps: after.steps - before.steps,
        has_failed: after.failures > before.failures,
    }
}

pub fn steps_taken() -> StepsTaken {
    TAKEN.get()
}

pub fn count(steps: usize, has_failed: bool) {
    let before = TAKEN.get();
    TAKEN.set(StepsTaken {
        steps: before.steps + steps as u64,
        failures: before.failures + u64::from(has_failed),
        ..before
    });
}

pub fn count_overflow() {
    let mut taken = TAKEN.get();
    taken.overflows += 1;
    TAKEN.set(taken);
}

/// One player's problem, with everything else held fixed.
pub struct OwnProblem<'a, G: ?Sized> {
    pub game: &'a G,
    pub time: f64,
    pub player: usize,
    pub mean: &'a [f64],
    pub dual_price: &'a [f64],
}

impl<G: Game + ?Sized> OwnProblem<'_, G> {
    /// Writes G(x).
    pub fn slope_at(&self, x: &[f64], out: &mut [f64]) {
        self.game
            .gradient_at(self.time, self.player, x, self.mean, out);
        for (slope, price) in out.iter_mut().zip(self.dual_price) {
            *slope += price;
        }
    }

    /// x ← Π[x − step·slope].
    fn descend(&self, x: &mut [f64], step: f64, slope: &[f64]) {
        subtract_multiple(x, step, slope);
        self.game.project(self.player, x);
    }

    /// Steps just inside an infinitely steep edge, as of a square root, and renews `slope` there.
    fn leave_edge(&self, x: &mut [f64], slope: &mut [f64], size: f64) {
        for entry in slope.iter_mut() {
            *entry = if entry.is_infinite() {
                entry.signum()
            } else {
                0.0
            };
        }
        self.descend(x, 1e-9 * size, slope);
        self.slope_at(x, slope);
    }
}

/// Extragradient steps whose size follows the local Lipschitz constant, until `x` stops moving.
/// The `time` matters only if the game moves.
pub fn iterate<G: Game + ?Sized>(
    game: &G,
    time: f64,
    player: usize,
    x: &mut [f64],
    mean: &[f64],
    dual_price: &[f64],
) {
    let problem = OwnProblem {
        game,
        time,
        player,
        mean,
        dual_price,
    };
    let size = positive_or_one(magnitude(x).max(magnitude(mean)));
    let mut probe = shifted(x, size);
    // G at x, and G at the probe.
    let mut here = x.to_vec();
    let mut ahead = x.to_vec();
    problem.slope_at(x, &mut here);
    problem.slope_at(&probe, &mut ahead);

    // In units that make the gradient tiny, a first step of 1 would be lost in rounding.
    let natural_step = 0.5 * size / distance(&here, &ahead).max(magnitude(&here));
    let mut step = if natural_step > 1e6 && natural_step.is_finite() {
        natural_step
    } else {
        1.0
    };
    let mut calm_steps = 0;
    for iteration in 1..=MAX_ITERATIONS {
        problem.slope_at(x, &mut here);
        if magnitude(&here) == f64::INFINITY {
            problem.leave_edge(x, &mut here, size);
        }
        probe.copy_from_slice(x);
        problem.descend(&mut probe, step, &here);
        let moved = distance(x, &probe);
        calm_steps += usize::from(moved <= CALM * magnitude(x));
        if moved == 0.0 || moved.is_nan() || calm_steps > CALM_STEPS {
            return count(iteration, moved.is_nan());
        }

        problem.slope_at(&probe, &mut ahead);
        let safe_step = SAFETY * euclidean_distance(x, &probe) / euclidean_distance(&here, &ahead);
        if step <= safe_step {
            problem.descend(x, step, &ahead);
        }
        step = if magnitude(&ahead).is_finite() {
            (SAFETY * safe_step).min(2.0 * step)
        } else {
            // The probe landed on a steep edge, or where the cost is undefined.
            0.25 * step
        };
    }
    count(MAX_ITERATIONS, true);
}
