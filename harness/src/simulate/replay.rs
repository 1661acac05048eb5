//! Recomputes a trace from its schedule, and compares every update bit for bit.
//!
//! A trace's first line holds the game, the network, the variant and the start. Each later line
//! says who updated when, what it read, and what came out.
//!
//! Only a formula's trace from an earlier numerics version is compared within a tolerance.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::sync::Arc;

use asynag_algorithms::driver::{Changes, Clock, Population, Weights, World};
use asynag_algorithms::numeric::magnitude;
use asynag_algorithms::settings::{Json, Node, Place, Problem};
use asynag_algorithms::{Graph, Registry};

use super::trace::{ChangingLinks, FORMAT_VERSION, Receivers, StartLine, UpdateLine, finite};
use super::{NUMERICS_VERSION, rounds_differently};
use crate::error::{Error, Result, warn};
use crate::panics::isolate;
use crate::schedule::{Batch, Replayer};

/// A start line holds the whole game, so it may be long.
const MAX_LINE_BYTES: u64 = 1 << 30;

/// An action that was rounded differently may be off by this share of its size, or of the start's.
const TOLERANCE: f64 = 1e-6;

/// A line of a trace, and where it stands.
struct Line {
    text: String,
    place: Place,
}

/// The lines that are not blank.
fn lines(trace: impl Read, source: &str) -> impl Iterator<Item = Result<Line, Problem>> {
    let decoded = encoding_rs_io::DecodeReaderBytesBuilder::new()
        .strip_bom(true)
        .build(trace);
    let mut reader = BufReader::new(decoded);
    (1..)
        .map_while(move |number| read_line(&mut reader, Place::new(source, number)).transpose())
        .filter(|line| !line.as_ref().is_ok_and(|line| line.text.trim().is_empty()))
}

/// The next line, or `None` at the end of the file.
fn read_line(reader: &mut impl BufRead, place: Place) -> Result<Option<Line>, Problem> {
    let is_binary = reader.fill_buf().is_ok_and(|ahead| ahead.contains(&0));
    if is_binary {
        return Err(Problem::at(
            &place,
            "this is not text in UTF-8; save the trace as UTF-8",
        ));
    }
    let mut text = String::new();
    match reader.take(MAX_LINE_BYTES).read_line(&mut text) {
        Ok(0) => Ok(None),
        Ok(_) => Ok(Some(Line { text, place })),
        Err(error) => Err(Problem::at(
            &place,
            format!("cannot read this line: {error}"),
        )),
    }
}

/// `what` is the kind of line: `start` or `update`.
fn malformed(what: &str, place: &Place, error: impl std::fmt::Display) -> Problem {
    let error = error.to_string().replace("at line 1 column", "at column");
    Problem::at(
        place,
        format!("not the {what} line of a trace: {error}. Record it again with `asynag trace`"),
    )
}

/// Reads the first line, and checks its versions.
fn read_start(Line { text, place }: &Line) -> Result<StartLine> {
    let json: Json = text
        .parse()
        .map_err(|error| malformed("start", place, error))?;
    if let Some(version) = json["format"]
        .as_u64()
        .filter(|&version| version > FORMAT_VERSION)
    {
        let message = format!(
            "the trace has format version {version}, newer than this build's {FORMAT_VERSION}; \
             upgrade asynag"
        );
        return Err(Problem::at(place, message).into());
    }
    let start: StartLine =
        serde_json::from_value(json).map_err(|error| malformed("start", place, error))?;
    if start.numerics > NUMERICS_VERSION {
        warn(format!(
            "the trace has numerics version {}, and this build {NUMERICS_VERSION}; updates may \
             differ",
            start.numerics
        ));
    }
    Ok(start)
}

