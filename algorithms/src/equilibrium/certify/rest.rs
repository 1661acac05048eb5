//! Evidence that a point is an equilibrium.
//!
//! Each player takes a trial step, x_i⁺ = Π[x_i − α_i (F_i + A_iᵀλ)], and must stay where it is:
//!
//! ```text
//! ‖x_i⁺ − x_i‖∞ ≤ TOLERANCE·‖x‖∞ + blur_i
//! ```
//!
//! The step α_i is the inverse of the player's curvature, so the move estimates how far x_i is from
//! the player's best response. The blur is how far rounding in the gradient could move it on its
//! own. Both scale with the game, so the test does not depend on the units of costs or actions.
//!
//! One step for all of a player's coordinates must suit the stiffest of them, and hardly moves a
//! soft one. So each coordinate also takes a step of its own.

use crate::games::dual_price;
use crate::numeric::{distance, magnitude, positive_or_one, shifted};
use crate::{Constraint, Instance};

/// How far a step may move an equilibrium, as a share of the largest action.
const TOLERANCE: f64 = 1e-11;
/// The error allowed in a computed value, as a share of the terms that cancel in it. That is 64
/// roundings, which a gradient of a few dozen operations stays within.
const ROUNDING: f64 = 64.0 * f64::EPSILON;
/// The relative width of the differences that measure those terms.
const NUDGE: f64 = 1e-9;

/// How far a coordinate's own step may move it, as a share of the largest action.
const COORDINATE_TOLERANCE: f64 = 1e-9;

/// Actions, with the constraints and multipliers that price them.
#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub instance: &'a Instance,
    pub actions: &'a [f64],
    pub constraints: &'a [Constraint],
    pub multipliers: &'a [f64],
}

/// What the trial step does to one player's action.
struct TrialStep {
    moved: f64,
    /// How far rounding in the gradient alone could move it.
    blur: f64,
}

/// One player's gradient at a candidate, and how reliable it is.
struct Pull {
    /// F_i + A_iᵀλ.
    gradient: Vec<f64>,
    /// For each coordinate, the total size of the terms that are added up in the gradient, but for
    /// the own action's.
    terms: Vec<f64>,
    /// The size of the own action's term in the stiffest coordinate.
    own_term: f64,
    /// The same for each coordinate by itself.
    own_change: Vec<f64>,
    /// The step α_i.
    step: f64,
}

