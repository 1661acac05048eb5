//! The sure search, in the space of all actions and multipliers.
//!
//! Let w = (x, λ), and let W be the set of feasible actions and admissible multipliers. An
//! equilibrium solves the variational inequality on W of the map
//!
//! ```text
//! H(w) = (F(x) + Aᵀλ, limit − A x)
//! ```
//!
//! The method is the proximal point method, with semismooth Newton steps inside:
//!
//! - Each stage solves the inequality for H(w) + μ D (w − c), around a centre c. The diagonal D
//!   gives each coordinate its own unit. That problem is strongly monotone if H is monotone, and
//!   easy if μ is large.
//! - Newton's method solves it as an equation in a free variable u, with w = Π[u]. That equation is
//!   Robinson's normal map. So the game is only ever evaluated at feasible actions.
//! - A stage ends once its error e is small beside its step. The next centre is then w − e / (μ D).
//!   With that rule, by Solodov and Svaiter, the centres converge for every monotone H, if D is
//!   fixed. We measure D again at each stage, which is empirical.
//! - μ falls after an easy stage and rises after a failed one. Near a regular solution it vanishes,
//!   and what is left is Newton's method with its fast convergence.
//!
//! With a large μ the stages follow the flow of gradient play, so many games that are not monotone
//! are solved too. The constants are empirical. A poor value can make the search fail, but the
//! caller certifies the result.

mod iterate;
mod jacobian;
mod linear;
mod players;
mod stage;
mod system;
mod units;
mod warm_up;

pub use players::Players;
pub use system::System;

use crate::numeric::magnitude;
use crate::random::Stream;
use iterate::Iterate;
use jacobian::{Jacobian, Side};
use stage::{Outcome, Stage};
use units::Units;

/// The least μ. The blocks of the Newton system may be singular without it, and lose digits as 1 /
/// μ.
const LEAST_DAMPING: f64 = 1e-9;
/// If even this μ does not make a stage easy, the map is not continuous where the search stands.
const MOST_DAMPING: f64 = 1e12;
/// Beyond this size the search has run away.
const RUNAWAY: f64 = 1e60;
/// A relative step of this size is rounding.
const STILL: f64 = 1e-14;
/// Under this size, steps that no longer shrink are rounding too.
const NEARLY_STILL: f64 = 1e-7;

/// With this many couplings, a Newton step costs as much as dozens of extragradient steps.
const MANY_COUPLINGS: usize = 150;

/// How the search sets out.
#[derive(Clone, Copy)]
pub enum Manner {
    /// With short steps along gradient play, which lead to an equilibrium that is stable.
    Cautious,
    /// With nearly plain Newton steps, which lead to an equilibrium close by, stable or not.
    Bold,
}

/// The last point of a search, right or wrong.
pub struct End {
    pub point: Vec<f64>,
    /// Whether Newton's steps had shrunk to rounding there.
    pub is_still: bool,
}

/// Searches from `start`, with at most `most_steps` Newton steps.
pub fn search(system: System, start: &[f64], manner: Manner, most_steps: usize) -> End {
    let Some(mut search) = Search::new(system, start, Side::Above) else {
        return End {
            point: system.projected(start),
            is_still: false,
        };
    };
    if matches!(manner, Manner::Cautious) && system.couplings() >= MANY_COUPLINGS {
        let nearer = warm_up::warm_up(system, &search.units, &search.here.point);
        search = Search::new(system, &nearer, Side::Above).unwrap_or(search);
    }
    let mut damping = match manner {
        Manner::Cautious => 0.7,
        Manner::Bold => 1e-5,
    };
    let mut centre = search.here.point.clone();
    let mut steps = 0;
    let mut last_move = f64::INFINITY;
    while steps < most_steps && damping < MOST_DAMPING {
        let stage = Stage {
            system,
            units: &search.units,
            centre: &centre,
            damping,
        };
        let report = stage.solve(&search.here, &mut search.jacobian);
        steps += report.steps;
        let Outcome::Solved { end, next_centre } = report.outcome else {
            damping *= 10.0;
            centre.clone_from(&search.here.point);
            search
                .jacobian
                .renew(system, &search.here, &search.units.sizes);
            continue;
        };
        let moved = search
            .units
            .relative_distance(&end.point, &search.here.point);
        let is_newton_step = damping <= 1e3 * LEAST_DAMPING;
        let is_rounding = moved <= STILL || (moved <= NEARLY_STILL && moved > 0.9 * last_move);
        let is_still = is_newton_step && is_rounding;
        if is_still || magnitude(&end.point) > RUNAWAY {
            return End {
                point: end.point,
                is_still,
            };
        }
        last_move = if is_newton_step { moved } else { f64::INFINITY };
        damping = (damping * relief(report.steps, moved)).max(LEAST_DAMPING);
        centre = next_centre;
        search.move_to(end);
    }
    End {
        point: search.here.point,
        is_still: false,
    }
}

