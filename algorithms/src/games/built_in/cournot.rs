//! The Nash-Cournot game of the paper's section 7.
//!
//! In each of L markets, firm i produces g and sells s, with 0 ≤ g ≤ capacity and s ≥ 0. It sells
//! all that it produces: Σg = Σs. Its action is [g_1..g_L, s_1..s_L]. With S a market's total
//! sales,
//!
//! ```text
//! cost = Σ_l a g + b g² − s (demand − S)
//! ∂/∂g = a + 2 b g                  ∂/∂s = S + s − demand
//! ```
//!
//! Only sales enter the others' costs, so only they are tracked.

use std::ops::Range;

use super::balance::{balance, project};
use crate::games::box_sets::{MAX_PASSES, REPEAT_ABOVE};
use crate::numeric::greater;
use crate::numeric::simd::{Quad, Simd, prefetch, quads, unrolled};
use crate::prelude::*;

pub struct Cournot {
    players: usize,
    markets: usize,
    a: Table,
    b: Table,
    /// 1 / 2b: how much production rises with the marginal cost.
    supply: Table,
    capacity: Table,
    demand: Vec<f64>,
}

impl Cournot {
    pub fn new(keys: &mut GameKeys) -> Result<Self, Problem> {
        let players = keys.players(20);
        let markets = keys.columns("markets", 10, "The number of markets.");
        let a = keys.table(
            "a",
            Number::Any,
            json!({"uniform": [2, 12]}),
            "The linear cost of production.",
        );
        let b = keys.table(
            "b",
            Number::Positive,
            json!({"uniform": [2, 3]}),
            "The quadratic cost of production.",
        );
        let capacity = keys.table(
            "capacity",
            Number::NonNegative,
            500,
            "The most that a firm can produce in a market.",
        );
        let demand = keys.per_column(
            "demand",
            Number::Any,
            json!({"uniform": [90, 100]}),
            "Each market's price when nothing is sold.",
        );
        let supply = Table::from_fn(players, markets, |i, l| 0.5 / b.row(i)[l]);
        Ok(Self {
            players,
            markets,
            a,
            b,
            supply,
            capacity,
            demand,
        })
    }

    /// x ← x − step·F_i.
    #[inline(always)]
    fn step(
        &self,
        simd: impl Simd,
        markets: usize,
        player: usize,
        x: &mut [f64],
        step: f64,
        mean: &[f64],
    ) {
        let (g, s) = x[..2 * markets].split_at_mut(markets);
        let own = player * markets..(player + 1) * markets;
        // Cutting every slice to the same length lets the compiler drop the bounds checks.
        let a = &self.a.values()[own.clone()][..markets];
        let b = &self.b.values()[own][..markets];
        let mean = &mean[..markets];
        let demand = &self.demand[..markets];
        let n = Quad::splat(simd, self.players as i64 as f64);
        let step = Quad::splat(simd, step);
        quads(
            markets,
            #[inline(always)]
            |l| {
                let a = Quad::load(simd, &a[l.clone()]);
                let b = Quad::load(simd, &b[l.clone()]);
                let mean = Quad::load(simd, &mean[l.clone()]);
                let demand = Quad::load(simd, &demand[l.clone()]);
                let made = Quad::load(simd, &g[l.clone()]);
                let sold = Quad::load(simd, &s[l.clone()]);
                (made - step * (a + (b + b) * made)).store(&mut g[l.clone()]);
                (sold - step * (n * mean + (sold - demand))).store(&mut s[l]);
            },
        );
    }
}

impl Game for Cournot {
    fn players(&self) -> usize {
        self.players
    }

    fn dimension(&self) -> usize {
        2 * self.markets
    }

    fn tracked(&self) -> Range<usize> {
        self.markets..2 * self.markets
    }

    fn cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        let a = self.a.row(player);
        let b = self.b.row(player);
        let mut cost = 0.0;
        for l in 0..self.markets {
            let produced = x[l];
            let sold = x[self.markets + l];
            let price = self.demand[l] - self.players as f64 * mean[l];
            cost += (a[l] + b[l] * produced) * produced - sold * price;
        }
        Some(cost)
    }

    fn has_untested_cost(&self) -> bool {
        false
    }

    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        let a = self.a.row(player);
        let b = self.b.row(player);
        let markets = self.markets;
        for l in 0..markets {
            out[l] = a[l] + 2.0 * b[l] * x[l];
            out[markets + l] = self.players as f64 * mean[l] + (x[markets + l] - self.demand[l]);
        }
    }

    fn project(&self, player: usize, x: &mut [f64]) {
        let markets = self.markets;
        unrolled!(simd, markets => project(simd, markets, x, self.capacity.row(player)));
    }

    fn descend(&self, player: usize, x: &mut [f64], step: f64, mean: &[f64], _: &mut [f64]) {
        let markets = self.markets;
        unrolled!(simd, markets => {
            self.step(simd, markets, player, x, step, mean);
            project(simd, markets, x, self.capacity.row(player));
        });
    }

    /// With μ the multiplier of Σg = Σs, and p the dual price, the gradients are 0 at g = −(a + p +
    /// μ) / 2b and s = demand − S − p + μ. It remains to clip those, and to balance them.
    fn respond(&self, player: usize, x: &mut [f64], mean: &[f64], dual_price: &[f64]) {
        let a = self.a.row(player);
        let supply = self.supply.row(player);
        let markets = self.markets;
        // The multiplier is minus the marginal cost, which the old action tells roughly.
        let mut multiplier = -(a[0] + dual_price[0] + 2.0 * self.b.row(player)[0] * x[0]);
        let steepest = supply
            .iter()
            .fold(1.0, |steepest, &slope| greater(slope, steepest));
        let (g, s) = x.split_at_mut(markets);
        for _ in 0..MAX_PASSES {
            for l in 0..markets {
                g[l] = -(a[l] + dual_price[l] + multiplier) * supply[l];
                s[l] = self.demand[l] - self.players as f64 * mean[l] - dual_price[markets + l]
                    + multiplier;
            }
            let correction = balance(g, s, Some(supply), self.capacity.row(player), 0.0);
            if correction.abs() * steepest <= REPEAT_ABOVE {
                return;
            }
            multiplier += correction;
        }
    }

    fn violation(&self, player: usize, x: &[f64]) -> f64 {
        let (g, s) = x.split_at(self.markets);
        let over = g
            .iter()
            .zip(self.capacity.row(player))
            .map(|(g, capacity)| g - capacity);
        let imbalance = (g.iter().sum::<f64>() - s.iter().sum::<f64>()).abs();
        x.iter().map(|x| -x).chain(over).fold(imbalance, f64::max)
    }

    fn prefetch(&self, player: usize) {
        for table in [&self.a, &self.b, &self.capacity] {
            prefetch(table.row(player));
        }
    }

    fn facts(&self) -> Facts {
        Facts {
            compact_and_convex: Some(true),
            strictly_monotone: Some(true),
            lipschitz: Some(true),
        }
    }
}
