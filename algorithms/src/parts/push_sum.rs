//! Perturbed push-sum: lines (a), (d), (e) and (f) of the paper's Algorithm 1.
//!
//! Each player holds a mass w, which is a vector, and a weight y. With d the number of its
//! receivers plus one:
//!
//! ```text
//! read    w ← w + the masses read,  y ← y + the weights read,  z ← w / y
//! send    w ← w + the change in the own contribution
//!         keep w / d and y / d, and send the same to each receiver
//! ```
//!
//! So all masses, held or on their way, add up to the total contribution, and all weights to n. As
//! they mix, every ratio z tends to the mean contribution.

use std::ops::Range;

use super::PushSumOptions;
use super::running_sums::RunningSums;
use super::short_shares::{Shape, ShortShares};
use crate::numeric::simd::{Portable, Quad, Simd, quads, unrolled};
use crate::{Mail, Player};

/// Tracks the mean, over all players, of a vector that each of them keeps changing.
///
/// Call [`read`](Self::read) and then [`send`](Self::send) in every update. It owns the start of a
/// message, `[v…, y, l]`: a share of the mass, a share of the weight, and the bits of the paper's
/// counter. A variant may put fields of its own after those. With `compression`, v is a change to
/// the sender's ratio in place of a mass.
#[derive(Clone, Debug)]
pub struct PushSum {
    /// The mass and the weight held, then the estimate, then the last contribution. They share one
    /// allocation, so that an update touches few cache lines.
    state: Box<[f64]>,
    /// The length of a contribution.
    len: usize,
    /// The weight after the last reading.
    weight: f64,
    /// The counter l, and one more than the largest counter read.
    counter: u64,
    next_counter: u64,
    /// 1 / d, where d counts the receivers and the player itself.
    share: f64,
    /// The `weight_floor`, or −∞ if that is off.
    floor: f64,
    running: Option<Box<RunningSums>>,
    short: Option<Box<ShortShares>>,
}

impl PushSum {
    /// Starts with mass `contribution` and weight 1, and fills the empty `opening` broadcast.
    pub fn new(
        options: &PushSumOptions,
        me: &Player,
        contribution: &[f64],
        opening: &mut Vec<f64>,
    ) -> Self {
        Self::of_shape(Shape::Vector, options, me, contribution, opening)
    }

    /// The same for an affine map with this many rows, each of which has its slopes and then its
    /// offset.
    pub(crate) fn of_map(
        rows: usize,
        options: &PushSumOptions,
        me: &Player,
        map: &[f64],
        opening: &mut Vec<f64>,
    ) -> Self {
        Self::of_shape(Shape::AffineMap { rows }, options, me, map, opening)
    }

    fn of_shape(
        shape: Shape,
        options: &PushSumOptions,
        me: &Player,
        contribution: &[f64],
        opening: &mut Vec<f64>,
    ) -> Self {
        let len = contribution.len();
        let receivers = if options.robust {
            me.possible_receivers()
        } else {
            me.receivers()
        };
        let mut sum = Self {
            state: [contribution, &[1.0], contribution, contribution]
                .concat()
                .into(),
            len,
            weight: 1.0,
            counter: 0,
            next_counter: 0,
            share: 1.0 / (receivers.len() + 1) as f64,
            floor: if options.weight_floor > 0.0 {
                options.weight_floor
            } else {
                f64::NEG_INFINITY
            },
            running: options
                .robust
                .then(|| Box::new(RunningSums::new(me.senders(), len + 1))),
            short: options
                .compression
                .map(|compression| Box::new(ShortShares::new(compression, shape, len, me))),
        };
        opening.resize(len + 2, 0.0);
        sum.split(contribution, opening);
        sum
    }

