//! One stage of the proximal point method: damped Newton steps on the equation
//!
//! ```text
//! G(u) = H(w) + μ D (w − c) + T (u − w) = 0        with w = Π[u]
//! ```
//!
//! The last term is a normal to W at w. So a root says that w solves the variational inequality of
//! the first two.

use super::iterate::Iterate;
use super::jacobian::Jacobian;
use super::linear::{self, Step};
use super::{System, Units};
use crate::numeric::{add_multiple, magnitude};

/// A stage that needs more Newton steps than these has too small a μ.
const MOST_STEPS: usize = 15;
/// A stage ends when its error is this share of μ D (w − c). Any share under 1 keeps the method
/// convergent.
const RELATIVE_ERROR: f64 = 0.3;
/// It also ends when its error has fallen to this share, which comes first if μ is tiny.
const GOOD_PROGRESS: f64 = 1e-3;
/// A step of this share of each coordinate is taken unseen. It is safely linear, and the error may
/// be too near rounding to judge it.
const TINY_STEP: f64 = 1e-6;
/// A Newton step is halved at most this often.
const MOST_HALVINGS: usize = 12;

pub struct Stage<'a> {
    pub system: System<'a>,
    pub units: &'a Units,
    /// c.
    pub centre: &'a [f64],
    /// μ.
    pub damping: f64,
}

pub enum Outcome {
    Solved { end: Iterate, next_centre: Vec<f64> },
    Failed,
}

pub struct Report {
    pub outcome: Outcome,
    /// The Newton steps that were tried.
    pub steps: usize,
}

impl Stage<'_> {
    /// `jacobian` must be the one at `start`. It is left as the one at some later point.
    pub fn solve(&self, start: &Iterate, jacobian: &mut Jacobian) -> Report {
        let first_error = self.error(start);
        let mut here = start.clone();
        for steps in 1..=MOST_STEPS {
            let Some((next, is_tiny)) = self.advance(&here, jacobian) else {
                return Report {
                    outcome: Outcome::Failed,
                    steps,
                };
            };
            here = next;
            let error = self.error(&here);
            let is_accurate = error <= RELATIVE_ERROR * self.units.length_of(&self.pull(&here));
            if is_accurate || is_tiny || error <= GOOD_PROGRESS * first_error {
                let next_centre = if is_accurate {
                    self.corrected(&here)
                } else {
                    here.point.clone()
                };
                return Report {
                    outcome: Outcome::Solved {
                        end: here,
                        next_centre,
                    },
                    steps,
                };
            }
            jacobian.renew(self.system, &here, &self.units.sizes);
        }
        Report {
            outcome: Outcome::Failed,
            steps: MOST_STEPS,
        }
    }

    /// μ D (w − c).
    fn pull(&self, at: &Iterate) -> Vec<f64> {
        (0..at.point.len())
            .map(|k| self.damping * self.units.stiffness[k] * (at.point[k] - self.centre[k]))
            .collect()
    }

    /// G.
    fn residual(&self, at: &Iterate) -> Vec<f64> {
        let mut residual = at.value.clone();
        add_multiple(&mut residual, 1.0, &at.normal);
        add_multiple(&mut residual, 1.0, &self.pull(at));
        residual
    }

    fn error(&self, at: &Iterate) -> f64 {
        self.units.length_of(&self.residual(at))
    }

    /// w − G / (μ D): the centre for which w solves this stage exactly, moved by the step that w
    /// made.
    fn corrected(&self, at: &Iterate) -> Vec<f64> {
        let residual = self.residual(at);
        (0..at.point.len())
            .map(|k| at.point[k] - residual[k] / (self.damping * self.units.stiffness[k]))
            .collect()
    }

    /// The step that changes G by `−residual`, to first order.
    pub fn newton_step(&self, at: &Iterate, jacobian: &Jacobian, residual: &[f64]) -> Option<Step> {
        let equation = linear::Equation {
            system: self.system,
            units: self.units,
            damping: self.damping,
        };
        linear::solve(equation, jacobian, &at.free_variable(self.units), residual)
    }

    /// The iterate for the free variable `u`. `None` if the game is undefined there.
    fn iterate_at(&self, u: &[f64]) -> Option<Iterate> {
        if !magnitude(u).is_finite() {
            return None;
        }
        let point = self.system.projected(u);
        let value = self.system.map(&point);
        let normal = (0..u.len())
            .map(|k| self.units.normal[k] * (u[k] - point[k]))
            .collect();
        magnitude(&value).is_finite().then_some(Iterate {
            point,
            value,
            normal,
        })
    }

    /// Takes a Newton step, halved until the error falls. Also says whether the whole step was
    /// tiny.
    fn advance(&self, from: &Iterate, jacobian: &Jacobian) -> Option<(Iterate, bool)> {
        let error = self.error(from);
        let step = self.newton_step(from, jacobian, &self.residual(from))?;
        let start = from.free_variable(self.units);
        let mut share = 1.0;
        let mut across_kink = None;
        for halvings in 0..=MOST_HALVINGS {
            let mut u = start.clone();
            add_multiple(&mut u, share, &step.in_free_variable);
            if let Some(next) = self.iterate_at(&u) {
                let is_tiny = halvings == 0
                    && self.units.relative_distance(&next.point, &from.point) <= TINY_STEP
                    && self
                        .units
                        .relative_distance(&step.in_point, &vec![0.0; u.len()])
                        <= TINY_STEP;
                let next_error = self.error(&next);
                if is_tiny || next_error <= (1.0 - 1e-4 * share) * error {
                    return Some((next, is_tiny));
                }
                if next_error <= 1.1 * error {
                    across_kink = Some(next);
                }
            }
            // Short steps could close in on a kink for ever. Crossing it gives the next step the
            // right slopes.
            if halvings >= 5 && across_kink.is_some() {
                break;
            }
            share *= 0.5;
        }
        across_kink.map(|next| (next, false))
    }
}
