//! A player's response to a fixed mean and price, with the safeguards of the variant `newton`.
//!
//! The game's own `respond` is used for as long as it works. There are two ways out if it does not:
//!
//! - A response may exist but be hard to find, as when coordinates have very different units. The
//!   solver's sure search then takes over, on the player's own problem.
//! - A response may jump, or not exist, as with a linear cost. The player can then be *tethered*:
//!   its gradient gets the proximal term μ D (x − c). The centre c follows x, so the term vanishes
//!   at rest, and the equilibrium is the same.
//!
//! The constants are empirical.

use super::curvatures::Curvatures;
use crate::equilibrium::find::profile;
use crate::equilibrium::find::profile::{Manner, Players, System};
use crate::games::attempt_response;
use crate::numeric::magnitude;
use crate::{Game, Player};

/// The Newton steps of one sure search.
const MOST_STEPS: usize = 60;
/// A response of this size stands for a cost that falls without end.
const UNBOUNDED: f64 = 1e50;
/// The game's own iteration is given up once it takes more steps than these.
const SLOW: u64 = 5_000;

/// The share of the way to the action that the centre moves in an update.
const PACE: f64 = 0.2;
/// The factors on μ after an update that upset the player, and after one that did not.
const TIGHTEN: f64 = 1.4;
const LOOSEN: f64 = 0.98;
const LEAST_TENSION: f64 = 1e-3;
const MOST_TENSION: f64 = 1e3;

pub struct Responder {
    /// Whether the game's own `respond` was slow, or failed where the sure search did not.
    needs_sure_search: bool,
    tether: Option<Tether>,
    /// Room for the guess that a response starts from.
    guess: Vec<f64>,
}

/// The proximal term μ D (x − c).
struct Tether {
    centre: Vec<f64>,
    /// D, which gives each coordinate its own unit.
    stiffness: Curvatures,
    /// μ.
    tension: f64,
}

impl Responder {
    pub fn new(dimension: usize) -> Self {
        Self {
            needs_sure_search: false,
            tether: None,
            guess: vec![0.0; dimension],
        }
    }

    /// Turns the guess `x` into the response. If none is found, `x` stays and the result is false.
    pub fn respond(&mut self, me: &Player, x: &mut [f64], mean: &[f64], price: &[f64]) -> bool {
        if !self.needs_sure_search && self.tether.is_none() {
            self.guess.copy_from_slice(x);
            let attempt = attempt_response(me.game(), me.id(), x, mean, price);
            let has_failed = attempt.has_failed || (attempt.steps > 0 && is_on_pole(me, x, mean));
            if !has_failed && magnitude(x) < UNBOUNDED {
                self.needs_sure_search = attempt.steps > SLOW;
                return true;
            }
            x.copy_from_slice(&self.guess);
        }
        let problem = TetheredProblem {
            game: me.game(),
            player: me.id(),
            mean,
            price,
            tether: self.tether.as_ref(),
        };
        let is_found = !is_on_pole(me, x, mean) && problem.solve(x);
        self.needs_sure_search |= is_found;
        is_found
    }

    pub fn is_tethered(&self) -> bool {
        self.tether.is_some()
    }

    /// Ties the player to its present action.
    pub fn tether(&mut self, me: &Player, mean: &[f64]) {
        let mut stiffness = Curvatures::new(me);
        stiffness.measure(me, mean);
        self.tether = Some(Tether {
            centre: me.action().to_vec(),
            stiffness,
            tension: 1.0,
        });
    }

    /// After an update: the centre follows the action, and μ rises if the player was upset.
    pub fn adapt(&mut self, me: &Player, mean: &[f64], was_upset: bool) {
        let Some(tether) = &mut self.tether else {
            return;
        };
        for (centre, x) in tether.centre.iter_mut().zip(me.action()) {
            *centre += PACE * (x - *centre);
        }
        if was_upset {
            tether.stiffness.measure(me, mean);
        }
        let factor = if was_upset { TIGHTEN } else { LOOSEN };
        tether.tension = (tether.tension * factor).clamp(LEAST_TENSION, MOST_TENSION);
    }
}

/// Whether the mean lies on a pole at 0, as of x / S. All responses may be 0 there, and yet it is
/// no equilibrium.
fn is_on_pole(me: &Player, x: &[f64], mean: &[f64]) -> bool {
    const VANISHED: f64 = 1e-100;
    const BESIDE: f64 = 1e-50;
    const STEEP: f64 = 1e20;
    if mean.iter().all(|entry| entry.abs() > VANISHED) {
        return false;
    }
    let beside: Vec<f64> = mean
        .iter()
        .map(|&entry| {
            if entry.abs() > VANISHED {
                entry
            } else {
                BESIDE
            }
        })
        .collect();
    let mut slope = x.to_vec();
    me.game().gradient(me.id(), x, &beside, &mut slope);
    magnitude(&slope) > STEEP
}

/// The player's own problem.
#[derive(Clone, Copy)]
struct TetheredProblem<'a> {
    game: &'a dyn Game,
    player: usize,
    mean: &'a [f64],
    price: &'a [f64],
    tether: Option<&'a Tether>,
}

impl TetheredProblem<'_> {
    fn solve(self, x: &mut [f64]) -> bool {
        let system = System {
            game: &self,
            shared: &[],
        };
        let end = profile::search(system, x, Manner::Bold, MOST_STEPS);
        let is_found = end.is_still && magnitude(&end.point) < UNBOUNDED;
        if is_found {
            x.copy_from_slice(&end.point);
        }
        is_found
    }
}

/// A game of one player, with nothing to aggregate.
impl Players for TetheredProblem<'_> {
    fn players(&self) -> usize {
        1
    }

    fn dimension(&self) -> usize {
        self.price.len()
    }

    fn aggregate_size(&self) -> usize {
        0
    }

    fn mean(&self, _: &[f64]) -> Vec<f64> {
        Vec::new()
    }

    fn contribute(&self, _: usize, _: &[f64], _: &mut [f64]) {}

    fn gradient(&self, _: usize, x: &[f64], _: &[f64], out: &mut [f64]) {
        self.game.gradient(self.player, x, self.mean, out);
        for l in 0..x.len() {
            out[l] += self.price[l];
            if let Some(Tether {
                centre,
                stiffness,
                tension,
            }) = self.tether
            {
                out[l] += tension * stiffness.values[l] * (x[l] - centre[l]);
            }
        }
    }

    fn project(&self, _: usize, x: &mut [f64]) {
        self.game.project(self.player, x);
    }

    fn has_box_sets(&self) -> bool {
        self.game.has_box_sets()
    }
}
