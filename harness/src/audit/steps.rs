//! Each update is a projected step along Fᵢ(xᵢ, zᵢ): the gradient of player i at its own estimate
//! zᵢ.
//!
//! The proof of Proposition 3 reads that as PCPA with the error εᵢ = Fᵢ(xᵢ, zᵢ) − Fᵢ(xᵢ, x̄), where
//! x̄ is the true mean. It needs Σρ‖ε‖ to be finite, so that sum is measured here too.

use asynag_algorithms::driver::Played;
use asynag_algorithms::numeric::{distance, magnitude};
use asynag_algorithms::{MatrixForm, StepRule};

use super::augmented::rho;
use super::{Check, CheckStatus, Finding, Worst};
use crate::plan::Setup;
use crate::simulate::Update;

const NAMES: [&str; 2] = ["projected step", "growth of Σρ‖ε‖"];

pub struct Steps<'a> {
    setup: &'a Setup,
    form: Option<MatrixForm>,
    played: Played,
    actions: Vec<f64>,
    /// The sum of the contributions.
    total: Vec<f64>,
    /// For each player, the number of terms of ρ that it has used: the paper's r.
    r: Vec<u64>,
    updates: u64,
    /// Σρ‖ε‖ so far.
    error_sum: f64,
    /// That sum after 1, 2, 4, … updates.
    at_doublings: Vec<f64>,
    worst: Worst,
}

impl<'a> Steps<'a> {
    pub fn new(setup: &'a Setup, run: u64) -> Self {
        Self {
            setup,
            played: super::played(setup, run),
            form: setup.algorithm.matrix_form(),
            actions: vec![0.0; setup.coordinates()],
            total: vec![0.0; setup.instance.aggregate_size()],
            r: vec![0; setup.graph.players()],
            updates: 0,
            error_sum: 0.0,
            at_doublings: Vec::new(),
            worst: Worst::default(),
        }
    }

    /// A series converges if what each doubling adds falls geometrically. A finite run can only
    /// suggest that.
    fn growth(&self) -> String {
        let sum = format!("{:.3e} after {} updates", self.error_sum, self.updates);
        let Some(&[a, b, c, d]) = self.at_doublings.last_chunk() else {
            return format!("{sum}, too few for a trend");
        };
        let [first, second, third] = [b - a, c - b, d - c];
        let is_shrinking = third < second && second < first;
        let trend = if is_shrinking || d == c {
            "levelling off"
        } else {
            "not levelling off"
        };
        format!(
            "{sum}; the last three doublings of the updates added {first:.1e}, {second:.1e} and \
             {third:.1e}, so it is {trend}. No finite run shows that it converges"
        )
    }

    /// Recomputes the update from the player's old action `x`, and adds its error ε to the sum.
    fn check_step(&mut self, form: &MatrixForm, x: &[f64], update: &Update) {
        self.played.set_time(self.setup.model_time(update.start));
        let game = self.played.without_noise();
        let i = update.player;
        let mean: Vec<f64> = self
            .total
            .iter()
            .map(|total| total / game.players() as f64)
            .collect();
        let mut exact = x.to_vec();
        game.gradient(i, x, &mean, &mut exact);

        let mut estimated = x.to_vec();
        self.played
            .game()
            .gradient(i, x, &update.estimate, &mut estimated);

        let alpha = match form.rule {
            StepRule::CatchUp => rho(&form.step, self.r[i]..self.r[i] + update.catch_up),
            _ => update.step,
        };
        let mut next: Vec<f64> = x
            .iter()
            .zip(&estimated)
            .map(|(x, slope)| x - alpha * slope)
            .collect();
        let scale = magnitude(&next).max(1.0);
        game.project(i, &mut next);
        self.worst.note(distance(&next, &update.x) / scale, update);
        self.r[i] += update.catch_up;

        let squares: f64 = estimated
            .iter()
            .zip(&exact)
            .map(|(a, b)| (a - b) * (a - b))
            .sum();
        self.error_sum += rho(&form.step, self.updates..self.updates + 1) * squares.sqrt();
        self.updates += 1;
        if self.updates.is_power_of_two() {
            self.at_doublings.push(self.error_sum);
        }
    }
}

impl Check for Steps<'_> {
    fn see(&mut self, update: &Update) {
        let Some(form) = self.form else { return };
        let instance = &self.setup.instance;
        let dimension = instance.game().dimension();
        let own = update.player * dimension..(update.player + 1) * dimension;
        let x = self.actions[own.clone()].to_vec();
        // Before its opening, a player has contributed nothing.
        let mut old = vec![0.0; self.total.len()];
        if update.number > 0 {
            self.check_step(&form, &x, update);
            old = instance.contribution(update.player, &x);
        }
        let new = instance.contribution(update.player, &update.x);
        for (l, total) in self.total.iter_mut().enumerate() {
            *total += new[l] - old[l];
        }
        self.actions[own].copy_from_slice(&update.x);
    }

    fn findings(&self) -> Vec<Finding> {
        if self.form.is_none() {
            return Finding::all_skipped(&NAMES, super::augmented::NO_FORM);
        }
        let steps = format!(
            "all {} actions follow from the players' own estimates, to {}",
            self.updates, self.worst
        );
        vec![
            Finding::new(NAMES[0], self.worst.passed(), steps),
            Finding {
                name: NAMES[1],
                status: CheckStatus::Measured,
                detail: self.growth(),
            },
        ]
    }
}
