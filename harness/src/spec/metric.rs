//! What cells are compared by. Less is better.

use asynag_algorithms::settings::{Choice, Keys};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Metric {
    /// The time to the target.
    #[default]
    Time,
    /// The bits sent by then.
    Bits,
    /// The mean gap over the second half of a run.
    TrackingError,
}

impl Metric {
    pub const TRACKING_ERROR: &str = "tracking_error";
    pub const KIND: Choice<'static, Self> = Choice(&[
        ("time", Self::Time),
        ("bits", Self::Bits),
        (Self::TRACKING_ERROR, Self::TrackingError),
    ]);

    pub fn read(keys: &mut Keys) -> Self {
        keys.optional("measure", Self::KIND, "What is compared; left out, time.")
            .unwrap_or_default()
    }
}
