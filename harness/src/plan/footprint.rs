//! Roughly how much memory and disk an experiment needs.

use std::collections::HashMap;

use super::{Plan, Setup};
use crate::error::{Error, Result};
use crate::memory::{self, size};
use crate::panics::isolate;

/// The program itself, and drawing a figure.
const BASE: f64 = 60e6;
/// A player's inbox and place in the queue.
const PER_PLAYER: f64 = 900.0;
/// An unread copy's arrival and slot.
const PER_COPY: f64 = 12.0;
/// In a record: the gap, the weight and the counts. In `curves.csv`: a row. In `curves.parquet`: a
/// gap.
const PER_SAMPLE: [f64; 3] = [15.0, 150.0, 10.0];

#[derive(Clone, Copy, Default)]
pub struct Footprint {
    /// The bytes of the largest run.
    pub run: f64,
    cause: &'static str,
    cell: usize,
    /// The bytes of the summaries.
    report: f64,
    pub disk: f64,
}

/// The bytes of a broadcast, and of what a player keeps for each of its senders.
fn message_sizes(setup: &Setup) -> [f64; 2] {
    let start = || {
        let population = setup.algorithm.clone().start(
            &setup.world(0),
            setup.instance.start(setup.seed, 0),
            0..1,
        );
        let width = 8.0 * population.message(0).fields.len() as f64;
        [
            width,
            if population.push_sum(0).is_some_and(|sum| sum.is_robust()) {
                width + 20.0
            } else {
                0.0
            },
        ]
    };
    isolate(start).unwrap_or_default()
}

/// The parts of a run's memory, each with its cause and remedy.
fn parts(setup: &Setup, [message, per_link]: [f64; 2]) -> [(f64, &'static str); 4] {
    let (players, links, timing) = (
        setup.graph.players() as f64,
        setup.graph.links() as f64,
        &setup.timing,
    );
    // On the low side, so that no run is refused that would fit.
    let rate = 0.5 / (1.0 / timing.update_rate() + timing.longest_wait());
    let unread = if setup.in_lock_step() {
        2.0
    } else {
        1.0 + rate * timing.delay.median().min(setup.stop.time)
    };
    [
        (
            players
                * (PER_PLAYER
                    + setup.instance.noise().map_or(0.0, |_| {
                        size_of::<asynag_algorithms::random::Stream>() as f64
                    })
                    + 3.0 * message)
                + 24.0 * setup.equilibrium.x.len() as f64,
            "the players' state; use fewer players or coordinates",
        ),
        (
            links * per_link,
            "the running sums that `robust` keeps for each link; use fewer links or coordinates",
        ),
        (
            unread * (players * message + links * PER_COPY),
            "the messages in flight; shorten timing.delay, or use fewer links",
        ),
        (60.0 * setup.samples as f64, "its samples; lower `samples`"),
    ]
}

impl Footprint {
    pub fn of(plan: &Plan) -> Self {
        let (mut all, mut sizes) = (Self::default(), HashMap::new());
        for (index, cell) in plan.cells.iter().enumerate() {
            for (k, setup) in cell.candidates.iter().map(|one| &*one.setup).enumerate() {
                let alike = (
                    setup.algorithm.about().name,
                    setup
                        .algorithm
                        .remedy(asynag_algorithms::settings::Trouble::LostMass),
                    std::sync::Arc::as_ptr(&setup.instance),
                );
                let parts = parts(
                    setup,
                    *sizes.entry(alike).or_insert_with(|| message_sizes(setup)),
                );
                let run: f64 = parts.iter().map(|(bytes, _)| bytes).sum();
                if run > all.run {
                    let cause = parts
                        .iter()
                        .max_by(|a, b| a.0.total_cmp(&b.0))
                        .map_or("", |(_, cause)| cause);
                    all = Self {
                        run,
                        cause,
                        cell: index,
                        ..all
                    };
                }
                let (samples, runs) = (
                    setup.samples as f64 + 1.0,
                    if k == 0 { setup.runs as f64 } else { 0.0 },
                );
                let curves = f64::from(plan.experiment.writes_curves && k == 0)
                    * (PER_SAMPLE[1] + PER_SAMPLE[2] * runs);
                all.disk += samples * ((runs + cell.tuning_runs as f64) * PER_SAMPLE[0] + curves)
                    + 3e3 * (runs + cell.tuning_runs as f64);
                all.report += 250.0 * runs;
            }
        }
        let largest = plan
            .cells
            .iter()
            .flat_map(|cell| &cell.candidates)
            .map(|one| one.setup.samples * (12 * one.setup.runs + 300))
            .max();
        Self {
            report: all.report + (largest.unwrap_or(0) as f64).min(1e9),
            ..all
        }
    }

    /// The bytes needed with this many runs at a time.
    pub fn memory(&self, threads: usize) -> f64 {
        BASE + (self.run * threads as f64).max(self.report)
    }

    /// How many runs fit side by side, if even one does.
    pub fn runs_at_once(&self, plan: &Plan) -> Result<usize> {
        let Some(free) =
            memory::available().filter(|&free| self.memory(rayon::current_num_threads()) > free)
        else {
            return Ok(usize::MAX);
        };
        let need = match self.run > self.report {
            true => format!(
                "a run of cell {} ({}) needs about {} of memory, mostly for {}",
                self.cell,
                plan.name(self.cell),
                size(self.run),
                self.cause
            ),
            false => {
                format!(
                    "the report needs about {} of memory; lower `runs` or `samples`",
                    size(self.report)
                )
            }
        };
        match self.run.max(self.report) > free {
            true => Err(Error::input(format!(
                "{}: {need}. Only {} is free here",
                plan.experiment.document.place.source,
                size(free)
            ))),
            false => Ok(((0.7 * free / self.run) as usize).max(1)),
        }
    }
}
