//! The vector operations in AVX2, through the safe wrappers of the crate `pulp`.

use std::arch::x86_64::{__m256d, _CMP_LE_OQ, _CMP_LT_OQ};

use pulp::cast;

use super::portable::least_lane;
use super::{Avx2, Block, Simd};

/// Defines each operation that is a single instruction.
macro_rules! lane_by_lane {
    ($($name:ident $instruction:ident),*) => {$(
        #[inline(always)]
        fn $name(self, a: [f64; 4], b: [f64; 4]) -> [f64; 4] {
            cast(self.avx.$instruction(cast(a), cast(b)))
        }
    )*};
}

impl Simd for Avx2 {
    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        self.vectorize(work)
    }

    lane_by_lane!(
        add _mm256_add_pd,
        sub _mm256_sub_pd,
        mul _mm256_mul_pd,
        min _mm256_min_pd,
        max _mm256_max_pd
    );

    #[inline(always)]
    fn where_less(self, a: [f64; 4], b: [f64; 4], value: [f64; 4]) -> [f64; 4] {
        let less = self.avx._mm256_cmp_pd::<_CMP_LT_OQ>(cast(a), cast(b));
        cast(self.avx._mm256_and_pd(less, cast(value)))
    }

    #[inline(always)]
    fn at_most(self, a: [f64; 4], b: [f64; 4]) -> u32 {
        self.avx
            ._mm256_movemask_pd(self.avx._mm256_cmp_pd::<_CMP_LE_OQ>(cast(a), cast(b)))
            as u32
    }

    #[inline(always)]
    fn least(self, block: &Block) -> f64 {
        let [a, b, c, d, e, f, g, h]: [[f64; 4]; 8] = cast(*block);
        let first_half = self.min(self.min(a, b), self.min(c, d));
        let second_half = self.min(self.min(e, f), self.min(g, h));
        least_lane(self.min(first_half, second_half))
    }

    #[inline(always)]
    fn split(self, block: &Block, limit: f64) -> (u32, Block) {
        let Self { avx, avx2, .. } = self;
        let times: [__m256d; 8] = cast(*block);
        let mut due = [avx._mm256_setzero_si256(); 8];
        let mut rest = times;
        for k in 0..8 {
            let is_due = avx._mm256_cmp_pd::<_CMP_LE_OQ>(times[k], cast([limit; 4]));
            due[k] = cast(is_due);
            // The greater of the time, which is never negative, and of ∞ where it is due and 0
            // elsewhere. A blend would say that more plainly, but is compiled to a slow masked
            // store.
            let infinite_if_due = avx._mm256_and_pd(is_due, cast([f64::INFINITY; 4]));
            rest[k] = avx._mm256_max_pd(infinite_if_due, times[k]);
        }
        // Each answer shrinks to a byte. Packing works within halves, so the bytes are then put
        // back in order.
        let low = avx2._mm256_packs_epi32(
            avx2._mm256_packs_epi32(due[0], due[1]),
            avx2._mm256_packs_epi32(due[2], due[3]),
        );
        let high = avx2._mm256_packs_epi32(
            avx2._mm256_packs_epi32(due[4], due[5]),
            avx2._mm256_packs_epi32(due[6], due[7]),
        );
        let bytes =
            avx2._mm256_permute4x64_epi64::<0b11_01_10_00>(avx2._mm256_packs_epi16(low, high));
        let order = [[0_u8, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15]; 2];
        let in_order = avx2._mm256_shuffle_epi8(bytes, cast(order));
        (avx2._mm256_movemask_epi8(in_order) as u32, cast(rest))
    }
}
