//! All that is kept of a run.

use serde::{Deserialize, Serialize};

use super::Traffic;
use crate::schedule::Sparse;

/// Series have an entry for each sample up to the one at which the run stopped.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// Infinite once an action is not finite.
    pub gaps: Vec<f64>,
    /// The smallest weight since the sample before. Empty without push-sum.
    pub weights: Vec<f32>,
    /// The largest excess over a shared limit. Empty without shared constraints.
    pub violations: Vec<f64>,
    /// A series for each of the setup's probes. It is empty if the variant has no such thing.
    pub probes: Vec<Vec<f64>>,
    /// The traffic since the sample before.
    pub traffic: Vec<Traffic>,
    /// The smallest weight of the whole run.
    pub min_weight: Option<f64>,
    /// A hash of the gaps and the final actions. Users cite it.
    pub digest: [u8; 16],
    /// The histogram of the time from a message's leaving to its being read.
    pub age: Sparse,
    /// The histogram of the time between a player's updates.
    pub interval: Sparse,
    /// The histogram of the number of terms that an aggressive step summed.
    pub catch_up: Sparse,
}

impl Record {
    pub fn updates(&self) -> u64 {
        self.traffic.iter().map(|traffic| traffic.updates).sum()
    }

    pub fn messages(&self) -> u64 {
        self.traffic.iter().map(|traffic| traffic.messages).sum()
    }

    /// The bits sent within the first `samples` samples.
    pub fn bits_in(&self, samples: usize) -> u64 {
        self.traffic
            .iter()
            .take(samples)
            .map(|traffic| traffic.bits)
            .sum()
    }

    /// The memory that its series take.
    pub fn bytes(&self) -> usize {
        let probes: usize = self
            .probes
            .iter()
            .map(|series| size_of_val(&series[..]))
            .sum();
        size_of::<Self>()
            + size_of_val(&self.gaps[..])
            + size_of_val(&self.weights[..])
            + size_of_val(&self.violations[..])
            + size_of_val(&self.traffic[..])
            + probes
    }

    /// A digest of every bit in it. Unlike `==`, it finds a NaN equal to itself.
    pub fn digest_of_all(&self) -> blake3::Hash {
        blake3::hash(&postcard::to_stdvec(self).unwrap_or_default())
    }

    pub fn digest_hex(&self) -> String {
        format!("{:032x}", u128::from_be_bytes(self.digest))
    }
}
