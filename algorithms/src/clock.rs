//! The model's time t, which games and rules in continuous time see.

/// How t follows from the times of a schedule, which are counted in ticks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Clock {
    /// A tick is a millisecond, and t counts seconds.
    #[default]
    Milliseconds,
    /// A tick is a round.
    Rounds {
        /// What a round adds to t.
        dt: f64,
    },
}

impl Clock {
    /// The time t after this many ticks.
    #[inline]
    pub fn time(self, ticks: f64) -> f64 {
        match self {
            Self::Milliseconds => ticks / 1e3,
            Self::Rounds { dt } => ticks * dt,
        }
    }
}
