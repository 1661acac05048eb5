//! Simulates the runs that the store lacks, in parallel.

use std::cell::Cell;
use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use rayon::prelude::*;

use super::batches::{Job, Task, batch};
use super::elsewhere;
use super::progress::{PARTS, Reporting, Watcher};
use crate::error::Result;
use crate::plan::{Footprint, Plan, Setup};
use crate::simulate::{Outcome, outcome_of, play};
use crate::store::Store;
use crate::{interrupt, schedule};

#[derive(Clone, Copy, Debug, Default)]
pub struct RunCounts {
    pub simulated: usize,
    pub cached: usize,
    pub panicked: usize,
}

pub struct Workers<'a> {
    plan: &'a Plan,
    pub store: &'a Store,
    watcher: &'a dyn Watcher,
    pub counts: RunCounts,
    /// How many runs fit in memory, once that has been asked.
    runs_at_once: Option<usize>,
    parts_done: AtomicU64,
    panics: AtomicUsize,
    packed: OnceLock<Vec<u8>>,
}

impl<'a> Workers<'a> {
    pub fn new(plan: &'a Plan, store: &'a Store, watcher: &'a dyn Watcher) -> Self {
        let (counts, runs_at_once, parts_done, panics, packed) = Default::default();
        Self {
            plan,
            store,
            watcher,
            counts,
            runs_at_once,
            parts_done,
            panics,
            packed,
        }
    }

    pub fn compute(&mut self, mut jobs: Vec<Job>) -> Result<()> {
        let (wanted, mut seen) = (jobs.len(), HashSet::new());
        jobs.retain(|job| {
            !self.store.has(job.setup, job.run) && seen.insert((&job.setup.keys.run, job.run))
        });
        self.counts.simulated += jobs.len();
        self.counts.cached += wanted - jobs.len();
        if jobs.is_empty() {
            return Ok(());
        }
        let runs_at_once = self
            .runs_at_once
            .map_or_else(|| Footprint::of(self.plan).runs_at_once(self.plan), Ok)?;
        self.runs_at_once = Some(runs_at_once);
        self.advance(0);
        let threads = rayon::current_num_threads().min(runs_at_once);
        // Each thread takes the next task, so the longest really do start first.
        let queue = Mutex::new(batch(jobs, threads, runs_at_once).into_iter());
        let next = || queue.lock().ok()?.next();
        let abandon = |_: &_| {
            queue
                .lock()
                .into_iter()
                .for_each(|mut rest| rest.by_ref().for_each(drop))
        };
        let idle = AtomicUsize::new(rayon::current_num_threads() - threads);
        let work = |_| {
            let result =
                std::iter::from_fn(next).try_for_each(|task| self.simulate(&task, threads, &idle));
            idle.fetch_add(1, Ordering::Relaxed);
            result.inspect_err(abandon)
        };
        let result = (0..threads)
            .into_par_iter()
            .with_max_len(1)
            .try_for_each(work);
        self.counts.panicked = self.panics.load(Ordering::Relaxed);
        result
    }

    fn advance(&self, parts: u64) {
        let done = self.parts_done.fetch_add(parts, Ordering::Relaxed) + parts;
        self.watcher
            .progress(done as f64 / PARTS as f64, self.counts.simulated);
    }

    fn simulate(&self, task: &Task, threads: usize, idle: &AtomicUsize) -> Result<()> {
        let (setups, run): (Vec<&Setup>, u64) =
            (task.iter().map(|job| &**job.setup).collect(), task[0].run);
        if !setups[0].plug_ins.is_empty() {
            return self.finish(&task[0], self.of_plug_in(&task[0], threads)?, 0);
        }
        let (counted, playing) = (Cell::new(0), Cell::new(task.len() as u64));
        let report = |time: f64| {
            let parts =
                ((time / setups[0].stop.time * PARTS as f64) as u64).clamp(counted.get(), PARTS);
            self.advance(playing.get() * (parts - counted.replace(parts)));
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

    fn of_plug_in(&self, &Job { cell, setup, run }: &Job, threads: usize) -> Result<Outcome> {
        let packed = || self.packed.get_or_init(|| elsewhere::pack(self.plan));
        let mut outcome = (threads > 1)
            .then(|| elsewhere::simulate(packed(), cell, setup, run))
            .flatten()
            .map(Ok);
        if outcome.is_none() {
            setup.plug_ins[0]
                .host
                .here(&mut || outcome = Some(outcome_of(setup, run)));
        }
        // Being stopped is no fault of the run.
        interrupt::check()?;
        outcome.unwrap_or_else(|| Ok(Err("its host did not run it".into())))
    }

    fn finish(
        &self,
        &Job { cell, setup, run }: &Job,
        outcome: Outcome,
        parts_counted: u64,
    ) -> Result<()> {
        if let Err(message) = &outcome {
            self.panics.fetch_add(1, Ordering::Relaxed);
            let (name, place) = (setup.algorithm.about().name, self.plan.name(cell));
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
