//! A rank's clock in ms. It jumps forward whenever a message proves it behind, so that every update
//! starts after all that it reads was sent, however the machines' clocks differ (Lamport's rule).

use std::time::Instant;

pub struct Clock {
    origin: Instant,
    /// The milliseconds that are added to the time since `origin`.
    ahead: f64,
}

impl Clock {
    pub fn starting_at(time: f64) -> Self {
        Self {
            origin: Instant::now(),
            ahead: time,
        }
    }

    pub fn now(&self) -> f64 {
        self.origin.elapsed().as_secs_f64() * 1e3 + self.ahead
    }

    /// The time, which is no earlier than `past`.
    pub fn after(&mut self, past: f64) -> f64 {
        let now = self.now();
        self.ahead += (past - now).max(0.0);
        now.max(past)
    }
}
