//! The times at which a run is looked at.

use crate::spec::{Settings, TimeBase};

/// Besides at the samples, a formula's indices are checked at this many times.
const TESTS_OF_INDICES: usize = 1000;

/// When a run is sampled.
#[derive(Clone, Copy, Debug)]
pub struct Sampling {
    pub time_base: TimeBase,
    /// In ticks.
    pub horizon: f64,
    pub samples: usize,
}

impl Sampling {
    pub fn of(settings: &Settings) -> Self {
        Self {
            time_base: settings.timing.time_base,
            horizon: settings.stop.time,
            samples: settings.samples,
        }
    }

    /// The ticks until a sample out of `0..=samples`.
    pub fn ticks_until(self, sample: usize) -> f64 {
        self.time_base
            .sample_time(self.horizon, self.samples, sample)
    }

    /// The time t after so many ticks.
    pub fn time_after(self, ticks: f64) -> f64 {
        self.time_base.clock().time(ticks)
    }

    /// The time t of each sample.
    pub fn times(self) -> Vec<f64> {
        (0..=self.samples)
            .map(|sample| self.time_after(self.ticks_until(sample)))
            .collect()
    }

    /// The samples' times, and some others at which an update may start. They ascend.
    pub fn times_to_check(self) -> Vec<f64> {
        let mut times = self.times();
        for share in scattered_shares(TESTS_OF_INDICES) {
            let ticks = self.time_base.snap(share * self.horizon);
            times.push(self.time_after(ticks));
        }
        times.sort_by(f64::total_cmp);
        times
    }
}

/// Numbers from 0 to 1: the multiples of the golden ratio, less their whole parts. They spread
/// evenly, but keep in step with no period of the game.
pub fn scattered_shares(count: usize) -> impl Iterator<Item = f64> {
    let golden_ratio = 0.5 * (1.0 + 5.0_f64.sqrt());
    (1..=count).map(move |k| (k as f64 * golden_ratio).fract())
}
