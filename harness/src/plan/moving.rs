//! The equilibrium x*(t) of a moving game, at each sample of a run.

use asynag_algorithms::Instance;
use asynag_algorithms::equilibrium::{self, Branch, Care, Equilibrium, Phase};
use asynag_algorithms::numeric::{dot, magnitude};
use asynag_algorithms::settings::Problem;

use super::sampling::scattered_shares;

/// Besides at t = 0, the equilibrium gets the full tests at this many samples.
const FULL_TESTS: usize = 16;
/// x*(t) counts as passing through 0 if it comes within this share of its largest size.
const NEAR_ZERO: f64 = 1e-3;

/// Adds the time to a problem of the solver.
pub fn at_time(time: f64) -> impl Fn(Problem) -> Problem {
    move |problem| problem.noting(format!("that is at t = {time}"))
}

pub struct MovingEquilibrium {
    times: Vec<f64>,
    /// One for each time.
    pub points: Vec<Equilibrium>,
    /// Whether a distance relative to x*(t) would have poles.
    pub passes_zero: bool,
    /// A bound on the gap of players who stand still at some x*(t).
    pub sweep: f64,
    /// When a chosen equilibrium could no longer be told from the others.
    lost_at: Option<f64>,
}

impl MovingEquilibrium {
    /// Follows the equilibrium from the `first`, which is that at the first of the `times`.
    pub fn follow(
        instance: &Instance,
        first: &Equilibrium,
        times: Vec<f64>,
        report: &dyn Fn(Phase),
    ) -> Result<Self, Problem> {
        let last = times.len() - 1;
        let tested: Vec<usize> = scattered_shares(FULL_TESTS - 1)
            .map(|share| (share * last as f64).ceil() as usize)
            .chain([last])
            .collect();
        let mut branch = Branch::new(instance, times[0], first);
        let mut points = vec![first.clone()];
        for (sample, &time) in times.iter().enumerate().skip(1) {
            report(Phase::Following { time });
            let care = if tested.contains(&sample) {
                Care::Full
            } else {
                Care::Brief {
                    draw: sample as u64,
                }
            };
            let found = if instance.must_be_unique() {
                equilibrium::follow(&instance.at_time(time), &points[sample - 1], care)
            } else {
                branch.follow_to(time, care)
            };
            points.push(found.map_err(at_time(time))?);
        }
        Ok(Self {
            lost_at: branch.lost_at,
            ..Self::through(times, points)
        })
    }

    /// A warning if its later points may lie on another branch than its first.
    pub fn doubt(&self) -> Option<String> {
        Some(format!(
            "the chosen equilibrium jumps, ends or moves too fast to be traced at t = {:.4}. From \
             there on, x*(t) is the one that a search from the last sample finds, which may lie on \
             another branch; plot `kind: actions` to see, or use `equilibrium: none`",
            self.lost_at?
        ))
    }

    /// The path through these points, one for each time.
    fn through(times: Vec<f64>, points: Vec<Equilibrium>) -> Self {
        let sizes = points.iter().map(|point| magnitude(&point.x));
        let largest = sizes.clone().fold(0.0, f64::max);
        let nearest = points
            .windows(2)
            .map(|pair| least_size_between(&pair[0].x, &pair[1].x))
            .fold(f64::INFINITY, f64::min);
        let passes_zero = nearest <= NEAR_ZERO * largest;
        let least_scale = if passes_zero {
            1.0
        } else {
            sizes.fold(f64::INFINITY, f64::min)
        };
        // The gap is |x*(s) - x*(t)| / scale(t), and |x*(s) - x*(t)| <= |x*(s)| + |x*(t)|.
        let sweep = 2.0 * largest / least_scale;
        Self {
            times,
            points,
            passes_zero,
            sweep,
            lost_at: None,
        }
    }

    /// The point of the last sample up to `time`. Only runs that are cut short, to try some code
    /// out, ask for a time that is no sample's.
    pub fn at(&self, time: f64) -> &Equilibrium {
        let count = self.times.partition_point(|&known| known <= time);
        &self.points[count.saturating_sub(1)]
    }

    /// What a distance to one of its points is divided by.
    pub fn scale(&self, point: &Equilibrium) -> f64 {
        if self.passes_zero {
            1.0
        } else {
            magnitude(&point.x)
        }
    }
}

/// The size of the point nearest to 0 on the straight line from `from` to `to`.
fn least_size_between(from: &[f64], to: &[f64]) -> f64 {
    let step: Vec<f64> = from.iter().zip(to).map(|(from, to)| to - from).collect();
    let length_squared = dot(&step, &step);
    let share = if length_squared > 0.0 {
        (-dot(from, &step) / length_squared).clamp(0.0, 1.0)
    } else {
        0.0
    };
    let nearest: Vec<f64> = from
        .iter()
        .zip(&step)
        .map(|(from, step)| from + share * step)
        .collect();
    magnitude(&nearest)
}
