//! Action sets that are a box, optionally cut by Σx = total.

use super::{GameKeys, Table};
use crate::numeric::{Term, clip, knapsack};
use crate::settings::{Json, Number, Problem};

/// A projection that shifts by more than this has cancelled digits, and is repeated to restore
/// them.
pub const REPEAT_ABOVE: f64 = 1e3;

/// For each player, a box that a budget Σx may cut.
#[derive(Clone, Debug)]
pub struct BoxSets {
    pub(super) lower: Table,
    pub(super) upper: Table,
    pub(super) totals: Option<Vec<f64>>,
}

impl BoxSets {
    /// Asks for `lower`, whose default is given, `upper` and `budget`. Refuses a set that is empty.
    pub fn read(keys: &mut GameKeys, lower: f64) -> Result<Self, Problem> {
        Self::with_defaults(
            keys,
            [
                crate::settings::number_json(lower),
                "inf".into(),
                Json::Null,
            ],
        )
    }

    /// The same with defaults for all three, as a user would write them.
    pub fn with_defaults(
        keys: &mut GameKeys,
        [lower, upper, budget]: [Json; 3],
    ) -> Result<Self, Problem> {
        let budget_doc = "What each player's coordinates must sum to.";
        let sets = Self {
            lower: keys.table(
                "lower",
                Number::Bound,
                lower,
                "The least value of each coordinate.",
            ),
            upper: keys.table(
                "upper",
                Number::Bound,
                upper,
                "The greatest value of each coordinate.",
            ),
            totals: match budget {
                Json::Null => keys.optional_per_player("budget", Number::Any, budget_doc),
                default => Some(keys.per_player("budget", Number::Any, default, budget_doc)),
            },
        };
        let (lower, upper) = (sets.lower.values(), sets.upper.values());
        let empty = |k: &usize| {
            lower[*k] > upper[*k] || lower[*k] == f64::INFINITY || upper[*k] == f64::NEG_INFINITY
        };
        if let Some(k) = (0..lower.len()).find(empty) {
            let (player, bounds) = (
                k / sets.lower.row(0).len(),
                format!("{} ≤ x ≤ {}", lower[k], upper[k]),
            );
            return Err(keys.problem(
                "upper",
                format!(
                    "player {player} has no feasible action, as none meets {bounds}; widen the \
                     bounds"
                ),
            ));
        }
        if let Some((player, budget, [least, most])) = sets.unreachable_total() {
            let message = format!(
                "player {player} has no feasible action: its budget is {budget}, but its bounds \
                 allow {least} to {most}"
            );
            return Err(keys.problem(
                "budget",
                format!("{message}; change the budget or the bounds"),
            ));
        }
        Ok(sets)
    }

    /// The first player whose total is out of reach, with that total and the range within reach.
    pub(super) fn unreachable_total(&self) -> Option<(usize, f64, [f64; 2])> {
        self.totals
            .iter()
            .flatten()
            .enumerate()
            .find_map(|(player, &total)| {
                let [least, most] =
                    [&self.lower, &self.upper].map(|bound| bound.row(player).iter().sum::<f64>());
                let rounding = |bound: &Table| {
                    1e-13
                        * bound
                            .row(player)
                            .iter()
                            .map(|bound| bound.abs())
                            .sum::<f64>()
                };
                (total < least - rounding(&self.lower) || total > most + rounding(&self.upper))
                    .then_some((player, total, [least, most]))
            })
    }

    /// Moves `x` to the nearest point of the player's set.
    pub fn project(&self, player: usize, x: &mut [f64]) {
        for _ in 0..3 {
            if self.minimise(player, x, |_| 1.0).abs() <= REPEAT_ABOVE {
                return;
            }
        }
    }

    /// Moves `x` to the point of the set that minimises Σ (y_l − x_l)² / slope(l). Returns the
    /// multiplier.
    #[inline]
    pub fn minimise(&self, player: usize, x: &mut [f64], slope: impl Fn(usize) -> f64) -> f64 {
        let (lower, upper) = (self.lower.row(player), self.upper.row(player));
        let Some(totals) = &self.totals else {
            (0..x.len()).for_each(|l| x[l] = clip(x[l], lower[l], upper[l]));
            return 0.0;
        };
        let term = |l: usize, centre: f64| Term {
            centre,
            slope: slope(l),
            lower: lower[l],
            upper: upper[l],
        };
        let multiplier = knapsack(
            x.iter().enumerate().map(|(l, &x)| term(l, x)),
            totals[player],
            0.0,
        );
        (0..x.len()).for_each(|l| x[l] = term(l, x[l]).at(multiplier));
        multiplier
    }

    /// By how much `x` breaks the player's bounds or budget.
    pub fn violation(&self, player: usize, x: &[f64]) -> f64 {
        let (lower, upper) = (self.lower.row(player), self.upper.row(player));
        let imbalance = self
            .totals
            .as_ref()
            .map_or(0.0, |totals| (x.iter().sum::<f64>() - totals[player]).abs());
        (0..x.len())
            .map(|l| (lower[l] - x[l]).max(x[l] - upper[l]))
            .fold(imbalance, f64::max)
    }

    /// Whether all sets are bounded.
    pub fn is_compact(&self) -> bool {
        let finite = |bound: &Table| bound.values().iter().all(|value| value.is_finite());
        let (below, above) = (finite(&self.lower), finite(&self.upper));
        (below && above) || (self.totals.is_some() && (below || above))
    }
}
