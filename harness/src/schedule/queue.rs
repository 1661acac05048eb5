//! Each player's next start, as a tree of minima with wide nodes that vector instructions scan.

use asynag_algorithms::numeric::lesser;
use asynag_algorithms::numeric::simd::{Block, Simd};

const WIDTH: usize = 32;

#[derive(Clone)]
#[repr(align(64))]
struct Node(Block);

pub struct Queue {
    /// The players' times, then the least of each node of those, and so on. Empty for few players.
    levels: Vec<Vec<Node>>,
    root: Node,
    /// The first player and its time, as found one step ahead, and the earliest time set since
    /// then.
    expected: (usize, f64),
    earliest_change: f64,
}

#[inline(always)]
fn lower(entry: &mut f64, time: f64) {
    *entry = lesser(*entry, time);
}

impl Queue {
    /// Everyone starts at `time`.
    pub fn new(players: usize, time: f64) -> Self {
        let node = |entries: usize| {
            Node(std::array::from_fn(|k| {
                if k < entries { time } else { f64::INFINITY }
            }))
        };
        let (mut levels, mut entries) = (Vec::new(), players);
        while entries > WIDTH {
            levels.push(
                (0..entries)
                    .step_by(WIDTH)
                    .map(|first| node(entries - first))
                    .collect(),
            );
            entries = entries.div_ceil(WIDTH);
        }
        Self {
            levels,
            root: node(entries),
            expected: (0, time),
            earliest_change: f64::INFINITY,
        }
    }

    /// The lowest-numbered player among those with the earliest time.
    #[inline(always)]
    pub fn first(&mut self, simd: impl Simd) -> (usize, f64) {
        if self.earliest_change <= self.expected.1 {
            (self.expected, self.earliest_change) = (self.search(simd), f64::INFINITY);
        }
        self.expected
    }

    /// Whether the root holds all players.
    pub fn is_flat(&self) -> bool {
        self.levels.is_empty()
    }

    /// The player who will most likely be first next. At the very end, it may be none that exists.
    pub fn expected(&self) -> usize {
        self.expected.0
    }

    /// Takes the first player out, until it is hastened. The next one is sought at once: the update
    /// in between seldom changes the answer, and the processor can work on both together.
    #[inline(always)]
    pub fn remove_first(&mut self, simd: impl Simd) {
        let (mut index, mut time) = (self.expected.0, f64::INFINITY);
        for level in &mut self.levels {
            let node = &mut level[index / WIDTH].0;
            node[index % WIDTH] = time;
            (index, time) = (index / WIDTH, simd.least(node));
        }
        self.root.0[index % WIDTH] = time;
        (self.expected, self.earliest_change) = (self.search(simd), f64::INFINITY);
    }

    #[inline(always)]
    fn search(&self, simd: impl Simd) -> (usize, f64) {
        let time = simd.least(&self.root.0);
        let mut index = simd.split(&self.root.0, time).0.trailing_zeros() as usize;
        for level in self.levels.iter().rev() {
            index = index * WIDTH + simd.split(&level[index].0, time).0.trailing_zeros() as usize;
        }
        (index, time)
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
