//! The settings of one cell: everything that a grid can vary.

use asynag_algorithms::settings::{Count, Json, Keys, Node, Number, Raw, Section, Text, json};

use super::timing::Timings;
use super::{TimeBase, Timing, Tune};
use crate::limits;

pub struct Settings {
    pub seed: u64,
    pub runs: usize,
    /// These three depend on the registry and on files, so the plan reads them.
    pub game: Node,
    pub network: Node,
    pub algorithm: Node,
    pub timing: Timing,
    pub stop: Stop,
    /// The name of the measure that serves as the gap, if it is not the usual one.
    pub gap: Option<String>,
    pub target: f64,
    pub samples: usize,
}

/// When a run ends.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    /// The horizon in ticks, at which it ends at the latest.
    pub time: f64,
    /// It ends early at the first sample whose gap is at most this.
    pub gap: Option<f64>,
    pub settled: Option<Settled>,
}

/// The paper's stopping rule: every player's last `updates` updates have each changed its action
/// and its estimate by at most `change`.
#[derive(Clone, Copy, Debug)]
pub struct Settled {
    pub change: f64,
    pub updates: usize,
}

impl Settings {
    /// As in the paper.
    pub const DEFAULT_RUNS: usize = 50;
    pub fn keys(keys: &mut Keys) -> Self {
        let time_base = keys
            .peek("timing", Timings)
            .map(|timing| timing.time_base)
            .unwrap_or_default();
        let mut settings = Self {
            seed: keys.get(
                "seed",
                Count(0..=usize::MAX),
                1,
                "The seed of every random stream.",
            ) as u64,
            runs: keys.get(
                "runs",
                Count(1..=limits::RUNS_PER_CELL),
                Self::DEFAULT_RUNS,
                "The number of runs in each cell.",
            ),
            game: keys.get("game", Raw(kind_schema), "cournot", "The game."),
            network: keys.get("network", Raw(kind_schema), "log", "Who sends to whom."),
            timing: keys.get(
                "timing",
                Timings,
                json!({}),
                "Compute times, delays, losses and pauses.",
            ),
            algorithm: keys.get(
                "algorithm",
                Raw(kind_schema),
                "aggressive",
                "The variant that every player runs.",
            ),
            stop: keys.get(
                "stop",
                Section(|keys: &mut Keys| Stop::keys(keys, time_base)),
                json!({}),
                "When a run ends.",
            ),
            gap: keys.optional(
                "gap",
                Text,
                "The measure that targets, tuning and claims use. Left out, the relative \
                 distance to x*.",
            ),
            target: keys.get(
                "target",
                Number::Positive,
                1e-4,
                "The gap that counts as reached.",
            ),
            samples: keys.get(
                "samples",
                Count(1..=limits::SAMPLES),
                400,
                "The number of even steps at which the gap is sampled.",
            ),
        };
        keys.optional(
            "tune",
            Raw(Tune::schema),
            "Dotted paths with candidates. Each cell gets its best combination.",
        );
        settings.samples = settings
            .samples
            .min(time_base.most_samples(settings.stop.time));
        if settings.runs * settings.samples > limits::SAMPLES_PER_CELL {
            keys.reject(
                "samples",
                format!(
                    "runs × samples is over the limit of {}; lower one of them",
                    limits::SAMPLES_PER_CELL
                ),
            );
        }
        settings
    }
}

fn kind_schema() -> Json {
    json!({"title": "a name, or {kind, …}"})
}

impl Stop {
    fn keys(keys: &mut Keys, time_base: TimeBase) -> Self {
        Self {
            time: horizon(keys, time_base),
            gap: keys.optional(
                "gap",
                Number::Positive,
                "End early, at the first sample with a gap at or under this.",
            ),
            settled: keys.optional(
                "settled",
                Section(Settled::keys),
                "End early, once no player moves any more.",
            ),
        }
    }
}

const MOST_ROUNDS: usize = 1 << 40;
const ROUNDS: Count = Count(1..=MOST_ROUNDS);
const DEFAULT_ROUNDS: usize = 5000;
const ROUNDS_DOC: &str = "With `timing: rounds`, in place of `time`: the updates by each player.";

/// Asks for `time` or `rounds`, whichever the clock counts, and refuses the other.
fn horizon(keys: &mut Keys, time_base: TimeBase) -> f64 {
    match time_base {
        TimeBase::Milliseconds => horizon_in_ms(keys),
        TimeBase::TimedRounds { .. } if keys.has("time") => rounds_that_last(keys, time_base),
        TimeBase::Rounds | TimeBase::TimedRounds { .. } => {
            if keys.optional("time", Number::Duration, "").is_some() {
                keys.reject(
                    "time",
                    "rounds take no time; use `stop.rounds`, or give them a length with \
                     `timing.dt`",
                );
            }
            keys.get("rounds", ROUNDS, DEFAULT_ROUNDS, ROUNDS_DOC) as f64
        }
    }
}

fn horizon_in_ms(keys: &mut Keys) -> f64 {
    if keys.optional("rounds", ROUNDS, ROUNDS_DOC).is_some() {
        keys.reject(
            "rounds",
            "needs `timing: rounds`; add that, or use `stop.time`",
        );
    }
    keys.get(
        "time",
        Number::Duration,
        20_000,
        "The simulated time after which a run ends.",
    )
}

/// The fewest rounds that last `stop.time`.
fn rounds_that_last(keys: &mut Keys, time_base: TimeBase) -> f64 {
    if keys.optional("rounds", ROUNDS, ROUNDS_DOC).is_some() {
        keys.reject("rounds", "says the same as `stop.time`; keep one of them");
    }
    let ms = keys.get("time", Number::Duration, 20_000, "");
    let rounds = time_base.ticks_in(ms);
    if rounds < 1.0 {
        keys.reject(
            "time",
            format!("is {ms} ms, which is less than one round; give its unit, as in `{ms} s`"),
        );
    } else if rounds > MOST_ROUNDS as f64 {
        keys.reject(
            "time",
            format!("is over the limit of {MOST_ROUNDS} rounds; raise `timing.dt`"),
        );
    }
    rounds.ceil().max(1.0)
}

impl Settled {
    fn keys(keys: &mut Keys) -> Self {
        Self {
            change: keys.get(
                "change",
                Number::Positive,
                1e-9,
                "The largest change in action and estimate that counts as small.",
            ),
            updates: keys.get(
                "updates",
                Count(1..=1_000_000_000),
                20,
                "How many small updates in a row every player needs.",
            ),
        }
    }
}
