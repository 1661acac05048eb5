//! Push-sum with short messages. It is empirical.
//!
//! A sender and its receivers keep the same public copy h of the sender's ratio w / y. To send a
//! share of weight y_s:
//!
//! ```text
//! q = round(w / y − h)        `code` says how. h starts at 0
//! h ← h + q                   by the sender, and by each receiver in its `link`
//! a receiver gains the mass y_s·h and the weight y_s
//! ```
//!
//! The sender keeps the rounding error y_s·(w / y − h) of each copy. So no mass is lost, and the
//! limit is exact.
//!
//! With `bits`, that error joins the sender's mass at once. The sender has just given most of its
//! weight away, so the error shows in its ratio many times enlarged. That is why few bits can fail.
//! With `auto`, the error is set aside, and `release` lets it join the mass bit by bit.

mod code;
mod key;
mod link;
mod map_code;
mod release;
mod rounding;

pub use code::Shape;
pub use key::{Compression, Compressions};

use crate::{Mail, Player};
use code::Code;
use link::{Intake, Link};
use rounding::short_below;

#[derive(Clone, Debug)]
pub struct ShortShares {
    code: Code,
    /// The own public copy h.
    copy: Vec<f64>,
    /// The rounding errors that have not yet joined the mass.
    pub set_aside: Vec<f64>,
    /// Room for w / y.
    ratio: Vec<f64>,
    /// The point p at which a map must be right above all. It is empty for a vector, and at the
    /// opening.
    pub focus: Vec<f64>,
    receivers: f64,
    has_opened: bool,
    senders: Vec<u32>,
    /// One for each sender.
    links: Vec<Link>,
    /// Whether the last reading applied any message.
    pub has_news: bool,
}

impl ShortShares {
    /// For shares of `len` numbers.
    pub fn new(compression: Compression, shape: Shape, len: usize, me: &Player) -> Self {
        let senders = me.senders();
        Self {
            code: Code::new(compression, shape, me),
            copy: vec![0.0; len],
            set_aside: vec![0.0; len],
            ratio: vec![0.0; len],
            focus: Vec::new(),
            receivers: me.receivers().len() as f64,
            has_opened: false,
            senders: senders.to_vec(),
            links: vec![Link::new(len); senders.len()],
            has_news: false,
        }
    }

    pub fn opening_bits(&self) -> u64 {
        self.code.opening_bits(self.copy.len())
    }

    /// The bits of each message after the opening.
    pub fn bits(&self) -> u64 {
        self.code.bits(self.copy.len())
    }

    /// Adds the messages that are due to `held`, and returns their largest counter.
    #[inline(never)]
    pub fn receive(&mut self, mail: &Mail, held: &mut [f64]) -> u64 {
        let mut intake = Intake {
            held,
            largest_counter: 0,
            messages: 0,
        };
        for message in mail.messages() {
            if let Ok(link) = self.senders.binary_search(&(message.sender as u32)) {
                self.links[link].receive(message, &mut intake);
            }
        }
        self.has_news = intake.messages > 0;
        intake.largest_counter
    }

    /// Takes about this `share` out of `held` for each receiver, and writes q and y_s to `message`.
    #[inline(never)]
    pub fn send(&mut self, held: &mut [f64], share: f64, message: &mut [f64]) {
        let len = self.copy.len();
        let weight = held[len];
        let mass = &mut held[..len];
        let is_auto = self.code.is_auto();
        if is_auto && self.focus.is_empty() {
            release::of_vector(&mut self.set_aside, mass, weight);
        } else if is_auto {
            release::of_map(&mut self.set_aside, mass, weight, &self.focus);
        }
        let change = &mut message[..len];
        for l in 0..len {
            self.ratio[l] = mass[l] / weight;
            change[l] = self.ratio[l] - self.copy[l];
        }
        if self.has_opened {
            self.code.round(change, &self.focus);
        } else {
            self.code.round_opening(change);
        }
        self.has_opened = true;

        let sent_weight = if is_auto {
            short_below(share * weight)
        } else {
            share * weight
        };
        let given = self.receivers * sent_weight;
        let kept = weight - given;
        for l in 0..len {
            self.copy[l] += change[l];
            let error = given * (self.ratio[l] - self.copy[l]);
            mass[l] = kept * self.ratio[l];
            if is_auto {
                self.set_aside[l] += error;
            } else {
                mass[l] += error;
            }
        }
        held[len] = kept;
        message[len] = sent_weight;
    }
}
