//! Draws a large run's schedule on another thread, as soon as a core is idle.
//!
//! The batches are the same wherever they are drawn. They cross between the threads in parcels, and
//! a used parcel goes back to be filled again, so that nothing is allocated on the way.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::thread::{self, Scope};

use super::{Batch, Counts, Source, draw};
use crate::plan::Setup;

/// With fewer players, handing batches over costs more than it saves.
const LEAST_PLAYERS: usize = 500;
/// The batches in a parcel. One batch alone is too little work to pay for waking a thread.
const PARCEL: usize = 32;
/// The parcels that may wait to be played. This bounds the memory.
const WAITING: usize = 4;

/// A batch, and the schedule's counts after it.
#[derive(Default)]
struct Drawn {
    batch: Batch,
    slots: usize,
    /// The full counts are large, so only the last batch before a sample has them.
    counts: Option<Counts>,
}

type Parcel = Vec<Drawn>;

/// Lets `play` have a run's schedule. `idle` counts the cores that have no work.
pub fn with_idle_cores<T>(
    setup: &Setup,
    run: u64,
    idle: &AtomicUsize,
    play: impl FnOnce(&mut dyn Source) -> T,
) -> T {
    let mut source = draw(setup, run, false);
    if setup.graph.players() < LEAST_PLAYERS {
        return play(&mut *source);
    }
    thread::scope(|scope| {
        play(&mut Ahead {
            here: Some(source),
            receiving: None,
            scope,
            setup,
            idle,
        })
    })
}

/// A schedule that starts on the playing thread, and may move to a thread of its own.
struct Ahead<'scope, 'env> {
    /// The schedule, until it has moved.
    here: Option<Box<dyn Source + Send + 'env>>,
    /// The way to the schedule, once it has moved.
    receiving: Option<Receiving>,
    scope: &'scope Scope<'scope, 'env>,
    setup: &'env Setup,
    idle: &'env AtomicUsize,
}

impl Ahead<'_, '_> {
    /// Moves the schedule to another thread, if a core is idle. `until` is the time of the coming
    /// sample.
    fn hand_over(&mut self, until: f64) {
        let setup = self.setup;
        let idle = self.idle;
        let Some(mut source) = self.here.take_if(|_| claim_core(idle)) else {
            return;
        };
        let (to_player, full) = mpsc::sync_channel(WAITING);
        let (used, from_player) = mpsc::channel();
        self.receiving = Some(Receiving {
            full,
            used,
            parcel: Vec::new(),
            next: 0,
            counts: source.counts().clone(),
        });
        self.scope.spawn(move || {
            produce(&mut *source, setup, until, &to_player, &from_player);
            idle.fetch_add(1, Ordering::Relaxed);
        });
    }
}

impl Source for Ahead<'_, '_> {
    fn fill(&mut self, until: f64, batch: &mut Batch) -> bool {
        self.hand_over(until);
        match &mut self.receiving {
            Some(receiving) => receiving.next_batch(batch),
            None => self
                .here
                .as_mut()
                .is_some_and(|source| source.fill(until, batch)),
        }
    }

    fn counts(&self) -> &Counts {
        let here = self.here.as_ref().map(|source| source.counts());
        let there = self.receiving.as_ref().map(|receiving| &receiving.counts);
        here.or(there).expect("it is drawn here or there")
    }
}

/// Takes one of the idle cores, if there is any.
fn claim_core(idle: &AtomicUsize) -> bool {
    idle.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |idle| {
        idle.checked_sub(1)
    })
    .is_ok()
}

/// The drawing thread. It goes through the samples from the time `first` on, until no one listens.
fn produce(
    source: &mut dyn Source,
    setup: &Setup,
    first: f64,
    full: &SyncSender<Parcel>,
    used: &Receiver<Parcel>,
) {
    let mut times = (0..=setup.samples)
        .map(|sample| setup.sample_time(sample))
        .skip_while(|&time| time < first)
        .peekable();
    while times.peek().is_some() {
        let mut parcel = used.try_recv().unwrap_or_default();
        parcel.resize_with(PARCEL, Drawn::default);
        for drawn in &mut parcel {
            let Some(&until) = times.peek() else { break };
            let more = source.fill(until, &mut drawn.batch);
            drawn.slots = source.counts().slots;
            drawn.counts = None;
            if !more {
                drawn.counts = Some(source.counts().clone());
                times.next();
            }
        }
        if full.send(parcel).is_err() {
            return;
        }
    }
}

/// The playing thread's end of the two channels.
struct Receiving {
    full: Receiver<Parcel>,
    used: Sender<Parcel>,
    /// The parcel being played, and the position of its next batch.
    parcel: Parcel,
    next: usize,
    counts: Counts,
}

impl Receiving {
    /// Swaps the next batch into `batch`. Returns whether more follow before the sample.
    fn next_batch(&mut self, batch: &mut Batch) -> bool {
        if self.next == self.parcel.len() {
            let fresh = self
                .full
                .recv()
                .expect("the schedule's thread draws every sample");
            // The other thread is gone once it has drawn the last sample.
            let _ = self.used.send(std::mem::replace(&mut self.parcel, fresh));
            self.next = 0;
        }
        let drawn = &mut self.parcel[self.next];
        self.next += 1;
        std::mem::swap(batch, &mut drawn.batch);
        self.counts.slots = drawn.slots;
        let Some(counts) = drawn.counts.take() else {
            return true;
        };
        self.counts = counts;
        false
    }
}
