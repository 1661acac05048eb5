//! Shorter stand-ins for a vector: only its largest entries, or entries with fewer bits, or both.

use crate::numeric::magnitude;
use crate::settings::{Count, Keys, Problem};

/// The key `compression`. The default changes nothing.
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

    /// The bits that a vector of `len` entries takes.
    pub fn bits_for(self, len: usize) -> u64 {
        let count = self.top.unwrap_or(len).min(len);
        // If entries are dropped, each that is sent must say where it belongs.
        let place_bits = if count < len {
            len.next_power_of_two().ilog2() as usize
        } else {
            0
        };
        let total = match self.bits {
            None => count * (64 + place_bits),
            // One exact number gives the scale.
            Some(bits) => 64 + count * (bits + place_bits),
        };
        total as u64
    }

    /// Replaces `values` by what the receiver gets, and returns the bits that takes.
    pub fn apply(self, values: &mut [f64]) -> u64 {
        if let Some(count) = self.top.filter(|&count| count < values.len()) {
            keep_largest(values, count);
        }
        if let Some(bits) = self.bits {
            round_to_bits(values, bits);
        }
        self.bits_for(values.len())
    }
}

/// Makes all but the `count` largest entries 0. Of equal ones, the earlier is kept.
fn keep_largest(values: &mut [f64], count: usize) {
    let mut places: Vec<usize> = (0..values.len()).collect();
    places.select_nth_unstable_by(count, |&a, &b| {
        values[b].abs().total_cmp(&values[a].abs()).then(a.cmp(&b))
    });
    for &place in &places[count..] {
        values[place] = 0.0;
    }
}

/// Rounds to even levels, of which the outermost is the largest entry. One bit is the sign.
fn round_to_bits(values: &mut [f64], bits: usize) {
    let levels = (1_u64 << (bits - 1)) - 1;
    let grain = magnitude(values) / levels as f64;
    if grain.is_normal() {
        for value in values {
            *value = libm::round(*value / grain) * grain;
        }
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
