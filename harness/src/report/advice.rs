//! Says that runs diverged or stalled, why, and what helps against that cause.

use asynag_algorithms::settings::Trouble;

use super::digits::significant;
use crate::plan::Setup;
use crate::simulate::{Culprit, Undefined};
use crate::spec::Wake;
use crate::summarise::{Cause, CellSummary, Diagnosis, Symptom};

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
        final_gap,
    }) = diagnosis
    else {
        return Some(what);
    };
    let mut words = what;
    if *symptom == Symptom::Stalled {
        words += &format!(", the first at a gap of {}", significant(*final_gap, 2));
    }
    words += &explain(cause, &cell.setup);
    let is_compressed = !cell.setup.resolved()["algorithm"]["compression"].is_null();
    if is_compressed && matches!(cause, Cause::Overshoot) {
        words += ". Also try it without `algorithm.compression`";
    }
    Some(words)
}

/// The rest of the sentence that says what happened.
fn explain(cause: &Cause, setup: &Setup) -> String {
    let remedy_for = |trouble| setup.algorithm.remedy(trouble);

    let broken = setup
        .broken_assumption
        .as_ref()
        .map(|assumption| format!(". It {assumption}"));
    match cause {
        Cause::Undefined(undefined) => explain_undefined(undefined, setup),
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
        action,
        culprit,
    } = undefined;
    let x = &action[..action.len().min(SHOWN)];
    let place = format!(". In run {run}, the cost of player {player}");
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
