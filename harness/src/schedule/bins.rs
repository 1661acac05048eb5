//! A histogram that is cheap enough to count every message.
//!
//! The bits of a positive float grow with its value: first the exponent, then the mantissa. So the
//! leading bits number the bins of a logarithmic scale, and no logarithm is computed.

use asynag_algorithms::numeric::{greater, lesser};

/// A bin keeps 6 of the mantissa's 52 bits. That makes 64 bins for each power of two, so a value is
/// within 0.8% of its bin's.
const SHIFT: u32 = 52 - 6;
/// The bins span 2⁻¹⁴ to 2³⁴. The first stands for 0.
const LEAST: f64 = 1.0 / (1 << 14) as f64;
const MOST: f64 = (1_u64 << 34) as f64;
/// More than the 48 · 64 + 1 bins in use. It is a power of two, so `% BINS` is a cheap way to spare
/// the bounds check.
const BINS: usize = 64 << 6;

/// The bins that are not empty, with their counts.
pub type Sparse = Vec<(u16, u64)>;

#[derive(Clone)]
pub struct Bins(Box<[u64; BINS]>);

impl Default for Bins {
    fn default() -> Self {
        Self(Box::new([0; BINS]))
    }
}

impl Bins {
    /// Every bin's value is a whole multiple of this.
    pub const UNIT: f64 = 1.0 / (1 << 20) as f64;

    #[inline(always)]
    pub fn record(&mut self, value: f64) {
        let value = lesser(greater(value, LEAST), MOST);
        // Adding half a bin rounds to the nearest.
        let half_a_bin = 1 << (SHIFT - 1);
        let bin = (value.to_bits() - LEAST.to_bits() + half_a_bin) >> SHIFT;
        self.0[bin as usize % BINS] += 1;
    }

    /// The value that a bin stands for.
    pub fn value(bin: u16) -> f64 {
        if bin == 0 {
            0.0
        } else {
            f64::from_bits(LEAST.to_bits() + (u64::from(bin) << SHIFT))
        }
    }

    pub fn sparse(&self) -> Sparse {
        (0..)
            .zip(self.0.iter().copied())
            .filter(|&(_, count)| count > 0)
            .collect()
    }
}
