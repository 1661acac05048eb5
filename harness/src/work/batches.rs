//! Groups runs into tasks for threads.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::plan::Setup;

/// The cells that share a schedule should stay in cache together.
const MAX_BATCH: usize = 16;
const MAX_BATCH_NUMBERS: usize = 200_000;

/// One run of one setup.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub cell: usize,
    pub setup: &'a Arc<Setup>,
    pub run: u64,
}

/// Jobs that one schedule drives.
pub type Task<'a> = Vec<Job<'a>>;

/// Groups jobs by schedule, the longest task first so that no thread is left with a long one at the
/// end.
pub fn batch(jobs: Vec<Job>, threads: usize, runs_at_once: usize) -> Vec<Task> {
    let total: f64 = jobs.iter().map(|job| job.setup.cost()).sum();
    // A plug-in's run is a task of its own, as it may go to another process.
    let (plugged, jobs): (Vec<Job>, Vec<Job>) = jobs
        .into_iter()
        .partition(|job| !job.setup.plug_ins.is_empty());
    let mut groups: BTreeMap<(&[u8; 32], u64), Task> = BTreeMap::new();
    for job in jobs {
        groups
            .entry((&job.setup.keys.schedule, job.run))
            .or_default()
            .push(job);
    }
    let mut tasks: Vec<(f64, Task)> = Vec::new();
    for group in groups.into_values() {
        let setup = group[0].setup;
        let fits_cache = MAX_BATCH_NUMBERS / setup.equilibrium.x.len();
        let leaves_work_for_all = (total / threads as f64 / setup.cost()).ceil() as usize;
        let most = MAX_BATCH
            .min(fits_cache)
            .min(runs_at_once / threads)
            .min(leaves_work_for_all)
            .max(1);
        let size = group.len().div_ceil(group.len().div_ceil(most));
        tasks.extend(
            group
                .chunks(size)
                .map(|task| (task.iter().map(|job| job.setup.cost()).sum(), task.to_vec())),
        );
    }
    tasks.sort_by(|a, b| b.0.total_cmp(&a.0));
    plugged
        .into_iter()
        .map(|job| vec![job])
        .chain(tasks.into_iter().map(|(_, task)| task))
        .collect()
}
