//! Plays a failing run again, and watches every update to see where and how it goes wrong.

use asynag_algorithms::numeric::{distance, magnitude};

use super::stepper::{Detail, Update, step_through_in};
use super::undefined::BLOWN_UP;
use crate::plan::{Reference, Setup};

/// A push-sum weight under this has collapsed. Weights start at 1.
pub const COLLAPSED: f64 = 1e-6;
/// A swing counts if it spans this share of the largest error since the trouble began.
const LARGE_SWING: f64 = 0.1;
/// One or two turns can be part of any transient.
const FEWEST_SWINGS: u32 = 3;

/// Who, and when in ticks.
#[derive(Clone, Copy)]
pub struct Moment {
    pub player: usize,
    pub time: f64,
}

/// What the updates of a run have shown.
pub struct Seen {
    /// The first update that takes a player twice as far off as anyone was when the trouble began.
    pub first_to_stray: Option<Moment>,
    /// The player that ends furthest off. With no point to measure to, the one that moves most.
    pub worst_player: usize,
    /// The first update that leaves a collapsed weight.
    pub collapse: Option<Moment>,
    /// The last update of a player that starts none in the last quarter of the run.
    pub idle: Option<Moment>,
    /// Whether some action swings back and forth widely, and still does in the last quarter.
    pub overshoots: bool,
    /// The largest entry of any action. It is infinite or NaN if one was.
    pub largest_action: f64,
}

/// The back and forth of one coordinate of one action.
#[derive(Clone, Copy, Default)]
struct Swinging {
    last_move: f64,
    /// Where it last turned round.
    turned_at: Option<f64>,
    large_swings: u32,
}

impl Swinging {
    /// Follows a move, and tells whether it ends a swing of at least this size.
    fn follow(&mut self, from: f64, to: f64, large: f64) -> bool {
        if to == from {
            return false;
        }
        let turns = (to - from) * self.last_move < 0.0;
        self.last_move = to - from;
        if !turns {
            return false;
        }
        let swing = self.turned_at.replace(from).map(|last| (from - last).abs());
        let is_large = swing.is_some_and(|swing| swing >= large);
        self.large_swings += u32::from(is_large);
        is_large
    }
}

struct Watch {
    /// The actions that the run should reach. They are 0 if there is no fixed point to reach.
    goal: Vec<f64>,
    has_goal: bool,
    dimension: usize,
    since: f64,
    last_quarter: f64,
    actions: Vec<f64>,
    /// The largest error of any player at the time `since`, once the run is past that.
    error_at_first: Option<f64>,
    largest_error: f64,
    swinging: Vec<Swinging>,
    /// For each player, the length of all its moves since the trouble began.
    travel: Vec<f64>,
    last_update: Vec<f64>,
    seen: Seen,
}

/// The trouble began at the time `since`, and the run ended at the time `until`.
pub fn watch(setup: &Setup, run: u64, since: f64, until: f64) -> Option<Seen> {
    let dimension = setup.instance.game().dimension();
    let players = setup.graph.players();
    let actions = setup.start(run);
    let has_goal = !matches!(setup.reference, Reference::NoPoint | Reference::Moving(_));
    let mut watch = Watch {
        goal: if has_goal {
            setup.reference.point(&actions, dimension).into()
        } else {
            vec![0.0; actions.len()]
        },
        has_goal,
        dimension,
        since,
        last_quarter: 0.75 * until,
        error_at_first: None,
        largest_error: 0.0,
        swinging: vec![Swinging::default(); actions.len()],
        travel: vec![0.0; players],
        last_update: vec![0.0; players],
        actions,
        seen: Seen {
            first_to_stray: None,
            worst_player: 0,
            collapse: None,
            idle: None,
            overshoots: false,
            largest_action: 0.0,
        },
    };
    step_through_in(Detail::Moves, setup, run, |update| {
        watch.see(&update);
        Ok(())
    })
    .ok()?;
    Some(watch.finish())
}

impl Watch {
    fn own(&self, player: usize) -> std::ops::Range<usize> {
        player * self.dimension..(player + 1) * self.dimension
    }

    fn see(&mut self, update: &Update) {
        let moment = Moment {
            player: update.player,
            time: update.start,
        };
        self.last_update[update.player] = update.start;
        self.seen.largest_action = magnitude(&[self.seen.largest_action, magnitude(&update.x)]);
        if update.weight < COLLAPSED {
            self.seen.collapse.get_or_insert(moment);
        }
        if update.number > 0 && update.start >= self.since {
            self.see_move(moment, &update.x);
        }
        let own = self.own(update.player);
        self.actions[own].copy_from_slice(&update.x);
    }

    fn see_move(&mut self, moment: Moment, action: &[f64]) {
        let own = self.own(moment.player);
        let error_at_first = *self
            .error_at_first
            .get_or_insert_with(|| distance(&self.actions, &self.goal));
        let error = distance(action, &self.goal[own.clone()]);
        if error > 2.0 * error_at_first || error.is_nan() {
            self.seen.first_to_stray.get_or_insert(moment);
        }
        self.travel[moment.player] += distance(action, &self.actions[own.clone()]);

        let large = LARGE_SWING * self.largest_error.max(error_at_first);
        for (position, &to) in own.zip(action) {
            let swinging = &mut self.swinging[position];
            let ends_large_swing = swinging.follow(self.actions[position], to, large);
            // An action that overflows swings no more, however long the run goes on.
            let is_late = moment.time >= self.last_quarter || error > BLOWN_UP;
            if ends_large_swing && is_late && swinging.large_swings >= FEWEST_SWINGS {
                self.seen.overshoots = true;
            }
        }
        self.largest_error = self.largest_error.max(error);
    }

    fn finish(self) -> Seen {
        let players = 0..self.travel.len();
        let badness = |player: &usize| {
            if self.has_goal {
                distance(
                    &self.actions[self.own(*player)],
                    &self.goal[self.own(*player)],
                )
            } else {
                self.travel[*player]
            }
        };
        let worst = players
            .clone()
            .max_by(|a, b| badness(a).total_cmp(&badness(b)));
        let mut last_updates = players.map(|player| Moment {
            player,
            time: self.last_update[player],
        });
        Seen {
            worst_player: worst.unwrap_or(0),
            idle: last_updates.find(|last| last.time < self.last_quarter),
            ..self.seen
        }
    }
}