impl Candidate<'_> {
    /// ‖x − Π[x − F(x) − Aᵀλ]‖∞, or the largest error in complementarity.
    pub fn natural_residual(self) -> f64 {
        super::natural_residual(self.instance, self.actions, self.constraints, |_| {
            self.multipliers
        })
    }

    /// Whether every player's action is its best, and the game's shared constraints are met.
    ///
    /// `size` is that of the actions, or if they are all 0, that of the point that they replace.
    pub fn is_equilibrium(self, size: f64) -> bool {
        let steps = self.trial_steps(size);
        size.is_finite()
            && self.is_at_rest(&steps)
            && self.is_feasible(&steps)
            && self.needs_only_binding_prices(&steps, size)
            && self.is_each_coordinate_at_rest(size)
    }

    /// Whether `actions` meet a constraint of length 1 as an equality.
    pub fn is_tight(constraint: &Constraint, actions: &[f64]) -> bool {
        // A constraint of length 1 has weights whose sizes add up to at most √(their number).
        let allowed = TOLERANCE * magnitude(actions) * (actions.len() as f64).sqrt();
        constraint.excess(actions).abs() <= allowed
    }

    /// How far a trial step may move an action, rounding aside.
    fn room(self) -> f64 {
        TOLERANCE * magnitude(self.actions)
    }

    fn is_at_rest(self, steps: &[TrialStep]) -> bool {
        let room = self.room();
        steps.iter().all(|step| step.moved <= room + step.blur)
    }

    fn is_each_coordinate_at_rest(self, size: f64) -> bool {
        let dimension = self.instance.game().dimension();
        let width = COORDINATE_TOLERANCE * magnitude(self.actions);
        if dimension == 1 || width == 0.0 {
            return true;
        }
        let mean = self.instance.mean(self.actions);
        let nudged_mean: Vec<f64> = mean.iter().map(|mean| mean * (1.0 + NUDGE)).collect();
        self.actions
            .chunks(dimension)
            .enumerate()
            .all(|(player, x)| {
                let pull = self.pull(player, x, &mean, &nudged_mean, size);
                let mut slope = vec![0.0; dimension];
                self.instance.game().gradient(player, x, &mean, &mut slope);
                (0..dimension)
                    .all(|l| !self.coordinate_moves(player, l, &mean, &pull, slope[l], width))
            })
    }

    /// Whether coordinate l can move downhill on its own by `width`, and is still pulled on
    /// the same way there. `slope` is its gradient without the prices.
    fn coordinate_moves(
        self,
        player: usize,
        l: usize,
        mean: &[f64],
        pull: &Pull,
        slope: f64,
        width: f64,
    ) -> bool {
        let game = self.instance.game();
        let x = &self.actions[player * game.dimension()..][..game.dimension()];
        let blur = ROUNDING * (pull.terms[l] + pull.own_change[l]);
        if pull.gradient[l].abs() <= blur {
            return false;
        }
        let direction = -pull.gradient[l].signum();
        let mut moved = x.to_vec();
        moved[l] += direction * width;
        let mut nearest = moved.clone();
        game.project(player, &mut nearest);
        if nearest != moved {
            return false;
        }

        // The mean moves along, as a linear cost has all its curvature there.
        let before = self.instance.contribution(player, x);
        let after = self.instance.contribution(player, &moved);
        let mean = self.instance.mean_after(mean, &before, &after);
        game.gradient(player, &moved, &mean, &mut nearest);
        let there = pull.gradient[l] + (nearest[l] - slope);
        -direction * there > blur
    }

    fn is_feasible(self, steps: &[TrialStep]) -> bool {
        self.instance.shared().iter().all(|constraint| {
            constraint.violation(self.actions) <= self.tolerance(constraint, steps)
        })
    }

    /// Whether the players stay at rest once the constraints that do not bind lose their prices.
    fn needs_only_binding_prices(self, steps: &[TrialStep], size: f64) -> bool {
        let mut multipliers = self.multipliers.to_vec();
        for (constraint, multiplier) in self.constraints.iter().zip(&mut multipliers) {
            let slack = -constraint.violation(self.actions);
            if slack > self.tolerance(constraint, steps) {
                *multiplier = 0.0;
            }
        }
        let repriced = Candidate {
            multipliers: &multipliers,
            ..self
        };
        multipliers == self.multipliers || self.is_at_rest(&repriced.trial_steps(size))
    }

    /// How far the errors that are allowed in the actions can move a constraint's total:
    /// Σ |weight|·(TOLERANCE·|x| + blur), over all coordinates. The point 0 is allowed no error.
    fn tolerance(self, constraint: &Constraint, steps: &[TrialStep]) -> f64 {
        let dimension = self.instance.game().dimension();
        let mut total = 0.0;
        for (k, weight) in constraint.weights.values().iter().enumerate() {
            let error = TOLERANCE * self.actions[k].abs() + steps[k / dimension].blur;
            total += weight.abs() * error;
        }
        if self.room() > 0.0 { total } else { 0.0 }
    }

    fn trial_steps(self, size: f64) -> Vec<TrialStep> {
        let mean = self.instance.mean(self.actions);
        let nudged_mean: Vec<f64> = mean.iter().map(|mean| mean * (1.0 + NUDGE)).collect();
        let largest = magnitude(self.actions);
        let mut steps = Vec::new();
        for (player, x) in self
            .actions
            .chunks(self.instance.game().dimension())
            .enumerate()
        {
            let pull = self.pull(player, x, &mean, &nudged_mean, positive_or_one(size));
            let exact = self.step_with_error(player, x, &pull, 0.0);
            let above = self.step_with_error(player, x, &pull, ROUNDING);
            let below = self.step_with_error(player, x, &pull, -ROUNDING);
            // The projection rounds too. A steep coordinate at its bound would overstate that,
            // hence the cap.
            let projection_rounding =
                (ROUNDING * pull.step * (magnitude(&pull.terms) + pull.own_term))
                    .min(NUDGE * largest);
            steps.push(TrialStep {
                moved: distance(x, &exact),
                blur: distance(&above, &exact)
                    .max(distance(&below, &exact))
                    .max(projection_rounding),
            });
        }
        steps
    }

    /// Measures a player's gradient, and by differences how it depends on the action and the mean.
    fn pull(self, player: usize, x: &[f64], mean: &[f64], nudged_mean: &[f64], size: f64) -> Pull {
        let game = self.instance.game();
        let mut price = vec![0.0; x.len()];
        dual_price(self.constraints, player, self.multipliers, &mut price);
        let mut slope = vec![0.0; x.len()];
        game.gradient(player, x, mean, &mut slope);

        // How much the gradient changes if the own action moves by `size`: curvature × size.
        // A change that is lost in the gradient's last digit is taken to be that large.
        let mut nudged = vec![0.0; x.len()];
        game.gradient(player, &shifted(x, NUDGE * size), mean, &mut nudged);
        let change = distance(&slope, &nudged);
        let is_linear = change == 0.0;
        let change = if change > 0.0 {
            change
        } else {
            f64::EPSILON * magnitude(&slope)
        };
        let stiffest = change / NUDGE;
        let own_term = stiffest * magnitude(x) / size;

        let stretched: Vec<f64> = x.iter().map(|x| x * (1.0 + NUDGE)).collect();
        game.gradient(player, &stretched, mean, &mut nudged);
        let own_change = nudged
            .iter()
            .zip(&slope)
            .map(|(new, old)| (new - old).abs() / NUDGE)
            .collect();

        if is_linear {
            // The coupled terms are all that there is, and may cancel if they are nudged alike.
            game.gradient(player, x, &nudged_unevenly(mean), &mut nudged);
        } else {
            game.gradient(player, x, nudged_mean, &mut nudged);
        }
        let mut terms = vec![0.0; x.len()];
        for l in 0..x.len() {
            let coupled_term = (nudged[l] - slope[l]).abs() / NUDGE;
            terms[l] = slope[l].abs() + price[l].abs() + coupled_term;
            slope[l] += price[l];
        }

        // With no curvature at all, the step is one by which the price alone moves x by `size`.
        let stiffness = if stiffest > 0.0 {
            stiffest
        } else {
            magnitude(&price).max(f64::MIN_POSITIVE.sqrt())
        };
        Pull {
            gradient: slope,
            terms,
            own_term,
            own_change,
            step: size / stiffness,
        }
    }

    /// Where the trial step ends if the gradient is off by the share `error` of its terms.
    fn step_with_error(self, player: usize, x: &[f64], pull: &Pull, error: f64) -> Vec<f64> {
        let mut next = x.to_vec();
        for l in 0..x.len() {
            // The errors differ between coordinates, or a budget would absorb them.
            let sign = if l.is_multiple_of(2) { 1.0 } else { -1.0 };
            let unevenness = (1.0 + l as f64 / x.len() as f64) * sign;
            let terms = pull.terms[l] + pull.own_term;
            next[l] = x[l] - pull.step * (pull.gradient[l] + error * unevenness * terms);
        }
        self.instance.game().project(player, &mut next);
        next
    }
}

/// Each entry grown by a share of its own, from [`NUDGE`] to twice that.
fn nudged_unevenly(mean: &[f64]) -> Vec<f64> {
    (0..mean.len())
        .map(|k| mean[k] * (1.0 + NUDGE * (1.0 + k as f64 / mean.len() as f64)))
        .collect()
}
