//! The vector operations in plain Rust, for any CPU. They define what the other sets must compute.

use super::{Block, Simd};
use crate::numeric::{greater, lesser};

/// No instructions beyond the target's baseline.
#[derive(Clone, Copy)]
pub struct Portable;

/// Applies `operation` to each of the four pairs.
#[inline(always)]
fn lanes(a: [f64; 4], b: [f64; 4], operation: impl Fn(f64, f64) -> f64) -> [f64; 4] {
    [
        operation(a[0], b[0]),
        operation(a[1], b[1]),
        operation(a[2], b[2]),
        operation(a[3], b[3]),
    ]
}

/// The least of four numbers.
#[inline(always)]
pub(super) fn least_lane([a, b, c, d]: [f64; 4]) -> f64 {
    lesser(lesser(a, c), lesser(b, d))
}

impl Simd for Portable {
    #[inline(never)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn add(self, a: [f64; 4], b: [f64; 4]) -> [f64; 4] {
        lanes(a, b, |a, b| a + b)
    }

    #[inline(always)]
    fn sub(self, a: [f64; 4], b: [f64; 4]) -> [f64; 4] {
        lanes(a, b, |a, b| a - b)
    }

    #[inline(always)]
    fn mul(self, a: [f64; 4], b: [f64; 4]) -> [f64; 4] {
        lanes(a, b, |a, b| a * b)
    }

    #[inline(always)]
    fn min(self, a: [f64; 4], b: [f64; 4]) -> [f64; 4] {
        lanes(a, b, lesser)
    }

    #[inline(always)]
    fn max(self, a: [f64; 4], b: [f64; 4]) -> [f64; 4] {
        lanes(a, b, greater)
    }

    #[inline(always)]
    fn where_less(self, a: [f64; 4], b: [f64; 4], value: [f64; 4]) -> [f64; 4] {
        std::array::from_fn(|lane| if a[lane] < b[lane] { value[lane] } else { 0.0 })
    }

    #[inline(always)]
    fn at_most(self, a: [f64; 4], b: [f64; 4]) -> u32 {
        (0..4)
            .map(|lane| u32::from(a[lane] <= b[lane]) << lane)
            .sum()
    }

    #[inline(always)]
    fn least(self, block: &Block) -> f64 {
        let (quads, _) = block.as_chunks();
        let mut least = [f64::INFINITY; 4];
        for &quad in quads {
            least = self.min(quad, least);
        }
        least_lane(least)
    }

    #[inline(always)]
    fn split(self, block: &Block, limit: f64) -> (u32, Block) {
        let due = block
            .iter()
            .rev()
            .fold(0, |due, &time| due << 1 | u32::from(time <= limit));
        let mut rest = *block;
        rest.iter_mut()
            .for_each(|time| *time = if *time <= limit { f64::INFINITY } else { *time });
        (due, rest)
    }
}
