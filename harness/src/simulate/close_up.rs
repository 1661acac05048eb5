//! One run of a cell in detail, for the figures that show single updates or single actions.

use std::collections::BTreeMap;

use asynag_algorithms::equilibrium::Equilibrium;

use super::{Update, simulate_one, step_through};
use crate::error::Error;
use crate::plan::{Goal, Plan, Probe, Setup};
use crate::schedule::Journey;
use crate::spec::PlotKind;

/// A timeline has a lane for this many players.
pub const TIMELINE_PLAYERS: usize = 8;
/// The milliseconds that a timeline shows by default.
pub const TIMELINE_WINDOW: [f64; 2] = [0.0, 80.0];
/// More lines than these cannot be told apart in a figure.
const MOST_PATHS: usize = 60;
/// Nor can more bars than these.
const MOST_UPDATES: usize = 2000;

/// An update on a timeline.
pub struct Bar {
    pub player: usize,
    pub start: f64,
    pub end: f64,
}

/// What happened in a run between two times.
#[derive(Default)]
pub struct Events {
    pub bars: Vec<Bar>,
    /// The messages that were sent, and not lost.
    pub journeys: Vec<Journey>,
}

/// An action's coordinate, or a player's multiplier, at each sample.
pub struct Path {
    /// The player of an action, or the constraint of a multiplier.
    pub owner: usize,
    pub values: Vec<f64>,
    /// What it should be: one value, or one for each sample of a moving game, or none.
    pub at_equilibrium: Vec<f64>,
}

pub struct Paths {
    pub shown: Vec<Path>,
    /// The number that there would be if all were shown.
    pub count: usize,
    /// Whether they should end at the mean of the start, and not at the game's equilibrium.
    pub seek_the_average: bool,
}

/// Both maps go by the figure's file and the cell.
#[derive(Default)]
pub struct CloseUps {
    pub timelines: BTreeMap<(String, usize), Events>,
    pub paths: BTreeMap<(String, usize), Paths>,
}

/// Plays the runs that the plan's figures look into. `chosen` gives a cell's setup, unless the cell
/// was skipped.
pub fn close_ups<'a>(plan: &Plan, chosen: impl Fn(usize) -> Option<&'a Setup>) -> CloseUps {
    let mut all = CloseUps::default();
    for layout in &plan.layouts {
        let plot = &layout.plot;
        for cell in layout.cells() {
            let Some(setup) = chosen(cell) else { continue };
            let key = (layout.file.clone(), cell);
            match plot.kind {
                PlotKind::Timeline => {
                    let window = plot.x_style.limits.unwrap_or(TIMELINE_WINDOW);
                    all.timelines.insert(key, events(setup, plot.run, window));
                }
                PlotKind::Actions => {
                    let watched = actions(setup, plot.run);
                    all.paths.insert(key, paths(setup, plot.run, &watched));
                }
                PlotKind::Multipliers => {
                    let watched = multipliers(setup);
                    all.paths.insert(key, paths(setup, plot.run, &watched));
                }
                _ => {}
            }
        }
    }
    all
}

/// A [`Path`] that is yet to be recorded.
struct Watched {
    probe: Probe,
    owner: usize,
    at_equilibrium: Vec<f64>,
}

/// What `value` gives at each sample's equilibrium, if the equilibrium moves.
fn over_time(setup: &Setup, value: impl Fn(&Equilibrium) -> f64) -> Option<Vec<f64>> {
    Some(setup.reference.moving()?.points.iter().map(value).collect())
}

/// Every player's first coordinate, then every player's second, and so on.
fn actions(setup: &Setup, run: u64) -> Vec<Watched> {
    let dimension = setup.instance.game().dimension();
    let start = setup.start(run);
    let reference = setup.reference.point(&start, dimension);
    let mut watched = Vec::new();
    for coordinate in 0..dimension {
        for player in 0..setup.graph.players() {
            let position = player * dimension + coordinate;
            let at_equilibrium = over_time(setup, |point| point.x[position])
                .unwrap_or_else(|| Vec::from_iter(reference.get(position).copied()));
            // Coordinates that start and end at one bound are mostly those that a player does not
            // have.
            if at_equilibrium.is_empty() || at_equilibrium.iter().any(|&x| x != start[position]) {
                watched.push(Watched {
                    probe: Probe::Action(position),
                    owner: player,
                    at_equilibrium,
                });
            }
        }
    }
    watched
}

fn multipliers(setup: &Setup) -> Vec<Watched> {
    let mut watched = Vec::new();
    for player in 0..setup.graph.players() {
        for constraint in 0..setup.instance.shared().len() {
            let fixed = setup.equilibrium.multipliers.get(constraint).copied();
            let at_equilibrium = over_time(setup, |point| point.multipliers[constraint])
                .unwrap_or_else(|| Vec::from_iter(fixed));
            watched.push(Watched {
                probe: Probe::Multiplier { player, constraint },
                owner: constraint,
                at_equilibrium,
            });
        }
    }
    watched
}

/// Plays the run again, with a probe for each path that is shown.
fn paths(setup: &Setup, run: u64, watched: &[Watched]) -> Paths {
    let mut probed = setup.clone();
    probed.probes = watched
        .iter()
        .take(MOST_PATHS)
        .map(|one| one.probe)
        .collect();
    // A panic is reported with the cell's own runs.
    let series = simulate_one(&probed, run)
        .map(|record| record.probes)
        .unwrap_or_default();
    let shown = watched.iter().zip(series).map(|(one, values)| Path {
        owner: one.owner,
        values,
        at_equilibrium: one.at_equilibrium.clone(),
    });
    Paths {
        shown: shown.collect(),
        count: watched.len(),
        seek_the_average: setup.goal == Goal::Average,
    }
}

/// Plays the run again, as only that shows who stayed silent.
fn events(setup: &Setup, run: u64, [from, until]: [f64; 2]) -> Events {
    // In pairs, a message is known only once it is read, which may be after the window.
    let horizon = until + (until - from);
    let mut events = Events::default();
    // A panic is reported with the cell's own runs.
    let _ = step_through(&setup.ending_after(horizon), run, |update| {
        for journey in journeys_of(&update, setup) {
            let has_lanes = journey.sender.max(journey.receiver) < TIMELINE_PLAYERS;
            if has_lanes && journey.arrival >= from && journey.sent <= until {
                events.journeys.push(journey);
            }
        }
        let Update {
            player, start, end, ..
        } = update;
        if player < TIMELINE_PLAYERS && end > from && start < until {
            events.bars.push(Bar { player, start, end });
        }
        // An error is the way to end the run here.
        if start > horizon || events.bars.len() > MOST_UPDATES {
            Err(Error::Interrupted)
        } else {
            Ok(())
        }
    });
    events
}

/// The copies of an update's broadcast that arrive, or in pairs the message that it read.
fn journeys_of(update: &Update, setup: &Setup) -> Vec<Journey> {
    let mut journeys = Vec::from_iter(update.from_partner);
    for (&receiver, &arrival) in setup
        .graph
        .receivers(update.player)
        .iter()
        .zip(&update.arrivals)
    {
        if arrival.is_finite() {
            journeys.push(Journey {
                sender: update.player,
                receiver: receiver as usize,
                sent: update.end,
                arrival,
            });
        }
    }
    journeys
}
