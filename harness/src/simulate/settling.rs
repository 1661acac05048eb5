//! The paper's stopping rule: actions and estimates stay nearly still for some updates in a row.

use asynag_algorithms::driver::{Population, Turn, UpdateReport};
use asynag_algorithms::numeric::distance;

use crate::spec::Settled;

pub struct Settling {
    rule: Settled,
    dimension: usize,
    /// Each player's number of small updates in a row.
    streaks: Vec<usize>,
    /// Room for a player's action and estimate from before its update.
    action: Vec<f64>,
    estimate: Vec<f64>,
}

impl Settling {
    pub fn new(rule: Settled, players: usize, dimension: usize) -> Self {
        Self {
            rule,
            dimension,
            streaks: vec![0; players],
            action: Vec::new(),
            estimate: Vec::new(),
        }
    }

    /// Plays the turns one by one, to see what each changes.
    pub fn play(
        &mut self,
        population: &mut dyn Population,
        turns: &[Turn],
        reads: &[u32],
        reports: &mut Vec<UpdateReport>,
    ) {
        for turn in turns {
            let player = turn.player as usize;
            let own = player * self.dimension..(player + 1) * self.dimension;
            population.actions()[own.clone()].clone_into(&mut self.action);
            population.estimate(player).clone_into(&mut self.estimate);
            population.play(std::slice::from_ref(turn), reads, reports);
            let small = distance(&self.action, &population.actions()[own]) <= self.rule.change
                && distance(&self.estimate, population.estimate(player)) <= self.rule.change;
            self.streaks[player] = if small { self.streaks[player] + 1 } else { 0 };
        }
    }

    pub fn is_settled(&self) -> bool {
        self.streaks
            .iter()
            .all(|&streak| streak >= self.rule.updates)
    }
}
