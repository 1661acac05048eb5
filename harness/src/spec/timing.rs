//! The `timing:` section.
//!
//! An update takes the player's pace, which is drawn once a run, times a jitter, which is drawn for
//! each update. Each copy of its broadcast then has a delay of its own.

use asynag_algorithms::random::{Distribution, Distributions};
use asynag_algorithms::settings::labelled::{Labelled, Labels, is_labelled};
use asynag_algorithms::settings::{
    Choice, Count, Flag, Json, Keys, Kind, ListOf, Node, Number, OneOrMany, Problem, Read, Section,
    json, same_name,
};

use super::TimeBase;
use super::bandwidth::Bandwidths;
use crate::limits;

#[derive(Clone, Debug)]
pub struct Timing {
    pub time_base: TimeBase,
    pub pace: Pace,
    pub jitter: Distribution,
    pub delay: Distribution,
    /// In bits a second. `None` if it is unlimited.
    pub bandwidth: Option<f64>,
    pub wake: Wake,
    pub patience: f64,
    pub loss: Loss,
    pub pauses: Vec<Pause>,
}

#[derive(Clone, Debug)]
pub enum Pace {
    Drawn(Distribution),
    Listed(Vec<f64>),
    /// The plan turns this into a list, once it knows the network's nodes.
    Labelled(Labels, Vec<f64>),
}

/// When a player starts its next update.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wake {
    /// Once a message is unread, or its `patience` has run out.
    OnMessage,
    /// As soon as the last update has ended.
    Free,
}

#[derive(Clone, Copy, Debug)]
pub struct Loss {
    /// The long-run share of copies lost.
    pub rate: f64,
    /// The mean number of copies that a link loses in a row. Without it, losses are independent.
    pub burst: Option<f64>,
}

/// These players start no update from `from` until `until`.
#[derive(Clone, Debug)]
pub struct Pause {
    pub players: Vec<usize>,
    pub from: f64,
    pub until: f64,
}

impl Timing {
    pub fn keys(keys: &mut Keys) -> Self {
        let wakes = [("on-message", Wake::OnMessage), ("free", Wake::Free)];
        let pace = json!({"half-normal": {"offset": 1, "sd": 5}});
        Self {
            time_base: time_base(keys),
            pace: keys.get(
                "pace",
                Paces,
                pace,
                "Each player's mean compute time: drawn once a run, or listed.",
            ),
            jitter: keys.get(
                "jitter",
                Distributions(Number::Positive),
                json!({"exponential": 1}),
                "The factor on the pace, drawn for each update.",
            ),
            delay: keys.get(
                "delay",
                Distributions(Number::Time),
                json!({"exponential": 5}),
                "The delay of each copy of a broadcast.",
            ),
            bandwidth: keys
                .optional(
                    "bandwidth",
                    Bandwidths,
                    "What each link carries. Left out, it is unlimited.",
                )
                .filter(|rate| rate.is_finite()),
            wake: keys.get(
                "wake",
                Choice(&wakes),
                "on-message",
                "Whether a player waits for a message before it updates.",
            ),
            patience: keys.get(
                "patience",
                Number::Duration,
                20,
                "How long it waits at most.",
            ),
            loss: keys.get(
                "loss",
                Losses,
                0,
                "The share of copies that are lost, or {rate, burst}.",
            ),
            pauses: keys
                .optional(
                    "pauses",
                    ListOf(Section(Pause::keys)),
                    "Spells in which players start no update.",
                )
                .unwrap_or_default(),
        }
    }

    /// How long a player waits for a message before it updates without one.
    pub fn longest_wait(&self) -> f64 {
        if self.wake == Wake::Free {
            0.0
        } else {
            self.patience
        }
    }

    /// A rough count of one player's updates per ms.
    pub fn update_rate(&self) -> f64 {
        let per_pace = match &self.pace {
            Pace::Drawn(pace) => 1.0 / pace.median(),
            Pace::Listed(paces) | Pace::Labelled(_, paces) => {
                paces.iter().map(|pace| 1.0 / pace).sum::<f64>() / paces.len() as f64
            }
        };
        per_pace / self.jitter.median()
    }
}

/// Asks for `rounds` and `dt`.
fn time_base(keys: &mut Keys) -> TimeBase {
    let rounds = keys.optional(
        "rounds",
        Flag,
        "Lock-step with no delay. `timing: rounds` is short for it.",
    );
    let dt = keys.optional(
        "dt",
        Number::Positive,
        "With `rounds`: the seconds that a round stands for.",
    );
    match (rounds == Some(true), dt) {
        (true, Some(dt)) => TimeBase::TimedRounds { dt },
        (true, None) => TimeBase::Rounds,
        (false, Some(_)) => {
            keys.reject(
                "dt",
                "is the length of a round; add `rounds: true`, or remove it",
            );
            TimeBase::Milliseconds
        }
        (false, None) => TimeBase::Milliseconds,
    }
}