/// Sets up the world of a start line, and its players.
fn set_up(
    start: &StartLine,
    place: &Place,
    registry: &Registry,
) -> Result<(World, Box<dyn Population>)> {
    let (instance, _) = registry
        .read_game(&Node::from_json(&start.game, place), start.seed, None)
        .map_err(|problem| problem.under("game"))?;
    let (algorithm, _) = registry
        .read_algorithm(&Node::from_json(&start.algorithm, place))
        .map_err(|problem| problem.under("algorithm"))?;
    let players = instance.game().players();
    let dimension = instance.game().dimension();
    if start.x.len() != players || start.x.iter().any(|x| x.len() != dimension) {
        let fault = format!("`x` must be {players} rows of {dimension}");
        return Err(malformed("start", place, fault).into());
    }
    let graph = graph_of(&start.out, players, place)?;
    let changes = match &start.changes {
        Some(links) => Some(Arc::new(changes_of(links, players, place)?)),
        None => None,
    };
    let weights = start.weights.clone().map(|rows| Arc::new(Weights { rows }));
    if let Some(weights) = &weights
        && !weights
            .rows
            .iter()
            .map(Vec::len)
            .eq((0..players).map(|player| 1 + graph.senders(player).len()))
    {
        return Err(malformed(
            "start",
            place,
            "`weights` must have one for each player, and for each of its senders",
        )
        .into());
    }
    let world = World::new(Arc::new(instance), Arc::new(graph), start.seed, start.run)
        .with_clock(clock_of(&start.timing, place)?)
        .with_changes(changes)
        .with_weights(weights);
    let population = isolate(|| algorithm.start(&world, start.x.concat(), 0..players))
        .map_err(|panic| Error::Failed(format!("{place}: the variant panicked: {panic}")))?;
    Ok((world, population))
}

fn clock_of(timing: &Json, place: &Place) -> Result<Clock, Problem> {
    if timing["rounds"] != true {
        return Ok(Clock::Milliseconds);
    }
    match &timing["dt"] {
        Json::Null => Ok(Clock::Rounds { dt: 1.0 }),
        written => match written.as_f64() {
            Some(dt) if dt > 0.0 => Ok(Clock::Rounds { dt }),
            _ => Err(malformed(
                "start",
                place,
                "`timing.dt` must be a positive number",
            )),
        },
    }
}

fn graph_of(out: &Receivers, players: usize, place: &Place) -> Result<Graph, Problem> {
    let names_a_stranger = out
        .iter()
        .flatten()
        .any(|&receiver| receiver as usize >= players);
    if out.len() != players || names_a_stranger {
        let fault = format!(
            "`out` must list receivers for each of {players} players, as must each changing \
             network"
        );
        return Err(malformed("start", place, fault));
    }
    let links = (0..)
        .zip(out)
        .flat_map(|(from, receivers)| receivers.iter().map(move |&to| (from, to)));
    Ok(Graph::new(players, links.collect()))
}

fn changes_of(links: &ChangingLinks, players: usize, place: &Place) -> Result<Changes, Problem> {
    let networks = links
        .networks
        .iter()
        .map(|out| graph_of(out, players, place));
    Ok(Changes {
        period: links.period,
        up: links.up,
        networks: networks.collect::<Result<_, _>>()?,
        by_start: links.by_start,
    })
}

/// A trace all of whose updates matched. It prints as the command line's verdict.
pub struct Replayed {
    pub updates: u64,
    pub is_exact: bool,
}

impl std::fmt::Display for Replayed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "ok: all {} updates match ", self.updates)?;
        if self.is_exact {
            return f.write_str("bit for bit");
        }
        write!(
            f,
            "to within {TOLERANCE:e} of the actions' size. Formulas have other last digits than \
             when this trace was written"
        )
    }
}

