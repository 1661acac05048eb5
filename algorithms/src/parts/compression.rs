//! Shorter stand-ins for a vector.

use crate::numeric::magnitude;
use crate::settings::{Count, Keys, Problem};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Compression {
    bits: Option<usize>,
    top: Option<usize>,
}

impl Compression {
    pub fn keys(keys: &mut Keys) -> Self {
        let bits = keys.optional(
            "bits",
            Count(2..=52),
            "Round each entry to this many bits of the largest, the sign included.",
        );
        let top = keys.optional(
            "top",
            Count(1..=usize::MAX),
            "Send only this many of the largest entries, with their places.",
        );
        if bits.is_none() && top.is_none() {
            keys.report(Problem::new("give `bits`, `top` or both"));
        }
        Self { bits, top }
    }

    /// Replaces `values` by what the receiver gets, and returns the bits that takes.
    pub fn apply(self, values: &mut [f64]) -> u64 {
        let (len, mut place_bits) = (values.len(), 0);
        let count = self.top.unwrap_or(len).min(len);
        if count < len {
            let mut places: Vec<usize> = (0..len).collect();
            places.select_nth_unstable_by(count, |&a, &b| {
                values[b].abs().total_cmp(&values[a].abs()).then(a.cmp(&b))
            });
            places[count..]
                .iter()
                .for_each(|&place| values[place] = 0.0);
            place_bits = len.next_power_of_two().ilog2() as usize;
        }
        let Some(bits) = self.bits else {
            return (count * (64 + place_bits)) as u64;
        };
        let grain = magnitude(values) / ((1_u64 << (bits - 1)) - 1) as f64;
        if grain.is_normal() {
            values
                .iter_mut()
                .for_each(|value| *value = libm::round(*value / grain) * grain);
        }
        (64 + count * (bits + place_bits)) as u64
    }
}

#[cfg(test)]
#[test]
fn rounding_and_selection() {
    let apply = |bits, top| {
        let mut values = [0.9, -6.0, 3.2, 0.1, -3.2];
        (Compression { bits, top }.apply(&mut values), values)
    };
    assert_eq!(
        apply(Some(3), None),
        (64 + 5 * 3, [0.0, -6.0, 4.0, 0.0, -4.0])
    );
    assert_eq!(
        apply(None, Some(2)),
        (2 * (64 + 3), [0.0, -6.0, 3.2, 0.0, 0.0])
    );
    assert_eq!(apply(None, Some(9)).0, 5 * 64);
}
