//! One run in progress: its players, and what is measured of them.
//!
//! An update is computed when it starts, but its new action shows only when it ends. A sample that
//! falls in between must see the old action. So before such an update is played, the old action is
//! copied to `shown`.

use asynag_algorithms::driver::{Population, Turn, UpdateReport};
use asynag_algorithms::numeric::{distance, lesser, magnitude};
use asynag_algorithms::vectorised;

use super::gauge::Gauge;
use super::settling::Settling;
use super::traffic::Ages;
use super::{Record, Traffic, probes};
use crate::plan::Reference;
use crate::plan::Setup;
use crate::schedule::{Batch, Bins, Counts};

/// A generous guess at the memory of a broadcast besides its numbers: its sender, its number and
/// its slot.
const ENVELOPE_BYTES: usize = 32;

pub struct Run<'a> {
    setup: &'a Setup,
    population: Box<dyn Population>,
    dimension: usize,
    gauge: Gauge<'a>,
    /// For each player, the end of its last update that spanned a sample.
    busy_until: Vec<f64>,
    /// The actions as a sample sees them. Those of players who are not busy may be out of date.
    shown: Vec<f64>,
    settling: Option<Settling>,
    reports: Vec<UpdateReport>,
    catch_up: Bins,
    /// The smallest weight since the last sample.
    least_weight: f64,
    /// The traffic up to the last sample.
    counted: Traffic,
    /// Only for a variant that is sometimes silent. The schedule knows the ages for any other.
    ages: Option<Ages>,
    record: Record,
}

impl<'a> Run<'a> {
    pub fn new(setup: &'a Setup, run: u64) -> Self {
        let players = setup.graph.players();
        let dimension = setup.instance.game().dimension();
        let start = setup.start(run);
        let population =
            setup
                .algorithm
                .clone()
                .start(&setup.world(run), start.clone(), 0..players);
        Self {
            setup,
            dimension,
            gauge: Gauge::new(setup, &start),
            busy_until: vec![0.0; players],
            shown: start,
            settling: setup
                .stop
                .settled
                .map(|rule| Settling::new(rule, players, dimension)),
            reports: Vec::new(),
            catch_up: Bins::default(),
            least_weight: 1.0,
            counted: Traffic::default(),
            ages: setup.algorithm.about().silent.then(Ages::default),
            record: Record {
                probes: vec![Vec::new(); setup.probes.len()],
                min_weight: population.push_sum(0).map(|_| 1.0),
                ..Record::default()
            },
            population,
        }
    }

    /// Plays a batch. `unfinished` lists the turns that end after the coming sample.
    pub fn play(&mut self, batch: &Batch, unfinished: &[usize]) {
        self.reports.clear();
        let mut played = 0;
        for &next in unfinished {
            let turn = &batch.turns[next];
            let pending = &batch.turns[played..next];
            // The action to keep is the one after this player's earlier turns.
            if pending.iter().any(|earlier| earlier.player == turn.player) {
                self.play_turns(pending, &batch.reads);
                played = next;
            }
            self.show(turn.player as usize);
            self.busy_until[turn.player as usize] = turn.end;
        }
        self.play_turns(&batch.turns[played..], &batch.reads);
        if let Some(ages) = &mut self.ages {
            ages.add(batch, &*self.population);
        }
        self.take_in_reports();
    }

    /// Plays a single turn before the sample at `sample_time`, for whoever looks at each. It adds
    /// nothing to the record's statistics.
    pub fn play_one(&mut self, turn: &Turn, reads: &[u32], sample_time: f64) -> UpdateReport {
        if turn.end > sample_time {
            self.show(turn.player as usize);
            self.busy_until[turn.player as usize] = turn.end;
        }
        self.reports.clear();
        self.play_turns(&[*turn], reads);
        self.reports.remove(0)
    }

    pub fn population(&self) -> &dyn Population {
        &*self.population
    }

    /// Notes the weights and catch-up counts of the updates that were just played.
    fn take_in_reports(&mut self) {
        let mut least = self.least_weight;
        for report in &self.reports {
            least = lesser(report.weight, least);
            if report.moved.catch_up > 0 {
                // Processors convert a signed integer to a float faster than an unsigned one.
                self.catch_up.record(report.moved.catch_up as i64 as f64);
            }
        }
        self.least_weight = least;
    }

    /// The memory that one broadcast takes.
    pub fn message_bytes(&self) -> usize {
        ENVELOPE_BYTES + size_of_val(self.population.message(0).fields)
    }

    fn play_turns(&mut self, turns: &[Turn], reads: &[u32]) {
        match &mut self.settling {
            Some(settling) => settling.play(&mut *self.population, turns, reads, &mut self.reports),
            None => self.population.play(turns, reads, &mut self.reports),
        }
    }

    /// Brings one player's shown action up to date.
    fn show(&mut self, player: usize) {
        let own = player * self.dimension..(player + 1) * self.dimension;
        self.shown[own.clone()].copy_from_slice(&self.population.actions()[own]);
    }

