//! Vector instructions, chosen at run time. Only the innermost loops use them, and a variant or a
//! game of your own need not.
//!
//! A kernel is written once, on [`Quad`]s of four numbers, and compiled for each instruction set.
//! Every set does the same IEEE operations in the same order, with no fused multiply-add, so all
//! give the same bits.

mod portable;
mod quad;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::sync::atomic::{AtomicBool, Ordering};

pub use portable::Portable;
#[cfg(target_arch = "x86_64")]
pub use pulp::x86::V3 as Avx2;
pub use quad::{Quad, quads};

/// 32 times that are searched together, such as the arrivals in an inbox. None is NaN or negative.
pub type Block = [f64; 32];

/// An instruction set that this CPU has.
pub trait Simd: Copy {
    /// Runs `work`, which must be `#[inline(always)]`, compiled for these instructions.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;

    /// a + b.
    fn add(self, a: [f64; 4], b: [f64; 4]) -> [f64; 4];
    /// a − b.
    fn sub(self, a: [f64; 4], b: [f64; 4]) -> [f64; 4];
    /// a × b.
    fn mul(self, a: [f64; 4], b: [f64; 4]) -> [f64; 4];
    /// a where it is less than b, else b.
    fn min(self, a: [f64; 4], b: [f64; 4]) -> [f64; 4];
    /// `value` where a < b, else 0.
    fn where_less(self, a: [f64; 4], b: [f64; 4], value: [f64; 4]) -> [f64; 4];
    /// a where it is greater than b, else b.
    fn max(self, a: [f64; 4], b: [f64; 4]) -> [f64; 4];
    /// A bit for each lane in which a ≤ b.
    fn at_most(self, a: [f64; 4], b: [f64; 4]) -> u32;
    /// The least time.
    fn least(self, block: &Block) -> f64;
    /// A bit for each time that is at most `limit`, and the block with those times made infinite.
    fn split(self, block: &Block, limit: f64) -> (u32, Block);
}

static ALLOWED: AtomicBool = AtomicBool::new(true);

/// Turns vector instructions on or off, for the whole process.
pub fn allow(allowed: bool) {
    ALLOWED.store(allowed, Ordering::Relaxed);
}

/// Whether they may be used.
#[inline]
pub fn allowed() -> bool {
    ALLOWED.load(Ordering::Relaxed)
}

/// Asks the processor to fetch `values` into its cache. It changes nothing but speed.
#[inline(always)]
pub fn prefetch<T>(values: &[T]) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        /// The bytes that x86-64 processors fetch at once.
        const CACHE_LINE: usize = 64;
        let start = values.as_ptr().cast::<i8>();
        let size = size_of_val(values);
        let mut line = start.wrapping_sub(start.addr() % CACHE_LINE);
        while line < start.wrapping_add(size) {
            // SAFETY: every x86-64 processor has this instruction, and it accesses no memory.
            #[allow(unsafe_code)]
            unsafe {
                _mm_prefetch::<_MM_HINT_T0>(line)
            };
            line = line.wrapping_add(CACHE_LINE);
        }
    }
    let _ = values;
}

/// With more players than this, their state no longer fits in the nearest caches.
pub const PREFETCH_ABOVE: usize = 400;

/// Evaluates `$body` with `$simd` AVX2 if that is there and allowed, and else the baseline.
#[doc(hidden)]
#[macro_export]
macro_rules! vectorised {
    ( $simd:ident => $body:expr) => {
        'chosen: {
            use $crate::numeric::simd::{self, Simd as _};
            #[cfg(target_arch = "x86_64")]
            if let Some($simd) = simd::Avx2::try_new().filter(|_| simd::allowed()) {
                break 'chosen $simd.run(
                    #[inline(always)]
                    move || $body,
                );
            }
            let $simd = simd::Portable;
            $simd.run(
                #[inline(always)]
                move || $body,
            )
        }
    };
}

/// Evaluates `$body` vectorised, with `$len` a compile-time constant if it is small.
/// Loops over a dozen numbers then unroll into a few instructions.
macro_rules! unrolled {
    ($simd:ident, $len:ident => $body:expr) => {
        unrolled!($simd, $len => $body; 1 2 3 4 5 6 7 8 9 10 11 12)
    };
    ($simd:ident, $len:ident => $body:expr; $($small:literal)*) => {
        match $len {
            $($small => $crate::vectorised!($simd => { let $len = $small; $body }),)*
            _ => $crate::vectorised!($simd => $body),
        }
    };
}
pub(crate) use unrolled;
