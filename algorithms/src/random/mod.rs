//! Seeded random numbers that are the same on every machine.
//!
//! The samplers live here, on `libm`, because the platform's `ln` and `exp` differ between
//! machines.

mod distribution;
mod distribution_keys;
mod ziggurat;

pub use distribution::Distribution;
pub use distribution_keys::Distributions;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// How many words are generated at once. It changes the speed, but no number.
const WORDS: usize = 128;

/// A ChaCha8 stream, named by what it is for and never by its position in a grid.
#[derive(Clone, Debug)]
pub struct Stream {
    generator: ChaCha8Rng,
    /// Words made ahead, so that samplers can run through them in a tight loop.
    words: [[u8; 8]; WORDS],
    used: usize,
}

impl Stream {
    /// The stream whose key is the BLAKE3 hash of `seed`, `run` (both little-endian) and `purpose`.
    pub fn new(seed: u64, purpose: &str, run: u64) -> Self {
        let mut key = blake3::Hasher::new();
        key.update(&seed.to_le_bytes())
            .update(&run.to_le_bytes())
            .update(purpose.as_bytes());
        Self {
            generator: ChaCha8Rng::from_seed(key.finalize().into()),
            words: [[0; 8]; WORDS],
            used: WORDS,
        }
    }

    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        let word = u64::from_le_bytes(self.ahead()[0]);
        self.used += 1;
        word
    }

    /// The words that come next; at least one.
    #[inline]
    fn ahead(&mut self) -> &[[u8; 8]] {
        if self.used == WORDS {
            self.generator.fill_bytes(self.words.as_flattened_mut());
            self.used = 0;
        }
        &self.words[self.used..]
    }

    /// Uniform on [0, 1).
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        fraction(self.bits())
    }

    /// Uniform on `0..bound`, with a bias below `bound` / 2⁶⁴.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }

    /// Exponential with mean 1.
    pub fn exponential(&mut self) -> f64 {
        let mut value = [0.0];
        ziggurat::fill(self, 1.0, &mut value);
        value[0]
    }

    /// Laplace with scale 1.
    pub fn laplace(&mut self) -> f64 {
        self.exponential() - self.exponential()
    }

    /// Standard normal, by Marsaglia's polar method.
    pub fn normal(&mut self) -> f64 {
        loop {
            // A point drawn from the square is kept if it lies in the unit disc.
            let u = 2.0 * self.uniform() - 1.0;
            let v = 2.0 * self.uniform() - 1.0;
            let square = u * u + v * v;
            if square > 0.0 && square < 1.0 {
                return u * (-2.0 * libm::log(square) / square).sqrt();
            }
        }
    }
}

/// The top 53 bits as a fraction of 1.
#[inline]
pub(crate) fn fraction(bits: u64) -> f64 {
    // Converting a signed integer takes one instruction, and an unsigned one several.
    (bits >> 11) as i64 as f64 / (1u64 << 53) as f64
}
