//! One cell's settings, made ready to run.

use std::ops::Range;
use std::sync::Arc;

use asynag_algorithms::driver::{Algorithm, Changes, PlugIn, Population, Trust, Weights, World};
use asynag_algorithms::equilibrium::Equilibrium;
use asynag_algorithms::settings::{Json, same_name};
use asynag_algorithms::{Graph, Instance};

use super::identity::{RunIdentity, SetupKeys};
use super::sampling::Sampling;
use super::{Discipline, GapKind, Goal, ReadyMeasure, Reference, Transmission};
use crate::spec::{Stop, Timing};

/// What a run records at each sample, besides the gap.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub enum Probe {
    EstimateError,
    Residual,
    /// One of the variant's own quantities.
    Own(&'static str),
    /// A position among the setup's measures.
    Measure(usize),
    /// A quantity that only other variants have.
    Absent,
    /// A position among all actions.
    Action(usize),
    /// One player's multiplier for one constraint.
    Multiplier {
        player: usize,
        constraint: usize,
    },
}

impl Probe {
    /// The probes that every variant has.
    pub const COMMON: [(&str, Self); 2] = [
        ("estimate_error", Self::EstimateError),
        ("residual", Self::Residual),
    ];

    pub fn named(name: &str, algorithm: &dyn Algorithm) -> Self {
        let own = algorithm
            .about()
            .quantities
            .iter()
            .map(|&own| (own, Self::Own(own)));
        Self::COMMON
            .into_iter()
            .chain(own)
            .find(|(known, _)| same_name(known, name))
            .map_or(Self::Absent, |(_, probe)| probe)
    }
}

/// All that is needed to simulate any run of one cell, or of one of its tuning candidates.
#[derive(Clone)]
pub struct Setup {
    pub seed: u64,
    pub runs: usize,
    pub instance: Arc<Instance>,
    /// That of a moving game is the one at t = 0.
    pub equilibrium: Arc<Equilibrium>,
    pub goal: Goal,
    /// What the gap is measured to.
    pub reference: Reference,
    pub graph: Arc<Graph>,
    /// A digest of the graph, and of any networks that take turns.
    pub links_digest: String,
    pub changes: Option<Arc<Changes>>,
    /// `None` if the variant has no weights, or works them out by itself.
    pub weights: Option<Arc<Weights>>,
    /// Each player's name where the network was listed; else empty.
    pub names: Arc<[String]>,
    pub timing: Timing,
    pub discipline: Discipline,
    /// `None` if the bandwidth is unlimited.
    pub transmission: Option<Transmission>,
    pub algorithm: Arc<dyn Algorithm>,
    /// Those of its variant and game that were not compiled in.
    pub plug_ins: Vec<Arc<PlugIn>>,
    /// What the variant assumes and the rest of the setup does not give, in words.
    pub broken_assumption: Option<String>,
    pub stop: Stop,
    pub target: f64,
    /// In a race: a run ends at the first sample after this many ms that is above the target.
    pub give_up: Option<f64>,
    /// Runs start this many rounding errors away from their seeded start.
    pub nudges: u32,
    pub samples: usize,
    pub probes: Vec<Probe>,
    pub measures: Vec<Arc<ReadyMeasure>>,
    /// The measure that serves as the gap, if the experiment names one.
    pub gap: Option<Arc<ReadyMeasure>>,
    /// Why that measure stays above the target even in a run that converges, if it does.
    pub lasting_gap: Option<String>,
    pub keys: SetupKeys,
    /// Every setting, as the text of its JSON, which takes a tenth of the memory.
    pub(super) resolved: String,
}

impl Setup {
    /// Every setting, defaults included.
    pub fn resolved(&self) -> Json {
        self.resolved.parse().unwrap_or_default()
    }

    pub fn world(&self, run: u64) -> World {
        World::new(self.instance.clone(), self.graph.clone(), self.seed, run)
            .with_clock(self.timing.time_base.clock())
            .with_changes(self.changes.clone())
            .with_weights(self.weights.clone())
            .with_bandwidth(self.timing.bandwidth.is_some())
    }

