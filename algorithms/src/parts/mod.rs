//! The parts that variants are made of.
//!
//! | part | does |
//! | --- | --- |
//! | [`PushSum`] | tracks a mean over a directed network, with `running_sums` for lossy links |
//! | `short_shares` | makes push-sum's messages short |
//! | [`Step`] | gives the sequence of step sizes |
//! | [`PublicCopies`] | sends fewer or shorter messages, with `compression` |

mod compression;
mod public_copies;
mod push_sum;
mod push_sum_options;
mod running_sums;
mod short_shares;
mod step;

pub use public_copies::{PublicCopies, PublicCopyOptions};
pub use push_sum::PushSum;
pub use push_sum_options::PushSumOptions;
pub use step::{Step, Steps};
