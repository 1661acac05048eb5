//! One run of a cell in detail, for the figures that show single updates or single actions.

use std::collections::BTreeMap;

use super::simulate_one;
use crate::plan::{Plan, Probe, Setup};
use crate::schedule::{self, Batch};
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
    pub copies: Vec<Delivery>,
}

/// One copy of an update's broadcast.
pub struct Delivery {
    pub receiver: usize,
    pub arrival: f64,
}

/// An action's coordinate, or a player's multiplier, at each sample.
pub struct Path {
    /// The player of an action, or the constraint of a multiplier.
    pub owner: usize,
    pub values: Vec<f64>,
    pub at_equilibrium: Option<f64>,
}

pub struct Paths {
    pub shown: Vec<Path>,
    /// The number that there would be if all were shown.
    pub count: usize,
}

/// Both maps go by the figure's file and the cell.
#[derive(Default)]
pub struct CloseUps {
    pub timelines: BTreeMap<(String, usize), Vec<Bar>>,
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
                    all.timelines.insert(key, bars(setup, window));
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
    at_equilibrium: Option<f64>,
}

/// Every player's first coordinate, then every player's second, and so on.
fn actions(setup: &Setup, run: u64) -> Vec<Watched> {
    let dimension = setup.instance.game().dimension();
    let start = setup.instance.start(setup.seed, run);
    let mut watched = Vec::new();
    for coordinate in 0..dimension {
        for player in 0..setup.graph.players() {
            let position = player * dimension + coordinate;
            let at_equilibrium = setup.equilibrium.x.get(position).copied();
            // Coordinates that start and end at one bound are mostly those that a player does not
            // have.
            if Some(start[position]) != at_equilibrium {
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
            let at_equilibrium = setup.equilibrium.multipliers.get(constraint).copied();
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
        at_equilibrium: one.at_equilibrium,
    });
    Paths {
        shown: shown.collect(),
        count: watched.len(),
    }
}

/// The updates of run 0 that show between two times.
fn bars(setup: &Setup, [from, until]: [f64; 2]) -> Vec<Bar> {
    let mut schedule = schedule::draw(setup, 0, true);
    // The opening broadcasts come first. They take no time.
    let mut updates: Vec<Bar> = (0..setup.graph.players())
        .map(|player| Bar::new(player, 0.0, 0.0))
        .collect();
    let mut bars = Vec::new();
    let mut batch = Batch::default();
    let mut more = true;
    loop {
        let mut arrivals = schedule.take_arrivals().into_iter();
        for mut bar in updates {
            for (&receiver, arrival) in setup.graph.receivers(bar.player).iter().zip(&mut arrivals)
            {
                let receiver = receiver as usize;
                if receiver < TIMELINE_PLAYERS && arrival.is_finite() {
                    bar.copies.push(Delivery { receiver, arrival });
                }
            }
            if bar.player < TIMELINE_PLAYERS && bar.last_event() >= from {
                bars.push(bar);
            }
        }
        if !more || bars.len() > MOST_UPDATES {
            return bars;
        }
        more = schedule.fill(until.min(setup.stop.time), &mut batch);
        updates = batch
            .turns
            .iter()
            .map(|turn| Bar::new(turn.player as usize, turn.start, turn.end))
            .collect();
    }
}

impl Bar {
    fn new(player: usize, start: f64, end: f64) -> Self {
        Self {
            player,
            start,
            end,
            copies: Vec::new(),
        }
    }

    /// When the update has ended and all its copies have arrived.
    fn last_event(&self) -> f64 {
        self.copies
            .iter()
            .map(|copy| copy.arrival)
            .fold(self.end, f64::max)
    }
}
