//! One run of a cell in detail, for the figures and warnings that need that.

use std::collections::BTreeMap;

use asynag_algorithms::numeric::magnitude;

use super::{simulate_one, step_through};
use crate::error::{Error, Result};
use crate::plan::{Plan, Probe, Setup};
use crate::schedule::{self, Batch};
use crate::spec::PlotKind;

/// A timeline shows this many players, and by default these milliseconds.
pub const TIMELINE_PLAYERS: usize = 8;
pub const TIMELINE_WINDOW: [f64; 2] = [0.0, 80.0];
const MOST_PATHS: usize = 60;
const MOST_UPDATES: usize = 2000;

/// An update, and each receiver with its copy's arrival.
pub struct Bar {
    pub player: usize,
    pub start: f64,
    pub end: f64,
    pub copies: Vec<(usize, f64)>,
}

/// An action's coordinate or a player's multiplier at each sample.
pub struct Path {
    /// The player of an action, or the constraint of a multiplier.
    pub owner: usize,
    pub values: Vec<f64>,
    pub at_equilibrium: f64,
}

/// By the figure's file and the cell.
#[derive(Default)]
pub struct CloseUps {
    pub timelines: BTreeMap<(String, usize), Vec<Bar>>,
    /// With the number that there would be if all were shown.
    pub paths: BTreeMap<(String, usize), (Vec<Path>, usize)>,
}

pub fn close_ups<'a>(plan: &Plan, chosen: impl Fn(usize) -> Option<&'a Setup>) -> Result<CloseUps> {
    let mut all = CloseUps::default();
    for layout in &plan.layouts {
        for (cell, setup) in layout
            .cells()
            .filter_map(|cell| Some((cell, chosen(cell)?)))
        {
            if layout.plot.kind == PlotKind::Timeline {
                let window = layout.plot.x_style.limits.unwrap_or(TIMELINE_WINDOW);
                all.timelines
                    .insert((layout.file.clone(), cell), bars(setup, window));
            } else if matches!(layout.plot.kind, PlotKind::Actions | PlotKind::Multipliers) {
                all.paths.insert(
                    (layout.file.clone(), cell),
                    paths(
                        setup,
                        layout.plot.run,
                        layout.plot.kind == PlotKind::Actions,
                    ),
                );
            }
        }
    }
    Ok(all)
}

fn paths(setup: &Setup, run: u64, of_actions: bool) -> (Vec<Path>, usize) {
    let (players, dimension, found) = (
        setup.graph.players(),
        setup.instance.game().dimension(),
        &setup.equilibrium,
    );
    let start = setup.instance.start(setup.seed, run);
    // Coordinates that start and end at one bound are mostly those that a player does not have.
    let actions = (0..dimension)
        .flat_map(|l| (0..players).map(move |i| i * dimension + l))
        .filter(|&k| start[k] != found.x[k]);
    let multipliers = (0..players).flat_map(|i| {
        (0..found.multipliers.len()).map(move |k| {
            (
                Probe::Multiplier {
                    player: i,
                    constraint: k,
                },
                k,
                found.multipliers[k],
            )
        })
    });
    let all: Vec<_> = if of_actions {
        actions
            .map(|k| (Probe::Action(k), k / dimension, found.x[k]))
            .collect()
    } else {
        multipliers.collect()
    };
    let shown = &all[..all.len().min(MOST_PATHS)];
    let mut watched = setup.clone();
    watched.probes = shown.iter().map(|(probe, ..)| *probe).collect();
    // A panic is reported with the cell's own runs.
    let series = simulate_one(&watched, run)
        .map(|record| record.probes)
        .unwrap_or_default();
    (
        shown
            .iter()
            .zip(series)
            .map(|(&(_, owner, at_equilibrium), values)| Path {
                owner,
                values,
                at_equilibrium,
            })
            .collect(),
        all.len(),
    )
}

/// If a run left the numbers because the game's cost was undefined at some estimate: who met which.
pub fn why_undefined(setup: &Setup, run: u64) -> Option<String> {
    let (game, mut actions, mut why) = (
        setup.instance.game(),
        vec![Vec::new(); setup.graph.players()],
        None,
    );
    game.cost(
        0,
        &setup.equilibrium.x[..game.dimension()],
        &setup.instance.mean(&setup.equilibrium.x),
    )?;
    let _ = step_through(setup, run, |update| {
        let (x, player) = (
            std::mem::replace(&mut actions[update.player], update.x.clone()),
            update.player,
        );
        if magnitude(&update.x).is_finite() {
            return Ok(());
        }
        let estimate = update
            .estimate
            .get(..setup.instance.aggregate_size())
            .filter(|estimate| magnitude(estimate).max(magnitude(&x)) < 1e50 && !x.is_empty());
        why = estimate.map(|estimate| {
            let total: Vec<f64> = estimate
                .iter()
                .take(6)
                .map(|mean| mean * game.players() as f64)
                .collect();
            format!(
                "in run {run}, the cost of player {player} is undefined at x = {:.3?} and its \
                 estimate S = {total:.3?}",
                &x[..x.len().min(6)]
            )
        });
        Err(Error::Interrupted)
    });
    why
}

fn bars(setup: &Setup, [from, until]: [f64; 2]) -> Vec<Bar> {
    let mut schedule = schedule::draw(setup, 0, true);
    let mut events: Vec<(usize, f64, f64)> = (0..setup.graph.players())
        .map(|player| (player, 0.0, 0.0))
        .collect();
    let (mut bars, mut batch, mut more) = (Vec::new(), Batch::default(), true);
    loop {
        let mut arrivals = schedule.take_arrivals().into_iter();
        for (player, start, end) in events {
            let copies = setup
                .graph
                .receivers(player)
                .iter()
                .map(|&receiver| receiver as usize)
                .zip(&mut arrivals);
            let copies: Vec<_> = copies
                .filter(|&(receiver, arrival)| receiver < TIMELINE_PLAYERS && arrival.is_finite())
                .collect();
            let visible = player < TIMELINE_PLAYERS
                && copies.iter().map(|copy| copy.1).fold(end, f64::max) >= from;
            bars.extend(visible.then_some(Bar {
                player,
                start,
                end,
                copies,
            }));
        }
        if !more || bars.len() > MOST_UPDATES {
            return bars;
        }
        more = schedule.fill(until.min(setup.stop.time), &mut batch);
        events = batch
            .turns
            .iter()
            .map(|turn| (turn.player as usize, turn.start, turn.end))
            .collect();
    }
}
