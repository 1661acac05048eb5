//! One market with the price P = (demand / S)^(1/gamma), where S is the total output.
//!
//! Firm i chooses its output x ≥ 0. Its gradient is its marginal cost less its marginal revenue:
//!
//! ```text
//! F = cost + (scale·x)^(1/beta) − P + x·P / (gamma·S)
//! ```
//!
//! The defaults are the classic five firms of the GAMS library's model `oligomcp`.

use libm::pow;

use crate::numeric::clip;
use crate::prelude::*;

pub struct Oligopoly {
    cost: Vec<f64>,
    scale: Vec<f64>,
    beta: Vec<f64>,
    gamma: f64,
    demand: f64,
    /// Estimates of S are raised to this, which keeps the price finite.
    least_total: f64,
}

/// The market at some total output.
struct Market {
    price: f64,
    /// How much a unit of output lowers the price.
    fall: f64,
}

impl Oligopoly {
    pub fn new(keys: &mut GameKeys) -> Result<Self, Problem> {
        let n = keys.players(keys.listed(&["cost", "scale", "beta"]).unwrap_or(5)) as f64;
        let mut game = Self {
            cost: keys.per_player(
                "cost",
                Number::NonNegative,
                json!({"spread": [10, 2]}),
                "The marginal cost at no output.",
            ),
            scale: keys.per_player(
                "scale",
                Number::Positive,
                0.2,
                "The marginal cost adds (scale x)^(1/beta).",
            ),
            beta: keys.per_player(
                "beta",
                Number::Positive,
                json!({"spread": [1.2, 0.8]}),
                "The elasticity of supply.",
            ),
            gamma: keys.number("gamma", Number::Positive, 1.1, "The elasticity of demand."),
            demand: keys.number(
                "demand",
                Number::Positive,
                5000,
                "The price is (demand / S)^(1/gamma).",
            ),
            least_total: keys.number(
                "floor",
                Number::NonNegative,
                0,
                "Estimates of S are raised to this; 0 derives it from the game.",
            ),
        };
        if n * game.gamma <= 1.0 {
            let why = "with players × gamma ≤ 1 some firm always gains by producing less, so \
                       there is no equilibrium";
            return Err(keys.problem("gamma", format!("{why}; raise gamma above {}", 1.0 / n)));
        }
        if game.least_total == 0.0 {
            // Shared constraints can hold the total far below what it would be without them.
            let share = if keys.keys.has("shared") { 1e-3 } else { 0.5 };
            game.least_total =
                last_true(f64::MAX, |total| game.is_below_equilibrium(total)) * share;
        }
        Ok(game)
    }

    /// Whether `total` is surely less than that of the equilibrium.
    ///
    /// The smallest firm makes at most S/n. At an equilibrium its marginal revenue, which is at
    /// least P·(1 − 1/(n·gamma)), does not exceed its marginal cost.
    fn is_below_equilibrium(&self, total: f64) -> bool {
        let n = self.cost.len() as f64;
        let dearest = (0..self.cost.len())
            .map(|i| self.marginal_cost(i, total / n))
            .fold(0.0, f64::max);
        self.price(total) * (1.0 - 1.0 / (n * self.gamma)) > dearest
    }

    fn price(&self, total: f64) -> f64 {
        pow(self.demand / total, 1.0 / self.gamma)
    }

    fn marginal_cost(&self, player: usize, x: f64) -> f64 {
        self.cost[player] + pow(self.scale[player] * x.max(0.0), 1.0 / self.beta[player])
    }

    /// The integral of the marginal cost from 0 to x, less the revenue at this price.
    fn loss(&self, player: usize, x: f64, price: f64) -> f64 {
        let beta = self.beta[player];
        let rising_part = pow(self.scale[player] * x.max(0.0), 1.0 / beta);
        let average_cost = self.cost[player] + rising_part * beta / (beta + 1.0);
        x * (average_cost - price)
    }

    /// The market at an estimated mean.
    fn market(&self, mean: f64) -> Market {
        let total = clip(
            self.cost.len() as f64 * mean,
            self.least_total,
            f64::INFINITY,
        );
        let price = self.price(total);
        Market {
            price,
            fall: price / (self.gamma * total),
        }
    }
}

/// The largest number in [0, `high`] at which a condition still holds, by bisecting its bits.
fn last_true(high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    // Numbers that are not negative are ordered as their bits are.
    let mut low = 0;
    let mut high = high.to_bits();
    while high - low > 1 {
        let middle = low + (high - low) / 2;
        if holds(f64::from_bits(middle)) {
            low = middle;
        } else {
            high = middle;
        }
    }
    f64::from_bits(low)
}

impl Game for Oligopoly {
    fn players(&self) -> usize {
        self.cost.len()
    }

    fn dimension(&self) -> usize {
        1
    }

    fn cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        Some(self.loss(player, x[0], self.market(mean[0]).price))
    }

    fn true_cost(&self, player: usize, x: &[f64], mean: &[f64]) -> Option<f64> {
        // If nobody produces, the price is infinite, but nobody earns it.
        if x[0] == 0.0 && mean[0] == 0.0 {
            return Some(0.0);
        }
        Some(self.loss(player, x[0], self.price(self.cost.len() as f64 * mean[0])))
    }

    fn has_untested_cost(&self) -> bool {
        false
    }

    fn gradient(&self, player: usize, x: &[f64], mean: &[f64], out: &mut [f64]) {
        let Market { price, fall } = self.market(mean[0]);
        out[0] = self.marginal_cost(player, x[0]) - price + fall * x[0];
    }

    fn project(&self, _: usize, x: &mut [f64]) {
        x[0] = clip(x[0], 0.0, f64::INFINITY);
    }

    /// Solves (scale·x)^(1/beta) + fall·x = margin. In ln x the left side's logarithm is convex, so
    /// Newton's method descends to the root from the smaller of the two terms' own solutions.
    fn respond(&self, player: usize, x: &mut [f64], mean: &[f64], dual_price: &[f64]) {
        let Market { price, fall } = self.market(mean[0]);
        let margin = clip(
            price - self.cost[player] - dual_price[0],
            0.0,
            f64::INFINITY,
        );
        let scale = self.scale[player];
        let beta = self.beta[player];
        x[0] = (pow(margin, beta) / scale).min(margin / fall);
        for _ in 0..100 {
            let curved = pow(scale * x[0], 1.0 / beta);
            let straight = fall * x[0];
            let elasticity = (curved / beta + straight) / (curved + straight);
            let next = x[0] * pow(margin / (curved + straight), 1.0 / elasticity);
            if next >= x[0] || next.is_nan() {
                return;
            }
            x[0] = next;
        }
    }

    fn is_exact_at(&self, mean: &[f64]) -> bool {
        self.cost.len() as f64 * mean[0] >= self.least_total
    }

    fn facts(&self) -> Facts {
        Facts {
            compact_and_convex: Some(false),
            strictly_monotone: None,
            lipschitz: Some(false),
        }
    }
}
