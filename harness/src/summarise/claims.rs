//! Tests what an experiment expects against its runs.
//!
//! To test that one cell is faster than another, their runs are paired by number, as paired runs
//! share their random draws. Each pair gives a ratio of times to the target. The claim holds if the
//! 95% interval of the median ratio lies wholly above the claimed factor, and fails if it lies
//! wholly below.
//!
//! A time is known only between two samples, or to lie beyond the run's end. So each ratio is known
//! only within bounds, and the interval is widened to hold wherever in its bounds each ratio lies.

use super::runs::Crossing;
use super::{Bounds, CellSummary, Runs, Status, median_interval, quantile, sorted};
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
    /// The interval includes the claimed factor, and exact times would not change that.
    Scatter,
    /// There are too few pairs for an interval.
    FewRuns,
    /// Longer runs might decide.
    Horizon,
    /// Closer samples might decide.
    Resolution,
    /// Runs that a stopping rule ended might decide, if they went on.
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
    pub parts: Vec<Part>,
}

/// A claim about one cell, or about two that are neighbours in a claimed order.
pub struct Part {
    pub verdict: Verdict,
    pub evidence: Evidence,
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
    pub median: Bounds,
    /// The 95% interval of the median. It needs six pairs.
    pub interval: Option<Bounds>,
    pub pairs: usize,
    /// Pairs in which a run did not reach the target.
    pub censored: usize,
}

/// The runs of one number in the two cells.
struct Pair {
    fast: Crossing,
    slow: Crossing,
}

impl Pair {
    /// Bounds on slow / fast. The ratio is least if the slow run was early and the fast run was
    /// late.
    fn ratio(&self) -> Bounds {
        let fast = self.fast.between;
        let slow = self.slow.between;
        Bounds {
            least: ratio(slow.least, fast.most),
            most: ratio(slow.most, fast.least),
        }
    }

    fn is_censored(&self) -> bool {
        !(self.fast.has_reached() && self.slow.has_reached())
    }

    fn is_cut_short(&self) -> bool {
        self.fast.cut_short || self.slow.cut_short
    }
}

/// Equal times are a tie. That includes two runs that start at the target, where 0 / 0 is NaN.
fn ratio(slow: f64, fast: f64) -> f64 {
    if slow == fast { 1.0 } else { slow / fast }
}

fn median(ratios: &[Bounds]) -> Bounds {
    Bounds {
        least: quantile(&sorted(ratios.iter().map(|ratio| ratio.least)), 0.5),
        most: quantile(&sorted(ratios.iter().map(|ratio| ratio.most)), 0.5),
    }
}

/// A 95% interval of the median ratio. It holds wherever each ratio lies within its bounds, because
/// no order statistic falls when a value rises.
fn interval(ratios: &[Bounds]) -> Option<Bounds> {
    let if_least = median_interval(&sorted(ratios.iter().map(|ratio| ratio.least)))?;
    let if_most = median_interval(&sorted(ratios.iter().map(|ratio| ratio.most)))?;
    Some(Bounds {
        least: if_least.least,
        most: if_most.most,
    })
}

/// Whether exact times in the `chosen` pairs could decide the claim, if they fell out at their most
/// favourable.
fn could_decide(pairs: &[Pair], by: f64, chosen: impl Fn(&Pair) -> bool) -> bool {
    // With its bounds swapped, a ratio counts at its most for the interval's lower end, and at its
    // least for the upper.
    let favourable: Vec<Bounds> = pairs
        .iter()
        .map(|pair| {
            let Bounds { least, most } = pair.ratio();
            if chosen(pair) {
                Bounds {
                    least: most,
                    most: least,
                }
            } else {
                Bounds { least, most }
            }
        })
        .collect();
    interval(&favourable).is_some_and(|interval| interval.least > by || interval.most < by)
}

/// Why an interval includes the claimed factor `by`. The cheapest remedy is named first.
fn doubt(pairs: &[Pair], by: f64) -> Doubt {
    if could_decide(pairs, by, |pair| !pair.is_censored()) {
        Doubt::Resolution
    } else if could_decide(pairs, by, Pair::is_cut_short) {
        Doubt::StoppingRule
    } else if could_decide(pairs, by, |_| true) {
        Doubt::Horizon
    } else {
        Doubt::Scatter
    }
}

impl Ratio {
    /// Whether the ratio is above `by`, and the ratio.
    pub fn test(faster: &Runs, slower: &Runs, by: f64) -> (Verdict, Self) {
        let pairs: Vec<Pair> = std::iter::zip(faster.crossings(), slower.crossings())
            .map(|(fast, slow)| Pair { fast, slow })
            .collect();
        let ratios: Vec<Bounds> = pairs.iter().map(Pair::ratio).collect();
        let ratio = Self {
            median: median(&ratios),
            interval: interval(&ratios),
            pairs: pairs.len(),
            censored: pairs.iter().filter(|pair| pair.is_censored()).count(),
        };
        let panics = faster.count(Status::Panicked) + slower.count(Status::Panicked);
        let verdict = match ratio.interval {
            _ if panics > 0 => Verdict::Inconclusive(Doubt::Panic),
            None => Verdict::Inconclusive(Doubt::FewRuns),
            Some(interval) if interval.least > by => Verdict::Holds,
            Some(interval) if interval.most < by => Verdict::Fails,
            Some(_) => Verdict::Inconclusive(doubt(&pairs, by)),
        };
        (verdict, ratio)
    }
}

/// Tests that every run reaches the target or, if `all_reach` is false, that none does.
fn test_count(group: &Runs, all_reach: bool) -> Verdict {
    let runs = group.crossings();
    // A run that was cut short refutes nothing: it might have gone either way.
    let is_refuted = runs
        .iter()
        .any(|run| !run.cut_short && run.has_reached() != all_reach);
    if group.count(Status::Panicked) > 0 {
        Verdict::Inconclusive(Doubt::Panic)
    } else if is_refuted {
        Verdict::Fails
    } else if runs.iter().any(|run| run.cut_short) {
        Verdict::Inconclusive(Doubt::StoppingRule)
    } else {
        Verdict::Holds
    }
}

/// Tests each part of a claim. Skipped cells are left out of it.
pub fn judge(claim: &Claim<usize>, cells: &[Option<CellSummary>]) -> Judgement {
    let named: Vec<(usize, &Runs)> = claim
        .cells
        .iter()
        .filter_map(|&index| Some((index, &cells[index].as_ref()?.runs)))
        .collect();
    let mut parts = Vec::new();
    if let Expectation::Order { by, measure } = claim.expectation {
        for (&(faster, fast), &(slower, slow)) in named.iter().zip(named.iter().skip(1)) {
            let (verdict, ratio) = Ratio::test(&fast.by(measure), &slow.by(measure), by);
            parts.push(Part {
                verdict,
                evidence: Evidence::Ratio {
                    faster,
                    slower,
                    ratio,
                },
            });
        }
    } else {
        for (cell, runs) in named {
            parts.push(Part {
                verdict: test_count(runs, claim.expectation == Expectation::Reaches),
                evidence: Evidence::Count { cell },
            });
        }
    }
    let worst = parts.iter().map(|part| part.verdict).max();
    Judgement {
        verdict: worst.unwrap_or(Verdict::Inconclusive(Doubt::FewRuns)),
        parts,
    }
}
