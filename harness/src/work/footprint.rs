//! Roughly how much memory and disk an experiment needs.
//!
//! All sizes are in bytes. Each constant is an estimate from the data structures that it names.
//! `docs/performance.md` compares the sum with what large runs really took.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use asynag_algorithms::random::Stream;
use asynag_algorithms::settings::Trouble;

use crate::error::{Error, Result};
use crate::panics::isolate;
use crate::plan::{Discipline, Plan, Setup};
use crate::schedule::{Crowding, crowding};
use crate::system::memory;
use crate::system::memory::size;

/// The program itself, and drawing a figure.
const BASE: f64 = 60e6;
/// A player's inbox and place in the queue.
const PER_PLAYER: f64 = 900.0;
/// An unread copy's arrival and slot.
const PER_COPY: f64 = 12.0;
/// A coordinate is kept as it is, and as it shows.
const PER_COORDINATE: f64 = 16.0;
/// A broadcast's sender, its number, and its slot's count of readers.
const PER_BROADCAST: f64 = 36.0;
/// The allocator leaves holes where an inbox has grown.
const INBOX_OVERHEAD: f64 = 1.3;
/// The plan keeps a coordinate of x*, and the game's parameters for it.
const PLANNED_PER_COORDINATE: f64 = 30.0;
/// It keeps a link among the sender's receivers, and among the receiver's senders.
const PLANNED_PER_LINK: f64 = 8.0;
/// A run under both these sizes is not worth a closer look at its schedule.
const SMALL_RUN: f64 = 3e6;
const FEW_LINKS: usize = 30_000;
/// A sample of a run in progress.
const PER_SAMPLE_IN_MEMORY: f64 = 60.0;
/// A run's row of statistics.
const PER_RUN_IN_REPORT: f64 = 250.0;
/// A sample in the store: the gap, the weight and the counts.
const PER_STORED_SAMPLE: f64 = 15.0;
/// The rest of a run in the store, which is mostly its histograms.
const PER_STORED_RUN: f64 = 3e3;
/// A row of `curves.csv`.
const PER_CURVES_ROW: f64 = 150.0;
/// A gap in `curves.parquet`.
const PER_PARQUET_GAP: f64 = 10.0;
/// Curves are made in windows, so they never take more than this.
const MOST_FOR_CURVES: f64 = 1e9;

#[derive(Clone, Copy, Default)]
pub struct Footprint {
    /// The bytes of the largest run.
    pub run: f64,
    /// What takes most of that, with the remedy, and in which cell.
    cause: &'static str,
    cell: usize,
    /// The bytes of the largest game and network, which are held all the time.
    planned: f64,
    formulas: Formulas,
    /// The bytes of the summaries.
    report: f64,
    pub disk: f64,
}

/// The bytes of a plan's formula games and measures.
#[derive(Clone, Copy, Default)]
struct Formulas {
    /// They are held all the time.
    held: f64,
    /// The most that making one takes besides.
    making: f64,
}

impl Formulas {
    fn of(plan: &Plan) -> Self {
        let mut all = Self::default();
        let mut games = HashSet::new();
        let mut measures = HashSet::new();
        for setup in plan.setups() {
            if games.insert(Arc::as_ptr(&setup.instance)) {
                all.held += setup.instance.formula_bytes() as f64;
            }
            for ready in setup.measures.iter().chain(&setup.gap) {
                if measures.insert(Arc::as_ptr(ready)) {
                    all.held += ready.measure.bytes() as f64;
                    all.making = all.making.max(ready.measure.making_bytes as f64);
                }
            }
        }
        all
    }
}

/// What a variant's messages take.
#[derive(Clone, Copy, Default)]
struct MessageSizes {
    broadcast: f64,
    /// What a player keeps for each of its senders.
    per_link: f64,
}

/// Starts one player, to see how long its messages are.
fn message_sizes(setup: &Setup) -> MessageSizes {
    let population = setup.start_players(0, 0..1);
    let broadcast = 8.0 * population.message(0).fields.len() as f64;
    let sum = population.push_sum(0);
    // Running sums keep the sender's totals, with its id and its broadcast's number. Compression
    // keeps its public copy.
    let per_link = match sum {
        Some(sum) if sum.is_robust() => broadcast + 20.0,
        Some(sum) if sum.set_aside().is_some() => broadcast + 70.0,
        _ => 0.0,
    };
    MessageSizes {
        broadcast,
        per_link,
    }
}

/// One part of a run's memory.
struct Part {
    bytes: f64,
    /// What it is for, and how to shrink it.
    cause: &'static str,
}

fn parts(setup: &Setup, messages: MessageSizes, crowding: Crowding) -> [Part; 5] {
    let players = setup.graph.players() as f64;
    let links = setup.graph.links() as f64;
    let noise = if setup.instance.noise().is_some() {
        size_of::<Stream>() as f64
    } else {
        0.0
    };
    let per_player =
        PER_PLAYER + noise + f64::from(setup.algorithm.about().vectors_kept) * messages.broadcast;
    let in_flight = crowding.unread_broadcasts * (messages.broadcast + PER_BROADCAST)
        + INBOX_OVERHEAD * crowding.inbox_bytes;
    let measures = setup.measures.iter().chain(&setup.gap);
    let largest_measure = measures.map(|ready| ready.measure.working_bytes()).max();
    [
        Part {
            bytes: players * per_player + PER_COORDINATE * setup.coordinates() as f64,
            cause: "the players' state; use fewer players or coordinates",
        },
        Part {
            bytes: links * messages.per_link,
            cause: "what `robust` or `compression` keeps for each link; use fewer links or \
                    coordinates",
        },
        Part {
            bytes: players * in_flight,
            cause: "the messages in flight; shorten timing.delay, or use fewer links",
        },
        Part {
            bytes: PER_SAMPLE_IN_MEMORY * setup.samples as f64,
            cause: "its samples; lower `samples`",
        },
        Part {
            bytes: largest_measure.unwrap_or(0) as f64,
            cause: "a measure; give it fewer loops",
        },
    ]
}

