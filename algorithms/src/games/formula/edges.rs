//! Values and slopes at the points where plain arithmetic fails, though mathematics has an answer.
//!
//! - **A tie on a bound.** At x = 0, the slope of abs(x) depends on the side. If 0 is a bound, only
//!   the feasible side counts.
//! - **0 · ∞.** The product rule gives x · sqrt(x) the slope √x + x / (2√x), which is NaN at 0. Its
//!   limit is 0.
//! - **A factor of 0 under a root.** If y is 0, sqrt(y · x) has the slope y / (2√0), which is NaN at
//!   every x. It is 0.
//! - **An exponential that overflows**, as in a softplus. See `formula/wide.rs`.
//!
//! Each remedy acts only after a plain evaluation has met its case. So every other point keeps its
//! bits.

use super::Formula;
use crate::formula::program::Point;
use crate::games::add_own_effect;
use crate::games::response::count_overflow;
use crate::numeric::magnitude;

/// To break a tie, a coordinate leaves its bound by this share of its size, or by this much if that
/// is under 1. Only the outcome of the comparison is taken from there.
const TIE_STEP: f64 = 1e-9;
/// A limit at 0 is taken this far from 0. Its cube is still an ordinary number.
const LIMIT_STEP: f64 = 1e-100;

/// An action near a point, with the mean that goes with it.
struct Nearby {
    time: f64,
    x: Vec<f64>,
    mean: Vec<f64>,
}

impl Nearby {
    fn point(&self) -> Point<'_> {
        Point {
            time: self.time,
            x: &self.x,
            mean: &self.mean,
        }
    }
}

impl Formula {
    /// Mends the gradient `out`, which a plain evaluation has found tied or not finite.
    #[cold]
    pub(super) fn mend_gradient(
        &self,
        player: usize,
        point: Point,
        is_tied: bool,
        out: &mut [f64],
    ) {
        if !point.is_sane() {
            return;
        }
        if is_tied {
            let beside = self.nearby(player, point, 0.0, |x| TIE_STEP * x.abs().max(1.0));
            if beside.x != point.x {
                self.programs(player)
                    .gradient
                    .evaluate_toward(player, point, beside.point(), out);
            }
        }
        self.mend_overflow(player, point, out);
        if magnitude(out).is_nan() {
            self.take_limit(player, point, out);
        }
    }

    fn mend_overflow(&self, player: usize, point: Point, out: &mut [f64]) {
        if !magnitude(out).is_finite() && self.programs(player).gradient.leaves_range(player, point)
        {
            count_overflow();
            self.programs(player)
                .gradient
                .evaluate_widely(player, point, out);
        }
    }

    /// The gradient just inside the bounds. Coordinates that are on no bound go to either side, and
    /// the two gradients are averaged. For a norm at 0 that gives the subgradient 0.
    fn take_limit(&self, player: usize, point: Point, out: &mut [f64]) {
        let mut one_side = out.to_vec();
        out.fill(0.0);
        for side in [-1.0, 1.0] {
            let beside = self.nearby(player, point, side, |x| {
                (2.0 * f64::EPSILON * x.abs()).max(LIMIT_STEP)
            });
            self.programs(player)
                .gradient
                .evaluate(player, beside.point(), &mut one_side);
            self.mend_overflow(player, beside.point(), &mut one_side);
            // Beside the point, a factor of 0 is one that no action changes. Wide numbers take
            // 0 · ∞ for 0.
            if magnitude(&one_side).is_nan() {
                self.programs(player).gradient.evaluate_widely(
                    player,
                    beside.point(),
                    &mut one_side,
                );
            }
            for (mean, slope) in out.iter_mut().zip(&one_side) {
                *mean += 0.5 * slope;
            }
        }
    }

    /// Moves each coordinate that is on a bound inwards by its `step`, and each other one by `side`
    /// times its step.
    fn nearby(&self, player: usize, point: Point, side: f64, step: fn(f64) -> f64) -> Nearby {
        let lower = self.sets.boxes.lower.row(player);
        let upper = self.sets.boxes.upper.row(player);
        let mut x = point.x.to_vec();
        for (l, x) in x.iter_mut().enumerate() {
            let direction = if *x == lower[l] {
                1.0
            } else if *x == upper[l] {
                -1.0
            } else {
                side
            };
            *x += direction * step(*x);
        }
        let mut mean = point.mean.to_vec();
        add_own_effect(self, player, point.x, &x, &mut mean);
        Nearby {
            time: point.time,
            x,
            mean,
        }
    }
}
