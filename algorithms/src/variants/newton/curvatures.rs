//! How a player's gradient changes with its own action, for the safeguards of `newton`.

use crate::Player;
use crate::numeric::{magnitude, normal_or_one};

/// The width of a difference, as a share of the coordinate's size.
const NUDGE: f64 = 1e-6;

/// The last measurement, with the room for the next. So measuring allocates nothing.
pub struct Curvatures {
    /// The gradient at the action.
    pub slope: Vec<f64>,
    /// For each coordinate, how fast its slope changes with it, counting its effect on the mean.
    pub values: Vec<f64>,
    contribution: Vec<f64>,
    nudged_action: Vec<f64>,
    nudged_slope: Vec<f64>,
    nudged_mean: Vec<f64>,
}

impl Curvatures {
    /// Room for a measurement.
    pub fn new(me: &Player) -> Self {
        let like_action = vec![0.0; me.action().len()];
        let like_mean = vec![0.0; me.tracked().len()];
        Self {
            slope: like_action.clone(),
            values: like_action.clone(),
            contribution: like_mean.clone(),
            nudged_action: like_action.clone(),
            nudged_slope: like_action,
            nudged_mean: like_mean,
        }
    }

    /// Measures them at the player's action and this `mean`.
    pub fn measure(&mut self, me: &Player, mean: &[f64]) {
        let x = me.action();
        me.game().gradient(me.id(), x, mean, &mut self.slope);
        me.game().contribute(me.id(), x, &mut self.contribution);
        for l in 0..x.len() {
            let size = normal_or_one(if x[l] == 0.0 {
                magnitude(x).max(magnitude(mean))
            } else {
                x[l].abs()
            });
            let width = NUDGE * size;
            let nudged_slope = self.slope_after_nudge(me, mean, l, width);
            let curvature = (nudged_slope - self.slope[l]).abs() / width;
            // A cost with no curvature gets one by which its slope moves x by its own size.
            self.values[l] = if curvature.is_normal() {
                curvature
            } else {
                normal_or_one(self.slope[l].abs() / size)
            };
        }
    }

    /// The slope of coordinate `l` once it has grown by `width`, and the mean has moved with it.
    fn slope_after_nudge(&mut self, me: &Player, mean: &[f64], l: usize, width: f64) -> f64 {
        let game = me.game();
        let action = &mut self.nudged_action;
        let nudged_mean = &mut self.nudged_mean;
        action.copy_from_slice(me.action());
        action[l] += width;
        game.contribute(me.id(), action, nudged_mean);
        for k in 0..mean.len() {
            nudged_mean[k] =
                mean[k] + (nudged_mean[k] - self.contribution[k]) / me.players() as f64;
        }
        game.gradient(me.id(), action, nudged_mean, &mut self.nudged_slope);
        self.nudged_slope[l]
    }
}
