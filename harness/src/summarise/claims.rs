//! Tests what an experiment expects against its runs.

use super::runs::Crossing;
use super::{CellSummary, Runs, Status, median_interval, quantile, sorted};
use crate::spec::{Claim, Expectation};

/// Ordered so that a claim's verdict is the greatest of its parts'.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Holds,
    Inconclusive(Doubt),
    Fails,
}

/// What keeps the runs from deciding a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    Scatter,
    FewRuns,
    Horizon,
    Resolution,
    StoppingRule,
    Panic,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Inconclusive(_) => "inconclusive",
            Self::Fails => "fails",
        }
    }
}

pub struct Judgement {
    pub verdict: Verdict,
    pub parts: Vec<(Verdict, Evidence)>,
}

pub enum Evidence {
    Count {
        cell: usize,
    },
    Ratio {
        faster: usize,
        slower: usize,
        ratio: Ratio,
    },
}

/// The slower cell's time to target over the faster one's, run by run.
#[derive(Debug, PartialEq)]
pub struct Ratio {
    /// Bounds on the median ratio, as each time is known only between two samples, or beyond the
    /// run's end.
    pub median: [f64; 2],
    /// The exact 95% interval of the median, widened by those bounds. It needs six pairs.
    pub interval: Option<[f64; 2]>,
    pub pairs: usize,
    /// Pairs in which a run did not reach the target.
    pub censored: usize,
}

/// The least and the greatest ratio that a pair's times allow.
fn bounds(fast: &Crossing, slow: &Crossing) -> [f64; 2] {
    let over = |above: f64, below: f64| if above == below { 1.0 } else { above / below };
    let (fast, slow) = (fast.between, slow.between);
    [over(slow[0], fast[1]), over(slow[1], fast[0])]
}

/// The lower end comes from the pairs' first bounds, and the upper from their second.
fn interval(pairs: impl Iterator<Item = [f64; 2]> + Clone) -> Option<[f64; 2]> {
    let end =
        |end: usize| Some(median_interval(&sorted(pairs.clone().map(|pair| pair[end])))?[end]);
    Some([end(0)?, end(1)?])
}

impl Ratio {
    /// The ratio, and whether it is above `by`.
    pub fn test(faster: &Runs, slower: &Runs, by: f64) -> (Verdict, Self) {
        let crossings = [faster, slower].map(Runs::crossings);
        let pairs = || crossings[0].iter().zip(&crossings[1]);
        let known = || pairs().map(|(fast, slow)| bounds(fast, slow));
        let censored = |(fast, slow): (&Crossing, &Crossing)| {
            (fast.between[1] + slow.between[1]).is_infinite()
        };
        let ratio = Self {
            median: [0, 1].map(|end| quantile(&sorted(known().map(|pair| pair[end])), 0.5)),
            interval: interval(known()),
            pairs: pairs().count(),
            censored: pairs().filter(|&pair| censored(pair)).count(),
        };
        // Whether exact times in some of the pairs could decide, if they fell out at their most
        // favourable.
        let hinges_on = |chosen: &dyn Fn((&Crossing, &Crossing)) -> bool| {
            let best = pairs().zip(known()).map(|(pair, [low, high])| {
                if chosen(pair) {
                    [high, low]
                } else {
                    [low, high]
                }
            });
            interval(best).is_some_and(|[low, high]| low > by || high < by)
        };
        let cut_short = |(fast, slow): (&Crossing, &Crossing)| fast.cut_short || slow.cut_short;
        let verdict = match ratio.interval {
            _ if faster.count(Status::Panicked) + slower.count(Status::Panicked) > 0 => {
                Verdict::Inconclusive(Doubt::Panic)
            }
            None => Verdict::Inconclusive(Doubt::FewRuns),
            Some([low, _]) if low > by => Verdict::Holds,
            Some([_, high]) if high < by => Verdict::Fails,
            _ if hinges_on(&|pair| !censored(pair)) => Verdict::Inconclusive(Doubt::Resolution),
            _ if hinges_on(&cut_short) => Verdict::Inconclusive(Doubt::StoppingRule),
            _ if hinges_on(&|_| true) => Verdict::Inconclusive(Doubt::Horizon),
            _ => Verdict::Inconclusive(Doubt::Scatter),
        };
        (verdict, ratio)
    }
}

/// Whether every run reaches the target, or else whether none does.
fn count(group: &Runs, all_reach: bool) -> Verdict {
    let (runs, refutes) = (group.crossings(), |run: &Crossing| {
        !run.cut_short && run.between[1].is_finite() != all_reach
    });
    match () {
        _ if group.count(Status::Panicked) > 0 => Verdict::Inconclusive(Doubt::Panic),
        _ if runs.iter().any(refutes) => Verdict::Fails,
        _ if runs.iter().any(|run| run.cut_short) => Verdict::Inconclusive(Doubt::StoppingRule),
        _ => Verdict::Holds,
    }
}

pub fn judge(claim: &Claim<usize>, cells: &[Option<CellSummary>]) -> Judgement {
    let named: Vec<(usize, &CellSummary)> = claim
        .cells
        .iter()
        .filter_map(|&index| Some((index, cells[index].as_ref()?)))
        .collect();
    let parts: Vec<(Verdict, Evidence)> = match claim.expectation {
        Expectation::Order { by, measure } => {
            let compare = |pair: &[(usize, &CellSummary)]| {
                let (verdict, ratio) =
                    Ratio::test(&pair[0].1.runs.by(measure), &pair[1].1.runs.by(measure), by);
                (
                    verdict,
                    Evidence::Ratio {
                        faster: pair[0].0,
                        slower: pair[1].0,
                        ratio,
                    },
                )
            };
            named.windows(2).map(compare).collect()
        }
        expectation => {
            let count = |&(cell, summary): &(usize, &CellSummary)| {
                (
                    count(&summary.runs, expectation == Expectation::Reaches),
                    Evidence::Count { cell },
                )
            };
            named.iter().map(count).collect()
        }
    };
    Judgement {
        verdict: parts
            .iter()
            .map(|(verdict, _)| *verdict)
            .max()
            .unwrap_or(Verdict::Inconclusive(Doubt::FewRuns)),
        parts,
    }
}
