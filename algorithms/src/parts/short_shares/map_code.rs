//! `compression: auto` for the affine maps M p − b of `newton`.
//!
//! What steers the players is a map's value near their point p. So the slopes M are sent coarsely,
//! and the offsets b finely, and the offsets make up at p for what the slopes lack. Poor slopes can
//! then slow the players, but do not mislead them.
//!
//! The constants are empirical.

use super::rounding::{Levels, SHORT, TINY, short_above, tiny_above};
use crate::Player;
use crate::numeric::{dot, magnitude};

const OFFSET_BITS: usize = 17;
/// Rows that are left out go stale, which sets up waves on a network that mixes slowly, such as a
/// long cycle. So that is done only where player 0 reaches every other in this many hops.
const MOST_HOPS: usize = 5;
/// Where players have this many senders on average, their stale rows even out.
const MANY_SENDERS: usize = 4;
/// With fewer rows than these, there is little to save.
const FEWEST_ROWS: usize = 6;

#[derive(Clone, Debug)]
pub struct MapCode {
    rows: usize,
    portion: Portion,
    /// Room to rank the rows.
    ranking: Vec<Row>,
}

#[derive(Clone, Copy, Debug)]
struct Row {
    number: usize,
    /// The sum of the squares of the changes in its slopes.
    change: f64,
}

/// What each message has of the slopes.
#[derive(Clone, Copy, Debug)]
struct Portion {
    rows: usize,
    /// For each slope in those.
    bits: usize,
}

impl Portion {
    fn for_network(rows: usize, me: &Player) -> Self {
        let graph = &me.world.graph;
        // The rows of shared constraints have other units, so no one ranking suits all rows.
        if rows < FEWEST_ROWS || !me.shared().is_empty() || me.world.depth() > MOST_HOPS {
            Self { rows, bits: 6 }
        } else if graph.links() < MANY_SENDERS * graph.players() {
            Self {
                rows: (2 * rows).div_ceil(3),
                bits: 5,
            }
        } else {
            Self {
                rows: rows.div_ceil(2),
                bits: 4,
            }
        }
    }
}

impl MapCode {
    pub fn new(rows: usize, me: &Player) -> Self {
        Self {
            rows,
            portion: Portion::for_network(rows, me),
            ranking: Vec::new(),
        }
    }

    /// The bits of the slopes and the offsets.
    pub fn bits(&self) -> usize {
        let which_rows = if self.portion.rows < self.rows {
            self.rows
        } else {
            0
        };
        // The slopes have one scale, of which each row gives its share.
        let slopes = SHORT + self.portion.rows * (TINY + self.rows * self.portion.bits);
        let offsets = SHORT + self.rows * OFFSET_BITS;
        which_rows + slopes + offsets
    }

    /// Replaces the `change` in a map by what the receivers get.
    pub fn round(&mut self, change: &mut [f64], p: &[f64]) {
        let rows = self.rows;
        self.rank_rows(change);
        let scale = short_above(largest_slope(change, rows));
        for (rank, row) in self.ranking.iter().enumerate() {
            let (slopes, offset) = change[row.number * (rows + 1)..][..rows + 1].split_at_mut(rows);
            let exact_at_p = dot(slopes, p);
            if rank < self.portion.rows {
                let own_scale = scale * tiny_above(magnitude(slopes) / scale);
                Levels::up_to(own_scale, self.portion.bits).round_all(slopes);
            } else {
                slopes.fill(0.0);
            }
            offset[0] -= exact_at_p - dot(slopes, p);
        }
        let scale = short_above(largest_offset(change, rows));
        round_offsets(change, rows, Levels::up_to(scale, OFFSET_BITS));
    }

    /// Puts the rows whose slopes have changed most first.
    fn rank_rows(&mut self, change: &[f64]) {
        self.ranking.clear();
        for (number, row) in change.chunks_exact(self.rows + 1).enumerate() {
            let slopes = &row[..self.rows];
            self.ranking.push(Row {
                number,
                change: dot(slopes, slopes),
            });
        }
        self.ranking
            .sort_unstable_by(|a, b| b.change.total_cmp(&a.change).then(a.number.cmp(&b.number)));
    }
}

pub fn largest_slope(map: &[f64], rows: usize) -> f64 {
    map.chunks_exact(rows + 1)
        .map(|row| magnitude(&row[..rows]))
        .fold(0.0, f64::max)
}

pub fn largest_offset(map: &[f64], rows: usize) -> f64 {
    map.chunks_exact(rows + 1)
        .map(|row| row[rows].abs())
        .fold(0.0, f64::max)
}

pub fn round_offsets(map: &mut [f64], rows: usize, levels: Levels) {
    for row in map.chunks_exact_mut(rows + 1) {
        row[rows] = levels.round(row[rows]);
    }
}
