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
    /// For each coordinate, the total size of the terms that are added up in the gradient.
    terms: Vec<f64>,
    /// The step α_i.
    step: f64,
}

impl Candidate<'_> {
    /// ‖x − Π[x − F(x) − Aᵀλ]‖∞, or the largest error in complementarity.
    pub fn natural_residual(self) -> f64 {
        let game = self.instance.game();
        let mean = self.instance.mean(self.actions);
        let mut next = vec![0.0; game.dimension()];
        let mut price = vec![0.0; game.dimension()];
        let mut residuals = Vec::new();
        for (player, x) in self.actions.chunks(game.dimension()).enumerate() {
            dual_price(self.constraints, player, self.multipliers, &mut price);
            game.gradient(player, x, &mean, &mut next);
            for l in 0..x.len() {
                next[l] = x[l] - (next[l] + price[l]);
            }
            game.project(player, &mut next);
            residuals.push(distance(x, &next));
        }
        // Complementarity: of an inequality's multiplier and its slack, the lesser must be 0.
        for (constraint, multiplier) in self.constraints.iter().zip(self.multipliers) {
            let slack = -constraint.excess(self.actions);
            residuals.push(if constraint.equality {
                slack
            } else {
                multiplier.min(slack)
            });
        }
        magnitude(&residuals)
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
                (ROUNDING * pull.step * magnitude(&pull.terms)).min(NUDGE * largest);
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
        let change = if change > 0.0 {
            change
        } else {
            f64::EPSILON * magnitude(&slope)
        };
        let own_change = change / NUDGE;
        let own_term = own_change * magnitude(x) / size;

        game.gradient(player, x, nudged_mean, &mut nudged);
        let mut terms = vec![0.0; x.len()];
        for l in 0..x.len() {
            let coupled_term = (nudged[l] - slope[l]).abs() / NUDGE;
            terms[l] = slope[l].abs() + price[l].abs() + coupled_term + own_term;
            slope[l] += price[l];
        }

        // With no curvature at all, the step is one by which the price alone moves x by `size`.
        let stiffness = if own_change > 0.0 {
            own_change
        } else {
            magnitude(&price).max(f64::MIN_POSITIVE.sqrt())
        };
        Pull {
            gradient: slope,
            terms,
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
            next[l] = x[l] - pull.step * (pull.gradient[l] + error * unevenness * pull.terms[l]);
        }
        self.instance.game().project(player, &mut next);
        next
    }
}
