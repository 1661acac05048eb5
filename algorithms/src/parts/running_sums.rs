//! Push-sum that survives lost messages.
//!
//! A message carries the total of all shares sent so far, and a receiver adds the difference from
//! the last total that it saw. So the next message to arrive makes up for those lost, and one that
//! was overtaken is ignored. The broadcast's number is the sequence number.

use crate::Mail;

/// One player's totals of mass and weight.
#[derive(Clone, Debug)]
pub struct RunningSums {
    /// The total of all shares that this player has sent.
    sent: Vec<f64>,
    senders: Vec<u32>,
    /// For each sender, the number of its newest broadcast read, and that broadcast's totals.
    newest: Vec<Option<u64>>,
    seen: Vec<f64>,
}

impl RunningSums {
    pub fn new(senders: &[u32], width: usize) -> Self {
        Self {
            sent: vec![0.0; width],
            senders: senders.to_vec(),
            newest: vec![None; senders.len()],
            seen: vec![0.0; senders.len() * width],
        }
    }

    /// Replaces a share by the total of all shares.
    #[inline(never)]
    pub fn accumulate(&mut self, share: &mut [f64]) {
        for (total, share) in self.sent.iter_mut().zip(share) {
            *total += *share;
            *share = *total;
        }
    }

    /// Adds what is new in the messages to `held`, and returns their largest counter.
    #[inline(never)]
    pub fn receive(&mut self, mail: &Mail, held: &mut [f64]) -> u64 {
        let width = held.len();
        let mut counter = 0;
        for message in mail.messages() {
            let Ok(link) = self.senders.binary_search(&(message.sender as u32)) else {
                continue;
            };
            counter = counter.max(message.fields[width].to_bits());
            if self.newest[link] < Some(message.number) {
                self.newest[link] = Some(message.number);
                let seen = &mut self.seen[link * width..][..width];
                for ((held, seen), total) in held.iter_mut().zip(seen).zip(message.fields) {
                    *held += total - *seen;
                    *seen = *total;
                }
            }
        }
        counter
    }
}