/// Whether a key of `timing` means nothing in rounds.
fn is_about_clocks(key: &str) -> bool {
    [
        "pace",
        "jitter",
        "delay",
        "bandwidth",
        "wake",
        "patience",
        "pauses",
    ]
    .iter()
    .any(|other| same_name(other, key))
}

/// The kind of the `timing:` section.
pub struct Timings;

impl Kind for Timings {
    type Value = Timing;

    fn read(&self, node: &Node) -> Read<Timing> {
        let node = super::paths::spelt_out("timing", node);
        let (timing, mut resolved) = Section(Timing::keys).read(&node)?;
        if timing.time_base == TimeBase::Milliseconds {
            return Ok((timing, resolved));
        }
        let mut entries = node.entries().unwrap_or_default().iter();
        if let Some(entry) = entries.find(|entry| is_about_clocks(&entry.key)) {
            return Err(Problem::at(
                &entry.place,
                "means nothing in rounds, where only `dt` and `loss` apply; remove it",
            )
            .under(&entry.key));
        }
        let [one, zero] = [1.0, 0.0].map(Distribution::constant);
        let timing = Timing {
            pace: Pace::Drawn(one),
            jitter: one,
            delay: zero,
            wake: Wake::Free,
            ..timing
        };
        if let Some(settings) = resolved.as_object_mut() {
            settings.retain(|key, _| !is_about_clocks(key));
        }
        Ok((timing, resolved))
    }

    fn schema(&self) -> Json {
        let mut schema = Section(Timing::keys).schema();
        schema["type"] = json!(["object", "string"]);
        schema["pattern"] = "^rounds$".into();
        schema
    }
}

impl Pause {
    fn keys(keys: &mut Keys) -> Self {
        const WHO: OneOrMany<Count> = OneOrMany(Count(0..=limits::PLAYERS - 1));
        let one = keys.optional("player", WHO, "Who pauses, counted from 0.");
        let several = keys.optional("players", WHO, "The same, for several.");
        let players = [one.unwrap_or_default(), several.unwrap_or_default()].concat();
        let pause = Self {
            players,
            from: keys.get("from", Number::Time, 0, "When the pause begins."),
            until: keys.required("until", Number::Duration, "When it ends."),
        };
        if pause.players.is_empty() {
            keys.reject("player", "missing; say who pauses, counting from 0");
        }
        if pause.until <= pause.from {
            keys.reject("until", "must be later than `from`");
        }
        pause
    }
}

struct Paces;

impl Kind for Paces {
    type Value = Pace;

    fn read(&self, node: &Node) -> Read<Pace> {
        if is_labelled(node) {
            let ((labels, paces), resolved) = Labelled(ListOf(Number::Duration)).read(node)?;
            if labels.rows.len() != paces.len() {
                return Err(Problem::expected("as many labels as values", node));
            }
            return Ok((Pace::Labelled(labels, paces), resolved));
        }
        match node.items() {
            Some(_) => ListOf(Number::Duration)
                .read(node)
                .map(|(list, resolved)| (Pace::Listed(list), resolved)),
            None => Distributions(Number::Duration)
                .read(node)
                .map(|(drawn, resolved)| (Pace::Drawn(drawn), resolved)),
        }
    }

    fn schema(&self) -> Json {
        let forms = [
            Distributions(Number::Duration).schema(),
            ListOf(Number::Duration).schema(),
            Labelled(ListOf(Number::Duration)).schema(),
        ];
        json!({"title": "distribution, or a list", "anyOf": forms})
    }
}

struct Losses;

fn bursty(keys: &mut Keys) -> Loss {
    let loss = Loss {
        rate: keys.required(
            "rate",
            Number::Fraction,
            "The long-run share of copies lost.",
        ),
        burst: keys.optional(
            "burst",
            Number::Positive,
            "The mean number of copies that a link loses in a row.",
        ),
    };
    // At least one copy gets through between two bursts, so a high rate needs long bursts.
    // The bound is rounded, as 0.9 / (1 − 0.9) is 9.000000000000002.
    let shortest: f64 = format!("{:.9e}", (loss.rate / (1.0 - loss.rate)).max(1.0))
        .parse()
        .unwrap_or(1.0);
    if loss
        .burst
        .is_some_and(|burst| burst < shortest * (1.0 - 1e-9))
    {
        keys.reject("burst", format!("must be at least {shortest} at this rate"));
    }
    loss
}

impl Kind for Losses {
    type Value = Loss;

    fn read(&self, node: &Node) -> Read<Loss> {
        match node.entries() {
            Some(_) => Section(bursty).read(node),
            None => Number::Fraction
                .read(node)
                .map(|(rate, resolved)| (Loss { rate, burst: None }, resolved)),
        }
    }

    fn schema(&self) -> Json {
        let forms = [Number::Fraction.schema(), Section(bursty).schema()];
        json!({"title": "a fraction, or {rate, burst}", "anyOf": forms})
    }
}
