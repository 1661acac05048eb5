//! All that is kept of a run.

use serde::{Deserialize, Serialize};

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
    /// Updates, messages and bits since the sample before.
    pub counts: Vec<[u64; 3]>,
    pub min_weight: Option<f64>,
    /// Of the gaps and the final actions.
    pub digest: [u8; 16],
    pub age: Sparse,
    pub interval: Sparse,
    pub catch_up: Sparse,
}

impl Record {
    pub fn updates(&self) -> u64 {
        self.counts.iter().map(|counts| counts[0]).sum()
    }

    pub fn messages(&self) -> u64 {
        self.counts.iter().map(|counts| counts[1]).sum()
    }

    pub fn bits_in(&self, samples: usize) -> u64 {
        self.counts
            .iter()
            .take(samples)
            .map(|counts| counts[2])
            .sum()
    }

    pub fn digest_hex(&self) -> String {
        format!("{:032x}", u128::from_be_bytes(self.digest))
    }
}