/// The factor on μ after a stage that took `steps` Newton steps, and `moved` by this share.
fn relief(steps: usize, moved: f64) -> f64 {
    match steps {
        0..=1 if moved < 1e-3 => 1e-3,
        0..=2 => 0.1,
        3..=6 => 0.3,
        _ => 1.0,
    }
}

/// Directions in which an equilibrium can move without disturbing any free coordinate, to first
/// order.
///
/// If the Jacobian on the free coordinates is singular, solving with it magnifies a random
/// right-hand side along its null space. At a kink the Jacobian depends on the side, so both sides
/// are tried.
pub fn flat_directions(system: System, point: &[f64]) -> Vec<Vec<f64>> {
    /// A direction is flat if its slope is under about this share of the coordinates' own
    /// curvature.
    const FLAT: f64 = 1e-4;
    let mut directions = Vec::new();
    for side in [Side::Above, Side::Below] {
        let Some(search) = Search::new(system, point, side) else {
            continue;
        };
        let stiffness = &search.units.stiffness;
        let sizes = &search.units.reaches(system);
        let mut stream = Stream::new(0, "flat directions", 0);
        let push: Vec<f64> = (0..point.len())
            .map(|k| stiffness[k] * sizes[k] * stream.normal())
            .collect();
        let stage = Stage {
            system,
            units: &search.units,
            centre: point,
            damping: LEAST_DAMPING,
        };
        let Some(step) = stage.newton_step(&search.here, &search.jacobian, &push) else {
            continue;
        };
        let actions = &step.in_point[..system.actions()];
        let yielded = actions
            .iter()
            .zip(sizes)
            .map(|(step, size)| step.abs() / size);
        if yielded.fold(0.0, f64::max) > 1.0 / FLAT {
            directions.push(actions.to_vec());
        }
    }
    directions
}

/// Where a search stands.
struct Search<'a> {
    system: System<'a>,
    here: Iterate,
    jacobian: Jacobian,
    units: Units,
}

impl<'a> Search<'a> {
    /// `None` if the game is undefined at the start.
    fn new(system: System<'a>, start: &[f64], side: Side) -> Option<Self> {
        let point = system.projected(start);
        let value = system.map(&point);
        if !magnitude(&value).is_finite() {
            return None;
        }
        let mut here = Iterate {
            normal: vec![0.0; point.len()],
            point,
            value,
        };
        let sizes = units::first_sizes(system, &here.point);
        let jacobian = Jacobian::measure(system, &here, &sizes, side);
        let units = Units::new(system, &here, &jacobian, sizes);
        here.guess_normal(system, &units);
        Some(Self {
            system,
            here,
            jacobian,
            units,
        })
    }

    fn move_to(&mut self, next: Iterate) {
        let sizes = units::next_sizes(
            self.system,
            &self.units.sizes,
            &self.here.point,
            &next.point,
        );
        self.here = next;
        self.jacobian.renew(self.system, &self.here, &sizes);
        self.units = Units::new(self.system, &self.here, &self.jacobian, sizes);
    }
}
