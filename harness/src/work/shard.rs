//! Divides runs into shares for machines.

use std::collections::BTreeSet;
use std::str::FromStr;

use super::Job;
use crate::plan::Cell;

/// Of one tuning run of every candidate.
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
        let numbers = text
            .split_once('/')
            .and_then(|(k, n)| k.trim().parse::<usize>().ok().zip(n.trim().parse().ok()));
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

impl Shard {
    pub const MAX: usize = 100_000;
    pub const WHOLE: Self = Self {
        index: 0,
        count: 1,
        stage: None,
    };

    /// The pieces that fall to this share. The costliest go first, each to the share with the least
    /// work so far.
    fn deal<T>(self, mut pieces: Vec<(f64, T)>) -> impl Iterator<Item = T> {
        pieces.sort_by(|a, b| b.0.total_cmp(&a.0));
        // Loads are non-negative, so their bits order as they do.
        let mut loads: BTreeSet<(u64, usize)> = (0..self.count).map(|share| (0, share)).collect();
        pieces.into_iter().filter_map(move |(cost, piece)| {
            let (load, share) = loads.pop_first().unwrap_or_default();
            loads.insert(((f64::from_bits(load) + cost).to_bits(), share));
            (share == self.index).then_some(piece)
        })
    }

    /// For each cell, the reported runs that fall to this share. It depends on the plan alone.
    /// Without stages a tuned cell goes to one share whole, as its reported runs must wait for its
    /// tuning.
    pub fn runs(self, cells: &[Cell]) -> Vec<Vec<u64>> {
        let mut pieces = Vec::new();
        for (index, cell) in cells.iter().enumerate() {
            let Some((cost, runs)) = cell
                .candidates
                .first()
                .map(|first| (first.setup.cost(), first.setup.runs as u64))
            else {
                continue;
            };
            if self.count == 1 || (cell.tuning_runs > 0 && self.stage.is_none()) {
                pieces.push((
                    trial_cost(cell) * cell.tuning_runs as f64 + cost * runs as f64,
                    (index, 0..runs),
                ));
            } else {
                pieces.extend((0..runs).map(|run| (cost, (index, run..run + 1))));
            }
        }
        let mut mine = vec![Vec::new(); cells.len()];
        self.deal(pieces)
            .for_each(|(index, runs)| mine[index].extend(runs));
        mine
    }

    /// The cells that this share tunes whole, and its runs of the others. A race cannot be divided,
    /// so races are kept only if there is one for every share. A run's candidates stay together, to
    /// share its schedule, if that leaves work for all.
    pub fn trials(self, cells: &[Cell]) -> (Vec<usize>, Vec<Job<'_>>) {
        let tuned = || {
            cells
                .iter()
                .enumerate()
                .filter(|(_, cell)| cell.tuning_runs > 0)
        };
        let keep_races = tuned().filter(|(_, cell)| cell.race).count() >= self.count;
        let (races, others): (Vec<_>, Vec<_>) =
            tuned().partition(|(_, cell)| cell.race && keep_races);
        let together = others
            .iter()
            .map(|(_, cell)| cell.tuning_runs)
            .sum::<usize>()
            >= self.count;
        let mut pieces: Vec<(f64, Vec<Job>)> = Vec::new();
        for (cell, own) in others {
            for group in own
                .candidates
                .chunks(if together { own.candidates.len() } else { 1 })
            {
                let cost = group.iter().map(|one| one.setup.cost()).sum();
                pieces.extend(own.tuning_range().map(|run| {
                    (
                        cost,
                        group
                            .iter()
                            .map(|one| Job {
                                cell,
                                setup: &one.setup,
                                run,
                            })
                            .collect(),
                    )
                }));
            }
        }
        let races = races
            .into_iter()
            .map(|(index, cell)| (trial_cost(cell) * cell.tuning_runs as f64, index));
        (
            self.deal(races.collect()).collect(),
            self.deal(pieces).flatten().collect(),
        )
    }
}
