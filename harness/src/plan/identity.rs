//! What makes two runs the same run.
//!
//! The store serves a run to any setup with the same key, and setups with the same schedule key
//! share one schedule. A setting that is missing from a key would make different cells share their
//! results, with no error. So nothing is listed here in order to count. Everything counts, unless
//! it is left out here with a reason:
//!
//! - A new key of an experiment is among the resolved settings, which are hashed whole.
//! - A new field of [`Setup`] does not compile until [`RunIdentity::of`] says what becomes of it.

use asynag_algorithms::driver::Changes;
use asynag_algorithms::settings::Json;
use serde::Serialize;

use super::{Discipline, Probe, Setup};

/// The settings on which no number of a run depends.
///
/// - `runs` says only how many runs there are.
/// - `target` is applied to a finished run. A run that gives up has it in [`GiveUp`].
/// - `network` is only a way to write the links down. The links themselves count.
const NOT_IN_A_RUN: [&str; 3] = ["runs", "target", "network"];

/// The settings that affect the players, but not who updates when.
const NOT_IN_A_SCHEDULE: [&str; 3] = ["game", "algorithm", "gap"];

/// The rules under `stop` that end one cell's run early, while the schedule goes on for the others.
const EARLY_STOPS: [&str; 2] = ["gap", "settled"];

/// Digests of a setup's identity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SetupKeys {
    /// With a run's number, it names that run in the store.
    pub run: [u8; 32],
    /// Setups with the same one can be driven by one schedule.
    pub schedule: [u8; 32],
}

/// All that a run's numbers depend on, besides the run's number and the program's own code.
#[derive(Serialize)]
pub struct RunIdentity<'a> {
    schedule: ScheduleIdentity<'a>,
    settings: Json,
    /// The nodes' names, if the game has parameters that are matched to them.
    names: Option<&'a [String]>,
    /// What the run records besides the gap.
    probes: &'a [Probe],
    /// The definitions of its measures, and of the one that serves as the gap.
    measures: Vec<&'a str>,
    /// They are written under `network`, which is left out of the settings.
    weights: Option<&'a [Vec<f64>]>,
    /// The digest of each plug-in's code.
    code: Vec<&'a String>,
    give_up: Option<GiveUp>,
    nudges: u32,
}

/// All that decides who updates when, and what it reads.
#[derive(Serialize)]
struct ScheduleIdentity<'a> {
    settings: Json,
    links_digest: &'a str,
    changes: Option<ChangesIdentity>,
    /// The time of the opening, and those of the pattern.
    transmission: Option<(f64, &'a [f64])>,
    discipline: Discipline,
}

#[derive(Serialize)]
struct ChangesIdentity {
    period: f64,
    up: f64,
    by_start: bool,
}

/// In a race, a run ends once it is above the `target` after this `time`.
#[derive(Serialize)]
struct GiveUp {
    time: f64,
    target: f64,
}

impl<'a> RunIdentity<'a> {
    pub fn of(setup: &'a Setup) -> Self {
        let Setup {
            links_digest,
            changes,
            transmission,
            discipline,
            plug_ins,
            probes,
            measures,
            gap,
            weights,
            give_up,
            nudges,
            target,
            names,
            instance,
            // The resolved settings are read just below. The next fields follow from them.
            resolved: _,
            seed: _,
            broken_assumption: _,
            lasting_gap: _,
            equilibrium: _,
            goal: _,
            reference: _,
            timing: _,
            algorithm: _,
            stop: _,
            samples: _,
            // `links_digest` stands for it.
            graph: _,
            // No number of a run depends on these.
            runs: _,
            keys: _,
        } = setup;
        let settings = without(setup.resolved(), &NOT_IN_A_RUN);
        let mut schedule_settings = without(settings.clone(), &NOT_IN_A_SCHEDULE);
        schedule_settings["stop"] = without(schedule_settings["stop"].take(), &EARLY_STOPS);
        Self {
            schedule: ScheduleIdentity {
                settings: schedule_settings,
                links_digest,
                changes: changes.as_deref().map(ChangesIdentity::of),
                transmission: transmission
                    .as_ref()
                    .map(|times| (times.opening, &*times.pattern)),
                discipline: *discipline,
            },
            settings,
            names: instance.depends_on_names().then_some(names),
            probes,
            measures: measures
                .iter()
                .chain(gap)
                .map(|measure| &*measure.definition)
                .collect(),
            weights: weights.as_ref().map(|weights| &*weights.rows),
            code: plug_ins.iter().map(|one| &one.key).collect(),
            give_up: give_up.map(|time| GiveUp {
                time,
                target: *target,
            }),
            nudges: *nudges,
        }
    }

    pub fn keys(&self) -> SetupKeys {
        SetupKeys {
            run: digest(self),
            schedule: digest(&self.schedule),
        }
    }
}

