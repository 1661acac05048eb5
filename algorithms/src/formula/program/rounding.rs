//! Takes a number that comes from the time for the whole number that the user means.
//!
//! Round 90 of 0.7 s is at t = 62.99999999999999, and floor(t) must still be 63. How much rounding a
//! number may carry does not follow from the number itself: t − 63 is tiny there, but has the error
//! of t. So each number gets a *size*, which is that of the largest term that went into it.

use super::Instruction;
use crate::formula::operation::Operation;

/// A number's error is at most this share of its size.
const ERROR: f64 = 8.0 * f64::EPSILON;
/// The time may be a long sum, so its size is this many times its value.
pub const SIZE_OF_TIME: f64 = 64.0;
/// Further than this from a step, in steps, no sizes are worked out.
const NEAR: f64 = 1e-4;

/// The whole number k for which a = k·b up to rounding, if there is one. `sizes` gives those of a
/// and b.
#[inline]
pub fn whole_ratio(a: f64, b: f64, sizes: impl FnOnce() -> [f64; 2]) -> Option<f64> {
    let ratio = a / b;
    let whole = ratio.round();
    let miss = (a - whole * b).abs();
    if miss == 0.0 {
        return Some(whole);
    }
    if (ratio - whole).abs() > NEAR {
        return None;
    }
    let [size_of_a, size_of_b] = sizes();
    (miss <= ERROR * size_of_a.max(size_of_b * whole.abs())).then_some(whole)
}

/// Raises the `sizes` of an instruction's result to what it inherits from its operands.
pub fn hand_on_sizes(instruction: &Instruction, registers: &[f64], sizes: &mut [f64]) {
    use Operation::*;
    let [first, second] = instruction.operands;
    for k in 0..instruction.result.len {
        let result = instruction.result.start + k;
        let [a, b] = [first, second].map(|place| registers[place.entry(k)]);
        let [size_of_a, size_of_b] = [first, second].map(|place| sizes[place.entry(k)]);
        let value = registers[result];
        // Each is an operand's size, times the slope of the result in that operand.
        let inherited = match instruction.operation {
            Add | Subtract => size_of_a.max(size_of_b),
            Multiply => (size_of_a * b.abs()).max(size_of_b * a.abs()),
            Divide => size_of_a.max(size_of_b * value.abs()) / b.abs(),
            Min | Max if value == a => size_of_a,
            Min | Max => size_of_b,
            Remainder | Abs | Sin | Cos | Tanh => size_of_a,
            Exp => size_of_a * value,
            Log | Log2 => size_of_a / a.abs(),
            Sqrt => size_of_a / value,
            Power => size_of_a * (b * value / a).abs(),
            Sum => first.of(sizes).iter().sum(),
            // A floor is exact, and the others occur only in derivatives.
            Floor | Entry | Spread | Less | Keep | LogSlope => 0.0,
        };
        if inherited.is_finite() {
            sizes[result] = sizes[result].max(inherited);
        }
    }
}
