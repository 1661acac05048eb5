//! The unit of work.

use std::sync::Arc;

use crate::plan::Setup;

/// One run of one setup.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub cell: usize,
    pub setup: &'a Arc<Setup>,
    pub run: u64,
}

/// Jobs with the same one have the same outcome.
#[derive(PartialEq, Eq, Hash)]
pub struct JobIdentity {
    setup: [u8; 32],
    run: u64,
}

impl Job<'_> {
    pub fn identity(&self) -> JobIdentity {
        JobIdentity {
            setup: self.setup.keys.run,
            run: self.run,
        }
    }
}
