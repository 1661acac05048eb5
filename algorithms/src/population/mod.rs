//! What a driver sees of a variant.
//!
//! A driver must not depend on a variant's type. So it holds an [`Algorithm`], which is a variant
//! with its settings, and starts a [`Population`] of players from that. It then hands over many
//! turns at a time, and pays for one virtual call for all of them.

mod configured;
mod sizes;
mod states;
mod true_mean;

use std::ops::Range;
use std::sync::Arc;

use crate::player::World;
use crate::settings::Trouble;
use crate::{About, Analysis, MatrixForm, Message, Move, PushSum};
pub(crate) use configured::Configured;
pub use sizes::{PerBroadcast, Sizes};

/// A range of positions in a batch's list of slots. Unlike a `Range`, it can be copied.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reads {
    /// The first position.
    pub first: u32,
    /// The position after the last.
    pub end: u32,
}

/// One update of a schedule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Turn {
    /// Who updates.
    pub player: u32,
    /// Where its broadcast is stored. No message that it reads is there.
    pub slot: u32,
    /// The part of the batch's list of slots that it reads.
    pub reads: Reads,
    /// The broadcast's number.
    pub number: u64,
    /// When it reads, in ms.
    pub start: f64,
    /// When the action changes and the broadcast leaves.
    pub end: f64,
}

impl Turn {
    /// The slots that this turn reads.
    #[inline]
    pub fn inbox<'a>(&self, reads: &'a [u32]) -> &'a [u32] {
        &reads[self.reads.first as usize..self.reads.end as usize]
    }
}

/// What an update did.
#[derive(Clone, Copy, Debug, Default)]
pub struct UpdateReport {
    /// What the variant reported.
    pub moved: Move,
    /// The weight after reading; 1 without push-sum.
    pub weight: f64,
}

/// What silence and short messages have saved, against a full broadcast in every update.
#[derive(Clone, Copy, Debug, Default)]
pub struct Savings {
    /// The copies that were not sent.
    pub copies: u64,
    /// Negative if messages were charged more than their fields.
    pub bits: i128,
}

/// A variant with its settings.
pub trait Algorithm: Send + Sync {
    /// Its name and needs.
    fn about(&self) -> About;
    /// See [`Variant::matrix_form`](crate::Variant::matrix_form).
    fn matrix_form(&self) -> Option<MatrixForm>;
    /// See [`Variant::analysis`](crate::Variant::analysis).
    fn analysis(&self) -> Option<Analysis>;
    /// What its settings offer against `trouble`.
    fn remedy(&self, trouble: Trouble) -> Option<&'static str>;
    /// Starts `players` from `actions`, which covers everyone. Player i's opening is put in slot i.
    fn start(
        self: Arc<Self>,
        world: &World,
        actions: Vec<f64>,
        players: Range<usize>,
    ) -> Box<dyn Population>;
}

/// The players that one process runs, and the messages between them.
pub trait Population {
    /// Plays `turns` in order, and appends a report for each.
    fn play(&mut self, turns: &[Turn], reads: &[u32], reports: &mut Vec<UpdateReport>);
    /// All actions, player after player.
    fn actions(&self) -> &[f64];
    /// The broadcast in a slot.
    fn message(&self, slot: u32) -> Message<'_>;
    /// Whether the update that was given this slot sent nothing.
    fn is_silent(&self, slot: u32) -> bool;
    /// The declared sizes of messages. `None` unless the world has a bandwidth.
    fn sizes(&self) -> Option<&Sizes>;
    /// What was saved so far.
    fn savings(&self) -> Savings;
    /// Stores a broadcast that was made elsewhere.
    fn post(&mut self, slot: u32, sender: u32, number: u64, fields: &[f64]);
    /// See [`Variant::push_sum`](crate::Variant::push_sum).
    fn push_sum(&self, player: usize) -> Option<&PushSum>;
    /// The weight that a player would hold after reading `slots`. Nothing changes.
    fn weight_after(&mut self, player: usize, slots: &[u32]) -> Option<f64>;
    /// See [`Variant::estimate`](crate::Variant::estimate).
    fn estimate(&self, player: usize) -> &[f64];
    /// See [`Variant::multipliers`](crate::Variant::multipliers).
    fn multipliers(&self, player: usize) -> &[f64];
    /// See [`Variant::quantity`](crate::Variant::quantity).
    fn quantity(&self, player: usize, name: &str) -> f64;
}
