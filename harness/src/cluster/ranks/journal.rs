//! What ranks log, and how rank 0 puts it together.

use std::io::{self, Write};

use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use serde::{Deserialize, Serialize};

use super::post;
use crate::error::{Error, Result};
use crate::plan::Setup;
use crate::schedule::RecordedUpdate;
use crate::simulate::{Replay, TraceWriter, UpdateLine};

/// A log travels in pieces of this many bytes, as one MPI message holds under 2 GiB.
const PIECE: usize = 1 << 16;

/// The relative error in the sum of the weights that rounding may explain.
const WEIGHT_TOLERANCE: f64 = 1e-9;

/// The updates of one rank, or of all ranks.
#[derive(Default, Serialize, Deserialize)]
pub struct Journal {
    pub updates: Vec<UpdateLine>,
    /// The weight held once all messages are in, if the variant has push-sum.
    pub weight: Option<f64>,
}

impl Journal {
    /// Gives rank 0 everyone's updates. Sorting by start is causal, because the ranks' clocks are.
    pub fn gather(world: &SimpleCommunicator, own: &Self) -> Result<Option<Self>> {
        let bytes = postcard::to_stdvec(own).map_err(broken)?;
        // Before this, rank 0 would take a log for a player's message.
        post::barrier(world);
        if world.rank() != 0 {
            // An empty piece ends it.
            for piece in bytes.chunks(PIECE).chain([&[][..]]) {
                world.process_at_rank(0).send(piece);
            }
            return Ok(None);
        }
        let mut all: Self = postcard::from_bytes(&bytes).map_err(broken)?;
        for rank in 1..world.size() {
            let other: Self = postcard::from_bytes(&receive_log(world, rank)).map_err(broken)?;
            all.updates.extend(other.updates);
            all.weight = all
                .weight
                .zip(other.weight)
                .map(|(sum, weight)| sum + weight);
        }
        all.updates.sort_by(|a, b| a.start.total_cmp(&b.start));
        Ok(Some(all))
    }

    /// The ranks must have computed what the simulator computes on their schedule, and lost no
    /// weight.
    pub fn check(&self, setup: &Setup, run: u64) -> Result<()> {
        let players = setup.graph.players();
        let world = setup.world(run);
        let mut replay = Replay::new(&world, setup.start_players(run, 0..players));
        for update in &self.updates {
            replay
                .check(update)
                .map_err(|why| Error::Failed(format!("run {run}: {why}")))?;
        }
        if let Some(weight) = self.weight
            && setup.timing.loss.rate == 0.0
            && (weight / players as f64 - 1.0).abs() > WEIGHT_TOLERANCE
        {
            return Err(Error::Failed(format!(
                "run {run}: the weights sum to {weight}, not {players}"
            )));
        }
        Ok(())
    }

    pub fn schedule(&self) -> Vec<RecordedUpdate> {
        self.updates.iter().map(UpdateLine::schedule).collect()
    }

    pub fn write_trace(&self, out: impl Write, setup: &Setup, run: u64) -> io::Result<()> {
        let mut writer = TraceWriter::new(out, setup, run, true)?;
        self.updates
            .iter()
            .try_for_each(|update| writer.line(update))?;
        writer.finish()
    }
}

fn receive_log(world: &SimpleCommunicator, rank: i32) -> Vec<u8> {
    let mut bytes = Vec::new();
    loop {
        let (piece, _) = world.process_at_rank(rank).receive_vec::<u8>();
        if piece.is_empty() {
            return bytes;
        }
        bytes.extend(piece);
    }
}

fn broken(error: postcard::Error) -> Error {
    Error::Failed(format!("cannot pass a rank's log on: {error}"))
}
