//! The messages that an update reads, and the one that it writes.

/// A broadcast as its receiver sees it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Message<'a> {
    /// Who sent it.
    pub sender: usize,
    /// The sender's count of its broadcasts; the opening one is 0.
    pub number: u64,
    /// What the sender wrote.
    pub fields: &'a [f64],
}

/// Every broadcast that someone has yet to read, stored once in a numbered slot.
#[derive(Default)]
pub(super) struct Slots {
    pub width: usize,
    pub fields: Vec<f64>,
    /// The sender and the broadcast's number.
    pub labels: Vec<(u32, u64)>,
    /// The slots that stand for no broadcast. It may be shorter than the others.
    pub silent: Vec<bool>,
}

impl Slots {
    #[inline]
    pub fn claim(&mut self, slot: usize, sender: u32, number: u64) {
        if slot >= self.labels.len() {
            self.labels.resize(slot + 1, (0, 0));
            self.fields.resize((slot + 1) * self.width, 0.0);
        }
        self.labels[slot] = (sender, number);
    }

    #[inline]
    pub fn message(&self, slot: usize) -> Message<'_> {
        let (sender, number) = self.labels[slot];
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
        crate::numeric::simd::prefetch(
            self.fields
                .get(slot * self.width..(slot + 1) * self.width)
                .unwrap_or_default(),
        );
    }

    #[inline]
    pub fn fields_mut(&mut self, slot: usize) -> &mut [f64] {
        &mut self.fields[slot * self.width..][..self.width]
    }
}

/// What a variant says of its broadcast.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Postage {
    Full,
    Bits(u64),
    Silent,
}

/// One update's inbox and outbox.
pub struct Mail<'a> {
    pub(super) slots: &'a mut Slots,
    pub(super) inbox: &'a [u32],
    pub(super) outbox: usize,
    pub(super) postage: Postage,
    /// The number of receivers, if the network changes.
    pub(crate) present: Option<usize>,
}

impl<'a> Mail<'a> {
    #[inline]
    pub(super) fn new(
        slots: &'a mut Slots,
        inbox: &'a [u32],
        outbox: usize,
        present: Option<usize>,
    ) -> Self {
        Self {
            slots,
            inbox,
            outbox,
            postage: Postage::Full,
            present,
        }
    }

    /// Says that each copy of this broadcast takes this many bits, and not 64 for each field.
    #[inline]
    pub fn charge(&mut self, bits: u64) {
        self.postage = Postage::Bits(bits);
    }

    /// Sends nothing in this update. The variant must be
    /// [`sometimes_silent`](super::About::sometimes_silent).
    #[inline]
    pub fn stay_silent(&mut self) {
        self.postage = Postage::Silent;
    }

    /// The messages that arrived since the last update. A sender may have none or several, in any
    /// order. The player's own broadcast is not among them.
    #[inline]
    pub fn messages(&self) -> impl Iterator<Item = Message<'_>> {
        self.inbox
            .iter()
            .map(|&slot| self.slots.message(slot as usize))
    }

    /// The first `count` fields of each message.
    #[inline(always)]
    pub(crate) fn fields(&self, count: usize) -> impl Iterator<Item = &[f64]> {
        let (fields, width) = (&self.slots.fields[..], self.slots.width);
        self.inbox
            .iter()
            .map(move |&slot| &fields[slot as usize * width..slot as usize * width + count])
    }

    /// The broadcast that leaves when this update ends. It starts with arbitrary contents.
    #[inline]
    pub fn broadcast(&mut self) -> &mut [f64] {
        self.slots.fields_mut(self.outbox)
    }
}
