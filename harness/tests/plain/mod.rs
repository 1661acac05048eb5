//! A plain scalar simulator of the default experiment: one heap event for each message, fixed-size
//! arrays, and Algorithm 1 written out. It shares only the drawn game and the random streams with the
//! real one, so it serves as a differential test and as the baseline for speed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use asynag::algorithms::random::{Distribution, Distributions, Stream};
use asynag::algorithms::settings::{Kind, Node, Number, Place, json};
use asynag::bench::{Bench, Measured};

const MARKETS: usize = 10;
const STEP: f64 = 0.003;
const PATIENCE: f64 = 20.0;
const SEED: u64 = 1;

type Row = [f64; MARKETS];

#[derive(Clone, Copy, Default)]
struct Share {
    v: Row,
    y: f64,
    l: u64,
}

#[derive(Clone, Default)]
struct Firm {
    a: Row,
    b: Row,
    capacity: Row,
    /// Production and sales as others see them, and as the update in progress will leave them.
    shown: [Row; 2],
    next: [Row; 2],
    /// The sum of the kept share and of all that has arrived, with the largest counter.
    buffer: Share,
    l: u64,
    unread: bool,
    idle: bool,
    updates: u64,
    pace: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    /// The message's place in the pool.
    Arrives(usize),
    Ends,
    /// Void unless the firm has made just this many updates.
    LosesPatience(u64),
}

pub struct Plain<'a> {
    bench: &'a Bench,
    firms: Vec<Firm>,
    demand: Row,
}

struct Network {
    /// Times are non-negative, so their bits order as they do.
    events: BinaryHeap<Reverse<(u64, usize, Event)>>,
    pool: Vec<Share>,
    free: Vec<usize>,
    delays: Draws,
    messages: u64,
}

/// The real simulator's samplers, in bulk as there.
struct Draws(Distribution, Stream, [f64; 256], usize);

impl Draws {
    fn new(distribution: serde_json::Value, purpose: &str, run: u64) -> Self {
        let (distribution, _) = Distributions(Number::Time)
            .read(&Node::from_json(&distribution, &Place::default()))
            .unwrap();
        Self(
            distribution,
            Stream::new(SEED, purpose, run),
            [0.0; 256],
            256,
        )
    }

    fn next(&mut self) -> f64 {
        if self.3 == self.2.len() {
            self.0.fill(&mut self.1, &mut self.2);
            self.3 = 0;
        }
        self.3 += 1;
        self.2[self.3 - 1]
    }
}

impl Network {
    fn at(&mut self, time: f64, firm: usize, event: Event) {
        self.events.push(Reverse((time.to_bits(), firm, event)));
    }

    fn broadcast(&mut self, firm: &mut Firm, receivers: &[u32], time: f64) {
        let part = 1.0 / (receivers.len() + 1) as f64;
        firm.buffer = Share {
            v: firm.buffer.v.map(|v| v * part),
            y: firm.buffer.y * part,
            l: firm.l,
        };
        for &receiver in receivers {
            let place = self.free.pop().unwrap_or(self.pool.len());
            self.pool
                .resize(self.pool.len().max(place + 1), Share::default());
            self.pool[place] = firm.buffer;
            let arrival = time + self.delays.next();
            self.at(arrival, receiver as usize, Event::Arrives(place));
        }
        self.messages += receivers.len() as u64;
    }
}

/// Newton's method on the multiplier of Σg = Σs, kept within a bracket.
fn project([g, s]: &mut [Row; 2], capacity: &Row) {
    let (mut low, mut high, mut shift) = (-1e6, 1e6, 0.0);
    for _ in 0..200 {
        let (mut excess, mut free) = (0.0, 0.0);
        for l in 0..MARKETS {
            excess += (g[l] - shift).clamp(0.0, capacity[l]) - (s[l] + shift).max(0.0);
            free += f64::from(g[l] > shift && g[l] - shift < capacity[l])
                + f64::from(s[l] + shift > 0.0);
        }
        if excess.abs() < 1e-13 {
            break;
        }
        *(if excess > 0.0 { &mut low } else { &mut high }) = shift;
        let newton = shift + excess / free;
        shift = if low < newton && newton < high {
            newton
        } else {
            0.5 * (low + high)
        };
    }
    for l in 0..MARKETS {
        (g[l], s[l]) = (
            (g[l] - shift).clamp(0.0, capacity[l]),
            (s[l] + shift).max(0.0),
        );
    }
}

