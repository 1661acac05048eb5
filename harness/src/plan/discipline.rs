//! How the players take turns.

use asynag_algorithms::About;

use crate::spec::TimeBase;

/// The plan decides it once. Later stages match on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub enum Discipline {
    /// Each player updates at its own pace.
    Free,
    /// All update together, because the variant or the timing asks for that.
    Rounds,
    /// Two players meet at a time. Under `timing: rounds`, all are matched at once.
    Pairs,
}

impl Discipline {
    pub fn of(variant: &About, time_base: TimeBase) -> Self {
        if variant.pairwise {
            Self::Pairs
        } else if variant.lock_step || time_base.has_rounds() {
            Self::Rounds
        } else {
            Self::Free
        }
    }

    /// Whether a round lasts until its slowest player is done, and has no fixed length.
    pub fn waits_for_slowest(self, time_base: TimeBase) -> bool {
        self == Self::Rounds && !time_base.has_rounds()
    }
}
