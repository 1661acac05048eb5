//! What a user should hear about the results at once.

use super::advice::advice;
use super::digits::{exact, in_unit};
use super::{latex, stop_gap};
use crate::spec::{Metric, Unit};
use crate::summarise::{Cause, CellSummary, Runs, Study};

/// Each kind of warning is shown for this many cells, and counted for the rest.
const SHOWN_OF_A_KIND: usize = 3;
/// A time that spans fewer samples than this is uncertain by over a quarter.
const FEWEST_SAMPLES: f64 = 4.0;

/// Warns of runs that a stopping rule ended short of the target.
fn cut_short(cell: &CellSummary) -> Option<String> {
    let count = cell.runs.times().cut_short;
    if count == 0 {
        return None;
    }
    let remedy = match cell.setup.stop.gap {
        Some(gap) if was_cut_at_gap(cell, gap) => {
            format!(
                "`stop.gap` is {}; lower it to the target or under",
                exact(gap)
            )
        }
        _ => "Lower `stop.settled.change`, or remove `stop.settled`".into(),
    };
    let runs = cell.runs.len();
    let target = exact(cell.setup.target);
    Some(format!(
        "a stopping rule ended {count} of {runs} runs short of the target {target}, so their \
         times are unknown. {remedy}"
    ))
}

/// Whether some run that was cut short had come down to `gap`.
fn was_cut_at_gap(cell: &CellSummary, gap: f64) -> bool {
    cell.runs
        .integers("cut_short")
        .zip(cell.runs.floats("final_gap"))
        .any(|(cut, last)| cut > 0 && last <= Some(gap))
}

/// Warns of a median time that spans too few samples.
fn coarse(cell: &CellSummary, unit: Unit) -> Option<String> {
    let median = cell.runs.times().quantile(0.5)?;
    let spacing = cell.setup.sample_ms(1);
    let every_round_is_sampled =
        cell.setup.timing.time_base.has_rounds() && cell.setup.sample_time(1) == 1.0;
    let is_coarse = median > 0.0 && median < FEWEST_SAMPLES * spacing;
    if every_round_is_sampled || !is_coarse {
        return None;
    }
    let [median, spacing] =
        [median, spacing].map(|time| format!("{} {}", in_unit(time, unit), unit.symbol()));
    let horizon = cell.setup.timing.time_base.horizon_key();
    Some(format!(
        "the median time of {median} is known only to within {spacing}; raise `samples`, or lower \
         `{horizon}`"
    ))
}

/// Warns of a measure, or a variant's quantity, that had no value at some sample.
fn undefined(cell: &CellSummary, probe: usize, name: &str, unit: Unit) -> Option<String> {
    let column = Runs::undefined_probe(probe);
    let samples = cell.runs.integers(&column);
    let first = in_unit(cell.setup.sample_ms(samples.clone().min()? as usize), unit);
    Some(format!(
        "`{name}` is undefined in {} of {} runs, first at {first} {}, and is NaN there; look for \
         0/0, or a negative number under a root or a logarithm",
        samples.count(),
        cell.runs.len(),
        unit.symbol()
    ))
}

/// Warns of a choice that other candidates, or longer runs, might have changed.
fn tuning(study: &Study, cell: usize) -> Option<String> {
    let tuning = &study.tunings[cell];
    if let Some(rival) = tuning.undecided() {
        let values = study.plan.cells[cell].candidates[rival].values.iter();
        let values: Vec<String> = values
            .map(|value| format!("{} = {}", value.path, value.label))
            .collect();
        return Some(format!(
            "tuning is undecided: {} might have won, but a stopping rule ended its runs short of \
             the target; tighten `stop.gap` or `stop.settled`",
            values.join(", ")
        ));
    }
    let planned = &study.plan.cells[cell];
    let none_has_reached = tuning.scores.get(tuning.best)?.failed == planned.tuning_runs;
    if none_has_reached && planned.tuned_for != Metric::TrackingError {
        return Some(none_reached(study, cell));
    }
    let edge = study
        .chosen(cell)?
        .values
        .iter()
        .find(|value| value.at_edge)?;
    Some(format!(
        "the best {} is {}, at the edge of its candidates; widen them",
        edge.path, edge.label
    ))
}

/// Other candidates or more time help only if the runs are slow, or fail because of their steps.
fn none_reached(study: &Study, cell: usize) -> String {
    let fact = "no candidate reached the target in any tuning run";
    let has_symptoms = study.cells[cell]
        .as_ref()
        .is_some_and(|cell| cell.runs.has_symptoms());
    match study.diagnoses.get(&cell).map(|diagnosis| &diagnosis.cause) {
        Some(Cause::Overshoot) => format!("{fact}; widen the candidates"),
        _ if has_symptoms => fact.into(),
        _ => format!(
            "{fact}; widen the candidates, or raise {}",
            study.plan.time_base().horizon_key()
        ),
    }
}

/// The warnings that `find` gives for the cells, each under its cell's name.
fn of_a_kind(study: &Study, find: impl Fn(usize, &CellSummary) -> Option<String>) -> Vec<String> {
    let mut found = Vec::new();
    for (index, cell) in study.ran() {
        if let Some(warning) = find(index, cell) {
            found.push(format!("{}: {warning}", study.plan.name(index)));
        }
    }
    if found.len() > SHOWN_OF_A_KIND {
        let more = found.len() - SHOWN_OF_A_KIND;
        found.truncate(SHOWN_OF_A_KIND);
        found.push(format!("the like holds for {more} more cells"));
    }
    found
}

fn unprintable(label: &str) -> Option<String> {
    let missing = latex::missing_character(label)?;
    Some(format!(
        "pdfLaTeX cannot set the `{missing}` of the label `{label}`, so summary.tex shows its \
         code point"
    ))
}

pub fn warnings(study: &Study) -> Vec<String> {
    let mut warnings = Vec::new();
    warnings.extend(of_a_kind(study, |index, cell| {
        advice(cell, study.diagnoses.get(&index))
    }));
    warnings.extend(of_a_kind(study, |_, cell| cut_short(cell)));
    warnings.extend(of_a_kind(study, |_, cell| stop_gap::warning(cell)));
    warnings.extend(of_a_kind(study, |_, cell| coarse(cell, study.unit())));
    let quantities = study.plan.experiment.named_quantities();
    for (probe, name) in quantities.into_iter().enumerate() {
        warnings.extend(of_a_kind(study, |_, cell| {
            undefined(cell, probe, name, study.unit())
        }));
    }

    warnings.extend(of_a_kind(study, |index, _| tuning(study, index)));
    let mut labels = study.plan.labels.iter().flatten();
    warnings.extend(labels.find_map(|label| unprintable(label)));
    for layout in study
        .plan
        .layouts
        .iter()
        .filter(|layout| layout.omitted > 0)
    {
        warnings.push(format!(
            "the figure {} has no room for {} cells; for a sweep, try `plot: {{kind: summary}}`",
            layout.file, layout.omitted
        ));
    }
    warnings
}
