//! Action sets that are a box, lower ≤ x ≤ upper, and may be cut by a budget Σx = total.

use super::GameKeys;
use super::reading::parameter::Parameters;
use crate::Table;
use crate::numeric::{Term, clip, knapsack};
use crate::settings::{Json, Number, Problem};

/// A projection that shifts by more than this has cancelled digits, and is repeated to restore
/// them.
pub const REPEAT_ABOVE: f64 = 1e3;

/// Each pass restores up to 16 digits, so this many passes are enough for any sensible point.
pub const MAX_PASSES: usize = 3;

/// A budget that a player's bounds do not allow.
pub(super) struct Unreachable {
    pub player: usize,
    pub total: f64,
    /// The least and the greatest sum within the bounds.
    pub least: f64,
    pub most: f64,
}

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
        sets.check_not_empty(keys)?;
        Ok(sets)
    }

    /// Those of the three that the experiment itself gives, as they will be drawn.
    #[doc(hidden)]
    pub fn given(keys: &mut GameKeys) -> Vec<(&'static str, Table)> {
        let actions = keys.shape();
        let shapes = [
            ("lower", actions),
            ("upper", actions),
            ("budget", actions.one_column()),
        ];
        let mut given = Vec::new();
        for (name, shape) in shapes {
            if let Some(written) = keys.keys.peek(name, Parameters(Number::Bound))
                && let Ok(fitted) = keys.fitted(name, &written, shape)
            {
                given.push((name, keys.draw(name, name, &fitted, shape)));
            }
        }
        given
    }

    fn check_not_empty(&self, keys: &GameKeys) -> Result<(), Problem> {
        let bounds = self.lower.values().iter().zip(self.upper.values());
        for (k, (&lower, &upper)) in bounds.enumerate() {
            if lower > upper || lower == f64::INFINITY || upper == f64::NEG_INFINITY {
                let player = k / self.lower.row(0).len();
                return Err(keys.problem(
                    "upper",
                    format!(
                        "player {player} has no feasible action, as none meets {lower} ≤ x ≤ \
                         {upper}; widen the bounds"
                    ),
                ));
            }
        }
        if let Some(Unreachable {
            player,
            total,
            least,
            most,
        }) = self.unreachable_total()
        {
            return Err(keys.problem(
                "budget",
                format!(
                    "player {player} has no feasible action: its budget is {total}, but its \
                     bounds allow {least} to {most}; change the budget or the bounds"
                ),
            ));
        }
        Ok(())
    }

    /// The first player whose total is out of reach.
    pub(super) fn unreachable_total(&self) -> Option<Unreachable> {
        for (player, &total) in self.totals.as_ref()?.iter().enumerate() {
            let lower = self.lower.row(player);
            let upper = self.upper.row(player);
            let least: f64 = lower.iter().sum();
            let most: f64 = upper.iter().sum();
            if total < least - rounding_in_sum(lower) || total > most + rounding_in_sum(upper) {
                return Some(Unreachable {
                    player,
                    total,
                    least,
                    most,
                });
            }
        }
        None
    }

    /// Moves `x` to the nearest point of the player's set.
    pub fn project(&self, player: usize, x: &mut [f64]) {
        for _ in 0..MAX_PASSES {
            if self.minimise(player, x, |_| 1.0).abs() <= REPEAT_ABOVE {
                return;
            }
        }
    }

    /// Moves `x` to the point of the set that minimises Σ (y_l − x_l)² / slope(l). Returns the
    /// multiplier.
    #[inline]
    pub fn minimise(&self, player: usize, x: &mut [f64], slope: impl Fn(usize) -> f64) -> f64 {
        let Some(totals) = &self.totals else {
            self.clip(player, x);
            return 0.0;
        };
        let lower = self.lower.row(player);
        let upper = self.upper.row(player);
        let term = |l: usize, centre: f64| Term {
            centre,
            slope: slope(l),
            lower: lower[l],
            upper: upper[l],
        };
        let terms = x.iter().enumerate().map(|(l, &x)| term(l, x));
        let multiplier = knapsack(terms, totals[player], 0.0);
        for (l, x) in x.iter_mut().enumerate() {
            *x = term(l, *x).at(multiplier);
        }
        multiplier
    }

    /// Moves `x` into the player's box, whatever its budget.
    #[inline]
    pub(super) fn clip(&self, player: usize, x: &mut [f64]) {
        let bounds = self.lower.row(player).iter().zip(self.upper.row(player));
        for (x, (&lower, &upper)) in x.iter_mut().zip(bounds) {
            *x = clip(*x, lower, upper);
        }
    }

    /// By how much `x` breaks the player's bounds or budget.
    pub fn violation(&self, player: usize, x: &[f64]) -> f64 {
        let lower = self.lower.row(player);
        let upper = self.upper.row(player);
        let imbalance = match &self.totals {
            Some(totals) => (x.iter().sum::<f64>() - totals[player]).abs(),
            None => 0.0,
        };
        (0..x.len())
            .map(|l| (lower[l] - x[l]).max(x[l] - upper[l]))
            .fold(imbalance, f64::max)
    }

    /// Whether no budget ties a player's coordinates together.
    pub fn are_boxes(&self) -> bool {
        self.totals.is_none()
    }

    /// Whether all sets are bounded.
    pub fn is_compact(&self) -> bool {
        let below = self.lower.values().iter().all(|bound| bound.is_finite());
        let above = self.upper.values().iter().all(|bound| bound.is_finite());
        // With a budget, the bounds on one side limit the other side too.
        (below && above) || (self.totals.is_some() && (below || above))
    }
}

/// How far rounding can move the sum of up to 1,000 `values`.
fn rounding_in_sum(values: &[f64]) -> f64 {
    1e-13 * values.iter().map(|value| value.abs()).sum::<f64>()
}
