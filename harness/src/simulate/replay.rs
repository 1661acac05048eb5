//! Recomputes a trace from its schedule.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::sync::Arc;

use asynag_algorithms::driver::{Changes, Population, World};
use asynag_algorithms::settings::{Json, Node, Place, Problem};
use asynag_algorithms::{Graph, Registry};

use super::NUMERICS_VERSION;
use super::trace::{ChangingLinks, FORMAT_VERSION, Receivers, StartLine, UpdateLine, finite};
use crate::error::{Error, Result, warn};
use crate::panics::isolate;
use crate::schedule::{Batch, Replayer};

/// A start line holds the whole game, so it may be long.
const MAX_LINE_BYTES: u64 = 1 << 30;

/// The lines that are not blank, each with its place.
fn lines(trace: impl Read, source: &str) -> impl Iterator<Item = Result<(String, Place), Problem>> {
    let mut reader = BufReader::new(
        encoding_rs_io::DecodeReaderBytesBuilder::new()
            .strip_bom(true)
            .build(trace),
    );
    let read = move |number: usize| {
        let (place, mut line) = (Place::new(source, number), String::new());
        let binary = reader.fill_buf().is_ok_and(|ahead| ahead.contains(&0));
        match (!binary).then(|| reader.by_ref().take(MAX_LINE_BYTES).read_line(&mut line)) {
            Some(Ok(0)) => None,
            Some(Ok(_)) => Some(Ok((line, place))),
            Some(Err(error)) => Some(Err(Problem::at(
                &place,
                format!("cannot read this line: {error}"),
            ))),
            None => Some(Err(Problem::at(
                &place,
                "this is not text in UTF-8; save the trace as UTF-8",
            ))),
        }
    };
    (1..)
        .map_while(read)
        .filter(|line| !line.as_ref().is_ok_and(|(line, _)| line.trim().is_empty()))
}

fn malformed(what: &str, place: &Place, error: impl std::fmt::Display) -> Problem {
    let error = error.to_string().replace("at line 1 column", "at column");
    Problem::at(
        place,
        format!("not the {what} line of a trace: {error}. Record it again with `asynag trace`"),
    )
}

fn start(line: &str, place: &Place, registry: &Registry) -> Result<(World, Box<dyn Population>)> {
    let json: Json = line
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
    if start.numerics != NUMERICS_VERSION {
        warn(format!(
            "the trace has numerics version {}, and this build {NUMERICS_VERSION}; updates may \
             differ",
            start.numerics
        ));
    }
    let game = registry.read_game(&Node::from_json(&start.game, place), start.seed, None);
    let instance = game.map_err(|problem| problem.under("game"))?.0;
    let algorithm = registry
        .read_algorithm(&Node::from_json(&start.algorithm, place))
        .map_err(|problem| problem.under("algorithm"))?
        .0;
    let (players, dimension) = (instance.game().players(), instance.game().dimension());
    let graph = |out: &Receivers| {
        if out.len() != players
            || out
                .iter()
                .flatten()
                .any(|&receiver| receiver as usize >= players)
        {
            return Err(malformed(
                "start",
                place,
                format!(
                    "`out` must list receivers for each of {players} players, as must each \
                     changing network"
                ),
            ));
        }
        let links = (0..)
            .zip(out)
            .flat_map(|(from, receivers)| receivers.iter().map(move |&to| (from, to)));
        Ok(Graph::new(players, links.collect()))
    };
    if start.x.len() != players || start.x.iter().any(|x| x.len() != dimension) {
        return Err(malformed(
            "start",
            place,
            format!("`x` must be {players} rows of {dimension}"),
        )
        .into());
    }
    let changes = start.changes.map(
        |ChangingLinks {
             period,
             up,
             networks,
             by_start,
         }| {
            networks
                .iter()
                .map(graph)
                .collect::<Result<_, _>>()
                .map(|networks| {
                    Arc::new(Changes {
                        period,
                        up,
                        networks,
                        by_start,
                    })
                })
        },
    );
    let world = World::new(
        Arc::new(instance),
        Arc::new(graph(&start.out)?),
        start.seed,
        start.run,
    )
    .with_changes(changes.transpose()?);
    let population = isolate(|| algorithm.start(&world, start.x.concat(), 0..players));
    Ok((
        world,
        population
            .map_err(|panic| Error::Failed(format!("{place}: the variant panicked: {panic}")))?,
    ))
}

/// Returns the number of updates, all of which matched bit for bit.
pub fn replay(trace: impl Read, source: &str, registry: &Registry) -> Result<u64> {
    let mut lines = lines(trace, source);
    let (line, place) = lines.next().unwrap_or_else(|| {
        Err(malformed(
            "start",
            &Place::new(source, 1),
            "the file is empty",
        ))
    })?;
    let (world, population) = start(&line, &place, registry)?;
    let mut replay = Replay::new(&world, population);
    for line in lines {
        let (line, place) = line?;
        let recorded =
            serde_json::from_str(&line).map_err(|error| malformed("update", &place, error))?;
        replay
            .check(&recorded)
            .map_err(|why| Error::Failed(format!("{place}: {why}")))?;
    }
    Ok(replay.count)
}

/// The same for the trace in a file.
pub fn replay_file(path: &Path, registry: &Registry) -> Result<u64> {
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
}

impl<'a> Replay<'a> {
    pub fn new(world: &'a World, population: Box<dyn Population>) -> Self {
        Self {
            population,
            replayer: Replayer::new(&world.graph),
            dimension: world.instance.game().dimension(),
            count: 0,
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
        let (mut batch, mut reports) = (Batch::default(), Vec::new());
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
        let scalars = [
            (recorded.y, reports[0].weight),
            (recorded.step, reports[0].moved.step),
        ];
        let mut pairs = scalars
            .into_iter()
            .chain(recorded.x.iter().copied().zip(x.iter().copied()))
            .enumerate();
        let Some((k, (recorded, computed))) =
            pairs.find(|(_, (recorded, computed))| *recorded != finite(*computed))
        else {
            return Ok(());
        };
        let name = ["y", "step"]
            .get(k)
            .map_or_else(|| format!("x[{}]", k - 2), |name| name.to_string());
        Err(format!(
            "{name} is {} in the trace, but {computed} when recomputed",
            Json::from(recorded)
        ))
    }
}