impl ChangesIdentity {
    fn of(changes: &Changes) -> Self {
        // The digest of the links covers the networks that take turns.
        let Changes {
            period,
            up,
            by_start,
            networks: _,
        } = *changes;
        Self {
            period,
            up,
            by_start,
        }
    }
}

fn without(mut settings: Json, keys: &[&str]) -> Json {
    if let Some(map) = settings.as_object_mut() {
        map.retain(|key, _| !keys.contains(&key.as_str()));
    }
    settings
}

fn digest(identity: &impl Serialize) -> [u8; 32] {
    let text = serde_json::to_vec(identity).expect("an identity holds only JSON, text and numbers");
    blake3::hash(&text).into()
}

#[cfg(test)]
mod tests {
    use asynag_algorithms::settings::json;

    use super::*;
    use crate::setup;

    fn keys(yaml: &str) -> SetupKeys {
        setup(yaml).keys
    }

    /// The JSON pointer of every value that is no map.
    fn leaves(pointer: &str, json: &Json) -> Vec<String> {
        match json.as_object() {
            Some(map) => map
                .iter()
                .flat_map(|(key, inner)| leaves(&format!("{pointer}/{key}"), inner))
                .collect(),
            None => vec![pointer.into()],
        }
    }

    fn keys_after(original: &Setup, edit: impl FnOnce(&mut Json)) -> SetupKeys {
        let mut settings = original.resolved();
        edit(&mut settings);
        let edited = Setup {
            resolved: settings.to_string(),
            ..original.clone()
        };
        RunIdentity::of(&edited).keys()
    }

    #[test]
    fn every_setting_changes_the_key_but_those_left_out_on_purpose() {
        let original = setup("{stop: {gap: 1e-9, settled: {}}}");
        let pointers = leaves("", &original.resolved());
        assert!(pointers.len() > 25);
        for pointer in pointers {
            let edited = keys_after(&original, |settings| {
                *settings.pointer_mut(&pointer).unwrap() = json!("other")
            });
            let is_under = |sections: &[&str]| sections.iter().any(|one| pointer.starts_with(one));
            let same_run = is_under(&["/runs", "/target", "/network"]);
            let same_schedule =
                same_run || is_under(&["/game", "/algorithm", "/stop/gap", "/stop/settled"]);
            assert_eq!(edited.run == original.keys.run, same_run, "{pointer}");
            assert_eq!(
                edited.schedule == original.keys.schedule,
                same_schedule,
                "{pointer}"
            );
        }
    }

    #[test]
    fn a_setting_that_does_not_exist_yet_changes_both_keys() {
        let original = setup("timing: rounds");
        for section in ["", "/timing", "/stop"] {
            let edited = keys_after(&original, |settings| {
                settings.pointer_mut(section).unwrap()["new"] = json!(1)
            });
            assert_ne!(edited.run, original.keys.run, "{section}");
            assert_ne!(edited.schedule, original.keys.schedule, "{section}");
        }
    }

    #[test]
    fn a_network_counts_by_its_links_and_not_by_its_spelling() {
        assert_eq!(
            keys("network: cycle"),
            keys("network: {kind: circulant, offsets: [1]}")
        );
        let networks = [
            "cycle",
            "log",
            "{kind: cycle, directed: false}",
            "{kind: cycle, up: 0.5, period: 50}",
            "{kind: cycle, up: 0.6, period: 50}",
            "{kind: cycle, up: 0.5, period: 60}",
            "{networks: [cycle, star], period: 50}",
            "{networks: [star, cycle], period: 50}",
        ];
        let all = networks.map(|network| keys(&format!("network: {network}")));
        for (k, one) in all.iter().enumerate() {
            let is_new = all[..k]
                .iter()
                .all(|other| other.run != one.run && other.schedule != one.schedule);
            assert!(is_new, "{}", networks[k]);
        }
    }

    #[test]
    fn what_a_variant_asks_of_the_schedule_and_what_a_run_records_count() {
        let schedule =
            |variant: &str| keys(&format!("{{network: star, algorithm: {variant}}}")).schedule;
        assert_eq!(schedule("aggressive"), schedule("newton"));
        assert_ne!(schedule("aggressive"), schedule("synchronous"));
        assert_ne!(schedule("aggressive"), schedule("gossip"));
        assert_ne!(keys("{}").run, keys("plot: {y: residual}").run);
    }

    #[test]
    fn the_target_counts_only_for_a_run_that_gives_up() {
        let [loose, tight] = ["target: 0.1", "target: 0.01"].map(setup);
        assert_eq!(loose.keys, tight.keys);
        let hurried = loose.giving_up_after(100.0).keys;
        assert_eq!(hurried.schedule, loose.keys.schedule);
        assert_ne!(hurried.run, loose.keys.run);
        assert_ne!(hurried.run, loose.giving_up_after(200.0).keys.run);
        assert_ne!(hurried.run, tight.giving_up_after(100.0).keys.run);
    }
}
