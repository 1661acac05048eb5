//! The sizes that a variant has declared for its messages.
//!
//! Under a bandwidth, the schedule is drawn from these. A message of another size would take the
//! wrong time, so it ends the run.

use crate::player::Postage;
use crate::{Player, Variant};

/// A value for each of a player's broadcasts.
#[derive(Clone, Debug, PartialEq)]
pub struct PerBroadcast<T> {
    /// Of broadcast 0.
    pub opening: T,
    /// Of broadcasts 1, 2, 3 and so on. The pattern repeats.
    pub pattern: Vec<T>,
}

impl<T: Copy> PerBroadcast<T> {
    /// That of the broadcast with this number.
    #[inline]
    pub fn of(&self, number: u64) -> T {
        match number.checked_sub(1) {
            None => self.opening,
            Some(place) => self.pattern[(place % self.pattern.len() as u64) as usize],
        }
    }
}

/// The bits in each copy of a player's broadcasts.
pub type Sizes = PerBroadcast<u64>;

/// The bits of an opening with `width` fields.
pub(super) fn opening_bits(state: &impl Variant, width: usize) -> u64 {
    state
        .push_sum()
        .map_or(64 * width as u64, |sum| sum.opening_bits(width))
}

impl Sizes {
    /// Those of a player that has just started, and whose messages have `width` fields.
    pub(super) fn declared_by<V: Variant>(
        state: &V,
        params: &V::Params,
        me: &Player,
        width: usize,
    ) -> Self {
        let mut pattern = state.message_bits(params, me);
        if pattern.is_empty() {
            pattern.push(
                state
                    .push_sum()
                    .map_or(64 * width as u64, |sum| sum.message_bits(width)),
            );
        }
        Self {
            opening: opening_bits(state, width),
            pattern,
        }
    }

    #[inline(never)]
    pub(super) fn check(&self, number: u64, postage: Postage, width: usize) {
        let charged = match postage {
            Postage::Full => 64 * width as u64,
            Postage::Bits(bits) => bits,
            Postage::Silent => 0,
        };
        let declared = self.of(number);
        assert!(
            charged == declared,
            "broadcast {number} has {charged} bits, but `timing.bandwidth` needs each size \
             beforehand, and expected {declared}; declare the sizes in `message_bits`, or \
             remove the bandwidth"
        );
    }
}
