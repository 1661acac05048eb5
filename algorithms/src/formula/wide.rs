//! Numbers whose exponent cannot overflow.
//!
//! In log(1 + exp(u)) the exponential overflows above u = 709, though the result is only about u.
//! The same happens in a log-sum-exp, in a logistic function, and in the gradients of all three.
//! Evaluating a formula in these numbers mends every such case at once, however it is spelt.

use std::f64::consts::LN_2;

use super::operation::Operation;

/// The number mantissa · 2^exponent.
#[derive(Clone, Copy)]
pub struct Wide {
    /// From ½ to 1 in size, unless it is 0, infinite or NaN.
    mantissa: f64,
    /// A whole number.
    exponent: f64,
}

impl From<f64> for Wide {
    fn from(value: f64) -> Self {
        Self::new(value, 0.0)
    }
}

impl Wide {
    fn new(mantissa: f64, exponent: f64) -> Self {
        if mantissa == 0.0 || !mantissa.is_finite() {
            return Self {
                mantissa,
                exponent: 0.0,
            };
        }
        let (mantissa, shift) = libm::frexp(mantissa);
        Self {
            mantissa,
            exponent: exponent + f64::from(shift),
        }
    }

    /// The nearest ordinary number.
    pub fn value(self) -> f64 {
        self.over_power_of_two(0.0)
    }

    /// self / 2^exponent, as an ordinary number.
    fn over_power_of_two(self, exponent: f64) -> f64 {
        // Beyond ±5000 the result is 0 or infinite anyway.
        libm::scalbn(
            self.mantissa,
            (self.exponent - exponent).clamp(-5e3, 5e3) as i32,
        )
    }

    fn negated(self) -> Self {
        Self {
            mantissa: -self.mantissa,
            ..self
        }
    }

    fn plus(self, other: Self) -> Self {
        if self.mantissa == 0.0 {
            return other;
        }
        if other.mantissa == 0.0 {
            return self;
        }
        let exponent = self.exponent.max(other.exponent);
        Self::new(
            self.over_power_of_two(exponent) + other.over_power_of_two(exponent),
            exponent,
        )
    }

    /// 0 · ∞ is 0 here, as in x · log(x) at 0.
    fn times(self, other: Self) -> Self {
        let product = self.mantissa * other.mantissa;
        let is_zero_times_infinity =
            product.is_nan() && !self.mantissa.is_nan() && !other.mantissa.is_nan();
        Self::new(
            if is_zero_times_infinity { 0.0 } else { product },
            self.exponent + other.exponent,
        )
    }

    fn over(self, other: Self) -> Self {
        Self::new(
            self.mantissa / other.mantissa,
            self.exponent - other.exponent,
        )
    }

    /// exp(u) = exp(u − k·ln 2) · 2^k, for the whole k that makes the first factor about 1.
    fn exp(u: f64) -> Self {
        if !u.is_finite() {
            return libm::exp(u).into();
        }
        let k = (u / LN_2).round();
        // For a huge u the difference is only rounding, which must not overflow in its turn.
        Self::new(libm::exp((u - k * LN_2).clamp(-1.0, 1.0)), k)
    }

    fn is_ordinary(self) -> bool {
        self.exponent.abs() < 1000.0
    }

    fn log(self) -> f64 {
        if self.is_ordinary() {
            libm::log(self.value())
        } else {
            libm::log(self.mantissa) + self.exponent * LN_2
        }
    }

    fn to_the(self, power: f64) -> Self {
        let plain = libm::pow(self.value(), power);
        if self.is_ordinary() && (plain.is_normal() || !self.mantissa.is_normal()) {
            return plain.into();
        }
        // The sign is NaN for a negative number and a power that is not whole.
        let sign = libm::pow(self.mantissa.signum(), power);
        let size = Self {
            mantissa: self.mantissa.abs(),
            ..self
        };
        Self::exp(power * size.log()).times(sign.into())
    }

    fn is_less_than(self, other: Self) -> bool {
        self.plus(other.negated()).mantissa < 0.0
    }

    /// What [`Operation::apply`] is for ordinary numbers.
    pub fn apply(operation: Operation, a: Self, b: Self) -> Self {
        use Operation::*;
        let is_undefined = a.mantissa.is_nan() || b.mantissa.is_nan();
        match operation {
            Keep if a.mantissa == 0.0 => a,
            _ if is_undefined => f64::NAN.into(),
            Add => a.plus(b),
            Subtract => a.plus(b.negated()),
            Multiply | Keep => a.times(b),
            Divide => a.over(b),
            Power => a.to_the(b.value()),
            Min => {
                if a.is_less_than(b) {
                    a
                } else {
                    b
                }
            }
            Max => {
                if b.is_less_than(a) {
                    a
                } else {
                    b
                }
            }
            Less => f64::from(a.is_less_than(b)).into(),
            Exp => Self::exp(a.value()),
            Log => a.log().into(),
            Sqrt => a.to_the(0.5),
            Abs => Self {
                mantissa: a.mantissa.abs(),
                ..a
            },
            LogSlope if a.mantissa < 0.0 => f64::NAN.into(),
            LogSlope => Self::from(1.0).over(a),
            Log2 => (a.log() / LN_2).into(),
            Remainder | Sin | Cos | Tanh | Floor => operation.apply(a.value(), b.value()).into(),
            Sum | Entry | Spread => a,
        }
    }
}
