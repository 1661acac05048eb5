//! Where broadcasts are kept until all their receivers have read them.

use super::Message;
use crate::numeric::simd::prefetch;

/// Who wrote a broadcast, and which of its broadcasts that was.
#[derive(Clone, Copy, Default)]
struct Label {
    sender: u32,
    number: u64,
}

/// Every broadcast that someone has yet to read. Each is stored once, in a numbered slot, however
/// many receivers it has. The driver chooses the slots.
#[derive(Default)]
pub(crate) struct Slots {
    /// The number of fields in every broadcast.
    pub width: usize,
    /// The broadcasts, slot after slot.
    pub(super) fields: Vec<f64>,
    labels: Vec<Label>,
    /// Which slots stand for an update that sent nothing. It may be shorter than the other lists.
    silent: Vec<bool>,
}

impl Slots {
    /// Gives a slot to a new broadcast, and makes room if need be.
    #[inline]
    pub fn claim(&mut self, slot: usize, sender: u32, number: u64) {
        if slot >= self.labels.len() {
            self.labels.resize(slot + 1, Label::default());
            self.fields.resize((slot + 1) * self.width, 0.0);
        }
        self.labels[slot] = Label { sender, number };
    }

    #[inline]
    pub fn message(&self, slot: usize) -> Message<'_> {
        let Label { sender, number } = self.labels[slot];
        Message {
            sender: sender as usize,
            number,
            fields: &self.fields[slot * self.width..][..self.width],
        }
    }

    pub fn is_silent(&self, slot: u32) -> bool {
        self.silent.get(slot as usize) == Some(&true)
    }

    pub fn set_silent(&mut self, slot: u32, silent: bool) {
        self.silent.resize(self.labels.len(), false);
        self.silent[slot as usize] = silent;
    }

    #[inline]
    pub fn prefetch(&self, slot: usize) {
        let fields = self.fields.get(slot * self.width..(slot + 1) * self.width);
        prefetch(fields.unwrap_or_default());
    }

    #[inline]
    pub fn fields_mut(&mut self, slot: usize) -> &mut [f64] {
        &mut self.fields[slot * self.width..][..self.width]
    }
}
