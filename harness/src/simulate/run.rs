//! One run in progress: its players, and what is measured of them.

use std::borrow::Cow;

use asynag_algorithms::driver::{Population, Turn, UpdateReport};
use asynag_algorithms::numeric::{distance, lesser, magnitude};
use asynag_algorithms::vectorised;

use super::Record;
use super::settling::Settling;
use super::traffic::{self, Ages};
use crate::plan::Setup;
use crate::schedule::{Batch, Bins, Counts};

pub struct Run<'a> {
    setup: &'a Setup,
    population: Box<dyn Population>,
    dimension: usize,
    /// What the gap is measured to, and what it is divided by.
    reference: Cow<'a, [f64]>,
    scale: f64,
    /// An update is played when it starts, but shows only when it ends. So the old action of one
    /// that spans a sample is kept in `shown`, and its end here.
    busy_until: Vec<f64>,
    shown: Vec<f64>,
    settling: Option<Settling>,
    reports: Vec<UpdateReport>,
    catch_up: Bins,
    /// The smallest weight since the last sample.
    least_weight: f64,
    counted: [u64; 3],
    ages: Option<Ages>,
    record: Record,
}

impl<'a> Run<'a> {
    pub fn new(setup: &'a Setup, run: u64) -> Self {
        let (players, dimension) = (setup.graph.players(), setup.instance.game().dimension());
        let start = setup.instance.start(setup.seed, run);
        let reference = setup.reference.point(&start, dimension);
        let population =
            setup
                .algorithm
                .clone()
                .start(&setup.world(run), start.clone(), 0..players);
        Self {
            setup,
            dimension,
            scale: Some(magnitude(&reference))
                .filter(|&scale| scale > 0.0)
                .unwrap_or(1.0),
            reference,
            busy_until: vec![0.0; players],
            shown: start,
            settling: setup
                .stop
                .settled
                .map(|rule| Settling::new(rule, players, dimension)),
            reports: Vec::new(),
            catch_up: Bins::default(),
            least_weight: 1.0,
            counted: [0; 3],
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
            let (turn, pending) = (&batch.turns[next], &batch.turns[played..next]);
            if pending.iter().any(|earlier| earlier.player == turn.player) {
                self.play_turns(pending, &batch.reads);
                played = next;
            }
            self.show(turn.player as usize);
            self.busy_until[turn.player as usize] = turn.end;
        }
        self.play_turns(&batch.turns[played..], &batch.reads);
        self.ages
            .iter_mut()
            .for_each(|ages| ages.add(batch, &*self.population));
        let mut least = self.least_weight;
        for report in &self.reports {
            least = lesser(report.weight, least);
            if report.moved.catch_up > 0 {
                self.catch_up.record(report.moved.catch_up as i64 as f64);
            }
        }
        self.least_weight = least;
    }

    pub fn message_bytes(&self) -> usize {
        32 + size_of_val(self.population.message(0).fields)
    }

    fn play_turns(&mut self, turns: &[Turn], reads: &[u32]) {
        match &mut self.settling {
            Some(settling) => settling.play(&mut *self.population, turns, reads, &mut self.reports),
            None => self.population.play(turns, reads, &mut self.reports),
        }
    }

    fn show(&mut self, player: usize) {
        let own = player * self.dimension..(player + 1) * self.dimension;
        self.shown[own.clone()].copy_from_slice(&self.population.actions()[own]);
    }

    /// Measures the run at `time`, and tells whether it ends there.
    pub fn sample(&mut self, time: f64, counts: &Counts) -> bool {
        let gap = self.distance_at(time) / self.scale;
        let stop = &self.setup.stop;
        let settled = self.settling.as_ref().is_some_and(Settling::is_settled);
        let ends = self.record.gaps.len() == self.setup.samples
            || !gap.is_finite()
            || stop.gap.is_some_and(|small| gap <= small)
            || settled
            || self
                .setup
                .give_up
                .is_some_and(|late| time > late && gap > self.setup.target);
        if ends || !self.setup.probes.is_empty() || !self.setup.instance.shared().is_empty() {
            for player in 0..self.busy_until.len() {
                if self.busy_until[player] <= time {
                    self.show(player);
                }
            }
        }
        let record = &mut self.record;
        record
            .gaps
            .push(if gap.is_nan() { f64::INFINITY } else { gap });
        let totals = traffic::totals(counts, &*self.population);
        record
            .counts
            .push([0, 1, 2].map(|k| totals[k] - self.counted[k]));
        self.counted = totals;
        if let Some(min_weight) = &mut record.min_weight {
            let least = std::mem::replace(&mut self.least_weight, f64::INFINITY);
            *min_weight = min_weight.min(least);
            record.weights.push(if least.is_finite() {
                least as f32
            } else {
                record.weights.last().copied().unwrap_or(1.0)
            });
        }
        for (series, &probe) in record.probes.iter_mut().zip(&self.setup.probes) {
            series.extend(super::probes::read(
                probe,
                self.setup,
                &*self.population,
                &self.shown,
                &self.reference,
            ));
        }
        let excesses = self
            .setup
            .instance
            .shared()
            .iter()
            .map(|constraint| constraint.violation(&self.shown));
        record.violations.extend(
            excesses
                .map(|excess| {
                    if excess.is_nan() {
                        f64::INFINITY
                    } else {
                        excess.max(0.0)
                    }
                })
                .reduce(f64::max),
        );
        ends
    }

    fn distance_at(&self, time: f64) -> f64 {
        let (actions, dimension) = (self.population.actions(), self.dimension);
        let bits = vectorised!(_simd => {
            let mut largest = 0;
            for (player, &until) in self.busy_until.iter().enumerate() {
                let own = player * dimension..(player + 1) * dimension;
                let seen = if until <= time { actions } else { &self.shown };
                largest = largest.max(distance(&seen[own.clone()], &self.reference[own]).to_bits());
            }
            largest
        });
        f64::from_bits(bits)
    }

    pub fn finish(mut self, counts: &Counts) -> Record {
        // The sign and payload of a NaN depend on the processor.
        let bytes = |value: &f64| {
            if value.is_nan() {
                [0xff; 8]
            } else {
                (value + 0.0).to_le_bytes()
            }
        };
        let hash = blake3::hash(
            &self
                .record
                .gaps
                .iter()
                .chain(&self.shown)
                .flat_map(bytes)
                .collect::<Vec<u8>>(),
        );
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
