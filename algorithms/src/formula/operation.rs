//! The operations of the language, and what each does to single numbers.

/// An operation on two values a and b, entry by entry. `Less`, `Keep`, `LogSlope` and `Spread`
/// occur only in derivatives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    /// a − b·⌊a / b⌋, which has the sign of b, as in Python and MATLAB.
    Remainder,
    /// Entry number b of the vector a.
    Entry,
    /// The vector that has a in entry number b, and 0 elsewhere.
    Spread,
    /// 1 where a < b, else 0.
    Less,
    /// b where a is not 0, else 0, even if b is infinite there.
    Keep,
    /// The rest take one operand.
    Exp,
    Log,
    Sqrt,
    Abs,
    Sin,
    Cos,
    Tanh,
    Log2,
    Floor,
    /// 1 / a where a is not negative: the slope of a logarithm, which is undefined where that is.
    LogSlope,
    /// Adds up the entries of a vector.
    Sum,
}

impl Operation {
    pub fn is_unary(self) -> bool {
        use Operation::*;
        matches!(
            self,
            Exp | Log | Sqrt | Abs | Sin | Cos | Tanh | Log2 | Floor | LogSlope | Sum
        )
    }

    /// The value for one entry. A NaN in an operand shows in the result, also for `Min` and `Max`.
    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => libm::pow(a, b),
            Self::Min => {
                if a < b || a.is_nan() {
                    a
                } else {
                    b
                }
            }
            Self::Max => {
                if a > b || a.is_nan() {
                    a
                } else {
                    b
                }
            }
            Self::Less => {
                // Infinite operands make at most one of these NaN, and a NaN operand makes both so.
                if (a + b).is_nan() && (a - b).is_nan() {
                    f64::NAN
                } else {
                    f64::from(a < b)
                }
            }
            Self::Keep => {
                if a == 0.0 {
                    0.0
                } else {
                    a * b
                }
            }
            Self::Exp => libm::exp(a),
            Self::Log => libm::log(a),
            Self::Sqrt => a.sqrt(),
            Self::Abs => a.abs(),
            Self::LogSlope => {
                if a < 0.0 {
                    f64::NAN
                } else {
                    1.0 / a
                }
            }
            Self::Remainder => remainder(a, b),
            Self::Sin => libm::sin(a),
            Self::Cos => libm::cos(a),
            Self::Tanh => libm::tanh(a),
            Self::Log2 => libm::log2(a),
            Self::Floor => a.floor(),
            // These move entries about, and leave a scalar as it is.
            Self::Sum | Self::Entry | Self::Spread => a,
        }
    }
}

/// a − b·⌊a / b⌋, from 0 up to but not including b.
fn remainder(a: f64, b: f64) -> f64 {
    /// From here on, not every whole number is a float, so b·⌊a / b⌋ would be rounded.
    const LARGE: f64 = 9_007_199_254_740_992.0;
    let ratio = a / b;
    let a = if a.abs().max(ratio.abs()) >= LARGE {
        libm::fmod(a, b)
    } else {
        a
    };
    let rest = a - b * (a / b).floor();
    // Only rounding takes it out of its range, and then a is a multiple of b.
    let is_outside = rest * b.signum() < 0.0 || rest.abs() >= b.abs();
    if is_outside { 0.0 } else { rest }
}

/// Applies an operation to each pair of entries. A scalar goes with every entry of the other
/// operand.
#[inline]
pub fn entry_by_entry(a: &[f64], b: &[f64], out: &mut [f64], apply: impl Fn(f64, f64) -> f64) {
    match (a, b) {
        (&[a], _) => out
            .iter_mut()
            .zip(b)
            .for_each(|(out, &b)| *out = apply(a, b)),
        (_, &[b]) => out
            .iter_mut()
            .zip(a)
            .for_each(|(out, &a)| *out = apply(a, b)),
        _ => out
            .iter_mut()
            .zip(a)
            .zip(b)
            .for_each(|((out, &a), &b)| *out = apply(a, b)),
    }
}

/// Applies an operation to whole operands.
#[inline(always)]
pub fn compute(operation: Operation, a: &[f64], b: &[f64], out: &mut [f64]) {
    // The common ones get loops of their own, which vectorise.
    match operation {
        Operation::Sum => out[0] = a.iter().sum(),
        Operation::Entry => out[0] = a[b[0] as usize],
        Operation::Spread => {
            out.fill(0.0);
            out[b[0] as usize] = a[0];
        }

        Operation::Add => entry_by_entry(a, b, out, |a, b| a + b),
        Operation::Subtract => entry_by_entry(a, b, out, |a, b| a - b),
        Operation::Multiply => entry_by_entry(a, b, out, |a, b| a * b),
        Operation::Divide => entry_by_entry(a, b, out, |a, b| a / b),
        _ => entry_by_entry(a, b, out, |a, b| operation.apply(a, b)),
    }
}
