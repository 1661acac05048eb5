//! a^b while a formula runs.
//!
//! `libm::pow` works in extended precision to get the last bit right. This does without, and has a
//! relative error under 4ε, with ε = 2⁻⁵². Like all our arithmetic, it gives the same bits on every
//! machine.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

/// Within these limits, nothing overflows or underflows on the way.
const BASES: std::ops::Range<f64> = 1e-70..1e70;
const LARGEST_EXPONENT: f64 = 4.0;

/// A float has its power of 2 above this many bits of mantissa, with this bias added.
const MANTISSA_BITS: u32 = 52;
const BIAS: i64 = 1023;

#[inline]
pub fn power(a: f64, b: f64) -> f64 {
    let is_ordinary = BASES.contains(&a) && b.abs() <= LARGEST_EXPONENT;
    if !is_ordinary {
        return libm::pow(a, b);
    }
    match b {
        0.5 => a.sqrt(),
        1.0 => a,
        1.5 => a * a.sqrt(),
        2.0 => a * a,
        3.0 => a * a * a,
        4.0 => (a * a) * (a * a),
        _ => by_logarithm(a, b),
    }
}

/// exp(b · ln a) alone would lose a digit for each digit of b · ln a. So we write a = m · 2^e with m
/// near 1, and b · e = k + f with k whole. Then a^b = exp(b · ln m + f · ln 2) · 2^k.
#[inline]
fn by_logarithm(a: f64, b: f64) -> f64 {
    // This e puts m between 1/√2 and √2.
    let e = (a.to_bits() as i64 - FRAC_1_SQRT_2.to_bits() as i64) >> MANTISSA_BITS;
    let m = a * two_to_the(-e);
    // Without the last 11 bits of b, its product with e is exact.
    let head = f64::from_bits(b.to_bits() & !0x7ff);
    let product = head * e as f64;
    let k = product as i64;
    let f = (product - k as f64) + (b - head) * e as f64;
    libm::exp(b * libm::log(m) + f * LN_2) * two_to_the(k)
}

#[inline]
fn two_to_the(whole: i64) -> f64 {
    f64::from_bits(((whole + BIAS) as u64) << MANTISSA_BITS)
}

#[cfg(test)]
mod tests {
    use super::power;
    use crate::random::Stream;

    #[test]
    fn it_is_within_four_roundings_of_the_exact_power() {
        let mut stream = Stream::new(1, "powers", 0);
        for trial in 0..400_000 {
            let decades = if trial % 2 == 0 { 2.0 } else { 75.0 };
            let a = libm::exp10(decades * (2.0 * stream.uniform() - 1.0));
            let any = 8.2 * stream.uniform() - 4.1;
            let b = if trial % 5 == 0 {
                (2.0 * any).round() / 2.0
            } else {
                any
            };
            let exact = libm::pow(a, b);
            assert!(
                (power(a, b) - exact).abs() <= 4.0 * f64::EPSILON * exact,
                "{a}^{b}"
            );
        }
    }

    #[test]
    fn it_keeps_the_special_cases() {
        for a in [
            0.0,
            -0.0,
            1.0,
            -2.0,
            5e-324,
            f64::MAX,
            f64::INFINITY,
            f64::NAN,
        ] {
            for b in [0.0, -1.0, 0.3, 0.5, 1.5, 3.0, f64::INFINITY, f64::NAN] {
                let [quick, exact] = [power(a, b), libm::pow(a, b)];
                assert!(
                    quick == exact || (quick.is_nan() && exact.is_nan()),
                    "{a}^{b}"
                );
            }
        }
    }
}
