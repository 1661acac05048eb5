//! Simulates the runs that the store lacks, in parallel.

use std::cell::Cell;
use std::collections::{HashSet, VecDeque};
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

/// How many runs were simulated, how many the store had already, and how many panicked.
#[derive(Clone, Copy, Debug, Default)]
pub struct RunCounts {
    pub simulated: usize,
    pub cached: usize,
    pub panicked: usize,
}

/// The tasks that no thread has taken yet.
struct Queue<'a>(Mutex<VecDeque<Task<'a>>>);

impl<'a> Queue<'a> {
    fn new(tasks: Vec<Task<'a>>) -> Self {
        Self(Mutex::new(tasks.into()))
    }

    fn take(&self) -> Option<Task<'a>> {
        self.0.lock().ok()?.pop_front()
    }

    /// Leaves the other threads nothing more to take.
    fn abandon(&self) {
        if let Ok(mut tasks) = self.0.lock() {
            tasks.clear();
        }
    }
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
    /// The experiment as other processes get it, once a plug-in has needed that.
    packed: OnceLock<Vec<u8>>,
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
            packed: OnceLock::new(),
        }
    }

    /// Makes sure that the store has all these jobs.
    pub fn compute(&mut self, mut jobs: Vec<Job>) -> Result<()> {
        let wanted = jobs.len();
        // Two cells may have the very same setup.
        let mut seen = HashSet::new();
        jobs.retain(|job| {
            !self.store.has(job.setup, job.run) && seen.insert((&job.setup.keys.run, job.run))
        });
        self.counts.simulated += jobs.len();
        self.counts.cached += wanted - jobs.len();
        if jobs.is_empty() {
            return Ok(());
        }
        let runs_at_once = match self.runs_at_once {
            Some(known) => known,
            None => Footprint::of(self.plan).runs_at_once(self.plan)?,
        };
        self.runs_at_once = Some(runs_at_once);
        self.advance(0);
        let threads = rayon::current_num_threads().min(runs_at_once);
        let queue = Queue::new(batch(jobs, threads, runs_at_once));
        let idle = AtomicUsize::new(rayon::current_num_threads() - threads);
        let result = (0..threads)
            .into_par_iter()
            .with_max_len(1)
            .try_for_each(|_| self.work_through(&queue, threads, &idle));
        self.counts.panicked = self.panics.load(Ordering::Relaxed);
        result
    }

    /// One thread's part. It takes the next task each time, so the longest tasks really do start
    /// first.
    fn work_through(&self, queue: &Queue, threads: usize, idle: &AtomicUsize) -> Result<()> {
        let result = std::iter::from_fn(|| queue.take())
            .try_for_each(|task| self.simulate(&task, threads, idle));
        idle.fetch_add(1, Ordering::Relaxed);
        if result.is_err() {
            queue.abandon();
        }
        result
    }

    fn advance(&self, parts: u64) {
        let done = self.parts_done.fetch_add(parts, Ordering::Relaxed) + parts;
        self.watcher
            .progress(done as f64 / PARTS as f64, self.counts.simulated);
    }

    fn simulate(&self, task: &Task, threads: usize, idle: &AtomicUsize) -> Result<()> {
        let setups: Vec<&Setup> = task.iter().map(|job| &**job.setup).collect();
        let run = task[0].run;
        if !setups[0].plug_ins.is_empty() {
            return self.finish(&task[0], self.of_plug_in(&task[0], threads)?, 0);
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

    /// Runs a plug-in's job in another process if there are several threads, and otherwise where
    /// its host wants it.
    fn of_plug_in(&self, &Job { cell, setup, run }: &Job, threads: usize) -> Result<Outcome> {
        let mut outcome = None;
        if threads > 1 {
            let packed = self.packed.get_or_init(|| elsewhere::pack(self.plan));
            outcome = elsewhere::simulate(packed, cell, setup, run).map(Ok);
        }
        if outcome.is_none() {
            setup.plug_ins[0]
                .host
                .here(&mut || outcome = Some(outcome_of(setup, run)));
        }
        // Being stopped is no fault of the run.
        interrupt::check()?;
        outcome.unwrap_or_else(|| Ok(Err("its host did not run it".into())))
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
