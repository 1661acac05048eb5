//! Evidence that a point is an equilibrium. No test here depends on the units of costs or actions.

use super::responses::dual_price;
use crate::numeric::{distance, magnitude};
use crate::{Constraint, Instance};

/// How far a step may move an equilibrium, as a share of the largest action.
const TOLERANCE: f64 = 1e-11;
/// The error allowed in a computed value, as a share of the terms that cancel in it.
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

/// What a projected gradient step, as long as the player's curvature allows, does to its action.
struct TrialStep {
    moved: f64,
    /// How far rounding in the gradient alone could move it.
    blur: f64,
}

impl Candidate<'_> {
    /// ‖x − Π[x − F(x) − Aᵀλ]‖∞, or the largest error in complementarity.
    pub fn natural_residual(self) -> f64 {
        let (game, mean) = (self.instance.game(), self.instance.mean(self.actions));
        let [mut next, mut price] = [(); 2].map(|()| vec![0.0; game.dimension()]);
        let mut residuals = Vec::new();
        for (player, x) in self.actions.chunks(game.dimension()).enumerate() {
            dual_price(self.constraints, player, self.multipliers, &mut price);
            game.gradient(player, x, &mean, &mut next);
            (0..x.len()).for_each(|l| next[l] = x[l] - (next[l] + price[l]));
            game.project(player, &mut next);
            residuals.push(distance(x, &next));
        }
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
    /// `size` is that of the actions, or if they are all 0, that of the point that they replace.
    pub fn is_equilibrium(self, size: f64) -> bool {
        let steps = self.trial_steps(size);
        let room = TOLERANCE * magnitude(self.actions);
        let slack = |constraint: &Constraint| -constraint.violation(self.actions);
        let tolerance = |constraint: &Constraint| {
            let blurs = steps
                .iter()
                .flat_map(|step| vec![step.blur; self.instance.game().dimension()]);
            let terms = constraint
                .weights
                .values()
                .iter()
                .zip(self.actions)
                .zip(blurs);
            let blurred = |((weight, x), blur): ((&f64, &f64), f64)| {
                weight.abs() * (TOLERANCE * x.abs() + blur)
            };
            if room > 0.0 {
                terms.map(blurred).sum()
            } else {
                0.0
            }
        };
        // A constraint that does not bind may not be priced.
        let binding = |(constraint, &multiplier)| {
            if slack(constraint) > tolerance(constraint) {
                0.0
            } else {
                multiplier
            }
        };
        let multipliers: Vec<f64> = self
            .constraints
            .iter()
            .zip(self.multipliers)
            .map(binding)
            .collect();
        let at_rest = |steps: &[TrialStep]| steps.iter().all(|step| step.moved <= room + step.blur);
        size.is_finite()
            && at_rest(&steps)
            && self
                .instance
                .shared()
                .iter()
                .all(|constraint| slack(constraint) >= -tolerance(constraint))
            && (multipliers == self.multipliers
                || at_rest(
                    &Candidate {
                        multipliers: &multipliers,
                        ..self
                    }
                    .trial_steps(size),
                ))
    }

    /// Whether `actions` meet a constraint of length 1 as an equality.
    pub fn is_tight(constraint: &Constraint, actions: &[f64]) -> bool {
        constraint.excess(actions).abs()
            <= TOLERANCE * magnitude(actions) * (actions.len() as f64).sqrt()
    }

    fn trial_steps(self, size: f64) -> Vec<TrialStep> {
        let (game, mean) = (self.instance.game(), self.instance.mean(self.actions));
        let (size, largest) = (if size > 0.0 { size } else { 1.0 }, magnitude(self.actions));
        let nudged_mean: Vec<f64> = mean.iter().map(|mean| mean * (1.0 + NUDGE)).collect();
        let [mut slope, mut other, mut price, mut terms] =
            [(); 4].map(|()| vec![0.0; game.dimension()]);
        let mut trial = |(player, x): (usize, &[f64])| {
            dual_price(self.constraints, player, self.multipliers, &mut price);
            game.gradient(player, x, &mean, &mut slope);
            let nudged: Vec<f64> = x.iter().map(|x| x + NUDGE * size).collect();
            game.gradient(player, &nudged, &mean, &mut other);
            // A change that is lost in the gradient's last digit is taken to be that large.
            let change = distance(&slope, &other);
            let own = if change > 0.0 {
                change
            } else {
                f64::EPSILON * magnitude(&slope)
            } / NUDGE;
            game.gradient(player, x, &nudged_mean, &mut other);
            for l in 0..x.len() {
                let coupled = (other[l] - slope[l]).abs() / NUDGE;
                terms[l] = slope[l].abs() + price[l].abs() + coupled + own * magnitude(x) / size;
            }
            let step = size
                / if own > 0.0 {
                    own
                } else {
                    magnitude(&price).max(f64::MIN_POSITIVE.sqrt())
                };
            // The errors differ between coordinates, or a budget would absorb them.
            let [exact, above, below] = [0.0, ROUNDING, -ROUNDING].map(|error| {
                let uneven = |l: usize| {
                    (1.0 + l as f64 / x.len() as f64) * if l.is_multiple_of(2) { 1.0 } else { -1.0 }
                };
                let mut next: Vec<f64> = (0..x.len())
                    .map(|l| x[l] - step * (slope[l] + price[l] + error * uneven(l) * terms[l]))
                    .collect();
                game.project(player, &mut next);
                next
            });
            // The projection rounds too. A steep coordinate at its bound would overstate that,
            // hence the cap.
            let own_rounding = (ROUNDING * step * magnitude(&terms)).min(NUDGE * largest);
            let blur = distance(&above, &exact)
                .max(distance(&below, &exact))
                .max(own_rounding);
            TrialStep {
                moved: distance(x, &exact),
                blur,
            }
        };
        self.actions
            .chunks(game.dimension())
            .enumerate()
            .map(&mut trial)
            .collect()
    }
}