/// The least crowding: a player's rate of updates times the delay. It also holds where the delay
/// is so long that a model of the schedule ends before any message arrives.
fn least_crowding(setup: &Setup) -> Crowding {
    let timing = &setup.timing;
    let low_rate = 0.5 / (1.0 / timing.update_rate() + timing.longest_wait());
    let in_transit = if setup.discipline == Discipline::Rounds {
        0.0
    } else {
        low_rate * timing.delay.median().min(setup.stop.time)
    };
    let degree = setup.graph.links() as f64 / setup.graph.players() as f64;
    Crowding {
        unread_broadcasts: 1.0 + in_transit,
        inbox_bytes: in_transit * degree * PER_COPY,
    }
}

fn total(parts: &[Part]) -> f64 {
    parts.iter().map(|part| part.bytes).sum()
}

/// The crowding of each schedule, once it is known.
#[derive(Default)]
struct Crowdings(HashMap<[u8; 32], Crowding>);

impl Crowdings {
    fn of(&mut self, setup: &Setup, messages: MessageSizes) -> Crowding {
        let least = least_crowding(setup);
        let is_small = total(&parts(setup, messages, least)[..3]) < SMALL_RUN
            && setup.graph.links() < FEW_LINKS;
        if is_small || setup.discipline == Discipline::Pairs {
            return least;
        }
        let modelled = self
            .0
            .entry(setup.keys.schedule)
            .or_insert_with(|| crowding(setup));
        Crowding {
            unread_broadcasts: modelled.unread_broadcasts.max(least.unread_broadcasts),
            inbox_bytes: modelled.inbox_bytes.max(least.inbox_bytes),
        }
    }
}

impl Footprint {
    pub fn of(plan: &Plan) -> Self {
        let mut all = Self {
            formulas: Formulas::of(plan),
            ..Self::default()
        };
        let mut known_sizes = HashMap::new();
        let mut crowdings = Crowdings::default();
        for (index, cell) in plan.cells.iter().enumerate() {
            for (k, candidate) in cell.candidates.iter().enumerate() {
                let setup = &*candidate.setup;
                // A variant offers a remedy for lost mass exactly if it is not robust yet.
                let alike = (
                    setup.algorithm.about().name,
                    setup.algorithm.remedy(Trouble::LostMass),
                    setup.algorithm.about().compressed,
                    Arc::as_ptr(&setup.instance),
                );
                let sizes = known_sizes
                    .entry(alike)
                    .or_insert_with(|| isolate(|| message_sizes(setup)).unwrap_or_default());
                all.see_run(index, &parts(setup, *sizes, crowdings.of(setup, *sizes)));
                let planned = PLANNED_PER_COORDINATE * setup.coordinates() as f64
                    + PLANNED_PER_LINK * setup.graph.links() as f64;
                all.planned = all.planned.max(planned);

                // Only one candidate of a cell is reported.
                let reported = if k == 0 { setup.runs as f64 } else { 0.0 };
                let stored = reported + cell.tuning_runs as f64;
                let curves = if plan.experiment.writes_curves && k == 0 {
                    PER_CURVES_ROW + PER_PARQUET_GAP * reported
                } else {
                    0.0
                };
                let samples = setup.samples as f64 + 1.0;
                all.disk +=
                    samples * (stored * PER_STORED_SAMPLE + curves) + PER_STORED_RUN * stored;
                all.report += PER_RUN_IN_REPORT * reported;
            }
        }
        // One cell's curves at a time: a gap and a weight for each run, and the bands.
        let curves = plan
            .setups()
            .map(|setup| setup.samples * (12 * setup.runs + 300))
            .max()
            .unwrap_or(0);
        all.report += (curves as f64).min(MOST_FOR_CURVES);
        all
    }

    fn see_run(&mut self, cell: usize, parts: &[Part]) {
        let bytes = total(parts);
        if bytes > self.run {
            let largest = parts.iter().max_by(|a, b| a.bytes.total_cmp(&b.bytes));
            self.run = bytes;
            self.cause = largest.map_or("", |part| part.cause);
            self.cell = cell;
        }
    }

    /// The bytes needed with this many runs at a time.
    pub fn memory(&self, threads: usize) -> f64 {
        let stages = [self.formulas.making, self.run * threads as f64, self.report];
        BASE + self.planned + self.formulas.held + stages.into_iter().fold(0.0, f64::max)
    }

    /// How many runs fit side by side, if even one does.
    pub fn runs_at_once(&self, plan: &Plan) -> Result<usize> {
        let wanted = self.memory(rayon::current_num_threads());
        let Some(free) = memory::available().filter(|&free| wanted > free) else {
            return Ok(usize::MAX);
        };
        if self.run.max(self.report) <= free {
            // The estimates are rough, so some room is left spare.
            return Ok(((0.7 * free / self.run) as usize).max(1));
        }
        let need = if self.run > self.report {
            format!(
                "a run of cell {} ({}) needs about {} of memory, mostly for {}",
                self.cell,
                plan.name(self.cell),
                size(self.run),
                self.cause
            )
        } else {
            format!(
                "the report needs about {} of memory; lower `runs` or `samples`",
                size(self.report)
            )
        };
        let file = &plan.experiment.document.place.source;
        Err(Error::input(format!(
            "{file}: {need}. Only {} is free here",
            size(free)
        )))
    }
}
