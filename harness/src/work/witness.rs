//! The runs of plug-ins that are played afresh before the store is trusted. `store` explains why.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use super::job::Job;
use crate::error::Result;
use crate::simulate::Outcome;
use crate::store::{Group, Store};

/// A witness for each group of these jobs that needs one.
pub fn needed<'a>(jobs: &[Job<'a>], store: &Store) -> Vec<Job<'a>> {
    let mut groups = HashSet::new();
    let mut witnesses = Vec::new();
    for job in jobs {
        let group = Group::of(job.setup, job.run);
        let could_be_stale =
            store.is_lasting() && !job.setup.plug_ins.is_empty() && job.setup.is_storable();
        if could_be_stale && !store.has_witness(group) && groups.insert(group) {
            // Shards must agree on the witness. A race is never divided, and needs few of its runs.
            let is_in_race = job.setup.give_up.is_some();
            let run = if is_in_race { job.run } else { group.first_run };
            witnesses.push(Job { run, ..*job });
        }
    }
    witnesses
}

/// Tells the store of a witness's outcome. Returns whether that run was new to it.
pub fn enter(job: &Job, outcome: &Outcome, store: &Store) -> Result<bool> {
    let group = Group::of(job.setup, job.run);
    let Ok(record) = outcome else {
        // It vouches for no stored run, so it gets a digest that none has. The failure is reported
        // when the run is played as a job.
        let unique = RandomState::new().hash_one(job.run);
        store.set_witness(group, blake3::hash(&unique.to_le_bytes()));
        return Ok(false);
    };
    store.set_witness(group, record.digest_of_all());
    let is_new = !store.has(job.setup, job.run);
    if is_new {
        store.put(job.setup, job.run, outcome)?;
    }
    Ok(is_new)
}
