//! Which links of a changing network are present when.

use crate::Graph;
use crate::random::Stream;

/// How the links change from period to period. The run's [`Graph`] is the union of all that ever
/// exist.
#[derive(Clone, Debug)]
pub struct Changes {
    /// In ms.
    pub period: f64,
    /// The chance that a link is up in a period.
    pub up: f64,
    /// The networks that take turns; empty if there is only one.
    pub networks: Vec<Graph>,
    /// Whether an update's start decides who gets its broadcast, and not its end. Then all in a
    /// round agree.
    pub by_start: bool,
}

/// SplitMix64's finaliser. A hash lets anyone ask about any link and period, in any order.
fn mix(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

impl Changes {
    /// What a run's draws follow from.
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
        let period = (if self.by_start { start } else { end } / self.period) as u64;
        let graph = if self.networks.is_empty() {
            union
        } else {
            &self.networks[(period % self.networks.len() as u64) as usize]
        };
        let (from, key) = (sender as u32, mix(key ^ mix(period)));
        graph.receivers(sender).iter().copied().filter(move |&to| {
            // A link and its reverse share one draw.
            let pair = u64::from(from.min(to)) << 32 | u64::from(from.max(to));
            (mix(key ^ mix(pair)) >> 11) as f64 / ((1_u64 << 53) as f64) < self.up
        })
    }
}
