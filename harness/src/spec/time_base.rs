//! What an experiment's clock counts, and the units in which results are shown.
//!
//! Inside the simulator, a time is always a number of ticks. A tick is a millisecond or a round.
//! Results give times in ms. There a round lasts `timing.dt`, and counts as 1 without that key.

use asynag_algorithms::driver::Clock;

use super::Metric;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum TimeBase {
    #[default]
    Milliseconds,
    /// `timing: rounds`: lock-step with no delay, in which an update takes one tick.
    Rounds,
    /// The same, but each round stands for `dt` seconds.
    TimedRounds { dt: f64 },
}

impl TimeBase {
    /// Whether a tick is a round.
    pub fn has_rounds(self) -> bool {
        self != Self::Milliseconds
    }

    /// The clock that games and variants see.
    pub fn clock(self) -> Clock {
        match self {
            Self::Milliseconds => Clock::Milliseconds,
            Self::Rounds => Clock::Rounds { dt: 1.0 },
            Self::TimedRounds { dt } => Clock::Rounds { dt },
        }
    }

    /// The length of a tick in results.
    pub fn tick_ms(self) -> f64 {
        match self {
            Self::Milliseconds | Self::Rounds => 1.0,
            Self::TimedRounds { dt } => dt * 1e3,
        }
    }

    /// The ticks in a time that is given in ms. A result that misses a whole number of rounds only
    /// by a rounding error is set to that number.
    pub fn ticks_in(self, ms: f64) -> f64 {
        const ROUNDING: f64 = 1e-9;
        let ticks = ms / self.tick_ms();
        let is_whole = (ticks - self.snap(ticks)).abs() <= ROUNDING * ticks;
        if is_whole { self.snap(ticks) } else { ticks }
    }

    /// The nearest time that this clock can show.
    pub fn snap(self, ticks: f64) -> f64 {
        if self.has_rounds() {
            ticks.round()
        } else {
            ticks
        }
    }

    /// The time of a sample out of `0..=samples`, in a run that lasts until `horizon`.
    pub fn sample_time(self, horizon: f64, samples: usize, sample: usize) -> f64 {
        if sample == samples {
            horizon
        } else {
            self.snap(horizon * sample as f64 / samples as f64)
        }
    }

    /// The most samples that can be told apart in a run of this length.
    pub fn most_samples(self, horizon: f64) -> usize {
        if self.has_rounds() {
            horizon as usize
        } else {
            usize::MAX
        }
    }

    /// The key that sets the length of a run.
    pub fn horizon_key(self) -> &'static str {
        match self {
            Self::Milliseconds | Self::TimedRounds { .. } => "stop.time",
            Self::Rounds => "stop.rounds",
        }
    }

    /// The unit in which times are shown.
    pub fn unit(self) -> Unit {
        match self {
            Self::Milliseconds | Self::TimedRounds { .. } => Unit::Seconds,
            Self::Rounds => Unit::Rounds,
        }
    }

    /// The unit in which a measure is shown.
    pub fn unit_of(self, measure: Metric) -> Unit {
        match measure {
            Metric::Time => self.unit(),
            Metric::Bits => Unit::Megabits,
            Metric::TrackingError => Unit::Gap,
        }
    }
}

/// What a [`Metric`] is shown in.
#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Seconds,
    Rounds,
    Megabits,
    /// The unit of the gap. A relative gap is a pure number.
    Gap,
}

impl Unit {
    /// Converts a time of the results, or a number of bits, to this unit.
    pub fn of(self, value: f64) -> f64 {
        match self {
            Self::Seconds => value / 1e3,
            Self::Rounds | Self::Gap => value,
            Self::Megabits => value / 1e6,
        }
    }

    /// Converts a rate of the results to one for each of this unit.
    pub fn rate(self, per_second: f64) -> f64 {
        per_second / self.of(1e3)
    }

    /// What it measures.
    pub fn measure(self) -> Metric {
        match self {
            Self::Seconds | Self::Rounds => Metric::Time,
            Self::Megabits => Metric::Bits,
            Self::Gap => Metric::TrackingError,
        }
    }

    pub fn plural(self) -> &'static str {
        match self {
            Self::Seconds => "seconds",
            Self::Rounds => "rounds",
            Self::Megabits => "megabits",
            Self::Gap => "gaps",
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Seconds => "s",
            Self::Rounds => "rounds",
            Self::Megabits => "Mbit",
            Self::Gap => "",
        }
    }

    /// The unit of a rate.
    pub fn inverse(self) -> &'static str {
        match self {
            Self::Seconds => "1/s",
            Self::Rounds => "1/round",
            Self::Megabits => "1/Mbit",
            Self::Gap => "",
        }
    }
}
