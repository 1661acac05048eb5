//! Cheaper and private messages: a sender and its neighbours keep the same public copy h of its
//! vector v.
//!
//! ```text
//! q = C(v − h)        C adds any noise, and then compresses
//! h ← h + q           by the sender and by all who hear it. h starts at 0
//! ```
//!
//! What C drops stays in v − h, and is sent later. With a trigger, nothing is sent while ‖v − h‖∞
//! is small.

use super::compression::Compression;
use crate::numeric::distance;
use crate::random::Stream;
use crate::settings::{Keys, Number, Section};
use crate::{About, Mail, Player};

/// size · decay^k in broadcast k.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Fading {
    size: f64,
    decay: f64,
}

impl Fading {
    /// Asks for the optional map `section`, in which the size has the key `size_key`.
    fn read(
        keys: &mut Keys,
        section: &'static str,
        size_key: &'static str,
        doc: &'static str,
    ) -> Option<Self> {
        keys.optional(
            section,
            Section(|keys: &mut Keys| Self::keys(keys, size_key)),
            doc,
        )
    }

    fn keys(keys: &mut Keys, size_key: &'static str) -> Self {
        let size = keys.required(size_key, Number::NonNegative, "Its value at the start.");
        let decay = keys.get(
            "decay",
            Number::Positive,
            0.99,
            "The factor on it in each update.",
        );
        if decay > 1.0 {
            keys.reject("decay", "must be at most 1");
        }
        Self { size, decay }
    }

    fn at(self, number: u64) -> f64 {
        self.size * libm::pow(self.decay, number as f64)
    }
}

/// The keys `compression`, `trigger` and `privacy`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PublicCopyOptions {
    compression: Option<Compression>,
    trigger: Option<Fading>,
    privacy: Option<Fading>,
}

impl PublicCopyOptions {
    /// Asks for the three keys.
    pub fn read(keys: &mut Keys) -> Self {
        Self {
            compression: keys.optional(
                "compression",
                Section(Compression::keys),
                "Send fewer bits for each change.",
            ),
            trigger: Fading::read(
                keys,
                "trigger",
                "threshold",
                "Stay silent while the change is at most threshold · decay^k.",
            ),
            privacy: Fading::read(
                keys,
                "privacy",
                "scale",
                "Add Laplace noise of scale · decay^k. It guarantees no privacy.",
            ),
        }
    }

    /// Whether none of them was given.
    pub fn is_exact(&self) -> bool {
        *self == Self::default()
    }

    /// What [`Variant::needs`](crate::Variant::needs) should return for a variant that keeps public
    /// copies.
    pub fn needs(&self, about: About) -> About {
        About {
            reliable_links: true,
            silent: about.silent || self.trigger.is_some(),
            ..about
        }
    }
}

/// A player's own public copy, and its senders'. Call [`read`](Self::read) and then
/// [`send`](Self::send) in every update.
///
/// It owns the start of a message. Fields that the variant adds after those are kept from each
/// sender's latest message.
#[derive(Clone, Debug)]
pub struct PublicCopies {
    options: PublicCopyOptions,
    own: Vec<f64>,
    senders: Vec<u32>,
    /// For each sender, its copy and then its other fields. Empty until it is heard.
    heard: Vec<Vec<f64>>,
    noise: Option<Box<Stream>>,
}

impl PublicCopies {
    /// Fills the empty `opening` broadcast, which may have noise, but is neither compressed nor
    /// silent.
    pub fn new(
        options: &PublicCopyOptions,
        me: &Player,
        vector: &[f64],
        opening: &mut Vec<f64>,
    ) -> Self {
        let senders = me.senders().to_vec();
        let noise = options.privacy.map(|_| Box::new(me.random("privacy")));
        let mut copies = Self {
            options: *options,
            own: vec![0.0; vector.len()],
            heard: vec![Vec::new(); senders.len()],
            senders,
            noise,
        };
        opening.resize(vector.len(), 0.0);
        copies.encode(0, vector, opening);
        copies
    }

    /// Adds the messages to their senders' copies.
    pub fn read(&mut self, mail: &Mail) {
        for message in mail.messages() {
            let Ok(link) = self.senders.binary_search(&(message.sender as u32)) else {
                continue;
            };
            self.heard[link].resize(message.fields.len(), 0.0);
            let (copy, rest) = self.heard[link].split_at_mut(self.own.len());
            for (copy, change) in copy.iter_mut().zip(message.fields) {
                *copy += change;
            }
            rest.copy_from_slice(&message.fields[copy.len()..]);
        }
    }

    /// Broadcasts what brings the copies toward `vector`, and charges its bits; or stays silent.
    pub fn send(&mut self, me: &Player, vector: &[f64], mail: &mut Mail) {
        let number = me.updates() + 1;
        if self
            .options
            .trigger
            .is_some_and(|trigger| distance(vector, &self.own) <= trigger.at(number))
        {
            return mail.stay_silent();
        }
        let bits = self.encode(number, vector, &mut mail.broadcast()[..vector.len()]);
        mail.charge(bits);
    }

    /// Writes q for broadcast `number` to `change`, adds it to the own copy, and returns its bits.
    fn encode(&mut self, number: u64, vector: &[f64], change: &mut [f64]) -> u64 {
        for l in 0..vector.len() {
            change[l] = vector[l] - self.own[l];
        }
        if let Some(privacy) = self.options.privacy
            && let Some(noise) = &mut self.noise
        {
            let scale = privacy.at(number);
            for entry in change.iter_mut() {
                *entry += scale * noise.laplace();
            }
        }
        let compression = match self.options.compression {
            Some(compression) if number > 0 => compression,
            _ => Compression::default(),
        };
        let bits = compression.apply(change);
        for (own, change) in self.own.iter_mut().zip(change) {
            *own += *change;
        }
        bits
    }

    /// The bits that [`send`](Self::send) charges, for
    /// [`Variant::message_bits`](crate::Variant::message_bits).
    pub fn message_bits(&self) -> u64 {
        self.options
            .compression
            .unwrap_or_default()
            .bits_for(self.own.len())
    }

    /// The copy that the neighbours have of this player's vector.
    pub fn own(&self) -> &[f64] {
        &self.own
    }

    /// The copy of each sender that has been heard, followed by its other fields.
    pub fn heard(&self) -> impl Iterator<Item = &[f64]> {
        self.heard
            .iter()
            .filter(|copy| !copy.is_empty())
            .map(Vec::as_slice)
    }
}
