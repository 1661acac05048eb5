//! The point that a run's gap is measured to.
//!
//! The gap is ‖x − r‖∞ / ‖r‖∞ for the reference r. If r is 0, it is the distance ‖x‖∞ itself. If
//! there is no r, it is the natural residual. In a moving game, r changes from sample to sample.

use std::borrow::Cow;
use std::sync::Arc;

use asynag_algorithms::Instance;
use asynag_algorithms::equilibrium::Equilibrium;
use asynag_algorithms::numeric::magnitude;

use super::{MovingEquilibrium, Setup};

/// A mean of this share of the numbers in it is rounding.
const ROUNDING: f64 = 1e-13;

#[derive(Clone)]
pub enum Reference {
    /// The game's equilibrium x*.
    Equilibrium(Arc<Equilibrium>),
    /// The equilibrium x*(t) of a game that moves.
    Moving(Arc<MovingEquilibrium>),
    /// For a variant that only averages: the mean of the run's own start, for every player.
    MeanOfStart,
    /// The same, where that mean is 0 in every run, up to rounding.
    ZeroMean,
    /// The game has `equilibrium: none`.
    NoPoint,
}

/// What the numbers that are called gaps are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GapKind<'a> {
    /// A distance, divided by the size of the reference.
    Relative,
    /// A distance to 0.
    Absolute,
    /// A distance to an x*(t) that passes through 0.
    Undivided,
    /// The natural residual, with each player's own multipliers.
    Residual,
    /// The size of the measure with this name.
    Measure(&'a str),
}

impl<'a> GapKind<'a> {
    pub fn name(self) -> &'a str {
        match self {
            Self::Relative => "relative",
            Self::Absolute | Self::Undivided => "absolute",
            Self::Residual => "residual",
            Self::Measure(name) => name,
        }
    }
}

/// The kinds of gap that some cells have between them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GapKinds<'a> {
    Only(GapKind<'a>),
    /// A measure, and some other kind.
    Mixed,
    /// Relative and absolute ones.
    Distances,
    DistancesAndResiduals,
}

impl<'a> GapKinds<'a> {
    pub fn of(setups: impl Iterator<Item = &'a Arc<Setup>>) -> Self {
        let kinds: Vec<GapKind> = setups.map(|setup| setup.gap_kind()).collect();
        let first = kinds.first().copied().unwrap_or(GapKind::Relative);
        if kinds.iter().all(|&kind| kind == first) {
            Self::Only(first)
        } else if kinds.iter().any(|kind| matches!(kind, GapKind::Measure(_))) {
            Self::Mixed
        } else if kinds.contains(&GapKind::Residual) {
            Self::DistancesAndResiduals
        } else {
            Self::Distances
        }
    }
}

impl Reference {
    /// The reference of a variant that only averages.
    pub fn for_averaging(instance: &Instance, seed: u64) -> Self {
        let start = instance.start(seed, 0);
        let mean = mean_action(&start, instance.game().dimension());
        let cancels = magnitude(&mean) <= ROUNDING * magnitude(&start);
        // One random start may cancel by chance, so all runs must have this same start.
        if cancels && start == instance.start(seed, 1) {
            Self::ZeroMean
        } else {
            Self::MeanOfStart
        }
    }

    /// The actions, player after player, that a run from `start` should reach at t = 0. Empty if
    /// there are none.
    pub fn point(&self, start: &[f64], dimension: usize) -> Cow<'_, [f64]> {
        match self {
            Self::Equilibrium(equilibrium) => Cow::Borrowed(&equilibrium.x),
            Self::Moving(moving) => Cow::Borrowed(&moving.points[0].x),
            Self::MeanOfStart => {
                Cow::Owned(mean_action(start, dimension).repeat(start.len() / dimension))
            }
            Self::ZeroMean => Cow::Owned(vec![0.0; start.len()]),
            Self::NoPoint => Cow::Borrowed(&[]),
        }
    }

    /// What the players' estimates should be while they play `actions`, in a run that should reach
    /// `point`.
    pub fn true_mean(&self, instance: &Instance, actions: &[f64], point: &[f64]) -> Vec<f64> {
        match self {
            Self::Equilibrium(_) | Self::Moving(_) | Self::NoPoint => instance.mean(actions),
            // The mean that is sought does not move with the actions.
            Self::MeanOfStart | Self::ZeroMean => point[..instance.game().dimension()].to_vec(),
        }
    }

    /// The equilibrium, if it moves.
    pub fn moving(&self) -> Option<&MovingEquilibrium> {
        match self {
            Self::Moving(moving) => Some(moving),
            _ => None,
        }
    }

    pub fn gap_kind(&self) -> GapKind<'static> {
        match self {
            Self::Equilibrium(equilibrium) if equilibrium.x.iter().all(|&x| x == 0.0) => {
                GapKind::Absolute
            }
            Self::ZeroMean => GapKind::Absolute,
            Self::NoPoint => GapKind::Residual,
            Self::Moving(moving) if moving.passes_zero => GapKind::Undivided,
            Self::Equilibrium(_) | Self::Moving(_) | Self::MeanOfStart => GapKind::Relative,
        }
    }
}

/// The mean of all players' actions.
fn mean_action(actions: &[f64], dimension: usize) -> Vec<f64> {
    let players = actions.len() / dimension;
    (0..dimension)
        .map(|l| actions.iter().skip(l).step_by(dimension).sum::<f64>() / players as f64)
        .collect()
}