pub fn replay(trace: impl Read, source: &str, registry: &Registry) -> Result<Replayed> {
    let mut lines = lines(trace, source);
    let Some(first) = lines.next().transpose()? else {
        return Err(malformed("start", &Place::new(source, 1), "the file is empty").into());
    };
    let start = read_start(&first)?;
    let (world, population) = set_up(&start, &first.place, registry)?;
    let mut replay = Replay::new(&world, population);
    if rounds_differently(start.numerics, &start.game) {
        replay.rounded_size = Some(magnitude(&start.x.concat()));
    }
    for line in lines {
        let Line { text, place } = line?;
        let recorded =
            serde_json::from_str(&text).map_err(|error| malformed("update", &place, error))?;
        replay
            .check(&recorded)
            .map_err(|why| Error::Failed(format!("{place}: {why}")))?;
    }
    Ok(Replayed {
        updates: replay.count,
        is_exact: replay.rounded_size.is_none(),
    })
}

/// The same for the trace in a file.
pub fn replay_file(path: &Path, registry: &Registry) -> Result<Replayed> {
    let file = File::open(path).map_err(|error| {
        Error::input(format!(
            "cannot read {}: {error}; check the path",
            path.display()
        ))
    })?;
    replay(file, &path.display().to_string(), registry)
}

/// A population that follows recorded updates.
pub struct Replay<'a> {
    population: Box<dyn Population>,
    replayer: Replayer<'a>,
    dimension: usize,
    count: u64,
    /// The size of the start, if the trace was rounded differently.
    rounded_size: Option<f64>,
}

impl<'a> Replay<'a> {
    pub fn new(world: &'a World, population: Box<dyn Population>) -> Self {
        Self {
            population,
            replayer: Replayer::new(&world.graph),
            dimension: world.instance.game().dimension(),
            count: 0,
            rounded_size: None,
        }
    }

    /// Recomputes the next update, and says how it differs if it does.
    pub fn check(&mut self, recorded: &UpdateLine) -> Result<(), String> {
        self.count += 1;
        let UpdateLine { player, start, .. } = recorded;
        self.recompute(recorded).map_err(|why| {
            format!(
                "update {} (player {player}, at {start} ms) differs: {why}",
                self.count
            )
        })
    }

    fn recompute(&mut self, recorded: &UpdateLine) -> Result<(), String> {
        let mut batch = Batch::default();
        let mut reports = Vec::new();
        self.replayer.push(&recorded.schedule(), &mut batch)?;
        // A variant that leaves part of its broadcast unwritten must not get away with it.
        let poison = vec![f64::NAN; self.population.message(0).fields.len()];
        self.population.post(batch.turns[0].slot, 0, 0, &poison);
        isolate(|| {
            self.population
                .play(&batch.turns, &batch.reads, &mut reports)
        })
        .map_err(|panic| format!("the variant panicked: {panic}"))?;

        if recorded.x.len() != self.dimension {
            return Err(format!(
                "x has {} entries, not {}",
                recorded.x.len(),
                self.dimension
            ));
        }
        let x = &self.population.actions()[recorded.player * self.dimension..][..self.dimension];
        compare("y", recorded.y, reports[0].weight, 0.0)?;
        // An adaptive step can depend on rounding alone, once the actions have settled.
        if self.rounded_size.is_none() {
            compare("step", recorded.step, reports[0].moved.step, 0.0)?;
        }
        let allowed = self
            .rounded_size
            .map_or(0.0, |size| TOLERANCE * size.max(magnitude(x)));
        for (k, (&recorded, &computed)) in recorded.x.iter().zip(x).enumerate() {
            compare(format_args!("x[{k}]"), recorded, computed, allowed)?;
        }
        Ok(())
    }
}

/// A trace has `null` for any number that is not finite.
fn compare(
    name: impl std::fmt::Display,
    recorded: Option<f64>,
    computed: f64,
    allowed: f64,
) -> Result<(), String> {
    let is_close = allowed.is_finite()
        && recorded.is_some_and(|recorded| (recorded - computed).abs() <= allowed);
    if is_close || recorded == finite(computed) {
        return Ok(());
    }
    let recorded = Json::from(recorded);
    Err(format!(
        "{name} is {recorded} in the trace, but {computed} when recomputed"
    ))
}
