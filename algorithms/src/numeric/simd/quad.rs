//! Four numbers that are added, subtracted and multiplied entry by entry, in one instruction.

use std::ops::{Add, Mul, Range, Sub};

use super::Simd;

/// Four numbers, and the instructions to use on them.
#[derive(Clone, Copy)]
pub struct Quad<S> {
    simd: S,
    lanes: [f64; 4],
}

/// Cuts `0..len` into ranges of four, and a shorter last one.
#[inline(always)]
pub fn quads(len: usize, mut each: impl FnMut(Range<usize>)) {
    for quad in 0..len / 4 {
        each(4 * quad..4 * quad + 4);
    }
    match len % 4 {
        0 => {}
        1 => each(len - 1..len),
        2 => each(len - 2..len),
        _ => each(len - 3..len),
    }
}

impl<S: Simd> Quad<S> {
    /// `value` four times.
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self {
            simd,
            lanes: [value; 4],
        }
    }

    /// Up to four `values`, and zeros.
    #[inline(always)]
    pub fn load(simd: S, values: &[f64]) -> Self {
        let mut lanes = [0.0; 4];
        lanes[..values.len()].copy_from_slice(values);
        Self { simd, lanes }
    }

    /// Fills `out`, which has up to four places.
    #[inline(always)]
    pub fn store(self, out: &mut [f64]) {
        out.copy_from_slice(&self.lanes[..out.len()]);
    }

    /// The sum of the four.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d] = self.lanes;
        (a + c) + (b + d)
    }

    /// The lesser of each pair; `other` if either is NaN.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        let lanes = self.simd.min(self.lanes, other.lanes);
        Self { lanes, ..self }
    }

    /// The greater of each pair; `other` if either is NaN.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        let lanes = self.simd.max(self.lanes, other.lanes);
        Self { lanes, ..self }
    }

    /// These numbers where `a` < `b`, and 0 elsewhere.
    #[inline(always)]
    pub fn where_less(self, a: Self, b: Self) -> Self {
        let lanes = self.simd.where_less(a.lanes, b.lanes, self.lanes);
        Self { lanes, ..self }
    }

    /// Whether the first `count` are 0 or more.
    #[inline(always)]
    pub fn is_non_negative(self, count: usize) -> bool {
        let a_bit_for_each = self.simd.at_most([0.0; 4], self.lanes);
        a_bit_for_each.trailing_ones() as usize >= count
    }
}

/// Gives `Quad` the operators `+`, `-` and `*`.
macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for Quad<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let lanes = self.simd.$method(self.lanes, other.lanes);
                Self { lanes, ..self }
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul);