    /// Adds the messages to the share that was kept, and renews the estimate z = w / y.
    #[inline]
    pub fn read(&mut self, mail: &Mail) {
        let len = self.len;
        if let Some(running) = &mut self.running {
            let newest = running.receive(mail, &mut self.state[..=len]);
            self.next_counter = 1 + newest.max(self.counter);
            return self.divide(Portable, len);
        }
        if let Some(short) = &mut self.short {
            let newest = short.receive(mail, &mut self.state[..=len]);
            self.next_counter = 1 + newest.max(self.counter);
            return self.divide(Portable, len);
        }
        unrolled!(simd, len => {
            let newest = gather(simd, len, &mut self.state[..len + 1], mail, self.counter);
            self.next_counter = 1 + newest;
            self.divide(simd, len);
        });
    }

    /// z ← w / y.
    #[inline(always)]
    fn divide(&mut self, simd: impl Simd, len: usize) {
        let (held, estimate) = self.state[..2 * len + 1].split_at_mut(len + 1);
        self.weight = held[len];
        let inverse = Quad::splat(simd, 1.0 / self.weight);
        quads(
            len,
            #[inline(always)]
            |l| (Quad::load(simd, &held[l.clone()]) * inverse).store(&mut estimate[l]),
        );
    }

    /// Adds the change in this player's `contribution` to the mass, and broadcasts a share.
    #[inline]
    pub fn send(&mut self, contribution: &[f64], mail: &mut Mail) {
        // Running sums keep a share for every link, and an absent one delivers it later.
        if let Some(receivers) = mail.present.filter(|_| self.running.is_none()) {
            self.share = 1.0 / (receivers + 1) as f64;
        }
        self.split(contribution, mail.broadcast());
        if self.short.is_some() {
            let width = mail.broadcast().len();
            mail.charge(self.message_bits(width));
        }
    }

    /// Sends a map that is to be right at the point `p` above all.
    #[inline]
    pub(crate) fn send_map(&mut self, map: &[f64], p: &[f64], mail: &mut Mail) {
        if let Some(short) = &mut self.short {
            p.clone_into(&mut short.focus);
        }
        self.send(map, mail);
    }

    /// Whether the last reading brought anything. A short message that is held back does not, yet.
    #[inline]
    pub(crate) fn has_news(&self, mail: &Mail) -> bool {
        match &self.short {
            Some(short) => short.has_news,
            None => mail.messages().next().is_some(),
        }
    }

    /// The bits of a message of `width` fields after the opening.
    pub(crate) fn message_bits(&self, width: usize) -> u64 {
        self.bits_with(ShortShares::bits, width)
    }

    pub(crate) fn opening_bits(&self, width: usize) -> u64 {
        self.bits_with(ShortShares::opening_bits, width)
    }

    /// Fields that the variant adds are exact.
    fn bits_with(&self, bits_of_share: fn(&ShortShares) -> u64, width: usize) -> u64 {
        match &self.short {
            Some(short) => bits_of_share(short) + 64 * (width - (self.len + 2)) as u64,
            None => 64 * width as u64,
        }
    }

    /// Adds the change in the contribution, keeps one share, and writes another to `message`.
    #[inline]
    fn split(&mut self, contribution: &[f64], message: &mut [f64]) {
        let len = self.len;
        let holds_back = self.weight * self.share <= self.floor;
        let shares = if holds_back {
            Shares {
                kept: 1.0,
                sent: 0.0,
            }
        } else {
            Shares {
                kept: self.share,
                sent: self.share,
            }
        };
        self.counter = self.next_counter;
        let counter = f64::from_bits(self.counter);
        if self.short.is_some() {
            message[len + 1] = counter;
            return self.split_short(contribution, shares.sent, message);
        }
        let state = &mut *self.state;
        let out = &mut *message;
        unrolled!(simd, len => scatter(simd, len, state, contribution, shares, counter, out));
        if let Some(running) = &mut self.running {
            running.accumulate(&mut message[..=len]);
        }
    }

    #[inline(never)]
    fn split_short(&mut self, contribution: &[f64], share: f64, message: &mut [f64]) {
        let len = self.len;
        let (held, last) = self.state.split_at_mut(2 * len + 1);
        for l in 0..len {
            held[l] += contribution[l] - last[l];
        }
        last.copy_from_slice(&contribution[..len]);
        if let Some(short) = &mut self.short {
            short.send(&mut held[..=len], share, message);
        }
    }

