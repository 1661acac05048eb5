//! Electric vehicles that spread their charging over the slots of a day.
//!
//! With z the mean load, a vehicle's cost is Σ_t p_t x_t + delta ‖x − z‖², at the price p_t = 0.15
//! ((base_t + z_t) / capacity)^1.5. It draws at most `rate` while plugged in, and `energy` in all.

use super::box_sets::BoxSets;
use crate::numeric::clip;
use crate::prelude::*;

const PRICE_AT_CAPACITY: f64 = 0.15;

pub struct Charging {
    players: usize,
    base: Vec<f64>,
    capacity: f64,
    delta: f64,
    sets: BoxSets,
}

/// A made-up day from noon to noon, in kW: a peak at 17:00 and a valley at 05:00.
fn default_base(slots: usize) -> Vec<f64> {
    let load = |slot: usize| {
        7.5 + 2.0 * libm::cos(std::f64::consts::TAU * (slot as f64 / slots as f64 - 5.0 / 24.0))
    };
    (0..slots)
        .map(|slot| (100.0 * load(slot)).round() / 100.0)
        .collect()
}

impl Charging {
    pub fn new(keys: &mut GameKeys) -> Result<Self, Problem> {
        let players = keys.players(20);
        let slots = keys.columns("slots", 24, "The number of time slots.");
        let base = keys.per_column(
            "base",
            Number::NonNegative,
            default_base(slots),
            "Other demand per vehicle in each slot.",
        );
        let capacity = keys.number(
            "capacity",
            Number::Positive,
            12,
            "The load per vehicle at which the price is 0.15.",
        );
        let delta = keys.number(
            "delta",
            Number::Positive,
            0.015,
            "The weight on deviating from the mean load.",
        );
        let rate = keys.per_player(
            "rate",
            Number::NonNegative,
            7,
            "The most that a vehicle draws in a slot.",
        );
        let arrival = keys.per_player(
            "arrival",
            Number::NonNegative,
            0,
            "A vehicle can charge in the slots t ≥ arrival, counted from 0.",
        );
        let departure = keys.per_player(
            "departure",
            Number::NonNegative,
            slots,
            "A vehicle can charge in the slots t < departure.",
        );
        let energy = keys.per_player(
            "energy",
            Number::NonNegative,
            json!({"uniform": [8, 16]}),
            "What a vehicle must draw in all.",
        );
        let plugged = |i: usize, slot: usize| (arrival[i]..departure[i]).contains(&(slot as f64));
        let sets = BoxSets {
            lower: Table::from_fn(players, slots, |_, _| 0.0),
            upper: Table::from_fn(
                players,
                slots,
                |i, slot| if plugged(i, slot) { rate[i] } else { 0.0 },
            ),
            totals: Some(energy),
        };
        if let Some((player, energy, [_, most])) = sets.unreachable_total() {
            let why = format!(
                "vehicle {player} has no feasible action: it needs {energy}, but can draw only \
                 {most} while plugged in"
            );
            return Err(keys.problem(
                "energy",
                format!("{why}; lower `energy`, raise `rate`, or widen `arrival` to `departure`"),
            ));
        }
        Ok(Self {
            players,
            base,
            capacity,
            delta,
            sets,
        })
    }

    /// In each slot the gradient is `level + slope·x`.
    #[inline]
    fn gradient_line(&self, slot: usize, mean: f64) -> (f64, f64) {
        let n = self.players as f64;
        let load = clip((self.base[slot] + mean) / self.capacity, 0.0, f64::INFINITY);
        let root = PRICE_AT_CAPACITY * load.sqrt();
        let pull = 2.0 * self.delta * (1.0 - 1.0 / n);
        (
            root * load - pull * mean,
            1.5 * root / (self.capacity * n) + pull,
        )
    }
}

impl Game for Charging {
    fn players(&self) -> usize {
        self.players
    }

    fn dimension(&self) -> usize {
        self.base.len()
    }

    fn gradient(&self, _: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        for slot in 0..self.base.len() {
            let (level, slope) = self.gradient_line(slot, mean[slot]);
            out[slot] = level + slope * x[slot];
        }
    }

    fn project(&self, player: usize, x: &mut [f64]) {
        self.sets.project(player, x);
    }

    fn respond(&self, player: usize, x: &mut [f64], mean: &[f64], dual_price: &[f64]) {
        // A lone vehicle's gradient is flat at no load.
        let inverse = |slope: f64| 1.0 / slope.max(1e-12 * (12.0 / self.capacity).min(1.0));
        for slot in 0..self.base.len() {
            let (level, slope) = self.gradient_line(slot, mean[slot]);
            x[slot] = -(level + dual_price[slot]) * inverse(slope);
        }
        self.sets.minimise(player, x, |slot| {
            inverse(self.gradient_line(slot, mean[slot]).1)
        });
    }

    fn violation(&self, player: usize, x: &[f64]) -> f64 {
        self.sets.violation(player, x)
    }

    fn facts(&self) -> Facts {
        let smooth = self.base.iter().all(|&base| base > 0.0);
        Facts {
            compact_and_convex: Some(true),
            strictly_monotone: None,
            lipschitz: Some(smooth),
        }
    }

    fn base_load(&self) -> Option<&[f64]> {
        Some(&self.base)
    }
}
