//! How long a broadcast occupies its links under `timing.bandwidth`.
//!
//! That follows from the sizes that the variant declares, and so from nothing that players compute.

use asynag_algorithms::settings::Problem;
use serde::Serialize;

use super::Setup;
use crate::panics::isolate;

/// All times are in ms.
#[derive(Clone, Debug, Serialize)]
pub struct Transmission {
    opening: f64,
    /// For broadcasts 1, 2, 3 and so on. The pattern repeats.
    pattern: Vec<f64>,
}

impl Transmission {
    /// Starts one player to ask for its sizes. `None` if the bandwidth is unlimited.
    pub fn of(setup: &Setup) -> Result<Option<Self>, Problem> {
        let Some(bandwidth) = setup.timing.bandwidth else {
            return Ok(None);
        };
        let time_for = |bits: u64| (1e3 * bits as f64 / bandwidth).min(f64::MAX);
        let ask = || {
            let player = setup.start_players(0, 0..1);
            let sizes = player.sizes()?;
            Some(Self {
                opening: time_for(sizes.opening),
                pattern: sizes.pattern.iter().copied().map(time_for).collect(),
            })
        };
        isolate(ask).map_err(|panic| {
            Problem::new(format!("its code failed at the start: {panic}")).under("algorithm")
        })
    }

    /// The time that each copy of the broadcast with this number takes to leave.
    pub fn time_of(&self, number: u64) -> f64 {
        match number.checked_sub(1) {
            None => self.opening,
            Some(place) => self.pattern[(place % self.pattern.len() as u64) as usize],
        }
    }
}
