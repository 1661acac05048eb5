//! How long a broadcast occupies its links under `timing.bandwidth`.
//!
//! That follows from the sizes that the variant declares, and so from nothing that players compute.

use asynag_algorithms::driver::PerBroadcast;
use asynag_algorithms::settings::Problem;

use super::Setup;
use crate::panics::isolate;

/// The ms that each copy of a broadcast takes to leave.
pub type Transmission = PerBroadcast<f64>;

/// Starts one player to ask for its sizes. `None` if the bandwidth is unlimited.
pub fn of(setup: &Setup) -> Result<Option<Transmission>, Problem> {
    let Some(bandwidth) = setup.timing.bandwidth else {
        return Ok(None);
    };
    let time_for = |bits: u64| (1e3 * bits as f64 / bandwidth).min(f64::MAX);
    let ask = || {
        let player = setup.start_players(0, 0..1);
        let sizes = player.sizes()?;
        Some(Transmission {
            opening: time_for(sizes.opening),
            pattern: sizes.pattern.iter().copied().map(time_for).collect(),
        })
    };
    isolate(ask).map_err(|panic| {
        Problem::new(format!("its code failed at the start: {panic}")).under("algorithm")
    })
}
