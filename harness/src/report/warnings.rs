//! What a user should hear about the results at once.

use asynag_algorithms::settings::Trouble;

use super::digits::{exact, in_unit, significant};
use super::escape;
use crate::plan::Setup;
use crate::spec::{Unit, Wake};
use crate::summarise::Study;
use crate::summarise::{CellSummary, Status};

const SHOWN_OF_A_KIND: usize = 3;
/// A time that spans fewer samples than this is uncertain by over a quarter.
const FEWEST_SAMPLES: f64 = 4.0;

fn collapse(cell: &CellSummary) -> Option<String> {
    let (timing, weight) = (&cell.setup.timing, cell.runs.collapsed_weight()?);
    let (algorithm, about) = (&cell.setup.algorithm, cell.setup.algorithm.about());
    let diverged = format!(
        "{} of {} runs diverged",
        cell.runs.count(Status::Diverged),
        cell.runs.len()
    );
    let collapsed = format!(
        "{diverged} with a collapsed weight (y fell to {})",
        significant(weight, 2)
    );
    if let Some(remedy) = algorithm
        .remedy(Trouble::LostMass)
        .filter(|_| timing.loss.rate > 0.0)
    {
        return Some(format!(
            "{collapsed}. Lost messages take their mass along: {remedy}"
        ));
    }
    let smaller_moves = algorithm.remedy(Trouble::Divergence);
    if about.weight_proof {
        return smaller_moves.map(|remedy| format!("{diverged}; {remedy}"));
    }
    let waiting = if timing.wake == Wake::Free {
        "set `timing.wake: on-message`"
    } else {
        "raise `timing.patience`"
    };
    let remedies = [
        (!cell.setup.in_lock_step()).then_some(waiting),
        algorithm.remedy(Trouble::CollapsedWeight),
        smaller_moves,
    ];
    let remedies: Vec<&str> = remedies.into_iter().flatten().collect();
    Some(format!(
        "{collapsed}. Players give away more weight than they get: {}",
        remedies.join("; or ")
    ))
}

fn cut_short(cell: &CellSummary) -> Option<String> {
    let (count, Setup { stop, target, .. }) = (cell.runs.times().cut_short, &*cell.setup);
    let by_gap = |gap: f64| {
        cell.runs
            .integers("cut_short")
            .zip(cell.runs.floats("final_gap"))
            .any(|(cut, last)| cut > 0 && last <= Some(gap))
    };
    let remedy = match stop.gap.filter(|&gap| by_gap(gap)) {
        Some(gap) => format!(
            "`stop.gap` is {}; lower it to the target or under",
            exact(gap)
        ),
        None => "Lower `stop.settled.change`, or remove `stop.settled`".into(),
    };
    (count > 0).then(|| {
        let runs = cell.runs.len();
        format!(
            "a stopping rule ended {count} of {runs} runs short of the target {}, so their times \
             are unknown. {remedy}",
            exact(*target)
        )
    })
}

fn coarse(cell: &CellSummary, unit: Unit) -> Option<String> {
    let (median, spacing) = (cell.runs.times().quantile(0.5)?, cell.setup.sample_time(1));
    let exact = unit == Unit::Rounds && spacing == 1.0;
    (!exact && median > 0.0 && median < FEWEST_SAMPLES * spacing).then(|| {
        let [median, spacing] =
            [median, spacing].map(|time| format!("{} {}", in_unit(time, unit), unit.symbol()));
        format!(
            "the median time of {median} is known only to within {spacing}; raise `samples`, or \
             lower `{}`",
            cell.setup.timing.time_base.horizon_key()
        )
    })
}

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
    if tuning.scores.get(tuning.best)?.failed == study.plan.cells[cell].tuning_runs {
        return Some(format!(
            "no candidate reached the target in any tuning run; widen the candidates, or raise {}",
            study.plan.time_base().horizon_key()
        ));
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

pub fn warnings(study: &Study) -> Vec<String> {
    let mut warnings = Vec::new();
    let mut of_a_kind = |find: &dyn Fn(usize, &CellSummary) -> Option<String>| {
        let named =
            |(index, cell)| find(index, cell).map(|warning| (study.plan.name(index), warning));
        let found: Vec<(String, String)> = study.ran().filter_map(named).collect();
        warnings.extend(
            found
                .iter()
                .take(SHOWN_OF_A_KIND)
                .map(|(name, warning)| format!("{name}: {warning}")),
        );
        if found.len() > SHOWN_OF_A_KIND {
            warnings.push(format!(
                "the like holds for {} more cells",
                found.len() - SHOWN_OF_A_KIND
            ));
        }
    };
    of_a_kind(&|_, cell| collapse(cell));
    of_a_kind(&|_, cell| cut_short(cell));
    of_a_kind(&|_, cell| coarse(cell, study.unit()));
    let guard =
        "Estimates can stray where no true total does; guard against that, as with max(S, 1e-9)";
    of_a_kind(&|index, _| Some(format!("{}. {guard}", study.undefined.get(&index)?)));
    of_a_kind(&|index, _| tuning(study, index));
    let mut words = study.plan.labels.iter().flatten();
    warnings.extend(words.find_map(|label| {
        let missing = escape::missing_in_latex(label)?;
        Some(format!(
            "pdfLaTeX cannot set the `{missing}` of the label `{label}`, so summary.tex shows its \
             code point"
        ))
    }));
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