    /// Measures the run at `time`, and tells whether it ends there.
    pub fn sample(&mut self, time: f64, counts: &Counts) -> bool {
        self.gauge.move_to(time);
        if self.gauge.sums_regrets() {
            self.show_idle_players(time);
            self.gauge.add_regrets(&self.shown);
        }
        let gap = self.gap_at(time);
        let ends = self.ends_at(time, gap);
        // The final actions go into the digest. Before that, only probes and constraints read them.
        let reads_actions =
            ends || !self.setup.probes.is_empty() || !self.setup.instance.shared().is_empty();
        if reads_actions {
            self.show_idle_players(time);
        }
        self.record
            .gaps
            .push(if gap.is_nan() { f64::INFINITY } else { gap });
        self.record_traffic(counts);
        self.record_weight();
        self.record_probes();
        self.record_violation();
        ends
    }

    fn gap_at(&mut self, time: f64) -> f64 {
        if let Some(gap) = &self.setup.gap {
            self.show_idle_players(time);
            // A measure may overlook an action that has blown up.
            if !magnitude(&self.shown).is_finite() {
                return f64::INFINITY;
            }
            return self.gauge.value_of(&gap.measure, &self.shown).abs();
        }
        if matches!(self.setup.reference, Reference::NoPoint) {
            self.show_idle_players(time);
            return probes::own_residual(&self.gauge.game, &*self.population, &self.shown);
        }
        self.distance_at(time) / self.gauge.scale
    }

    fn ends_at(&self, time: f64, gap: f64) -> bool {
        let setup = self.setup;
        let is_last_sample = self.record.gaps.len() == setup.samples;
        let is_close_enough = setup.stop.gap.is_some_and(|small| gap <= small);
        let has_settled = self.settling.as_ref().is_some_and(Settling::is_settled);
        let ms = time * setup.timing.time_base.tick_ms();
        let has_lost_race = setup
            .give_up
            .is_some_and(|late| ms > late && gap > setup.target);
        is_last_sample || !gap.is_finite() || is_close_enough || has_settled || has_lost_race
    }

    fn show_idle_players(&mut self, time: f64) {
        for player in 0..self.busy_until.len() {
            if self.busy_until[player] <= time {
                self.show(player);
            }
        }
    }

    fn record_traffic(&mut self, counts: &Counts) {
        let so_far = Traffic::so_far(counts, &*self.population);
        self.record.traffic.push(so_far.since(self.counted));
        self.counted = so_far;
    }

    fn record_weight(&mut self) {
        let record = &mut self.record;
        let Some(min_weight) = &mut record.min_weight else {
            return;
        };
        let least = std::mem::replace(&mut self.least_weight, f64::INFINITY);
        *min_weight = min_weight.min(least);
        // If no one has updated since the last sample, that sample's weight stands.
        let previous = record.weights.last().copied().unwrap_or(1.0);
        record.weights.push(if least.is_finite() {
            least as f32
        } else {
            previous
        });
    }

    fn record_probes(&mut self) {
        for (series, &probe) in self.record.probes.iter_mut().zip(&self.setup.probes) {
            series.extend(probes::read(
                probe,
                self.setup,
                &self.gauge,
                &*self.population,
                &self.shown,
            ));
        }
    }

    /// Records the largest excess over a shared limit, if the game has any.
    fn record_violation(&mut self) {
        let excesses = self.setup.instance.shared().iter().map(|constraint| {
            let excess = constraint.violation(&self.shown);
            if excess.is_nan() {
                f64::INFINITY
            } else {
                excess.max(0.0)
            }
        });
        self.record.violations.extend(excesses.reduce(f64::max));
    }

    /// ‖x − reference‖∞ for the actions x that show at `time`.
    fn distance_at(&self, time: f64) -> f64 {
        let actions = self.population.actions();
        let dimension = self.dimension;
        let reference = &*self.gauge.reference;
        // Distances are compared by their bits. Those grow with the value, and a NaN's are above
        // all others.
        let bits = vectorised!(_simd => {
            let mut largest = 0;
            for (player, &until) in self.busy_until.iter().enumerate() {
                let own = player * dimension..(player + 1) * dimension;
                let seen = if until <= time { actions } else { &self.shown };
                largest = largest.max(distance(&seen[own.clone()], &reference[own]).to_bits());
            }
            largest
        });
        f64::from_bits(bits)
    }

    pub fn finish(mut self, counts: &Counts) -> Record {
        let numbers = self.record.gaps.iter().chain(&self.shown);
        let bytes: Vec<u8> = numbers.copied().flat_map(portable_bytes).collect();
        let hash = blake3::hash(&bytes);
        self.record.digest.copy_from_slice(&hash.as_bytes()[..16]);
        Record {
            age: self
                .ages
                .as_ref()
                .map_or(&counts.age, |ages| &ages.bins)
                .sparse(),
            interval: counts.interval.sparse(),
            catch_up: self.catch_up.sparse(),
            ..self.record
        }
    }
}

/// A number's bytes, the same on every machine. The sign and payload of a NaN depend on the
/// processor, and adding 0 turns −0 into 0.
fn portable_bytes(value: f64) -> [u8; 8] {
    if value.is_nan() {
        [0xff; 8]
    } else {
        (value + 0.0).to_le_bytes()
    }
}
