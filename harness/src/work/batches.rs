//! Groups runs into tasks for threads.
//!
//! Drawing a schedule is much of a run's work. Cells that have the same schedule therefore play it
//! side by side, in one task.

use std::collections::BTreeMap;

use super::job::Job;
use super::plug_ins::PlugInRuns;

/// The most runs in a task. Their players should stay in cache together.
const MAX_BATCH: usize = 16;
/// For the same reason, the most coordinates of all actions in a task.
const MAX_BATCH_NUMBERS: usize = 200_000;

/// Jobs that one schedule drives, or jobs of plug-ins that are played one after another.
pub type Task<'a> = Vec<Job<'a>>;

/// Groups jobs by schedule, the longest task first so that no thread is left with a long one at the
/// end.
pub fn batch<'a>(
    jobs: Vec<Job<'a>>,
    threads: usize,
    runs_at_once: usize,
    plug_ins: &PlugInRuns,
) -> Vec<Task<'a>> {
    let cost_per_thread = cost_of(&jobs) / threads as f64;
    // Plug-ins play one run at a time in each process. Those in this one keep their order.
    let mut staying: Task = Vec::new();
    let mut travelling: Vec<Task> = Vec::new();
    let mut groups: BTreeMap<(&[u8; 32], u64), Task> = BTreeMap::new();
    for job in jobs {
        if job.setup.plug_ins.is_empty() {
            groups
                .entry((&job.setup.keys.schedule, job.run))
                .or_default()
                .push(job);
        } else if plug_ins.travels(job.setup) {
            travelling.push(vec![job]);
        } else {
            staying.push(job);
        }
    }

    let mut tasks: Vec<(f64, Task)> = Vec::new();
    for group in groups.into_values() {
        let setup = group[0].setup;
        let fits_cache = MAX_BATCH_NUMBERS / setup.coordinates();
        let fits_memory = runs_at_once / threads;
        let leaves_work_for_all = (cost_per_thread / setup.cost()).ceil() as usize;
        let most = MAX_BATCH
            .min(fits_cache)
            .min(fits_memory)
            .min(leaves_work_for_all)
            .max(1);
        // As few tasks as that allows, of even size.
        let size = group.len().div_ceil(group.len().div_ceil(most));
        tasks.extend(
            group
                .chunks(size)
                .map(|task| (cost_of(task), task.to_vec())),
        );
    }
    tasks.sort_by(|(one, _), (other, _)| other.total_cmp(one));
    // The plug-ins' tasks come first, as their code is by far the slowest.
    let mut ordered = Vec::new();
    if !staying.is_empty() {
        ordered.push(staying);
    }
    ordered.extend(travelling);
    ordered.extend(tasks.into_iter().map(|(_, task)| task));
    ordered
}

fn cost_of(jobs: &[Job]) -> f64 {
    jobs.iter().map(|job| job.setup.cost()).sum()
}
