//! What a sample's actions are compared with: the game and its equilibrium as they stand then.

use std::borrow::Cow;

use asynag_algorithms::Instance;
use asynag_algorithms::driver::{Measure, Regrets, Snapshot};
use asynag_algorithms::numeric::magnitude;

use crate::plan::Setup;

pub struct Gauge<'a> {
    setup: &'a Setup,
    /// The model's time t.
    time: f64,
    pub game: Cow<'a, Instance>,
    /// What the gap is measured to. Empty if there is no such point.
    pub reference: Cow<'a, [f64]>,
    /// The multipliers at the equilibrium.
    pub multipliers: &'a [f64],
    /// What the gap is divided by.
    pub scale: f64,
    /// The actions at the start, if some measure may read them.
    start: Vec<f64>,
    /// Only if some measure reads them.
    regrets: Option<Regrets>,
}

impl<'a> Gauge<'a> {
    pub fn new(setup: &'a Setup, start: &[f64]) -> Self {
        let game = setup.instance.game();
        let reference = setup.reference.point(start, game.dimension());
        let size = magnitude(&reference);
        let mut measures = setup.measures.iter().chain(&setup.gap);
        let has_measures = measures.clone().next().is_some();
        let has_regrets = measures.any(|ready| ready.measure.reads_regrets());
        Self {
            setup,
            time: 0.0,
            game: Cow::Borrowed(&setup.instance),
            reference,
            multipliers: &setup.equilibrium.multipliers,
            scale: if size > 0.0 { size } else { 1.0 },
            start: if has_measures {
                start.to_vec()
            } else {
                Vec::new()
            },
            regrets: has_regrets.then(|| Regrets::new(game.players())),
        }
    }

    /// Goes to the sample after this many ticks.
    pub fn move_to(&mut self, ticks: f64) {
        self.time = self.setup.model_time(ticks);
        self.game = self.setup.instance.at_time(self.time);
        if let Some(moving) = self.setup.reference.moving() {
            let point = moving.at(self.time);
            self.reference = Cow::Borrowed(&point.x);
            self.multipliers = &point.multipliers;
            self.scale = moving.scale(point);
        }
    }

    pub fn sums_regrets(&self) -> bool {
        self.regrets.is_some()
    }

    /// Adds this sample's terms to the players' regrets.
    pub fn add_regrets(&mut self, actions: &[f64]) {
        if let Some(regrets) = &mut self.regrets {
            regrets.add(self.time, &self.game, actions, &self.reference);
        }
    }

    pub fn value_of(&self, measure: &Measure, actions: &[f64]) -> f64 {
        let snapshot = Snapshot {
            time: self.time,
            regrets: self.regrets.as_ref().map_or(&[], |regrets| &regrets.values),
            actions,
            equilibrium: &self.reference,
            start: &self.start,
        };
        measure.at(&self.game, snapshot)
    }
}
