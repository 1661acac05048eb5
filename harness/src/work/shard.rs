//! Divides runs into shards: the shares of the work that different machines do.
//!
//! Every machine works out the whole division from the plan alone, and keeps its own share. So the
//! machines need not talk to each other.

use std::collections::BTreeSet;
use std::ops::Range;
use std::str::FromStr;

use super::Job;
use crate::plan::Cell;

/// The cost of one tuning run of every candidate.
fn trial_cost(cell: &Cell) -> f64 {
    cell.candidates
        .iter()
        .map(|candidate| candidate.setup.cost())
        .sum()
}

/// Half of the work, so that a tuned cell can be shared out too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Stage {
    /// Only tuning runs
    Tuning,
    /// The reported runs, once every share of the tuning has ended
    Reported,
}

/// Share `index`, counted from 0, of `count`.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    index: usize,
    count: usize,
    pub stage: Option<Stage>,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('/').and_then(|(k, count)| {
            let k: usize = k.trim().parse().ok()?;
            Some((k, count.trim().parse().ok()?))
        });
        match numbers {
            Some((k, count)) if (1..=count).contains(&k) && count <= Self::MAX => Ok(Self {
                index: k - 1,
                count,
                stage: None,
            }),
            _ => Err(format!(
                "expected K/N with 1 ≤ K ≤ N ≤ {}, as in 2/8",
                Self::MAX
            )),
        }
    }
}

/// Work that goes to one share whole.
struct Piece<T> {
    cost: f64,
    work: T,
}

/// Some reported runs of a cell.
struct CellRuns {
    cell: usize,
    runs: Range<u64>,
}

/// A share of the tuning.
pub struct Trials<'a> {
    /// The cells that this share tunes from start to end.
    pub whole_cells: Vec<usize>,
    /// Its tuning runs of the other cells.
    pub jobs: Vec<Job<'a>>,
}

impl Shard {
    pub const MAX: usize = 100_000;
    pub const WHOLE: Self = Self {
        index: 0,
        count: 1,
        stage: None,
    };

    /// The pieces that fall to this share. The costliest go first, each to the share with the least
    /// work so far.
    fn deal<T>(self, mut pieces: Vec<Piece<T>>) -> Vec<T> {
        pieces.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        // Each share's load, with its number. A load is not negative, so its bits grow with it.
        let mut loads: BTreeSet<(u64, usize)> = (0..self.count).map(|share| (0, share)).collect();
        let mut mine = Vec::new();
        for piece in pieces {
            let (load, share) = loads.pop_first().unwrap_or_default();
            loads.insert(((f64::from_bits(load) + piece.cost).to_bits(), share));
            if share == self.index {
                mine.push(piece.work);
            }
        }
        mine
    }

    /// For each cell, the reported runs that fall to this share.
    ///
    /// Without stages a tuned cell goes to one share whole, as its reported runs must wait for its
    /// tuning.
    pub fn runs(self, cells: &[Cell]) -> Vec<Vec<u64>> {
        let mut pieces = Vec::new();
        for (index, cell) in cells.iter().enumerate() {
            let Some(first) = cell.candidates.first() else {
                continue;
            };
            let cost = first.setup.cost();
            let runs = first.setup.runs as u64;
            let waits_for_tuning = cell.tuning_runs > 0 && self.stage.is_none();
            if self.count == 1 || waits_for_tuning {
                pieces.push(Piece {
                    cost: trial_cost(cell) * cell.tuning_runs as f64 + cost * runs as f64,
                    work: CellRuns {
                        cell: index,
                        runs: 0..runs,
                    },
                });
            } else {
                pieces.extend((0..runs).map(|run| Piece {
                    cost,
                    work: CellRuns {
                        cell: index,
                        runs: run..run + 1,
                    },
                }));
            }
        }
        let mut mine = vec![Vec::new(); cells.len()];
        for CellRuns { cell, runs } in self.deal(pieces) {
            mine[cell].extend(runs);
        }
        mine
    }

    /// The tuning that falls to this share.
    pub fn trials(self, cells: &[Cell]) -> Trials<'_> {
        let tuned = (0..cells.len()).filter(|&cell| cells[cell].tuning_runs > 0);
        // A race cannot be divided. So cells race only if there is a race for every share, and are
        // tuned in full otherwise.
        let keep_races = tuned.clone().filter(|&cell| cells[cell].race).count() >= self.count;
        let (races, others): (Vec<usize>, Vec<usize>) =
            tuned.partition(|&cell| cells[cell].race && keep_races);

        // A run's candidates stay together to share its schedule, if that leaves work for every
        // share.
        let runs: usize = others.iter().map(|&cell| cells[cell].tuning_runs).sum();
        let mut pieces = Vec::new();
        for cell in others {
            let candidates = &cells[cell].candidates;
            let together = if runs >= self.count {
                candidates.len()
            } else {
                1
            };
            for group in candidates.chunks(together) {
                let cost = group.iter().map(|one| one.setup.cost()).sum();
                for run in cells[cell].tuning_range() {
                    let work: Vec<Job> = group
                        .iter()
                        .map(|one| Job {
                            cell,
                            setup: &one.setup,
                            run,
                        })
                        .collect();
                    pieces.push(Piece { cost, work });
                }
            }
        }

        let races = races.into_iter().map(|cell| Piece {
            cost: trial_cost(&cells[cell]) * cells[cell].tuning_runs as f64,
            work: cell,
        });
        Trials {
            whole_cells: self.deal(races.collect()),
            jobs: self.deal(pieces).concat(),
        }
    }
}
