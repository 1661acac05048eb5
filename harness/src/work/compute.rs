//! Simulates the runs that the store lacks, in parallel.

use std::cell::Cell;
use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use rayon::prelude::*;

use super::Footprint;
use super::batches::{Task, batch};
use super::job::{Job, JobIdentity};
use super::plug_ins::PlugInRuns;
use super::progress::{PARTS, Reporting, Watcher};
use super::queue::{Queue, Work};
use super::witness;
use crate::error::Result;
use crate::plan::{Plan, Setup};
use crate::schedule;
use crate::simulate::{Outcome, play};
use crate::store::Store;

/// How many runs were simulated, how many the store had already, and how many panicked.
#[derive(Clone, Copy, Debug, Default)]
pub struct RunCounts {
    pub simulated: usize,
    pub cached: usize,
    pub panicked: usize,
}

/// The threads' common state while they work on a plan.
pub struct Workers<'a> {
    plan: &'a Plan,
    pub store: &'a Store,
    watcher: &'a dyn Watcher,
    pub counts: RunCounts,
    /// How many runs fit in memory, once that has been asked.
    runs_at_once: Option<usize>,
    /// The progress, in the parts of a run that [`PARTS`] defines.
    parts_done: AtomicU64,
    panics: AtomicUsize,
    plug_ins: PlugInRuns,
}

impl<'a> Workers<'a> {
    pub fn new(plan: &'a Plan, store: &'a Store, watcher: &'a dyn Watcher) -> Self {
        Self {
            plan,
            store,
            watcher,
            counts: RunCounts::default(),
            runs_at_once: None,
            parts_done: AtomicU64::new(0),
            panics: AtomicUsize::new(0),
            plug_ins: PlugInRuns::default(),
        }
    }

    /// Makes sure that the store has all these jobs.
    pub fn compute(&mut self, mut jobs: Vec<Job>) -> Result<()> {
        let mut witnessed = HashSet::new();
        if jobs.iter().any(|job| !job.setup.plug_ins.is_empty()) {
            let runs_at_once = self.prepare()?;
            witnessed = self.play_witnesses(&jobs, runs_at_once)?;
        }
        let wanted = jobs.len();
        let played_as_witnesses = jobs
            .iter()
            .filter(|job| witnessed.remove(&job.identity()))
            .count();
        // Two cells may have the very same setup.
        let mut seen = HashSet::new();
        jobs.retain(|job| !self.store.has(job.setup, job.run) && seen.insert(job.identity()));
        let simulated = jobs.len() + played_as_witnesses;
        self.counts.simulated += simulated;
        self.counts.cached += wanted.saturating_sub(simulated);
        self.parts_done
            .fetch_add(played_as_witnesses as u64 * PARTS, Ordering::Relaxed);

        let mut result = Ok(());
        if !jobs.is_empty() {
            let runs_at_once = self.prepare()?;
            self.advance(0);
            result = self.share_out(jobs, runs_at_once, &|task, idle| self.simulate(task, idle));
        }
        self.counts.panicked = self.panics.load(Ordering::Relaxed);
        self.plug_ins
            .warn_of_distrust(self.store.is_lasting(), self.watcher);
        result
    }

    /// Returns how many runs fit in memory. The first time, it also rehearses the plug-ins.
    fn prepare(&mut self) -> Result<usize> {
        if let Some(known) = self.runs_at_once {
            return Ok(known);
        }
        let runs_at_once = Footprint::of(self.plan).runs_at_once(self.plan)?;
        let threads = rayon::current_num_threads().min(runs_at_once);
        let will_store = self.store.is_lasting();
        self.plug_ins = PlugInRuns::rehearse(self.plan, threads, will_store, self.watcher)?;
        self.plug_ins.warn_of_distrust(will_store, self.watcher);
        self.runs_at_once = Some(runs_at_once);
        Ok(runs_at_once)
    }

    /// Plays the witnesses that these jobs need, and returns those that were new to the store.
    fn play_witnesses(&self, jobs: &[Job], runs_at_once: usize) -> Result<HashSet<JobIdentity>> {
        let witnesses = witness::needed(jobs, self.store);
        let total = witnesses.len();
        let done = AtomicUsize::new(0);
        let new = Mutex::new(HashSet::new());
        self.share_out(witnesses, runs_at_once, &|task, _| {
            for job in task {
                let outcome = self.plug_ins.play(job)?;
                if witness::enter(job, &outcome, self.store)?
                    && let Ok(mut new) = new.lock()
                {
                    new.insert(job.identity());
                }
                self.watcher
                    .progress((done.fetch_add(1, Ordering::Relaxed) + 1) as f64, total);
            }
            Ok(())
        })?;
        Ok(new.into_inner().unwrap_or_default())
    }

    /// Divides jobs into tasks, and lets the threads `work` on those.
    fn share_out(&self, jobs: Vec<Job>, runs_at_once: usize, work: &Work) -> Result<()> {
        let threads = rayon::current_num_threads().min(runs_at_once);
        let queue = Queue::new(batch(jobs, threads, runs_at_once, &self.plug_ins));
        let idle = AtomicUsize::new(rayon::current_num_threads() - threads);
        (0..threads)
            .into_par_iter()
            .with_max_len(1)
            .try_for_each(|_| queue.work_through(work, &idle))
    }

    fn advance(&self, parts: u64) {
        let done = self.parts_done.fetch_add(parts, Ordering::Relaxed) + parts;
        self.watcher
            .progress(done as f64 / PARTS as f64, self.counts.simulated);
    }

    fn simulate(&self, task: &Task, idle: &AtomicUsize) -> Result<()> {
        let setups: Vec<&Setup> = task.iter().map(|job| &**job.setup).collect();
        let run = task[0].run;
        if !setups[0].plug_ins.is_empty() {
            return task
                .iter()
                .try_for_each(|job| self.finish(job, self.plug_ins.play(job)?, 0));
        }
        // Each of the runs that are still `playing` has had `counted` parts of its progress
        // reported.
        let counted = Cell::new(0);
        let playing = Cell::new(task.len() as u64);
        let report = |time: f64| {
            let share = time / setups[0].stop.time;
            let parts = ((share * PARTS as f64) as u64).clamp(counted.get(), PARTS);
            self.advance(playing.get() * (parts - counted.get()));
            counted.set(parts);
        };
        schedule::with_idle_cores(setups[0], run, idle, |source| {
            play(
                &setups,
                run,
                &mut Reporting {
                    source,
                    report,
                    batches: 0,
                },
                &mut |index, outcome| {
                    playing.set(playing.get() - 1);
                    self.finish(&task[index], outcome, counted.get())
                },
            )
        })
    }

    /// Reports a job's panic and the rest of its progress, and stores its outcome.
    fn finish(
        &self,
        &Job { cell, setup, run }: &Job,
        outcome: Outcome,
        parts_counted: u64,
    ) -> Result<()> {
        if let Err(message) = &outcome {
            self.panics.fetch_add(1, Ordering::Relaxed);
            let name = setup.algorithm.about().name;
            let place = self.plan.name(cell);
            let verb = if setup.plug_ins.is_empty() {
                "panicked"
            } else {
                "failed"
            };
            self.watcher.panicked(format!(
                "`{name}` {verb} with seed {}, run {run}: {message}\n  This is cell {cell} \
                 ({place}). `asynag trace` with --cell {cell} --run {run} repeats it",
                setup.seed
            ))?;
        }
        self.advance(PARTS - parts_counted);
        self.store.put(setup, run, &outcome)
    }
}
