//! Finds the player who starts next.
//!
//! The players' times are the leaves of a tree. Each entry of an inner node is the least time below
//! it. A node has 32 entries, which vector instructions scan at once, so 1,000 players need only
//! two levels.

use asynag_algorithms::numeric::lesser;
use asynag_algorithms::numeric::simd::{Block, Simd};

/// The number of entries in a [`Block`].
const WIDTH: usize = 32;

#[derive(Clone)]
#[repr(align(64))]
struct Node(Block);

impl Node {
    /// A node whose first `entries` are `time`. The others never come first.
    fn filled(entries: usize, time: f64) -> Self {
        Self(std::array::from_fn(|k| {
            if k < entries { time } else { f64::INFINITY }
        }))
    }

    /// The first entry that is no later than `time`.
    #[inline(always)]
    fn position_of(&self, simd: impl Simd, time: f64) -> usize {
        let (due, _) = simd.split(&self.0, time);
        due.trailing_zeros() as usize
    }
}

/// Who starts an update, and when.
#[derive(Clone, Copy)]
pub struct Start {
    pub player: usize,
    pub time: f64,
}

pub struct Queue {
    /// The players' times, then the least of each node of those, and so on. Empty for few players.
    levels: Vec<Vec<Node>>,
    root: Node,
    /// The first start, as the last search found it.
    expected: Start,
    /// The earliest time that was set since that search. If it is later than `expected`, the search
    /// still holds.
    earliest_change: f64,
}

#[inline(always)]
fn lower(entry: &mut f64, time: f64) {
    *entry = lesser(*entry, time);
}

impl Queue {
    /// Everyone starts at `time`.
    pub fn new(players: usize, time: f64) -> Self {
        let mut levels = Vec::new();
        let mut entries = players;
        while entries > WIDTH {
            let firsts = (0..entries).step_by(WIDTH);
            levels.push(
                firsts
                    .map(|first| Node::filled(entries - first, time))
                    .collect(),
            );
            entries = entries.div_ceil(WIDTH);
        }
        Self {
            levels,
            root: Node::filled(entries, time),
            expected: Start { player: 0, time },
            earliest_change: f64::INFINITY,
        }
    }

    /// The lowest-numbered player among those with the earliest time.
    #[inline(always)]
    pub fn first(&mut self, simd: impl Simd) -> Start {
        if self.earliest_change <= self.expected.time {
            self.search(simd);
        }
        self.expected
    }

    /// Whether the root holds all players.
    pub fn is_flat(&self) -> bool {
        self.levels.is_empty()
    }

    /// The player who will most likely be first next. At the very end, it may be none that exists.
    pub fn expected(&self) -> usize {
        self.expected.player
    }

    /// Takes the first player out, until it is hastened. The next one is sought at once: the update
    /// in between seldom changes the answer, and the processor can work on both together.
    #[inline(always)]
    pub fn remove_first(&mut self, simd: impl Simd) {
        let mut index = self.expected.player;
        let mut time = f64::INFINITY;
        for level in &mut self.levels {
            let Node(entries) = &mut level[index / WIDTH];
            entries[index % WIDTH] = time;
            index /= WIDTH;
            time = simd.least(entries);
        }
        self.root.0[index % WIDTH] = time;
        self.search(simd);
    }

    /// Follows the least time from the root down to its player.
    #[inline(always)]
    fn search(&mut self, simd: impl Simd) {
        let time = simd.least(&self.root.0);
        let mut index = self.root.position_of(simd, time);
        for level in self.levels.iter().rev() {
            index = index * WIDTH + level[index].position_of(simd, time);
        }
        self.expected = Start {
            player: index,
            time,
        };
        self.earliest_change = f64::INFINITY;
    }

    /// Moves a player's time forward to `time`, if that is earlier.
    #[inline(always)]
    pub fn hasten(&mut self, mut index: usize, time: f64) {
        lower(&mut self.earliest_change, time);
        for level in &mut self.levels {
            lower(&mut level[index / WIDTH].0[index % WIDTH], time);
            index /= WIDTH;
        }
        lower(&mut self.root.0[index % WIDTH], time);
    }
}
