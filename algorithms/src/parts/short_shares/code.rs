//! How the change q in a public copy is rounded, and how many bits its message then has.
//!
//! That number follows from the settings and the network alone. The constants are empirical.

use super::Compression;
use super::map_code::{MapCode, largest_offset, largest_slope, round_offsets};
use super::rounding::{EXACT, Levels, ROUGH, SHORT, rough, short_above};
use crate::Player;
use crate::numeric::magnitude;

/// Under `auto`, the bits of each entry of a vector.
const ENTRY: usize = 8;
/// The low bits of a broadcast's number, by which a receiver puts messages in order.
const SEQUENCE: usize = 16;
/// The low bits of the paper's counter. A receiver's own counter gives the rest.
const COUNTER: usize = 32;

/// What push-sum tracks.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// Numbers that are alike.
    Vector,
    /// A map M p − b, as rows [M_k…, b_k]. It has as many rows as p has entries.
    AffineMap { rows: usize },
}

#[derive(Clone, Debug)]
pub enum Code {
    /// One exact scale for all entries.
    Plain {
        bits: usize,
    },
    /// One for the slopes, and one for the offsets.
    PlainMap {
        bits: usize,
        rows: usize,
    },
    Auto,
    AutoMap(MapCode),
}

impl Code {
    pub fn new(compression: Compression, shape: Shape, me: &Player) -> Self {
        match (compression, shape) {
            (Compression::Bits(bits), Shape::Vector) => Self::Plain { bits },
            (Compression::Bits(bits), Shape::AffineMap { rows }) => Self::PlainMap { bits, rows },
            (Compression::Auto, Shape::Vector) => Self::Auto,
            (Compression::Auto, Shape::AffineMap { rows }) => Self::AutoMap(MapCode::new(rows, me)),
        }
    }

    pub fn is_auto(&self) -> bool {
        matches!(self, Self::Auto | Self::AutoMap(_))
    }

    /// The bits of the opening, which is exact except under `auto`.
    pub fn opening_bits(&self, len: usize) -> u64 {
        let total = if self.is_auto() {
            len * ROUGH + SHORT + SEQUENCE
        } else {
            (len + 2) * EXACT
        };
        total as u64
    }

    pub fn round_opening(&self, ratio: &mut [f64]) {
        if self.is_auto() {
            for entry in ratio {
                *entry = rough(*entry);
            }
        }
    }

    /// The bits of each later message, if q has `len` entries.
    pub fn bits(&self, len: usize) -> u64 {
        // The counter leaves room for the broadcast's number within its 64 bits.
        const EXACT_WEIGHT_AND_COUNTER: usize = 2 * EXACT;
        const SHORT_WEIGHT_AND_SEQUENCE: usize = SHORT + SEQUENCE;
        let total = match self {
            Self::Plain { bits } => len * bits + EXACT + EXACT_WEIGHT_AND_COUNTER,
            Self::PlainMap { bits, .. } => len * bits + 2 * EXACT + EXACT_WEIGHT_AND_COUNTER,
            Self::Auto => len * ENTRY + SHORT + SHORT_WEIGHT_AND_SEQUENCE + COUNTER,
            // `newton` takes no steps, and so needs no counter.
            Self::AutoMap(code) => code.bits() + SHORT_WEIGHT_AND_SEQUENCE,
        };
        total as u64
    }

    /// Replaces `change` by what the receivers get. A map is to be right at the point `p` above
    /// all.
    pub fn round(&mut self, change: &mut [f64], p: &[f64]) {
        match *self {
            Self::Plain { bits } => Levels::up_to(magnitude(change), bits).round_all(change),
            Self::PlainMap { bits, rows } => {
                let levels = Levels::up_to(largest_slope(change, rows), bits);
                for row in change.chunks_exact_mut(rows + 1) {
                    levels.round_all(&mut row[..rows]);
                }
                round_offsets(
                    change,
                    rows,
                    Levels::up_to(largest_offset(change, rows), bits),
                );
            }
            Self::Auto => Levels::up_to(short_above(magnitude(change)), ENTRY).round_all(change),
            Self::AutoMap(ref mut code) => code.round(change, p),
        }
    }
}
