//! Electric vehicles that spread their charging over the slots of a day.
//!
//! A vehicle draws x_t in slot t. With z the mean load of all vehicles,
//!
//! ```text
//! cost = Σ_t p_t x_t + delta ‖x − z‖²        p_t = 0.15 ((base_t + z_t) / capacity)^1.5
//! ```
//!
//! It draws at most `rate` while it is plugged in, and `energy` in all.

use crate::games::box_sets::{BoxSets, Unreachable};
use crate::numeric::clip;
use crate::prelude::*;

/// The price p where the load equals the capacity.
const PRICE_AT_CAPACITY: f64 = 0.15;

/// The gradient in one slot, as a function of the own draw x: `level` + `slope`·x.
struct GradientLine {
    level: f64,
    slope: f64,
}

pub struct Charging {
    players: usize,
    base: Vec<f64>,
    capacity: f64,
    delta: f64,
    sets: BoxSets,
}

/// A made-up day from noon to noon, in kW: a peak at 17:00 and a valley at 05:00.
fn default_base(slots: usize) -> Vec<f64> {
    let mut loads = Vec::new();
    for slot in 0..slots {
        let days_since_peak = slot as f64 / slots as f64 - 5.0 / 24.0;
        let load = 7.5 + 2.0 * libm::cos(std::f64::consts::TAU * days_since_peak);
        loads.push((100.0 * load).round() / 100.0);
    }
    loads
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

        let sets = BoxSets {
            lower: Table::from_fn(players, slots, |_, _| 0.0),
            upper: Table::from_fn(players, slots, |i, slot| {
                let is_plugged_in = (arrival[i]..departure[i]).contains(&(slot as f64));
                if is_plugged_in { rate[i] } else { 0.0 }
            }),
            totals: Some(energy),
        };
        if let Some(Unreachable {
            player,
            total: energy,
            most,
            ..
        }) = sets.unreachable_total()
        {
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

    /// The gradient is p + x·∂p/∂x + 2 delta (1 − 1/n)(x − z), as the own draw moves z by 1/n of
    /// itself.
    #[inline]
    fn gradient_line(&self, slot: usize, mean: f64) -> GradientLine {
        let n = self.players as f64;
        let load = clip((self.base[slot] + mean) / self.capacity, 0.0, f64::INFINITY);
        let price_per_load = PRICE_AT_CAPACITY * load.sqrt();
        let pull = 2.0 * self.delta * (1.0 - 1.0 / n);
        GradientLine {
            level: price_per_load * load - pull * mean,
            slope: 1.5 * price_per_load / (self.capacity * n) + pull,
        }
    }

    /// 1 / slope, kept finite: a lone vehicle's gradient is flat at no load.
    /// The least slope is 1e-12 at the default capacity of 12, and shrinks as the capacity grows.
    fn inverse_slope(&self, line: &GradientLine) -> f64 {
        let least = 1e-12 * (12.0 / self.capacity).min(1.0);
        1.0 / line.slope.max(least)
    }
}

impl Game for Charging {
    fn players(&self) -> usize {
        self.players
    }

    fn dimension(&self) -> usize {
        self.base.len()
    }

    fn cost(&self, _: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        let mut cost = 0.0;
        for slot in 0..self.base.len() {
            let load = clip(
                (self.base[slot] + mean[slot]) / self.capacity,
                0.0,
                f64::INFINITY,
            );
            let price = PRICE_AT_CAPACITY * load.sqrt() * load;
            let from_mean = x[slot] - mean[slot];
            cost += price * x[slot] + self.delta * from_mean * from_mean;
        }
        Some(cost)
    }

    fn has_untested_cost(&self) -> bool {
        false
    }

    fn gradient(&self, _: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        for slot in 0..self.base.len() {
            let line = self.gradient_line(slot, mean[slot]);
            out[slot] = line.level + line.slope * x[slot];
        }
    }

    fn project(&self, player: usize, x: &mut [f64]) {
        self.sets.project(player, x);
    }

    fn respond(&self, player: usize, x: &mut [f64], mean: &[f64], dual_price: &[f64]) {
        // Find each slot's zero of the gradient, and then the nearest feasible point, weighted by
        // the slopes.
        for slot in 0..self.base.len() {
            let line = self.gradient_line(slot, mean[slot]);
            x[slot] = -(line.level + dual_price[slot]) * self.inverse_slope(&line);
        }
        self.sets.minimise(player, x, |slot| {
            self.inverse_slope(&self.gradient_line(slot, mean[slot]))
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
