//! The messages that an update reads, and the one that it writes.

use super::Slots;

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

/// What a variant says of its broadcast.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Postage {
    /// It costs 64 bits for each field.
    Full,
    /// It costs this many bits.
    Bits(u64),
    /// It is not sent.
    Silent,
}

/// One update's inbox and outbox.
pub struct Mail<'a> {
    pub(crate) slots: &'a mut Slots,
    /// The slots of the messages to read.
    pub(crate) inbox: &'a [u32],
    /// The slot of the broadcast to write.
    pub(crate) outbox: usize,
    pub(crate) postage: Postage,
    /// The number of receivers, if the network changes.
    pub(crate) present: Option<usize>,
}

impl<'a> Mail<'a> {
    #[inline]
    pub(crate) fn new(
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
        let fields = &self.slots.fields[..];
        let width = self.slots.width;
        self.inbox.iter().map(move |&slot| {
            let start = slot as usize * width;
            &fields[start..start + count]
        })
    }

    /// The broadcast that leaves when this update ends. It starts with arbitrary contents.
    #[inline]
    pub fn broadcast(&mut self) -> &mut [f64] {
        self.slots.fields_mut(self.outbox)
    }
}