    pub fn gap_kind(&self) -> GapKind<'_> {
        match &self.gap {
            Some(measure) => GapKind::Measure(&measure.name),
            None => self.reference.gap_kind(),
        }
    }

    /// The actions that a run starts from.
    pub fn start(&self, run: u64) -> Vec<f64> {
        /// A share of the way to the equilibrium, which keeps the start feasible.
        const NUDGE: f64 = 1e-12;
        let mut start = self.instance.start(self.seed, run);
        if self.nudges > 0 {
            for (x, equilibrium) in start.iter_mut().zip(&self.equilibrium.x) {
                *x += f64::from(self.nudges) * NUDGE * (equilibrium - *x);
            }
        }
        start
    }

    /// The same setup with a nudged start. Its runs show whether they magnify rounding.
    pub fn nudged(&self, nudges: u32) -> Self {
        Self {
            nudges,
            ..self.clone()
        }
        .with_own_keys()
    }

    /// Starts the players in `ids` for a run.
    pub fn start_players(&self, run: u64, ids: Range<usize>) -> Box<dyn Population> {
        let actions = self.start(run);
        self.algorithm.clone().start(&self.world(run), actions, ids)
    }

    /// The number of coordinates in all players' actions.
    pub fn coordinates(&self) -> usize {
        self.graph.players() * self.instance.game().dimension()
    }

    pub(super) fn sampling(&self) -> Sampling {
        Sampling {
            time_base: self.timing.time_base,
            horizon: self.stop.time,
            samples: self.samples,
        }
    }

    /// The time of a sample as results give it.
    pub fn sample_ms(&self, sample: usize) -> f64 {
        self.sample_time(sample) * self.timing.time_base.tick_ms()
    }

    /// The time of a sample out of `0..=samples`, in ticks.
    pub fn sample_time(&self, sample: usize) -> f64 {
        self.sampling().ticks_until(sample)
    }

    /// The model's time t after this many ticks.
    pub fn model_time(&self, ticks: f64) -> f64 {
        self.sampling().time_after(ticks)
    }

    /// Whether the gap of a sound run falls toward 0.
    pub fn gap_should_vanish(&self) -> bool {
        self.goal != Goal::Track && self.lasting_gap.is_none()
    }

    /// The same setup, but a run ends at the first sample after `time` that is above the target.
    pub fn giving_up_after(&self, time: f64) -> Self {
        Self {
            give_up: Some(time),
            ..self.clone()
        }
        .with_own_keys()
    }

    /// Works out `keys` from the other fields.
    pub(super) fn with_own_keys(self) -> Self {
        Self {
            keys: RunIdentity::of(&self).keys(),
            ..self
        }
    }

    /// The same setup, but a run ends once each player has made a few updates.
    pub fn shortened(&self) -> Self {
        const UPDATES_IN_ALL: f64 = 20_000.0;
        const SAMPLES: usize = 2;
        let updates_each = (UPDATES_IN_ALL / self.graph.players() as f64).clamp(5.0, 50.0);
        let mut short = self.clone();
        let sending = self
            .transmission
            .as_ref()
            .map_or(0.0, |times| times.of(0) + updates_each * times.of(1));
        short.stop.time = (updates_each / self.timing.update_rate() + sending)
            .ceil()
            .min(self.stop.time);
        short.samples = SAMPLES.min(self.samples);
        short
    }

    /// The same setup, but a run ends at the first sample from `time` on. It has the same samples
    /// until then.
    pub fn ending_after(&self, time: f64) -> Self {
        let last = (1..self.samples).find(|&sample| self.sample_time(sample) >= time);
        let mut short = self.clone();
        short.samples = last.unwrap_or(self.samples);
        short.stop.time = self.sample_time(short.samples);
        short
    }

    /// Whether its key covers all that its runs depend on, so that they may be stored.
    pub fn is_storable(&self) -> bool {
        self.plug_ins
            .iter()
            .all(|plug_in| plug_in.trust() == Trust::Full)
    }

    /// The rough work of one run, in arbitrary units.
    pub fn cost(&self) -> f64 {
        // When all players update once, each link carries a message, and each player takes a step.
        let per_player = 2 + self.instance.game().dimension() / 4;
        let per_round = self.graph.links() + self.graph.players() * per_player;
        let waits = self.discipline.waits_for_slowest(self.timing.time_base);
        let busy_share = if waits { 0.1 } else { 1.0 };
        let rounds = self.stop.time * self.timing.update_rate() * busy_share;
        per_round as f64 * (1.0 + rounds + 0.1 * self.samples as f64)
    }
}
