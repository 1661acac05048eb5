//! Each update is a projected step along F_i(x_i, z_i). The proof of Proposition 3 reads that as
//! PCPA with the error ε_i = F_i(x_i, z_i) − F_i(x_i, x̄), and needs Σρ‖ε‖ to be finite.

use asynag_algorithms::driver::Noisy;
use asynag_algorithms::numeric::{distance, magnitude};
use asynag_algorithms::{Game, MatrixForm, StepRule};

use super::augmented::rho;
use super::{Check, CheckStatus, Finding, Worst};
use crate::plan::Setup;
use crate::simulate::Update;

const NAMES: [&str; 2] = ["projected step", "growth of Σρ‖ε‖"];

pub struct Steps<'a> {
    setup: &'a Setup,
    form: Option<MatrixForm>,
    noisy: Option<Noisy>,
    actions: Vec<f64>,
    /// The sum of the contributions, and each player's r.
    total: Vec<f64>,
    r: Vec<u64>,
    updates: u64,
    error_sum: f64,
    /// That sum after 1, 2, 4, … updates.
    at_doublings: Vec<f64>,
    worst: Worst,
}

impl<'a> Steps<'a> {
    pub fn new(setup: &'a Setup, run: u64) -> Self {
        Self {
            setup,
            noisy: super::noisy(setup, run),
            form: setup.algorithm.matrix_form(),
            actions: vec![0.0; setup.equilibrium.x.len()],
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
        let trend = if d - c < c - b && c - b < b - a || d == c {
            "levelling off"
        } else {
            "not levelling off"
        };
        format!(
            "{sum}; the last three doublings of the updates added {:.1e}, {:.1e} and {:.1e}, so \
             it is {trend}. No finite run shows that it converges",
            b - a,
            c - b,
            d - c
        )
    }
}

impl Check for Steps<'_> {
    fn see(&mut self, update: &Update) {
        let (Some(form), game, i) = (self.form, self.setup.instance.game(), update.player) else {
            return;
        };
        let x = &mut self.actions[i * game.dimension()..][..game.dimension()];
        if update.number > 0 {
            let mean: Vec<f64> = self
                .total
                .iter()
                .map(|total| total / game.players() as f64)
                .collect();
            let (mut exact, mut estimated) = (x.to_vec(), x.to_vec());
            game.gradient(i, x, &mean, &mut exact);
            self.noisy
                .as_ref()
                .map_or(game, |noisy| noisy as &dyn Game)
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
            self.error_sum += rho(&form.step, self.updates..self.updates + 1)
                * estimated
                    .iter()
                    .zip(&exact)
                    .map(|(a, b)| (a - b) * (a - b))
                    .sum::<f64>()
                    .sqrt();
            self.updates += 1;
            self.at_doublings
                .extend(self.updates.is_power_of_two().then_some(self.error_sum));
        }
        let [new, old] = [&update.x, &*x].map(|x| self.setup.instance.contribution(i, x));
        (0..new.len())
            .for_each(|l| self.total[l] += new[l] - if update.number > 0 { old[l] } else { 0.0 });
        x.copy_from_slice(&update.x);
    }

    fn findings(&self) -> Vec<Finding> {
        if self.form.is_none() {
            return NAMES
                .map(|name| Finding::skipped(name, super::augmented::NO_FORM))
                .into();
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
