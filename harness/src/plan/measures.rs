//! Makes an experiment's measures ready for one cell's game.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use asynag_algorithms::driver::{Algorithm, Measure, Snapshot};
use asynag_algorithms::settings::{Place, Problem, suggest};

use super::games::{DrawnGame, GameKey};
use super::sampling::Sampling;
use super::{Probe, Reference, Setup};
use crate::spec::Experiment;
use crate::system::memory;

pub struct ReadyMeasure {
    pub name: String,
    /// A digest of its formula and of those that it may name. It tells measures apart in the store.
    pub definition: String,
    pub measure: Measure,
}

/// The measures that were made so far. Cells that have the same game share them.
#[derive(Default)]
pub struct KnownMeasures(RefCell<HashMap<MeasureKey, Arc<ReadyMeasure>>>);

/// All that a measure depends on.
#[derive(PartialEq, Eq, Hash)]
struct MeasureKey {
    game: GameKey,
    position: usize,
    has_equilibrium: bool,
}

/// What a cell's runs measure.
pub struct Measuring<'a> {
    pub known: &'a KnownMeasures,
    pub experiment: &'a Experiment,
    pub game: &'a DrawnGame,
    pub reference: &'a Reference,
    pub sampling: Sampling,
}

pub struct Probes {
    /// One for each of the experiment's named quantities.
    pub probes: Vec<Probe>,
    /// The measures that those refer to.
    pub measures: Vec<Arc<ReadyMeasure>>,
}

impl Measuring<'_> {
    /// The measure at this position among all of the experiment's.
    fn ready(&self, position: usize) -> Result<Arc<ReadyMeasure>, Problem> {
        let key = MeasureKey {
            game: self.game.key,
            position,
            has_equilibrium: !matches!(self.reference, Reference::NoPoint),
        };
        let known = self.known.0.borrow().get(&key).cloned();
        let ready = match known {
            Some(ready) => ready,
            None => self.make(position, key.has_equilibrium)?,
        };
        self.known.0.borrow_mut().insert(key, ready.clone());
        if ready.measure.moves() {
            for time in self.sampling.times() {
                let checked = ready.measure.check_time(time);
                checked.map_err(|why| self.problem_in(&ready.name, why))?;
            }
        }
        Ok(ready)
    }

    fn make(&self, position: usize, has_equilibrium: bool) -> Result<Arc<ReadyMeasure>, Problem> {
        let all = &self.experiment.measures.all;
        let own = &all[position];
        let measure = Measure::new(
            own,
            &all[..position],
            &self.game.instance,
            has_equilibrium,
            memory::check_room,
        )
        .map_err(|why| self.problem_in(&own.name, why))?;
        let definitions = format!("{:?}", &all[..=position]);
        Ok(Arc::new(ReadyMeasure {
            name: own.name.clone(),
            definition: blake3::hash(definitions.as_bytes()).to_string(),
            measure,
        }))
    }

    fn problem_in(&self, name: &str, why: String) -> Problem {
        Problem::at(place_of(name, self.experiment), why)
            .under(name)
            .under("measures")
    }

    /// The measure that `gap` names.
    pub fn gap(&self, name: &str) -> Result<Arc<ReadyMeasure>, Problem> {
        let measures = &self.experiment.measures;
        match measures.position(name) {
            Some(position) => self.ready(position),
            None => Err(Problem::new(format!(
                "no measure is called `{name}`; {}",
                suggest(name, measures.names())
            ))
            .under("gap")),
        }
    }

    pub fn probes(&self, algorithm: &dyn Algorithm) -> Result<Probes, Problem> {
        let measures = &self.experiment.measures;
        let mut probes = Vec::new();
        let mut ready = Vec::new();
        for (index, name) in self.experiment.named_quantities().into_iter().enumerate() {
            let probe = Probe::named(name, algorithm);
            // A variant's quantity hides a shipped measure, but not one of the experiment's own.
            let is_measure = index < measures.own().len() || probe == Probe::Absent;
            match measures.position(name).filter(|_| is_measure) {
                Some(position) => {
                    probes.push(Probe::Measure(ready.len()));
                    ready.push(self.ready(position)?);
                }
                None => probes.push(probe),
            }
        }
        Ok(Probes {
            probes,
            measures: ready,
        })
    }
}

/// The line of a measure. A shipped one has no line, and gets the nearest.
fn place_of<'a>(name: &str, experiment: &'a Experiment) -> &'a Place {
    let document = &experiment.document;
    let section = document.get("measures");
    let entry = section.and_then(|section| section.get(name));
    &entry.or(section).unwrap_or(document).place
}

/// What the formulas of a setup's measures may not have meant.
pub fn warnings(setup: &Setup, experiment: &Experiment) -> Vec<String> {
    let mut warnings = Vec::new();
    for ready in setup.measures.iter().chain(&setup.gap) {
        let ReadyMeasure { name, measure, .. } = &**ready;
        for doubt in &measure.doubts {
            let place = place_of(name, experiment);
            warnings.push(format!("{place}: in the measure `{name}`, {doubt}"));
        }
    }
    warnings
}

/// Why a measure that serves as the gap stays above the target even in a run that converges.
pub fn why_gap_stays(setup: &Setup) -> Option<String> {
    let ReadyMeasure { name, measure, .. } = &**setup.gap.as_ref()?;
    let Reference::Equilibrium(equilibrium) = &setup.reference else {
        return None;
    };
    if measure.reads_regrets() {
        return Some(format!(
            "`gap: {name}` sums over time, so it does not fall as a run converges"
        ));
    }
    if measure.moves() {
        return None;
    }
    let at_equilibrium = Snapshot {
        time: 0.0,
        regrets: &[],
        actions: &equilibrium.x,
        equilibrium: &equilibrium.x,
        start: &setup.start(0),
    };
    let value = measure.at(&setup.instance, at_equilibrium);
    (value.abs() > setup.target).then(|| {
        format!("`gap: {name}` is {value:.3e} at the equilibrium, which is beyond the target")
    })
}
