//! Numbers with few bits.

/// The bits of an exact number.
pub const EXACT: usize = 64;
/// The bits of a short number. It is not negative, and keeps the 11 bits of its exponent.
pub const SHORT: usize = 11 + SHORT_FRACTION;
const SHORT_FRACTION: usize = 5;
/// The bits of a tiny number, which lies from 2⁻⁶³ to 1. Its exponent takes 6 of them.
pub const TINY: usize = 6 + TINY_FRACTION;
const TINY_FRACTION: usize = 2;

/// The bits of a rough number, which has a sign and all of its exponent.
pub const ROUGH: usize = 12 + ROUGH_FRACTION;
const ROUGH_FRACTION: usize = 8;

/// A mask of the low bits that are lost if this many bits of the fraction are kept.
fn dropped(fraction_bits: usize) -> u64 {
    (1 << (52 - fraction_bits)) - 1
}

fn rounded_up(value: f64, fraction_bits: usize) -> f64 {
    if !value.is_finite() {
        return value;
    }
    let dropped = dropped(fraction_bits);
    f64::from_bits((value.to_bits() + dropped) & !dropped)
}

/// Rounds toward 0.
pub fn rough(value: f64) -> f64 {
    f64::from_bits(value.to_bits() & !dropped(ROUGH_FRACTION))
}

pub fn short_below(value: f64) -> f64 {
    f64::from_bits(value.to_bits() & !dropped(SHORT_FRACTION))
}

pub fn short_above(value: f64) -> f64 {
    rounded_up(value, SHORT_FRACTION)
}

pub fn tiny_above(share: f64) -> f64 {
    const LEAST: f64 = 1.0 / (1_u64 << 63) as f64;
    rounded_up(share.max(LEAST), TINY_FRACTION)
}

/// Evenly spaced levels around 0.
#[derive(Clone, Copy)]
pub struct Levels {
    grain: f64,
}

impl Levels {
    /// The outermost is `scale`. One of the `bits` is the sign.
    pub fn up_to(scale: f64, bits: usize) -> Self {
        Self {
            grain: scale / ((1_u64 << (bits - 1)) - 1) as f64,
        }
    }

    pub fn round(self, value: f64) -> f64 {
        if self.grain < f64::MIN_POSITIVE {
            0.0
        } else {
            libm::round(value / self.grain) * self.grain
        }
    }

    pub fn round_all(self, values: &mut [f64]) {
        for value in values {
            *value = self.round(*value);
        }
    }
}

#[cfg(test)]
#[test]
fn short_numbers_fit_their_bits() {
    assert_eq!(short_below(1.04), 1.0 + 1.0 / 32.0);
    assert_eq!(short_above(1.04), 1.0 + 2.0 / 32.0);
    assert_eq!(short_above(1.99), 2.0);
    assert_eq!([short_above(0.0), short_above(0.75)], [0.0, 0.75]);
    assert_eq!([tiny_above(0.3), tiny_above(1.0)], [0.3125, 1.0]);
    let mut values = [0.9, -6.0, 3.2];
    Levels::up_to(6.0, 3).round_all(&mut values);
    assert_eq!(values, [0.0, -6.0, 4.0]);
}
