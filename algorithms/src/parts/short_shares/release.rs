//! Under `auto`, how the rounding errors that a player has set aside join its mass.
//!
//! A mass m shifts the ratio by m / y. So the part that is released shrinks with the weight y, as
//! the step of `weighted` does. The constants are empirical.

use crate::numeric::dot;

/// A vector, or a map's value at p, is released at this multiple of the weight.
const PACE_OF_VALUES: f64 = 3.0;
/// A map's slopes' errors are large, and swing if they come back faster than this, or in larger
/// parts.
const PACE_OF_SLOPES: f64 = 0.4;
const MOST_OF_SLOPES: f64 = 0.3;

fn transfer(amount: f64, from: &mut f64, to: &mut f64) {
    *from -= amount;
    *to += amount;
}

pub fn of_vector(errors: &mut [f64], mass: &mut [f64], weight: f64) {
    let part = (PACE_OF_VALUES * weight).min(1.0);
    for (error, mass) in errors.iter_mut().zip(mass) {
        transfer(part * *error, error, mass);
    }
}

/// Each row E x − e of the errors is taken as E (x − p), which is 0 at p, plus its value at p.
pub fn of_map(errors: &mut [f64], mass: &mut [f64], weight: f64, p: &[f64]) {
    let rows = p.len();
    let part_of_values = (PACE_OF_VALUES * weight).min(1.0);
    let part_of_slopes = (PACE_OF_SLOPES * weight).min(MOST_OF_SLOPES);
    for (errors, mass) in errors
        .chunks_exact_mut(rows + 1)
        .zip(mass.chunks_exact_mut(rows + 1))
    {
        let slopes_at_p = dot(&errors[..rows], p);
        let value = slopes_at_p - errors[rows];
        for k in 0..rows {
            transfer(part_of_slopes * errors[k], &mut errors[k], &mut mass[k]);
        }
        let offset = part_of_slopes * slopes_at_p - part_of_values * value;
        transfer(offset, &mut errors[rows], &mut mass[rows]);
    }
}
