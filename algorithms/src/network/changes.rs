//! Which links of a changing network are present when.
//!
//! Time is cut into periods of equal length. In each period one of the listed networks is in force,
//! and each of its links is up with some chance.

use crate::Graph;
use crate::random::Stream;
use crate::random::fraction;

/// How the links change from period to period. The run's [`Graph`] is the union of all that ever
/// exist.
#[derive(Clone, Debug)]
pub struct Changes {
    /// The length of a period, in ms.
    pub period: f64,
    /// The chance that a link is up in a period.
    pub up: f64,
    /// The networks that take turns; empty if there is only one.
    pub networks: Vec<Graph>,
    /// Whether an update's start decides who gets its broadcast, and not its end. Then all in a
    /// round agree.
    pub by_start: bool,
}

/// Scrambles a word, with the constants of the generator SplitMix64.
///
/// Links are drawn by hashing, and not from a stream, so that any player can ask about any link
/// and any period, in any order, and get the same answer.
fn mix(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// A number in [0, 1) for one link in one period. A link and its reverse share it.
fn link_draw(period_key: u64, from: u32, to: u32) -> f64 {
    let pair = u64::from(from.min(to)) << 32 | u64::from(from.max(to));
    fraction(mix(period_key ^ mix(pair)))
}

impl Changes {
    /// The key from which all draws of one run follow.
    pub fn key(seed: u64, run: u64) -> u64 {
        Stream::new(seed, "links", run).bits()
    }

    /// Those who get the broadcast of an update of `sender` from `start` to `end`, ascending.
    pub fn receivers<'a>(
        &'a self,
        union: &'a Graph,
        key: u64,
        sender: usize,
        [start, end]: [f64; 2],
    ) -> impl Iterator<Item = u32> + 'a {
        let time = if self.by_start { start } else { end };
        let period = (time / self.period) as u64;
        let graph = if self.networks.is_empty() {
            union
        } else {
            &self.networks[(period % self.networks.len() as u64) as usize]
        };
        let period_key = mix(key ^ mix(period));
        let receivers = graph.receivers(sender).iter().copied();
        receivers.filter(move |&to| link_draw(period_key, sender as u32, to) < self.up)
    }
}