    /// With compression, the rounding errors that the player holds besides its mass.
    #[doc(hidden)]
    pub fn set_aside(&self) -> Option<&[f64]> {
        Some(&self.short.as_ref()?.set_aside)
    }

    /// The estimate z of the mean contribution.
    #[inline]
    pub fn estimate(&self) -> &[f64] {
        &self.state[self.len + 1..=2 * self.len]
    }

    /// The weight y after the last reading. It is 1 on average, less what is in flight.
    #[inline]
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The counts l_i ..= max(L_i) that the player catches up on. Ask between `read` and `send`.
    #[inline]
    pub fn catch_up(&self) -> Range<u64> {
        self.counter..self.next_counter
    }

    /// What this player last contributed.
    #[inline]
    pub fn contribution(&self) -> &[f64] {
        &self.state[2 * self.len + 1..]
    }

    /// The mass held, followed by the weight held.
    pub fn held(&self) -> &[f64] {
        &self.state[..=self.len]
    }

    pub(crate) fn prefetch(&self) {
        crate::numeric::simd::prefetch(&self.state);
    }

    /// Whether messages carry running sums.
    pub fn is_robust(&self) -> bool {
        self.running.is_some()
    }
}

/// The parts of the mass and the weight that a player keeps, and that it sends to each receiver.
#[derive(Clone, Copy)]
struct Shares {
    kept: f64,
    sent: f64,
}

/// Adds every message to `held`, and returns the largest counter.
#[inline(always)]
fn gather(simd: impl Simd, len: usize, held: &mut [f64], mail: &Mail, mut newest: u64) -> u64 {
    // As many sums at a time as stay in registers.
    const AT_ONCE: usize = 12;
    let mut weight = 0.0;
    let passes = len.div_ceil(AT_ONCE).max(1);
    for pass in 0..passes {
        let first = pass * AT_ONCE;
        let count = AT_ONCE.min(len - first);
        let mut sums = [Quad::splat(simd, 0.0); AT_ONCE / 4];
        quads(
            count,
            #[inline(always)]
            |l| sums[l.start / 4] = Quad::load(simd, &held[first..][l.clone()]),
        );
        weight = held[len];
        for message in mail.fields(len + 2) {
            quads(
                count,
                #[inline(always)]
                |l| {
                    sums[l.start / 4] =
                        sums[l.start / 4] + Quad::load(simd, &message[first..][l.clone()])
                },
            );
            weight += message[len];
            newest = newest.max(message[len + 1].to_bits());
        }
        quads(
            count,
            #[inline(always)]
            |l| sums[l.start / 4].store(&mut held[first..][l.clone()]),
        );
    }
    held[len] = weight;
    newest
}

/// Adds the change in the contribution, keeps one share of the result and writes another to
/// `message`.
#[inline(always)]
fn scatter(
    simd: impl Simd,
    len: usize,
    state: &mut [f64],
    contribution: &[f64],
    Shares { kept, sent }: Shares,
    counter: f64,
    message: &mut [f64],
) {
    let (held, last) = state[..3 * len + 1].split_at_mut(2 * len + 1);
    let contribution = &contribution[..len];
    let message = &mut message[..len + 2];
    quads(
        len,
        #[inline(always)]
        |l| {
            let new = Quad::load(simd, &contribution[l.clone()]);
            let mass =
                Quad::load(simd, &held[l.clone()]) + (new - Quad::load(simd, &last[l.clone()]));
            (mass * Quad::splat(simd, kept)).store(&mut held[l.clone()]);
            (mass * Quad::splat(simd, sent)).store(&mut message[l.clone()]);
            new.store(&mut last[l]);
        },
    );
    let weight = held[len];
    held[len] = weight * kept;
    message[len] = weight * sent;
    message[len + 1] = counter;
}
