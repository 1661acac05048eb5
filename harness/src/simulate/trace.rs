//! The trace format: JSON Lines, a start and then every update. A number that is not finite is
//! `null`.

use std::io::{self, BufWriter, Write};

use asynag_algorithms::Graph;
use asynag_algorithms::settings::Json;
use serde::{Deserialize, Serialize};

use super::{NUMERICS_VERSION, Update, step_through};
use crate::error::{Error, Result};
use crate::plan::Setup;
use crate::schedule::RecordedUpdate;

/// Only a trace with `weights` needs version 3, and one with `changes` version 2.
pub(super) const FORMAT_VERSION: u64 = 3;

/// Each player's receivers.
pub(super) type Receivers = Vec<Vec<u32>>;

fn receivers(graph: &Graph) -> Receivers {
    (0..graph.players())
        .map(|player| graph.receivers(player).to_vec())
        .collect()
}

/// How the links change with time. It mirrors the simulator's `Changes`.
#[derive(Serialize, Deserialize)]
pub(super) struct ChangingLinks {
    pub period: f64,
    pub up: f64,
    pub networks: Vec<Receivers>,
    pub by_start: bool,
}

/// A trace's first line: all that is needed to set the run up again.
#[derive(Serialize, Deserialize)]
pub(super) struct StartLine {
    pub event: String,
    pub format: u64,
    pub numerics: u64,
    /// `simulated` or `wall-clock`.
    pub clock: String,
    pub seed: u64,
    pub run: u64,
    pub algorithm: Json,
    #[serde(default)]
    pub timing: Json,
    pub game: Json,
    pub out: Receivers,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub changes: Option<ChangingLinks>,
    /// For each player: its own weight, and then one for each of its senders, ascending.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weights: Option<Vec<Vec<f64>>>,
    pub x: Vec<Vec<f64>>,
}

/// One update: its place in the schedule, and what came out.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct UpdateLine {
    pub event: String,
    pub player: usize,
    pub start: f64,
    pub end: f64,
    /// The sender and the number of each broadcast read.
    pub read: Vec<(usize, u64)>,
    pub step: Option<f64>,
    pub y: Option<f64>,
    pub x: Vec<Option<f64>>,
}

/// JSON has no infinity and no NaN.
pub(super) fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

impl From<Update> for UpdateLine {
    fn from(
        Update {
            player,
            start,
            end,
            read,
            step,
            weight,
            x,
            ..
        }: Update,
    ) -> Self {
        let x = x.into_iter().map(finite).collect();
        Self {
            event: "update".into(),
            player,
            start,
            end,
            read,
            step: finite(step),
            y: finite(weight),
            x,
        }
    }
}

impl UpdateLine {
    pub fn schedule(&self) -> RecordedUpdate {
        RecordedUpdate {
            player: self.player,
            start: self.start,
            end: self.end,
            read: self.read.clone(),
        }
    }
}

/// Writes the trace of a simulated run.
pub fn write_trace(setup: &Setup, run: u64, out: impl Write) -> Result<()> {
    let mut writer = TraceWriter::new(out, setup, run, false).map_err(Error::printing)?;
    step_through(setup, run, |update| match update.number {
        0 => Ok(()),
        _ => writer
            .line(&UpdateLine::from(update))
            .map_err(Error::printing),
    })?;
    writer.finish().map_err(Error::printing)
}

pub struct TraceWriter<W: Write>(BufWriter<W>);

impl<W: Write> TraceWriter<W> {
    /// Writes the start line. `wall_clock` says that the times were measured, and not simulated.
    pub fn new(out: W, setup: &Setup, run: u64, wall_clock: bool) -> io::Result<Self> {
        let mut resolved = setup.resolved();
        let start = setup.start(run);
        let mut writer = Self(BufWriter::new(out));
        writer.line(&StartLine {
            event: "start".into(),
            format: match (&setup.weights, &setup.changes) {
                (Some(_), _) => FORMAT_VERSION,
                (None, Some(_)) => 2,
                (None, None) => 1,
            },
            numerics: NUMERICS_VERSION,
            clock: if wall_clock {
                "wall-clock"
            } else {
                "simulated"
            }
            .into(),
            seed: setup.seed,
            run,
            algorithm: resolved["algorithm"].take(),
            timing: resolved["timing"].take(),
            game: setup.instance.to_json(),
            out: receivers(&setup.graph),
            changes: setup.changes.as_ref().map(|own| ChangingLinks {
                period: own.period,
                up: own.up,
                networks: own.networks.iter().map(receivers).collect(),
                by_start: own.by_start,
            }),
            weights: setup.weights.as_ref().map(|weights| weights.rows.clone()),
            x: start
                .chunks(setup.instance.game().dimension())
                .map(<[f64]>::to_vec)
                .collect(),
        })?;
        Ok(writer)
    }

    pub fn line(&mut self, line: &impl Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut self.0, line)?;
        self.0.write_all(b"\n")
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}
