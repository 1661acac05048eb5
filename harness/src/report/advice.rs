//! Says that runs diverged or stalled, why, and what helps against that cause.

use asynag_algorithms::settings::Trouble;

use super::digits::{in_unit, significant};
use crate::plan::Setup;
use crate::simulate::{Culprit, Moment, Undefined};
use crate::spec::{Pause, Unit, Wake};
use crate::summarise::{Cause, CellSummary, Diagnosis, Onset, Symptom};

/// The coordinates that a message shows.
const SHOWN: usize = 6;

/// `None` if no run of the cell diverged or stalled.
pub fn advice(cell: &CellSummary, diagnosis: Option<&Diagnosis>) -> Option<String> {
    let runs = cell.runs.len();
    let what = match [Symptom::Diverged, Symptom::Stalled]
        .map(|symptom| cell.runs.count_with(symptom))
    {
        [0, 0] => return None,
        [0, stalled] => format!("{stalled} of {runs} runs stalled"),
        [diverged, 0] => format!("{diverged} of {runs} runs diverged"),
        [diverged, stalled] => format!("{stalled} of {runs} runs stalled, and {diverged} diverged"),
    };
    let Some(Diagnosis {
        symptom,
        cause,
        run,
        final_gap,
        onset,
    }) = diagnosis
    else {
        return Some(what);
    };
    let mut words = what;
    if *symptom == Symptom::Stalled {
        words += &format!(", the first at a gap of {}", significant(*final_gap, 2));
    }
    words += &explain(cause, *run, &cell.setup);
    let is_compressed = cell.setup.algorithm.about().compressed;
    if is_compressed && matches!(cause, Cause::Overshoot | Cause::Unknown) {
        words += ". Also try it without `algorithm.compression`";
    }
    if let Some(onset) = onset {
        words += &format!(". In run {run}, {}", onset_in_words(onset, &cell.setup));
    }
    Some(words)
}

/// `0.25 s`, or `round 12`.
fn time_in_words(ticks: f64, setup: &Setup) -> String {
    let time_base = setup.timing.time_base;
    let time = in_unit(ticks * time_base.tick_ms(), time_base.unit());
    match time_base.unit() {
        Unit::Rounds => format!("round {time}"),
        unit => format!("{time} {}", unit.symbol()),
    }
}

fn onset_in_words(onset: &Onset, setup: &Setup) -> String {
    let (Onset::Collapse(moment) | Onset::Straying(moment) | Onset::Standstill(moment)) = onset;
    let player = moment.player;
    let time = time_in_words(moment.time, setup);
    match onset {
        Onset::Collapse(_) => {
            format!("the weight of player {player} was the first to collapse, at {time}")
        }
        Onset::Straying(_) => format!("player {player} was the first to move far off, at {time}"),
        Onset::Standstill(_) => {
            format!("the gap fell little after {time}, and player {player} ended worst")
        }
    }
}

fn explain_pause(pause: &Pause, run: u64, setup: &Setup) -> String {
    let players: Vec<String> = pause
        .players
        .iter()
        .take(SHOWN)
        .map(usize::to_string)
        .collect();
    let who = match &players[..] {
        [only] => format!("Player {only} is"),
        several if pause.players.len() > SHOWN => {
            format!("Players {} and more are", several.join(", "))
        }
        several => format!("Players {} are", several.join(", ")),
    };
    let until = if pause.until >= setup.stop.time {
        "the end".into()
    } else {
        time_in_words(pause.until, setup)
    };
    format!(
        ". {who} paused from {} until {until}, and run {run} does far better without pauses; \
         shorten `timing.pauses`, or raise `stop.time`",
        time_in_words(pause.from, setup)
    )
}

fn explain_undefined_gap(time: f64, run: u64, setup: &Setup) -> String {
    let gap = match &setup.gap {
        Some(measure) => format!("the measure `{}`, which is the gap,", measure.name),
        None => "the gap".into(),
    };
    let (when, remedy) = if time == 0.0 {
        ("the start".into(), "set `game.start` elsewhere")
    } else {
        (
            time_in_words(time, setup),
            "keep the actions where it is defined",
        )
    };
    format!(
        ". In run {run}, {gap} is not finite at {when}, though every action is; {remedy}, or choose another `gap`"
    )
}

