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

#[derive(Default, Serialize, Deserialize)]
pub struct Journal {
    pub updates: Vec<UpdateLine>,
    /// The weight held once all messages are in, if the variant has push-sum.
    pub weight: Option<f64>,
}

impl Journal {
    /// Gives rank 0 everyone's updates. Sorting by start is causal, because the ranks' clocks are.
    pub fn gather(world: &SimpleCommunicator, own: &Self) -> Result<Option<Self>> {
        let broken = |error| Error::Failed(format!("cannot pass a rank's log on: {error}"));
        let bytes = postcard::to_stdvec(own).map_err(broken)?;
        // Before this, rank 0 would take a log for a player's message.
        post::barrier(world);
        if world.rank() != 0 {
            // An empty piece ends it.
            bytes
                .chunks(PIECE)
                .chain([&[][..]])
                .for_each(|piece| world.process_at_rank(0).send(piece));
            return Ok(None);
        }
        let mut all: Self = postcard::from_bytes(&bytes).map_err(broken)?;
        for rank in 1..world.size() {
            let pieces =
                std::iter::repeat_with(|| world.process_at_rank(rank).receive_vec::<u8>().0);
            let bytes: Vec<u8> = pieces
                .take_while(|piece| !piece.is_empty())
                .flatten()
                .collect();
            let other: Self = postcard::from_bytes(&bytes).map_err(broken)?;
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
        let (world, players) = (setup.world(run), setup.graph.players());
        let mut replay = Replay::new(
            &world,
            setup.algorithm.clone().start(
                &world,
                setup.instance.start(setup.seed, run),
                0..players,
            ),
        );
        self.updates
            .iter()
            .try_for_each(|update| replay.check(update))
            .map_err(|why| Error::Failed(format!("run {run}: {why}")))?;
        match self.weight {
            Some(weight)
                if setup.timing.loss.rate == 0.0
                    && (weight / players as f64 - 1.0).abs() > 1e-9 =>
            {
                Err(Error::Failed(format!(
                    "run {run}: the weights sum to {weight}, not {players}"
                )))
            }
            _ => Ok(()),
        }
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
