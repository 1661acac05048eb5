//! A receiver's end of one link. Each message is a change to the one before, so they must be
//! applied in their order.
//!
//! To apply one early and mend that later does not work. The missing change may be large if its own
//! weight was tiny, and it would then be multiplied by the later message's weight.

use crate::Message;

/// A message that overtook another.
#[derive(Clone, Debug)]
struct Early {
    number: u64,
    fields: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Link {
    /// The sender's public copy h.
    copy: Vec<f64>,
    /// The number of the broadcast to apply next.
    due: u64,
    held_back: Vec<Early>,
}

/// What a reading has added so far.
pub struct Intake<'a> {
    /// The mass, and then the weight.
    pub held: &'a mut [f64],
    pub largest_counter: u64,
    pub messages: usize,
}

impl Link {
    pub fn new(len: usize) -> Self {
        Self {
            copy: vec![0.0; len],
            due: 0,
            held_back: Vec::new(),
        }
    }

    /// Applies the message and any that waited for it, or holds it back.
    pub fn receive(&mut self, message: Message, intake: &mut Intake) {
        if message.number != self.due {
            return self.held_back.push(Early {
                number: message.number,
                fields: message.fields.to_vec(),
            });
        }
        self.apply(message.fields, intake);
        while let Some(place) = self
            .held_back
            .iter()
            .position(|early| early.number == self.due)
        {
            let early = self.held_back.swap_remove(place);
            self.apply(&early.fields, intake);
        }
    }

    /// h ← h + q, and then the mass gains y·h and the weight y.
    fn apply(&mut self, fields: &[f64], intake: &mut Intake) {
        let len = self.copy.len();
        let weight = fields[len];
        for ((copy, change), mass) in self.copy.iter_mut().zip(fields).zip(&mut *intake.held) {
            *copy += change;
            *mass += weight * *copy;
        }
        intake.held[len] += weight;
        intake.largest_counter = intake.largest_counter.max(fields[len + 1].to_bits());
        intake.messages += 1;
        self.due += 1;
    }
}