/// The rest of the sentence that says what happened.
fn explain(cause: &Cause, run: u64, setup: &Setup) -> String {
    let remedy_for = |trouble| setup.algorithm.remedy(trouble);

    let broken = setup
        .broken_assumption
        .as_ref()
        .map(|assumption| format!(". It {assumption}"));
    match cause {
        Cause::Undefined(undefined) => explain_undefined(undefined, setup),
        Cause::UndefinedGap { time } => explain_undefined_gap(*time, run, setup),
        Cause::Pause(pause) => explain_pause(pause, run, setup),
        Cause::Idle(Moment { player, time }) => format!(
            ". In run {run}, player {player} starts no update after {}; check `timing`, or raise `{}`",
            time_in_words(*time, setup),
            setup.timing.time_base.horizon_key()
        ),
        Cause::Unknown => broken.unwrap_or(
            ". No action was seen to swing back and forth, so a shorter step may not help".into(),
        ),
        Cause::NotWatched => ". It is too large to be played again in search of the cause; try \
                              fewer players, or a shorter `stop.time`"
            .into(),
        Cause::Loss => match remedy_for(Trouble::LostMass) {
            Some(remedy) => format!(". Lost messages take their mass along: {remedy}"),
            None => {
                broken.unwrap_or(". That comes from the lost messages; lower `timing.loss`".into())
            }
        },
        Cause::CollapsedWeight {
            least,
            waiting_helps,
        } => {
            let waiting = if setup.timing.wake == Wake::Free {
                "set `timing.wake: on-message`"
            } else {
                "raise `timing.patience`"
            };
            let remedies: Vec<&str> = waiting_helps
                .then_some(waiting)
                .into_iter()
                .chain(remedy_for(Trouble::CollapsedWeight))
                .collect();
            format!(
                " with a collapsed weight (y fell to {}). Players give away more weight than \
                 they get: {}",
                significant(*least, 2),
                remedies.join("; or ")
            )
        }
        Cause::Overshoot => match remedy_for(Trouble::Divergence) {
            Some(remedy) => format!(". The moves overshoot: {remedy}"),
            None => ". The moves do not die down".into(),
        },
        Cause::Noise => match remedy_for(Trouble::Noise) {
            Some(remedy) => format!(". `game.noise` keeps the actions moving: {remedy}"),
            None => ". `game.noise` keeps the actions moving".into(),
        },
        Cause::Rounding => ". That is as close as rounding allows; raise `target`".into(),
        Cause::BrokenAssumption => broken.unwrap_or_default(),
        Cause::Rest => match remedy_for(Trouble::FadedStep) {
            Some(remedy) => format!(". The steps fade before the actions arrive: {remedy}"),
            None => ". The actions hardly move any more, but are not at the equilibrium".into(),
        },
    }
}

fn explain_undefined(undefined: &Undefined, setup: &Setup) -> String {
    let Undefined {
        run,
        player,
        time,
        action,
        culprit,
    } = undefined;
    let x = &action[..action.len().min(SHOWN)];
    let place = format!(
        ". In run {run} at {}, the cost of player {player}",
        time_in_words(*time, setup)
    );
    match culprit {
        Culprit::Estimate(total) => format!(
            "{place} is undefined at x = {x:.3?} and its estimate S = {:.3?}. Estimates can \
             stray where no true total does; guard against that, as with max(S, 1e-9)",
            &total[..total.len().min(SHOWN)]
        ),
        Culprit::Step => {
            let shorter = setup
                .algorithm
                .remedy(Trouble::Divergence)
                .map_or(String::new(), |remedy| format!("{remedy}, or "));
            format!(
                "{place} has no gradient at x = {x:.3?}, where a step took it; {shorter}move \
                 the game's bounds away from there"
            )
        }
        Culprit::Start => {
            format!("{place} has no gradient at its start, x = {x:.3?}; set `game.start` elsewhere")
        }
    }
}