impl<'a> Plain<'a> {
    pub fn new(bench: &'a Bench) -> Self {
        let game = bench.problem().0.to_json();
        let row = |json: &serde_json::Value| std::array::from_fn(|l| json[l].as_f64().unwrap());
        let firm = |i: usize| Firm {
            a: row(&game["a"][i]),
            b: row(&game["b"][i]),
            capacity: row(&game["capacity"][i]),
            ..Firm::default()
        };
        Self {
            bench,
            firms: (0..bench.problem().1.players()).map(firm).collect(),
            demand: row(&game["demand"]),
        }
    }

    fn update(&self, firm: &mut Firm) {
        let alpha = STEP * (firm.buffer.l - firm.l + 1) as f64;
        let ([g, s], total) = (firm.shown, self.firms.len() as f64 / firm.buffer.y);
        for l in 0..MARKETS {
            firm.next[0][l] = g[l] - alpha * (firm.a[l] + 2.0 * firm.b[l] * g[l]);
            firm.next[1][l] = s[l] - alpha * (total * firm.buffer.v[l] + s[l] - self.demand[l]);
        }
        project(&mut firm.next, &firm.capacity);
        (0..MARKETS).for_each(|l| firm.buffer.v[l] += firm.next[1][l] - s[l]);
        firm.l = firm.buffer.l + 1;
    }

    pub fn run(&self, run: u64, horizon: f64, samples: usize) -> Measured {
        let (instance, graph, equilibrium) = self.bench.problem();
        let delays = Draws::new(json!({"exponential": 5}), "delay", run);
        let mut network = Network {
            events: BinaryHeap::new(),
            pool: Vec::new(),
            free: Vec::new(),
            delays,
            messages: 0,
        };
        let mut jitters = Draws::new(json!({"exponential": 1}), "jitter", run);
        let mut paces = Draws::new(json!({"half-normal": {"offset": 1, "sd": 5}}), "pace", run);
        let mut firms = self.firms.clone();
        for (i, (firm, x)) in firms
            .iter_mut()
            .zip(instance.start(SEED, run).chunks(2 * MARKETS))
            .enumerate()
        {
            firm.shown.as_flattened_mut().copy_from_slice(x);
            (firm.buffer, firm.pace, firm.idle) = (
                Share {
                    v: firm.shown[1],
                    y: 1.0,
                    l: 0,
                },
                paces.next(),
                true,
            );
            network.broadcast(firm, graph.receivers(i), 0.0);
            network.at(PATIENCE, i, Event::LosesPatience(0));
        }
        let scale = equilibrium.iter().fold(0.0, |scale, x| x.abs().max(scale));
        let mut gaps = Vec::new();
        while gaps.len() <= samples {
            let Reverse((time, i, event)) = network.events.pop().unwrap();
            let time = f64::from_bits(time);
            while gaps.len() <= samples && time > horizon * gaps.len() as f64 / samples as f64 {
                let actions = firms.iter().flat_map(|firm| firm.shown.as_flattened());
                gaps.push(
                    actions
                        .zip(equilibrium)
                        .fold(0.0, |gap, (x, best)| (x - best).abs().max(gap))
                        / scale,
                );
            }
            let firm = &mut firms[i];
            let mut starts = false;
            match event {
                Event::Arrives(place) => {
                    let share = &network.pool[place];
                    (0..MARKETS).for_each(|l| firm.buffer.v[l] += share.v[l]);
                    (firm.buffer.y, firm.buffer.l, firm.unread) =
                        (firm.buffer.y + share.y, firm.buffer.l.max(share.l), true);
                    network.free.push(place);
                }
                Event::Ends => {
                    (firm.shown, firm.idle) = (firm.next, true);
                    if !firm.unread {
                        network.at(time + PATIENCE, i, Event::LosesPatience(firm.updates));
                    }
                }
                Event::LosesPatience(updates) => starts = updates == firm.updates,
            }
            if firm.idle && (firm.unread || starts) && time < horizon {
                (firm.idle, firm.unread, firm.updates) = (false, false, firm.updates + 1);
                self.update(firm);
                let end = time + firm.pace * jitters.next();
                network.at(end, i, Event::Ends);
                network.broadcast(firm, graph.receivers(i), end);
            }
        }
        Measured {
            updates: firms.iter().map(|firm| firm.updates).sum(),
            messages: network.messages,
            gaps,
        }
    }
}
