//! The keys that every push-sum variant has.

use super::short_shares::{Compression, Compressions};
use crate::settings::{CompressionKey, Flag, Keys, Number, Trouble};

/// The options that every push-sum variant offers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PushSumOptions {
    /// Whether running sums are sent, so that a lost message loses no mass.
    pub robust: bool,
    /// A player keeps all its mass while y / d is at or under this. 0 turns the guard off.
    pub weight_floor: f64,
    pub(super) compression: Option<Compression>,
}

/// Asks for `compression`, unless the variant has a key of its own by that name.
fn compression(keys: &mut Keys) -> Option<Compression> {
    if keys.compression == CompressionKey::Variants {
        return None;
    }
    let compression = keys.optional(
        "compression",
        Compressions,
        "Send each share as a short change to the last one.",
    );
    if compression.is_some() {
        keys.compression = CompressionKey::CompressesShares;
    }
    compression
}

impl PushSumOptions {
    /// Whether messages are made short.
    pub fn is_compressed(&self) -> bool {
        self.compression.is_some()
    }

    /// Asks for `robust`, `weight_floor` and `compression`.
    pub fn read(keys: &mut Keys) -> Self {
        let options = Self {
            robust: keys.get(
                "robust",
                Flag,
                false,
                "Send running sums, so that a lost message loses no mass.",
            ),
            weight_floor: keys.get(
                "weight_floor",
                Number::Fraction,
                0,
                "Keep all mass while y / d is at or under this; 0 is off.",
            ),
            compression: compression(keys),
        };
        if options.robust && options.is_compressed() {
            keys.reject(
                "compression",
                "needs every message to arrive, so it cannot be `robust`; remove one of them",
            );
        }
        keys.advise(
            Trouble::CollapsedWeight,
            "raise `algorithm.weight_floor`, or use `algorithm: weighted`",
        );
        if !options.robust {
            keys.advise(Trouble::LostMass, "set `algorithm.robust: true`");
        }
        options
    }
}
