//! Draws a large run's schedule on another thread, as soon as a core is idle. The batches are the
//! same either way.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::thread::{self, Scope};

use super::{Batch, Counts, Source, draw};
use crate::plan::Setup;

/// With fewer players, handing batches over costs more than it saves.
const LEAST_PLAYERS: usize = 500;
/// Batches cross in parcels, of which a few may wait.
const PARCEL: usize = 32;
const WAITING: usize = 4;

#[derive(Default)]
struct Drawn {
    batch: Batch,
    slots: usize,
    /// Only after the last batch of a sample.
    counts: Option<Counts>,
}

type Parcel = Vec<Drawn>;

struct Receiving {
    full: Receiver<Parcel>,
    used: Sender<Parcel>,
    parcel: Parcel,
    next: usize,
    counts: Counts,
}

struct Ahead<'scope, 'env> {
    /// One of these two is there.
    here: Option<Box<dyn Source + Send + 'env>>,
    receiving: Option<Receiving>,
    scope: &'scope Scope<'scope, 'env>,
    setup: &'env Setup,
    idle: &'env AtomicUsize,
}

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

/// Goes through the samples from `first` on, until no one listens.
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
            (drawn.slots, drawn.counts) = (
                source.counts().slots,
                times.next_if(|_| !more).map(|_| source.counts().clone()),
            );
        }
        if full.send(parcel).is_err() {
            return;
        }
    }
}

impl Ahead<'_, '_> {
    fn hand_over(&mut self, until: f64) {
        let claim = |_: &mut _| {
            self.idle
                .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |idle| {
                    idle.checked_sub(1)
                })
                .is_ok()
        };
        let Some(mut source) = self.here.take_if(claim) else {
            return;
        };
        let ((to_player, full), (used, from_player), setup, idle) = (
            mpsc::sync_channel(WAITING),
            mpsc::channel(),
            self.setup,
            self.idle,
        );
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
        let Some(from) = &mut self.receiving else {
            return self
                .here
                .as_mut()
                .is_some_and(|source| source.fill(until, batch));
        };
        if from.next == from.parcel.len() {
            let parcel = from
                .full
                .recv()
                .expect("the schedule's thread draws every sample");
            let _ = from.used.send(std::mem::replace(&mut from.parcel, parcel));
            from.next = 0;
        }
        let drawn = &mut from.parcel[from.next];
        std::mem::swap(batch, &mut drawn.batch);
        (from.next, from.counts.slots) = (from.next + 1, drawn.slots);
        drawn
            .counts
            .take()
            .map(|counts| from.counts = counts)
            .is_none()
    }

    fn counts(&self) -> &Counts {
        let here = self.here.as_ref().map(|source| source.counts());
        here.or(self.receiving.as_ref().map(|from| &from.counts))
            .expect("it is drawn here or there")
    }
}
